//! Elimination on decision diagrams as a kernel. It has no backward pass, so it gives only sums.

use krom_core::base::Limit;

use super::scheduler::Field;
use super::tuning::{LEAST_DIAGRAM_SHARE, NANOSECONDS_PER_DIAGRAM_LITERAL, SEARCH_SHARE, diagram_share};
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::answer::{Answer, Want};
use crate::diagrams::{Diagrams, Pace};
use crate::planner::Context;

struct Eliminations<'p> {
    diagrams: Diagrams<'p>,
    is_projected: bool,
    /// The sum of its turns, each over its share at the time. So a share that falls does not make past turns count
    /// more.
    clock: f64,
}

fn share(is_projected: bool, pace: Pace, spent: f64) -> f64 {
    SEARCH_SHARE * if is_projected { diagram_share(pace, spent) } else { LEAST_DIAGRAM_SHARE }
}

pub(super) fn due(part: Part, context: Context, field: Field) -> f64 {
    let (Part::General(_, measure), Want::Sum) = (part, context.goal.want) else { return f64::INFINITY };
    let setup = NANOSECONDS_PER_DIAGRAM_LITERAL * part.literals();
    field.discount(field.guess) * setup / share(measure.is_hidden.contains(&true), Pace::default(), setup)
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, measure) = part else { return Ok(None) };
    let (diagrams, is_projected) =
        (Diagrams::new(formula, measure, context.seed, context.budget)?, measure.hidden() > 0);
    let clock = diagrams.nanoseconds() / share(is_projected, diagrams.pace(), diagrams.nanoseconds());
    Ok(Some(Box::new(Eliminations { diagrams, is_projected, clock })))
}

impl<'a> Kernel<'a> for Eliminations<'_> {
    fn spent(&self) -> f64 {
        self.diagrams.nanoseconds()
    }

    fn outlook(&self) -> Outlook {
        Outlook::Unknown
    }

    fn share(&self, rivals: Field) -> f64 {
        self.spent() / self.clock / rivals.discount(rivals.guess)
    }

    fn resume(&mut self, allowance: f64) -> Result<Step<'a>, Limit> {
        let before = self.spent();
        let sum = self.diagrams.resume(allowance)?;
        self.clock += (self.spent() - before) / share(self.is_projected, self.diagrams.pace(), self.spent());
        let unfinished = if self.diagrams.has_given_up() { Step::Declined } else { Step::Paused };
        Ok(sum.map_or(unfinished, |sum| Step::Done(Answer::of_sum(sum))))
    }
}
