//! 2SAT-GSPRA+ with Align (Definition 14), and plain GSPRA (Definition 2) when nothing is renamed.
//!
//! A stored node never changes: Align makes a new one, so a split needs no copying. The paper's calls of Align and
//! GSPRA+ are frames on a stack. Each frame has fewer variables than the one that opened it, so the procedure ends.

use std::ops::ControlFlow::{self, Break, Continue};

use super::clause_set::{derivation, notation};
use super::diagram::{Edge, FALSE, TRUE, composed, label};
use super::resolver::Resolver;
use crate::error::Limit;
use crate::formula::{Clauses, Lit};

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

/// `set` has just been through steps 1 to 3.
pub(super) fn resolve(resolver: &mut Resolver, set: Clauses) -> Result<Edge, Limit> {
    let origins = resolver.renamer.origins.clone();
    let mut frame = Frame { set, origins, node: TRUE, aligned: 0, results: Vec::new() };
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
            resolver.diagram.edges.push([right, left]);
            resolver.run.trace(|| {
                let [node, left, right] = [frame.node, left.target, right.target].map(label);
                format!("{}store {node} = {}: left {left}, right {right}", indent(callers.len()), notation(clauses))
            });
        } else {
            match next_result(resolver, &frame, callers.len())? {
                Break(edge) => frame.results.push(edge),
                Continue(callee) => callers.push(std::mem::replace(&mut frame, callee)),
            }
        }
    }
}

/// Step c of Align, for one side: instantiates the next clause, and aligns what is left with that side's child.
fn next_result(resolver: &mut Resolver, frame: &Frame, depth: usize) -> Result<ControlFlow<Edge, Frame>, Limit> {
    let name_literal = |clauses| resolver.diagram.rules.name_literal(frame.set.iter().take(clauses));
    let (variable, value) = (name_literal(frame.aligned + 1), frame.results.is_empty());
    // Without renaming, the clause may bring a variable below the node's. Both sides then start from the node: an N-Split.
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
    resolver.renamer.normalise(&mut set, false)?;

    // Step b finds the whole set. If the set was l.o., which by Lemma 2a means that CRA+ leaves it alone, all but the
    // new clause is the edge's node (step c). If not, its leading clauses are built again, as far as LCS lacks them.
    let (mut node, mut aligned) = (TRUE, 0);
    for length in (1..=set.len()).rev() {
        resolver.meter.tick(set.start(length))?;
        if let Some(found) = resolver.find(set.iter().take(length)) {
            (node, aligned) = (found, length);
            break;
        }
    }
    resolver.run.trace(|| {
        let action = match set.len() - aligned {
            0 => "found as",
            1 if node == TRUE => "Convert from",
            1 if node == edge.target => "extend",
            _ => "rebuild from",
        };
        format!("{}: {}; {action} {}", call(), resolver.renamed(&set), label(node))
    });
    let origins = composed(&names, &resolver.renamer.origins);
    Ok(Continue(Frame { set, origins, node, aligned, results: Vec::new() }))
}

fn indent(depth: usize) -> String {
    "  ".repeat(depth)
}
