//! Branch and bound on packings of contradictory cycles, for sparse quadratic functions.
//!
//! The function is a cut problem, and a cut meets every cycle in an even number of edges. So of each odd pattern of cut
//! and uncut edges on a cycle, at least one edge differs (Barahona and Mahjoub, "On the cut polytope"). Pricing those
//! clauses gives a bound. Cycles through the constant vertex alone give the flow bound, so this one is never weaker.

mod packing;
mod separation;
mod sides;

use super::{cut_edges, k};
use crate::board::{Board, Method, Turn};
use crate::budget::{Budget, Lease};
use crate::error::Limit;
use crate::formula::{Cost, Lit, Quadratic};
use crate::local::Landscape;
use packing::Packing;
use separation::Separator;
use sides::Sides;

pub(crate) struct Cycles<'a> {
    function: &'a Quadratic,
    ends: Vec<[u32; 2]>,
    weights: Vec<f64>,
    separator: Separator,
    landscape: Landscape<'a>,
    /// The last is being worked on.
    open: Vec<Node<'a>>,
    budget: &'a Budget,
    nodes: usize,
    rounds: usize,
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
        Ok(Self { function, ends, weights, separator, landscape: Landscape::new(function), open: vec![root], budget, nodes: 0, rounds: 0 })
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
        let before = packing.len();
        work += self.separator.separate(packing, &rounded, self.budget)?;
        let added = packing.len() - before;

        let upper = board.upper() - self.function.constant;
        let mut best = node.history.last().copied().unwrap_or(f64::MIN);
        packing.bound(&self.weights);
        for _ in 0..k!("LB", 1.0) as usize {
            work += packing.ascend(self.budget)?;
            let bound = packing.bound(&self.weights);
            best = best.max(bound);
            node.lower = node.lower.max(super::at_least(bound) + self.function.constant);
            if node.lower >= board.upper() {
                return Ok(work);
            }
            packing.fix_by_price(bound, upper);
        }
        self.rounds += 1;
        if k!("LV", 0.0) > 0.0 { eprintln!("d{} r{} gap {:.3} primal {:.3} cycles {} +{added} nnz {} work {work}", self.open.len(), node.history.len(), upper as f64 - best, upper as f64 - (0..self.ends.len()).map(|e| packing.value(e) * self.weights[e]).sum::<f64>(), packing.len(), packing.bytes()/4); }
        node.history.push(best);
        let patience = if self.nodes == 0 { k!("LR", 10.0) } else { k!("LN", 2.0) } as usize;
        let earlier = node.history.iter().rev().nth(patience);
        let has_stalled = earlier.is_some_and(|earlier| best - earlier <= k!("LS", 0.4) * (upper as f64 - 1.0 - best).max(1e-3));
        match packing.most_contested(&self.weights).filter(|_| has_stalled) {
            Some(likely) => self.branch(node, likely)?,
            None => self.open.push(node),
        }
        Ok(work)
    }

    fn branch(&mut self, node: Node<'a>, likely: Lit) -> Result<(), Limit> {
        self.nodes += 1;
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
        if self.open.is_empty() {
            log::debug!("cycles: {} branchings, {} rounds", self.nodes, self.rounds);
        }
        Ok(Turn { work, lower: Some(self.open.iter().map(|node| node.lower).min().unwrap_or(Cost::MAX)) })
    }
}
