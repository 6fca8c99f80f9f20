//! Algorithm 3, with the pre-check and the hash array of Section IV-B. Its subsets are those at the leaves of each
//! graph, and their assignments are traced through the chain of calls as in Fig. 10.
//!
//! It finds a maximum. Every subset that it reports holds, since each of its conjunctions owns every edge of the traced
//! path (Lemma 3). Now let an assignment satisfy a set S of a graph's conjunctions. Each of them has a path whose
//! labels are the true variables (Lemma 1). If these paths end in one leaf, its subset contains S. If not, let v be the
//! last node that they all share, and c the next label.
//!
//! 1. Two of the paths run on in different subtrees with equal labels. So their nodes are in groups of two or more at
//!    every level, both nodes labelled c are in the same level, and v is a repeated node of Case 1.
//! 2. All the paths' nodes labelled c are in the reachable subset RS\[c\], so each is on the upBound or under a node of
//!    it. By transitivity, the edge from v to that node belongs to the path's conjunction too.
//! 3. So the call at v gets all of S with the rest of its paths. It merges the nodes of the earliest reachable subset,
//!    so its graph has fewer nodes, and by induction it finds a subset as large as S.
//!
//! The pre-check skips the call only if a subset as large is known. The hash array skips it only if a call on the very
//! same subgraphs has ended: those that are still running have larger graphs.

use krom_core::base::Limit;

use super::boundary::{candidates, largest, reachable_subsets, subgraphs, topmost, whole_subgraphs};
use super::drawing::trace_leaves;
use super::instance::subset_text;
use super::layered::find_subset_when_merged;
use super::levels::Levels;
use super::memo::Memo;
use super::names::Names;
use super::search::{Call, Search};
use super::trie::{Subgraph, TrieGraph};
use super::{DISCARD, HASH_L, LARGEST_UPBOUND, MERGED, NO_PRECHECK, PRECHECK_ROOTS, PRUNE_CASE_2, SEGMENTS};
use crate::Run;

/// A call of SEARCH that has not returned.
struct Frame<'a> {
    /// How many calls came before it.
    number: u64,
    graph: TrieGraph<'a>,
    levels: Levels,
    /// Under `segments`, whether each node is repeated at some level.
    is_repeated: Option<Vec<bool>>,
    names: Names,
}

impl<'a> Frame<'a> {
    fn new(number: u64, graph: TrieGraph<'a>, names: Names, run: &Run) -> Result<Self, Limit> {
        let is_repeated = run.reads(SEGMENTS).then(|| Levels::repeated(&graph, &mut run.budget.meter())).transpose()?;
        Ok(Self { number, levels: Levels::new(&graph), graph, is_repeated, names })
    }
}

pub(super) fn search<'a>(
    search: &mut Search<'a>,
    graph: TrieGraph<'a>,
    on_call: &mut dyn FnMut(Call),
) -> Result<(), Limit> {
    let run = search.run;
    let (mut memo, mut meter) = (Memo::default(), run.budget.meter());
    let names = run.tracer.map(|_| Names::of_first(&graph)).unwrap_or_default();
    let mut frames = vec![Frame::new(0, graph, names, run)?];
    while let Some(depth) = frames.len().checked_sub(1).filter(|_| !search.is_enough) {
        let frame = &mut frames[depth];
        let Some(node) = frame.levels.next_repeated(&frame.graph, &mut meter)? else {
            if (run.reads(MERGED) || run.reads(PRUNE_CASE_2)) && (depth == 0 || !run.reads(DISCARD)) {
                find_subset_when_merged(search, &frame.graph, &frame.names)?;
            }
            frames.pop();
            continue;
        };
        meter.tick(frame.graph.nodes[node].end - node)?;
        let Some(subgraphs) = input_of_call(search, frame, node, &mut memo)? else { continue };
        on_call(Call { graph: &frame.graph, node, depth });
        let (number, graph) = (search.calls, frame.graph.below(node, subgraphs)?);
        search.calls += 1;
        run.trace(|| format!("  call SEARCH on G{number}"));
        let names = run.tracer.map(|_| frame.names.after_call(&frame.graph, node, &graph)).unwrap_or_default();
        trace_leaves(&graph, &names, number, run)?;
        if !run.reads(DISCARD) {
            search.offer_leaves(&graph)?;
        }
        frames.push(Frame::new(number, graph, names, run)?);
    }
    Ok(())
}

/// Line 8, for a repeated node of Case 1: the subgraphs D' to call SEARCH on, unless the call is not to be made.
fn input_of_call<'a>(
    search: &Search<'a>,
    Frame { number, graph, levels, is_repeated, names }: &Frame,
    node: usize,
    memo: &mut Memo<'a>,
) -> Result<Option<Vec<Subgraph>>, Limit> {
    let run = search.run;
    let name = |node: usize| graph.instance.name(graph.nodes[node].label);
    let skip = |reason: &str| {
        run.trace(|| format!("  no call: {reason}"));
        Ok(None)
    };
    let is_futile = |size| !run.reads(NO_PRECHECK) && !run.reads(PRECHECK_ROOTS) && !search.is_beaten_by(size);
    run.trace(|| {
        format!(
            "G{number}, level {}: {} ({}) is a repeated node of Case 1",
            levels.number,
            names.node(node),
            name(node)
        )
    });
    if is_futile(graph.conjunctions(node).count()) {
        return skip("too few conjunctions go through it");
    }
    let mut anchors = vec![node];
    if let Some(is_repeated) = is_repeated {
        anchors.extend(graph.ancestors(node).take_while(|&ancestor| !is_repeated[ancestor]));
        run.trace(|| format!("  its segment is {}", names.set(anchors.iter().rev().copied())));
    }
    let choose = if run.reads(LARGEST_UPBOUND) { largest } else { topmost };
    let boundary = choose(graph, candidates(graph, node, &anchors));
    if boundary.is_empty() {
        return skip("no reachable subset has two nodes");
    }
    let input = if run.reads(HASH_L) { whole_subgraphs } else { subgraphs }(graph, node, &boundary);
    let kept = || input.iter().filter(|subgraph| !subgraph.is_filtered).map(|subgraph| subgraph.conjunction());
    run.trace(|| {
        let subsets = reachable_subsets(graph, node, node);
        let subsets: String =
            subsets.iter().map(|it| format!("RS[{}] = {}, ", name(it[0]), names.set(it.iter().copied()))).collect();
        format!(
            "  {subsets}upBound {}, whose virtual edges carry {}",
            names.set(boundary.iter().copied()),
            subset_text(kept())
        )
    });
    if is_futile(kept().count()) {
        return skip("too few conjunctions reach the upBound");
    }
    if run.reads(PRECHECK_ROOTS) && boundary.len() < search.best.conjunctions.len() {
        return skip("the upBound has too few nodes");
    }
    let unfiltered = run.reads(HASH_L).then(|| Vec::from_iter(input.iter().map(|subgraph| subgraph.unfiltered())));
    if !run.reads(SEGMENTS) && !memo.insert(unfiltered.as_ref().unwrap_or(&input), run.budget)? {
        return skip("these subgraphs have been searched");
    }
    Ok(Some(input))
}
