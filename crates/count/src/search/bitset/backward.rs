//! Marginals and samples from a finished search, by walking its cache again. The choice of variable depends only on the
//! component, so the walk meets the components that the search did.

use dashu_int::{IBig, UBig};
use fastrand::Rng;
use krom_core::base::{Bits, Die, Draws, Limit, Meter};
use rustc_hash::FxHashMap;

use super::natural::Natural;
use super::{MAX_DIRECT, MIN_CACHED, Search};

/// Passes derivatives down from large components to small ones.
struct Descent<'s, 'a, const W: usize, N> {
    search: &'s Search<'a, W, N>,
    /// By size, the components that have been met, each with the derivative of the sum by its count.
    agenda: Vec<FxHashMap<Bits<W>, N>>,
    /// By variable, the mass in which it is true.
    masses: Vec<N>,
    meter: Meter<'a>,
}

impl<const W: usize, N: Natural> Search<'_, W, N> {
    fn recount(&self, set: Bits<W>) -> Result<N, Limit> {
        self.count(set, N::ONE, &mut 0).map_err(|_| self.budget.limit_met())
    }

    /// By variable, the mass in which it is true.
    pub(super) fn masses(&self) -> Result<Vec<IBig>, Limit> {
        let variables = self.masks.neighbours.len();
        let (agenda, masses) = (vec![FxHashMap::default(); variables + 1], vec![N::ZERO; variables]);
        let mut descent = Descent { search: self, agenda, masses, meter: self.budget.meter() };
        descent.spread((0..variables).collect(), N::ONE)?;
        while let Some(components) = descent.agenda.pop() {
            for (set, adjoint) in components {
                descent.branch(set, self.pivot(set), &adjoint)?;
            }
        }
        Ok(descent.masses.into_iter().map(|mass| mass.into_big().into()).collect())
    }

    /// Decides one component after another, each pivot in proportion to the counts of its branches.
    pub(super) fn draw(&self, count: usize, rng: &mut Rng) -> Result<Draws, Limit> {
        let (masks, variables) = (&self.masks, self.masks.neighbours.len());
        let (_span, mut draws, mut meter) =
            (self.budget.span("bitset"), Draws::new(variables, count), self.budget.meter());
        for sample in 0..count {
            let mut open: Bits<W> = (0..variables).collect();
            while let Some(first) = open.first() {
                meter.tick(100)?;
                let set = masks.component(open, first);
                let pivot = self.pivot(set);
                let branch = |value: usize| match masks.possible[pivot][value] {
                    true => Ok(masks
                        .weight(set, pivot, value)
                        .times(&self.recount(set - masks.decided[pivot][value])?)
                        .into_big()),
                    false => Ok::<_, Limit>(UBig::ZERO),
                };
                let value = Die::new(vec![branch(0)?, branch(1)?]).roll(rng);
                (set & masks.made_true[pivot][value]).for_each(|variable| draws.set(variable, sample, true));
                open = open - (set & masks.decided[pivot][value]);
            }
        }
        Ok(draws)
    }
}

impl<const W: usize, N: Natural> Descent<'_, '_, W, N> {
    /// Takes the derivative by the count of any `set`, and returns that count. A set that is too small for the cache is
    /// walked at once.
    fn spread(&mut self, set: Bits<W>, adjoint: N) -> Result<N, Limit> {
        let (search, Some(first)) = (self.search, set.first()) else { return Ok(N::ONE) };
        let (masks, size) = (&search.masks, set.len());
        if (masks.neighbours[first] & set).is_empty() {
            let rest = self.spread(set - Bits::single(first), adjoint.clone().times(&masks.alone[first]))?;
            self.masses[first].add(&adjoint.times(&rest).times(&masks.weights[first][1]));
            return Ok(rest.times(&masks.alone[first]));
        }
        if size <= MAX_DIRECT {
            return self.branch(set, first, &adjoint);
        }
        self.meter.tick(size as usize)?;
        let component = masks.component(set, first);
        if component == set && size < MIN_CACHED {
            return self.branch(set, search.pivot(set), &adjoint);
        }
        let own = search.recount(component)?;
        let rest = self.spread(set - component, adjoint.clone().times(&own))?;
        match component.len() {
            ..MIN_CACHED => _ = self.spread(component, adjoint.times(&rest))?,
            size => self.agenda[size as usize].entry(component).or_default().add(&adjoint.times(&rest)),
        }
        Ok(own.times(&rest))
    }

    /// As [`Self::spread`], by the two values of `pivot`.
    fn branch(&mut self, set: Bits<W>, pivot: usize, adjoint: &N) -> Result<N, Limit> {
        let (masks, mut total) = (&self.search.masks, N::ZERO);
        for value in (0..2).filter(|&value| masks.possible[pivot][value]) {
            let weight = masks.weight(set, pivot, value);
            let count = self.spread(set - masks.decided[pivot][value], weight.clone().times(adjoint))?.times(&weight);
            let mass = count.clone().times(adjoint);
            (set & masks.made_true[pivot][value]).for_each(|variable| self.masses[variable].add(&mass));
            total.add(&count);
        }
        Ok(total)
    }
}
