//! The search alone, against brute force and against the clause search.

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::Budget;
use krom_core::formula::{Clauses, Lit};
use krom_core::testing::seeded;
use proptest::prelude::*;

use crate::Want;
use crate::search::Tally;
use crate::testing::{Case, case};
use crate::tests::answers::check_alone;

/// `None` if the case has no groups.
fn by_groups(case: &Case, threads: usize) -> Option<IBig> {
    let (measure, budget) = (case.measure(Want::Sum), Budget::default().with_threads(threads));
    let run = || {
        let search = super::search(&case.formula(), &measure, Tally::new(&measure, Want::Sum), &budget)?;
        Ok(search.map(|mut it| std::iter::repeat_with(|| it.resume(300.0).unwrap()).flatten().next().unwrap().total))
    };
    budget.on_threads(run).unwrap()
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Digits,
    OneEach,
}

/// A ring of vertices, each tied to `reach` later ones. An edge forbids equal colours, or some shifted ones. Up to
/// fourteen variables have weights, or are shown.
fn colouring(vertices: usize, colours: usize, reach: usize, encoding: Encoding, seed: u64) -> Case {
    let (mut rng, mut clauses) = (Rng::with_seed(seed), Clauses::default());
    let size = if let Encoding::Digits = encoding { colours.next_power_of_two().ilog2() as usize } else { colours };
    let is_not = |vertex: usize, colour: usize| match encoding {
        Encoding::Digits => {
            Vec::from_iter((0..size).map(|bit| Lit::new(bit * vertices + vertex, colour >> bit & 1 == 0)))
        }
        Encoding::OneEach => vec![Lit::new(colour * vertices + vertex, false)],
    };
    for vertex in 0..vertices {
        if let Encoding::Digits = encoding {
            (colours..1 << size).for_each(|unused| clauses.push(is_not(vertex, unused)));
        } else {
            clauses.push((0..colours).map(|colour| !is_not(vertex, colour)[0]));
            let pairs = (0..colours).flat_map(|first| (0..first).map(move |second| (first, second)));
            pairs.for_each(|(first, second)| clauses.push([is_not(vertex, first), is_not(vertex, second)].concat()));
        }
        for other in (1..=reach).map(|step| (vertex + step) % vertices) {
            let shift = if seed.is_multiple_of(2) { 0 } else { rng.usize(..colours) };
            (0..colours)
                .for_each(|it| clauses.push([is_not(vertex, it), is_not(other, (it + shift) % colours)].concat()));
        }
    }
    let (variables, hides) = (size * vertices, rng.bool());
    let (mut weights, mut shown) = (vec![IBig::ONE; 2 * variables], vec![!hides; variables]);
    for variable in rng.choose_multiple(0..variables, 14).into_iter().filter(|_| rng.bool()) {
        (shown[variable], weights[2 * variable]) = (true, IBig::from(variable as i32 % 7 - 2));
    }
    Case { variables, clauses, weights, shown }
}

fn encoding() -> impl Strategy<Value = Encoding> {
    prop_oneof![Just(Encoding::Digits), Just(Encoding::OneEach)]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_brute_force_wherever_it_finds_groups(case in case(3..=10), threads in 1..3usize) {
        if let Some(sum) = by_groups(&case, threads) {
            prop_assert_eq!(sum, case.sum().unwrap_or_default());
        }
    }

    #[test]
    fn finds_the_groups_of_a_colouring(colours in 3..5usize, encoding in encoding(), seed: u64) {
        let case = colouring(if let Encoding::Digits = encoding { 6 } else { 3 }, colours, 1, encoding, seed);
        prop_assert_eq!(by_groups(&case, 1), Some(case.sum().unwrap_or_default()));
        prop_assert!(check_alone(&case, "groups", 1 + seed as usize % 2) > 0);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn agrees_with_the_clause_search_on_one_thread_and_on_sixteen(colours in 3..9usize, encoding in encoding(), seed: u64) {
        let case = colouring(30 / colours + 3, colours, 2, encoding, seed);
        let expected = case.sum_by("clauses").unwrap_or_default();
        prop_assert_eq!([1, 16].map(|threads| by_groups(&case, threads)), [Some(expected.clone()), Some(expected)]);
    }

    /// Three colours and a reach of two leave each vertex one colour.
    #[test]
    fn takes_many_groups(thirds in 15..86usize, encoding in encoding(), seed: u64) {
        let case = colouring(3 * thirds, 3, 2, encoding, seed << 1);
        prop_assert_eq!(by_groups(&case, 1), Some(case.sum_by("clauses").unwrap()));
    }
}

#[test]
fn counts_beyond_a_machine_word() {
    // A star: the first of its 71 vertices is tied to each other one.
    let mut clauses = Clauses::default();
    for vertex in 0..71 {
        let own = [0, 1, 2].map(|colour| Lit::new(3 * vertex + colour, true));
        clauses.push(own);
        (0..3).for_each(|colour| clauses.push([!own[colour], !own[(colour + 1) % 3]]));
        (0..3).filter(|_| vertex > 0).for_each(|colour| clauses.push([!own[colour], Lit::new(colour, false)]));
    }
    let case = Case { variables: 213, clauses, weights: vec![IBig::ONE; 426], shown: vec![true; 213] };
    assert_eq!(by_groups(&case, 2), Some(IBig::from(3) << 70));
}
