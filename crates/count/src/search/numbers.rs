//! The clause search's algebra for sums.

use dashu_int::{IBig, UBig};
use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit, Network};

use super::Algebra;
use crate::answer::Answer;
use crate::measure::Measure;
use crate::planner::Context;

#[derive(Clone, Copy)]
pub(crate) struct Numbers<'m, 'a> {
    pub(crate) measure: &'m Measure,
    /// For the binary components that are handed over.
    pub(crate) context: Context<'a>,
}

#[derive(Default)]
pub(crate) struct Factors {
    /// `None` for one.
    number: Option<IBig>,
    doublings: usize,
}

impl<'a> Numbers<'_, 'a> {
    /// The binary kernels' answer for `clauses`, whose variable `i` is `variables[i]`, if they take it and it has a model.
    pub(super) fn answer_binary(self, variables: &[u32], clauses: &Clauses) -> Result<Option<Answer<'a>>, Limit> {
        let weights = self.context.naturals(self.measure, variables.iter().map(|&variable| variable as usize));
        weights.map_or(Ok(None), |weights| self.context.answer_network(Network::weighted(weights, clauses)))
    }
}

impl Algebra for Numbers<'_, '_> {
    type Value = IBig;
    type Product = Factors;

    fn fresh(&self) -> Self {
        *self
    }

    fn partner(&self) -> Option<Self> {
        Some(*self)
    }

    fn is_hidden(&self, variable: usize) -> bool {
        self.measure.is_hidden[variable]
    }

    fn weights(&self, variable: usize) -> Option<[UBig; 2]> {
        Some(self.measure.naturals([variable])?.pop()?.map_or([UBig::ONE; 2], |weights| *weights))
    }

    #[inline]
    fn weighed(&self, sum: UBig) -> Option<IBig> {
        Some(sum.into())
    }

    fn binary(&mut self, variables: &[u32], clauses: &Clauses) -> Result<Option<IBig>, Limit> {
        Ok(self.answer_binary(variables, clauses)?.map(|answer| answer.sum.exact().clone()))
    }

    #[inline]
    fn times_literal(&mut self, product: &mut Factors, literal: Lit) {
        if let Some(weights) = &self.measure.weights[literal.variable()] {
            self.times(product, &weights[usize::from(literal.value())]);
        }
    }

    #[inline]
    fn times_free(&mut self, product: &mut Factors, variable: usize) {
        match self.measure.weights[variable].as_deref() {
            Some([when_false, when_true]) => self.times(product, &(when_false + when_true)),
            None => product.doublings += usize::from(!self.is_hidden(variable)),
        }
    }

    #[inline]
    fn times(&mut self, product: &mut Factors, value: &IBig) {
        match &mut product.number {
            Some(number) => *number *= value,
            None => product.number = Some(value.clone()),
        }
    }

    #[inline]
    fn finish(&mut self, product: Factors) -> IBig {
        let number = product.number.unwrap_or(IBig::ONE);
        if product.doublings == 0 { number } else { number << product.doublings }
    }

    #[inline]
    fn either(&mut self, _: Lit, [first, second]: [Factors; 2]) -> IBig {
        self.finish(first) + self.finish(second)
    }

    fn heap_bytes(value: &IBig) -> usize {
        let words = value.as_sign_words().1;
        if words.len() > 2 { size_of_val(words) * 9 / 8 + 32 } else { 0 }
    }
}
