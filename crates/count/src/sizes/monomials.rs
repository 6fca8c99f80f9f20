//! The weights of a count by size, and what the variables that simplification has removed contribute to it.

use dashu_int::IBig;
use krom_core::formula::Lit;

use super::polynomial::Polynomial;
use crate::Question;
use crate::tape::{Entry, Tape};

/// A literal's weight, and how many true variables it stands for.
#[derive(Clone)]
pub(super) struct Monomial {
    pub(super) weight: IBig,
    pub(super) size: usize,
}

const ONE: Monomial = Monomial { weight: IBig::ONE, size: 0 };

/// A variable's monomials when false and when true; `None` if it is hidden.
pub(super) type Pair = Option<[Monomial; 2]>;

/// Reads forwards a `tape` of fixed, merged and free variables. Gives the pairs of those that are left, and a factor for
/// each of the others. Only the first `sized` variables add to a model's size.
pub(super) fn monomials(question: &Question, sized: usize, tape: &Tape) -> (Vec<Pair>, Vec<Polynomial>) {
    let monomial = |literal: Lit| Monomial {
        weight: question.weights.map_or(IBig::ONE, |weights| weights[literal.index()].clone()),
        size: usize::from(literal.value() && literal.variable() < sized),
    };
    let pair = |variable: usize| question.is_shown(variable).then(|| Lit::both(variable).map(monomial));
    let (mut pairs, mut factors) = (Vec::from_iter((0..question.variables).map(pair)), Vec::new());
    for entry in &tape.entries {
        let mut take = |variable: usize| pairs[variable].take().expect("only shown variables are on the tape");
        match *entry {
            Entry::Fixed(literal) => {
                let Monomial { weight, size } = take(literal.variable())[usize::from(literal.value())].clone();
                factors.push(Polynomial::new(size, vec![weight]));
            }
            Entry::Merged { variable, leader } => {
                let mut pair = take(variable);
                pair.rotate_left(usize::from(!leader.value()));
                for (own, added) in pairs[leader.variable()].get_or_insert([ONE; 2]).iter_mut().zip(pair) {
                    own.weight *= added.weight;
                    own.size += added.size;
                }
            }
            Entry::Summed { variable, .. } => {
                let pair = take(variable);
                let (lowest, mut coefficients) = (lowest(&pair), vec![IBig::ZERO; spread(&pair) + 1]);
                pair.into_iter().for_each(|Monomial { weight, size }| coefficients[size - lowest] += weight);
                factors.push(Polynomial::new(lowest, coefficients));
            }
            _ => unreachable!("propagation eliminates nothing"),
        }
    }
    (tape.names.iter().map(|&name| pairs[name as usize].take()).collect(), factors)
}

pub(super) fn lowest([when_false, when_true]: &[Monomial; 2]) -> usize {
    when_false.size.min(when_true.size)
}

pub(super) fn spread([when_false, when_true]: &[Monomial; 2]) -> usize {
    when_false.size.abs_diff(when_true.size)
}
