//! Section II: the reduction of 2-MAXSAT to satisfying as many conjunctions of a DNF as possible.

use crate::base::{Budget, Error, Result};
use crate::formula::{Lit, WeightedFormula};
use crate::papers::place;

/// The formula D, and the clauses that need no place in it. Clauses of weight zero count nowhere.
#[derive(Default)]
pub(crate) struct Dnf {
    /// The clause `a ∨ b` gives `a ∧ x` and `b ∧ ¬x`. Each `x` is new, and numbered after the formula's variables.
    pub(crate) conjunctions: Vec<[Lit; 2]>,
    /// What each of those clauses weighs.
    pub(crate) weight: u128,
    pub(crate) tautologies: usize,
    pub(crate) empty: usize,
    /// The weight of the empty clauses.
    pub(super) unavoidable: u128,
}

impl Dnf {
    pub(crate) fn new(formula: &WeightedFormula, budget: &Budget) -> Result<Self> {
        if !formula.hard.clauses.is_empty() {
            let soft_before = formula.notes.iter().zip(1..).take_while(|(note, number)| note.number == *number).count();
            return Err(refusal(&format!("clause {} is hard", soft_before + 1)));
        }
        let (mut dnf, mut meter) = (Self::default(), budget.meter());
        for (clause, note) in formula.soft.iter().zip(&formula.notes).filter(|(_, note)| note.weight > 0) {
            meter.tick(1 + clause.len())?;
            let Some(&first) = clause.first() else {
                dnf.empty += 1;
                dnf.unavoidable += note.weight;
                continue;
            };
            // A unit clause is read as `a ∨ a`.
            let second = clause.iter().copied().find(|&literal| literal != first).unwrap_or(first);
            if clause.iter().any(|&literal| literal != first && literal != second) {
                return Err(refusal(&format!("{} has more than two different literals", place(note))));
            }
            if first == !second {
                dnf.tautologies += 1;
                continue;
            }
            if dnf.weight != 0 && dnf.weight != note.weight {
                let weights = format!("weighs {} and an earlier one {}", note.weight, dnf.weight);
                return Err(refusal(&format!("{} {weights}", place(note))));
            }
            dnf.weight = note.weight;
            let choice = Lit::new(formula.variable_count() + dnf.clauses(), true);
            dnf.conjunctions.extend([[first, choice], [second, !choice]]);
        }
        Ok(dnf)
    }

    /// The number of clauses that became conjunctions.
    pub(crate) fn clauses(&self) -> usize {
        self.conjunctions.len() / 2
    }
}

fn refusal(fault: &str) -> Error {
    Error::Argument(format!(
        "{fault}, but the engine `trie` takes only unweighted 2-MAXSAT: soft clauses of one weight, with at most two \
         literals each"
    ))
}
