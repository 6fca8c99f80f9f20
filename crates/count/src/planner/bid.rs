//! The contraction's bid for a part: an estimate of its time, refined while other kernels take their turns.

use dashu_int::IBig;
use krom_core::base::Limit;

use super::binary::Counter;
use super::tuning::{
    BIDDING_SHARES, FIRST_BID, MAX_DOUBT, NANOSECONDS_PER_BID_LITERAL, PATIENCE, PLANNING_SHARE, PROBES,
};
use crate::contraction::{Contraction, Probe, Sizes};

pub(super) struct Bid<'a> {
    counter: Counter<'a>,
    is_forced: bool,
    /// The share of time at which the contraction is planned, unless it has been.
    opening: Option<f64>,
    contraction: Option<Contraction<'a>>,
    probe: Probe,
    estimates: Vec<f64>,
}

impl<'a> Bid<'a> {
    pub(super) fn new(literals: usize, counter: Counter<'a>) -> Self {
        let is_forced = counter.is_forced("contraction");
        let opening = if is_forced { 0.0 } else { FIRST_BID + NANOSECONDS_PER_BID_LITERAL * literals as f64 };
        let opening = (is_forced || !counter.forces_any()).then_some(opening);
        Self { counter, is_forced, opening, contraction: None, probe: Probe::new(counter.seed), estimates: Vec::new() }
    }

    /// Catches up with its share of the time `spent` by the other kernels, the best of which should take `rival` in all.
    pub(super) fn refine(
        &mut self,
        spent: f64,
        rival: f64,
        plan: impl FnOnce(Sizes) -> Result<Option<Contraction<'a>>, Limit>,
    ) -> Result<(), Limit> {
        // The other threads wait meanwhile.
        let ([least, most], spent) = (BIDDING_SHARES, spent / rayon::current_num_threads() as f64);
        if self.opening.take_if(|opening| *opening <= least * spent).is_some() {
            self.contraction = plan(if self.is_forced { Sizes::TINY } else { Sizes::within(self.counter.budget) })?;
        }
        let Some(contraction) = &self.contraction else { return Ok(()) };
        let share = (rival / contraction.unsplit_nanoseconds()).max(least).min(most);
        while self.estimates.len() < PROBES
            && contraction.work_after(&self.probe) <= (share * spent).min(PLANNING_SHARE * self.nanoseconds())
        {
            if let Some(estimate) = contraction.advance(&mut self.probe)? {
                self.estimates.push(estimate);
                log::debug!("contraction would take {:.1} s, and the others {:.1} s", estimate / 1e9, rival / 1e9);
            }
        }
        Ok(())
    }

    /// Infinite while there is no bid.
    pub(super) fn nanoseconds(&self) -> f64 {
        match &self.contraction {
            Some(_) if self.is_forced => 0.0,
            Some(_) if !self.estimates.is_empty() => self.estimates.iter().sum::<f64>() / self.estimates.len() as f64,
            _ => f64::INFINITY,
        }
    }

    /// Whether to give up a search that has `spent` this much, and that should take `forecast` in all.
    pub(super) fn beats_search(&self, spent: f64, forecast: f64) -> bool {
        let bid = self.nanoseconds();
        bid <= PATIENCE * spent || (bid <= MAX_DOUBT * spent && bid * bid <= forecast * spent)
    }

    /// The sum; `None` if the tensors did not fit, which ends the bid.
    pub(super) fn run(&mut self) -> Result<Option<IBig>, Limit> {
        match self.contraction.take().map(|contraction| contraction.sum()).transpose() {
            Err(Limit::Memory) => self.counter.budget.check().map(|()| None),
            outcome => outcome,
        }
    }
}
