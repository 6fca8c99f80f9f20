//! Checks a whole answer against brute force: its sum, its masses, its intervals and the frequencies of its samples.

use std::collections::BTreeMap;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use krom_core::base::{Float, Real};
use krom_core::formula::{Lit, Network};
use krom_core::testing::value_of;

use crate::testing::{Case, all_models};
use crate::{Answer, Goal, Want};

const SAMPLES: usize = 1500;

/// The weight of each assignment to the shown variables that has a model, as a bit for each variable.
pub(crate) struct Oracle {
    weights: BTreeMap<u32, IBig>,
    shown: Vec<usize>,
    /// The links whose masses are expected.
    links: Vec<[u32; 2]>,
    is_signed: bool,
}

impl Oracle {
    pub(crate) fn of_case(case: &Case) -> Self {
        let shown = Vec::from_iter((0..case.variables).filter(|&variable| case.shown[variable]));
        let mask = shown.iter().fold(0, |mask, variable| mask | 1 << variable);
        let weight =
            |bits: u32| shown.iter().map(|&it| &case.weights[Lit::new(it, bits >> it & 1 == 1).index()]).product();
        let weights = all_models(&case.formula()).into_iter().map(|bits| (bits & mask, weight(bits))).collect();
        Self { weights, shown, links: Vec::new(), is_signed: case.weights.iter().any(|weight| *weight < IBig::ZERO) }
    }

    pub(crate) fn of_network(network: &Network) -> Self {
        let weight = |bits: u32| {
            let value = |variable: u32| (bits >> variable & 1) as usize;
            let own =
                network.weights.iter().zip(0..).filter_map(|(weights, it)| Some(weights.as_ref()?[value(it)].clone()));
            let linked = network.links.iter().map(|link| {
                let entry = 2 * value(link.ends[0]) + value(link.ends[1]);
                link.weights.as_ref().map_or(UBig::ONE, |weights| weights[entry].clone()) * (link.allowed >> entry & 1)
            });
            own.chain(linked).product::<UBig>().into()
        };
        let all = (0..1 << network.variables()).map(|bits| (bits, weight(bits)));
        let weights = all.filter(|(_, weight): &(u32, IBig)| !weight.is_zero()).collect();
        Self {
            weights,
            shown: (0..network.variables()).collect(),
            links: network.weighted_ends().collect(),
            is_signed: false,
        }
    }

    pub(crate) fn has_model(&self) -> bool {
        !self.weights.is_empty()
    }

    /// Of the assignments that have the bits `values` on `mask`.
    fn mass(&self, mask: u32, values: u32) -> IBig {
        self.weights.iter().filter(|(bits, _)| *bits & mask == values).map(|(_, weight)| weight).sum()
    }

    /// Checks what `answer` gives for every goal that the weights allow. It may give nothing for a goal that it declines.
    /// Returns how many it has answered.
    pub(crate) fn check<'a>(&self, answer: impl Fn(Goal) -> Option<Answer<'a>>) -> usize {
        let all = [Want::Sum, Want::Gradient, Want::Samples]
            .map(|want| [true, false].map(|is_exact| Goal { want, is_exact }));
        let allowed =
            all.into_iter().flatten().filter(|goal| !self.is_signed || (goal.is_exact && goal.want != Want::Samples));
        allowed.filter_map(|goal| answer(goal).map(|answer| self.check_one(&answer, goal))).count()
    }

    /// As [`Self::check`], for something that must answer unless there is no model.
    pub(crate) fn check_whole<'a>(&self, answer: impl Fn(Goal) -> Option<Answer<'a>>) {
        assert_eq!(self.check(answer), usize::from(self.has_model()) * if self.is_signed { 2 } else { 6 });
    }

    fn check_one(&self, answer: &Answer, goal: Goal) {
        let agrees = |real: &Real, expected: IBig| match real {
            Real::Exact(exact) => assert_eq!(*exact, expected, "{goal:?}"),
            Real::Between(bounds) => {
                let ([lower, upper], expected) = (bounds.map(value_of), expected.into());
                assert!(
                    !goal.is_exact && lower <= expected && expected <= upper,
                    "{goal:?}: {lower} {expected} {upper}"
                );
                assert!((upper - lower) * UBig::from(1u64 << 38) <= expected, "{goal:?}: too wide");
            }
        };
        agrees(&answer.sum, self.mass(0, 0));
        if goal.want == Want::Gradient {
            for (&variable, value) in self.shown.iter().flat_map(|it| [(it, 0), (it, 1)]) {
                agrees(&answer.masses[variable][value as usize], self.mass(1 << variable, value << variable));
            }
            assert_eq!(Vec::from_iter(answer.links.iter().map(|link| link.0)), self.links);
            for (&[first, second], masses) in answer.links.iter().map(|(ends, masses)| (ends, masses)) {
                let expected =
                    |entry: u32| self.mass(1 << first | 1 << second, (entry / 2) << first | (entry % 2) << second);
                (0..4).for_each(|entry| agrees(&masses[entry as usize], expected(entry)));
            }
        } else if goal.want == Want::Samples && !answer.sum.is_zero() {
            self.check_samples(answer);
        }
    }

    /// Each model, and each pair of values, must turn up about as often as its weight says. Bernstein's inequality puts a
    /// frequency further out less than once in 10^9 times.
    fn check_samples(&self, answer: &Answer) {
        let draws = answer.draw(SAMPLES, &mut fastrand::Rng::with_seed(1)).unwrap();
        let mut seen = BTreeMap::<u32, f64>::new();
        for sample in 0..SAMPLES {
            let bits = self.shown.iter().fold(0, |bits, &it| bits | u32::from(draws.get(it, sample)) << it);
            assert!(self.weights.get(&bits).is_some_and(|weight| !weight.is_zero()), "{bits:b} has no weight");
            *seen.entry(bits).or_default() += 1.0;
        }
        let float = |weight: &IBig| Float::of::<false>(&weight.unsigned_abs());
        let whole = float(&self.mass(0, 0));
        let means =
            Vec::from_iter(self.weights.iter().map(|(&bits, it)| (bits, SAMPLES as f64 * float(it).share_of(whole))));
        let fits = |seen: f64, mean: f64| assert!((seen - mean).abs() <= 15.0 + 6.6 * mean.sqrt(), "{seen} for {mean}");
        means.iter().for_each(|(bits, mean)| fits(seen.get(bits).copied().unwrap_or(0.0), *mean));
        for mask in self.shown.iter().flat_map(|first| self.shown.iter().map(move |second| 1 << first | 1 << second)) {
            for values in [0, mask] {
                let expected = means.iter().filter(|(bits, _)| bits & mask == values).map(|it| it.1).sum();
                fits(seen.iter().filter(|(bits, _)| *bits & mask == values).map(|it| it.1).sum(), expected);
            }
        }
    }
}
