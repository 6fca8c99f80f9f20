//! Section III-B: the trie over the main paths, which with all their spans is the trie-like graph.

use std::iter::successors;
use std::ops::Range;

use krom_core::base::{Lease, Limit};

use super::instance::Instance;
use super::pgraph::{Label, START, Step};

pub(crate) const ROOT: usize = 0;
/// A node, and what the levels of Algorithm 3 keep for it.
const BYTES_PER_NODE: usize = size_of::<Node>() + 24;

/// The part of a conjunction's p*-graph from one step of its main path on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Subgraph {
    conjunction: u32,
    start: u32,
    /// A virtual edge above it lacks its conjunction, so it shapes the graph but counts in no subset.
    pub(super) is_filtered: bool,
}

pub(crate) struct Node {
    pub(crate) label: Label,
    /// Exactly the ancestors with this label or a later one have an edge to the node.
    pub(super) earliest: Label,
    /// The root is its own parent.
    pub(super) parent: usize,
    depth: usize,
    /// The node after its last descendant.
    pub(super) end: usize,
    /// The subgraphs whose main paths go through it.
    members: Range<usize>,
}

/// A trie-like graph. Its nodes are numbered in preorder, as in Fig. 2.
pub(crate) struct TrieGraph<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(crate) nodes: Vec<Node>,
    subgraphs: Vec<Subgraph>,
    /// Fig. 10: the path through the enclosing graphs, which ends at this graph's root.
    prefix: Vec<Label>,
    _memory: Lease<'a>,
}

impl<'a> TrieGraph<'a> {
    /// The graph G over all the p*-graphs.
    pub(crate) fn whole(instance: &'a Instance<'a>) -> Result<Self, Limit> {
        let subgraphs =
            (0..instance.graphs.len() as u32).map(|conjunction| Subgraph { conjunction, start: 1, is_filtered: false });
        Self::new(instance, vec![START], subgraphs.collect())
    }

    /// The trie-like subgraph over `subgraphs`, with `node` as its virtual root.
    pub(crate) fn below(&self, node: usize, subgraphs: Vec<Subgraph>) -> Result<Self, Limit> {
        Self::new(self.instance, self.tree_path(node), subgraphs)
    }

    fn new(instance: &'a Instance<'a>, prefix: Vec<Label>, mut subgraphs: Vec<Subgraph>) -> Result<Self, Limit> {
        let most_nodes = 1 + subgraphs.iter().map(|subgraph| subgraph.steps(instance).len()).sum::<usize>();
        let _memory = instance.budget.lease(most_nodes * BYTES_PER_NODE)?;
        let (mut nodes, mut meter) = (Vec::with_capacity(most_nodes), instance.budget.meter());
        let label = prefix.last().copied().unwrap_or(START);
        let mut waiting =
            vec![Node { label, earliest: label, parent: ROOT, depth: 0, end: 0, members: 0..subgraphs.len() }];
        while let Some(node) = waiting.pop() {
            meter.tick(node.members.len())?;
            if node.label != instance.end() {
                // Split by the next variable name, starred or not.
                let next = |subgraph: &Subgraph| subgraph.steps(instance)[node.depth];
                let (members, mut after) = (&mut subgraphs[node.members.clone()], node.members.end);
                members.sort_by_key(|subgraph| next(subgraph).label);
                for part in members.chunk_by(|a, b| next(a).label == next(b).label).rev() {
                    let label = next(&part[0]).label;
                    let earliest = part.iter().map(|subgraph| next(subgraph).earliest).fold(label, Label::min);
                    let members = after - part.len()..after;
                    after = members.start;
                    waiting.push(Node { label, earliest, parent: nodes.len(), depth: node.depth + 1, end: 0, members });
                }
            }
            nodes.push(Node { end: nodes.len() + 1, ..node });
        }
        for node in (1..nodes.len()).rev() {
            meter.tick(1)?;
            let Node { parent, end, .. } = nodes[node];
            nodes[parent].end = nodes[parent].end.max(end);
        }
        Ok(Self { instance, nodes, subgraphs, prefix, _memory })
    }

