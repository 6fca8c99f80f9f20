//! Each reduction for general clauses, alone, against brute force.

use krom_core::base::Budget;
use krom_core::formula::{Clauses, Lit};
use krom_core::testing::{formula, seeded};
use proptest::prelude::*;

use super::backbone::{find_backbone, has_model};
use super::definitions::show_defined;
use super::eliminate::{eliminate, without_unread_gates};
use super::leaves::without_leaves;
use super::pool::Pool;
use super::sparsify::sparsify;
use super::strengthen::{equivalences, strengthened};
use super::twins::with_twins_merged;
use super::vivify::vivified;
use super::{Effort, Prover, Simplified, deepen, preprocess, simplify};
use crate::Want;
use crate::kernels::Part;
use crate::kernels::scheduler::schedule;
use crate::measure::Measure;
use crate::planner::Context;
use crate::tape::Tape;
use crate::testing::{Case, all_models, case, is_implied};
use crate::tests::oracle::Oracle;

const PLENTY: usize = 1 << 30;

fn satisfiable() -> impl Strategy<Value = Case> {
    case(3..=11).prop_filter("has no model", |case| !all_models(&case.formula()).is_empty())
}

fn with(case: &Case, clauses: Clauses) -> Simplified {
    Simplified::of(case.variables, clauses)
}

/// One that has found a model, and has all the time that it needs; `None` if there is no model.
fn prover<'a>(case: &Case, uses_cadical: bool, budget: &'a Budget) -> Option<Prover<'a>> {
    let mut prover = Prover::new(&case.formula(), 0, budget).unwrap();
    has_model(&mut prover, &case.formula(), budget).unwrap().then(|| {
        prover.allow(PLENTY);
        prover.patience = if uses_cadical { PLENTY } else { prover.patience };
        prover
    })
}

