//! The kernels for wide clauses, alone against brute force, and against each other beyond it.

use dashu_int::IBig;
use krom_core::base::Budget;
use krom_core::formula::{Clauses, Lit, Network};
use krom_core::sat::Cadical;
use krom_core::tables::plan::Plan;
use krom_core::tables::run;
use krom_core::testing::{plans, seeded};
use proptest::prelude::*;

use super::tunings;
use crate::compiler::{Role, compile};
use crate::kernels::skeleton;
use crate::measure::Measure;
use crate::planner::Context;
use crate::search::{ClauseSearch, Numbers, Race, Ranker, Ranking, Shortcuts, Team};
use crate::simplify::Simplified;
use crate::testing::{Case, all_models, case, is_implied};
use crate::{Goal, Question, Want, sum};

const BRANCHING: Shortcuts = Shortcuts {
    table_variables: 0,
    weighed_variables: 0,
    enumerated_variables: 0,
    enumerated_level: 0,
    removes_blocked: false,
    probed_variables: u32::MAX,
    binary_variables: u32::MAX,
    binary_work: 0,
    conflict_rate: f32::INFINITY,
    fork_work_per_byte: 0.0,
};
const TABLES: Shortcuts = Shortcuts { table_variables: 9, weighed_variables: 8, ..BRANCHING };
const ENUMERATION: Shortcuts = Shortcuts { enumerated_variables: 4, ..BRANCHING };
const BLOCKED: Shortcuts = Shortcuts { removes_blocked: true, ..BRANCHING };
const MIXED: Shortcuts = Shortcuts { removes_blocked: true, enumerated_variables: 3, conflict_rate: 0.0, ..TABLES };
const SCOUTING: Shortcuts = Shortcuts { conflict_rate: 0.0, ..BRANCHING };
const PROBING: Shortcuts = Shortcuts { probed_variables: 2, ..BRANCHING };
const MIXED_PROBING: Shortcuts = Shortcuts { probed_variables: 6, ..MIXED };
const HANDOVER: Shortcuts = Shortcuts { binary_variables: 3, binary_work: 60, ..BRANCHING };
pub(super) const SHORTCUTS: [Shortcuts; 9] =
    [BRANCHING, TABLES, ENUMERATION, SCOUTING, HANDOVER, BLOCKED, MIXED, PROBING, MIXED_PROBING];

fn has_model(case: &Case) -> bool {
    Cadical::new(case.variables, &case.clauses, 0, &Budget::default()).unwrap().solve(&[]).unwrap()
}

pub(super) fn whole(case: &Case, budget: &Budget) -> Option<IBig> {
    let Case { variables, clauses, weights, shown } = case;
    sum(
        &Question {
            variables: *variables,
            helpers: 0,
            clauses,
            weights: Some(weights),
            shown: Some(shown),
            kernel: None,
        },
        0,
        budget,
    )
    .unwrap()
}

fn by_search(case: &Case, formula: &Simplified, ranking: &Ranking, shortcuts: Shortcuts, budget: &Budget) -> IBig {
    let (measure, roomy) = (case.measure(Want::Sum), Budget::default());
    let numbers = Numbers { measure: &measure, context: Context::new(Goal::SUM, 0, &roomy) };
    let mut team = Team::new(ClauseSearch::new(formula, ranking, numbers, shortcuts, budget).unwrap(), budget);
    std::iter::repeat_with(|| team.resume(800).unwrap()).flatten().next().unwrap().0
}

/// With each shortcut alone, and with and without a decomposition. Every branch is given away that a thread is free for,
/// and each search has the lemmas of those before it.
fn by_searches(case: &Case, threads: usize) -> Vec<IBig> {
    let budget = &Budget::default().with_threads(threads);
    let mut ranker = Ranker::new(case.variables, &case.clauses, 0);
    let rankings =
        [Ranking::flat(case.variables), ranker.next(1e9, budget).unwrap(), ranker.next(1e9, budget).unwrap()];
    let formula = &case.formula();
    let each = |ranking| SHORTCUTS.map(|shortcuts| by_search(case, formula, ranking, shortcuts, budget));
    budget.on_threads(|| Ok(rankings.iter().flat_map(each).collect())).unwrap()
}

/// Shows every variable and drops the weights' signs, as the dynamic programme needs.
fn natural(mut case: Case) -> Case {
    case.shown.fill(true);
    case.weights.iter_mut().for_each(|weight| *weight = weight.clone().into_parts().1.into());
    case
}

