//! Branch and bound on the semidefinite relaxation with triangle inequalities, for dense quadratic functions.
//!
//! Each spin is relaxed to a short unit vector. Single precision finds the vectors and the triangles' prices; it
//! proves nothing. A node is cut off only on a certificate, which allows for every rounding error.

mod certificate;
mod node;
mod triangles;
mod vectors;

use fastrand::Rng;

use super::{at_least, k};
use crate::board::{Board, Method, Turn};
use crate::budget::{Budget, Lease};
use crate::error::Limit;
use crate::formula::{Cost, Quadratic};
use certificate::Certificate;
use node::Node;
use triangles::Ascent;

/// Past this the dense matrices are too slow to finish even the root.
pub(crate) const MAX_SEMIDEFINITE_VARIABLES: usize = 1200;
/// The bounds of this many levels are worked out for the progress line; the others only when they cut off.
const REPORTED_LEVELS: usize = 3;

pub(crate) struct Semidefinite<'a> {
    function: &'a Quadratic,
    current: Option<(Node, Ascent)>,
    waiting: Vec<(Node, Lease<'a>)>,
    /// The estimates of the current node's bound, one for each round.
    history: Vec<f64>,
    rng: Rng,
    budget: &'a Budget,
    nodes: usize,
    rounds: usize,
    attempts: usize,
}

impl<'a> Semidefinite<'a> {
    pub(crate) fn new(function: &'a Quadratic, seed: u64, budget: &'a Budget) -> Result<Self, Limit> {
        let mut rng = Rng::with_seed(seed);
        let room = budget.lease(40 * function.variables().pow(2))?;
        let waiting = vec![(Node::root(function, &mut rng), room)];
        Ok(Self { function, current: None, waiting, history: Vec::new(), rng, budget, nodes: 0, rounds: 0, attempts: 0 })
    }

    /// One round of cuts and ascent. Puts back the node or its children.
    fn advance(&mut self, mut node: Node, mut ascent: Ascent, board: &Board) -> Result<(), Limit> {
        if self.history.len() % 4 == 0 || node.size() == 1 {
            let (values, estimate) = node.rounded(&mut self.rng);
            if node.size() == 1 || estimate < (board.upper() - self.function.constant) as f64 {
                board.offer(self.function.cost(&values), &values);
            }
        }
        if node.size() == 1 {
            return Ok(());
        }
        self.rounds += 1;
        // Vectors that have sunk into too few dimensions could not rise again by themselves.
        let noise = k!("SJ", 0.1) as f32;
        if noise > 0.0 && self.history.len() % k!("SH", 4.0) as usize == 0 { node.vectors.iter_mut().for_each(|vector| vector.blend(noise, &vectors::random_vector(&mut self.rng))); }
        let estimate = ascent.round(&mut node, self.budget)?;
        // A bound above this leaves no room for a cheaper whole cost.
        let target = (board.upper() - self.function.constant - 1) as f64;
        let patience = if node.depth == 0 { k!("SR", 3.0) } else { k!("SN", 1.0) } as usize;
        let earlier = self.history.iter().rev().nth(patience - 1);
        let has_stalled = earlier.is_some_and(|earlier| estimate - earlier <= k!("SS", 0.35) * (target - estimate))
            || self.history.iter().filter(|&&earlier| earlier > target).count() >= k!("SM", 2.0) as usize || self.history.len() > 200;
        if k!("SV", 0.0) > 0.0 { eprintln!("d{} r{} gap {:.3} tri {} {}", node.depth, self.history.len(), target - estimate, node.triangles.len(), ascent.debug(&node)); }
        self.history.push(estimate);
        let is_reported = node.depth < REPORTED_LEVELS && (has_stalled || self.history.len().is_power_of_two());
        if estimate > target + k!("SY", 0.0) * self.history.last().map_or(0.0, |last| (estimate - last).abs()) || is_reported {
            self.attempts += (k!("SC", 25.0) as usize + 12) * node.size().pow(2) / 3 + node.size().pow(3) / 30;
            let mut certificate = Certificate::new(&node, &ascent.settled_lengths(&node));
            let mut bound = certificate.proves_above(target, self.budget)?;
            if is_reported && bound.is_none() {
                bound = certificate.best(self.budget)?;
                if k!("SV", 0.0) > 0.0 { eprintln!("   certified gap {:.3}", target - bound.unwrap_or(0.0)); }
            }
            node.lower = node.lower.max(bound.map_or(Cost::MIN, |bound| at_least(bound) + self.function.constant));
        }
        if node.lower >= board.upper() {
            return Ok(());
        }
        if !has_stalled {
            self.current = Some((node, ascent));
            return Ok(());
        }
        self.nodes += 1;
        let (pair, are_apart) = ascent.branching_pair();
        for are_apart in [!are_apart, are_apart] {
            self.waiting.push((node.merged(pair, are_apart), self.budget.lease(10 * node.size().pow(2))?));
        }
        Ok(())
    }
}

impl Method for Semidefinite<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        if self.current.is_none() {
            self.history.clear();
            self.waiting.retain(|(node, _)| node.lower < board.upper());
            self.current = self.waiting.pop().map(|(mut node, _)| {
                let ascent = Ascent::new(&mut node);
                (node, ascent)
            });
        }
        let mut work = 0;
        if let Some((node, ascent)) = self.current.take() {
            work = Ascent::work(&node);
            self.advance(node, ascent, board)?;
        }
        let open = self.current.iter().map(|(node, _)| node).chain(self.waiting.iter().map(|(node, _)| node));
        let lower = open.map(|node| node.lower).min().unwrap_or(Cost::MAX);
        if lower == Cost::MAX {
            log::debug!("semidefinite: {} branchings, {} rounds, {} attempts", self.nodes, self.rounds, self.attempts);
        }
        Ok(Turn { work: work + std::mem::take(&mut self.attempts), lower: Some(lower) })
    }
}
