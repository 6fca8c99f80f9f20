//! The engine and the annotated problem against brute force.

use std::sync::{Arc, Mutex};

use krom_core::base::{Budget, Error, Limit, Options};
use krom_core::formula::{Formula, WeightedFormula};
use krom_core::formula::{Lit, assignments, satisfies};
use krom_core::testing::{formula, least_cost, seeded, weighted_formula};
use krom_jobs::maxsat::MaxSat;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::razgon::annotated::annotated_culprits;
use crate::study::{Engine, Study};

fn cnf(clauses: &[&[i32]]) -> Formula {
    let mut formula = Formula::default();
    clauses.iter().for_each(|clause| formula.add_clause(clause).unwrap());
    formula
}

fn plain() -> Study {
    Study::new(Engine::Compression)
}

fn minimum(study: &mut Study, formula: &WeightedFormula) -> krom_core::base::Result<MaxSat> {
    study.maxsat(formula, &Options::default(), &Budget::default())
}

/// The minimum, and the question for each k around it, with and without shortcuts.
fn assert_agrees(formula: &WeightedFormula) {
    let (least, budget) = (least_cost(formula), Budget::default());
    for mut study in [plain(), plain().with_reading("no-shortcuts").unwrap()] {
        match minimum(&mut study, formula).unwrap() {
            MaxSat::Optimum { cost, .. } => assert_eq!(Some(cost), least),
            other => assert_eq!((other, least), (MaxSat::Unsatisfiable, None)),
        }
        let Some(least) = least else { continue };
        for k in [0, least.saturating_sub(1), least, least + 1, u128::MAX] {
            match study.maxsat(formula, &Options::default().with_cost_at_most(k), &budget).unwrap() {
                MaxSat::Optimum { cost, .. } => assert!(cost == least && cost <= k),
                MaxSat::Feasible { cost, lower_bound, .. } => assert!(lower_bound <= least && cost <= k),
                MaxSat::NoneWithin { lower_bound, .. } => assert!(k < lower_bound && lower_bound <= least),
                _ => panic!("the hard clauses have a model"),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn weights_and_hard_clauses_agree_with_brute_force(formula in weighted_formula(5, 2)) {
        assert_agrees(&formula);
    }

    #[test]
    fn dense_formulas_agree_with_brute_force(clauses in vec(prop::array::uniform2(0..14usize), 0..30)) {
        let mut formula = WeightedFormula::default();
        for clause in clauses {
            formula.add_soft(1, &clause.map(|index| Lit::from_index(index).to_dimacs())).unwrap();
        }
        assert_agrees(&formula);
    }

    #[test]
    fn the_annotated_problem_agrees_with_brute_force(
        mut formula in formula(7, 2),
        implied in vec(0..16usize, 0..7),
        fixed in vec(2..16usize, 0..3),
        k in 0..5usize,
    ) {
        implied.iter().for_each(|&index| formula.add_clause(&[-1, Lit::from_index(index).to_dimacs()]).unwrap());
        let fixed: Vec<Lit> = fixed.into_iter().map(Lit::from_index).collect();
        let broken = |values: &Vec<bool>| -> Vec<usize> {
            (0..formula.clause_count()).filter(|&at| !satisfies(values, &formula.clauses[at])).collect()
        };
        let allowed: Vec<_> = assignments(8).filter(|values| fixed.iter().all(|each| each.holds(values))).collect();
        let sets: Vec<_> = allowed.iter().filter(|values| values[0]).map(broken).collect();
        let is_valid = allowed.iter().any(|values| broken(values).is_empty());
        let literals: Vec<i32> = fixed.iter().map(|literal| literal.to_dimacs()).collect();
        match annotated_culprits(&formula, &literals, 1, k, &Budget::default()) {
            Ok(Some(found)) => prop_assert!(is_valid && found.len() <= k && sets.contains(&found)),
            Ok(None) => prop_assert!(is_valid && sets.iter().all(|set| set.len() > k)),
            Err(error) => prop_assert!(!is_valid && matches!(error, Error::Argument(_))),
        }
    }
}

#[test]
fn empty_unit_repeated_and_tautological_clauses_are_taken() {
    assert_agrees(&WeightedFormula::default());
    let mut formula = cnf(&[&[], &[1], &[1, 1], &[1], &[-1], &[-1, -1, -1], &[2, -2, 3], &[]]);
    assert_agrees(&formula.clone().into());
    formula.variables = 3_000_000;
    assert!(matches!(minimum(&mut plain(), &formula.into()), Ok(MaxSat::Optimum { cost: 4, .. })));
}

#[test]
fn a_wide_clause_is_refused_by_number() {
    let error = minimum(&mut plain(), &cnf(&[&[1], &[1, 2, 3]]).into()).unwrap_err();
    assert!(matches!(&error, Error::Argument(message) if message.starts_with("clause 2 has 3 literals")), "{error}");
}

#[test]
fn the_annotated_problem_checks_its_arguments() {
    let formula = cnf(&[&[1, 2], &[-1, 3]]);
    let cases: [(&[i32], i32, &str); 6] = [
        (&[0], 1, "not a literal"),
        (&[1], 0, "not a literal"),
        (&[1], i32::MIN, "limit"),
        (&[2, -2], 1, "both 2 and -2"),
        (&[-1], 1, "variable 1"),
        (&[-1, -2], 3, "no model"),
    ];
    for (literals, literal, expected) in cases {
        let error = annotated_culprits(&formula, literals, literal, 1, &Budget::default()).unwrap_err();
        assert!(matches!(&error, Error::Argument(message) if message.contains(expected)), "{error}");
    }
}

#[test]
fn the_trace_follows_the_paper_and_the_leaves_are_counted() {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&lines);
    let mut study = plain().with_trace(move |line| sink.lock().unwrap().push(line.trim().to_string()));
    minimum(&mut study, &cnf(&[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]]).into()).unwrap();
    let lines = lines.lock().unwrap();
    let leaf = "depth 0, k = 0: Step 2, NO";
    assert_eq!(lines[3..6], ["C4 = (-1 v -2) joins S", "I2: S = {C4}, k = 0", "E = {}, L = {-1}"]);
    assert_eq!([&lines[7], &lines[10], &lines[11]], [leaf, leaf, "I2 returns NO"]);
    assert_eq!(study.statistics()[..2], [("leaves", 2), ("largest_tree", 1)]);
}

#[test]
fn a_stopped_run_keeps_its_model_and_bound() {
    let mut formula = WeightedFormula::default();
    (1..=40).flat_map(|variable| [variable, -variable]).for_each(|literal| formula.add_soft(1, &[literal]).unwrap());
    let stopped = |options: Options, trigger: &'static str| {
        let budget = Budget::default();
        let handle = budget.clone();
        let mut study = plain().with_trace(move |line| {
            if line.starts_with("I2: ") && line.ends_with(trigger) {
                handle.cancel();
            }
        });
        (study.maxsat(&formula, &options, &budget), budget.progress())
    };
    let (outcome, progress) = stopped(Options::default(), "k = 3");
    assert!(matches!(outcome, Ok(MaxSat::Feasible { cost: 40, lower_bound: 3, .. })), "{outcome:?}");
    assert_eq!((progress.lower_bound, progress.upper_bound), (Some(3.into()), Some(40.into())));
    let (outcome, _) = stopped(Options::default().with_cost_at_most(9), "k = 9");
    assert!(matches!(outcome, Err(Error::Stopped(Limit::Cancelled))), "{outcome:?}");
}
