//! What the paper's figures call the nodes: `v5` in the first graph, and `v5-12` where a call has merged v5 and v12.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::instance::braced;
use super::trie::{ROOT, TrieGraph};

/// For each node of one graph, its name without the `v`. A run that is not traced keeps none.
#[derive(Default)]
pub(crate) struct Names(Vec<String>);

impl Names {
    pub(crate) fn of_first(graph: &TrieGraph) -> Self {
        Self((0..graph.nodes.len()).map(|node| node.to_string()).collect())
    }

    /// The names in `merged`, the graph of the call at `root` of `graph`, whose names these are.
    pub(crate) fn after_call(&self, graph: &TrieGraph, root: usize, merged: &TrieGraph) -> Self {
        let steps = |node: usize| graph.owners(node).map(move |owner| ((owner, graph.nodes[node].label), node));
        let sources: FxHashMap<_, _> = (root + 1..graph.nodes[root].end).flat_map(steps).collect();
        let name = |node: usize| {
            let parts: BTreeSet<_> = merged.owners(node).map(|it| sources[&(it, merged.nodes[node].label)]).collect();
            Vec::from_iter(parts.into_iter().map(|part| &*self.0[part])).join("-")
        };
        Self([self.0[root].clone()].into_iter().chain((ROOT + 1..merged.nodes.len()).map(name)).collect())
    }

    pub(crate) fn node(&self, node: usize) -> String {
        self.0.get(node).map_or_else(|| format!("v{node}"), |name| format!("v{name}"))
    }

    pub(crate) fn set(&self, nodes: impl IntoIterator<Item = usize>) -> String {
        braced(nodes.into_iter().map(|node| self.node(node)))
    }
}
