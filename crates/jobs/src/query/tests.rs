//! Each question against brute force.

use std::collections::BTreeMap;
use std::sync::Arc;

use krom_core::formula::{Constraint, Feature, FeatureModel, Group, Lit, Statement};
use krom_core::testing::{seeded, weighted};
use proptest::prelude::*;

use super::anomalies::{atomic_sets, backbone, false_optional};
use super::configurator::Configurator;
use super::totals::Totals;
use super::*;
use crate::compile::compile;

/// A random tree over random statements, each of a few clauses and perhaps another constraint. Some clauses follow them.
pub(crate) fn feature_model(seed: u64) -> Formula {
    let mut rng = fastrand::Rng::with_seed(seed);
    let variables = rng.usize(1..8);
    let (mut formula, mut model) = (Formula::new(variables).unwrap(), FeatureModel::default());
    let literals = |rng: &mut fastrand::Rng| -> Vec<Lit> {
        (0..rng.usize(1..5).max(rng.usize(1..3))).map(|_| Lit::from_index(rng.usize(..2 * variables))).collect()
    };
    for feature in 0..variables {
        let parent = (feature > 0).then(|| rng.usize(..feature));
        let group = [Group::Mandatory, Group::Optional, Group::Or][parent.map_or(0, |_| rng.usize(..3))];
        model.features.push(Feature { parent, group, is_abstract: false });
        let (clauses, constraints) = (formula.clauses.len(), formula.constraints.list.len());
        formula.clauses.push(
            parent.into_iter().flat_map(|_| [Lit::new(feature, false)]).chain([Lit::new(parent.unwrap_or(0), true)]),
        );
        (0..rng.usize(..3)).for_each(|_| formula.clauses.push(literals(&mut rng)));
        formula.constraints.list.extend(match rng.usize(..10) {
            0 => Some(Constraint::Xor(literals(&mut rng))),
            1 => Some(Constraint::AtMost(literals(&mut rng).into_iter().map(|it| (it, 1)).collect(), rng.i128(1..3))),
            2 => {
                let terms = (0..variables).map(|it| (Lit::new(it, rng.usize(..4) > 0), rng.u64(1..9))).collect();
                Some(Constraint::AtMost(terms, rng.i128(2..4 * variables as i128 + 2)))
            }
            _ => None,
        });
        let (clauses, constraints) = (clauses..formula.clauses.len(), constraints..formula.constraints.list.len());
        model.statements.push(Statement { text: String::new(), file: 0, line: feature as u64, clauses, constraints });
    }
    (0..rng.usize(..2)).for_each(|_| formula.clauses.push(literals(&mut rng)));
    model.first_constraint = rng.usize(..=variables);
    model.files.push("model".into());
    Formula { features: Some(Arc::new(model)), ..formula }
}

fn projected(mut formula: Formula, shown: [bool; 9]) -> Formula {
    formula.set_projection(&Vec::from_iter((1..=formula.variables).filter(|&x| shown[x - 1]))).unwrap();
    formula
}

