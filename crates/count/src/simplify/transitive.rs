//! Drops binary clauses that follow from a chain of others. Fewer edges mean more to peel and narrower decompositions.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Implications, Lit, Reach};
use rustc_hash::FxHashSet;

/// `clauses` less some redundant binary ones. `graph` is their implication graph, and must have no cycle: only then
/// can redundant edges be dropped all at once.
pub(super) fn reduced(
    clauses: &Clauses,
    graph: &Implications,
    allowance: usize,
    budget: &Budget,
) -> Result<Clauses, Limit> {
    let (mut reach, mut meter) = (Reach::new(graph), budget.meter());
    let mut redundant = FxHashSet::default();
    let sorted = |a: Lit, b: Lit| (a.min(b), a.max(b));
    for (index, implied) in graph.iter().enumerate().filter(|(_, implied)| implied.len() > 1) {
        let work = reach.work;
        if work > allowance {
            break;
        }
        reach.from(implied, usize::MAX);
        redundant.extend(
            implied.iter().filter(|&&next| reach.found(next)).map(|&next| sorted(!Lit::from_index(index), next)),
        );
        meter.tick(reach.work - work)?;
    }
    let kept = clauses.iter().filter(|clause| !matches!(**clause, [a, b] if redundant.contains(&sorted(a, b))));
    Ok(kept.map(|clause| clause.iter().copied()).collect())
}
