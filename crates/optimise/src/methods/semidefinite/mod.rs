//! Branch and bound on the semidefinite relaxation with triangle and pentagonal inequalities, for dense quadratic functions.
//!
//! Each spin is relaxed to a short unit vector. Single precision finds the vectors and the polygons' prices; it
//! proves nothing. A node is cut off only on a certificate, which allows for every rounding error.

mod ascent;
mod certificate;
mod node;
mod polygons;
mod vectors;

use fastrand::Rng;
use krom_core::base::{Budget, Lease, Limit};

use super::at_least;
use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, Quadratic};
use ascent::Ascent;
use certificate::Certificate;
use node::Node;
use vectors::random_vector;

/// Past this the dense matrices are too slow to finish even the root.
pub(crate) const MAX_SEMIDEFINITE_VARIABLES: usize = 1200;
/// The bounds of this many levels are worked out for the progress line; the others only when they cut off.
const REPORTED_LEVELS: usize = 3;
/// A node is split when a round closes less than this share of its gap. One whose gap is wider than usual holds on for
/// longer, since many nodes will inherit its prices.
const MIN_PROGRESS: f64 = 0.35;
/// The root is split when this many rounds close less than this share.
const ROOT_PROGRESS: f64 = 0.1;
const ROOT_PATIENCE: usize = 3;
/// It is also split after this many estimates that no certificate bore out, since its children have more to spare.
const MAX_FAILURES: usize = 2;
/// On fewer variables, pentagons cost more than the nodes that they save.
const MIN_PENTAGON_VARIABLES: usize = 120;
const MAX_ROUNDS: usize = 200;
const ROUNDS_PER_GUESS: usize = 4;
const NOISE: f32 = 0.05;

pub(crate) struct Semidefinite<'a> {
    function: &'a Quadratic,
    current: Option<(Node, Ascent)>,
    waiting: Vec<(Node, Lease<'a>)>,
    /// The estimates of the current node's bound, one for each round.
    history: Vec<f64>,
    /// A moving mean of the gaps at which nodes were split.
    usual_gap: f64,
    wants_pentagons: bool,
    rng: Rng,
    budget: &'a Budget,
}

impl<'a> Semidefinite<'a> {
    pub(crate) fn new(function: &'a Quadratic, seed: u64, budget: &'a Budget) -> Result<Self, Limit> {
        let mut rng = Rng::with_seed(seed);
        let room = budget.lease(40 * function.variables().pow(2))?;
        let wants_pentagons = function.variables() >= MIN_PENTAGON_VARIABLES;
        let waiting = vec![(Node::root(function, &mut rng), room)];
        Ok(Self { function, current: None, waiting, history: Vec::new(), usual_gap: 0.0, wants_pentagons, rng, budget })
    }

    /// So that small tests reach the pentagons.
    #[cfg(test)]
    pub(crate) fn with_pentagons(self) -> Self {
        Self { wants_pentagons: true, ..self }
    }

    /// One round of cuts and ascent. Puts back the node or its children.
    fn advance(&mut self, mut node: Node, mut ascent: Ascent, board: &Board) -> Result<(), Limit> {
        let is_fresh = self.history.len().is_multiple_of(ROUNDS_PER_GUESS);
        if is_fresh {
            let (values, estimate) = node.rounded(&mut self.rng);
            if node.size() == 1 || estimate < (board.upper() - self.function.constant) as f64 {
                board.offer(self.function.cost(&values), &values);
            }
            // Vectors that have sunk into too few dimensions could not rise again by themselves.
            node.vectors.iter_mut().for_each(|vector| vector.blend(NOISE, &random_vector(&mut self.rng)));
        }
        if node.size() == 1 {
            return Ok(());
        }
        let estimate = ascent.round(&mut node, self.wants_pentagons, &mut self.rng, self.budget)?;
        // A bound above this leaves no room for a cheaper whole cost.
        let target = (board.upper() - self.function.constant - 1) as f64;
        let earlier = self.history.iter().rev().nth(if node.depth == 0 { ROOT_PATIENCE - 1 } else { 0 });
        let failures = self.history.iter().filter(|&&earlier| earlier > target).count();
        let share = match node.depth {
            0 => ROOT_PROGRESS,
            _ => MIN_PROGRESS * (self.usual_gap / (target - estimate)).powi(2).clamp(0.02, 1.0),
        };
        let has_stalled = earlier.is_some_and(|earlier| estimate - earlier <= share * (target - estimate))
            || failures >= MAX_FAILURES
            || self.history.len() > MAX_ROUNDS;
        self.history.push(estimate);
        let is_reported = node.depth < REPORTED_LEVELS && (has_stalled || self.history.len().is_power_of_two());
        if estimate > target || is_reported {
            let mut certificate = Certificate::new(&node, &ascent.settled_lengths(&node));
            let mut bound = certificate.proves_above(target, self.budget)?;
            if is_reported && bound.is_none() {
                bound = certificate.best(self.budget)?;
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
        let gap = (target - estimate).max(0.0);
        self.usual_gap = if node.depth == 0 { 0.3 * gap } else { self.usual_gap + (gap - self.usual_gap) / 32.0 };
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
            let upper = board.upper();
            self.waiting.retain(|(node, _)| node.lower < upper);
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
        Ok(Turn { work, lower: Some(lower) })
    }

    fn give(&mut self) -> Option<Branch> {
        (self.waiting.len() + usize::from(self.current.is_some()) > 1)
            .then(|| Branch::new((self.waiting.remove(0).0, self.usual_gap)))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        let node: Node;
        (node, self.usual_gap) = branch.open()?;
        let room = self.budget.lease(40 * node.size().pow(2))?;
        (self.current, self.waiting) = (None, vec![(node, room)]);
        Ok(())
    }
}
