//! Goes down the tensors of a forward pass, for a sample or for the heaviest states.

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Draws, Float, Lease, Limit, Real};
use rustc_hash::FxHashMap;

use super::Elimination;
use super::plan::Source;
use crate::contraction::passes::{Arithmetic, Scale};
use crate::contraction::rounded::{Rounding, choose_term, is_kept};

static ONE: IBig = IBig::ONE;

/// All the tensors, rounded up.
pub(super) struct Kept<'a> {
    uppers: Box<dyn Fn(usize, usize) -> Float + Send + Sync>,
    scales: Vec<Scale>,
    _lease: Lease<'a>,
}

impl Kept<'_> {
    pub(super) fn sum(&self) -> Real {
        let last = self.scales.len() - 1;
        Real::below((self.uppers)(last, 0), self.scales[last].roundings)
    }
}

impl<'a> Elimination<'a> {
    /// A forward pass in an `arithmetic` whose entries are those of `R`. `None` if they are out of its range.
    pub(super) fn kept<R: Rounding<Entry: Send + Sync + 'static>>(
        &self,
        arithmetic: &impl Arithmetic<Entry = R::Entry>,
    ) -> Result<Option<Kept<'a>>, Limit> {
        let _lease = self.lease::<R>(true)?;
        let Some(all) = self.forward(arithmetic, true)? else { return Ok(None) };
        let (scales, upper): (_, fn(R::Entry, Scale) -> Float) =
            (all.iter().map(|(_, scale)| *scale).collect(), R::upper);
        let uppers = Box::new(move |tensor: usize, index: usize| upper(all[tensor].0[index], all[tensor].1));
        Ok(Some(Kept { uppers, scales, _lease }))
    }

    /// The variable that the product of a `pair` sums out, if any. Also for each of its states, given the `states` of the
    /// others, the places of the two factors.
    fn terms(
        &self,
        (result, pair): (usize, [usize; 2]),
        states: &[usize],
    ) -> (Option<usize>, impl Iterator<Item = [usize; 2]> + Clone + use<>) {
        let (sizes, tensors) = (&self.plan.sizes, &self.plan.tensors);
        let first = pair.iter().filter_map(|&tensor| tensors[tensor].scope.first().copied()).min();
        let summed = first.filter(|first| tensors[result].scope.first() != Some(first));
        let lines = pair.map(|tensor| {
            let scope = &tensors[tensor].scope;
            let rest = &scope[usize::from(summed.is_some() && scope.first().copied() == summed)..];
            let start = rest.iter().fold(0, |index, &variable| index * sizes[variable] + states[variable]);
            (start, if rest.len() < scope.len() { tensors[tensor].length / sizes[scope[0]] } else { 0 })
        });
        (
            summed,
            (0..summed.map_or(1, |it| sizes[it])).map(move |state| lines.map(|(start, stride)| start + state * stride)),
        )
    }

    fn products(&self) -> impl DoubleEndedIterator<Item = (usize, [usize; 2])> {
        let tensors = self.plan.tensors.iter().enumerate();
        tensors.filter_map(
            |(place, tensor)| if let Source::Product(pair) = tensor.source { Some((place, pair)) } else { None },
        )
    }

    /// The exact entry of a tensor that is no product.
    fn given(&self, tensor: usize, index: usize) -> Option<&IBig> {
        match &self.plan.tensors[tensor].source {
            Source::Table(table, entries) => Some(&self.graph.tables[*table].values[entries[index] as usize]),
            Source::Ones => Some(&ONE),
            Source::Product(_) => None,
        }
    }

    /// The formula's variables that are true where each of the plan's has these `states`.
    fn chosen(&self, states: &[usize]) -> impl Iterator<Item = usize> {
        states.iter().enumerate().map(|(variable, &state)| self.indicator(variable, state))
    }

    /// Each choice is in proportion to the terms of a sum, and what rounding has added is a rejection.
    pub(super) fn draw(&self, Kept { uppers, .. }: &Kept, count: usize, rng: &mut Rng) -> Result<Draws, Limit> {
        let (mut draws, mut meter, mut sample) = (Draws::new(self.indicators(), count), self.budget.meter(), 0);
        let (mut states, mut reached) = (vec![0; self.plan.sizes.len()], vec![0; self.plan.tensors.len()]);
        while sample < count {
            meter.tick(20 * reached.len())?;
            let is_accepted = self.products().rev().all(|(result, pair)| {
                let (summed, mut terms) = self.terms((result, pair), &states);
                let factors = terms.clone().map(|places| [0, 1].map(|it| uppers(pair[it], places[it])));
                let Some(state) = choose_term(factors, uppers(result, reached[result]), rng) else { return false };
                summed.into_iter().for_each(|variable| states[variable] = state);
                pair.into_iter().zip(terms.nth(state).unwrap_or_default()).all(|(tensor, index)| {
                    reached[tensor] = index;
                    self.given(tensor, index).is_none_or(|number| is_kept(number, uppers(tensor, index), rng))
                })
            });
            if is_accepted {
                self.chosen(&states).for_each(|variable| draws.set(variable, sample, true));
                sample += 1;
            }
        }
        Ok(draws)
    }

    /// The values of the formula's variables in a heaviest model, from a pass that has taken maxima that are not zero.
    /// Rounding leaves a few terms that could be the largest, and only those are compared in exact numbers.
    pub(super) fn heaviest_of(&self, Kept { uppers, scales, .. }: &Kept) -> Result<Vec<bool>, Limit> {
        let (tensors, sizes, mut meter) = (&self.plan.tensors, &self.plan.sizes, self.budget.meter());
        let mut states = vec![0; sizes.len()];
        let mut contenders = |(result, pair): (usize, [usize; 2]), index: usize| {
            let mut rest = index;
            for &variable in tensors[result].scope.iter().rev() {
                (states[variable], rest) = (rest % sizes[variable], rest / sizes[variable]);
            }
            let [least, _] = Real::below(uppers(result, index), scales[result].roundings).bounds();
            let terms = self.terms((result, pair), &states).1.enumerate();
            terms.filter(move |(_, [a, b])| !uppers(pair[0], *a).times::<true>(uppers(pair[1], *b)).is_below(least))
        };
        // By tensor, the entries that may be on the way, each with its best term and at last its exact value.
        let mut open = vec![FxHashMap::<usize, (usize, IBig)>::default(); tensors.len()];
        open[tensors.len() - 1].insert(0, Default::default());
        for (result, pair) in self.products().rev() {
            for index in Vec::from_iter(open[result].keys().copied()) {
                meter.tick(100)?;
                for (tensor, place) in
                    contenders((result, pair), index).flat_map(|(_, places)| pair.into_iter().zip(places))
                {
                    open[tensor].entry(place).or_default();
                }
            }
        }
        for (result, pair) in self.products() {
            let mut entries = std::mem::take(&mut open[result]);
            for (&index, best) in &mut entries {
                meter.tick(200)?;
                let exact =
                    |tensor: usize, place: usize| self.given(tensor, place).unwrap_or_else(|| &open[tensor][&place].1);
                let terms = contenders((result, pair), index)
                    .map(|(state, [a, b])| (state, exact(pair[0], a) * exact(pair[1], b)));
                *best = terms.min_by(|a, b| b.1.cmp(&a.1)).expect("the largest term is a contender");
            }
            pair.into_iter().for_each(|tensor| open[tensor].values_mut().for_each(|(_, value)| *value = IBig::ZERO));
            open[result] = entries;
        }
        let (mut states, mut values) = (vec![0; sizes.len()], vec![false; self.indicators()]);
        for (result, pair) in self.products().rev() {
            let index =
                tensors[result].scope.iter().fold(0, |index, &variable| index * sizes[variable] + states[variable]);
            self.terms((result, pair), &states)
                .0
                .into_iter()
                .for_each(|variable| states[variable] = open[result][&index].0);
        }
        self.chosen(&states).for_each(|variable| values[variable] = true);
        Ok(values)
    }
}
