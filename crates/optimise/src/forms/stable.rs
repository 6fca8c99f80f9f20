//! Weighted independent sets: what is left of a problem whose binary clauses are all hard.

use krom_core::base::Lists;
use krom_core::formula::{Lit, Partition};

use super::{Cost, HARD, Quadratic, SoftCnf};

/// An independent set costs minus its weight.
#[derive(Clone, Debug)]
pub(crate) struct Conflicts {
    pub(crate) weights: Vec<Cost>,
    /// Symmetric and sorted, without loops or repeats.
    pub(crate) neighbours: Lists<u32>,
}

impl Conflicts {
    /// The ends of an edge differ.
    pub(crate) fn new(weights: Vec<Cost>, mut edges: Vec<[u32; 2]>) -> Self {
        edges.iter_mut().for_each(|ends| ends.sort_unstable());
        edges.sort_unstable();
        edges.dedup();
        let arcs = || edges.iter().flat_map(|&[a, b]| [(a as usize, b), (b as usize, a)]);
        Self { neighbours: Lists::grouped(weights.len(), arcs), weights }
    }

    /// The graph of `function`, if taking both ends of a pair never pays.
    pub(crate) fn of(function: &Quadratic) -> Option<Self> {
        let weights: Vec<Cost> = function.linear.iter().map(|weight| -weight).collect();
        let excludes =
            |&([a, b], penalty): &([u32; 2], Cost)| penalty >= weights[a as usize].min(weights[b as usize]).max(0);
        let edges = || function.pairs.iter().map(|&(ends, _)| ends).collect();
        function.pairs.iter().all(excludes).then(|| Self::new(weights.clone(), edges()))
    }

    pub(crate) fn vertices(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        self.neighbours.iter().zip(0..).flat_map(|(list, a)| list.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// `chosen` must be independent.
    pub(crate) fn cost(&self, chosen: &[bool]) -> Cost {
        -self.weights.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(weight, _)| weight).sum::<Cost>()
    }

    /// An independent set, taking first the vertices that are heavy for their degree.
    pub(crate) fn greedy(&self) -> Vec<bool> {
        let appeal = |vertex: &usize| self.weights[*vertex] as f64 / (1 + self.neighbours[*vertex].len()) as f64;
        let mut order: Vec<usize> = (0..self.vertices()).filter(|&vertex| self.weights[vertex] > 0).collect();
        order.sort_by_cached_key(|vertex| std::cmp::Reverse(appeal(vertex).to_bits()));
        let mut chosen = vec![false; self.vertices()];
        for vertex in order {
            chosen[vertex] = !self.neighbours[vertex].iter().any(|&other| chosen[other as usize]);
        }
        chosen
    }

    /// The connected parts. Every vertex must have a neighbour.
    pub(crate) fn parts(&self) -> (Partition, Vec<Self>) {
        let partition = Partition::new(self.vertices(), self.edges().map(|ends| ends.map(|end| end as usize)));
        let local = |&vertex: &u32| partition.local(vertex as usize) as u32;
        let part = |members: &[u32]| Self {
            weights: members.iter().map(|&vertex| self.weights[vertex as usize]).collect(),
            neighbours: members.iter().map(|&vertex| self.neighbours[vertex as usize].iter().map(local)).collect(),
        };
        let parts = partition.members.iter().map(part).collect();
        (partition, parts)
    }

    /// Clauses that cost what a set does, less the number returned. No weight may be negative.
    pub(crate) fn to_clauses(&self) -> (SoftCnf, Cost) {
        let mut formula = SoftCnf::new(self.vertices());
        self.edges().for_each(|ends| formula.add(&ends.map(|end| Lit::new(end as usize, false)), HARD));
        self.weights.iter().enumerate().for_each(|(vertex, &weight)| formula.add(&[Lit::new(vertex, true)], weight));
        (formula, -self.weights.iter().sum::<Cost>())
    }

    /// A function whose minima are the heaviest independent sets. Every weight must be positive.
    pub(crate) fn to_quadratic(&self) -> Quadratic {
        let penalty = |[a, b]: [u32; 2]| self.weights[a as usize].min(self.weights[b as usize]) + 1;
        let linear = self.weights.iter().map(|weight| -weight).collect();
        Quadratic { constant: 0, linear, pairs: self.edges().map(|ends| (ends, penalty(ends))).collect() }
    }
}
