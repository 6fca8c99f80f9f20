//! Where a file, though read rightly, would give one problem a result that its user does not expect.

use krom_core::base::{Budget, Diagnostic, Result};
use krom_core::formula::Graph;
use rustc_hash::FxHashMap;

use super::GraphProblem;

impl GraphProblem {
    /// What in a graph's file may make this problem's result a surprise. A graph built in memory gets no warnings.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let graph = krom::Reader::new("a b\nb a\n".as_bytes(), "both-ways.txt").graph(&budget)?.problem;
    /// assert!(krom::GraphProblem::MaxCut.warnings(&graph, &budget)?[0].message.contains("twice"));
    /// assert!(krom::GraphProblem::VertexCover.warnings(&graph, &budget)?.is_empty());
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the problem needs weights that could not be read, or the budget runs out.
    pub fn warnings(self, graph: &Graph, budget: &Budget) -> Result<Vec<Diagnostic>> {
        let mut warnings = self.weight_notes(graph)?.map_or(Vec::new(), |notes| notes.doubts.clone());
        for (place, message) in self.surprises(graph, budget)? {
            warnings.extend(place.as_ref().map(|at| Diagnostic::new(&at.file, at.line, at.column, message)));
        }
        Ok(warnings)
    }

    /// Each with its place in the graph's file, if it has one.
    #[doc(hidden)]
    pub fn surprises<'a>(
        self,
        graph: &'a Graph,
        budget: &Budget,
    ) -> Result<Vec<(&'a Option<Diagnostic>, &'static str)>> {
        let (mut found, notes, weights) = (Vec::new(), &graph.notes, &graph.edge_weights);
        if self.has_sides() && is_doubled(&graph.edges, budget)? {
            found.push((&notes.first_edge, "every edge is listed at least twice, and each listing counts"));
        }
        let is_binary = !weights.is_empty() && weights.iter().all(|weight| weight.is_zero() || weight.0.is_one());
        if self.uses_edge_weights() && is_binary {
            let message = "every weight is 0 or 1, and an edge of weight 0 counts for nothing; if 0 means equal and 1 \
                           unequal, use the format `signed-graph`";
            found.push((&notes.edge_weights.first, message));
        } else if self.is_frustration() && !graph.edges.is_empty() && !weights.iter().any(|it| it.is_negative()) {
            let message = "no edge is negative, so none is frustrated; `bipartize` takes every edge as negative";
            found.push((&notes.first_edge, message));
        } else if self == Self::Bipartize && !weights.is_empty() {
            found.push((&notes.edge_weights.first, "weights and signs are not used: `bipartize` counts edges"));
        }
        if self.uses_vertex_weights() && graph.vertex_weights.is_empty() && !graph.edges.is_empty() {
            found.push((
                &notes.first_edge,
                "the file gives no vertex weights (such as DIMACS `n` lines), so each vertex weighs 1",
            ));
        } else if !self.uses_vertex_weights() && !graph.vertex_weights.is_empty() {
            let message = match self {
                Self::MaxIndependentSet | Self::MaxClique => "vertex weights are used only with `--weighted`",
                _ => {
                    "vertex weights are used only by `vertex-cover`, `max-independent-set` and `max-clique`, with `--weighted`"
                }
            };
            found.push((&notes.vertex_weights.first, message));
        }
        Ok(found)
    }
}

/// Self-loops are left out, since a symmetric listing has each only once.
fn is_doubled(edges: &[[u32; 2]], budget: &Budget) -> Result<bool> {
    let pairs = edges.iter().filter(|[from, to]| from != to).map(|&[from, to]| [from.min(to), from.max(to)]);
    let mut others = pairs.clone();
    if !others.next().is_some_and(|first| others.any(|other| other == first)) {
        return Ok(false);
    }
    let (mut is_repeated, mut meter) = (FxHashMap::default(), budget.meter());
    for pair in pairs {
        meter.tick(1)?;
        is_repeated.entry(pair).and_modify(|is_repeated| *is_repeated = true).or_insert(false);
    }
    Ok(is_repeated.into_values().all(|is_repeated| is_repeated))
}
