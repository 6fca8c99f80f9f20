//! König vertex deletion, from a smallest vertex cover.
//!
//! Let τ be the size of a smallest cover, and τ* that of a smallest fractional one. They are equal in a König graph, and
//! deleting a vertex closes their gap by at most 1/2, so at least 2(τ - τ*) vertices must go. Match as much of a cover C
//! as possible, say m vertices, with vertices outside it. Deleting the rest of C leaves a König graph. König's theorem on
//! that bipartite graph gives a fractional cover of size (|C| + m) / 2, so for a smallest C the bound is met.

use std::time::Duration;

use krom_core::base::{Budget, Options, Rational, Result};
use krom_core::formula::Graph;

use super::{GraphProblem, matching, optimise_graph};
use crate::solution::{Solution, Witness};

/// For the matching, if the search for a cover has used the budget up.
const GRACE: Duration = Duration::from_millis(200);

/// The fewest vertices whose removal leaves a König graph: one with a vertex cover as small as its largest matching.
/// If the budget runs out, it gives the best solution so far.
///
/// ```
/// let mut triangle = krom::Graph::new(3)?;
/// [(0, 1), (1, 2), (2, 0)].into_iter().try_for_each(|(from, to)| triangle.add_edge(from, to))?;
/// assert_eq!(krom::konig_deletion(&triangle, &Default::default(), &Default::default())?.value.to_string(), "1");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// If the budget runs out before there is any solution.
pub fn konig_deletion(graph: &Graph, options: &Options, budget: &Budget) -> Result<Solution> {
    from_cover(graph, budget, |budget| optimise_graph(graph, GraphProblem::VertexCover, options, budget))
}

/// `find_cover` solves [`GraphProblem::VertexCover`], or goes as far as the budget lets it.
pub fn from_cover(
    graph: &Graph,
    budget: &Budget,
    find_cover: impl FnOnce(&Budget) -> Result<Solution>,
) -> Result<Solution> {
    let cover = find_cover(&budget.hiding_bounds())?;
    let mut across = Graph::new(graph.vertices)?;
    across.edges.extend(graph.edges.iter().filter(|ends| ends.iter().any(|&end| !cover.chosen[end as usize])));
    let grace = Budget::default().with_time_limit(GRACE);
    let mates = matching::maximum(&across, if budget.check().is_ok() { budget } else { &grace })?;
    let chosen = Vec::from_iter(cover.chosen.iter().zip(mates).map(|(&is_in, mate)| is_in && mate.is_none()));
    let value = Rational::from(chosen.iter().filter(|&&is_deleted| is_deleted).count() as i128);
    let gap = cover.value.0 - cover.lower_bound.0;
    let lower_bound = Rational(&value.0 - &gap - &gap).max(0.into());
    budget.report_bounds(lower_bound.clone(), value.clone());
    Ok(Solution::at_least(lower_bound, Witness { value, chosen, edges: Vec::new() }))
}
