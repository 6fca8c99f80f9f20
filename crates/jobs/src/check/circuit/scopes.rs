//! The variables under each node, and with them decomposability.

use krom_core::base::Budget;
use krom_core::circuit::{Gate, NodeId, Scope, difference, ranking, union};
use krom_formats::Unchecked;

use crate::check::{Outcome, reject};

/// Sets of variables as ranges of ranks, which go by first appearance so that the ranges are few.
pub(super) struct Scopes {
    ranks: Vec<u32>,
    ranked: Vec<u32>,
    scopes: Vec<Scope>,
}

impl Scopes {
    /// Rejects a circuit that is not decomposable.
    pub(super) fn new(file: &Unchecked, budget: &Budget) -> Outcome<Self> {
        let (nodes, (ranks, ranked)) = (&file.circuit.nodes, ranking(&file.circuit));
        let (mut scopes, mut meter) = (vec![Scope::new(); 2], budget.meter());
        for node in nodes.inner() {
            let (edges, mut ranges) = (nodes.edges(node), Scope::new());
            // An edge is itself a conjunction, of its literal and its child.
            for conjunction in edges.chunks(if nodes.gate(node) == Gate::And { edges.len() } else { 1 }) {
                let mut parts = Scope::new();
                for edge in conjunction {
                    meter.tick(1 + scopes[edge.child.index()].len())?;
                    parts.extend_from_slice(&scopes[edge.child.index()]);
                    parts.extend(edge.literal().map(|literal| ranks[literal.variable()]).map(|rank| rank..rank + 1));
                }
                let (parts, repeated) = union(parts);
                if let Some(rank) = repeated {
                    let (line, variable) = (file.line(node), ranked[rank as usize] + 1);
                    let fault = format!("two parts of a conjunction at line {line} mention variable {variable}");
                    return reject(format!("the circuit is not decomposable: {fault}"));
                }
                ranges.extend(parts);
            }
            scopes.push(union(ranges).0.to_vec());
        }
        Ok(Self { ranks, ranked, scopes })
    }

    pub(super) fn of(&self, node: NodeId) -> &Scope {
        &self.scopes[node.index()]
    }

    pub(super) fn size(&self, node: NodeId) -> usize {
        self.of(node).iter().map(ExactSizeIterator::len).sum()
    }

    pub(super) fn contains(&self, scope: &Scope, variable: usize) -> bool {
        let rank = self.ranks[variable];
        scope.get(scope.partition_point(|range| range.end <= rank)).is_some_and(|range| range.start <= rank)
    }

    /// The variables of `scope` that are not under `node`, which lies within it.
    pub(super) fn outside(&self, scope: &Scope, node: NodeId) -> impl Iterator<Item = usize> {
        difference(scope, self.of(node)).into_iter().flatten().map(|rank| self.ranked[rank as usize] as usize)
    }

    pub(super) fn variables(&self, node: NodeId) -> impl Iterator<Item = usize> {
        self.outside(self.of(node), NodeId::TRUE)
    }
}
