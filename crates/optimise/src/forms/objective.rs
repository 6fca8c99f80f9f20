//! Weighted clauses in which only units are soft: the form of a 0/1 linear programme.

use krom_core::formula::{Clauses, Lit};

use super::{Cost, SoftCnf};

/// Its first variables are those of the clauses that it was made from, and its least cost is theirs.
pub(crate) struct Objective {
    pub(crate) hard: Clauses,
    /// For each literal, what it costs to leave it false. One literal of each variable has weight zero.
    pub(crate) weights: Vec<Cost>,
    pub(crate) constant: Cost,
}

impl Objective {
    pub(crate) fn new(formula: &SoftCnf) -> Self {
        let mut objective =
            Self { hard: formula.hard(), weights: vec![0; 2 * formula.variables], constant: formula.constant };
        formula.soft().for_each(|(clause, weight)| objective.add(clause, weight));
        objective
    }

    pub(crate) fn variables(&self) -> usize {
        self.weights.len() / 2
    }

    /// The literals that have a weight.
    pub(crate) fn goals(&self) -> impl Iterator<Item = Lit> {
        (0..self.weights.len()).filter(|&index| self.weights[index] > 0).map(Lit::from_index)
    }

    /// Adds a soft clause. Unless it is a unit, a fresh goal implies it, by the last hard clause's last literal.
    pub(crate) fn add(&mut self, clause: &[Lit], weight: Cost) {
        if let &[goal] = clause {
            let shared = weight.min(self.weights[(!goal).index()]);
            self.constant += shared;
            self.weights[(!goal).index()] -= shared;
            self.weights[goal.index()] += weight - shared;
        } else {
            let goal = Lit::new(self.variables(), true);
            self.hard.push(clause.iter().copied().chain([!goal]));
            self.weights.extend([0, 0]);
            self.weights[goal.index()] = weight;
        }
    }
}
