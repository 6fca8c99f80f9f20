//! What is wanted of a formula, what comes back, and how the answers for its pieces combine.

use dashu_int::Word;
use krom_core::base::{Budget, Die, Draws, Limit, Real, Sampler};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    Sum,
    /// The sum and its [masses](Answer::masses).
    Gradient,
    /// The sum and a sampler. No weight may be negative.
    Samples,
}

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub want: Want,
    /// Otherwise a kernel may give intervals where that is quicker, and no weight may be negative. Samples are exactly
    /// distributed either way.
    pub is_exact: bool,
}

impl Goal {
    pub const SUM: Self = Self { want: Want::Sum, is_exact: true };

    /// An exact number as a backward pass takes it. Rounding it keeps all that is worked out from it short.
    pub(crate) fn real(self, number: impl Into<Real>) -> Real {
        if self.is_exact || self.want != Want::Gradient { number.into() } else { number.into().rounded() }
    }
}

#[derive(Default)]
pub struct Answer<'a> {
    pub sum: Real,
    /// By variable and value, the part of the sum in which the variable has that value. That is the gradient by the
    /// logarithms of the weights, which a reduction need not adjust when it moves a common factor out of them. Only the
    /// masses of variables that were asked about mean anything.
    pub masses: Vec<[Real; 2]>,
    /// For each link of a network that has weights, its ends and the masses of its entries.
    pub(crate) links: Vec<([u32; 2], [Real; 4])>,
    /// It gives values to the shown variables.
    pub sampler: Option<Sampler<'a>>,
}

/// The length of a `number`, as a measure of work and memory.
fn words(number: &Real) -> usize {
    if let Real::Exact(integer) = number { 1 + integer.as_sign_words().1.len() } else { 1 }
}

impl<'a> Answer<'a> {
    pub fn of_sum(sum: impl Into<Real>) -> Self {
        Self { sum: sum.into(), ..Self::default() }
    }

    /// What is left no longer depends on the budget.
    pub fn without_sampler<'b>(self) -> Answer<'b> {
        Answer { sum: self.sum, masses: self.masses, links: self.links, sampler: None }
    }

    /// With masses of zero, and samples in which all are false: the answer where no variable is shown.
    pub(crate) fn constant(sum: Real, variables: usize, want: Want) -> Self {
        let sampler: Sampler = Box::new(move |count, _| Ok(Draws::new(variables, count)));
        Self {
            masses: vec![Default::default(); if want == Want::Gradient { variables } else { 0 }],
            sampler: (want == Want::Samples && !sum.is_zero()).then_some(sampler),
            ..Self::of_sum(sum)
        }
    }

    /// `None` if the sum is zero. Where all weights are positive, that is for want of a model.
    pub(crate) fn unless_zero(self) -> Option<Self> {
        (!self.sum.is_zero()).then_some(self)
    }

    pub fn numbers_mut(&mut self) -> impl Iterator<Item = &mut Real> {
        let links = self.links.iter_mut().flat_map(|(_, masses)| masses);
        std::iter::once(&mut self.sum).chain(self.masses.as_flattened_mut()).chain(links)
    }

    pub(crate) fn scale(&mut self, factor: &Real, budget: &Budget) -> Result<(), Limit> {
        let mut meter = budget.meter();
        for number in self.numbers_mut().filter(|_| *factor != Real::ONE) {
            *number = &*number * factor;
            meter.tick(words(number))?;
        }
        Ok(())
    }

    /// The answer for parts that share no variable. `members` names the variables of each.
    pub(crate) fn product<'m>(
        parts: Vec<Self>,
        members: impl Iterator<Item = &'m [u32]>,
        goal: Goal,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let sums = Vec::from_iter(parts.iter().map(|part| goal.real(part.sum.clone())));
        let mut whole = Self::of_sum(Real::product(&sums));
        if goal.want == Want::Sum {
            return Ok(whole);
        }
        let parts = Vec::from_iter(parts.into_iter().zip(members.map(<[u32]>::to_vec)));
        let variables = parts.iter().map(|(_, members)| members.len()).sum();
        if goal.want == Want::Samples {
            whole.sampler = Some(Box::new(move |count, rng| {
                let mut draws = Draws::new(variables, count);
                for (part, members) in &parts {
                    draws.adopt(&part.draw(count, rng)?, members.iter().copied(), 0..count);
                }
                Ok(draws)
            }));
            return Ok(whole);
        }
        budget.check_room(size_of::<Word>() * words(&whole.sum).saturating_mul(parts.len()))?;
        whole.masses = vec![Default::default(); variables];
        for ((mut part, members), cofactor) in parts.into_iter().zip(Real::ONE.cofactors(&sums)) {
            part.scale(&cofactor, budget)?;
            members.iter().zip(part.masses).for_each(|(&variable, masses)| whole.masses[variable as usize] = masses);
            let renamed = |(ends, masses): ([u32; 2], _)| (ends.map(|end| members[end as usize]), masses);
            whole.links.extend(part.links.into_iter().map(renamed));
        }
        Ok(whole)
    }

    /// The answer for two sets of models that share none, on the same `variables`. For samples, their sums must be exact.
    pub(crate) fn either([mut first, mut second]: [Self; 2], variables: usize) -> Self {
        if first.sampler.is_none() {
            first.numbers_mut().zip(second.numbers_mut()).for_each(|(sum, term)| *sum += term);
            return first;
        }
        let sum = first.sum.exact() + second.sum.exact();
        let die = Die::of_sizes([first.sum.exact(), second.sum.exact()]);
        let sampler = move |count, rng: &mut _| {
            let mut draws = Draws::new(variables, count);
            for (side, samples) in [&first, &second].into_iter().zip(die.deal(count, rng)) {
                if !samples.is_empty() {
                    draws.adopt(&side.draw(samples.len(), rng)?, 0..variables as u32, samples.into_iter());
                }
            }
            Ok(draws)
        };
        Self { sampler: Some(Box::new(sampler)), ..Self::of_sum(sum) }
    }

    /// Samples must have been wanted, and the sum must not be zero.
    pub fn draw(&self, count: usize, rng: &mut fastrand::Rng) -> Result<Draws, Limit> {
        self.sampler.as_ref().expect("samples were wanted")(count, rng)
    }
}
