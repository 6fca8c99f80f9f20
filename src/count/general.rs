//! Counts one connected formula of any clauses.

use dashu_int::IBig;

use super::numbers::Numbers;
use crate::budget::Budget;
use crate::decompose::Ranker;
use crate::error::Limit;
use crate::search::{ClauseSearch, Shortcuts};
use crate::simplify::Simplified;

pub(super) fn sum_part(part: &Simplified, numbers: Numbers, seed: u64, budget: &Budget) -> Result<IBig, Limit> {
    let mut ranker = Ranker::new(part.variables, &part.clauses, seed);
    let ranking = ranker.attempt(3e8);
    let big = part.variables > 60;
    if big { crate::trace(format!("part {} vars {} clauses: width {} cost {:.1}", part.variables, part.clauses.len(), ranking.width, ranking.log_cost)); }
    let mut search = ClauseSearch::new(&part.clauses, &ranking, numbers, Shortcuts::default(), budget);
    let value = search.resume(crate::knob("LIMIT", 1e18) as usize)?;
    if big { crate::trace(format!("searched: work {:.1}M dec/hit/confl/table {:?} {}", search.work() as f64 / 1e6, search.stats, value.is_some())); }
    value.ok_or(Limit::Time)
}
