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

/// Fresh memory takes as long to touch as a product takes to work out, so up to this many large buffers are kept.
const MAX_SPARE: usize = 3;
const LARGE: usize = 1 << 14;

struct Spare<A: Arithmetic>(Vec<Vec<A::Entry>>);

impl<A: Arithmetic> Spare<A> {
    fn add(&mut self, buffer: Vec<A::Entry>) {
        if buffer.capacity() >= LARGE {
            self.0.insert(self.0.partition_point(|other| other.capacity() > buffer.capacity()), buffer);
            self.0.truncate(MAX_SPARE);
        }
    }

    /// A buffer that is too short is grown, which keeps its pages, and one that is far too long is cut.
    fn zeros(&mut self, length: usize) -> Vec<A::Entry> {
        let place = self.0.iter().rposition(|buffer| buffer.capacity() >= length).unwrap_or(0);
        if length < LARGE || self.0.is_empty() {
            return vec![A::Entry::default(); length];
        }
        let mut buffer = self.0.remove(place);
        buffer.clear();
        buffer.reserve_exact(length);
        buffer.shrink_to(4 * length);
        buffer.resize(length, A::Entry::default());
        buffer
    }
}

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
        (spare, meter): (&mut Spare<A>, &mut Meter),
    ) -> Result<Option<Filled<A>>, Limit> {
        let scopes = [factors[0].1, factors[1].1, result].map(|tensor| &self.plan.tensors[tensor].scope[..]);
        let mut entries = spare.zeros(self.plan.tensors[result].length);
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
        let (mut all, mut spare, mut meter) = (Vec::<Filled<A>>::new(), Spare(Vec::new()), self.budget.meter());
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
                    let product =
                        self.product(arithmetic, pair.map(|it| (&all[it], it)), place, (&mut spare, &mut meter))?;
                    pair.iter().filter(|_| !keeps).for_each(|&tensor| spare.add(std::mem::take(&mut all[tensor].0)));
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
        let (mut is_wanted, mut spare) = (Vec::new(), Spare(Vec::new()));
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
                let slope =
                    self.product(arithmetic, [(&adjoint, place), (&all[other], other)], own, (&mut spare, &mut meter))?;
                let Some(slope) = slope else { return Ok(None) };
                slopes.push((own, slope));
            }
            slopes.into_iter().for_each(|(own, slope)| spare.add(std::mem::replace(&mut all[own], slope).0));
            spare.add(adjoint.0);
        }
        all.truncate(variables);
        all.push(sum);
        Ok(Some(all))
    }
}
