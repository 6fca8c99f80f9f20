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

use super::listing::{Lanes, Listing};
use super::tally::Tally;
use crate::measure::Measure;
use crate::simplify::Simplified;
use lane::{Branch, DomainLane};
use propagation::Rules;

/// The rules take memory that grows with the square of these.
const MAX_VARIABLES: usize = 2048;
const MAX_LONG_CLAUSES: usize = 2048;
/// If more than one clause in this many is long, a node is too slow to do without learning.
const CLAUSES_PER_LONG: usize = 32;

fn fits(formula: &Simplified) -> bool {
    formula.variables <= MAX_VARIABLES && long_clauses(formula) <= MAX_LONG_CLAUSES
}

/// Whether the search has a chance against the others.
pub(crate) fn suits(formula: &Simplified) -> bool {
    fits(formula) && (1..=formula.clauses.len() / CLAUSES_PER_LONG).contains(&long_clauses(formula))
}

/// The formula must have a model, and no clause may mention a variable twice. `None` if it is too large.
pub(crate) fn search<'a>(
    formula: &Simplified,
    measure: &Measure,
    tally: Tally,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Listing + 'a>>, Limit> {
    if !fits(formula) {
        return Ok(None);
    }
    let rules = Rules::new(&formula.clauses, &measure.is_hidden, budget)?;
    let whole = Branch::whole(&rules);
    Ok(Some(Box::new(Lanes::new(rules, whole, tally, DomainLane::new, budget))))
}

pub(crate) fn long_clauses(formula: &Simplified) -> usize {
    formula.clauses.iter().filter(|clause| clause.len() > 2).count()
}
