//! A graph with its solution, as a picture.

use krom_core::formula::Graph;
use krom_core::picture::{Edge, Node, Picture};

use super::GraphProblem;
use crate::solution::Solution;

impl GraphProblem {
    /// Draws `graph` with a solution of this problem. The chosen vertices or the second side are filled; cut,
    /// frustrated or removed edges are coloured; negative edges are dashed; and weights are shown where they count.
    ///
    /// ```
    /// let mut graph = krom::Graph::with_names(vec!["Ann".into(), "Bo".into()])?;
    /// graph.add_edge(0, 1)?;
    /// let problem = krom::GraphProblem::MaxCut;
    /// let solution = krom::optimise_graph(&graph, problem, &Default::default(), &Default::default())?;
    /// assert!(problem.picture(&graph, &solution).to_svg()?.contains("Ann"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn picture(self, graph: &Graph, solution: &Solution) -> Picture {
        let node = |vertex| {
            let mut label = graph.vertex_name(vertex).into_owned();
            if self.uses_vertex_weights() {
                label += &format!(" ({})", graph.vertex_weight(vertex).to_decimal());
            }
            Node { label, is_marked: solution.chosen.get(vertex) == Some(&true), ..Node::default() }
        };
        let shows_weights = matches!(self, Self::MaxCut | Self::WeightedFrustration)
            && graph.edge_weights.iter().any(|weight| *weight != 1.into() && *weight != (-1).into());
        let edge = |(edge, &[from, to]): (usize, &[u32; 2])| {
            let weight = graph.edge_weight(edge);
            let is_labelled = shows_weights || (self.uses_edge_weights() && weight.is_zero());
            Edge {
                from: from as usize,
                to: to as usize,
                label: if is_labelled { weight.to_decimal() } else { String::new() },
                is_dashed: self.uses_edge_weights() && weight.is_negative(),
                is_marked: solution.edges.binary_search(&edge).is_ok(),
            }
        };
        let (nodes, edges) = ((0..graph.vertices).map(node), graph.edges.iter().enumerate().map(edge));
        Picture { nodes: nodes.collect(), edges: edges.collect(), is_undirected: true }
    }
}
