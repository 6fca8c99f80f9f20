//! Circuits in decision-DNNF, and the questions that they answer in one or two passes.

mod builder;
mod nodes;

pub(crate) use builder::Builder;
pub(crate) use nodes::{Edge, Gate, NodeId, Nodes};

/// A formula in decision-DNNF.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(crate) variables: usize,
    pub(crate) nodes: Nodes,
    pub(crate) root: NodeId,
}

impl Circuit {
    fn new(variables: usize, nodes: Nodes, root: NodeId) -> Self {
        Self { variables, nodes, root }
    }

    /// Whether the circuit is true under `values`, which has one for each variable.
    #[cfg(test)]
    pub(crate) fn holds(&self, values: &[bool]) -> bool {
        let mut truth = vec![false, true];
        for node in self.nodes.inner() {
            let holds = |edge: &Edge| truth[edge.child.index()] && edge.literal().is_none_or(|x| x.holds(values));
            let mut edges = self.nodes.edges(node).iter();
            truth.push(if self.nodes.gate(node) == Gate::And { edges.all(holds) } else { edges.any(holds) });
        }
        truth[self.root.index()]
    }
}
