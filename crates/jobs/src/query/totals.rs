//! Many counts of one formula under assumptions: by the counter at first, and by a circuit once one has paid its way.

use std::time::{Duration, Instant};

use krom_core::base::{Budget, Options, Result, Total};
use krom_core::circuit::Circuit;
use krom_core::formula::{Formula, assumed};

use super::compile_within;
use crate::count::total;

/// Compiling takes about as long as this many counts, so it is not tried in less.
const COUNTS_PER_CIRCUIT: u32 = 3;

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
        let literals = assumed(assumptions, self.formula.variables)?;
        // A circuit knows nothing of hidden variables.
        if self.is_shown.as_ref().is_some_and(|is_shown| literals.iter().any(|it| !is_shown[it.variable()])) {
            return total(self.formula, assumptions, self.options, budget);
        }
        if self.circuit.is_none() && self.counts > 0 {
            // Attempts double in length, so those that fail cost at most twice what the counts do.
            let each = self.counting / self.counts;
            let allowance = self.counting.max(each.mul_f64(later as f64 / 2.0));
            if allowance >= (each * COUNTS_PER_CIRCUIT).max(2 * self.tried) {
                self.tried = allowance.max(super::LEAST_COMPILING);
                self.circuit = compile_within(self.tried, self.formula, self.options, budget)?;
            }
        }
        if let Some(circuit) = &self.circuit {
            return circuit.total(assumptions, budget);
        }
        let start = Instant::now();
        let counted = total(self.formula, assumptions, self.options, budget)?;
        (self.counts, self.counting) = (self.counts.saturating_add(1), self.counting + start.elapsed());
        Ok(counted)
    }

    #[cfg(test)]
    pub(super) fn has_circuit(&self) -> bool {
        self.circuit.is_some()
    }
}
