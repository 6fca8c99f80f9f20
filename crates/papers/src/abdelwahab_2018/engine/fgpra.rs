//! 2SAT-FGPRA (Definition 15), and FGPRA+ of the 2016 paper.
//!
//! A node's children depend on its clause set alone, so the order of work does not matter. LCS itself serves as the
//! queue, in place of the paper's recursion. Convert is the case of a set with one clause.

use std::mem::take;

use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit};

use super::clause_set::{instantiate, notation};
use super::diagram::{Edge, label};
use super::resolver::Resolver;

/// `set` has just been through steps 1 to 3.
pub(super) fn resolve(resolver: &mut Resolver, mut set: Clauses) -> Result<Edge, Limit> {
    let base = link(resolver, &set)?;
    let mut rest = Clauses::default();
    while resolver.diagram.edges.len() < resolver.diagram.nodes_built() {
        let node = resolver.diagram.edges.len() as u32;
        resolver.diagram.sets.read_set(node, &mut set);
        resolver.meter.tick(4 * set.items().len())?;
        resolver.run.trace(|| format!("{} = {}", label(node), notation(set.iter())));
        // Step 5a.
        let variable = resolver.diagram.rules.name_literal(set.iter());
        let left = child(resolver, &set, Lit::new(variable, true), &mut rest)?;
        let right = child(resolver, &set, Lit::new(variable, false), &mut rest)?;
        resolver.diagram.edges.push([right, left]);
    }
    Ok(base)
}

/// Steps 5b to 5g, for one side.
fn child(resolver: &mut Resolver, set: &Clauses, literal: Lit, rest: &mut Clauses) -> Result<Edge, Limit> {
    let side = || format!("  {} = {}:", literal.variable(), literal.value());
    if let Some(value) = instantiate(set, literal, rest) {
        resolver.run.trace(|| format!("{} {}", side(), label(Edge::leaf(value).target)));
        return Ok(Edge::leaf(value));
    }
    resolver.run.trace(|| format!("{} {}", side(), notation(rest.iter())));
    resolver.normalise(rest, 2)?;
    let known = resolver.diagram.nodes_built() as u32;
    let edge = link(resolver, rest)?;
    resolver.run.trace(|| {
        let outcome = if edge.target < known { "found" } else { "stored" };
        format!("    {outcome} as {} = {}", label(edge.target), resolver.renamed(rest))
    });
    Ok(edge)
}

/// The edge to the node of the set that was renamed last.
fn link(resolver: &mut Resolver, set: &Clauses) -> Result<Edge, Limit> {
    let node = resolver.node(set.iter())?;
    let origins = take(&mut resolver.renamer.origins);
    let edge = resolver.edge(node, &origins);
    resolver.renamer.origins = origins;
    edge
}
