//! The weights of a count by size, and what the variables that simplification removes contribute to it.

use dashu_int::IBig;
use krom_core::formula::Lit;

use super::polynomial::Polynomial;
use crate::Question;
use crate::simplify::Reconstruction;

/// A literal's weight, and how many true variables it stands for.
#[derive(Clone)]
pub(super) struct Monomial {
    pub(super) weight: IBig,
    pub(super) size: usize,
}

const ONE: Monomial = Monomial { weight: IBig::ONE, size: 0 };

/// A variable's monomials when false and when true; `None` if it is hidden or has been removed.
pub(super) type Pair = Option<[Monomial; 2]>;

pub(super) struct Monomials {
    pub(super) pairs: Vec<Pair>,
    pub(super) factors: Vec<Polynomial>,
}

impl Monomials {
    /// Only the first `sized` variables add to a model's size.
    pub(super) fn new(question: &Question, sized: usize) -> Self {
        let monomial = |literal: Lit| Monomial {
            weight: question.weights.map_or(IBig::ONE, |weights| weights[literal.index()].clone()),
            size: usize::from(literal.value() && literal.variable() < sized),
        };
        let pair = |variable: usize| {
            let is_shown = question.shown.is_none_or(|shown| shown[variable]);
            is_shown.then(|| [false, true].map(|value| monomial(Lit::new(variable, value))))
        };
        Self { pairs: (0..question.variables).map(pair).collect(), factors: Vec::new() }
    }
}

impl Reconstruction for Monomials {
    fn fix(&mut self, literal: Lit) {
        if let Some([when_false, when_true]) = self.pairs[literal.variable()].take() {
            let Monomial { weight, size } = if literal.value() { when_true } else { when_false };
            self.factors.push(Polynomial::new(size, vec![weight]));
        }
    }

    fn merge(&mut self, variable: usize, leader: Lit) {
        let Some(mut pair) = self.pairs[variable].take() else { return };
        pair.rotate_left(usize::from(!leader.value()));
        for (own, added) in self.pairs[leader.variable()].get_or_insert([ONE; 2]).iter_mut().zip(pair) {
            own.weight *= added.weight;
            own.size += added.size;
        }
    }

    fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        for (variable, pair) in std::mem::take(&mut self.pairs).into_iter().enumerate() {
            if is_kept(variable) {
                self.pairs.push(pair);
            } else if let Some(pair) = pair {
                let lowest = lowest(&pair);
                let mut coefficients = vec![IBig::ZERO; spread(&pair) + 1];
                pair.into_iter().for_each(|Monomial { weight, size }| coefficients[size - lowest] += weight);
                self.factors.push(Polynomial::new(lowest, coefficients));
            }
        }
    }
}

pub(super) fn lowest([when_false, when_true]: &[Monomial; 2]) -> usize {
    when_false.size.min(when_true.size)
}

pub(super) fn spread([when_false, when_true]: &[Monomial; 2]) -> usize {
    when_false.size.abs_diff(when_true.size)
}
