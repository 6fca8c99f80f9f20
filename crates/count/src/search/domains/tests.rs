//! The search alone, against brute force and against the others.

use dashu_int::IBig;
use krom_core::base::Budget;
use krom_core::formula::{Clauses, Lit};
use krom_core::testing::seeded;
use proptest::prelude::*;

use crate::Want;
use crate::search::Tally;
use crate::testing::{Case, case};

fn by_domains(case: &Case, threads: usize) -> IBig {
    let (measure, budget) = (case.measure(Want::Sum), Budget::default().with_threads(threads));
    let run = || {
        let mut search = super::search(&case.formula(), &measure, Tally::new(&measure, Want::Sum), &budget)?.unwrap();
        Ok(std::iter::repeat_with(|| search.resume(300.0).unwrap()).flatten().next().unwrap().total)
    };
    budget.on_threads(run).unwrap()
}

/// Groups that each have exactly one true variable, with random pairs forbidden, but none of the groups' first variables.
fn constraints(groups: usize, size: usize, seed: u64) -> Case {
    let (mut rng, variables, mut clauses) = (fastrand::Rng::with_seed(seed), groups * size, Clauses::default());
    (0..groups).for_each(|group| clauses.push((0..size).map(|member| Lit::new(group * size + member, true))));
    for (first, second) in (0..variables).flat_map(|first| (0..first).map(move |second| (first, second))) {
        if first / size == second / size || (first % size + second % size > 0 && rng.usize(..2 * groups) < 5) {
            clauses.push([Lit::new(first, false), Lit::new(second, false)]);
        }
    }
    let hides = rng.bool();
    let shown = (0..variables).map(|_| !hides || rng.usize(..4) == 0).collect();
    Case { variables, clauses, weights: (0..2 * variables).map(|_| IBig::from(rng.i8(-1..5) | 1)).collect(), shown }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_brute_force(case in case(3..=12), threads in 1..3usize) {
        if let Some(sum) = case.sum() {
            prop_assert_eq!(by_domains(&case, threads), sum);
        }
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn agrees_with_the_clause_search_on_one_thread_and_on_sixteen(groups in 6..11usize, size in 5..9usize, seed: u64) {
        let case = constraints(groups, size, seed);
        let expected = case.sum_by("clauses").unwrap();
        prop_assert_eq!([1, 16].map(|threads| by_domains(&case, threads)), [expected.clone(), expected]);
    }
}
