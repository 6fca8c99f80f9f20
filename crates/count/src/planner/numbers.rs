//! The clause search's algebra for sums.

use dashu_int::{IBig, UBig};
use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit, Network};

use super::binary::Counter;
use crate::search::Algebra;
use crate::simplify::Scales;

#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    pub(crate) scales: &'a Scales,
    pub(crate) counter: Counter<'a>,
}

#[derive(Default)]
pub(crate) struct Factors {
    /// `None` for one.
    number: Option<IBig>,
    doublings: usize,
}

impl Numbers<'_> {
    /// The weights of `variables` as the kernels for natural numbers take them, if they can.
    pub(crate) fn natural(&self, variables: impl Iterator<Item = usize>) -> Option<Vec<Option<Box<[UBig; 2]>>>> {
        if self.counter.is_forced("clauses") {
            return None;
        }
        variables.map(|variable| self.scales.natural(variable)).collect()
    }
}

impl Algebra for Numbers<'_> {
    type Value = IBig;
    type Product = Factors;

    fn fresh(&self) -> Self {
        *self
    }

    fn partner(&self) -> Option<Self> {
        Some(*self)
    }

    fn is_hidden(&self, variable: usize) -> bool {
        self.scales.is_hidden[variable]
    }

    fn weights(&self, variable: usize) -> Option<[UBig; 2]> {
        Some(self.scales.natural(variable)?.map_or([UBig::ONE; 2], |weights| *weights))
    }

    #[inline]
    fn weighed(&self, sum: UBig) -> Option<IBig> {
        Some(sum.into())
    }

    fn binary(&mut self, variables: &[u32], clauses: &Clauses) -> Result<Option<IBig>, Limit> {
        let Some(weights) = self.natural(variables.iter().map(|&variable| variable as usize)) else { return Ok(None) };
        let sum = self.counter.sum(Network::weighted(weights, clauses))?;
        Ok((!sum.is_zero()).then(|| sum.into()))
    }

    #[inline]
    fn times_literal(&mut self, product: &mut Factors, literal: Lit) {
        if let Some(weights) = &self.scales.weights[literal.variable()] {
            self.times(product, &weights[usize::from(literal.value())]);
        }
    }

    #[inline]
    fn times_free(&mut self, product: &mut Factors, variable: usize) {
        match self.scales.weights[variable].as_deref() {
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
