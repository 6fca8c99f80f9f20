//! The bound from a cover by weighted cliques, of each of which an independent set takes at most one vertex.
//!
//! Cliques are laid until they are worth what the best set still allows. A vertex left over is harmless if unit
//! propagation from it shows that some cliques cannot all be met (Li, Jiang and Manyà, "On minimization of the number of
//! branches in branch-and-bound algorithms for the maximum clique problem").

use std::ops::{AddAssign, SubAssign};

use krom_core::base::Bits;

use crate::forms::Cost;

pub(crate) trait Weight: Copy + Ord + Default + AddAssign + SubAssign + Into<Cost> + TryFrom<Cost> {}
impl Weight for i32 {}
impl Weight for Cost {}

pub(crate) struct Cover<const W: usize, T> {
    pub(crate) weights: Vec<T>,
    /// Each clique with the weight that no conflict has used, and by vertex what is uncovered.
    cliques: Vec<(Bits<W>, T)>,
    uncovered: Vec<T>,
    /// Scratch for propagation: the cliques that it has not met, and each unit clique with the vertices it ruled out.
    open: Vec<usize>,
    units: Vec<(usize, Bits<W>)>,
    spent: Vec<(usize, T)>,
    pub(crate) work: usize,
}

impl<const W: usize, T: Weight> Cover<W, T> {
    pub(crate) fn new(weights: Vec<T>) -> Self {
        let (cliques, open, units, spent) = Default::default();
        Self { uncovered: weights.clone(), weights, cliques, open, units, spent, work: 0 }
    }

    pub(crate) fn worth(&self) -> Cost {
        self.cliques.iter().map(|&(_, weight)| weight.into()).sum()
    }

    /// Lays cliques worth up to `allowance`, and returns the candidates that they do not cover in full.
    #[inline(always)]
    pub(crate) fn lay(&mut self, neighbours: &[Bits<W>], mut candidates: Bits<W>, mut allowance: T) -> Bits<W> {
        self.cliques.clear();
        candidates.for_each(|vertex| self.uncovered[vertex] = self.weights[vertex]);
        while allowance > T::default() && !candidates.is_empty() {
            let (mut clique, mut pool, mut weight) = (Bits::EMPTY, candidates, allowance);
            while let Some(vertex) = pool.first() {
                clique |= Bits::single(vertex);
                pool = pool & neighbours[vertex];
                weight = weight.min(self.uncovered[vertex]);
                self.work += 12 + W;
            }
            let mut covered = Bits::EMPTY;
            clique.for_each(|vertex| {
                self.uncovered[vertex] -= weight;
                if self.uncovered[vertex] == T::default() {
                    covered |= Bits::single(vertex);
                }
            });
            candidates = candidates - covered;
            allowance -= weight;
            self.cliques.push((clique, weight));
        }
        candidates
    }

    /// Pays for the rest of a vertex out of cliques that cannot all be met with it, or changes nothing.
    #[inline(always)]
    pub(crate) fn absorbs(&mut self, neighbours: &[Bits<W>], vertex: usize) -> bool {
        let mut owed = self.uncovered[vertex];
        self.spent.clear();
        while owed > T::default() {
            let Some(missed) = self.propagate(neighbours, vertex) else {
                self.spent.iter().for_each(|&(clique, weight)| self.cliques[clique].1 += weight);
                return false;
            };
            let (start, mut blamed) = (self.spent.len(), self.cliques[missed].0);
            self.spent.push((missed, self.cliques[missed].1));
            for &(unit, excluded) in self.units.iter().rev() {
                if !(blamed & excluded).is_empty() {
                    blamed |= self.cliques[unit].0;
                    self.spent.push((unit, self.cliques[unit].1));
                }
            }
            let paid = self.spent[start..].iter().fold(owed, |least, &(_, weight)| least.min(weight));
            for (clique, weight) in &mut self.spent[start..] {
                *weight = paid;
                self.cliques[*clique].1 -= paid;
            }
            owed -= paid;
        }
        true
    }

    /// A clique that cannot be met if `vertex` is taken and the unit cliques are met.
    #[inline(always)]
    fn propagate(&mut self, neighbours: &[Bits<W>], vertex: usize) -> Option<usize> {
        let mut excluded = neighbours[vertex];
        self.units.clear();
        self.open.clear();
        self.open.extend((0..self.cliques.len()).filter(|&clique| self.cliques[clique].1 > T::default()));
        loop {
            let (before, mut place) = (self.open.len(), self.open.len());
            self.work += before * (6 + W / 2);
            while place > 0 {
                place -= 1;
                let left = self.cliques[self.open[place]].0 - excluded;
                if left.len() < 2 {
                    let clique = self.open.swap_remove(place);
                    let Some(only) = left.first() else { return Some(clique) };
                    self.units.push((clique, neighbours[only] - excluded));
                    excluded |= neighbours[only];
                }
            }
            if self.open.len() == before {
                return None;
            }
        }
    }
}
