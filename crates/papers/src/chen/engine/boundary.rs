//! Definitions 3 and 4: reachable subsets through spans, and upper boundaries.

use krom_core::base::Lists;

use super::trie::{Subgraph, TrieGraph};

/// Definition 3: the nodes below `node` that an edge from `anchor` reaches, by label, where there are two or more.
pub(crate) fn reachable_subsets(graph: &TrieGraph, node: usize, anchor: usize) -> Lists<usize> {
    let reached = || (node + 1..graph.nodes[node].end).filter(|&below| graph.has_edge(anchor, below));
    let labelled = || reached().map(|below| (graph.nodes[below].label as usize, below));
    let by_label = Lists::grouped(graph.instance.end() as usize + 1, labelled);
    by_label.iter().filter(|subset| subset.len() > 1).map(|subset| subset.iter().copied()).collect()
}

/// Definition 4: the nodes of the reachable subsets that lie under no other one, in preorder.
///
/// By Lemma 4 an anchor above `node` adds none, so the subsets of `node` itself are enough.
pub(crate) fn upper_boundary(graph: &TrieGraph, node: usize) -> Vec<usize> {
    topmost(graph, candidates(graph, node, &[node]))
}

/// The nodes of the reachable subsets of these anchors, in preorder.
pub(super) fn candidates(graph: &TrieGraph, node: usize, anchors: &[usize]) -> Vec<usize> {
    let mut nodes = Vec::new();
    anchors.iter().for_each(|&anchor| nodes.extend(reachable_subsets(graph, node, anchor).items()));
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

pub(super) fn topmost(graph: &TrieGraph, mut nodes: Vec<usize>) -> Vec<usize> {
    nodes.dedup_by(|below, above| *below < graph.nodes[*above].end);
    nodes
}

/// Definition 4 to the letter: as many of the `nodes` as can be unrelated. From each chain it takes the topmost.
pub(super) fn largest(graph: &TrieGraph, nodes: Vec<usize>) -> Vec<usize> {
    let is_lowest = |index: &usize| nodes.get(index + 1).is_none_or(|&next| next >= graph.nodes[nodes[*index]].end);
    let lowest = Vec::from_iter((0..nodes.len()).filter(is_lowest).map(|index| nodes[index]));
    let before = |node: usize| lowest.partition_point(|&other| other < node);
    topmost(graph, nodes.iter().copied().filter(|&node| before(graph.nodes[node].end) - before(node) == 1).collect())
}

/// The input of the call ⟨v, L⟩: the p*-subgraphs rooted on the boundary, in the order of their conjunctions.
///
/// The paper filters the leaves by the labels of the virtual edges. Leaving the other conjunctions out at once gives
/// the same maximum from smaller graphs.
pub(crate) fn subgraphs(graph: &TrieGraph, node: usize, boundary: &[usize]) -> Vec<Subgraph> {
    sorted(boundary.iter().flat_map(|&root| graph.reached(node, root)))
}

/// All that is rooted on the boundary, as in Fig. 9: what the virtual edges filter out stays in the graph, marked.
pub(super) fn whole_subgraphs(graph: &TrieGraph, node: usize, boundary: &[usize]) -> Vec<Subgraph> {
    sorted(boundary.iter().flat_map(|&root| graph.rooted_at(node, root)))
}

fn sorted(subgraphs: impl Iterator<Item = Subgraph>) -> Vec<Subgraph> {
    let mut subgraphs: Vec<_> = subgraphs.collect();
    subgraphs.sort_unstable();
    subgraphs
}
