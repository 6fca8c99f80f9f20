//! Binary formulas with natural weights: they are peeled, and the kernels get the connected cores that are left.

use krom_core::formula::Network;
use rayon::prelude::*;

use super::{Context, Outcome};
use crate::answer::{Answer, Want};
use crate::kernels::Part;
use crate::kernels::scheduler::schedule;
use crate::simplify::peel;
use crate::tape::Tape;

impl<'a> Context<'a> {
    /// `None` if the sum is zero.
    pub(crate) fn answer_network(self, network: Network) -> Outcome<'a> {
        let links = if self.goal.want == Want::Gradient { network.weighted_ends().collect() } else { Vec::new() };
        let mut tape = Tape::of_network(network.variables(), self.goal.want != Want::Sum);
        let Some(rest) = peel(network, &mut tape, self.budget)? else { return Ok(None) };
        let (cores, members) = rest.into_components();
        let answer_core = |core: Network| {
            self.budget.enter("planning");
            schedule(Part::Core(&core), self).map(Answer::unless_zero)
        };
        let Some(answers) = cores.into_par_iter().map(answer_core).collect::<Result<_, _>>()? else { return Ok(None) };
        tape.unwind(Answer::product(answers, members.iter(), self.goal, self.budget)?, &links, self.goal, self.budget)
            .map(Some)
    }
}
