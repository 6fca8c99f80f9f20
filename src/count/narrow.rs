//! Counts a large, narrow formula by the dynamic programme at once. The reductions would cost more than the count, and
//! the search for a first model alone may take quadratic time.

use dashu_int::UBig;

use super::binary::Counter;
use super::numbers::Numbers;
use super::tables::Tables;
use crate::decompose::{LARGE, MAX_NARROW_BAG, Planner, clause_graph, narrow_decomposition};
use crate::error::Limit;
use crate::formula::Partition;
use crate::simplify::Simplified;

/// About what the reductions and the search would take for each literal.
const NANOSECONDS_PER_LITERAL: f64 = 5e4;
/// The share of the running time that may go into looking for a better plan.
const PLANNING_SHARE: f64 = 0.15;

/// The formula's sum, if most of it is connected and a cheap plan is quickly found.
pub(super) fn narrow_sum(formula: &Simplified, numbers: Numbers) -> Result<Option<UBig>, Limit> {
    let (&Simplified { variables, ref clauses }, Counter { seed, budget, .. }) = (formula, numbers.counter);
    if variables < LARGE || clauses.iter().any(|clause| clause.len() > MAX_NARROW_BAG) {
        return Ok(None);
    }
    let Some(weights) = numbers.natural(0..variables) else { return Ok(None) };
    let partition = Partition::of_clauses(variables, clauses.iter());
    if partition.members.iter().all(|members| members.len() < LARGE.max(variables / 2)) {
        return Ok(None);
    }
    let graph = clause_graph(variables, clauses, MAX_NARROW_BAG, budget)?;
    let Some(tree) = narrow_decomposition(&graph, budget, &mut 0.0)? else { return Ok(None) };
    let tables = Tables::with_clauses(weights, clauses, budget)?;
    let mut planner = Planner::new(&tables.skeleton, seed, budget);
    planner.begin_with(Some(tree), 0.0)?;
    let most = NANOSECONDS_PER_LITERAL * clauses.items().len() as f64;
    while planner.stake() < PLANNING_SHARE * tables.nanoseconds(planner.best()).min(most) {
        planner.improve()?;
    }
    if tables.nanoseconds(planner.best()) > most { Ok(None) } else { tables.run(planner.best(), budget) }
}
