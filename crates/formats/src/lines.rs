//! Writing clauses as lines of text, under a budget.

use std::fmt;
use std::io::Write;

use krom_core::base::{Budget, Error, Meter, Result};
use krom_core::formula::{Lit, WeightedFormula};

pub struct Lines<'a> {
    out: &'a mut dyn Write,
    /// What a failure calls the output.
    file: &'static str,
    meter: Meter<'a>,
}

impl<'a> Lines<'a> {
    pub fn new(out: &'a mut dyn Write, file: &'static str, budget: &'a Budget) -> Self {
        Self { out, file, meter: budget.meter() }
    }

    pub fn put(&mut self, text: fmt::Arguments) -> Result<()> {
        self.meter.tick(16)?;
        self.out.write_fmt(text).map_err(|source| Error::io(self.file, source))
    }

    pub fn clause(&mut self, start: impl fmt::Display, mut literals: impl Iterator<Item = Lit>) -> Result<()> {
        self.put(format_args!("{start}"))?;
        literals.try_for_each(|literal| self.put(format_args!("{} ", literal.to_dimacs())))?;
        self.put(format_args!("0\n"))
    }

    /// The clauses in their order and in the headerless WCNF of 2022, with whole weights.
    pub fn weighted_clauses(&mut self, formula: &WeightedFormula) -> Result<()> {
        formula.in_order().try_for_each(|(clause, weight)| match weight {
            Some(weight) => self.clause(format_args!("{weight} "), clause.iter().copied()),
            None => self.clause("h ", clause.iter().copied()),
        })
    }
}
