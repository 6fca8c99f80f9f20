//! Formulas that are large but simple, against closed forms and recurrences.

use dashu_int::IBig;
use krom_core::base::Budget;
use krom_core::formula::Lit;

use super::general::{plain, whole};
use crate::testing::Case;

const SIZE: usize = 6000;

fn formula(variables: usize, clauses: impl IntoIterator<Item = Vec<Lit>>) -> Case {
    plain(variables, clauses.into_iter().collect())
}

fn sum(case: &Case) -> IBig {
    whole(case, &Budget::default()).unwrap()
}

fn clause(variables: impl IntoIterator<Item = usize>, value: bool) -> Vec<Lit> {
    variables.into_iter().map(|variable| Lit::new(variable, value)).collect()
}

/// No `run` variables in a row are all true.
fn runs(run: usize) -> impl Iterator<Item = Vec<Lit>> {
    (run..=SIZE).map(move |end| clause(end - run..end, false))
}

/// The sum for [`runs`], where a true variable has `weight`.
fn without_runs(run: usize, weight: i32) -> IBig {
    let mut by_last_run = vec![IBig::ZERO; run];
    by_last_run[0] = IBig::ONE;
    for _ in 0..SIZE {
        let longer = by_last_run[..run - 1].iter().map(|sum| sum * weight);
        by_last_run = std::iter::once(by_last_run.iter().sum()).chain(longer).collect();
    }
    by_last_run.iter().sum()
}

#[test]
fn long_clauses_of_twins() {
    let all = IBig::ONE << SIZE;
    assert_eq!(sum(&formula(SIZE, [clause(0..SIZE, true)])), &all - 1);
    assert_eq!(sum(&formula(SIZE, [clause(0..SIZE, true), clause(0..SIZE, false)])), &all - 2);
    let overlapping = [clause(0..SIZE / 3 * 2, true), clause(SIZE / 3..SIZE, true)];
    assert_eq!(sum(&formula(SIZE, overlapping)), all - (IBig::from(2) << (SIZE / 3)) + 1);
}

/// Each has a parent, and one of the parents holds.
#[test]
fn many_or_groups() {
    let (groups, size) = (20, SIZE / 20);
    let group = |group: usize| {
        let (parent, members) = (Lit::new(SIZE + group, true), clause(group * size..(group + 1) * size, true));
        let edges = Vec::from_iter(members.iter().map(|&member| vec![!member, parent]));
        edges.into_iter().chain([[members, vec![!parent]].concat()])
    };
    let clauses = (0..groups).flat_map(group).chain([clause(SIZE..SIZE + groups, true)]);
    assert_eq!(sum(&formula(SIZE + groups, clauses)), (IBig::ONE << SIZE) - (IBig::ONE << (SIZE % groups)));
}

#[test]
fn a_long_clause_across_a_path() {
    assert_eq!(sum(&formula(SIZE, runs(2).chain([clause(0..SIZE, true)]))), without_runs(2, 1) - 1);
}

#[test]
fn a_path_joined_to_hubs() {
    for hubs in [2, 7] {
        let spokes = (0..SIZE).flat_map(|vertex| (SIZE..SIZE + hubs).map(move |hub| clause([vertex, hub], false)));
        assert_eq!(sum(&formula(SIZE + hubs, runs(2).chain(spokes))), without_runs(2, 1) + (1 << hubs) - 1);
    }
}

/// The dynamic programme takes the positive weights, and the search the negative one.
#[test]
fn chains_of_wide_clauses() {
    for (run, weight) in [(3, 1), (5, 1000), (3, -3)] {
        let mut case = formula(SIZE, runs(run));
        (0..SIZE).for_each(|variable| case.weights[Lit::new(variable, true).index()] = weight.into());
        assert_eq!(sum(&case), without_runs(run, weight));
    }
}

/// A true variable rules out the next three, which leaves nothing to peel.
#[test]
fn a_band_of_binary_clauses() {
    let pairs = (1..=3).flat_map(|gap| (gap..SIZE).map(move |last| clause([last - gap, last], false)));
    let counts = (0..SIZE).fold([1; 4].map(IBig::from), |[a, b, c, d], _| [b, c, d.clone(), a + d]);
    assert_eq!(sum(&formula(SIZE, pairs)), counts[3]);
}