fn equal_variables(formula: &Formula, assumptions: &[i32]) -> Option<Vec<Vec<usize>>> {
    let (models, mut columns) = (weighted::models(formula, assumptions), BTreeMap::<Vec<bool>, Vec<usize>>::new());
    for (place, variable) in shown_variables(formula).into_iter().enumerate() {
        columns.entry(models.keys().map(|model| model[place] > 0).collect()).or_default().push(variable);
    }
    let mut classes = Vec::from_iter(columns.into_values().filter(|class| class.len() > 1));
    classes.sort();
    (!models.is_empty()).then_some(classes)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn projected_answers_agree_with_brute_force((formula, _) in weighted::question(9), shown: [bool; 9]) {
        let formula = projected(formula, shown);
        let (options, budget, variables) = (Options::default(), Budget::default(), shown_variables(&formula));
        let with = |literal: i32| weighted::models(&formula, &[literal]);
        let (whole, values) = marginals(&formula, &options, &budget).unwrap();
        prop_assert_eq!(values, Vec::from_iter(variables.iter().map(|&x| weighted::sum(&with(x as i32)))));

        let literals = variables.iter().flat_map(|&x| [x as i32, -(x as i32)]);
        let expected = whole.is_satisfiable.then(|| literals.filter(|&literal| with(-literal).is_empty()).collect());
        prop_assert_eq!(backbone(&formula, &options, &budget).unwrap(), expected);
        prop_assert_eq!(atomic_sets(&formula, &options, &budget).unwrap(), equal_variables(&formula, &[]));

        let circuit = compile(&formula, &options, &budget).unwrap();
        prop_assert_eq!(circuit.atomic_sets(&[], &budget).unwrap(), equal_variables(&formula, &[]));
        prop_assert_eq!(circuit.models(&[], &budget).unwrap().count(), weighted::models(&formula, &[]).len());
    }

    #[test]
    fn a_circuits_atomic_sets_agree_with_brute_force((formula, assumptions) in weighted::question(9)) {
        let (options, budget) = Default::default();
        let circuit = compile(&formula, &options, &budget).unwrap();
        prop_assert_eq!(circuit.atomic_sets(&assumptions, &budget).unwrap(), equal_variables(&formula, &assumptions));
    }

    #[test]
    fn a_feature_models_anomalies_agree_with_brute_force(seed: u64, shown: Option<[bool; 9]>) {
        let formula = shown.into_iter().fold(feature_model(seed), projected);
        let (options, budget) = (Options::default().with_seed(seed), Budget::default());
        let allows = |literals: &[i32]| !weighted::models(&formula, literals).is_empty();
        let is_false_optional = |&variable: &usize| {
            let (feature, child) = (&formula.features.as_ref().unwrap().features[variable - 1], variable as i32);
            feature.group != Group::Mandatory && allows(&[child]) && !allows(&[feature.parent.unwrap() as i32 + 1, -child])
        };
        let expected = allows(&[]).then(|| shown_variables(&formula).into_iter().filter(is_false_optional).collect());
        prop_assert_eq!(false_optional(&formula, &options, &budget).unwrap(), expected);
        prop_assert_eq!(atomic_sets(&formula, &options, &budget).unwrap(), equal_variables(&formula, &[]));
    }

    #[test]
    fn a_configurator_agrees_with_brute_force_over_a_run_of_selections(seed: u64, shown: Option<[bool; 9]>) {
        let (formula, (options, budget)) = (shown.into_iter().fold(feature_model(seed), projected), Default::default());
        let (mut configurator, mut rng) =
            (Configurator::new(&formula, &options, &budget).unwrap(), fastrand::Rng::with_seed(seed));
        let spent = Budget::default();
        spent.cancel();
        for length in [2, 0, 1, 3, 0, 1] {
            let selection =
                Vec::from_iter((0..length).map(|_| Lit::from_index(rng.usize(..2 * formula.variables)).to_dimacs()));
            let allows = |more: &[i32]| !weighted::models(&formula, &[&selection, more].concat()).is_empty();
            let literals = shown_variables(&formula).into_iter().flat_map(|x| [x as i32, -(x as i32)]);
            let expected = allows(&[]).then(|| literals.filter(|&literal| !allows(&[-literal])).collect());
            prop_assert!(configurator.forced(&selection, &spent).is_err());
            prop_assert_eq!(configurator.forced(&selection, &budget).unwrap(), expected);
        }
    }

    #[test]
    fn many_counts_agree_with_brute_force_by_either_route((formula, query) in weighted::question(7), shown: [bool; 9]) {
        let (formula, (options, budget)) = (projected(formula, shown), Default::default());
        let mut totals = Totals::new(&formula, &options);
        for query in [&[], &query[..], &[], &query[..]] {
            let (total, models) = (totals.total(query, 1 << 30, &budget).unwrap(), weighted::models(&formula, query));
            prop_assert_eq!((total.value, total.is_satisfiable), (weighted::sum(&models), !models.is_empty()));
        }
        prop_assert!(totals.has_circuit());
    }
}

#[test]
fn a_circuit_finds_more_atomic_sets_than_one_pass_holds() {
    let (mut formula, (options, budget)) = (Formula::new(450).unwrap(), Default::default());
    for first in 1..=150 {
        [1, -1].into_iter().for_each(|sign| formula.add_clause(&[sign * first, -sign * (first + 300)]).unwrap());
    }
    let expected = Some(Vec::from_iter((1..=150).map(|first| vec![first, first + 300])));
    assert_eq!(compile(&formula, &options, &budget).unwrap().atomic_sets(&[], &budget).unwrap(), expected);
    assert_eq!(atomic_sets(&formula, &options, &budget).unwrap(), expected);
}

/// Shuffled chains of implications, some in both directions, and a few wider clauses across them.
#[test]
fn the_solver_and_a_circuit_agree_on_the_anomalies_of_chains() {
    let (mut rng, (options, budget)) = (fastrand::Rng::with_seed(1), Default::default());
    for _ in 0..40 {
        let (mut formula, mut literals) = (Formula::new(150).unwrap(), Vec::from_iter(1..=150));
        rng.shuffle(&mut literals);
        literals.iter_mut().filter(|_| rng.usize(..5) == 0).for_each(|literal| *literal *= -1);
        for place in 1..literals.len() {
            let (own, earlier) = (literals[place], literals[place.saturating_sub(rng.usize(1..3))]);
            formula.add_clause(&[-own, earlier]).unwrap();
            match rng.usize(..40) {
                0..5 => formula.add_clause(&[own, -earlier]).unwrap(),
                5..8 => formula.add_clause(&[own, -earlier, rng.i32(1..=150)]).unwrap(),
                8 if place > 100 => formula.add_clause(&[-own, -earlier]).unwrap(),
                _ => {}
            }
        }
        let circuit = compile(&formula, &options, &budget).unwrap();
        assert_eq!(atomic_sets(&formula, &options, &budget).unwrap(), circuit.atomic_sets(&[], &budget).unwrap());
        assert_eq!(backbone(&formula, &options, &budget).unwrap(), circuit.backbone(&[], &budget).unwrap());
    }
}
