//! The numbers that a backward pass in (+, x) works with: exact ones, or floating point that is rounded up.

use dashu_int::UBig;

use super::checkpoints::Column;
use super::limbs::{Numbers, Weights};
use super::program::Action;
use super::rule::Edge;
use crate::base::{Dyadic, Float, Real};
use crate::formula::Network;
use crate::tables::plan::Source;

pub(super) trait Sums: Column {
    fn of(values: &[UBig]) -> Self;
    fn real(&self, row: usize) -> Real;

    /// Looks up the weights of a decision or a factor, for a skeleton whose first factors are the links with weights.
    fn weigher(network: &Network) -> impl Fn(&Action) -> Option<Self> + Sync {
        let pairs = Vec::from_iter(network.links.iter().filter_map(|link| link.weights.as_deref()));
        move |action| match *action {
            Action::Decide { variable, is_weighed: true, .. } => {
                network.weights[variable].as_ref().map(|it| Self::of(&it[..]))
            }
            Action::Weigh { source: Source::Factor(factor), .. } => pairs.get(factor).map(|it| Self::of(*it)),
            _ => None,
        }
    }
}

impl Column for Weights {
    fn one() -> Self {
        Self::of(&[UBig::ONE])
    }

    fn carried(&self, edges: &[Edge], rows: usize, weights: Option<&Self>) -> Self {
        let mut sums = Numbers::default();
        sums.carry_along(&self.numbers, edges, rows, weights);
        Self::new(sums)
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.numbers.cells[..])
    }
}

impl Sums for Weights {
    fn of(values: &[UBig]) -> Self {
        Self::of(values)
    }

    fn real(&self, row: usize) -> Real {
        self.numbers.get(row, 0).into()
    }
}

#[derive(Clone)]
pub(super) struct Floats {
    pub(super) values: Vec<Float>,
    /// The most roundings that separate any of the values from the true one.
    roundings: u64,
    /// The true values, if these are weights that were given.
    given: Vec<UBig>,
}

impl Floats {
    /// A value as a sample must take it: a weight as it was given, and a sum as it is stored.
    pub(super) fn dyadic(&self, row: usize) -> Dyadic {
        self.given.get(row).map_or_else(|| self.values[row].parts(), |weight| (weight.clone(), 0))
    }
}

impl Column for Floats {
    fn one() -> Self {
        Self { values: vec![Float::ONE], roundings: 0, given: Vec::new() }
    }

    fn carried(&self, edges: &[Edge], rows: usize, weights: Option<&Self>) -> Self {
        let (mut values, mut terms) = (vec![Float::ZERO; rows], vec![0u32; rows]);
        for edge in edges {
            let (term, to) = (self.values[edge.from as usize], edge.to as usize);
            let term = weights.map_or(term, |weights| term.times::<true>(weights.values[edge.label as usize]));
            (values[to], terms[to]) = (values[to].plus::<true>(term), terms[to] + 1);
        }
        let own = u64::from(terms.into_iter().max().unwrap_or(0));
        Self { values, roundings: self.roundings + weights.map_or(0, |it| it.roundings) + own, given: Vec::new() }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }
}

impl Sums for Floats {
    fn of(values: &[UBig]) -> Self {
        Self { values: values.iter().map(Float::of::<true>).collect(), roundings: 1, given: values.to_vec() }
    }

    fn real(&self, row: usize) -> Real {
        Real::below(self.values[row], self.roundings)
    }
}
