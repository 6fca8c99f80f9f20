//! Every kind of job, through its parts' files, against brute force.

use krom_core::formula::Formula;
use krom_core::testing::{formula, least_cost, models, seeded, weighted, weighted_formula};
use krom_formats::Reader;
use proptest::prelude::*;

use super::*;
use crate::maxsat::MaxSat;

fn split(whole: Whole, parts: usize) -> Split {
    let split = Split::new(whole, parts, &Options::default(), &Budget::default().with_threads(1)).unwrap();
    assert!((1..=parts).contains(&split.cubes().len()));
    Split::restore(reread(&split, None), split.cubes().to_vec(), split.job()).unwrap()
}

fn reread(split: &Split, part: Option<usize>) -> Whole {
    let (mut file, budget) = (Vec::new(), Budget::default());
    split.write(part, &mut file, &budget).unwrap();
    let name = if split.task().is_some() { "part.cnf" } else { "part.wcnf" };
    let parsed = Reader::new(&file[..], name).with_strict(true).whole(&budget).unwrap();
    let label = match &parsed.problem {
        Whole::Wcnf(formula) => formula.part_label(),
        cnf => cnf.hard().part_label(),
    };
    assert_eq!((label, parsed.warnings), (split.label(part), Vec::new()));
    parsed.problem
}

