//! Makes a circuit from the leaves up, folding constants on the way.

use super::Circuit;
use super::nodes::{Edge, Gate, NodeId, Nodes};
use crate::base::Limit;
use crate::formula::Lit;

/// The caller keeps the circuit decomposable: the parts of a conjunction share no variable, and a decided variable is
/// in neither branch. Branches need not be smooth, and a variable that a branch leaves out is free there.
#[derive(Clone)]
pub struct Builder {
    variables: usize,
    nodes: Nodes,
    scratch: Vec<Edge>,
    /// Why a node could not be stored, kept for [`Builder::finish`] to report.
    failure: Option<Limit>,
    keeps_decisions: bool,
}

impl Builder {
    pub fn new(variables: usize) -> Self {
        Self { variables, nodes: Nodes::default(), scratch: Vec::new(), failure: None, keeps_decisions: false }
    }

    /// Keeps a decision whose branches lead to the same gate, which would hide that the gate has the decided variable.
    pub fn keeping_decisions(self) -> Self {
        Self { keeps_decisions: true, ..self }
    }

    pub fn and(&mut self, literals: &[Lit], children: &[NodeId]) -> NodeId {
        let literals = literals.iter().map(|&literal| Edge::new(Some(literal), NodeId::TRUE));
        self.gate(Gate::And, literals.chain(children.iter().copied().map(Edge::to)))
    }

    /// `low` where the variable, numbered from 0, is false, and `high` where it is true.
    pub fn decision(&mut self, variable: usize, low: NodeId, high: NodeId) -> NodeId {
        let [negative, positive] = Lit::both(variable).map(Some);
        self.gate(Gate::Or, [Edge::new(negative, low), Edge::new(positive, high)])
    }

    /// The edges of a disjunction must share no model.
    pub fn gate(&mut self, gate: Gate, edges: impl IntoIterator<Item = Edge>) -> NodeId {
        self.scratch.clear();
        for edge in edges {
            match (gate, edge.literal(), edge.child) {
                (Gate::And, _, NodeId::FALSE) => return NodeId::FALSE,
                (Gate::Or, _, NodeId::FALSE) | (Gate::And, None, NodeId::TRUE) => {}
                (_, None, child) if self.nodes.edges(child).len() == 1 => self.scratch.extend(self.nodes.edges(child)),
                _ => self.scratch.push(edge),
            }
        }
        match (gate, &self.scratch[..]) {
            (Gate::And, []) => return NodeId::TRUE,
            (Gate::Or, []) => return NodeId::FALSE,
            (_, [only]) if only.literal().is_none() => return only.child,
            (Gate::Or, [low, _]) if self.keeps_decisions && low.child != NodeId::TRUE => {}
            (Gate::Or, [low, high]) if low.literal().is_some_and(|x| *high == Edge::new(Some(!x), low.child)) => {
                return low.child;
            }
            (Gate::And, &[leaf, inner]) if leaf.child == NodeId::TRUE && inner.literal().is_none() => {
                self.scratch.pop();
                self.scratch[0].child = inner.child;
            }
            _ => {}
        }
        let gate = if self.scratch.len() == 1 { Gate::And } else { gate };
        self.nodes.push(gate, &self.scratch).unwrap_or_else(|limit| {
            self.failure = Some(limit);
            NodeId::FALSE
        })
    }

    /// The number of nodes so far, the constants included.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The circuit of the nodes that `root` reaches.
    pub fn finish(self, root: NodeId) -> Result<Circuit, Limit> {
        Ok(self.finish_with_origins(root)?.0)
    }

    /// Also gives, for each node of the circuit, its id in the builder. The nodes are put in depth-first order, which
    /// keeps the variables of a subcircuit together when they are ranked for smoothing.
    pub fn finish_with_origins(mut self, root: NodeId) -> Result<(Circuit, Vec<NodeId>), Limit> {
        self.failure.map_or(Ok(()), Err)?;
        let (mut kept, mut origins) = (Nodes::default(), vec![NodeId::FALSE, NodeId::TRUE]);
        // No edge leads to `FALSE`, so it marks the nodes that have no new id yet.
        let mut renamed = vec![NodeId::FALSE; self.nodes.len()];
        renamed[NodeId::TRUE.index()] = NodeId::TRUE;
        let mut path = Vec::from_iter((root > NodeId::TRUE).then(|| (root, self.nodes.edges(root).iter())));
        while let Some((node, edges)) = path.last_mut() {
            if let Some(edge) = edges.find(|edge| renamed[edge.child.index()] == NodeId::FALSE) {
                path.push((edge.child, self.nodes.edges(edge.child).iter()));
                continue;
            }
            let edges = self.nodes.edges(*node).iter();
            self.scratch.clear();
            self.scratch.extend(edges.map(|edge| Edge::new(edge.literal(), renamed[edge.child.index()])));
            renamed[node.index()] = kept.push(self.nodes.gate(*node), &self.scratch)?;
            origins.push(*node);
            path.pop();
        }
        Ok((Circuit::new(self.variables, kept, renamed[root.index()]), origins))
    }
}
