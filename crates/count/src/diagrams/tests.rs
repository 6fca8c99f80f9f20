//! The diagrams alone, against brute force and against the clause search.

use dashu_int::IBig;
use krom_core::base::Budget;
use krom_core::testing::seeded;
use proptest::prelude::*;

use super::Diagrams;
use super::elimination::Elimination;
use super::forest::{Bound, Forest, Id, ONE, Operation, ZERO};
use super::sifting::Sifter;
use super::tabulation::tabulated;
use crate::Want;
use crate::testing::{Case, case};

/// In a random order, and with many pauses.
fn by_elimination(case: &Case, seed: u64, first_sifting: usize) -> IBig {
    let (measure, budget, mut order) =
        (case.measure(Want::Sum), Budget::default(), Vec::from_iter(0..case.variables as u32));
    fastrand::Rng::with_seed(seed).shuffle(&mut order);
    let mut elimination = Elimination::new(&case.clauses, &measure, order, first_sifting, &budget).unwrap();
    let sum = std::iter::repeat_with(|| elimination.run(elimination.work() + 3000 + elimination.work() / 16).ok());
    sum.flatten().next().unwrap()
}

fn by_diagrams(case: &Case, budget: &Budget) -> Option<IBig> {
    Diagrams::new(&case.formula(), &case.measure(Want::Sum), 0, budget).unwrap().resume(f64::INFINITY).unwrap()
}

/// A random function of ten variables, of which it skips some.
fn random_diagram(forest: &mut Forest, rng: &mut fastrand::Rng) -> Id {
    let mut nodes = vec![ZERO, ONE, forest.leaf(IBig::from(-5)).unwrap(), forest.leaf(IBig::ONE << 130).unwrap()];
    for level in (0..10).rev() {
        let below = nodes.len();
        for _ in 0..rng.usize(..5) {
            nodes.push(forest.node(level, [0; 2].map(|_| nodes[rng.usize(below.saturating_sub(8)..below)])).unwrap());
        }
    }
    nodes[nodes.len() - 1]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_brute_force_in_any_order(case in case(3..=12), seed: u64) {
        for first_sifting in [1, 8, usize::MAX] {
            prop_assert_eq!(by_elimination(&case, seed, first_sifting), case.sum().unwrap_or_default());
        }
    }

    #[test]
    fn tables_give_the_same_diagram_before_and_after_a_collection(seed: u64) {
        let (budget, mut rng) = (Budget::default(), fastrand::Rng::with_seed(seed));
        let mut forest = Forest::new(&budget);
        let pair = [0; 2].map(|_| random_diagram(&mut forest, &mut rng));
        let (summed, free): (Vec<u32>, Vec<u32>) = (0..10).partition(|_| rng.bool());
        let weigh = |level| Bound { level, weights: Some([0; 2].map(|_| IBig::from(rng.i8(-1..4)))) };
        let (bound, tag) = (Vec::from_iter(summed.into_iter().map(weigh)), forest.fresh_tags(10));
        let mut expected = forest.eliminate(pair, &bound, tag).ok().unwrap();
        let mut product = forest.apply(Operation::Product, pair).ok().unwrap();
        prop_assert_eq!(super::tabulation::product(&mut forest, &pair, &Vec::from_iter(0..10), &budget), Ok(product));
        forest.collect(&mut [&mut expected, &mut product]).unwrap();
        prop_assert_eq!(tabulated(&mut forest, product, &bound, &free, &budget), Ok(Some(expected)));
    }
}

#[test]
fn sifting_interleaves_two_words_that_are_equal() {
    let budget = Budget::default();
    let (mut forest, mut equal, levels) = (Forest::new(&budget), ONE, Vec::from_iter(0..20));
    for bit in 0..10 {
        let halves = [[ONE, ZERO], [ZERO, ONE]].map(|children| forest.node(10 + bit, children).unwrap());
        let same = forest.node(bit, halves).unwrap();
        equal = forest.apply(Operation::Product, [equal, same]).ok().unwrap();
    }
    let mut sifter = Sifter::new(&mut forest, &[equal], &levels).unwrap();
    sifter.sift(usize::MAX, &mut budget.meter()).unwrap();
    let sifted = sifter.roots(&mut forest, &levels).unwrap()[0];
    assert_eq!([equal, sifted].map(|root| forest.reached(root).unwrap().len()), [3 << 10, 33].map(|size| size - 1));
    let place = |level| sifter.order.iter().position(|&variable| variable == level).unwrap() as u32;
    assert_eq!(forest.moved(equal, place).ok(), Some(sifted));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn agrees_with_the_clause_search_beyond_brute_force(case in case(30..=90)) {
        prop_assert_eq!(by_diagrams(&case, &Budget::default()), Some(case.sum_by("clauses").unwrap_or_default()));
    }

    #[test]
    fn gives_the_sum_or_nothing_without_memory(case in case(30..=90)) {
        let starved = Budget::default().with_portion(1000);
        let sum = by_diagrams(&case, &starved);
        prop_assert!(sum.is_none() || sum == by_diagrams(&case, &Budget::default()));
    }
}
