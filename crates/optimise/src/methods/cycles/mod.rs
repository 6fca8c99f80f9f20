//! Branch and bound on packings of contradictory cycles, for sparse quadratic functions.
//!
//! The function is a cut problem, and a cut meets every cycle in an even number of edges. So of each odd pattern of cut
//! and uncut edges on a cycle, at least one edge differs (Barahona and Mahjoub, "On the cut polytope"). Pricing those
//! clauses gives a bound. Cycles through the constant vertex alone give the flow bound, so this one is never weaker.

mod packing;
mod prover;
mod restatement;
mod separation;
mod sides;

use krom_core::base::{Budget, Lease, Limit};
use krom_core::formula::Lit;

use super::local_search::Landscape;
use super::{at_least, cut_edges};
use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, Quadratic};
use packing::Packing;
pub(crate) use prover::CycleProver;
use separation::Separator;
use sides::Sides;

/// A node is split when this many rounds have closed less than this share of its gap.
const PATIENCE: usize = 2;
const ROOT_PATIENCE: usize = 10;
const MIN_PROGRESS: f64 = 0.4;

pub(crate) struct Cycles<'a> {
    function: &'a Quadratic,
    ends: Vec<[u32; 2]>,
    weights: Vec<f64>,
    separator: Separator,
    landscape: Landscape<'a>,
    /// The last is being worked on.
    open: Vec<Node<'a>>,
    budget: &'a Budget,
    has_branched: bool,
}

struct Node<'a> {
    packing: Packing,
    lower: Cost,
    /// The best bound so far after each round.
    history: Vec<f64>,
    _room: Lease<'a>,
}

impl<'a> Cycles<'a> {
    pub(crate) fn new(function: &'a Quadratic, budget: &'a Budget) -> Result<Self, Limit> {
        let (ends, weights): (Vec<_>, Vec<_>) = cut_edges(function).into_iter().unzip();
        let _room = budget.lease(300 * ends.len())?;
        let root = Node { packing: Packing::new(&weights), lower: Cost::MIN, history: Vec::new(), _room };
        let separator = Separator::new(function.variables() + 1, &ends);
        Ok(Self {
            function,
            ends,
            weights,
            separator,
            landscape: Landscape::new(function),
            open: vec![root],
            budget,
            has_branched: false,
        })
    }

    /// One round of cuts and ascent. Puts back the node or its children, and returns the work.
    fn advance(&mut self, mut node: Node<'a>, board: &Board) -> Result<usize, Limit> {
        let packing = &mut node.packing;
        let mut work = 60 * self.ends.len();
        let Some(mut sides) = self.close_fixed_edges(packing) else { return Ok(work) };
        let is_leaf = (0..self.ends.len()).all(|edge| packing.fixed(edge).is_some());
        for edge in packing.by_certainty() {
            sides.join(self.ends[edge], packing.value(edge) > 0.5);
        }
        let root = self.function.variables() as u32;
        let values: Vec<bool> = (0..root).map(|vertex| sides.find(vertex).1 != sides.find(root).1).collect();
        if is_leaf {
            board.offer(self.function.cost(&values), &values);
            return Ok(work);
        }
        work += self.landscape.polish(&values, board);
        packing.prune();
        let side = |vertex: u32| values.get(vertex as usize) == Some(&true);
        let rounded: Vec<bool> = self.ends.iter().map(|&[a, b]| side(a) != side(b)).collect();
        work += self.separator.separate(packing, &rounded, self.budget)?;

        let upper = board.upper() - self.function.constant;
        // Pruning changed the prices, and a bound brings the points up to date with them.
        packing.bound(&self.weights);
        work += packing.ascend(self.budget)?;
        let bound = packing.bound(&self.weights);
        node.lower = node.lower.max(at_least(bound) + self.function.constant);
        if node.lower >= board.upper() {
            return Ok(work);
        }
        packing.fix_by_price(bound, upper);
        let best = node.history.last().map_or(bound, |last| bound.max(*last));
        node.history.push(best);
        let patience = if self.has_branched { PATIENCE } else { ROOT_PATIENCE };
        let earlier = node.history.iter().rev().nth(patience);
        let has_stalled =
            earlier.is_some_and(|earlier| best - earlier <= MIN_PROGRESS * (upper as f64 - 1.0 - best).max(1e-3));
        match packing.most_contested(&self.weights).filter(|_| has_stalled) {
            Some(likely) => self.branch(node, likely)?,
            None => self.open.push(node),
        }
        Ok(work)
    }

    fn branch(&mut self, node: Node<'a>, likely: Lit) -> Result<(), Limit> {
        self.has_branched = true;
        for (mut packing, literal) in [(node.packing.clone(), !likely), (node.packing, likely)] {
            packing.fix(literal);
            let _room = self.budget.lease(packing.bytes())?;
            self.open.push(Node { packing, lower: node.lower, history: Vec::new(), _room });
        }
        Ok(())
    }

    /// Fixes every edge that the fixed ones decide; `None` if they contradict each other.
    fn close_fixed_edges(&self, packing: &mut Packing) -> Option<Sides> {
        let mut sides = Sides::new(self.function.variables() + 1);
        for (edge, &ends) in self.ends.iter().enumerate() {
            if packing.fixed(edge).is_some_and(|is_cut| !sides.join(ends, is_cut)) {
                return None;
            }
        }
        for (edge, &ends) in self.ends.iter().enumerate() {
            sides.are_apart(ends).into_iter().for_each(|is_cut| packing.fix(Lit::new(edge, is_cut)));
        }
        Some(sides)
    }
}

impl Method for Cycles<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let work = match self.open.pop() {
            Some(node) if node.lower < board.upper() => self.advance(node, board)?,
            _ => 0,
        };
        Ok(Turn { work, lower: Some(self.open.iter().map(|node| node.lower).min().unwrap_or(Cost::MAX)) })
    }

    fn give(&mut self) -> Option<Branch> {
        let node = (self.open.len() > 1).then(|| self.open.remove(0))?;
        Some(Branch::new((node.packing, node.lower)))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        let (packing, lower) = branch.open::<(Packing, Cost)>()?;
        let _room = self.budget.lease(packing.bytes())?;
        (self.open, self.has_branched) = (vec![Node { packing, lower, history: Vec::new(), _room }], true);
        Ok(())
    }
}
