use fastrand::Rng;
use krom_core::testing::{self, seeded};
use proptest::prelude::*;

use super::*;
use crate::Answer;
use crate::testing::{Case, case};
use crate::tests::oracle::Oracle;

/// Sizes that leave all to the exact rules, all to the residues, and most to splitting.
const SIZES: [Sizes; 5] = [
    Sizes { exact_legs: SMALL_LEGS, width: 5, least_split_nanoseconds: 2e8 },
    Sizes { exact_legs: MAX_LEGS, width: 19, least_split_nanoseconds: 2e8 },
    Sizes { exact_legs: 0, width: 16, least_split_nanoseconds: f64::INFINITY },
    Sizes { exact_legs: 2, width: 3, least_split_nanoseconds: f64::INFINITY },
    Sizes { exact_legs: 3, width: 6, least_split_nanoseconds: 0.0 },
];

fn contracted<'a>(part: Part, sizes: Sizes, goal: Goal, seed: u64, budget: &'a Budget) -> Answer<'a> {
    let (contraction, mut probe) =
        (Contraction::new(part, sizes, goal, seed, budget).unwrap().unwrap(), Probe::new(seed));
    assert!(std::iter::repeat_with(|| contraction.advance(&mut probe).unwrap()).flatten().next().unwrap().is_finite());
    contraction.answer().unwrap()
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
    #![proptest_config(seeded(100))]

    /// A shift puts the weights so far apart that doubles would underflow.
    #[test]
    fn clauses_are_answered_as_by_brute_force(case in case(6..=11), shift in prop_oneof![Just(0usize), 0..900usize], seed: u64) {
        let (mut case, budget) = (with_long_clauses(case, seed), Budget::default());
        case.weights.iter_mut().step_by(3).for_each(|weight| *weight <<= shift);
        let (oracle, formula) = (Oracle::of_case(&case), case.formula());
        for sizes in SIZES {
            let by_contraction = |goal: Goal| contracted(Part::General(&formula, &case.measure(goal.want)), sizes, goal, seed, &budget);
            prop_assert!(oracle.check(|goal| Some(by_contraction(goal))) >= 2);
        }
    }

    #[test]
    fn links_are_answered_as_by_brute_force(network in testing::network(2..=9), seed: u64) {
        let (oracle, budget) = (Oracle::of_network(&network), Budget::default());
        for sizes in SIZES {
            prop_assert_eq!(oracle.check(|goal| Some(contracted(Part::Core(&network), sizes, goal, seed, &budget))), 6);
        }
    }

    #[test]
    fn residues_give_back_a_number_of_either_sign(bytes in prop::collection::vec(any::<u8>(), 0..400)) {
        use dashu_int::ops::BitTest;
        let number = IBig::from_le_bytes(&bytes);
        let primes = residues::primes(residues::passes(number.bit_len()) * residues::PRIMES_PER_PASS);
        let passes = primes.chunks(residues::PRIMES_PER_PASS).map(|primes| vec![residues::Moduli::new(primes).residues(&number)]);
        prop_assert_eq!(residues::combined(&Vec::from_iter(passes), &primes, &Budget::default()), Ok(vec![number]));
    }
}

#[test]
fn long_sums_of_long_numbers_agree_on_any_number_of_threads() {
    let ((case, expected), budget) = (complete_bipartite(11, &-IBig::from(3).pow(90)), Budget::default());
    let (formula, measure) = (case.formula(), case.measure(Want::Sum));
    for (threads, sizes) in [1, 2, 16].into_iter().flat_map(|threads| SIZES.map(|sizes| (threads, sizes))) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let answer = pool.install(|| contracted(Part::General(&formula, &measure), sizes, Goal::SUM, 1, &budget));
        assert_eq!(answer.sum.exact(), &expected);
    }
}

/// Its tensors have enough rows and terms for every blocked loop. Each variable is true in a half of one side's models.
#[test]
fn large_tensors_have_close_intervals_and_exact_masses() {
    let ((case, sum), budget) = (complete_bipartite(14, &IBig::ONE), Budget::default());
    let (formula, measure) = (case.formula(), case.measure(Want::Gradient));
    for is_exact in [true, false] {
        let answer = contracted(
            Part::General(&formula, &measure),
            SIZES[2],
            Goal { want: Want::Gradient, is_exact },
            1,
            &budget,
        );
        for (mass, expected) in
            answer.masses.iter().flat_map(|it| it.iter().zip([&sum - (1 << 13), IBig::from(1 << 13)]))
        {
            let [lower, upper] = mass.bounds().map(testing::value_of);
            assert!(
                lower <= expected.clone().into()
                    && upper >= expected.into()
                    && (upper - lower) * IBig::from(1 << 20) < 1.into()
            );
        }
    }
}

#[test]
fn a_formula_that_is_far_too_wide_is_declined() {
    let ((case, _), budget) = (complete_bipartite(60, &IBig::ONE), Budget::default());
    let (formula, measure) = (case.formula(), case.measure(Want::Sum));
    assert!(Contraction::new(Part::General(&formula, &measure), SIZES[0], Goal::SUM, 1, &budget).unwrap().is_none());
}
