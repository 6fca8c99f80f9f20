//! Runs a plan forwards, and backwards for the marginals, in any arithmetic.

use dashu_int::IBig;
use krom_core::base::{Limit, Meter, vectorised};

use super::Elimination;
use super::plan::{Source, Tensor};
use super::product::{accumulate, axes};
use crate::contraction::passes::{Arithmetic, Scale};
use crate::contraction::rounded::Rounding;

/// A tensor's entries.
pub(super) type Filled<A> = (Vec<<A as Arithmetic>::Entry>, Scale);

/// Takes the largest of the terms in place of their sum.
pub(super) struct Heaviest<A>(pub(super) A);

impl<A: Rounding> Arithmetic for Heaviest<A> {
    type Entry = A::Entry;

    fn load(&self, numbers: &[IBig], entries: &mut [A::Entry]) -> Option<Scale> {
        self.0.load(numbers, entries)
    }

    #[inline(always)]
    fn one(&self) -> A::Entry {
        self.0.one()
    }

    #[inline(always)]
    fn add_product(&self, sum: A::Entry, first: A::Entry, second: A::Entry) -> A::Entry {
        A::larger(sum, self.0.add_product(A::Entry::default(), first, second))
    }

    #[inline(always)]
    fn settle(&self, entries: &mut [A::Entry], factors: [Scale; 2], _: usize) -> Option<Scale> {
        self.0.settle(entries, factors, 2)
    }
}

impl Elimination<'_> {
    /// The product of two `factors`, each with the tensor whose scope it has, on the scope of a third. `None`, here and
    /// below, if the numbers are out of the arithmetic's range.
    fn product<A: Arithmetic>(
        &self,
        arithmetic: &A,
        factors: [(&Filled<A>, usize); 2],
        result: usize,
        meter: &mut Meter,
    ) -> Result<Option<Filled<A>>, Limit> {
        let scopes = [factors[0].1, factors[1].1, result].map(|tensor| &self.plan.tensors[tensor].scope[..]);
        let mut entries = vec![A::Entry::default(); self.plan.tensors[result].length];
        let depth = accumulate(
            arithmetic,
            &axes(scopes, &self.plan.sizes),
            factors.map(|it| &it.0.0[..]),
            &mut entries,
            meter,
        )?;
        let scale = vectorised(
            #[inline(always)]
            || arithmetic.settle(&mut entries, factors.map(|it| it.0.1), depth),
        );
        Ok(scale.map(|scale| (entries, scale)))
    }

    /// The tensors, of which those that have been read are emptied unless it `keeps` them.
    pub(super) fn forward<A: Arithmetic>(&self, arithmetic: &A, keeps: bool) -> Result<Option<Vec<Filled<A>>>, Limit> {
        let (mut all, mut meter) = (Vec::<Filled<A>>::new(), self.budget.meter());
        for (place, Tensor { length, source, .. }) in self.plan.tensors.iter().enumerate() {
            let filled = match source {
                Source::Ones => Some((vec![arithmetic.one(); *length], Scale::default())),
                Source::Table(table, entries) => {
                    let numbers = &self.graph.tables[*table].values;
                    let mut values = vec![A::Entry::default(); numbers.len()];
                    meter.tick(entries.len() + 10 * numbers.len())?;
                    let scale = arithmetic.load(numbers, &mut values);
                    scale.map(|scale| (entries.iter().map(|&entry| values[entry as usize]).collect(), scale))
                }
                Source::Product(pair) => {
                    let product = self.product(arithmetic, pair.map(|it| (&all[it], it)), place, &mut meter)?;
                    pair.iter().filter(|_| !keeps).for_each(|&tensor| all[tensor].0 = Vec::new());
                    product
                }
            };
            let Some(filled) = filled else { return Ok(None) };
            all.push(filled);
        }
        Ok(Some(all))
    }

    /// The sum, and if it `differentiates`, before it the masses of each variable's states.
    pub(super) fn sums<A: Arithmetic>(
        &self,
        arithmetic: &A,
        differentiates: bool,
    ) -> Result<Option<Vec<Filled<A>>>, Limit> {
        let Some(mut all) = self.forward(arithmetic, differentiates)? else { return Ok(None) };
        let (last, variables, mut meter) = (all.len() - 1, self.plan.order.len(), self.budget.meter());
        let sum = std::mem::replace(&mut all[last], (vec![arithmetic.one()], Scale::default()));
        if !differentiates {
            return Ok(Some(vec![sum]));
        }
        // Each tensor is replaced with the derivative by it, where that leads to a marginal.
        let mut is_wanted = Vec::new();
        for (place, tensor) in self.plan.tensors.iter().enumerate() {
            is_wanted.push(if let Source::Product([a, b]) = tensor.source {
                is_wanted[a] || is_wanted[b]
            } else {
                place < variables
            });
        }
        for (place, tensor) in self.plan.tensors.iter().enumerate().rev() {
            let Source::Product([a, b]) = tensor.source else { continue };
            let (adjoint, mut slopes) = (std::mem::take(&mut all[place]), Vec::new());
            for (own, other) in [(a, b), (b, a)].into_iter().filter(|(own, _)| is_wanted[*own]) {
                let slope = self.product(arithmetic, [(&adjoint, place), (&all[other], other)], own, &mut meter)?;
                let Some(slope) = slope else { return Ok(None) };
                slopes.push((own, slope));
            }
            slopes.into_iter().for_each(|(own, slope)| all[own] = slope);
        }
        all.truncate(variables);
        all.push(sum);
        Ok(Some(all))
    }
}
