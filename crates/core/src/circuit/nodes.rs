//! The store of a circuit's nodes, children before parents.

use crate::base::{Limit, Lists, Meter};
use crate::formula::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// The disjunction of nothing.
    pub const FALSE: Self = Self(0);
    /// The conjunction of nothing.
    pub const TRUE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The conjunction of a node and at most one literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The literal's index plus one, or zero.
    code: u32,
    pub child: NodeId,
}

impl Edge {
    pub fn new(literal: Option<Lit>, child: NodeId) -> Self {
        Self { code: literal.map_or(0, |literal| literal.index() as u32 + 1), child }
    }

    pub fn to(child: NodeId) -> Self {
        Self::new(None, child)
    }

    #[inline]
    pub fn literal(self) -> Option<Lit> {
        self.code.checked_sub(1).map(|index| Lit::from_index(index as usize))
    }

    /// Whether its literal is one of `literals`, which are marked by index.
    #[inline]
    pub(super) fn is_among(self, literals: &[bool]) -> bool {
        self.literal().is_some_and(|literal| literals[literal.index()])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    And,
    Or,
}

/// Each node is a gate over edges. The two constants come first, and no edge leads to [`NodeId::FALSE`].
#[derive(Clone, Debug)]
pub struct Nodes {
    gates: Vec<Gate>,
    edges: Lists<Edge>,
}

impl Default for Nodes {
    fn default() -> Self {
        Self { gates: vec![Gate::Or, Gate::And], edges: [[]; 2].into_iter().collect() }
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    /// Every node but the constants, children first.
    pub fn inner(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (2..self.len() as u32).map(NodeId)
    }

    #[inline]
    pub fn gate(&self, node: NodeId) -> Gate {
        self.gates[node.index()]
    }

    #[inline]
    pub fn edges(&self, node: NodeId) -> &[Edge] {
        &self.edges[node.index()]
    }

    pub fn all_edges(&self) -> &[Edge] {
        self.edges.items()
    }

    /// Where the node's edges start in [`Self::all_edges`].
    pub(super) fn first_edge(&self, node: NodeId) -> usize {
        self.edges.start(node.index())
    }

    /// Fails once the edges outgrow their 32-bit offsets.
    pub(super) fn push(&mut self, gate: Gate, edges: &[Edge]) -> Result<NodeId, Limit> {
        if self.all_edges().len() + edges.len() >= u32::MAX as usize - 2 {
            return Err(Limit::Memory);
        }
        self.gates.push(gate);
        self.edges.push(edges.iter().copied());
        Ok(NodeId(self.len() as u32 - 1))
    }

    /// For each node, the parent after which it is no longer needed; `FALSE` if it has none or is a constant.
    pub fn last_parents(&self) -> Vec<NodeId> {
        let mut last = vec![NodeId::FALSE; self.len()];
        self.inner().for_each(|node| self.edges(node).iter().for_each(|edge| last[edge.child.index()] = node));
        last[NodeId::TRUE.index()] = NodeId::FALSE;
        last
    }

    /// Collects the literals on the paths down from `start`, taking every edge of a conjunction, and of a disjunction
    /// the edge that `choose` gives, if any.
    pub fn descend(
        &self,
        start: Edge,
        meter: &mut Meter,
        mut choose: impl FnMut(NodeId) -> Option<Edge>,
        mut collect: impl FnMut(Lit),
    ) -> Result<(), Limit> {
        let (mut next, mut waiting) = (Some(start), Vec::new());
        while let Some(edge) = next.take().or_else(|| waiting.pop()) {
            meter.tick(1)?;
            edge.literal().into_iter().for_each(&mut collect);
            match self.gate(edge.child) {
                Gate::And => waiting.extend(self.edges(edge.child).iter().rev()),
                Gate::Or => next = choose(edge.child),
            }
        }
        Ok(())
    }
}
