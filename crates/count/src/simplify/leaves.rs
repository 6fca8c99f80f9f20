//! Sums out leaves: variables that are in one clause only, a binary one. Each becomes a weight of its neighbour, which
//! may then be a leaf itself. Most of a feature tree goes this way.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};

use super::Simplified;
use crate::tape::Tape;

/// Weights cost the search something, so leaves go only if they are one in this many variables.
const LEAST_SHARE: usize = 16;

/// The clauses that are left; `None` if there are too few leaves.
pub(super) fn without_leaves(formula: &Simplified, tape: &mut Tape, budget: &Budget) -> Result<Option<Clauses>, Limit> {
    let (clauses, mut meter) = (&formula.clauses, budget.meter());
    // By variable, the number of its clauses and the exclusive or of their places, which names the last one.
    let mut uses = vec![(0u32, 0usize); formula.variables];
    for (place, clause) in clauses.iter().enumerate() {
        meter.tick(clause.len())?;
        for literal in clause {
            let (count, places) = &mut uses[literal.variable()];
            (*count, *places) = (*count + 1, *places ^ place);
        }
    }
    let edge = |variable: usize, (count, place): (u32, usize), tape: &Tape| {
        let [first, second] = <[Lit; 2]>::try_from((count == 1).then(|| &clauses[place])?).ok()?;
        let is_shown = ![first, second].iter().any(|literal| tape.measure.is_hidden[literal.variable()]);
        is_shown.then_some(if first.variable() == variable { [first, second] } else { [second, first] })
    };
    let mut leaves: Vec<usize> = (0..uses.len()).filter(|&it| edge(it, uses[it], tape).is_some()).collect();
    if leaves.is_empty() || LEAST_SHARE * leaves.len() < formula.variables {
        return Ok(None);
    }
    let mut is_kept = vec![true; clauses.len()];
    while let Some(variable) = leaves.pop() {
        meter.tick(100)?;
        let Some([leaf, stem]) = edge(variable, uses[variable], tape) else { continue };
        if !tape.absorb(leaf, stem) {
            continue;
        }
        let place = uses[variable].1;
        (is_kept[place], uses[variable].0) = (false, 0);
        let (count, places) = &mut uses[stem.variable()];
        (*count, *places) = (*count - 1, *places ^ place);
        leaves.push(stem.variable());
    }
    Ok(Some(clauses.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(it, _)| it.iter().copied()).collect()))
}
