//! 2SAT-GSPRA+ with Align (Definition 14), and plain GSPRA (Definition 2) when nothing is renamed.
//!
//! A stored node never changes: Align makes a new one, so a split needs no copying. The paper's calls of Align and
//! GSPRA+ are frames on a stack. Each frame has fewer variables than the one that opened it, so the procedure ends.
//!
//! Most of what Align builds, the next clause throws away, so even a dozen variables are costly. In a long
//! run Align stores the set of its result but puts off the nodes below, until the result is known to last. The diagram
//! is the same, since a node's edges depend only on its clause set.

use std::mem::replace;
use std::ops::ControlFlow::{self, Break, Continue};

use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit};

use super::clause_set::{derivation, notation};
use super::diagram::{Edge, FALSE, TRUE, composed, label};
use super::resolver::{Resolver, indent};

/// Step 6 at work on one clause set in CRA-form.
struct Frame {
    set: Clauses,
    /// The renaming for the edge that waits for this set's node.
    origins: Vec<u32>,
    /// The IRT: the node of the first `aligned` clauses. For none it is TRUE, and aligning with that is Convert.
    node: u32,
    aligned: usize,
    /// leftResult and then rightResult for the next clause, as far as they are known.
    results: Vec<Edge>,
}

impl Frame {
    /// Starts from the most leading clauses of `set` whose node LCS has.
    fn new(resolver: &mut Resolver, set: Clauses, origins: Vec<u32>) -> Result<Self, Limit> {
        let (mut node, mut aligned) = (TRUE, 0);
        for length in (1..=set.len()).rev() {
            resolver.meter.tick(set.start(length))?;
            if let Some(found) = resolver.find(set.iter().take(length)).filter(|&found| !is_put_off(resolver, found)) {
                (node, aligned) = (found, length);
                break;
            }
        }
        Ok(Self { set, origins, node, aligned, results: Vec::new() })
    }
}

/// `set` has just been through steps 1 to 3.
pub(super) fn resolve(resolver: &mut Resolver, set: Clauses) -> Result<Edge, Limit> {
    let origins = resolver.renamer.origins.clone();
    let base = align_all(resolver, Frame { set, origins, node: TRUE, aligned: 0, results: Vec::new() })?;
    // Catches up on the nodes that were put off and are still in the diagram.
    let (mut waiting, mut is_seen) = (vec![base.target], Vec::new());
    while let Some(node) = waiting.pop() {
        resolver.meter.tick(1)?;
        is_seen.resize(resolver.diagram.nodes_built(), false);
        if node >= FALSE || replace(&mut is_seen[node as usize], true) {
            continue;
        }
        if is_put_off(resolver, node) {
            resolver.run.trace(|| format!("take up {}", label(node)));
            let set = resolver.diagram.set(node);
            let frame = Frame::new(resolver, set, Vec::new())?;
            align_all(resolver, frame)?;
        }
        waiting.extend([true, false].map(|value| resolver.diagram.child(node, value)));
    }
    Ok(base)
}

/// Such a node has no edges yet, or is its own child until it has.
fn is_put_off(resolver: &Resolver, node: u32) -> bool {
    resolver.diagram.edges.get(node as usize).is_none_or(|edges| edges[0].target == node)
}

/// Step 6.
fn align_all(resolver: &mut Resolver, mut frame: Frame) -> Result<Edge, Limit> {
    let mut callers: Vec<Frame> = Vec::new();
    loop {
        resolver.meter.tick(4 * frame.set.items().len())?;
        if frame.aligned == frame.set.len() {
            let edge = resolver.edge(frame.node, &frame.origins)?;
            let Some(caller) = callers.pop() else { return Ok(edge) };
            frame = caller;
            frame.results.push(edge);
        } else if let [left, right] = frame.results[..] {
            frame.results.clear();
            frame.aligned += 1;
            let clauses = frame.set.iter().take(frame.aligned);
            frame.node = resolver.node(clauses.clone())?;
            resolver.connect(frame.node, left, right);
            resolver.run.trace(|| {
                let [node, left, right] = [frame.node, left.target, right.target].map(label);
                format!("{}store {node} = {}: left {left}, right {right}", indent(callers.len()), notation(clauses))
            });
        } else {
            match next_result(resolver, &frame, callers.len())? {
                Break(edge) => frame.results.push(edge),
                Continue(callee) => callers.push(replace(&mut frame, callee)),
            }
        }
    }
}

