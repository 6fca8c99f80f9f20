//! Edits, redundant constraints, explanations in order and DIMACS, against brute force.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Count, Options};
use krom_core::formula::{Formula, Lit, assignments};
use krom_core::testing::{seeded, weighted};
use krom_formats::Reader;
use proptest::prelude::*;

use crate::convert::write_dimacs;
use crate::count::total;
use crate::diff::{Edit, diff};
use crate::evidence::{Explainer, Outcome, redundant};
use crate::query::tests::feature_model;

/// Each as the sorted names of its features.
fn products(formula: &Formula) -> BTreeSet<BTreeSet<String>> {
    let models = assignments(formula.variables).filter(|values| formula.is_satisfied_by(values));
    models.map(|values| formula.names.values().zip(values).filter(|it| it.1).map(|it| it.0.clone()).collect()).collect()
}

/// The models of a [`feature_model`] without the statements on these `lines`.
fn models_without(formula: &Formula, lines: &[u64]) -> usize {
    let gone =
        Vec::from_iter(formula.features.iter().flat_map(|it| &it.statements).filter(|it| lines.contains(&it.line)));
    let mut rest = Formula::new(formula.variables).unwrap();
    for place in (0..formula.clauses.len()).filter(|place| !gone.iter().any(|it| it.clauses.contains(place))) {
        rest.clauses.push(formula.clauses[place].iter().copied());
    }
    let constraints = formula.constraints.list.iter().zip(0..);
    let kept = constraints.filter(|(_, place)| !gone.iter().any(|it| it.constraints.contains(place)));
    rest.constraints.list.extend(kept.map(|(constraint, _)| constraint.clone()));
    weighted::models(&rest, &[]).len()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn an_edit_is_told_by_its_products(seeds: [u64; 2], is_small: bool, shift in 0..3usize) {
        let mut versions = seeds.map(|seed| feature_model(if is_small { seeds[0] } else { seed }));
        if is_small {
            versions[shift % 2].add_clause(&[1, -1, 1][..shift + 1]).unwrap();
            versions[shift % 2].constraints.list.pop();
        }
        for (formula, shift) in versions.iter_mut().zip([0, if is_small { 0 } else { shift }]) {
            formula.names = (1..=formula.variables).map(|it| (it, format!("F{}", (it + shift) % 7))).collect();
        }
        let found = diff(&versions[0], &versions[1], &Options::default(), &Budget::default()).unwrap();
        let [old, new] = versions.each_ref().map(products);
        let (added, removed) = (&new - &old, &old - &new);
        let counts = [found.common, found.added, found.removed].map(|count| count.as_ref().and_then(Count::to_u128));
        prop_assert_eq!(counts, [(&old & &new).len(), added.len(), removed.len()].map(|count| Some(count as u128)));
        let kinds = [[Edit::Arbitrary, Edit::Generalisation], [Edit::Specialisation, Edit::Refactoring]];
        prop_assert_eq!(found.kind, kinds[usize::from(added.is_empty())][usize::from(removed.is_empty())]);
        for (example, changed) in [(found.added_example, added), (found.removed_example, removed)] {
            prop_assert!(example.map_or(changed.is_empty(), |names| changed.contains(&BTreeSet::from_iter(names))));
        }
    }

    #[test]
    fn redundant_constraints_can_all_go_and_no_other_can(seed: u64) {
        let formula = feature_model(seed);
        let (found, count) =
            (redundant(&formula, &Options::default(), &Budget::default()).unwrap(), models_without(&formula, &[]));
        prop_assert_eq!(found.is_none(), count == 0);
        let Some(lines) =
            found.map(|found| Vec::from_iter(found.iter().filter_map(|reason| reason.line))) else { return Ok(()) };
        let tried = formula.features.as_ref().unwrap().first_constraint as u64..formula.variables as u64;
        prop_assert!(lines.iter().all(|line| tried.contains(line)) && models_without(&formula, &lines) == count);
        for other in tried.filter(|line| !lines.contains(line)) {
            prop_assert!(models_without(&formula, &[&lines[..], &[other]].concat()) > count);
        }
    }

    #[test]
    fn each_deduction_follows_from_its_clause_and_those_before(formula in krom_core::testing::formula(6, 3), pair: [u8; 2]) {
        let Some([premise, conclusion]) = (formula.variables > 0).then(|| pair.map(|it| Lit::from_index(usize::from(it) % (2 * formula.variables)))) else { return Ok(()) };
        let (options, budget) = Default::default();
        let reasoning =
            Explainer::new(&formula, &options, &budget).unwrap().reasoning(&[premise], Some(conclusion)).unwrap();
        let (denied, mut used) =
            ([premise.to_dimacs(), (!conclusion).to_dimacs()], Formula::new(formula.variables).unwrap());
        prop_assert_eq!(reasoning.is_some(), weighted::models(&formula, &denied).is_empty());
        let Some(reasoning) = reasoning else { return Ok(()) };
        let mut known = Vec::new();
        for deduction in reasoning {
            prop_assert!(deduction.supposed.iter().all(|literal| denied.contains(literal)));
            known.extend(deduction.supposed);
            let clause = formula.clauses().nth(deduction.reason.clause.unwrap() - 1).unwrap();
            let open = BTreeSet::from_iter(clause.iter().copied().filter(|literal| !known.contains(&-literal)));
            used.add_clause(&clause).unwrap();
            match deduction.outcome {
                Outcome::Literals(literals) => {
                    prop_assert!(open.iter().all(|literal| literals.contains(literal)));
                    known.extend(literals);
                }
                Outcome::Contradiction => prop_assert!(open.is_empty()),
                Outcome::Cases => {}
            }
        }
        prop_assert!(weighted::models(&used, &denied).is_empty());
    }

    #[test]
    fn dimacs_has_the_same_total((mut formula, _) in weighted::question(7), seed: u64) {
        let other = feature_model(seed);
        formula.constraints.list.extend(other.constraints.list.into_iter().filter(|_| other.variables <= formula.variables));
        let (mut text, (options, budget)) = (Vec::new(), Default::default());
        write_dimacs(&formula, &mut text, &budget).unwrap();
        let read = Reader::new(&text[..], "in").with_strict(true).formula(&budget).unwrap().problem;
        prop_assert!(read.constraints.list.is_empty());
        prop_assert_eq!(total(&read, &[], &options, &budget).unwrap().value, weighted::sum(&weighted::models(&formula, &[])));
    }
}
