//! The contraction as a kernel. Its turns go to random probes of its splits, whose mean is its quote.

use krom_core::base::Limit;

use super::scheduler::Field;
use super::tuning::{CLEAR_LEAD, FIRST_BID, NANOSECONDS_PER_BID_LITERAL, PROBES, opening_share, probing_share};
use super::{Kernel, Opened, Outlook, Part, Step, unless_too_large};
use crate::contraction::{Contraction, Probe, Sizes};
use crate::planner::Context;

struct Bid<'a> {
    contraction: Contraction<'a>,
    probe: Probe,
    estimates: Vec<f64>,
    context: Context<'a>,
}

pub(super) fn due(part: Part, _: Context, field: Field) -> f64 {
    (FIRST_BID + NANOSECONDS_PER_BID_LITERAL * part.literals()) / opening_share(field.best(), field.spent)
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Context { goal, seed, budget, .. } = context;
    let sizes = if context.forces("contraction") { Sizes::TINY } else { Sizes::within(goal, budget) };
    let contraction = Contraction::new(part, sizes, goal, seed, budget)?;
    Ok(contraction
        .map(|contraction| Box::new(Bid { contraction, probe: Probe::new(seed), estimates: Vec::new(), context }) as _))
}

impl Bid<'_> {
    /// Until a probe has come to the end, what the first has found so far. That mostly errs high, since splits save time.
    fn nanoseconds(&self) -> f64 {
        match self.estimates.len() {
            0 => self.contraction.nanoseconds_after(&self.probe),
            probes => self.estimates.iter().sum::<f64>() / probes as f64,
        }
    }
}

impl<'a> Kernel<'a> for Bid<'a> {
    fn spent(&self) -> f64 {
        self.contraction.work_after(&self.probe)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Quote(self.nanoseconds())
    }

    /// Its share grows as its rivals' prospects worsen. But once it has a clear lead, a better estimate would change
    /// nothing.
    fn share(&self, rivals: Field) -> f64 {
        let lead = rivals.best() / self.nanoseconds();
        let is_settled = self.estimates.len() >= if lead > CLEAR_LEAD { 1 } else { PROBES };
        if is_settled { 0.0 } else { probing_share(lead, rivals.spent) }
    }

    fn resume(&mut self, allowance: f64) -> Result<Step<'a>, Limit> {
        // Its quote may be taken before a probe has ended. It then finishes one first, to learn what splitting costs.
        if allowance.is_infinite() && !self.estimates.is_empty() {
            return Ok(unless_too_large(self.contraction.answer(), self.context)?.map_or(Step::Declined, Step::Done));
        }
        if let Some(estimate) = self.contraction.advance(&mut self.probe)? {
            log::debug!("contraction would take {:.1} s", estimate / 1e9);
            self.estimates.push(estimate);
        }
        Ok(Step::Paused)
    }
}
