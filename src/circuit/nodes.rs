//! The store of a circuit's nodes, children before parents.

use crate::base::{Limit, Lists, Meter};
use crate::formula::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// The disjunction of nothing.
    pub(crate) const FALSE: Self = Self(0);
    /// The conjunction of nothing.
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The conjunction of a node and at most one literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    /// The literal's index plus one, or zero.
    code: u32,
    pub(crate) child: NodeId,
}

impl Edge {
    pub(crate) fn new(literal: Option<Lit>, child: NodeId) -> Self {
        Self { code: literal.map_or(0, |literal| literal.index() as u32 + 1), child }
    }

    pub(crate) fn to(child: NodeId) -> Self {
        Self::new(None, child)
    }

    #[inline]
    pub(crate) fn literal(self) -> Option<Lit> {
        self.code.checked_sub(1).map(|index| Lit::from_index(index as usize))
    }

    /// Whether its literal is one of `literals`, which are marked by index.
    #[inline]
    pub(super) fn is_among(self, literals: &[bool]) -> bool {
        self.literal().is_some_and(|literal| literals[literal.index()])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    And,
    Or,
}

/// Each node is a gate over edges. The two constants come first, and no edge leads to [`NodeId::FALSE`].
#[derive(Clone, Debug)]
pub(crate) struct Nodes {
    gates: Vec<Gate>,
    edges: Lists<Edge>,
}

impl Default for Nodes {
    fn default() -> Self {
        Self { gates: vec![Gate::Or, Gate::And], edges: [[]; 2].into_iter().collect() }
    }
}

impl Nodes {
    pub(crate) fn len(&self) -> usize {
        self.gates.len()
    }

    /// Every node but the constants, children first.
    pub(crate) fn inner(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (2..self.len() as u32).map(NodeId)
    }

    #[inline]
    pub(crate) fn gate(&self, node: NodeId) -> Gate {
        self.gates[node.index()]
    }

    #[inline]
    pub(crate) fn edges(&self, node: NodeId) -> &[Edge] {
        &self.edges[node.index()]
    }

    pub(crate) fn all_edges(&self) -> &[Edge] {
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
    pub(crate) fn last_parents(&self) -> Vec<NodeId> {
        let mut last = vec![NodeId::FALSE; self.len()];
        self.inner().for_each(|node| self.edges(node).iter().for_each(|edge| last[edge.child.index()] = node));
        last[NodeId::TRUE.index()] = NodeId::FALSE;
        last
    }

    /// Collects the literals on the paths down from `start`, taking every edge of a conjunction, and of a disjunction
    /// the edge that `choose` gives, if any.
    pub(crate) fn descend(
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