fn cnf_parts(split: &Split) -> impl Iterator<Item = (usize, Formula)> {
    (0..split.cubes().len()).map(|part| match reread(split, Some(part)) {
        Whole::Cnf(formula) => (part, formula),
        _ => panic!("a CNF part was read as WCNF"),
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn counts_add_up_for_every_task(
        (mut formula, _) in weighted::question(8),
        shown in prop::option::of(any::<[bool; 8]>()),
        parts in 1..10usize,
    ) {
        if let Some(shown) = shown {
            formula.set_projection(&Vec::from_iter((1..=formula.variables).filter(|&x| shown[x - 1]))).unwrap();
        }
        let (expected, split) = (weighted::models(&formula, &[]), split(Whole::Cnf(formula.clone()), parts));
        let mut merge = split.merge();
        for (part, own) in cnf_parts(&split) {
            prop_assert_eq!((merge.total(), own.task()), (None, formula.task()));
            let models = weighted::models(&own, &[]);
            for _ in 0..2 {
                merge.add_total(part, &weighted::sum(&models).to_string(), !models.is_empty()).unwrap();
            }
        }
        let total = merge.total().unwrap();
        prop_assert_eq!((total.value, total.is_satisfiable), (weighted::sum(&expected), !expected.is_empty()));
    }

    #[test]
    fn a_model_is_found_if_there_is_one(formula in prop_oneof![formula(10, 2), formula(10, 4)], parts in 1..10usize) {
        let split = split(Whole::Cnf(formula.clone()), parts);
        let mut merge = split.merge();
        for (part, own) in cnf_parts(&split) {
            match crate::solve::solve(&own, &Options::default(), &Budget::default()).unwrap() {
                Some(model) => prop_assert_eq!(merge.add_model(part, &Vec::from_iter(model.literals())).unwrap(), 0),
                None => merge.add_refutation(part).unwrap(),
            }
        }
        match merge.best().unwrap() {
            MaxSat::Optimum { model, .. } => prop_assert!(formula.is_satisfied_by(model.values())),
            other => prop_assert!(other == MaxSat::Unsatisfiable && models(&formula).is_zero()),
        }
    }

    #[test]
    fn the_best_part_has_the_optimum(formula in weighted_formula(8, 3), parts in 1..8usize) {
        let (expected, split) = (least_cost(&formula), split(Whole::Wcnf(formula), parts));
        let mut merge = split.merge();
        for part in 0..split.cubes().len() {
            let Whole::Wcnf(own) = reread(&split, Some(part)) else { panic!("a WCNF part was read as CNF") };
            let costs = krom_core::formula::assignments(own.variable_count()).filter_map(|values| Some((own.cost(&values)?, values)));
            match costs.min() {
                Some((cost, values)) => {
                    let literals = Vec::from_iter(krom_core::formula::Model { values }.literals());
                    prop_assert_eq!(merge.add_model(part, &literals).unwrap(), cost);
                    merge.add_lower_bound(part, cost).unwrap();
                }
                None => merge.add_refutation(part).unwrap(),
            }
            prop_assert!(expected.is_none_or(|least| merge.lower_bound() <= least));
        }
        match merge.best().unwrap() {
            MaxSat::Optimum { cost, .. } => prop_assert_eq!(Some(cost), expected),
            other => prop_assert_eq!((other, expected), (MaxSat::Unsatisfiable, None)),
        }
    }
}

/// Lattices joined corner to corner, of which only the last is wide.
#[test]
fn cuts_go_where_the_states_are() {
    let mut formula = Formula::default();
    for (rows, columns) in [(40, 3), (9, 9)] {
        let first = formula.variables as i32 + 1;
        for cell in 0..rows * columns {
            let others = [(cell % columns > 0).then_some(1), (cell >= columns).then_some(columns)];
            others
                .iter()
                .flatten()
                .for_each(|step| formula.add_clause(&[-first - cell, -first - cell + step]).unwrap());
        }
    }
    formula.add_clause(&[-120, -121]).unwrap();
    let (options, budget) = Default::default();
    let split = split(Whole::Cnf(formula.clone()), 4);
    assert_eq!(split.cubes().len(), 4);
    assert!(split.cubes().concat().iter().all(|literal| literal.abs() > 120), "{:?}", split.cubes());
    let total = |cube: &[i32]| crate::count::total(&formula, cube, &options, &budget).unwrap().value;
    assert_eq!(crate::solution::sum(Vec::from_iter(split.cubes().iter().map(|cube| total(cube))).iter()), total(&[]));
}

#[test]
fn a_dense_formula_needs_more_parts_to_be_even() {
    let (mut formula, mut rng, (options, budget)) =
        (Formula::default(), fastrand::Rng::with_seed(1), Default::default());
    for (a, b) in (1..40).flat_map(|a| (a + 1..=40).map(move |b| (a, b))).filter(|_| rng.bool()) {
        formula.add_clause(&[-a, -b]).unwrap();
    }
    let count = |cube: &[i32]| {
        crate::count::total(&formula, cube, &options, &budget).unwrap().value.parts().0.to_u128().unwrap()
    };
    let split = Split::even(Whole::Cnf(formula.clone()), 4, &options, &budget).unwrap();
    let counts = Vec::from_iter(split.cubes().iter().map(|cube| count(cube)));
    assert_eq!(counts.iter().sum::<u128>(), count(&[]));
    assert!((5..=64).contains(&counts.len()) && counts.iter().all(|&own| 2 * own < count(&[])), "{counts:?}");
}

#[test]
fn impossible_answers_are_refused() {
    let mut formula = Formula::new(2).unwrap();
    formula.add_clause(&[1, 2]).unwrap();
    let split = split(Whole::Cnf(formula), 3);
    let mut merge = split.merge();
    let model = |part: Formula| crate::solve::solve(&part, &Options::default(), &Budget::default()).unwrap().unwrap();
    let models = Vec::from_iter(cnf_parts(&split).map(|(_, part)| Vec::from_iter(model(part).literals())));
    for model in [&models[1][..], &[-1, -2], &[1], &[2, 1], &[1, 2, 3], &[1, 0], &[1, i32::MIN]] {
        assert!(merge.add_model(0, model).is_err(), "{model:?}");
    }
    for (value, is_satisfiable) in [("", true), ("1/0", true), ("1/2", true), ("-1", true), ("0", true), ("1", false)] {
        assert!(merge.add_total(0, value, is_satisfiable).is_err(), "{value}");
    }
    assert!(merge.best().is_none() && merge.add_total(3, "1", true).is_err());
    assert!(merge.add_model(0, &models[0]).is_ok() && merge.add_refutation(0).is_err());
    assert!(merge.add_total(0, &"7".repeat(20_000), true).is_ok() && merge.add_total(0, "1", true).is_err());
}
