//! The trie-like graph for a reader: as a picture like Fig. 3, and as lines of a trace.

use krom_core::base::Limit;
use krom_core::picture::{Edge, Node, Picture};

use super::instance::subset_text;
use super::names::Names;
use super::trie::TrieGraph;
use crate::Run;

/// An edge with a short label, and its line of DOT.
const BYTES_PER_EDGE: usize = size_of::<Edge>() + 128;

/// Tree edges are solid, and spans dashed and labelled with their conjunctions. A leaf shows its subset.
pub(super) fn picture(graph: &TrieGraph) -> Result<Picture, Limit> {
    let budget = graph.instance.budget;
    let (mut picture, mut meter, mut memory) = (Picture::default(), budget.meter(), Vec::new());
    for (to, node) in graph.nodes.iter().enumerate() {
        memory.push(budget.lease(graph.parents(to).count() * BYTES_PER_EDGE)?);
        let is_box = graph.is_leaf(to);
        let subset = if is_box { format!("\n{}", subset_text(graph.conjunctions(to))) } else { String::new() };
        let label = format!("v{to}: {}{subset}", graph.instance.name(node.label));
        picture.nodes.push(Node { label, is_box, ..Node::default() });
        for from in graph.parents(to) {
            meter.tick(graph.owners(to).len())?;
            let is_dashed = from != node.parent;
            let label = if is_dashed { subset_text(graph.edge_label(from, to)) } else { String::new() };
            picture.edges.push(Edge { from, to, label, is_dashed, ..Edge::default() });
        }
    }
    Ok(picture)
}

/// Tables I and II, and Figs. 2 and 3.
pub(super) fn trace_construction(graph: &TrieGraph, run: &Run) -> Result<(), Limit> {
    if run.tracer.is_none() {
        return Ok(());
    }
    let instance = graph.instance;
    let frequencies =
        instance.order.iter().zip(1..).map(|((_, count), label)| format!(" {}:{count}", instance.name(label)));
    run.trace(|| format!("global ordering, with frequencies:{}", frequencies.collect::<String>()));
    for index in 0..instance.graphs.len() {
        run.budget.check()?;
        run.trace(|| {
            format!("D{} = {}: {}", index + 1, instance.conjunction_text(index), instance.sequence_text(index))
        });
    }
    for (to, node) in graph.nodes.iter().enumerate() {
        run.budget.check()?;
        let edges = graph.parents(to).map(|from| format!(", from v{from} {}", subset_text(graph.edge_label(from, to))));
        run.trace(|| {
            format!("v{to} {} {:?}{}", instance.name(node.label), graph.encoding(to), edges.collect::<String>())
        });
    }
    trace_leaves(graph, &Names::default(), 0, run)
}

/// A line for each tree path of the graph that is numbered `number`.
pub(super) fn trace_leaves(graph: &TrieGraph, names: &Names, number: u64, run: &Run) -> Result<(), Limit> {
    if run.tracer.is_none() {
        return Ok(());
    }
    for leaf in graph.leaves() {
        run.budget.check()?;
        let named = |node: usize| format!("{}:{}", names.node(node), graph.instance.name(graph.nodes[node].label));
        let mut path: Vec<_> = [leaf].into_iter().chain(graph.ancestors(leaf)).map(named).collect();
        path.reverse();
        run.trace(|| format!("G{number}, tree path {} {}", path.join(" "), subset_text(graph.conjunctions(leaf))));
    }
    Ok(())
}
