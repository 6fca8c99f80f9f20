//! Finds a model with many others near it, and for each clause a *witness*: a literal that the model makes true.
//!
//! Clauses that are shortened around their witnesses keep that model, so the lower bound is not zero.

use std::cmp::Reverse;

use krom_core::base::{Budget, Count, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Cdcl;

use super::residual::{Residual, weight};

/// The steps of the first turn, besides those for each literal. Each later turn is a quarter longer.
const FIRST_TURN: usize = 500_000;
const STEPS_PER_LITERAL: usize = 8;

pub(super) struct ModelSearch {
    cdcl: Cdcl,
    turn: usize,
}

pub(super) enum Searched {
    /// By clause.
    Witnesses(Vec<Lit>),
    NoModel,
    Paused,
}

impl ModelSearch {
    /// `None` if there is plainly no model.
    pub(super) fn new(Residual { question, clauses, .. }: &Residual) -> Option<Self> {
        // By literal, a guess at the decimal logarithm of the sum that is left once it is true.
        let weighed = |index| Count(weight(question, Lit::from_index(index))).log10().max(0.0);
        let mut promise: Vec<f64> = (0..2 * question.variables).map(weighed).collect();
        for clause in clauses.iter() {
            let loss = (1.0 - 0.5f64.powi(clause.len() as i32 - 1)).log10();
            clause.iter().for_each(|&literal| promise[(!literal).index()] += loss);
        }
        let lean = |variable| promise[Lit::new(variable, true).index()] - promise[Lit::new(variable, false).index()];
        let mut order: Vec<usize> = (0..question.variables).collect();
        order.sort_by(|&first, &second| lean(first).abs().total_cmp(&lean(second).abs()));
        let mut cdcl = Cdcl::new(question.variables, clauses)?;
        order.iter().for_each(|&variable| cdcl.phases[variable] = lean(variable) > 0.0);
        cdcl.focus(order);
        Some(Self { cdcl, turn: FIRST_TURN + STEPS_PER_LITERAL * clauses.items().len() })
    }

    pub(super) fn resume(&mut self, residual: &Residual, budget: &Budget) -> Result<Searched, Limit> {
        self.cdcl.retreat(0);
        let outcome = self.cdcl.solve(&[], self.turn, &mut budget.meter())?;
        self.turn = self.turn.saturating_add(self.turn / 4);
        Ok(match outcome {
            Some(true) => Searched::Witnesses(witnesses(residual, &self.cdcl.model(residual.question.variables))),
            Some(false) => Searched::NoModel,
            None => Searched::Paused,
        })
    }
}

/// Busy literals are preferred, so that few variables are tied down.
fn witnesses(Residual { clauses, .. }: &Residual, model: &[bool]) -> Vec<Lit> {
    let mut occurrences = vec![0u32; 2 * model.len()];
    clauses.items().iter().for_each(|literal| occurrences[literal.index()] += 1);
    let merit = |literal: &Lit| (literal.holds(model), occurrences[literal.index()], Reverse(*literal));
    clauses.iter().map(|clause| clause.iter().copied().max_by_key(merit).expect("no clause is empty")).collect()
}