fn by_plans(case: &Case, how_many: usize, budget: &Budget) -> Vec<IBig> {
    let weights = case.measure(Want::Sum).naturals(0..case.variables).unwrap();
    let (short, wide): (Vec<_>, Vec<_>) = case.clauses.iter().partition(|clause| clause.len() <= 2);
    let network = Network::weighted(weights, &short.into_iter().map(<[Lit]>::to_vec).collect());
    let skeleton = skeleton(&network, wide.into_iter(), budget).unwrap();
    let run = |plan: &Plan| tunings().map(|tuning| run::count(&network, &skeleton, plan, tuning, budget).unwrap());
    plans(&skeleton, budget).iter().take(how_many).flat_map(run).map(IBig::from).collect()
}

fn ternary_clauses(variables: usize, mut rng: fastrand::Rng) -> impl Iterator<Item = Vec<Lit>> {
    let draw = move || rng.choose_multiple(0..variables, 3).into_iter().map(|at| Lit::new(at, rng.bool())).collect();
    std::iter::repeat_with(draw)
}

/// Random clauses of three literals, dense enough for conflicts, with the first `shown` variables shown.
fn projected(variables: usize, shown: usize, seed: u64) -> Case {
    let mut rng = fastrand::Rng::with_seed(seed);
    let count = rng.usize(variables..4 * variables);
    let clauses = ternary_clauses(variables, rng).take(count).collect();
    let shown = (0..variables).map(|variable| variable < shown).collect();
    Case { shown, ..plain(variables, clauses) }
}

