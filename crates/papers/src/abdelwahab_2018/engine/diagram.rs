//! The MSRT of Definition 10: a diagram in which each node has a variable space of its own.
//!
//! The paper does not keep the mappings between spaces. Here each edge does, since without them no assignment could
//! be applied to the diagram or read from it.

use krom_core::base::{Budget, Limit};
use krom_core::formula::Clauses;

use super::rules::Rules;
use super::store::Store;

pub(crate) const FALSE: u32 = u32::MAX - 1;
pub(crate) const TRUE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// A node's number, [`FALSE`] or [`TRUE`].
    pub(super) target: u32,
    /// The number of a list that says what the source calls each variable of the target.
    pub(super) renaming: u32,
}

impl Edge {
    /// List 0 is empty, and renames nothing.
    pub(super) fn to(target: u32) -> Self {
        Self { target, renaming: 0 }
    }

    pub(super) fn leaf(value: bool) -> Self {
        Self::to(if value { TRUE } else { FALSE })
    }
}

pub(crate) struct Diagram {
    pub(super) rules: Rules,
    /// The clause set of each node.
    pub(super) sets: Store,
    pub(super) renamings: Store,
    /// For each node, the edges for FALSE (the paper's right) and TRUE (left).
    pub(super) edges: Vec<[Edge; 2]>,
    /// From the space of the input to the base node.
    pub(super) base: Edge,
    /// The formula's variable for each of the input's, short of those that a conversion to 3-CNF added.
    pub(super) originals: Vec<u32>,
    pub(super) added_variables: usize,
    pub(super) formula_variables: usize,
}

/// A node as one branch reaches it.
pub(super) struct Visit {
    pub(super) node: u32,
    /// What the input calls each variable of the node; empty if nothing is renamed.
    pub(super) names: Vec<u32>,
}

impl Diagram {
    pub(crate) fn base_node(&self) -> u32 {
        self.base.target
    }

    pub(crate) fn child(&self, node: u32, value: bool) -> u32 {
        self.edges[node as usize][usize::from(value)].target
    }

    pub(crate) fn set(&self, node: u32) -> Clauses {
        let mut set = Clauses::default();
        self.sets.read_set(node, &mut set);
        set
    }

    /// More than any node's number. GSPRA+ leaves nodes behind that the base node does not reach.
    pub(crate) fn nodes_built(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn is_converted(&self) -> bool {
        self.added_variables > 0
    }

    /// Step 1 of DetermineLevels: the non-leaf nodes below the base, parents first, by depth-first search.
    pub(crate) fn topological_order(&self, budget: &Budget) -> Result<Vec<u32>, Limit> {
        let _lease = budget.lease(5 * self.nodes_built())?;
        let (mut order, mut is_seen, mut meter) = (Vec::new(), vec![false; self.nodes_built()], budget.meter());
        let mut stack = vec![(self.base_node(), false)];
        while let Some((node, is_finished)) = stack.pop() {
            meter.tick(1)?;
            if is_finished {
                order.push(node);
            } else if node < FALSE && !std::mem::replace(&mut is_seen[node as usize], true) {
                stack.extend([(node, true), (self.child(node, true), false), (self.child(node, false), false)]);
            }
        }
        order.reverse();
        Ok(order)
    }

    /// The propagation rule of Lemma 12, on a diagram that is not converted.
    pub(crate) fn evaluate(&self, values: &[bool]) -> bool {
        let mut visit = self.first_visit();
        while visit.node < FALSE {
            visit = self.follow(&visit, self.variable(&visit).is_some_and(|variable| values[variable]));
        }
        visit.node == TRUE
    }

    /// Values for the formula's variables that lead along the edges `branch`. The others are false.
    pub(super) fn model(&self, branch: &[bool], budget: &Budget) -> Result<Vec<bool>, Limit> {
        let _lease = budget.lease(self.formula_variables)?;
        let (mut values, mut visit) = (vec![false; self.formula_variables], self.first_visit());
        for &value in branch {
            budget.check()?;
            self.variable(&visit).into_iter().for_each(|variable| values[variable] = value);
            visit = self.follow(&visit, value);
        }
        Ok(values)
    }

    pub(super) fn first_visit(&self) -> Visit {
        Visit { node: self.base_node(), names: self.renamings.read_names(self.base.renaming) }
    }

    pub(super) fn follow(&self, visit: &Visit, value: bool) -> Visit {
        let edge = self.edges[visit.node as usize][usize::from(value)];
        Visit { node: edge.target, names: composed(&visit.names, &self.renamings.read_names(edge.renaming)) }
    }

    /// The formula's variable that is decided there, unless a conversion added it.
    pub(super) fn variable(&self, visit: &Visit) -> Option<usize> {
        let unrenamed = || self.rules.name_literal(self.set(visit.node).iter());
        let variable = visit.names.first().map_or_else(unrenamed, |&name| name as usize);
        self.originals.get(variable).map(|&original| original as usize)
    }
}

/// The renaming across two edges in a row.
pub(super) fn composed(upper: &[u32], lower: &[u32]) -> Vec<u32> {
    lower.iter().map(|&name| upper[name as usize]).collect()
}

/// What a trace calls a node or a leaf.
pub(super) fn label(node: u32) -> String {
    match node {
        FALSE => "FALSE".into(),
        TRUE => "TRUE".into(),
        _ => format!("n{node}"),
    }
}
