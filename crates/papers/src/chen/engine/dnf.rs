//! Section II: the DNF of which as many conjunctions as possible are to hold. It is given, or made from a 2-CNF.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Clauses, Lit, WeightedFormula};

use crate::place;

/// The formula D, and the clauses that need no place in it. Clauses of weight zero count nowhere.
#[derive(Default)]
pub(crate) struct Dnf {
    /// The clause `a ∨ b` gives `a ∧ x` and `b ∧ ¬x`. Each `x` is new, and numbered after the formula's variables.
    pub(crate) conjunctions: Vec<Vec<Lit>>,
    /// The number of clauses that became conjunctions, each with a new variable. It is 0 for a DNF that is given.
    pub(super) reduced: usize,
    /// What each of those clauses, or each given conjunction, weighs.
    pub(crate) weight: u128,
    pub(crate) tautologies: usize,
    /// Empty clauses, and conjunctions with a variable in both signs.
    pub(crate) unsatisfiable: usize,
    /// The weight of those.
    pub(super) unavoidable: u128,
}

impl Dnf {
    pub(crate) fn new(formula: &WeightedFormula, budget: &Budget) -> Result<Self> {
        if !formula.hard.clauses.is_empty() {
            let soft_before = formula.notes.iter().zip(1..).take_while(|(note, number)| note.number == *number).count();
            return Err(refusal(&format!("clause {} is hard", soft_before + 1)));
        }
        formula.dnf().map_or_else(|| Self::reduction(formula, budget), |given| Self::given(given, budget))
    }

    fn given(conjunctions: &Clauses, budget: &Budget) -> Result<Self> {
        let (mut dnf, mut meter) = (Self { weight: 1, ..Self::default() }, budget.meter());
        for conjunction in conjunctions.iter() {
            meter.tick(1 + conjunction.len())?;
            let mut literals = conjunction.to_vec();
            literals.sort_unstable_by_key(|literal| literal.variable());
            literals.dedup();
            // A variable sequence cannot say that a variable is both true and false.
            if literals.windows(2).any(|pair| pair[0] == !pair[1]) {
                dnf.unsatisfiable += 1;
                dnf.unavoidable += 1;
            } else {
                dnf.conjunctions.push(literals);
            }
        }
        Ok(dnf)
    }

    fn reduction(formula: &WeightedFormula, budget: &Budget) -> Result<Self> {
        let (mut dnf, mut meter) = (Self::default(), budget.meter());
        for (clause, note) in formula.soft.iter().zip(&formula.notes).filter(|(_, note)| note.weight > 0) {
            meter.tick(1 + clause.len())?;
            let Some(&first) = clause.first() else {
                dnf.unsatisfiable += 1;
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
            let choice = Lit::new(formula.variable_count() + dnf.reduced, true);
            dnf.reduced += 1;
            dnf.conjunctions.extend([vec![first, choice], vec![second, !choice]]);
        }
        Ok(dnf)
    }

    /// The size of a subset that leaves nothing avoidable false: a clause needs only one of its two conjunctions.
    pub(super) fn goal(&self) -> usize {
        self.conjunctions.len() - self.reduced
    }
}

fn refusal(fault: &str) -> Error {
    Error::Argument(format!(
        "{fault}, but the engine `trie` takes only unweighted 2-MAXSAT: soft clauses of one weight, with at most two \
         literals each; or a DNF without hard clauses"
    ))
}
