//! Branch and bound in whole numbers, for quadratic functions in which one decision forces many (Pardalos and Rodgers,
//! "Computational aspects of a branch and bound algorithm for quadratic zero-one programming").
//!
//! A variable is set without a branch when its pull has one sign whatever the open variables do. The bound is weak, but
//! a node costs little and no weight is too large for it.

use krom_core::base::{Limit, Lists};

use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, Quadratic};

pub(crate) const MAX_FORCING_VARIABLES: usize = 1000;
const TURN_WORK: usize = 50_000;

#[derive(Clone)]
struct Node {
    cost: Cost,
    values: Vec<bool>,
    open: Vec<u32>,
    /// For each variable, what it adds when true: now, at least and at most.
    pulls: Vec<[Cost; 3]>,
}

pub(crate) struct Forcing {
    partners: Lists<(u32, Cost)>,
    stack: Vec<Node>,
    work: usize,
}

impl Forcing {
    pub(crate) fn new(function: &Quadratic) -> Self {
        let (partners, size) = (function.adjacency(|weight| weight), function.variables());
        let pull = |(&own, partners): (&Cost, &[(u32, Cost)])| {
            partners
                .iter()
                .fold([own; 3], |[now, least, most], &(_, weight)| [now, least + weight.min(0), most + weight.max(0)])
        };
        let pulls = function.linear.iter().zip(partners.iter()).map(pull).collect();
        let root = Node { cost: function.constant, values: vec![false; size], open: (0..size as u32).collect(), pulls };
        Self { partners, stack: vec![root], work: 0 }
    }

    fn set(&mut self, node: &mut Node, place: usize, value: bool) {
        let variable = node.open.swap_remove(place) as usize;
        node.values[variable] = value;
        node.cost += if value { node.pulls[variable][0] } else { 0 };
        for &(partner, weight) in &self.partners[variable] {
            let ([now, least, most], added) = (&mut node.pulls[partner as usize], if value { weight } else { 0 });
            (*now, *least, *most) = (*now + added, *least + added - weight.min(0), *most + added - weight.max(0));
        }
        self.work += 10 + 2 * self.partners[variable].len();
    }

    fn visit(&mut self, mut node: Node, board: &Board, upper: &mut Cost) {
        let mut size = usize::MAX;
        while node.open.len() < size {
            size = node.open.len();
            for place in (0..size).rev() {
                let [_, least, most] = node.pulls[node.open[place] as usize];
                if least >= 0 || most <= 0 {
                    self.set(&mut node, place, least < 0);
                }
            }
        }
        self.work += 100 + 3 * node.values.len();
        // Twice the least that a variable adds, with half of each negative pair.
        let promise = |variable: u32| (node.pulls[variable as usize][0] + node.pulls[variable as usize][1]).min(0);
        if 2 * node.cost + node.open.iter().map(|&variable| promise(variable)).sum::<Cost>() > 2 * (*upper - 1) {
            return;
        }
        let Some(place) = (0..size).min_by_key(|&place| promise(node.open[place])) else {
            *upper = node.cost;
            return board.offer(node.cost, &node.values);
        };
        for (mut child, value) in [(node.clone(), false), (node, true)] {
            self.set(&mut child, place, value);
            self.stack.push(child);
        }
    }
}

impl Method for Forcing {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let mut upper = board.upper();
        while let Some(node) = self.stack.pop_if(|_| self.work < TURN_WORK) {
            self.visit(node, board, &mut upper);
        }
        Ok(Turn { work: std::mem::take(&mut self.work), lower: self.stack.is_empty().then_some(Cost::MAX) })
    }

    fn give(&mut self) -> Option<Branch> {
        (self.stack.len() > 1).then(|| Branch::new(self.stack.remove(0)))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        self.stack = vec![branch.open()?];
        Ok(())
    }
}
