//! Random networks, written in UAI's format and read back, against the product of their tables for every choice of states.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use fastrand::Rng;
use krom_core::base::{Budget, Options, Rational};
use krom_core::formula::Formula;
use krom_core::testing::{seeded, weighted};
use krom_formats::Reader;
use proptest::prelude::*;

use super::trees::holds;
use crate::compile::compile;
use crate::estimate::estimate_marginals;
use crate::heaviest::most_probable;
use crate::query::marginals_assuming;
use crate::samples::samples;

/// The last are too far apart for one exponent, and too close for a double.
const ENTRIES: [&str; 11] =
    ["0", "1", "0.5", "2", "0.25", "3", "1/3", "1e-400", "1e300", "0.50000000000000000000001", "0.0"];

struct Case {
    network: Formula,
    assumed: Vec<i32>,
    /// The true variables of each model under the assumptions, with its weight.
    models: BTreeMap<Vec<usize>, RBig>,
}

fn case(seed: u64, most_variables: usize, most_states: usize) -> Case {
    let mut rng = Rng::with_seed(seed);
    let sizes = Vec::from_iter((0..rng.usize(1..=most_variables)).map(|_| rng.usize(1..=most_states)));
    let entries = &ENTRIES[rng.usize(..2)..*rng.choice(&[3, 7, 7, 11]).unwrap()];
    let tables = Vec::from_iter((0..rng.usize(..10)).map(|_| {
        let size = rng.usize(..=sizes.len().min(4));
        let mut scope = rng.choose_multiple(0..sizes.len(), size);
        rng.shuffle(&mut scope);
        let length: usize = scope.iter().map(|&variable| sizes[variable]).product();
        (scope, Vec::from_iter((0..length).map(|_| *rng.choice(entries).unwrap())))
    }));
    let counted = |items: Vec<String>| format!("{} {}\n", items.len(), items.join(" "));
    let spelt = |numbers: &[usize]| counted(numbers.iter().map(usize::to_string).collect());
    let mut text =
        format!("MARKOV\n{}{}", spelt(&sizes), counted(tables.iter().map(|table| spelt(&table.0)).collect()));
    text.extend(tables.iter().map(|table| counted(table.1.iter().map(|&entry| entry.into()).collect())));
    let network = Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem;
    let assumed = Vec::from_iter(
        (0..rng.usize(..3)).map(|_| rng.i32(1..=network.variables as i32) * if rng.bool() { 1 } else { -1 }),
    );
    let values = BTreeMap::from(ENTRIES.map(|entry| (entry, entry.parse::<Rational>().unwrap().0)));
    let model = |code: usize| {
        let state = |variable: usize| code / sizes[..variable].iter().product::<usize>() % sizes[variable];
        let chosen = Vec::from_iter((0..sizes.len()).map(|it| sizes[..it].iter().sum::<usize>() + state(it) + 1));
        let entry = |(scope, entries): &(Vec<usize>, Vec<&str>)| {
            &values[entries[scope.iter().fold(0, |index, &it| index * sizes[it] + state(it))]]
        };
        let weight = tables.iter().fold(RBig::ONE, |product, table| product * entry(table));
        let is_kept =
            assumed.iter().all(|literal| chosen.contains(&(literal.unsigned_abs() as usize)) == (*literal > 0));
        (is_kept && !weight.is_zero()).then_some((chosen, weight))
    };
    Case { models: (0..sizes.iter().product()).filter_map(model).collect(), network, assumed }
}

fn chosen(values: &[bool]) -> Vec<usize> {
    (1..=values.len()).filter(|variable| values[variable - 1]).collect()
}

impl Case {
    fn sum(&self, state: Option<usize>) -> RBig {
        self.models
            .iter()
            .filter(|(model, _)| state.is_none_or(|it| model.contains(&it)))
            .fold(RBig::ZERO, |sum, it| sum + it.1)
    }