    pub(super) fn is_leaf(&self, node: usize) -> bool {
        self.nodes[node].label == self.instance.end()
    }

    pub(crate) fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| self.is_leaf(node))
    }

    /// The pair (pre, post) of Fig. 2, both from 1.
    pub(crate) fn encoding(&self, node: usize) -> (usize, usize) {
        (node + 1, self.nodes[node].end - self.nodes[node].depth)
    }

    /// From the node's parent in the trie up to the root.
    pub(crate) fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        successors(Some(node), |&node| (node != ROOT).then(|| self.nodes[node].parent)).skip(1)
    }

    /// Whether a tree edge or a span leads from `ancestor` to `node`.
    pub(super) fn has_edge(&self, ancestor: usize, node: usize) -> bool {
        self.nodes[node].earliest <= self.nodes[ancestor].label
    }

    /// The parent in the trie, and then the nodes from which a span arrives.
    pub(crate) fn parents(&self, node: usize) -> impl Iterator<Item = usize> {
        self.ancestors(node).take_while(move |&ancestor| self.has_edge(ancestor, node))
    }

    /// The labels from `#` to `node`, along tree edges in this graph and in each one that encloses it.
    pub(super) fn tree_path(&self, node: usize) -> Vec<Label> {
        let mut path = self.prefix.clone();
        path.extend(self.steps_to(node).iter().map(|step| step.label));
        path
    }

    fn steps_to(&self, node: usize) -> &[Step] {
        self.members(node).first().map_or(&[], |subgraph| &subgraph.steps(self.instance)[..self.nodes[node].depth])
    }

    fn members(&self, node: usize) -> &[Subgraph] {
        &self.subgraphs[self.nodes[node].members.clone()]
    }

    /// The owners that no virtual edge has filtered out: at a leaf, its subset.
    pub(crate) fn conjunctions(&self, node: usize) -> impl Iterator<Item = usize> {
        self.members(node).iter().filter(|subgraph| !subgraph.is_filtered).map(|subgraph| subgraph.conjunction())
    }

    /// The conjunctions whose main paths go through the node: the label of its tree edge.
    pub(crate) fn owners(&self, node: usize) -> impl ExactSizeIterator<Item = usize> {
        self.members(node).iter().map(|subgraph| subgraph.conjunction())
    }

    /// The p*-subgraphs rooted at `node`, filtered by the label of the edge from `ancestor`.
    pub(super) fn rooted_at(&self, ancestor: usize, node: usize) -> impl Iterator<Item = Subgraph> {
        let (from, skipped) = (self.nodes[ancestor].label, self.nodes[node].depth as u32 - 1);
        self.members(node).iter().map(move |&subgraph| Subgraph {
            start: subgraph.start + skipped,
            is_filtered: subgraph.is_filtered || subgraph.steps(self.instance)[skipped as usize].earliest > from,
            ..subgraph
        })
    }

    /// The p*-subgraphs rooted at `node` that own the edge from `ancestor`.
    pub(super) fn reached(&self, ancestor: usize, node: usize) -> impl Iterator<Item = Subgraph> {
        self.rooted_at(ancestor, node).filter(|subgraph| !subgraph.is_filtered)
    }

    /// The label s(e) of the tree edge or span from `ancestor` to `node`.
    pub(crate) fn edge_label(&self, ancestor: usize, node: usize) -> impl Iterator<Item = usize> {
        self.reached(ancestor, node).map(Subgraph::conjunction)
    }
}

impl Subgraph {
    pub(super) fn conjunction(self) -> usize {
        self.conjunction as usize
    }

    /// The same, whatever the virtual edges above it.
    pub(super) fn unfiltered(self) -> Self {
        Self { is_filtered: false, ..self }
    }

    fn steps<'a>(self, instance: &'a Instance) -> &'a [Step] {
        &instance.graphs[self.conjunction()].steps[self.start as usize..]
    }
}