/// Checks all that the tape makes of the answer for what is left after `reduce`, which gives `None` if there is no model.
fn check(case: &Case, reduce: impl Fn(&mut Tape, &Budget) -> Option<Simplified>) {
    let mut case = case.clone();
    // The planner turns a weight of zero into a unit clause before any reduction.
    case.weights.iter_mut().filter(|weight| weight.is_zero()).for_each(|weight| *weight = 2.into());
    let budget = Budget::default();
    Oracle::of_case(&case).check_whole(|goal| {
        let context = Context::new(goal, 0, &budget);
        let mut tape = context.tape(case.measure(goal.want));
        let rest = reduce(&mut tape, &budget).filter(|rest| !all_models(rest).is_empty())?;
        let answer = schedule(Part::General(&rest, &tape.measure), context).unwrap();
        Some(tape.unwind(answer, &[], goal, &budget).unwrap())
    });
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn simplification_is_undone(case in case(3..=10), untidy in prop_oneof![formula(10, 2), formula(10, 4)]) {
        check(&case, |tape, budget| simplify(case.variables, &case.clauses, tape, budget).unwrap());
        let (variables, clauses) = (untidy.variables, untidy.clauses);
        let plain = Case { variables, clauses, weights: vec![1.into(); 2 * variables], shown: vec![true; variables] };
        check(&plain, |tape, budget| simplify(variables, &plain.clauses, tape, budget).unwrap());
    }

    #[test]
    fn the_backbone_is_whole(case in case(3..=11), uses_cadical: bool) {
        let models = all_models(&case.formula());
        let always = |literal: &Lit| models.iter().all(|bits| (bits >> literal.variable() & 1 == 1) == literal.value());
        let expected: Vec<Lit> = (0..2 * case.variables).map(Lit::from_index).filter(always).collect();
        let budget = Budget::default();
        let found = prover(&case, uses_cadical, &budget).map(|mut prover| {
            find_backbone(&mut prover, &case.formula(), &budget).unwrap();
            prover.backbone.sort_unstable();
            prover.backbone
        });
        prop_assert_eq!(found, (!models.is_empty()).then_some(expected));
    }

    #[test]
    fn every_equivalence_is_found(case in satisfiable(), uses_cadical: bool) {
        let (models, budget) = (all_models(&case.formula()), Budget::default());
        let pairs = equivalences(&mut prover(&case, uses_cadical, &budget).unwrap(), &budget).unwrap();
        prop_assert!(pairs.iter().all(|pair| is_implied(pair, &models)));
        let changes = |variable: usize| Vec::from_iter(models.iter().map(|bits| (bits ^ models[0]) >> variable & 1));
        let classes = std::collections::HashSet::<_>::from_iter((0..case.variables).map(changes)).len();
        prop_assert_eq!(pairs.len(), 2 * (case.variables - classes));
    }

    #[test]
    fn strengthening_keeps_the_models_and_leaves_no_idle_literal(case in satisfiable(), uses_cadical: bool) {
        let (models, budget) = (all_models(&case.formula()), Budget::default());
        let clauses = strengthened(&mut prover(&case, uses_cadical, &budget).unwrap(), &case.clauses, &budget).unwrap();
        for clause in clauses.iter().filter(|clause| clause.len() > 2) {
            let without = |place: usize| [&clause[..place], &clause[place + 1..]].concat();
            prop_assert!((0..clause.len()).all(|place| !is_implied(&without(place), &models)));
        }
        prop_assert_eq!(all_models(&with(&case, clauses)), models);
    }

    #[test]
    fn sparsifying_keeps_the_models_and_leaves_no_idle_clause(case in satisfiable(), copies in prop_oneof![Just(1), Just(30)]) {
        // Copies fill several batches.
        let mut formula = with(&case, (0..copies).flat_map(|_| case.clauses.iter().map(<[Lit]>::to_vec)).collect());
        sparsify(&mut formula, PLENTY, 0, &Budget::default()).unwrap();
        let (models, clauses) = (all_models(&case.formula()), &formula.clauses);
        prop_assert_eq!(clauses.len() + formula.known.lemmas().len(), copies * case.clauses.len());
        prop_assert_eq!(&all_models(&formula), &models);
        for left_out in 0..clauses.len() {
            let others = (0..clauses.len()).filter(|&index| index != left_out).map(|index| clauses[index].to_vec());
            prop_assert!(all_models(&with(&case, others.collect())).len() > models.len());
        }
    }

    #[test]
    fn subsumption_and_vivification_keep_the_models(case in satisfiable()) {
        let budget = Budget::default();
        let mut pool = Pool::new(case.variables, &case.clauses, &mut budget.meter()).unwrap();
        pool.subsume(PLENTY, &mut budget.meter()).unwrap();
        for clauses in [pool.to_clauses(), vivified(&case.formula(), PLENTY, &budget).unwrap()] {
            prop_assert_eq!(all_models(&with(&case, clauses)), all_models(&case.formula()));
        }
    }

    #[test]
    fn unread_gates_are_put_back(case in case(3..=10)) {
        check(&case, |tape, budget| {
            let (variables, clauses) = without_unread_gates(case.variables, &case.clauses, tape, budget).unwrap()?;
            Some(Simplified::of(variables, clauses))
        });
    }

    #[test]
    fn elimination_is_undone(case in satisfiable(), oracle_allowance in prop_oneof![Just(0), Just(PLENTY)]) {
        check(&case, |tape, budget| {
            let mut formula = case.formula();
            eliminate(&mut formula, tape, PLENTY, oracle_allowance, budget).unwrap();
            Some(formula)
        });
    }

    #[test]
    fn padoa_shows_exactly_the_defined_variables(case in satisfiable()) {
        let (mut is_hidden, models) = (case.measure(Want::Sum).is_hidden, all_models(&case.formula()));
        let mask = (0..case.variables).fold(0, |mask, variable| mask | u32::from(case.shown[variable]) << variable);
        let mut by_projection = std::collections::HashMap::new();
        let varying = models.iter().fold(0, |all, &bits| all | bits ^ *by_projection.entry(bits & mask).or_insert(bits));
        show_defined(&case.formula(), &mut is_hidden, &mut Effort::new(1000, 0), &Budget::default()).unwrap();
        prop_assert_eq!(is_hidden, (0..case.variables).map(|variable| varying >> variable & 1 == 1).collect::<Vec<_>>());
    }

    #[test]
    fn merging_twins_is_undone(mut case in case(7..=12), signs: [bool; 12], rows in prop::collection::vec(any::<[u8; 3]>(), 1..5)) {
        // Three classes, each of which a clause holds, denies or leaves out.
        let clause = |row: &[u8; 3]| -> Vec<Lit> {
            let kinds = (0..case.variables).map(|variable| (variable, row[variable % 3] % 3));
            kinds.filter(|&(_, kind)| kind < 2).map(|(variable, kind)| Lit::new(variable, signs[variable] ^ (kind == 1))).collect()
        };
        case.clauses = rows.iter().map(clause).chain(case.clauses.iter().take(rows.len() % 2).map(<[Lit]>::to_vec)).collect();
        check(&case, |tape, budget| {
            Some(with(&case, with_twins_merged(&case.formula(), tape, 3, budget).unwrap().unwrap_or(case.clauses.clone())))
        });
    }

    #[test]
    fn merging_twins_with_partners_is_undone(
        mut case in case(8..=10),
        signs: [bool; 10],
        denied: [bool; 2],
        links in prop::collection::vec((0..4usize, 0..4usize, any::<[bool; 2]>()), 1..4),
    ) {
        // Two classes of three, each with its long clauses, and two lone variables. A link joins all of two of these.
        let sets = [0..3, 3..6, 6..7, 7..8];
        let literals = |set: usize, sign: bool| sets[set].clone().map(move |it| Lit::new(it, signs[it] == sign));
        case.clauses = (0..2).map(|set| literals(set, true)).collect();
        (0..2).filter(|&set| denied[set]).for_each(|set| case.clauses.push(literals(set, false).chain(literals(2, true))));
        for (first, second, sides) in links.into_iter().filter(|link| link.0 != link.1) {
            let pairs = literals(first, sides[0]).flat_map(|a| literals(second, sides[1]).map(move |b| [a, b]));
            pairs.for_each(|pair| case.clauses.push(pair));
        }
        check(&case, |tape, budget| {
            Some(with(&case, with_twins_merged(&case.formula(), tape, 3, budget).unwrap().unwrap_or(case.clauses.clone())))
        });
    }

    #[test]
    fn summing_out_leaves_is_undone(mut case in case(3..=7), leaves in prop::collection::vec(any::<(usize, [bool; 2], [i8; 2])>(), 1..6)) {
        for (stem, signs, weights) in leaves {
            case.clauses.push([Lit::new(stem % case.variables, signs[0]), Lit::new(case.variables, signs[1])]);
            case.weights.extend(weights.map(|weight| ((weight % 3) | 1).into()));
            case.shown.push(true);
            case.variables += 1;
        }
        check(&case, |tape, budget| {
            Some(with(&case, without_leaves(&case.formula(), tape, budget).unwrap().unwrap_or(case.clauses.clone())))
        });
    }

    #[test]
    fn all_passes_together_are_undone(case in case(3..=12)) {
        check(&case, |tape, budget| preprocess(case.formula(), tape, 0, budget).unwrap());
    }

    #[test]
    fn the_costly_passes_are_undone_and_their_lemmas_hold(case in satisfiable(), level in prop_oneof![Just(0), Just(1000)]) {
        let models = all_models(&case.formula());
        check(&case, |tape, budget| {
            // Every implied clause of two literals starts as a lemma, for the passes to carry along or to drop.
            let (formula, literals) = (case.formula(), || (0..2 * case.variables).map(Lit::from_index));
            let pairs = literals().flat_map(|a| literals().filter(move |b| a.variable() < b.variable()).map(move |b| [a, b]));
            *formula.known.lemmas() = pairs.filter(|pair| is_implied(pair, &models)).collect();
            let mut prover = Prover::new(&formula, 0, budget).unwrap();
            let rest = deepen(formula, &mut prover, tape, &mut Effort::new(level, 0), budget).unwrap();
            assert!(rest.known.lemmas().iter().all(|lemma| is_implied(lemma, &all_models(&rest))));
            Some(rest)
        });
    }
}

#[test]
fn a_circuit_with_free_outputs_leaves_no_clause() {
    let (inputs, variables, mut rng) = (20, 2000, fastrand::Rng::with_seed(1));
    let mut clauses = Clauses::default();
    for output in (inputs..variables).map(|variable| Lit::new(variable, true)) {
        let [a, b] = [1..8, 8..inputs].map(|back| Lit::new(output.variable() - rng.usize(back), rng.bool()));
        let and = [vec![!output, a], vec![!output, b], vec![output, !a, !b]].to_vec();
        let xor = [[!output, a, b], [!output, !a, !b], [output, !a, b], [output, a, !b]].map(Vec::from).to_vec();
        (if rng.bool() { and } else { xor }).into_iter().for_each(|clause| clauses.push(clause));
    }
    let rest =
        without_unread_gates(variables, &clauses, &mut Tape::new(Measure::plain(variables), false), &Budget::default());
    assert!(rest.unwrap().unwrap().1.is_empty());
}