    fn assert_sums(&self, kernel: &str) {
        let (Self { network, assumed, .. }, options, budget) =
            (self, Options::default().with_kernel(kernel), Budget::default().with_threads(1));
        let exact = marginals_assuming(network, assumed, &options, &budget).unwrap();
        let (total, rounded) = estimate_marginals(network, assumed, 9, &options, &budget).unwrap();
        assert_eq!((&exact.total().value.0, total.is_satisfiable), (&self.sum(None), !self.models.is_empty()));
        assert!(holds(
            &crate::estimate::estimate(network, assumed, 9, &options, &budget).unwrap().value,
            &self.sum(None)
        ));
        for (state, rounded) in (1..).zip(rounded) {
            let expected = self.sum(Some(state));
            assert!(holds(&rounded.value, &expected) && exact.value(state).unwrap().0 == expected);
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn tables_and_clauses_give_the_sum_and_the_marginals(seed: u64) {
        let (case, budget) = (case(seed, 5, 4), Budget::default().with_threads(1));
        ["elimination", "clauses"].into_iter().for_each(|kernel| case.assert_sums(kernel));
        let circuit = compile(&case.network, &Options::default(), &budget).unwrap();
        prop_assert_eq!(circuit.total(&case.assumed, &budget).unwrap().value.0, case.sum(None));
    }

    #[test]
    fn tables_and_clauses_give_the_heaviest_states(seed: u64, digits in prop::option::of(1..14usize)) {
        let (case, budget) = (case(seed, 5, 4), Budget::default().with_threads(1));
        for (kernel, is_exact) in [("elimination", true), ("clauses", digits.is_none())] {
            let found = most_probable(&case.network, &case.assumed, digits, &Options::default().with_kernel(kernel), &budget).unwrap();
            prop_assert_eq!(found.is_some(), !case.models.is_empty());
            if let Some((found, best)) = found.zip(case.models.values().max()) {
                prop_assert!(case.models[&chosen(found.model.values())] == found.weight.0 && *best <= found.upper_bound.0);
                let excess = &found.upper_bound.0 - &found.weight.0;
                let is_close = if is_exact { excess.is_zero() } else { excess * RBig::from(10u64.pow(digits.unwrap() as u32)) <= found.weight.0 };
                prop_assert!(is_close);
            }
        }
    }

    #[test]
    fn the_heaviest_model_of_a_weighted_formula_is_found((formula, assumed) in weighted::question(9)) {
        let found = most_probable(&formula, &assumed, None, &Options::default(), &Budget::default().with_threads(1));
        prop_assert_eq!(found.is_err(), formula.negative_weight().is_some());
        if let Ok(found) = found {
            prop_assert_eq!(found.map(|it| it.weight), weighted::models(&formula, &assumed).into_values().max());
        }
    }
}

/// Their sums are long enough to be split, and their tables to have runs and outer loops.
#[test]
fn larger_tables_are_summed_and_differentiated() {
    let cases = (0..).map(|seed| case(seed, 4, 9)).filter(|case| case.models.len() > 2500);
    let is_wide = |case: &Case| {
        case.network
            .terms
            .tables
            .iter()
            .flat_map(|it| &it.tables)
            .any(|it| it.entries.len() > 2500 && it.values.len() < 8)
    };
    cases.filter(is_wide).take(2).for_each(|case| case.assert_sums("elimination"));
}

#[test]
fn samples_come_in_proportion_to_their_weights() {
    const SAMPLES: usize = 3000;
    let (options, budget) = (Options::default().with_kernel("elimination"), Budget::default().with_threads(1));
    for case in (0..40).map(|seed| case(seed, 4, 3)).filter(|case| !case.models.is_empty()) {
        let mut seen = BTreeMap::from_iter(case.models.keys().map(|model| (model.clone(), 0.0)));
        for sample in samples(&case.network, &case.assumed, SAMPLES, &options, &budget).unwrap() {
            *seen.get_mut(&chosen(sample.unwrap().values())).unwrap() += 1.0;
        }
        let sum = case.sum(None);
        for (weight, seen) in case.models.values().zip(seen.values()) {
            let expected = (weight / &sum).to_f64().value() * SAMPLES as f64;
            assert!((seen - expected).abs() <= 5.0 * expected.sqrt() + 2.0, "{seen} for {expected}");
        }
    }
}
