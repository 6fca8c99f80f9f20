//! A maximum matching, by Edmonds' search for augmenting paths with blossoms shrunk.

use krom_core::base::{Budget, Lists, Result};
use krom_core::formula::Graph;

/// Each vertex's mate. Self-loops are never matched.
pub fn maximum(graph: &Graph, budget: &Budget) -> Result<Vec<Option<usize>>> {
    let arcs = || graph.edges.iter().flat_map(|&[from, to]| [(from as usize, to), (to as usize, from)]);
    let (neighbours, mut meter) = (Lists::grouped(graph.vertices, arcs), budget.meter());
    let mut tree = Tree { mates: vec![None; graph.vertices], ..Tree::default() };
    tree.nodes.extend((0..graph.vertices).map(Node::outside));
    let mut is_spent = vec![false; graph.vertices];
    for root in 0..graph.vertices {
        if tree.mates[root].is_some() {
            continue;
        }
        tree.plant(root);
        let mut next = 0;
        while let Some(&outer) = tree.outer.get(next).filter(|_| tree.mates[root].is_none()) {
            next += 1;
            for &other in neighbours[outer].iter().filter(|&&other| !is_spent[other as usize]) {
                meter.tick(1 + tree.follow(outer, other as usize))?;
                if tree.mates[root].is_some() {
                    break;
                }
            }
        }
        // No augmenting path will ever enter a tree that found none, so later searches keep out of it.
        if tree.mates[root].is_none() {
            tree.members.drain(..).for_each(|member| is_spent[member] = true);
        }
    }
    Ok(tree.mates)
}

#[derive(Clone, Copy)]
struct Node {
    /// The base of the outermost blossom that holds it.
    base: usize,
    /// Where the alternating path to the root goes on by an unmatched edge.
    parent: Option<usize>,
    is_outer: bool,
    stamp: usize,
}

impl Node {
    fn outside(vertex: usize) -> Self {
        Self { base: vertex, parent: None, is_outer: false, stamp: 0 }
    }
}

/// The alternating tree of one unmatched root.
#[derive(Default)]
struct Tree {
    mates: Vec<Option<usize>>,
    nodes: Vec<Node>,
    members: Vec<usize>,
    /// The vertices at an even distance from the root, in the order of scanning.
    outer: Vec<usize>,
    stamp: usize,
}

impl Tree {
    fn plant(&mut self, root: usize) {
        self.members.drain(..).for_each(|member| self.nodes[member] = Node::outside(member));
        self.outer.clear();
        self.members.push(root);
        self.make_outer(root);
    }

    fn make_outer(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.nodes[vertex].is_outer, true) {
            self.outer.push(vertex);
        }
    }

    /// Grows the tree, shrinks a blossom or augments the matching along one edge. Returns the vertices that it passed.
    fn follow(&mut self, outer: usize, other: usize) -> usize {
        if self.nodes[outer].base == self.nodes[other].base {
            return 0;
        }
        if self.nodes[other].is_outer {
            self.shrink(outer, other);
            return self.members.len();
        }
        if self.nodes[other].parent.is_none() {
            self.nodes[other].parent = Some(outer);
            self.members.push(other);
            match self.mates[other] {
                Some(mate) => {
                    self.members.push(mate);
                    self.make_outer(mate);
                }
                None => self.augment(other),
            }
        }
        0
    }

    fn augment(&mut self, end: usize) {
        let mut next = Some(end);
        while let Some((vertex, parent)) = next.and_then(|vertex| Some((vertex, self.nodes[vertex].parent?))) {
            next = self.mates[parent].replace(vertex);
            self.mates[vertex] = Some(parent);
        }
    }

    /// The base of the next outer blossom towards the root.
    fn above(&self, base: usize) -> Option<usize> {
        Some(self.nodes[self.nodes[self.mates[base]?].parent?].base)
    }

    fn common_base(&mut self, first: usize, second: usize) -> usize {
        self.stamp += 1;
        let mut next = Some(self.nodes[first].base);
        while let Some(base) = next {
            self.nodes[base].stamp = self.stamp;
            next = self.above(base);
        }
        let mut bases = std::iter::successors(Some(self.nodes[second].base), |&base| self.above(base));
        bases.find(|&base| self.nodes[base].stamp == self.stamp).expect("both paths end at the root")
    }

    fn shrink(&mut self, first: usize, second: usize) {
        let base = self.common_base(first, second);
        self.stamp += 1;
        for (mut vertex, mut across) in [(first, second), (second, first)] {
            while self.nodes[vertex].base != base {
                let mate = self.mates[vertex].expect("only the root is unmatched");
                for inner in [vertex, mate].map(|end| self.nodes[end].base) {
                    self.nodes[inner].stamp = self.stamp;
                }
                self.nodes[vertex].parent = Some(across);
                (vertex, across) = (self.nodes[mate].parent.expect("an inner vertex has a parent"), mate);
            }
        }
        for index in 0..self.members.len() {
            let member = self.members[index];
            if self.nodes[self.nodes[member].base].stamp == self.stamp {
                self.nodes[member].base = base;
                self.make_outer(member);
            }
        }
    }
}
