//! The jobs of optimising over a graph. Each is encoded for the optimiser, and its answer evaluated on the graph.

mod clique;
mod cover;
mod cut;
mod drawing;
pub mod konig;
pub mod matching;
#[cfg(test)]
mod tests;
mod warnings;

use krom_core::base::{Budget, Options, Result};
use krom_core::formula::{Graph, WeightNotes};

use super::solution::{Encoding, Objective, Solution, Witness, check_room};
use clique::Cliques;
use cover::Covers;
use cut::Cuts;

/// What [`optimise_graph`] looks for. An edge that is listed twice counts twice where vertices are put on two sides.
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
    /// The most vertices with no edge among them. A vertex with a self-loop is not one of them.
    MaxIndependentSet,
    /// The greatest weight of such vertices.
    WeightedMaxIndependentSet,
    /// The most vertices of which every two are adjacent. Self-loops make no difference.
    MaxClique,
    /// The greatest weight of such vertices.
    WeightedMaxClique,
}

impl GraphProblem {
    fn is_cover(self) -> bool {
        matches!(self, Self::VertexCover | Self::WeightedVertexCover)
    }

    fn is_clique(self) -> bool {
        matches!(self, Self::MaxClique | Self::WeightedMaxClique)
    }

    fn has_sides(self) -> bool {
        self.uses_edge_weights() || self == Self::Bipartize
    }

    fn uses_vertex_weights(self) -> bool {
        matches!(self, Self::WeightedVertexCover | Self::WeightedMaxIndependentSet | Self::WeightedMaxClique)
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
            _ if self.uses_vertex_weights() => &graph.notes.vertex_weights,
            _ if self.uses_edge_weights() => &graph.notes.edge_weights,
            _ => return Ok(None),
        };
        notes.fault.clone().map_or(Ok(Some(notes)), |fault| Err(fault.into()))
    }

    pub(super) fn posed<'a>(
        self,
        graph: &'a Graph,
        budget: &Budget,
    ) -> Result<(Objective<'a>, Box<dyn Encoding + 'a>)> {
        self.weight_notes(graph)?;
        check_room(graph.vertices + graph.edges.len(), budget)?;
        let covers = Covers { graph, chooses_cover: self.is_cover() };
        Ok(match () {
            () if self.has_sides() => (cut::objective(graph, self), Box::new(Cuts(graph))),
            () if self.is_clique() => (clique::objective(graph, self.uses_vertex_weights()), Box::new(Cliques(graph))),
            () => (covers.objective(self.uses_vertex_weights()), Box::new(covers)),
        })
    }

    /// Works from the problem's definition, as a check.
    #[doc(hidden)]
    pub fn evaluate(self, graph: &Graph, chosen: Vec<bool>) -> Result<Witness> {
        match () {
            () if self.has_sides() => Ok(cut::evaluate(graph, self, chosen)),
            () if self.is_clique() => clique::evaluate(graph, self.uses_vertex_weights(), chosen),
            () => Covers { graph, chooses_cover: self.is_cover() }.evaluate(self.uses_vertex_weights(), chosen),
        }
    }
}

fn degrees(graph: &Graph) -> Vec<usize> {
    let mut degrees = vec![0; graph.vertices];
    graph.edges.iter().flatten().for_each(|&end| degrees[end as usize] += 1);
    degrees
}

/// Solves `problem` on `graph`; if the budget runs out, gives the best solution so far.
///
/// ```
/// use krom::GraphProblem::{Bipartize, MaxClique, MaxCut, VertexCover};
///
/// let mut triangle = krom::Graph::new(3)?;
/// triangle.add_weighted_edge(0, 1, "2.5".parse()?)?;
/// triangle.add_weighted_edge(1, 2, (-1).into())?;
/// triangle.add_edge(2, 0)?;
/// for (problem, value) in [(VertexCover, "2"), (MaxCut, "7/2"), (MaxClique, "3"), (Bipartize, "1")] {
///     let solution = krom::optimise_graph(&triangle, problem, &Default::default(), &Default::default())?;
///     assert_eq!(solution.value.to_string(), value);
/// }
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Input`](krom_core::base::Error::Input) if the problem needs weights that could not be read from the graph's file;
/// otherwise as [`minimise_qubo`](crate::qubo::minimise_qubo).
pub fn optimise_graph(graph: &Graph, problem: GraphProblem, options: &Options, budget: &Budget) -> Result<Solution> {
    let (objective, encoding) = problem.posed(graph, budget)?;
    objective.solve(&*encoding, options, budget, |chosen| problem.evaluate(graph, chosen))
}
