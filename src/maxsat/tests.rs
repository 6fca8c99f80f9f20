//! Each optimising kernel, alone, against brute force.

use proptest::prelude::*;

use super::parts::{as_factors, split};
use crate::cores::{self, Bounds, Target};
use crate::formula::WeightedFormula;
use crate::testing::{least_cost, plans, seeded, weighted_formula};
use crate::{Budget, MaxSat, Options, dynamic, maxsat, solve};

fn tidy_parts(formula: &WeightedFormula) -> Vec<WeightedFormula> {
    let has_empty_hard_clause = formula.hard.clauses.iter().any(<[_]>::is_empty);
    let parts = if has_empty_hard_clause { Vec::new() } else { split(formula, &Budget::default()).unwrap().0 };
    parts.into_iter().map(|part| part.formula).collect()
}

/// Checks every bound that the search reports on the way.
fn by_cores(formula: &WeightedFormula, least: u128) -> Bounds {
    let budget = Budget::default();
    let values = solve(&formula.hard, &Options::default(), &budget).unwrap().unwrap().values;
    let mut bounds = Bounds { lower: 0, best: (formula.cost(&values).unwrap(), values) };
    let report = |bounds: &Bounds| assert!(bounds.lower <= least && least <= bounds.best.0);
    cores::minimise(formula, Target { enough: None, allowed: u128::MAX }, 0, &budget, &mut bounds, &report).unwrap();
    bounds
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn whole_optimum(formula in prop_oneof![weighted_formula(10, 2), weighted_formula(10, 4)]) {
        match maxsat(&formula, &Options::default(), &Budget::default()).unwrap() {
            MaxSat::Optimum { cost, model } => {
                prop_assert_eq!(Some(cost), least_cost(&formula));
                prop_assert_eq!(formula.culprits(&model).iter().map(|clause| u128::from(clause.weight)).sum::<u128>(), cost);
            }
            other => prop_assert_eq!((other, least_cost(&formula)), (MaxSat::Unsatisfiable, None)),
        }
    }

    #[test]
    fn at_most_is_answered_on_both_sides_of_the_optimum(formula in weighted_formula(9, 3)) {
        let ask = |cost| maxsat(&formula, &Options::default().with_cost_at_most(cost), &Budget::default()).unwrap();
        if let Some(least) = least_cost(&formula).filter(|&least| least > 0) {
            prop_assert!(matches!(ask(least), MaxSat::Optimum { cost, .. } if cost == least), "at the optimum");
            prop_assert_eq!(ask(least - 1), MaxSat::NoneWithin { lower_bound: least });
        }
    }

    #[test]
    fn dynamic_programme_alone(formula in prop_oneof![weighted_formula(10, 2), weighted_formula(10, 4)]) {
        let budget = Budget::default();
        for part in tidy_parts(&formula) {
            let (skeleton, costs) = as_factors(&part, &budget).unwrap();
            for plan in plans(&skeleton, &budget) {
                let best = dynamic::minimise(&skeleton, &costs, &plan, &budget).unwrap();
                prop_assert_eq!(best.as_ref().map(|(cost, _)| *cost), least_cost(&part));
                prop_assert_eq!(best.and_then(|(_, values)| part.cost(&values)), least_cost(&part));
            }
        }
    }

    #[test]
    fn core_guided_search_alone(formula in prop_oneof![weighted_formula(11, 2), weighted_formula(11, 4)]) {
        for part in tidy_parts(&formula) {
            if let Some(least) = least_cost(&part) {
                let Bounds { lower, best: (cost, values) } = by_cores(&part, least);
                prop_assert_eq!((lower, cost, part.cost(&values)), (least, least, Some(least)));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn kernels_agree_beyond_brute_force(formula in weighted_formula(24, 2)) {
        let budget = Budget::default();
        for part in tidy_parts(&formula) {
            let (skeleton, costs) = as_factors(&part, &budget).unwrap();
            if let Some((least, _)) = dynamic::minimise(&skeleton, &costs, &plans(&skeleton, &budget)[0], &budget).unwrap() {
                let bounds = by_cores(&part, least);
                prop_assert_eq!((bounds.lower, bounds.best.0), (least, least));
            }
        }
    }
}
