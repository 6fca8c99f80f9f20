//! The methods that take rows as they are.

use krom_core::formula::{Row, Rows};

use super::*;
use crate::forms::Program;
use crate::methods::Nearby;
use crate::minimise_program;

/// Knapsack and covering rows that a hidden model meets, and a wish for each variable.
fn program(seed: u64, variables: usize, heaviest: i128) -> Program {
    let mut rng = fastrand::Rng::with_seed(seed);
    let model = Vec::from_iter((0..variables).map(|_| rng.bool()));
    let (mut formula, mut rows) = (SoftCnf::new(variables), Rows::default());
    (0..variables).for_each(|variable| formula.add(&[Lit::new(variable, rng.u8(..4) > 0)], rng.i128(1..100)));
    for _ in 0..rng.usize(1..7) {
        let (length, is_packing) = (rng.usize(3..=variables), rng.u8(..4) > 0);
        let members = rng.choose_multiple(0..variables, length).into_iter();
        let terms = members.map(|it| (Lit::new(it, is_packing == (rng.u8(..8) == 0)), rng.i128(1..=heaviest)));
        let mut row = Row { terms: terms.collect(), degree: 0 };
        row.degree = row.slack(|literal| literal.holds(&model));
        row.terms.iter_mut().for_each(|term| term.1 = term.1.min(row.degree));
        row.terms.sort_by_key(|term| -term.1);
        rows.list.extend((row.degree > 0).then_some(row));
    }
    Program { formula, rows }
}

fn heaviest() -> impl Strategy<Value = i128> {
    prop_oneof![Just(1), Just(9), Just(1000), Just(1 << 100)]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_method_alone(seed: u64, heaviest in heaviest()) {
        let (program, budget) = (program(seed, 12, heaviest), Budget::default());
        let (Program { formula, rows }, cost) = (&program, |values: &[bool]| program.cost(values));
        let (least, start) = (assignments(12).map(|values| cost(&values)).min().unwrap(), [false; 12]);
        let linear = || Linear::new(formula, &rows.list, 0, seed, &budget).unwrap();
        prop_assert_eq!(alone(&start, usize::MAX, cost, |_| Box::new(linear())).upper, least);
        prop_assert!(bounds_never_pass(least, 12, Box::new(linear())));
        prop_assert_eq!(alone(&start, 40, cost, |_| Box::new(Nearby::new(linear()))).upper, least);
        let walk = alone(&start, 10, cost, |_| Box::new(Walk::new(formula, &rows.list, seed)));
        prop_assert!(walk.upper < program.cost_of_no_model());
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn kernels_agree_beyond_brute_force(seed: u64, heaviest in prop_oneof![Just(1i128), Just(12)]) {
        let (program, start) = (program(seed, 26, heaviest), vec![false; 26]);
        let (budget, cost) = (Budget::default(), |values: &[bool]| program.cost(values));
        let clauses = program.to_clauses(&budget).unwrap();
        let least = alone(&start, usize::MAX, cost, |_| Box::new(Learning::new(&clauses, 0, &budget).unwrap())).upper;
        for (kernel, threads) in [(None, 1), (Some("linear"), 1), (Some("linear"), 4)] {
            let job = |context: Context| minimise_program(&program, start.clone(), Context { kernel, ..context });
            prop_assert!(checked(least, threads, cost, job).is_closed());
        }
    }
}
