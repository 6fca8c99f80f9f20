use fastrand::Rng;
use krom_core::testing::{self, seeded};
use proptest::prelude::*;

use super::*;
use crate::testing::{Case, case};

/// Sizes that leave all to the exact rules, all to the residues, and most to splitting.
const SIZES: [Sizes; 5] = [
    Sizes { exact_legs: SMALL_LEGS, width: 5, least_split_nanoseconds: 2e8 },
    Sizes { exact_legs: MAX_LEGS, width: 19, least_split_nanoseconds: 2e8 },
    Sizes { exact_legs: 0, width: 16, least_split_nanoseconds: f64::INFINITY },
    Sizes { exact_legs: 2, width: 3, least_split_nanoseconds: f64::INFINITY },
    Sizes { exact_legs: 3, width: 6, least_split_nanoseconds: 0.0 },
];

fn contracted(case: &Case, sizes: Sizes, seed: u64, budget: &Budget) -> Result<IBig, Limit> {
    let scales = case.scales();
    let contraction = Contraction::of_clauses(&scales.weights, &case.clauses, sizes, seed, budget)?.unwrap();
    let mut probe = Probe::new(seed);
    assert!(std::iter::repeat_with(|| contraction.advance(&mut probe).unwrap()).flatten().next().unwrap().is_finite());
    Ok(contraction.sum()? * scales.into_factor())
}

/// Shows every variable, and adds some clauses that are too long for one tensor.
fn with_long_clauses(mut case: Case, seed: u64) -> Case {
    let (mut rng, mut variables) = (Rng::with_seed(seed), Vec::from_iter(0..case.variables));
    case.shown.fill(true);
    for _ in 0..rng.usize(..4) {
        rng.shuffle(&mut variables);
        let length = rng.usize(SMALL_LEGS..=case.variables);
        case.clauses.push(variables[..length].iter().map(|&variable| Lit::new(variable, rng.bool())));
    }
    case
}

/// Each of `side` variables excludes each of as many others, so a model leaves one side all false.
fn complete_bipartite(side: usize, weight: &IBig) -> (Case, IBig) {
    let pairs = (0..side).flat_map(|a| (side..2 * side).map(move |b| [a, b].map(|it| Lit::new(it, false))));
    let weights = (0..2 * side).flat_map(|_| [weight.clone(), IBig::ONE]).collect();
    let case = Case { variables: 2 * side, clauses: pairs.collect(), weights, shown: vec![true; 2 * side] };
    (case, 2 * (weight + IBig::ONE).pow(side) - 1)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn clauses_are_summed_as_by_brute_force(case in case(6..=14), seed: u64) {
        let case = with_long_clauses(case, seed);
        let expected = case.sum().unwrap_or_default();
        for sizes in SIZES {
            prop_assert_eq!(contracted(&case, sizes, seed, &Budget::default()), Ok(expected.clone()));
        }
    }

    #[test]
    fn links_are_summed_as_by_brute_force(network in testing::network(2..=12), seed: u64) {
        let (budget, expected) = (Budget::default(), IBig::from(testing::sum(&network)));
        for sizes in SIZES {
            let contraction = Contraction::of_network(&network, sizes, seed, &budget).unwrap().unwrap();
            prop_assert_eq!(contraction.sum(), Ok(expected.clone()));
        }
    }

    #[test]
    fn residues_give_back_a_number_of_either_sign(bytes in prop::collection::vec(any::<u8>(), 0..400)) {
        use dashu_int::ops::BitTest;
        let number = IBig::from_le_bytes(&bytes);
        let primes = residues::primes(residues::passes(number.bit_len()) * PRIMES_PER_PASS);
        let passes = primes.chunks(PRIMES_PER_PASS).map(|primes| residues::Moduli::new(primes).residues(&number));
        prop_assert_eq!(residues::combined(&Vec::from_iter(passes), &primes), number);
    }
}

#[test]
fn long_sums_of_long_numbers_agree_on_any_number_of_threads() {
    let (case, expected) = complete_bipartite(11, &-IBig::from(3).pow(90));
    for (threads, sizes) in [1, 2, 16].into_iter().flat_map(|threads| SIZES.map(|sizes| (threads, sizes))) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| contracted(&case, sizes, 1, &Budget::default())), Ok(expected.clone()));
    }
}

#[test]
fn a_formula_that_is_far_too_wide_is_declined() {
    let ((case, _), budget) = (complete_bipartite(60, &IBig::ONE), Budget::default());
    assert!(Contraction::of_clauses(&case.scales().weights, &case.clauses, SIZES[0], 1, &budget).unwrap().is_none());
}
