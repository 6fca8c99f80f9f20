//! Symmetry breaking, on formulas with interchangeable rows.

use super::*;
use crate::reduce::with_symmetries_broken;

/// Copies of random clauses in each row, of which each column has exactly one true, by a ladder.
fn seating(seed: u64, rows: usize, columns: usize) -> (SoftCnf, Vec<bool>) {
    let (mut rng, mut formula) = (fastrand::Rng::with_seed(seed), SoftCnf::new(2 * rows * columns));
    let (cell, rung) = (
        |row, column| Lit::new(row * columns + column, true),
        |row, column| Lit::new((rows + row) * columns + column, true),
    );
    for column in 0..columns {
        formula.add(&Vec::from_iter((0..rows).map(|row| cell(row, column))), HARD);
        for row in 1..rows {
            formula.add(&[!cell(row - 1, column), rung(row, column)], HARD);
            formula.add(&[!cell(row, column), !rung(row, column)], HARD);
            formula.add(&[!rung(row - 1, column), rung(row, column)], HARD);
        }
    }
    for _ in 0..2 * columns {
        let width = rng.usize(1..=2);
        let (clause, weight) = (
            Vec::from_iter(rng.choose_multiple(0..columns, width).into_iter().map(|it| (it, rng.bool()))),
            rng.i128(1..4),
        );
        for row in 0..rows {
            formula.add(
                &Vec::from_iter(clause.iter().map(|&(column, value)| Lit::new(row * columns + column, value))),
                weight,
            );
        }
    }
    let model = (0..formula.variables).map(|variable| variable < columns || variable >= (rows + 1) * columns).collect();
    (formula, model)
}

/// The search starts above every cost, since no model of the added clauses is at hand.
fn least(formula: &SoftCnf) -> Cost {
    let (budget, start) =
        (Budget::default(), Bounds { lower: 0, upper: 1 << 100, values: vec![false; formula.variables] });
    let (board, mut search) = (Board::new(start, Context::new(&budget)), Learning::new(formula, 0, &budget).unwrap());
    while !board.is_settled() {
        board.prove(search.step(&board).unwrap().lower);
    }
    board.upper()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn rows_behind_ladders_are_sorted(seed: u64, rows in 3..5usize, columns in 2..5usize) {
        let (formula, model) = seating(seed, rows, columns);
        let broken = with_symmetries_broken(&formula, &Budget::default()).unwrap().unwrap();
        let optimum = alone(&model, usize::MAX, |values| formula.cost(values), |_| lookahead_search(&formula)).upper;
        prop_assert_eq!(least(&broken), optimum);
        for kernel in ["linear", "learning", "cores"] {
            let job = |context: Context| clauses::minimise_clauses(&formula, model.clone(), Context { kernel: Some(kernel), ..context });
            prop_assert!(checked(optimum, 1, |values| formula.cost(values), job).is_closed());
        }
    }

    #[test]
    fn chance_symmetries_keep_the_minimum((formula, _, optimum) in prop_oneof![formula(2), formula(3)]) {
        let broken = with_symmetries_broken(&formula, &Budget::default()).unwrap();
        prop_assert_eq!(least(&broken.unwrap_or(formula)), optimum);
    }
}
