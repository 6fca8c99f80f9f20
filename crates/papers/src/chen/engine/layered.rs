//! Algorithms 1 and 2: the layered representation G' of a trie-like graph, and findSubset.
//!
//! Each rooted subgraph goes to findSubset as soon as its s-root appears, so G' is never held whole.
//!
//! Algorithm 1 finds a maximum. Let an assignment satisfy the set S. Each conjunction of S has a path whose labels are
//! the true variables (Lemma 1). Going up from the leaves by those labels, each group holds the nodes of all these
//! paths, until a group has one node, at the root if not before. All of S meets the assignment condition at that
//! s-root. Conversely, whatever meets the condition there is satisfied by the tree path above and the labels below.

use std::collections::BTreeMap;
use std::rc::Rc;

use krom_core::base::Limit;

use super::instance::subset_text;
use super::names::Names;
use super::pgraph::Label;
use super::search::{Search, Subset};
use super::trie::TrieGraph;
use super::{NO_CONDITION, PRUNE_CASE_2};
use crate::Reading;

/// A node of G'.
pub(crate) struct Appearance {
    pub(crate) node: usize,
    /// Those at the leaves below it that count, in order.
    pub(crate) conjunctions: Vec<usize>,
    /// The labels on the first path from it to a leaf, from the leaf up, without its own.
    labels_below: Rc<[Label]>,
}

/// Nodes of G' with the same label.
pub(crate) type Group = Vec<Appearance>;

pub(crate) fn leaf_group(graph: &TrieGraph) -> Group {
    let appearance =
        |node| Appearance { node, conjunctions: graph.conjunctions(node).collect(), labels_below: [].into() };
    graph.leaves().map(appearance).collect()
}

/// Lines 5 and 6 of Algorithm 1: the parents of `nodes`, each once, in groups by label.
pub(crate) fn parent_groups(
    graph: &TrieGraph,
    nodes: &[Appearance],
    readings: &[Reading],
) -> Result<Vec<Group>, Limit> {
    let (has_condition, prunes) = (!readings.contains(&NO_CONDITION), readings.contains(&PRUNE_CASE_2));
    let (mut parents, mut meter) = (BTreeMap::new(), graph.instance.budget.meter());
    for child in nodes {
        let label = graph.nodes[child.node].label;
        let labels_below: Rc<[Label]> = child.labels_below.iter().copied().chain([label]).collect();
        for node in graph.parents(child.node) {
            meter.tick(graph.owners(child.node).len() + usize::from(prunes) * nodes.len())?;
            if prunes && is_pruned(graph, nodes.iter().map(|it| it.node), node, child.node) {
                continue;
            }
            let first = || Appearance { node, conjunctions: Vec::new(), labels_below: labels_below.clone() };
            let parent = parents.entry((graph.nodes[node].label, node)).or_insert_with(first);
            if has_condition {
                // The assignment condition: the edge must belong to the conjunction.
                let owners = graph.edge_label(node, child.node);
                parent.conjunctions.extend(owners.filter(|owner| child.conjunctions.binary_search(owner).is_ok()));
            } else {
                parent.conjunctions.extend(&child.conjunctions);
            }
        }
    }
    let mut groups: BTreeMap<Label, Group> = BTreeMap::new();
    for ((label, _), mut parent) in parents {
        meter.tick(1 + parent.conjunctions.len())?;
        parent.conjunctions.sort_unstable();
        parent.conjunctions.dedup();
        groups.entry(label).or_default().push(parent);
    }
    Ok(groups.into_values().collect())
}

/// Case 2: where a node's children in a level lie on one path, only the topmost is sure of its edge. Another keeps it
/// if a second node of its group has a different parent with the same label.
pub(super) fn is_pruned(
    graph: &TrieGraph,
    level: impl Iterator<Item = usize> + Clone,
    parent: usize,
    child: usize,
) -> bool {
    let label = |node: usize| graph.nodes[node].label;
    let is_above = |upper: usize, lower: usize| upper < lower && lower < graph.nodes[upper].end;
    let mut children = Vec::from_iter(level.clone().filter(|&it| is_above(parent, it) && graph.has_edge(parent, it)));
    children.sort_unstable();
    let has_rival = |other: usize| graph.parents(other).any(|it| it != parent && label(it) == label(parent));
    children[0] != child
        && children.is_sorted_by(|&upper, &lower| is_above(upper, lower))
        && !level.filter(|&other| other != child && label(other) == label(child)).any(has_rival)
}

/// Algorithm 1.
pub(super) fn search(search: &mut Search, graph: &TrieGraph) -> Result<(), Limit> {
    let mut stack = vec![leaf_group(graph)];
    search.layered_nodes += stack[0].len() as u64;
    while let Some(group) = stack.pop().filter(|_| !search.is_enough) {
        stack.extend(expand(search, graph, &Names::default(), &group)?);
    }
    Ok(())
}

/// Line 12 of Algorithm 3 as printed. Whole levels are expanded at once, so paths with different labels meet in one
/// node, and the conjunctions under an s-root need not hold together.
pub(super) fn find_subset_when_merged(search: &mut Search, graph: &TrieGraph, names: &Names) -> Result<(), Limit> {
    let mut level = leaf_group(graph);
    search.layered_nodes += level.len() as u64;
    while !level.is_empty() {
        level = expand(search, graph, names, &level)?.into_iter().flatten().collect();
    }
    Ok(())
}

/// Lines 5 to 9 of Algorithm 1: the groups of parents that are to be explored. The other parents are s-roots.
fn expand(search: &mut Search, graph: &TrieGraph, names: &Names, nodes: &[Appearance]) -> Result<Vec<Group>, Limit> {
    search.run.budget.check()?;
    let mut groups = parent_groups(graph, nodes, search.run.readings)?;
    search.run.trace(|| {
        let named = |group: &Group| {
            format!(" {} {}", graph.instance.name(graph.nodes[group[0].node].label), text(group, names))
        };
        format!("parents of {}:{}", text(nodes, names), groups.iter().map(named).collect::<String>())
    });
    for group in &groups {
        search.layered_nodes += group.len() as u64;
        if let [root] = &group[..] {
            find_subset(search, graph, names, root)?;
        }
    }
    groups.retain(|group| group.len() > 1);
    Ok(groups)
}

/// Lines 3 to 5 of Algorithm 2, for one rooted subgraph.
fn find_subset(search: &mut Search, graph: &TrieGraph, names: &Names, root: &Appearance) -> Result<(), Limit> {
    search
        .run
        .trace(|| format!("  s-root {}: {}", names.node(root.node), subset_text(root.conjunctions.iter().copied())));
    if search.is_beaten_by(root.conjunctions.len()) {
        search.keep(Subset { conjunctions: root.conjunctions.clone(), true_labels: root.assignment(graph) })?;
    }
    Ok(())
}

impl Appearance {
    /// The assignment σ of its rooted subgraph.
    pub(crate) fn assignment(&self, graph: &TrieGraph) -> Vec<Label> {
        graph.tree_path(self.node).into_iter().chain(self.labels_below.iter().rev().copied()).collect()
    }
}

pub(crate) fn text(group: &[Appearance], names: &Names) -> String {
    names.set(group.iter().map(|appearance| appearance.node))
}
