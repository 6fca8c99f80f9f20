//! Questions to CaDiCaL about some clauses and a circuit's nodes. Nothing is loaded until it is asked about.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Limit};
use krom_core::circuit::{Circuit, Edge, Gate, NodeId};
use krom_core::formula::{Clauses, Lit};
use krom_core::sat::Cadical;
use rustc_hash::FxHashMap;

pub(super) struct Oracle<'a> {
    circuit: &'a Circuit,
    clauses: &'a Clauses,
    budget: &'a Budget,
    solver: Option<Cadical>,
    /// Literals that are equivalent to nodes.
    nodes: FxHashMap<NodeId, Lit>,
    /// Literals that imply clauses.
    switches: FxHashMap<Box<[Lit]>, Lit>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(circuit: &'a Circuit, clauses: &'a Clauses, budget: &'a Budget) -> Self {
        Self { circuit, clauses, budget, solver: None, nodes: FxHashMap::default(), switches: FxHashMap::default() }
    }

    pub(super) fn can_both_hold(&mut self, edges: [Edge; 2]) -> Result<bool, Limit> {
        let mut assumptions = vec![self.node(edges[0].child)?, self.node(edges[1].child)?];
        assumptions.extend(edges.into_iter().filter_map(Edge::literal));
        self.solver()?.solve(&assumptions)
    }

    /// Whether the clauses, with the `premises`, imply the clause `goal`.
    pub(super) fn implies<'c>(
        &mut self,
        premises: impl Iterator<Item = &'c [Lit]>,
        goal: &[Lit],
    ) -> Result<bool, Limit> {
        let mut assumptions = premises.map(|clause| self.switch(clause)).collect::<Result<Vec<_>, _>>()?;
        assumptions.extend(goal.iter().map(|&literal| !literal));
        Ok(!self.solver()?.solve(&assumptions)?)
    }

    /// A literal that is true just when `top` is.
    pub(super) fn node(&mut self, top: NodeId) -> Result<Lit, Limit> {
        let (nodes, mut meter) = (&self.circuit.nodes, self.budget.meter());
        let (mut waiting, mut missing) = (vec![top], BTreeSet::new());
        while let Some(node) = waiting.pop() {
            meter.tick(1)?;
            if !self.nodes.contains_key(&node) && missing.insert(node) {
                waiting.extend(nodes.edges(node).iter().map(|edge| edge.child));
            }
        }
        for node in missing {
            meter.tick(1 + 16 * nodes.edges(node).len())?;
            let mut parts = Vec::new();
            for edge in nodes.edges(node) {
                let child = self.nodes[&edge.child];
                parts.push(edge.literal().map_or(Ok(child), |literal| self.conjunction([literal, child]))?);
            }
            let literal = match nodes.gate(node) {
                Gate::And => self.conjunction(parts)?,
                Gate::Or => !self.conjunction(parts.into_iter().map(|part| !part))?,
            };
            self.nodes.insert(node, literal);
        }
        Ok(self.nodes[&top])
    }

    fn conjunction(&mut self, parts: impl IntoIterator<Item = Lit>) -> Result<Lit, Limit> {
        let solver = self.solver()?;
        let whole = solver.new_variable();
        let mut converse = vec![whole];
        for part in parts {
            solver.add(&[!whole, part]);
            converse.push(!part);
        }
        solver.add(&converse);
        Ok(whole)
    }

    fn switch(&mut self, clause: &[Lit]) -> Result<Lit, Limit> {
        if let &[unit] = clause {
            return Ok(unit);
        } else if let Some(&switch) = self.switches.get(clause) {
            return Ok(switch);
        }
        let solver = self.solver()?;
        let switch = solver.new_variable();
        solver.add(&[&[!switch], clause].concat());
        self.switches.insert(clause.into(), switch);
        Ok(switch)
    }

    fn solver(&mut self) -> Result<&mut Cadical, Limit> {
        match &mut self.solver {
            Some(solver) => Ok(solver),
            empty => Ok(empty.insert(Cadical::incremental(self.circuit.variables, self.clauses, 0, self.budget)?)),
        }
    }
}
