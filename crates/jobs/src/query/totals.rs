//! Many counts of one formula under assumptions: by the counter at first, and by a circuit once one has paid its way.

use std::time::{Duration, Instant};

use krom_core::base::{Budget, Error, Options, Result, Total};
use krom_core::circuit::Circuit;
use krom_core::formula::{Formula, assumed};

use crate::compile::compile;
use crate::count::total;
use crate::direct::within;
use crate::estimate::{EstimatedTotal, estimate};

/// Compiling takes about as long as this many counts, so it is not tried in less.
const COUNTS_PER_CIRCUIT: u32 = 3;

/// Compiling gets at least this long, since a circuit that is made at once is never the dearer way.
const LEAST_COMPILING: Duration = Duration::from_millis(100);

pub struct Totals<'a> {
    formula: &'a Formula,
    options: &'a Options,
    is_shown: Option<Vec<bool>>,
    circuit: Option<Circuit>,
    /// The counts so far that a circuit could have answered, and their time.
    counts: u32,
    counting: Duration,
    /// The time that the last attempt to compile was given.
    tried: Duration,
}

impl<'a> Totals<'a> {
    pub fn new(formula: &'a Formula, options: &'a Options) -> Self {
        let (circuit, counts, counting, tried) = Default::default();
        Self { formula, options, is_shown: formula.shown(), circuit, counts, counting, tried }
    }

    /// As [`total`], where `later` more queries are known to follow.
    pub fn total(&mut self, assumptions: &[i32], later: usize, budget: &Budget) -> Result<Total> {
        let Self { formula, options, .. } = *self;
        self.answer(assumptions, later, budget, || total(formula, assumptions, options, budget), |total| total)
    }

    /// As [`Self::total`], to so many `digits`.
    pub fn estimate(
        &mut self,
        assumptions: &[i32],
        later: usize,
        digits: usize,
        budget: &Budget,
    ) -> Result<EstimatedTotal> {
        let Self { formula, options, .. } = *self;
        let count = || estimate(formula, assumptions, digits, options, budget);
        self.answer(assumptions, later, budget, count, |total| EstimatedTotal::of(total, digits))
    }

    fn answer<T>(
        &mut self,
        assumptions: &[i32],
        later: usize,
        budget: &Budget,
        count: impl FnOnce() -> Result<T>,
        of_total: impl FnOnce(Total) -> T,
    ) -> Result<T> {
        let literals = assumed(assumptions, self.formula.variables)?;
        // A circuit knows nothing of hidden variables, nor of the error in an irrational weight. A network's would be of
        // its tables as clauses.
        let terms = &self.formula.terms;
        if terms.irrational.is_some()
            || terms.tables.is_some()
            || self.is_shown.as_ref().is_some_and(|is_shown| literals.iter().any(|it| !is_shown[it.variable()]))
        {
            return count();
        }
        if self.circuit.is_none() && self.counts > 0 {
            // Attempts double in length, so those that fail cost at most twice what the counts do.
            let each = self.counting / self.counts;
            let allowance = self.counting.max(each.mul_f64(later as f64 / 2.0));
            if allowance >= (each * COUNTS_PER_CIRCUIT).max(2 * self.tried) {
                self.tried = allowance.max(LEAST_COMPILING);
                self.circuit = self.compile_within(self.tried, budget)?;
            }
        }
        if let Some(circuit) = &self.circuit {
            return circuit.total(assumptions, budget).map(of_total);
        }
        let start = Instant::now();
        let counted = count()?;
        (self.counts, self.counting) = (self.counts.saturating_add(1), self.counting + start.elapsed());
        Ok(counted)
    }

    /// `None` if compiling takes longer than `time`, or more memory than there is.
    fn compile_within(&self, time: Duration, budget: &Budget) -> Result<Option<Circuit>> {
        match within(time.as_nanos() as f64, budget, |share| compile(self.formula, self.options, share)) {
            // Such a circuit has no variable to carry a multiplier.
            Err(Error::Argument(_)) if super::shown_variables(self.formula).is_empty() => Ok(None),
            outcome => outcome,
        }
    }

    #[cfg(test)]
    pub(super) fn has_circuit(&self) -> bool {
        self.circuit.is_some()
    }
}
