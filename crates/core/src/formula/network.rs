//! Binary formulas with weights: what is left when parts of a formula have been summed out.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::{Clauses, Lit, Partition};
use crate::base::Lists;

/// Stands for the sum, over all assignments, of the product of the variables' and the links' weights.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// For each variable, its weights when false and when true; `None` where both are one.
    pub weights: Vec<Option<Box<[UBig; 2]>>>,
    pub links: Vec<Link>,
}

/// A function of two distinct variables. Its entry for the values `(a, b)` has index `2a + b`.
#[derive(Clone, Debug)]
pub struct Link {
    pub ends: [u32; 2],
    /// Bit `i` is set if entry `i` is not zero.
    pub allowed: u8,
    /// The entries; `None` where every allowed one is one.
    pub weights: Option<Box<[UBig; 4]>>,
}

impl Link {
    /// The two literals that make up the entry `index`.
    pub fn literals(&self, index: usize) -> [Lit; 2] {
        [Lit::new(self.ends[0] as usize, index & 2 != 0), Lit::new(self.ends[1] as usize, index & 1 != 0)]
    }
}

impl Network {
    /// The network whose sum is the model count of `clauses`, which have one literal or two on distinct variables.
    pub fn new(variables: usize, clauses: &Clauses) -> Self {
        let mut network = Self { weights: vec![None; variables], links: Vec::with_capacity(clauses.len()) };
        for clause in clauses.iter() {
            if let [a, b] = *clause {
                let broken = 2 * usize::from(!a.value()) + usize::from(!b.value());
                let ends = [a.variable() as u32, b.variable() as u32];
                network.links.push(Link { ends, allowed: 0b1111 ^ (1 << broken), weights: None });
            } else {
                network.require(clause[0]);
            }
        }
        network
    }

    /// The same with `weights` on the variables.
    pub fn weighted(weights: Vec<Option<Box<[UBig; 2]>>>, clauses: &Clauses) -> Self {
        let mut network = Self { links: Self::new(weights.len(), clauses).links, weights };
        clauses.iter().filter(|clause| clause.len() == 1).for_each(|unit| network.require(unit[0]));
        network
    }

    pub fn variables(&self) -> usize {
        self.weights.len()
    }

    /// Keeps only the assignments in which `literal` holds.
    pub fn require(&mut self, literal: Lit) {
        let weights = self.weights[literal.variable()].get_or_insert_with(|| Box::new([UBig::ONE; 2]));
        weights[usize::from(!literal.value())] = UBig::ZERO;
    }

    /// The ends of the links that have weights.
    pub fn weighted_ends(&self) -> impl Iterator<Item = [u32; 2]> {
        self.links.iter().filter(|link| link.weights.is_some()).map(|link| link.ends)
    }

    /// The connected parts, and the variables of each. Every variable must have a link.
    pub fn into_components(mut self) -> (Vec<Self>, Lists<u32>) {
        let partition =
            Partition::new(self.variables(), self.links.iter().map(|link| link.ends.map(|end| end as usize)));
        let part = |members: &[u32]| Self {
            weights: members.iter().map(|&variable| self.weights[variable as usize].take()).collect(),
            links: Vec::new(),
        };
        let mut parts: Vec<Self> = partition.members.iter().map(part).collect();
        for link in self.links {
            let ends = link.ends.map(|end| partition.local(end as usize) as u32);
            parts[partition.component(link.ends[0] as usize)].links.push(Link { ends, ..link });
        }
        (parts, partition.members)
    }

    /// The links' zeros, as clauses.
    pub fn clauses(&self) -> Clauses {
        let zeros = self.links.iter().flat_map(|link| {
            (0..4)
                .filter(|index| link.allowed >> index & 1 == 0)
                .map(|index| link.literals(index).map(|literal| !literal))
        });
        zeros.collect()
    }

    /// The sum has at most this many bits.
    pub fn bit_bound(&self) -> usize {
        let longest = |weights: &[UBig]| weights.iter().map(UBig::bit_len).max().unwrap_or(0);
        let of_variables: usize = self.weights.iter().flatten().map(|weights| longest(&weights[..])).sum();
        let of_links: usize =
            self.links.iter().flat_map(|link| &link.weights).map(|weights| longest(&weights[..])).sum();
        1 + self.variables() + of_variables + of_links
    }
}