fn by_enumeration(case: &Case, enumerated_variables: u32) -> IBig {
    let shortcuts = Shortcuts { enumerated_variables, ..BRANCHING };
    by_search(case, &case.formula(), &Ranking::flat(case.variables), shortcuts, &Budget::default())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn enumeration_alone(shown in 1..13usize, seed: u64) {
        let mut case = projected(13, shown, seed);
        // Of one word and of several.
        let mut rng = fastrand::Rng::with_seed(seed);
        case.weights.iter_mut().filter(|_| seed % 2 == 0).for_each(|it| *it = IBig::from(rng.u128(1..) >> rng.u32(..128) | 1));
        if let Some(sum) = case.sum() {
            prop_assert_eq!(by_enumeration(&case, 16), sum);
        }
    }

    #[test]
    fn whole_sum(case in case(3..=12)) {
        prop_assert_eq!(whole(&case, &Budget::default()), case.sum());
    }

    #[test]
    fn clause_search_alone(case in case(3..=12), threads in 1..4usize) {
        if let Some(sum) = case.sum() {
            prop_assert_eq!(by_searches(&case, threads), vec![sum; 27]);
        }
    }

    #[test]
    fn lemmas_may_arrive_at_any_step(case in case(6..=11), seed: u64) {
        let Some(sum) = case.sum() else { return Ok(()) };
        let (measure, budget, mut rng) = (case.measure(Want::Sum), Budget::default(), fastrand::Rng::with_seed(seed));
        let numbers = Numbers { measure: &measure, context: Context::new(Goal::SUM, 0, &budget) };
        let (ranking, models) = (Ranking::flat(case.variables), all_models(&case.formula()));
        for shortcuts in SHORTCUTS {
            let formula = case.formula();
            let mut team = Team::new(ClauseSearch::new(&formula, &ranking, numbers, shortcuts, &budget).unwrap(), &budget);
            let step = || {
                let variables = (0..20).map(|_| rng.fork()).map(|mut rng| (rng.choose_multiple(0..case.variables, 4), rng));
                let drawn = variables.map(|(all, mut rng)| Vec::from_iter(all[rng.usize(..4)..].iter().map(|&it| Lit::new(it, rng.bool()))));
                drawn.filter(|clause| is_implied(clause, &models)).for_each(|lemma| formula.known.lemmas().push(lemma));
                team.resume(0).unwrap()
            };
            prop_assert_eq!(&std::iter::repeat_with(step).flatten().next().unwrap().0, &sum);
        }
    }

    #[test]
    fn dynamic_programme_alone(case in case(3..=11).prop_map(natural)) {
        prop_assert_eq!(by_plans(&case, 3, &Budget::default()), vec![case.sum().unwrap_or_default(); 12]);
    }

    #[test]
    fn circuits_have_the_same_models(case in case(3..=10)) {
        let circuit = compile(&case.clauses, &vec![Role::Shown; case.variables], case.variables, None, 0, &Budget::default()).unwrap().0;
        let values = |bits: u32| (0..case.variables).map(|variable| bits >> variable & 1 == 1).collect::<Vec<_>>();
        let models: Vec<u32> = (0..1 << case.variables).filter(|&bits| circuit.holds(&values(bits))).collect();
        prop_assert_eq!(models, all_models(&case.formula()));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn enumeration_agrees_with_branching_beyond_brute_force(shown in 8..14usize, seed: u64) {
        let case = projected(45, shown, seed);
        if has_model(&case) {
            let sum = by_enumeration(&case, 0);
            prop_assert_eq!([3, 8, 16].map(|size| by_enumeration(&case, size)), [sum.clone(), sum.clone(), sum]);
        }
    }

    #[test]
    fn searches_agree_beyond_brute_force(case in case(20..=60), threads in prop_oneof![Just(1), Just(16)]) {
        let sum = whole(&case, &Budget::default());
        prop_assert_eq!(sum.is_some(), has_model(&case));
        if let Some(sum) = sum {
            prop_assert_eq!(by_searches(&case, threads), vec![sum; 27]);
        }
    }

    #[test]
    fn sixteen_threads_share_a_search_with_many_conflicts(shown in 14..34usize, seed: u64) {
        let case = projected(28, shown, seed);
        if has_model(&case) {
            let (budget, ranking) = (Budget::default().with_threads(16), Ranking::flat(case.variables));
            let each = || [TABLES, SCOUTING, MIXED, PROBING].map(|shortcuts| by_search(&case, &case.formula(), &ranking, shortcuts, &budget));
            let alone = Budget::default().with_threads(1).on_threads(|| Ok(by_search(&case, &case.formula(), &ranking, TABLES, &budget)));
            prop_assert_eq!(budget.on_threads(|| Ok(each().to_vec())).unwrap(), vec![alone.unwrap(); 4]);
        }
    }

    #[test]
    fn search_and_dynamic_programme_agree_beyond_brute_force(case in case(60..=200).prop_map(natural)) {
        let budget = Budget::default();
        let sum = whole(&case, &budget).unwrap_or_default();
        prop_assert_eq!(by_plans(&case, 1, &budget), vec![sum.clone(); 4]);
        if has_model(&case) {
            let ranking = Ranker::new(case.variables, &case.clauses, 0).next(1e9, &budget).unwrap();
            prop_assert_eq!(by_search(&case, &case.formula(), &ranking, TABLES, &budget), sum);
        }
    }
}

pub(super) fn plain(variables: usize, clauses: Clauses) -> Case {
    Case { variables, clauses, weights: vec![IBig::ONE; 2 * variables], shown: vec![true; variables] }
}

/// Random clauses of three literals that all hold where every variable is true.
fn planted(variables: usize, clauses: usize) -> Case {
    let drawn = ternary_clauses(variables, fastrand::Rng::with_seed(1));
    let kept = drawn.filter(|clause| clause.iter().any(|literal| literal.value()));
    plain(variables, kept.take(clauses).collect())
}

#[test]
fn eviction_forgetting_and_racing_change_no_count() {
    let (case, roomy, starved) = (planted(76, 250), Budget::default(), Budget::default().with_memory_limit(1 << 40));
    let _everything = starved.lease(starved.leasable()).unwrap();
    let expected = by_search(&case, &case.formula(), &Ranking::flat(case.variables), BRANCHING, &starved);
    let measure = Measure::plain(case.variables);
    let numbers = Numbers { measure: &measure, context: Context::new(Goal::SUM, 0, &roomy) };
    let formula = case.formula();
    let mut race = Race::new(&formula, numbers, 0, &roomy);
    let (turns, raced) = (1..).find_map(|turns| Some((turns, race.turn().unwrap()?.0))).unwrap();
    assert!(turns > 2, "the race had a match");
    assert_eq!(raced, expected);
    assert_eq!(whole(&case, &roomy), Some(expected));
}

#[test]
fn enumerating_many_blocks_changes_no_count() {
    let case = Case { shown: (0..40).map(|variable| variable < 22).collect(), ..planted(40, 130) };
    assert_eq!([20, 24].map(|size| by_enumeration(&case, size)), [0; 2].map(|_| by_enumeration(&case, 0)));
}

#[test]
fn probing_in_several_batches_changes_no_count() {
    let (case, budget) = (planted(300, 4000), Budget::default());
    let sums = [TABLES, PROBING]
        .map(|shortcuts| by_search(&case, &case.formula(), &Ranking::flat(case.variables), shortcuts, &budget));
    assert_eq!(sums[0], sums[1]);
}
