//! Sums, gradients, intervals and samples against brute force: from each kernel alone, through the tape, and from the
//! whole.

use dashu_int::{IBig, UBig};
use fastrand::Rng;
use krom_core::base::Budget;
use krom_core::formula::{Lit, Network};
use krom_core::tables::run;
use krom_core::testing::{network, plans, seeded};
use proptest::prelude::*;

use super::oracle::Oracle;
use crate::kernels::scheduler::{alone, schedule};
use crate::kernels::{Part, skeleton, sliced};
use crate::planner::Context;
use crate::planner::subtraction::{by_subtraction, long_and_rest};
use crate::search::{ClauseSearch, Ranking, Team, Tracer};
use crate::testing::{Case, case};
use crate::{Answer, Goal, Question, Want, answer};

fn context<'a>(goal: Goal, kernel: &'static str, budget: &'a Budget) -> Context<'a> {
    Context { kernel: Some(kernel), ..Context::new(goal, 0, budget) }
}

/// Some weights are thousands of bits apart, so that a product leaves the range of a double.
fn spread(variables: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Case> {
    (case(variables), any::<u64>()).prop_map(|(mut case, seed)| {
        let mut rng = Rng::with_seed(seed);
        case.weights.iter_mut().filter(|_| seed % 4 == 0).for_each(|weight| *weight <<= 700 * rng.usize(..3));
        case
    })
}

fn all_shown(mut case: Case) -> Case {
    case.shown.fill(true);
    case
}

/// No link has four entries of one, as none has that comes from clauses.
fn core(variables: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Network> {
    network(variables).prop_map(|mut network| {
        network
            .links
            .retain(|link| link.allowed != 0b1111 || link.weights.iter().flat_map(|it| &it[..]).any(|it| !it.is_one()));
        network
    })
}

/// How many goals the kernel answers for the raw clauses, and how many there are.
pub(crate) fn check_alone(case: &Case, kernel: &'static str, threads: usize) -> usize {
    let (oracle, formula, budget) = (Oracle::of_case(case), case.formula(), &Budget::default().with_threads(threads));
    let by_kernel = |goal: Goal| {
        let measure = case.measure(goal.want);
        budget.on_threads(|| Ok(alone(Part::General(&formula, &measure), context(goal, kernel, budget))?)).unwrap()
    };
    if oracle.has_model() { oracle.check(by_kernel) } else { usize::MAX }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_whole_counter(case in spread(3..=10), kernel in prop::sample::select(&["", "clauses", "tables", "diagrams"][..])) {
        let (Case { variables, clauses, weights, shown }, budget) = (&case, Budget::default());
        let (weights, shown) = (Some(&weights[..]), Some(&shown[..]));
        let question = Question { variables: *variables, helpers: 0, clauses, weights, shown, kernel: Some(kernel) };
        Oracle::of_case(&case).check_whole(|goal| answer(&question, goal, 0, &budget).unwrap());
    }

    #[test]
    fn the_kernels_go_on_with_what_preprocessing_leaves(mut case in spread(3..=11)) {
        // The planner turns a weight of zero into a unit clause before any reduction.
        case.weights.iter_mut().filter(|weight| weight.is_zero()).for_each(|weight| *weight = 2.into());
        check_alone(&case, "preprocessing", 1);
    }

    #[test]
    fn each_search_alone(case in spread(3..=10), threads in 1..3usize) {
        for kernel in ["clauses", "enumeration", "blocked", "probing", "domains"] {
            prop_assert!(check_alone(&case, kernel, threads) > usize::from(kernel != "domains"));
        }
    }

    #[test]
    fn each_shortcut_leaves_a_trace(case in spread(4..=10), threads in 1..3usize) {
        let (oracle, budget) = (Oracle::of_case(&case), &Budget::default().with_threads(threads));
        for shortcuts in super::general::SHORTCUTS.into_iter().filter(|_| oracle.has_model()) {
            let traced = |goal: Goal| {
                let (formula, measure) = (case.formula(), case.measure(goal.want));
                let tracer = Tracer::new(&measure, Context::new(goal, 0, budget));
                let mut team = Team::new(ClauseSearch::new(&formula, &Ranking::flat(case.variables), tracer, shortcuts, budget)?, budget);
                let (root, tracer) = std::iter::repeat_with(|| team.resume(800).unwrap()).flatten().next().unwrap();
                Ok(tracer.into_trace().answer(root, &measure, goal, budget)?)
            };
            prop_assert!(oracle.check(|goal| (goal.want != Want::Sum).then(|| budget.on_threads(|| traced(goal)).unwrap())) > 0);
        }
    }

    #[test]
    fn tables_contraction_and_recounts_alone(case in spread(3..=10).prop_map(all_shown)) {
        let is_natural = case.weights.iter().all(|weight| *weight >= IBig::ZERO);
        assert!(check_alone(&case, "tables", 1) >= if is_natural { 6 } else { 0 });
        assert!(check_alone(&case, "contraction", 1) >= if is_natural { 6 } else { 2 });
        prop_assert!(case.weights.iter().any(IBig::is_zero) || check_alone(&case, "recount", 1) >= 1);
    }

    #[test]
    fn each_binary_kernel_alone(network in core(2..=9)) {
        let (oracle, budget) = (Oracle::of_network(&network), Budget::default());
        for kernel in ["tables", "bitset", "contraction"] {
            oracle.check_whole(|goal| alone(Part::Core(&network), context(goal, kernel, &budget)).unwrap()?.unless_zero());
        }
    }

    /// Beyond the size from which the bitset search caches.
    #[test]
    fn the_bitset_search_walks_its_cache(network in core(13..=14), density in 0.15..0.4f32, seed: u64) {
        let (mut network, mut rng, budget) = (network, Rng::with_seed(seed), Budget::default());
        let pairs = (0..network.variables()).flat_map(|a| (0..a).map(move |b| [a, b].map(|it| Lit::new(it, false))));
        network.links.truncate(2);
        network.links.extend(Network::new(network.variables(), &pairs.filter(|_| rng.f32() < density).collect()).links);
        let by_bitset = |goal| alone(Part::Core(&network), context(goal, "bitset", &budget)).unwrap()?.unless_zero();
        Oracle::of_network(&network).check(|goal| if goal.is_exact { by_bitset(goal) } else { None });
    }

    #[test]
    fn plans_of_every_shape_go_backwards(network in core(2..=9)) {
        let (oracle, budget) = (Oracle::of_network(&network), Budget::default());
        let skeleton = skeleton(&network, std::iter::empty(), &budget).unwrap();
        for plan in plans(&skeleton, &budget) {
            let answered = oracle.check(|goal| match goal.want {
                Want::Gradient => {
                    let masses = run::masses(&network, &skeleton, &plan, goal.is_exact, &budget).unwrap();
                    let links = network.weighted_ends().zip(masses.links).collect();
                    Some(Answer { masses: masses.variables, links, ..Answer::of_sum(masses.sum) })
                }
                _ => {
                    let (sum, sampler) = run::sampler(&network, &skeleton, &plan, &budget).unwrap();
                    (!goal.is_exact).then(|| Answer { sampler: Some(sampler), ..Answer::of_sum(sum) })
                }
            });
            prop_assert_eq!(answered, 4);
        }
    }

    /// Long numbers make the peeling meet strips.
    #[test]
    fn peeling_and_slicing_are_undone(mut network in core(2..=9), variable in 0..9usize, is_long: bool) {
        network.weights.iter_mut().flatten().filter(|_| is_long).for_each(|weights| weights[1] = &weights[1] * (UBig::ONE << 4200));
        let (oracle, budget) = (Oracle::of_network(&network), Budget::default());
        oracle.check_whole(|goal| Context::new(goal, 0, &budget).answer_network(network.clone()).unwrap());
        oracle.check_whole(|goal| sliced(&network, variable % network.variables(), Context::new(goal, 0, &budget)).unwrap().unless_zero());
    }

    #[test]
    fn subtraction_alone(mut case in case(3..=10), least in 2..5usize) {
        case.weights.iter_mut().filter(|weight| weight.is_zero()).for_each(|weight| *weight = IBig::ONE);
        let (oracle, formula, budget) = (Oracle::of_case(&case), case.formula(), Budget::default());
        oracle.check_whole(|goal| {
            let (measure, context) = (case.measure(goal.want), Context::new(goal, 0, &budget));
            let subtracted = by_subtraction(long_and_rest(&formula, &measure, least), &measure, context).unwrap();
            subtracted.unwrap_or_else(|| oracle.has_model().then(|| schedule(Part::General(&formula, &measure), context).unwrap()))
        });
    }
}
