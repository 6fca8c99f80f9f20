//! The jobs of optimising over a graph. Each is encoded for the optimiser, and its answer evaluated on the graph.

mod cover;
mod cut;
mod drawing;
#[cfg(test)]
mod tests;
mod warnings;

use super::solution::{Solution, check_room};
use crate::base::{Budget, Options, Result};
use crate::formula::{Graph, WeightNotes};

/// What [`optimise_graph`] looks for. An edge that is listed twice counts twice, except in a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphProblem {
    /// The fewest vertices that touch every edge.
    VertexCover,
    /// The least weight of vertices that touch every edge.
    WeightedVertexCover,
    /// Two sides with the greatest weight of edges between them.
    MaxCut,
    /// Two sides with the fewest frustrated edges: positive ones between the sides and negative ones within a side.
    Frustration,
    /// The same, with each frustrated edge costing the size of its weight.
    WeightedFrustration,
    /// The fewest edges whose removal leaves the graph bipartite.
    Bipartize,
}

impl GraphProblem {
    fn is_cover(self) -> bool {
        matches!(self, Self::VertexCover | Self::WeightedVertexCover)
    }

    fn is_frustration(self) -> bool {
        matches!(self, Self::Frustration | Self::WeightedFrustration)
    }

    fn uses_edge_weights(self) -> bool {
        self == Self::MaxCut || self.is_frustration()
    }

    /// What the file showed of the weights that this problem needs.
    fn weight_notes(self, graph: &Graph) -> Result<Option<&WeightNotes>> {
        let notes = match self {
            Self::WeightedVertexCover => &graph.notes.vertex_weights,
            _ if self.uses_edge_weights() => &graph.notes.edge_weights,
            _ => return Ok(None),
        };
        notes.fault.clone().map_or(Ok(Some(notes)), |fault| Err(fault.into()))
    }
}

/// Solves `problem` on `graph`; if the budget runs out, gives the best solution so far.
///
/// ```
/// use krom::GraphProblem::{Bipartize, Frustration, MaxCut, VertexCover};
///
/// let mut triangle = krom::Graph::new(3)?;
/// triangle.add_weighted_edge(0, 1, "2.5".parse()?)?;
/// triangle.add_weighted_edge(1, 2, (-1).into())?;
/// triangle.add_edge(2, 0)?;
/// for (problem, value) in [(VertexCover, "2"), (MaxCut, "7/2"), (Frustration, "1"), (Bipartize, "1")] {
///     let solution = krom::optimise_graph(&triangle, problem, &Default::default(), &Default::default())?;
///     assert_eq!(solution.value.to_string(), value);
/// }
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Input`](crate::Error::Input) if the problem needs weights that could not be read from the graph's file;
/// otherwise as [`minimise_qubo`](crate::minimise_qubo).
pub fn optimise_graph(graph: &Graph, problem: GraphProblem, options: &Options, budget: &Budget) -> Result<Solution> {
    problem.weight_notes(graph)?;
    check_room(graph.vertices + graph.edges.len(), budget)?;
    if problem.is_cover() {
        cover::solve(graph, problem == GraphProblem::WeightedVertexCover, options, budget)
    } else {
        cut::solve(graph, problem, options, budget)
    }
}
