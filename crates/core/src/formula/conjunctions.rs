//! A DNF as a weighted formula, whose cost is the number of false conjunctions.
//!
//! `a ∧ b ∧ c` becomes the soft clauses `a`, `¬a ∨ b` and `¬a ∨ ¬b ∨ c`. Only that of its first false literal is false,
//! so every assignment keeps its cost and no variable is added. The soft clauses are in the order of the literals.

use std::num::NonZeroU64;

use super::weighted::SoftNote;
use super::{Clauses, Formula, Lit, WeightedFormula};
use crate::base::{Budget, Result};

pub(super) fn chain(conjunction: &[Lit]) -> impl Iterator<Item = impl Iterator<Item = Lit>> {
    (0..conjunction.len()).map(|place| conjunction[..place].iter().map(|&earlier| !earlier).chain([conjunction[place]]))
}

impl WeightedFormula {
    /// Takes the clauses of `formula`, which start on `lines`, for conjunctions.
    #[doc(hidden)]
    pub fn of_conjunctions(mut formula: Formula, lines: &[u64], budget: &Budget) -> Result<Self> {
        let conjunctions = std::mem::take(&mut formula.clauses);
        let (mut weighted, mut meter) = (Self::from(formula), budget.meter());
        for (conjunction, &line) in conjunctions.iter().zip(lines) {
            for clause in chain(conjunction) {
                meter.tick(conjunction.len())?;
                weighted.soft.push(clause);
                weighted.notes.push(SoftNote { weight: 1, number: weighted.soft.len(), line: NonZeroU64::new(line) });
            }
        }
        Ok(Self { conjunctions: Some(conjunctions), ..weighted })
    }

    /// The conjunctions, if it was read from a DNF and no soft clause has been added.
    #[doc(hidden)]
    pub fn dnf(&self) -> Option<&Clauses> {
        self.conjunctions.as_ref().filter(|conjunctions| conjunctions.items().len() == self.soft.len())
    }

    /// For each soft clause, the number and literals of what it stands for: its conjunction, or else itself.
    pub(super) fn sources(&self) -> impl Iterator<Item = (usize, &[Lit])> {
        let numbered = (1..).zip(self.conjunctions.iter().flat_map(Clauses::iter));
        let encoded = self.conjunctions.as_ref().map_or(0, |conjunctions| conjunctions.items().len());
        let own = self.notes.iter().map(|note| note.number).zip(self.soft.iter()).skip(encoded);
        numbered.flat_map(|source| std::iter::repeat_n(source, source.1.len())).chain(own)
    }
}
