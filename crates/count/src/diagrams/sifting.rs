//! Finds a better order for some diagrams by moving each variable through all places, and leaving it where they are
//! smallest (Rudell, "Dynamic Variable Ordering for Ordered Binary Decision Diagrams").
//!
//! The forest's nodes never change, so the work is done on a copy whose nodes do, and count their references.

use krom_core::base::{Limit, Meter};
use rustc_hash::FxHashMap;

use super::forest::{Forest, Id};

/// A variable turns back once the diagrams are this many eighths of their least size.
const MAX_EIGHTHS: usize = 10;
/// The least and the most time for sifting, as a share of all work before it.
const SHARES: [f64; 2] = [0.05, 3.0];
/// The variable of a leaf, whose first child is its node in the forest.
const LEAF: u32 = u32::MAX;
/// A node, its entry in a table, and their copies on the way in.
pub(super) const BYTES_PER_NODE: usize = 96;

#[derive(Clone, Copy)]
struct Node {
    variable: u32,
    children: [u32; 2],
    references: u32,
}

/// Its variables are numbered by their places at the start.
pub(super) struct Sifter {
    nodes: Vec<Node>,
    spare: Vec<u32>,
    roots: Vec<u32>,
    /// By variable, its nodes by their children.
    tables: Vec<FxHashMap<[u32; 2], u32>>,
    /// By place, the variable there.
    pub(super) order: Vec<u32>,
    /// In about nanoseconds.
    pub(super) work: usize,
}

impl Sifter {
    /// The `roots` depend only on these `levels`, which are in order.
    pub(super) fn new(forest: &mut Forest, roots: &[Id], levels: &[u32]) -> Result<Self, Limit> {
        let (tables, order) = (vec![FxHashMap::default(); levels.len()], (0..levels.len() as u32).collect());
        let mut it = Self { nodes: Vec::new(), spare: Vec::new(), roots: Vec::new(), tables, order, work: 0 };
        let mut copies = FxHashMap::default();
        for &root in roots {
            for id in forest.reached(root)? {
                let copy = match forest.children(id) {
                    _ if copies.contains_key(&id) => continue,
                    Some(children) => {
                        let variable = levels.partition_point(|&level| level < forest.level(id));
                        it.node(variable as u32, children.map(|child| copies[&child]))
                    }
                    None => {
                        it.nodes.push(Node { variable: LEAF, children: [id, 0], references: 1 });
                        it.nodes.len() as u32 - 1
                    }
                };
                copies.insert(id, copy);
            }
            it.roots.push(copies[&root]);
        }
        // Each inner node has been given a reference for being made, which only a root is to keep.
        it.nodes.iter_mut().for_each(|node| node.references -= u32::from(node.variable != LEAF));
        it.roots.iter().for_each(|&root| it.nodes[root as usize].references += 1);
        Ok(it)
    }

    fn len(&self) -> usize {
        self.nodes.len() - self.spare.len()
    }

    /// Takes the variables with most nodes first. The more the diagrams have shrunk, the greater the share that it may
    /// spend of the work that `made` them.
    pub(super) fn sift(&mut self, made: usize, meter: &mut Meter) -> Result<(), Limit> {
        let (mut variables, first_size) = (self.order.clone(), self.len() as f64);
        variables.sort_by_key(|&variable| std::cmp::Reverse(self.tables[variable as usize].len()));
        for variable in variables {
            let (start, last) = (self.order.iter().position(|&it| it == variable).unwrap_or(0), self.order.len() - 1);
            let (mut place, mut best) = (start, (self.len(), start));
            let limit =
                (made as f64 * (2.0 * (first_size / self.len() as f64 - 1.0)).clamp(SHARES[0], SHARES[1])) as usize;
            for end in if 2 * start < last { [0, last] } else { [last, 0] } {
                let is_hopeful = |place: usize, size: usize, least: usize| {
                    place.abs_diff(end) >= start.abs_diff(end) || 8 * size <= MAX_EIGHTHS * least
                };
                while place != end && self.work < limit && is_hopeful(place, self.len(), best.0) {
                    place = self.step(place, end, meter)?;
                    best = if self.len() < best.0 { (self.len(), place) } else { best };
                }
            }
            while place != best.1 {
                place = self.step(place, best.1, meter)?;
            }
        }
        Ok(())
    }

    /// Moves the variable at `place` one toward `goal`, and returns its new place.
    fn step(&mut self, place: usize, goal: usize, meter: &mut Meter) -> Result<usize, Limit> {
        let (next, before) = (if goal > place { place + 1 } else { place - 1 }, self.work);
        self.swap(place.min(next));
        meter.tick((self.work - before) / 8).map(|()| next)
    }

    /// Exchanges the variables at `place` and after it. Every node that is still needed keeps its number and its function.
    fn swap(&mut self, place: usize) {
        let [upper, lower] = [self.order[place], self.order[place + 1]];
        self.order.swap(place, place + 1);
        let (nodes, table) = (&self.nodes, &mut self.tables[upper as usize]);
        let is_lower = |node: &u32| nodes[*node as usize].variable == lower;
        self.work += 30 + 6 * table.len();
        for (old, node) in Vec::from_iter(table.extract_if(|children, _| children.iter().any(is_lower))) {
            let [low, high] = old.map(|child| match self.nodes[child as usize] {
                Node { variable, children, .. } if variable == lower => children,
                _ => [child; 2],
            });
            let children = [0, 1].map(|value| self.node(upper, [low[value], high[value]]));
            self.nodes[node as usize] = Node { variable: lower, children, ..self.nodes[node as usize] };
            self.tables[lower as usize].insert(children, node);
            old.into_iter().for_each(|child| self.release(child));
            self.work += 100;
        }
    }

    /// A new reference to the node.
    fn node(&mut self, variable: u32, children: [u32; 2]) -> u32 {
        let node = if children[0] == children[1] {
            children[0]
        } else {
            *self.tables[variable as usize].entry(children).or_insert_with(|| {
                children.into_iter().for_each(|child| self.nodes[child as usize].references += 1);
                let (fresh, node) = (Node { variable, children, references: 0 }, self.spare.pop());
                match node {
                    Some(node) => self.nodes[node as usize] = fresh,
                    None => self.nodes.push(fresh),
                }
                node.unwrap_or(self.nodes.len() as u32 - 1)
            })
        };
        self.nodes[node as usize].references += 1;
        node
    }

    /// A swap leaves the children of a node that dies with other parents, so they do not die with it.
    fn release(&mut self, node: u32) {
        self.nodes[node as usize].references -= 1;
        if let Node { variable, children, references: 0 } = self.nodes[node as usize] {
            self.tables[variable as usize].remove(&children);
            children.into_iter().for_each(|child| self.nodes[child as usize].references -= 1);
            self.spare.push(node);
        }
    }

    /// The roots as nodes of the `forest`, with the variable at each place on that one of the `levels`.
    pub(super) fn roots(&self, forest: &mut Forest, levels: &[u32]) -> Result<Vec<Id>, Limit> {
        let mut ids = Vec::from_iter(self.nodes.iter().map(|node| node.children[0]));
        for (&variable, &level) in self.order.iter().zip(levels).rev() {
            for (children, &node) in &self.tables[variable as usize] {
                ids[node as usize] = forest.node(level, children.map(|child| ids[child as usize]))?;
            }
        }
        Ok(self.roots.iter().map(|&root| ids[root as usize]).collect())
    }
}
