//! Samples, and their checker, against brute force.

use std::collections::BTreeSet;

use krom_core::formula::assignments;
use krom_core::testing::{formula, seeded};
use proptest::prelude::*;

use super::*;

/// The combinations of up to `strength` shown literals that `models` have.
fn combinations<'a>(formula: &Formula, models: impl Iterator<Item = &'a [bool]>, strength: u32) -> BTreeSet<[u32; 2]> {
    let shown: u32 = shown_variables(formula).iter().map(|variable| 1 << (variable - 1)).sum();
    let sets: Vec<u32> = (0..=shown).filter(|set| set & !shown == 0 && set.count_ones() <= strength).collect();
    let bits = models.map(|values| values.iter().rev().fold(0, |bits, &value| bits << 1 | u32::from(value)));
    bits.flat_map(|bits| sets.iter().map(move |&set| [set, set & bits])).collect()
}

fn assert_complete_and_irredundant(formula: &Formula, strength: u32, seed: u64) {
    let (options, budget) = (Options::default().with_seed(seed), Budget::default());
    let sample = t_wise(formula, strength as usize, &options, &budget).unwrap();
    assert!(sample.iter().all(|model| formula.is_satisfied_by(&model.values)));
    let models: Vec<_> = assignments(formula.variables).filter(|values| formula.is_satisfied_by(values)).collect();
    let possible = combinations(formula, models.iter().map(Vec::as_slice), strength);
    assert_eq!(combinations(formula, sample.iter().map(Model::values), strength), possible);

    let Some(dropped) = (seed as usize).checked_rem(sample.len()) else { return };
    let rest = [&sample[..dropped], &sample[dropped + 1..]].concat();
    assert_ne!(combinations(formula, rest.iter().map(Model::values), strength), possible);
    let clausal = formula.clausal(&budget).unwrap();
    let clauses = tidied(&clausal.clauses, &budget).unwrap();
    let shown = Vec::from_iter(shown_variables(formula).iter().map(|variable| variable - 1));
    assert!(!check::is_complete(&rest, clausal.variables, &clauses, &shown, strength as usize, &budget).unwrap());
}

fn read(text: &str) -> Formula {
    krom_formats::Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn samples_cover_just_what_is_possible(mut formula in formula(8, 4), hidden: Option<u8>, t in 1..=3u32, seed: u64) {
        if let Some(hidden) = hidden {
            let shown = (1..=formula.variables).filter(|variable| hidden >> (variable - 1) & 1 == 0);
            formula.set_projection(&Vec::from_iter(shown)).unwrap();
        }
        assert_complete_and_irredundant(&formula, t, seed);
    }
}

#[test]
fn combinations_that_only_a_search_refutes_are_left_out() {
    for seed in 0..45 {
        let (mut rng, mut formula) = (fastrand::Rng::with_seed(seed), Formula::new(10).unwrap());
        for _ in 0..60 {
            formula.add_clause(&[(); 4].map(|()| Lit::from_index(rng.usize(..20)).to_dimacs())).unwrap();
        }
        assert_complete_and_irredundant(&formula, 1 + seed as u32 % 3, seed);
    }
}

#[test]
fn the_helpers_of_other_constraints_do_not_count() {
    let formula = read("p cnf+ 8 2\nx1 2 3 4 5 6 7 0\n2 3 4 5 6 8 <= 2\n");
    (1..=3).for_each(|strength| assert_complete_and_irredundant(&formula, strength, 0));
}

#[test]
fn samples_are_small() {
    let size = |formula: &Formula| t_wise(formula, 2, &Options::default(), &Budget::default()).unwrap().len();
    // No sample is smaller than 10, and than 6 x 6.
    assert!(size(&Formula::new(100).unwrap()) <= 18);
    assert!(size(&read("p cnf+ 40 2\n1 2 3 4 5 6 <= 1\n7 8 9 10 11 12 <= 1\n")) <= 49);
}

#[test]
fn a_wrong_strength_and_a_lack_of_memory_are_errors() {
    let (formula, options) = (Formula::new(2000).unwrap(), Options::default());
    let budget = Budget::default().with_portion(100 << 20);
    assert!([0, 4].iter().all(|&t| matches!(t_wise(&formula, t, &options, &budget), Err(Error::Argument(_)))));
    assert!(matches!(t_wise(&formula, 3, &options, &budget), Err(Error::Stopped(Limit::Memory))));
}
