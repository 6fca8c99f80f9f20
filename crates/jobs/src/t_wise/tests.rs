//! Samples, and their checker, against brute force.

use std::collections::BTreeSet;

use krom_core::formula::{assignments, tidied};
use krom_core::testing::{formula, seeded};
use proptest::prelude::*;

use super::*;
use crate::query::shown_variables;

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

    #[test]
    fn a_capped_sample_keeps_what_is_given_and_counts_its_coverage(formula in formula(8, 4), t in 1..=3u32, most in 0..9usize, seed: u64) {
        let models = Vec::from_iter(assignments(formula.variables).filter(|values| formula.is_satisfied_by(values)));
        let given =
            Vec::from_iter(models.iter().step_by(3).take(seed as usize % 3).map(|it| Model { values: it.clone() }));
        let chosen =
            Vec::from_iter(given.iter().map(|model| model.literals().filter(|&literal| literal > 0).collect()));
        let (options, budget) = (Options::default().with_seed(seed), Budget::default());
        let found = t_wise_sample(&formula, t as usize, &chosen, Some(most), &options, &budget).unwrap();
        prop_assert!(found.models.starts_with(&given) && found.models.len() <= most.max(given.len()) && found.stopped.is_none());
        let size = t.min(formula.variables as u32);
        let count = |all: BTreeSet<[u32; 2]>| all.iter().filter(|[set, _]| set.count_ones() == size).count() as u64;
        let covered = count(combinations(&formula, found.models.iter().map(Model::values), t));
        let possible = count(combinations(&formula, models.iter().map(Vec::as_slice), t));
        match found.coverage {
            Some(coverage) => prop_assert_eq!(coverage, Coverage { covered, possible, is_sampled: false }),
            None => prop_assert!(found.is_complete && covered == possible),
        }
    }

    /// Without room for a table, packing is all there is.
    #[test]
    fn packing_alone_covers_a_small_formula(formula in formula(8, 4), t in 1..=3usize, seed: u64) {
        let (options, budget) = Default::default();
        let Some(fixed) =
            backbone(&formula, &options, &budget).unwrap().filter(|_| seed % 8 == 0) else { return Ok(()) };
        let mut sample = Sample::new(&formula, &fixed, t, &budget).unwrap();
        let mut finder = Finder::new(sample.places.len(), sample.clauses.clone(), seed, &budget).unwrap();
        packing::pack(&mut sample, &mut finder, 2000, &mut fastrand::Rng::with_seed(seed)).unwrap();
        sample.check(&Vec::from_iter(sample.rows.iter().map(|row| sample.model(row))), t, &budget).unwrap();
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
    assert!(size(&Formula::new(100).unwrap()) <= 12);
    assert!(size(&read("p cnf+ 40 2\n1 2 3 4 5 6 <= 1\n7 8 9 10 11 12 <= 1\n")) <= 49);
}

#[test]
fn a_wrong_strength_and_a_lack_of_memory_are_errors() {
    let (formula, options) = (Formula::new(2000).unwrap(), Options::default());
    let budget = Budget::default().with_portion(100 << 20);
    assert!([0, 4].iter().all(|&t| matches!(t_wise(&formula, t, &options, &budget), Err(Error::Argument(_)))));
    assert!(matches!(t_wise(&formula, 3, &options, &budget), Err(Error::Stopped(Limit::Memory))));
}

#[test]
fn without_room_for_a_table_there_are_still_models_and_an_estimate() {
    let (formula, budget) = (Formula::new(2000).unwrap(), Budget::default().with_portion(100 << 20));
    let found = t_wise_sample(&formula, 3, &[], Some(1), &Options::default(), &budget).unwrap();
    let coverage = found.coverage.unwrap();
    // One model has an eighth of the triples.
    assert!(
        found.models.len() == 1 && coverage.is_sampled && (8 * coverage.covered).abs_diff(coverage.possible) < 5000
    );
    let found = t_wise_sample(&formula, 3, &[], None, &Options::default(), &budget).unwrap();
    assert!(found.stopped == Some(Limit::Memory) && found.coverage.is_some_and(|it| it.possible - it.covered < 20));
}
