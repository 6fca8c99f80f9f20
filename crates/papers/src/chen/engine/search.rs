//! What both versions of SEARCH keep: the largest subset so far, and a count of their work.

use krom_core::base::Limit;

use super::instance::{Instance, subset_text};
use super::pgraph::Label;
use super::trie::TrieGraph;
use super::{is_basic, layered, recursive};
use crate::Run;

/// Conjunctions, and the assignment that is said to satisfy them all.
#[derive(Default)]
pub(crate) struct Subset {
    pub(crate) conjunctions: Vec<usize>,
    pub(crate) true_labels: Vec<Label>,
}

/// A recursive call of Algorithm 3 that is about to be made.
pub(crate) struct Call<'a> {
    pub(crate) graph: &'a TrieGraph<'a>,
    /// The repeated node of `graph`.
    pub(crate) node: usize,
    /// The number of calls that enclose the search of `graph`.
    pub(crate) depth: usize,
}

pub(crate) struct Search<'a> {
    instance: &'a Instance<'a>,
    pub(super) run: &'a Run<'a>,
    pub(crate) best: Subset,
    /// Calls of SEARCH, the first included.
    pub(crate) calls: u64,
    /// The nodes of the layered graphs given to findSubset.
    pub(super) layered_nodes: u64,
    /// Whether the best assignment is within the cost that was asked for, which ends the search.
    pub(super) is_enough: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(instance: &'a Instance<'a>, run: &'a Run<'a>) -> Self {
        Self { instance, run, best: Subset::default(), calls: 0, layered_nodes: 0, is_enough: false }
    }

    /// Runs the algorithm that the readings choose.
    pub(crate) fn explore(&mut self, graph: TrieGraph<'a>, on_call: &mut dyn FnMut(Call)) -> Result<(), Limit> {
        self.calls = 1;
        self.offer_leaves(&graph)?;
        if self.run.readings.iter().any(is_basic) {
            layered::search(self, &graph)
        } else {
            recursive::search(self, graph, on_call)
        }
    }

    /// Lemma 2: the tree path to a leaf satisfies the leaf's subset.
    pub(super) fn offer_leaves(&mut self, graph: &TrieGraph) -> Result<(), Limit> {
        for leaf in graph.leaves() {
            if self.is_beaten_by(graph.conjunctions(leaf).count()) {
                let conjunctions = graph.conjunctions(leaf).collect();
                self.keep(Subset { conjunctions, true_labels: graph.tree_path(leaf) })?;
            }
        }
        Ok(())
    }

    /// Line 4 of Algorithm 2.
    pub(super) fn is_beaten_by(&self, size: usize) -> bool {
        size > self.best.conjunctions.len() && !self.is_enough
    }

    /// Line 5 of Algorithm 2.
    pub(super) fn keep(&mut self, subset: Subset) -> Result<(), Limit> {
        let Self { instance, run, .. } = *self;
        run.trace(|| {
            let conjunctions = subset_text(subset.conjunctions.iter().copied());
            format!("largest subset so far: {conjunctions}, with {} true", instance.path_text(&subset.true_labels))
        });
        let cost = instance.formula.cost(&instance.values(&subset.true_labels));
        run.budget.report(|progress| progress.upper_bound = cost.map(|cost| (cost as i128).into()));
        self.is_enough = cost.zip(run.at_most).is_some_and(|(cost, at_most)| cost <= at_most);
        self.best = subset;
        run.budget.check()
    }
}
