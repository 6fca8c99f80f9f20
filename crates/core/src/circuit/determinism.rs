//! Whether the branches of each disjunction share no model, without which a sum counts some twice.
//!
//! In general that is as hard as satisfiability. In a decision-DNNF two branches differ in a literal, which is found by
//! looking through their conjunctions.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::backbone::Viable;
use super::{Circuit, Edge, Gate, NodeId, Nodes};
use crate::base::{Budget, Limit, Meter};
use crate::formula::Lit;

/// A wider disjunction is not compared pair by pair.
const MAX_BRANCHES: usize = 256;
/// Looking for a shared model takes a pass over the circuit, so it is done for only so many pairs.
const MAX_TRIALS: usize = 16;

pub enum Overlap {
    /// Two branches of the node share a model.
    Certain(NodeId),
    /// The node is not a decision.
    Possible(NodeId),
}

/// Finds the variable on which two edges disagree. The circuit must be decomposable.
pub struct Decider<'a> {
    nodes: &'a Nodes,
    meter: Meter<'a>,
}

impl<'a> Decider<'a> {
    pub fn new(nodes: &'a Nodes, budget: &'a Budget) -> Self {
        Self { nodes, meter: budget.meter() }
    }

    /// Searches breadth first, since the literals are nearly always at the top. Neither edge mentions a variable twice,
    /// so opposite literals come from different edges.
    pub fn variable(&mut self, pair: [Edge; 2]) -> Result<Option<usize>, Limit> {
        if let Some(literal) = pair[0].literal().filter(|&literal| pair[1].literal() == Some(!literal)) {
            return Ok(Some(literal.variable()));
        }
        let (mut waiting, mut seen) = (VecDeque::from(pair), FxHashSet::<Lit>::default());
        while let Some(edge) = waiting.pop_front() {
            self.meter.tick(1)?;
            if let Some(literal) = edge.literal().filter(|&literal| seen.contains(&!literal)) {
                return Ok(Some(literal.variable()));
            }
            seen.extend(edge.literal());
            if self.nodes.gate(edge.child) == Gate::And {
                waiting.extend(self.nodes.edges(edge.child));
            }
        }
        Ok(None)
    }
}

impl Circuit {
    /// `None` if every disjunction is a decision. The circuit must be decomposable.
    #[doc(hidden)]
    pub fn overlap(&self, budget: &Budget) -> Result<Option<Overlap>, Limit> {
        let (mut decider, mut suspect, mut trials) = (Decider::new(&self.nodes, budget), None, 0);
        for node in self.nodes.inner().filter(|&node| self.nodes.gate(node) == Gate::Or) {
            let edges = self.nodes.edges(node);
            if edges.len() > MAX_BRANCHES {
                suspect.get_or_insert(node);
                continue;
            }
            for pair in (1..edges.len()).flat_map(|later| edges[..later].iter().map(move |&edge| [edge, edges[later]]))
            {
                if trials < MAX_TRIALS && decider.variable(pair)?.is_none() {
                    if self.meets(pair[0], pair[1], budget)? || self.meets(pair[1], pair[0], budget)? {
                        return Ok(Some(Overlap::Certain(node)));
                    }
                    suspect.get_or_insert(node);
                    trials += 1;
                }
            }
        }
        Ok(suspect.map(Overlap::Possible))
    }

    /// Whether the first partial model of `edge` extends to a model of `other`.
    fn meets(&self, edge: Edge, other: Edge, budget: &Budget) -> Result<bool, Limit> {
        let mut excluded = vec![false; 2 * self.variables];
        let first = |node| self.nodes.edges(node).first().copied();
        self.nodes.descend(edge, &mut budget.meter(), first, |literal| excluded[(!literal).index()] = true)?;
        Ok(Viable::new(&self.nodes, &excluded, budget)?.allows(other))
    }
}
