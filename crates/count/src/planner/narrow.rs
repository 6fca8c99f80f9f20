//! Counts a large, narrow formula by the dynamic programme at once. The reductions would cost more than the count, and
//! the search for a first model alone may take quadratic time.

use dashu_int::UBig;
use krom_core::base::Limit;
use krom_core::formula::Partition;
use krom_core::tables::plan::{LARGE, MAX_NARROW_BAG, Planner, clause_graph, narrow_decomposition};

use super::binary::Counter;
use super::estimate::Tables;
use super::numbers::Numbers;
use super::tuning::{NANOSECONDS_PER_LITERAL, PLANNING_SHARE};
use crate::simplify::Simplified;

/// The formula's sum, if most of it is connected and a cheap plan is quickly found.
pub(crate) fn narrow_sum(formula: &Simplified, numbers: Numbers) -> Result<Option<UBig>, Limit> {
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
    while planner.expected_work() < PLANNING_SHARE * tables.nanoseconds(planner.best()).min(most) {
        planner.improve()?;
    }
    if tables.nanoseconds(planner.best()) > most { Ok(None) } else { tables.run(planner.best(), budget) }
}
