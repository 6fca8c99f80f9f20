//! The upward pass: the total weight of each node's models, with the weights scaled to integers.

use std::sync::Arc;

use dashu_int::UBig;

use super::backbone::Viable;
use super::{Edge, Gate, NodeId, Smooth};
use crate::base::{Budget, Limit, Rational, Scale, Shifted, Total};
use crate::formula::{Lit, Weights};

/// The most words of values that are kept between questions. A deep circuit's values take quadratic room in all.
const MAX_KEPT_WORDS: usize = 1 << 24;

#[derive(Debug)]
pub struct Evaluator {
    pub(super) smooth: Arc<Smooth>,
    /// By [`Lit::index`]; empty if all are 1.
    pub(super) weights: Vec<Shifted>,
    pub(super) scale: Scale,
    /// The values of the first nodes under no assumptions.
    pub kept: Vec<Shifted>,
    last_parents: Vec<NodeId>,
}

impl Evaluator {
    pub fn new(smooth: Arc<Smooth>, weights: &Weights, budget: &Budget) -> Result<Self, Limit> {
        budget.enter("evaluating");
        let whole = weights.whole(smooth.variables, None, budget)?;
        let (weights, scale) = whole.map_or((Vec::new(), UBig::ONE), |whole| (whole.literals, whole.scale));
        let weights = weights.into_iter().map(|weight| Shifted::new(weight, 0)).collect();
        let scale = Scale { above: 1.into(), below: scale };
        let mut evaluator =
            Self { last_parents: smooth.nodes.last_parents(), smooth, weights, scale, kept: Vec::new() };
        let room = MAX_KEPT_WORDS.min(budget.leasable() / 32);
        evaluator.kept = evaluator.values(&vec![false; 2 * evaluator.smooth.variables], room, budget)?;
        Ok(evaluator)
    }

    /// The values of the nodes in order, until all are done or they fill `room` words.
    pub(super) fn values(&self, excluded: &[bool], room: usize, budget: &Budget) -> Result<Vec<Shifted>, Limit> {
        let _room = budget.lease(self.smooth.nodes.len() * size_of::<Shifted>())?;
        let (mut values, mut words) = (vec![Shifted::ZERO, Shifted::ONE], 0);
        let (mut scratch, mut meter) = (Vec::new(), budget.meter());
        for node in self.smooth.nodes.inner() {
            let value = self.node_value(node, excluded, |child| &values[child.index()], &mut scratch);
            meter.tick(self.smooth.nodes.edges(node).len() + value.words())?;
            words += value.words();
            if words > room {
                break;
            }
            values.push(value);
        }
        Ok(values)
    }

    /// Computes only the values that are not kept or that the assumptions change, and drops each after its last use.
    pub fn root_value(&self, excluded: &[bool], budget: &Budget) -> Result<Shifted, Limit> {
        const UNCHANGED: u32 = u32::MAX;
        let (nodes, mut meter) = (&self.smooth.nodes, budget.meter());
        let (mut slots, mut fresh, mut scratch) = (vec![UNCHANGED; nodes.len()], Vec::new(), Vec::new());
        for node in nodes.inner() {
            let edges = nodes.edges(node);
            meter.tick(edges.len())?;
            let is_changed = |edge: &Edge| slots[edge.child.index()] != UNCHANGED || edge.is_among(excluded);
            if node.index() < self.kept.len() && !edges.iter().any(is_changed) {
                continue;
            }
            let below = |child: NodeId| match slots[child.index()] {
                UNCHANGED => &self.kept[child.index()],
                slot => &fresh[slot as usize],
            };
            let value = self.node_value(node, excluded, below, &mut scratch);
            meter.tick(value.words())?;
            for edge in edges.iter().filter(|edge| self.last_parents[edge.child.index()] == node) {
                fresh.get_mut(slots[edge.child.index()] as usize).map(std::mem::take);
            }
            slots[node.index()] = fresh.len() as u32;
            fresh.push(value);
        }
        Ok(match slots[self.smooth.root.index()] {
            UNCHANGED => self.kept[self.smooth.root.index()].clone(),
            slot => fresh.swap_remove(slot as usize),
        })
    }

    fn node_value<'a>(
        &self,
        node: NodeId,
        excluded: &[bool],
        below: impl Fn(NodeId) -> &'a Shifted,
        scratch: &mut Vec<Shifted>,
    ) -> Shifted {
        let terms =
            self.smooth.nodes.edges(node).iter().map(|edge| self.times(edge.literal(), below(edge.child), excluded));
        match self.smooth.nodes.gate(node) {
            Gate::And => {
                scratch.extend(terms);
                Shifted::product(scratch)
            }
            Gate::Or => terms.sum(),
        }
    }

    /// `value` times the literal's weight, which is zero if the literal is excluded.
    pub(super) fn times(&self, literal: Option<Lit>, value: &Shifted, excluded: &[bool]) -> Shifted {
        match literal {
            Some(literal) if excluded[literal.index()] => Shifted::ZERO,
            Some(literal) if !self.weights.is_empty() => value * &self.weights[literal.index()],
            _ => value.clone(),
        }
    }

    pub fn unscaled(&self, value: &Shifted) -> Rational {
        self.scale.unscaled(value.to_integer())
    }

    /// The answer for the root's `value`. With weights, a zero does not say that there is no model.
    pub(super) fn total(&self, value: &Shifted, excluded: &[bool], budget: &Budget) -> Result<Total, Limit> {
        let is_satisfiable = !value.is_zero()
            || !self.weights.is_empty() && Viable::new(&self.smooth.nodes, excluded, budget)?.has(self.smooth.root);
        Ok(Total { value: self.unscaled(value), is_satisfiable })
    }
}
