//! Writing clauses as lines of text, under a budget.

use std::fmt;
use std::io::Write;

use krom_core::base::{Budget, Error, Meter, Rational, Result};
use krom_core::formula::{Formula, Lit, WeightedFormula};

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

    /// A formula's projection, multiplier and weights, as the Model Counting Competition writes them.
    pub fn terms(&mut self, formula: &Formula) -> Result<()> {
        if formula.task().is_projected() {
            let shown = formula.shown();
            let variables = (0..formula.variables).filter(|&it| shown.as_ref().is_none_or(|shown| shown[it]));
            self.clause("c p show ", variables.map(|variable| Lit::new(variable, true)))?;
        }
        if let Some(multiplier) = &formula.terms.multiplier {
            self.put(format_args!("c MUST MULTIPLY BY {multiplier} 0\n"))?;
        }
        for (variable, pair) in formula.counted_weights() {
            for (sign, weight) in ["", "-"].into_iter().zip(pair) {
                // Not every counter reads fractions.
                let text = Some(weight.to_exact_text()).filter(|text| text.parse::<Rational>().is_ok());
                let text = text.ok_or_else(|| Error::Argument("a weight has too many digits to be written".into()))?;
                self.put(format_args!("c p weight {sign}{variable} {text} 0\n"))?;
            }
        }
        Ok(())
    }

    /// The clauses in their order and in the headerless WCNF of 2022, with whole weights.
    pub fn weighted_clauses(&mut self, formula: &WeightedFormula) -> Result<()> {
        formula.in_order().try_for_each(|(clause, weight)| match weight {
            Some(weight) => self.clause(format_args!("{weight} "), clause.iter().copied()),
            None => self.clause("h ", clause.iter().copied()),
        })
    }
}