/// Step c of Align, for one side: instantiates the next clause, and aligns what is left with that side's child.
fn next_result(resolver: &mut Resolver, frame: &Frame, depth: usize) -> Result<ControlFlow<Edge, Frame>, Limit> {
    let name_literal = |clauses| resolver.diagram.rules.name_literal(frame.set.iter().take(clauses));
    let (variable, value) = (name_literal(frame.aligned + 1), frame.results.is_empty());
    // An N-Split: without renaming, the clause may bring a lesser variable. Both sides then start from the node.
    let child = if frame.node == TRUE || variable != name_literal(frame.aligned) {
        Edge::to(frame.node)
    } else {
        resolver.diagram.edges[frame.node as usize][usize::from(value)]
    };
    let Some(rest) = derivation(&frame.set[frame.aligned], Lit::new(variable, value)) else { return Ok(Break(child)) };
    let clause: Vec<Lit> = rest.collect();
    if clause.is_empty() || child.target == FALSE {
        return Ok(Break(Edge::to(FALSE)));
    }
    align(resolver, child, clause, depth + 1)
}

/// Align, up to the point where it has found its result or knows which set to build.
fn align(
    resolver: &mut Resolver,
    edge: Edge,
    mut clause: Vec<Lit>,
    depth: usize,
) -> Result<ControlFlow<Edge, Frame>, Limit> {
    let mut names = resolver.diagram.renamings.read_names(edge.renaming);
    if resolver.diagram.rules.renames() {
        // Into the node's space, where variables that it lacks come last.
        for literal in &mut clause {
            resolver.meter.tick(names.len())?;
            let name = literal.variable() as u32;
            let known = names.iter().position(|&other| other == name);
            *literal = literal.on(known.unwrap_or(names.len()));
            names.extend(known.is_none().then_some(name));
        }
        clause.sort_unstable();
    }
    // Step a.
    let mut set = Clauses::default();
    if edge.target != TRUE {
        resolver.diagram.sets.read_set(edge.target, &mut set);
    }
    let call = || format!("{}Align({}, {})", indent(depth), label(edge.target), notation([&clause[..]].into_iter()));
    if set.iter().any(|other| other == clause) {
        resolver.run.trace(|| format!("{}: it has that clause", call()));
        return Ok(Break(edge));
    }
    set.push(clause.iter().copied());
    resolver.normalise(&mut set, depth)?;
    let origins = composed(&names, &resolver.renamer.origins);
    if resolver.diagram.nodes_built() >= resolver.method.eager_nodes {
        let node = resolver.node(set.iter())?;
        resolver.run.trace(|| format!("{}: {}; left for later as {}", call(), resolver.renamed(&set), label(node)));
        return resolver.edge(node, &origins).map(Break);
    }
    // Step b finds the whole set. If the set was l.o., which by Lemma 2a means that CRA+ leaves it alone, all but the
    // new clause is the edge's node (step c). If not, its leading clauses are built again, as far as LCS lacks them.
    let frame = Frame::new(resolver, set, origins)?;
    resolver.run.trace(|| {
        let action = match frame.set.len() - frame.aligned {
            0 => "found as",
            1 if frame.node == TRUE => "Convert in place of",
            1 if frame.node == edge.target => "extend",
            _ => "rebuild from",
        };
        format!("{}: {}; {action} {}", call(), resolver.renamed(&frame.set), label(frame.node))
    });
    Ok(Continue(frame))
}
