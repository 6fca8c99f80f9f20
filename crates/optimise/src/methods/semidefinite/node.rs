//! A subproblem: spins merged into groups, with the vectors and prices inherited from its parent.

use fastrand::Rng;
use krom_core::formula::Lit;

use super::polygons::Polygons;
use super::vectors::{Vector, dot, random_vector};
use crate::forms::{Cost, Quadratic};
use crate::methods::cut_edges;
use crate::methods::local_search::median_size;

const DESCENT_SWEEPS: usize = 4;

/// Stands for `constant + sum(couplings[i][j] s[i] s[j])` over `i < j` and spins of 1 or -1.
pub(super) struct Node {
    /// Symmetric, with a zero diagonal.
    pub(super) couplings: Vec<f64>,
    pub(super) constant: f64,
    /// The sum of the sizes of the root's couplings, which bounds every number here.
    pub(super) mass: f64,
    /// Single precision works in units of this.
    pub(super) unit: f64,
    /// For each variable and then the constant false, its group, negated if it is opposite to the group.
    groups: Vec<Lit>,
    pub(super) vectors: Vec<Vector>,
    pub(super) polygons: Polygons,
    pub(super) depth: usize,
    pub(super) lower: Cost,
}

impl Node {
    pub(super) fn root(function: &Quadratic, rng: &mut Rng) -> Self {
        let (size, edges) = (function.variables() + 1, cut_edges(function));
        let mut couplings = vec![0.0; size * size];
        for &([a, b], weight) in &edges {
            couplings[a as usize * size + b as usize] -= weight / 2.0;
            couplings[b as usize * size + a as usize] -= weight / 2.0;
        }
        let weights = || edges.iter().map(|(_, weight)| weight / 2.0);
        let mass = weights().map(f64::abs).sum();
        let is_symmetric = couplings[(size - 1) * size..].iter().all(|&coupling| coupling == 0.0);
        let root = Self {
            couplings,
            constant: weights().sum(),
            mass,
            // The floor keeps squares within the range of single precision.
            unit: median_size(weights()).max(mass * 1e-12),
            groups: (0..size).map(|spin| Lit::new(spin, true)).collect(),
            vectors: (0..size).map(|_| random_vector(rng)).collect(),
            polygons: Polygons::default(),
            depth: 0,
            lower: Cost::MIN,
        };
        // If nothing tells false from true, any variable can stand for the constant.
        if is_symmetric { Self { depth: 0, ..root.merged([0, size - 1], false) } } else { root }
    }

    pub(super) fn size(&self) -> usize {
        self.vectors.len()
    }

    /// How many roundings each coupling and the constant have been through, at most.
    pub(super) fn roundings(&self) -> usize {
        self.groups.len().pow(2)
    }

    /// The child in which spin `gone` follows the earlier spin `kept`, or its opposite.
    pub(super) fn merged(&self, [kept, gone]: [usize; 2], are_apart: bool) -> Self {
        let (size, sign) = (self.size(), if are_apart { -1.0 } else { 1.0 });
        let renamed = |spin: usize| {
            if spin == gone { Lit::new(kept, !are_apart) } else { Lit::new(spin - usize::from(spin > gone), true) }
        };
        let mut couplings = Vec::with_capacity(size * size);
        for (_, row) in self.couplings.chunks(size).enumerate().filter(|&(spin, _)| spin != gone) {
            couplings.extend_from_slice(&row[..gone]);
            couplings.extend_from_slice(&row[gone + 1..]);
        }
        for other in (0..size).filter(|&other| other != kept && other != gone) {
            let (coupling, other) = (sign * self.couplings[gone * size + other], renamed(other).variable());
            couplings[kept * (size - 1) + other] += coupling;
            couplings[other * (size - 1) + kept] += coupling;
        }
        let mut vectors = self.vectors.clone();
        let moved = vectors.remove(gone);
        vectors[kept].blend(sign as f32, &moved);
        let regrouped =
            |group: &Lit| if group.value() { renamed(group.variable()) } else { !renamed(group.variable()) };
        Self {
            couplings,
            constant: self.constant + sign * self.couplings[gone * size + kept],
            groups: self.groups.iter().map(regrouped).collect(),
            vectors,
            polygons: self.polygons.renamed(regrouped),
            depth: self.depth + 1,
            ..*self
        }
    }

    /// An assignment from a random hyperplane and a descent, with about its cost.
    pub(super) fn rounded(&self, rng: &mut Rng) -> (Vec<bool>, f64) {
        let (size, normal) = (self.size(), random_vector(rng));
        let mut spins: Vec<f64> = self.vectors.iter().map(|vector| f64::from(dot(vector, &normal).signum())).collect();
        let mut fields = vec![0.0; size];
        let add_row = |fields: &mut [f64], spin: usize, factor: f64| {
            fields
                .iter_mut()
                .zip(&self.couplings[spin * size..])
                .for_each(|(field, coupling)| *field += factor * coupling);
        };
        spins.iter().enumerate().for_each(|(spin, &value)| add_row(&mut fields, spin, value));
        for spin in (0..size).cycle().take(DESCENT_SWEEPS * size) {
            if spins[spin] * fields[spin] > 0.0 {
                spins[spin] = -spins[spin];
                add_row(&mut fields, spin, 2.0 * spins[spin]);
            }
        }
        let mut values: Vec<bool> =
            self.groups.iter().map(|group| (spins[group.variable()] > 0.0) == group.value()).collect();
        let false_side = values.pop().unwrap_or_default();
        values.iter_mut().for_each(|value| *value ^= false_side);
        (values, self.constant + spins.iter().zip(&fields).map(|(spin, field)| spin * field).sum::<f64>() / 2.0)
    }
}
