//! Lists the models of binary clauses and a few long ones, as a constraint solver would: each long clause is one
//! variable, whose domain is its literals.
//!
//! A node is a few bitsets, and takes a tenth of the time of one in the clause search. Nothing is learned or cached, so
//! this wins where models are few and hard to find.

mod lane;
mod propagation;
#[cfg(test)]
mod tests;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Clauses;

use super::listing::{Lanes, Listing};
use crate::simplify::{Scales, Simplified};
use lane::{Branch, DomainLane};
use propagation::Rules;

/// The rules take memory that grows with the square of these.
const MAX_VARIABLES: usize = 2048;
const MAX_LONG_CLAUSES: usize = 2048;
/// If more than one clause in this many is long, a node is too slow to do without learning.
const CLAUSES_PER_LONG: usize = 32;

pub(crate) fn fits(formula: &Simplified) -> bool {
    formula.variables <= MAX_VARIABLES && long_clauses(formula) <= MAX_LONG_CLAUSES
}

/// Whether the search has a chance against the others.
pub(crate) fn suits(formula: &Simplified) -> bool {
    fits(formula) && (1..=formula.clauses.len() / CLAUSES_PER_LONG).contains(&long_clauses(formula))
}

/// The `clauses` must have a model, and none may mention a variable twice.
pub(crate) fn search<'a>(
    clauses: &Clauses,
    scales: &'a Scales,
    budget: &'a Budget,
) -> Result<Box<dyn Listing + 'a>, Limit> {
    let rules = Rules::new(clauses, &scales.is_hidden, budget)?;
    let whole = Branch::whole(&rules);
    Ok(Box::new(Lanes::new(rules, whole, |rules| DomainLane::new(rules, scales), budget)))
}

pub(crate) fn long_clauses(formula: &Simplified) -> usize {
    formula.clauses.iter().filter(|clause| clause.len() > 2).count()
}
