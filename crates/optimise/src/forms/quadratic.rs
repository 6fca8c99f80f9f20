//! Quadratic functions of 0/1 variables: the common form of cuts, QUBO and binary clauses.

use krom_core::base::Lists;
use krom_core::formula::{Lit, Partition};

use super::Cost;

/// `constant + sum(linear[i] x[i]) + sum(weight x[a] x[b])`, to be made least.
#[derive(Clone, Debug, Default)]
pub struct Quadratic {
    pub constant: Cost,
    pub linear: Vec<Cost>,
    /// The ends of a pair differ. A pair may be listed more than once.
    pub pairs: Vec<([u32; 2], Cost)>,
}

impl Quadratic {
    pub fn new(variables: usize) -> Self {
        Self { linear: vec![0; variables], ..Self::default() }
    }

    pub fn variables(&self) -> usize {
        self.linear.len()
    }

    /// What a copy takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.linear[..]) + size_of_val(&self.pairs[..])
    }

    /// Adds `weight x[a] x[b]`, where `a` may be `b`.
    pub fn add(&mut self, [a, b]: [u32; 2], weight: Cost) {
        if a == b {
            self.linear[a as usize] += weight;
        } else if weight != 0 {
            self.pairs.push(([a, b], weight));
        }
    }

    /// Adds `weight` where both literals hold. They are equal or on distinct variables.
    pub fn add_term(&mut self, [a, b]: [Lit; 2], weight: Cost) {
        let signed = |literal: Lit, weight: Cost| if literal.value() { weight } else { -weight };
        self.add([a.variable() as u32, b.variable() as u32], signed(a, signed(b, weight)));
        self.linear[a.variable()] += if b.value() { 0 } else { signed(a, weight) };
        self.linear[b.variable()] += if a.value() { 0 } else { signed(b, weight) };
        self.constant += if a.value() || b.value() { 0 } else { weight };
    }

    /// For each variable, its partners and the weights shared with them.
    pub(crate) fn adjacency<T: Copy + Default>(&self, convert: impl Fn(Cost) -> T) -> Lists<(u32, T)> {
        let arcs = |&([a, b], weight): &([u32; 2], Cost)| {
            [(a as usize, (b, convert(weight))), (b as usize, (a, convert(weight)))]
        };
        Lists::grouped(self.variables(), || self.pairs.iter().flat_map(arcs))
    }

    /// The function less its constant is half the weight of a cut, in a graph with the pairs at minus their weights
    /// and an edge from each variable to the constant 0. These are the weights of those last edges.
    pub fn fields(&self) -> Vec<Cost> {
        let mut fields: Vec<Cost> = self.linear.iter().map(|weight| 2 * weight).collect();
        self.pairs.iter().for_each(|(ends, weight)| ends.iter().for_each(|&end| fields[end as usize] += weight));
        fields
    }

    /// A cost that no assignment is below.
    pub fn floor(&self) -> Cost {
        let weights = || self.pairs.iter().map(|&(_, weight)| weight);
        let by_terms: Cost = self.linear.iter().copied().chain(weights()).map(|weight| weight.min(0)).sum();
        let by_edges: Cost =
            self.fields().into_iter().chain(weights().map(|weight| -weight)).map(|weight| weight.min(0)).sum();
        self.constant + by_terms.max(by_edges / 2)
    }

    /// The connected parts, without the constant. Every variable must be in a pair.
    pub fn parts(&self) -> (Partition, Vec<Self>) {
        let partition =
            Partition::new(self.variables(), self.pairs.iter().map(|(ends, _)| ends.map(|end| end as usize)));
        let part = |members: &[u32]| Self {
            linear: members.iter().map(|&member| self.linear[member as usize]).collect(),
            ..Self::default()
        };
        let mut parts: Vec<Self> = partition.members.iter().map(part).collect();
        for &(ends, weight) in &self.pairs {
            parts[partition.component(ends[0] as usize)]
                .add(ends.map(|end| partition.local(end as usize) as u32), weight);
        }
        (partition, parts)
    }

    pub fn cost(&self, values: &[bool]) -> Cost {
        let linear = self.linear.iter().zip(values).filter(|(_, value)| **value).map(|(weight, _)| weight);
        let pairs = self.pairs.iter().filter(|([a, b], _)| values[*a as usize] & values[*b as usize]);
        self.constant + linear.chain(pairs.map(|(_, weight)| weight)).sum::<Cost>()
    }
}

/// Adds `cost` where the two variables differ.
pub fn add_difference(function: &mut Quadratic, ends: [u32; 2], cost: Cost) {
    if ends[0] != ends[1] {
        function.add(ends, -2 * cost);
        ends.iter().for_each(|&end| function.linear[end as usize] += cost);
    }
}
