//! Every job on formulas with exclusive ors and cardinality constraints, against brute force.

use std::collections::BTreeMap;

use dashu_int::UBig;
use krom_core::base::Budget;
use krom_core::base::Options;
use krom_core::formula::{Constraint, Constraints, Formula, Lit};
use krom_core::formula::{WeightedFormula, Weights, assignments};
use krom_core::testing::{least_cost, seeded, weighted};
use krom_formats::Reader;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::evidence::Sat;
use crate::incremental::Solver;
use crate::maxsat::MaxSat;

const VARIABLES: usize = 8;

fn constraint() -> impl Strategy<Value = Constraint> {
    let literal = || (0..2 * VARIABLES).prop_map(Lit::from_index);
    let terms = |weights| vec((literal(), weights), 1..8);
    prop_oneof![
        2 => vec(literal(), 1..8).prop_map(Constraint::Xor),
        1 => (terms(1..2u64), -1..6i128).prop_map(|(terms, bound)| Constraint::AtMost(terms, bound)),
        1 => (terms(0..9u64), 0..25i128).prop_map(|(terms, bound)| Constraint::AtMost(terms, bound)),
    ]
}

/// Written and read again, so that the reader is tested too.
fn formula() -> impl Strategy<Value = Formula> {
    let clause = vec((0..2 * VARIABLES).prop_map(Lit::from_index), 2..4);
    (vec(constraint(), 1..5), vec(clause, 0..3)).prop_map(|(list, clauses)| {
        let constraints = Constraints { list, ..Constraints::default() };
        let built =
            Formula { variables: VARIABLES, clauses: clauses.into_iter().collect(), constraints, ..Formula::default() };
        let text = built.to_string();
        let read = Reader::new(text.as_bytes(), "in").with_strict(true).formula(&Budget::default()).unwrap().problem;
        assert_eq!(read.to_string(), text);
        read
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn counts_and_circuits(mut formula in formula(), shown: Option<[bool; VARIABLES]>, weighs in 0..3) {
        let (options, budget) = (Options::default(), Budget::default().with_threads(1));
        match weighs {
            0 => formula.set_weights(2, 3.into(), (-2).into()).unwrap(),
            1 => (1..=VARIABLES).for_each(|variable| formula.set_weights(variable, 2.into(), 5.into()).unwrap()),
            _ => {}
        }
        if let Some(shown) = shown {
            formula.set_projection(&Vec::from_iter((1..=VARIABLES).filter(|&x| shown[x - 1]))).unwrap();
        }
        let expected = weighted::sum(&weighted::models(&formula, &[]));
        if weighs == 1 {
            formula.terms.weights = Weights { others: Some([2.into(), 5.into()]), ..Weights::default() };
        }
        prop_assert_eq!(&crate::count::total(&formula, &[], &options, &budget).unwrap().value, &expected);
        let circuit = crate::compile::compile(&formula, &options, &budget).unwrap();
        prop_assert_eq!((circuit.variable_count(), circuit.total(&[], &budget).unwrap().value), (VARIABLES, expected));
    }

    #[test]
    fn models_and_optima(formula in formula(), costs: [u8; VARIABLES]) {
        let (options, budget) = (Options::default(), Budget::default().with_threads(1));
        let has_model = assignments(VARIABLES).any(|values| values[0] && formula.is_satisfied_by(&values));
        let answers = [crate::evidence::solve_assuming(&formula, &[1], &options, &budget), Solver::new(formula.clone()).solve(&[1], &options, &budget)];
        prop_assert_eq!(answers.map(|answer| matches!(answer.unwrap(), Sat::Satisfiable { .. })), [has_model; 2]);

        let mut weighted = WeightedFormula { hard: formula, ..WeightedFormula::default() };
        costs.iter().zip(1..).for_each(|(&cost, variable)| weighted.add_soft(cost.into(), &[variable]).unwrap());
        let found = [crate::maxsat::maxsat(&weighted, &options, &budget), Solver::weighted(weighted.clone()).maxsat(&[], &options, &budget)];
        let costs = found.map(|it| if let MaxSat::Optimum { cost, .. } = it.unwrap() { Some(cost) } else { None });
        prop_assert_eq!(costs, [least_cost(&weighted); 2]);
    }
}

pub(super) fn read(text: &str) -> Formula {
    Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem
}

#[test]
fn long_constraints_are_counted_and_compiled() {
    let (options, budget) = Default::default();
    let literals: String = (1..=100).map(|variable| format!("{variable} ")).collect();
    for (line, count) in
        [(format!("x{literals}0"), 1 << 99), (format!("{literals}<= 2"), 5051), (format!("{literals}>= 99"), 101)]
    {
        let formula = read(&format!("p cnf+ 100 1\n{line}\n"));
        assert_eq!(crate::count::count(&formula, &options, &budget).unwrap().to_u128(), Some(count));
        let circuit = crate::compile::compile(&formula, &options, &budget).unwrap();
        assert_eq!(circuit.total(&[], &budget).unwrap().value.to_string(), count.to_string());
    }
}

/// Equation `i` has variable `i` and none before it, so they are independent. Their sums hide that.
#[test]
fn a_dense_system_is_eliminated() {
    let (mut rng, (options, budget)) = (fastrand::Rng::with_seed(1), Default::default());
    let mut row =
        |first: i32| String::from_iter((first..=120).filter(|&x| x == first || rng.bool()).map(|x| format!("{x} ")));
    let rows: Vec<String> = (1..=80).map(&mut row).collect();
    let lines: String =
        rows.iter().rev().map(|row| format!("x{row}{}0\n", if *row == rows[0] { "" } else { &rows[0] })).collect();
    let formula = read(&format!("p cnf 120 80\n{lines}"));
    assert_eq!(crate::count::count(&formula, &options, &budget).unwrap().to_u128(), Some(1 << 40));
    assert!(crate::solve::solve(&formula, &options, &budget).unwrap().is_some());
    assert!(
        crate::solve::solve(&read(&format!("p cnf 120 81\n{lines}x{}0\n", rows[40])), &options, &budget)
            .unwrap()
            .is_none()
    );
}

/// The number of solutions, by plain elimination. An equation is its variables, and a last one that is always true if
/// it is odd.
fn solutions(variables: usize, equations: impl Iterator<Item = UBig>) -> UBig {
    let mut basis = BTreeMap::<usize, UBig>::new();
    for mut row in equations {
        while let Some(other) = row.trailing_zeros().and_then(|lowest| basis.get(&lowest)) {
            row ^= other;
        }
        basis.extend(row.trailing_zeros().map(|lowest| (lowest, row.clone())));
    }
    if basis.contains_key(&variables) { UBig::ZERO } else { UBig::ONE << (variables - basis.len()) }
}

/// Shuffled lines around a cycle: each starts `step` after the last, and has its variables within `span` of that.
fn sparse_system(variables: usize, [step, length, span]: [usize; 3], rng: &mut fastrand::Rng) -> Formula {
    let (mut names, mut formula) = (Vec::from_iter(0..variables), Formula::new(variables).unwrap());
    rng.shuffle(&mut names);
    for start in (0..variables).step_by(step) {
        let places = rng.choose_multiple(start..start + span, length).into_iter();
        let line = places.map(|place| Lit::new(names[place % variables], rng.bool())).collect();
        formula.constraints.list.push(Constraint::Xor(line));
    }
    rng.shuffle(&mut formula.constraints.list);
    formula
}

#[test]
fn sparse_systems_agree_with_plain_elimination() {
    let (mut rng, (options, budget)) = (fastrand::Rng::with_seed(1), Default::default());
    let shapes =
        [[2, 3, 3], [1, 2, 2], [1, 3, 3], [1, 4, 4], [1, 5, 7], [2, 4, 4], [2, 7, 9], [2, 4, 300], [1, 3, 300]];
    for shape in shapes.repeat(4) {
        let variables = rng.usize(300..500);
        let mut formula = sparse_system(variables, shape, &mut rng);
        // With one equation fewer, a square system is seldom a contradiction.
        formula.constraints.list.drain(..rng.usize(..2));
        let (bit, odd) = (|variable: usize| UBig::ONE << variable, UBig::ONE << variables);
        let term =
            |literal: &Lit| if literal.value() { bit(literal.variable()) } else { bit(literal.variable()) ^ &odd };
        let rows = formula.constraints.list.iter().map(|constraint| match constraint {
            Constraint::Xor(literals) => literals.iter().map(term).fold(odd.clone(), |row, term| row ^ term),
            _ => unreachable!(),
        });
        let expected = solutions(variables, rows.clone()) - solutions(variables, rows.chain((0..3).map(bit)));
        formula.add_clause(&[1, 2, 3]).unwrap();
        assert_eq!(
            crate::count::count(&formula, &options, &budget).unwrap().to_string(),
            expected.to_string(),
            "{shape:?}"
        );
        assert_eq!(crate::solve::solve(&formula, &options, &budget).unwrap().is_some(), !expected.is_zero());
    }
}

#[test]
fn elimination_keeps_a_sparse_system_sparse() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::default());
    for shape in [[2, 3, 3], [9, 12, 12], [2, 4, 4], [2, 7, 7]] {
        let formula = sparse_system(4000, shape, &mut rng);
        let [given, eliminated] =
            [formula.chained(&budget), formula.clausal(&budget)].map(|it| it.unwrap().clauses.len());
        assert!(eliminated < 4 * given, "{shape:?}: {given} clauses became {eliminated}");
    }
}
