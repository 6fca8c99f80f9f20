//! The job of deciding satisfiability.

use krom_core::base::{Budget, Options, Result};
use krom_core::formula::{Clauses, Formula, Model, tidy};
use krom_core::sat::{Cadical, two_sat};

use super::maxsat::model_with_rows;

/// A model of `formula`, or `None` if it has none. The model has been evaluated on the formula.
///
/// A formula whose clauses have at most two distinct literals takes linear time.
///
/// ```
/// let mut formula = krom::Formula::new(2)?;
/// formula.add_clause(&[1, 2])?;
/// formula.add_clause(&[-1])?;
/// let model = krom::solve(&formula, &Default::default(), &Default::default())?;
/// assert_eq!(model.unwrap().values(), [false, true]);
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out.
pub fn solve(formula: &Formula, options: &Options, budget: &Budget) -> Result<Option<Model>> {
    budget.enter("solving");
    if formula.has_rows() {
        let (clausal, rows) = formula.lowered(budget)?;
        return model_with_rows(clausal, rows, options, budget)?.map(|it| formula.confirm_extended(it)).transpose();
    }
    let Formula { variables, clauses, .. } = &*formula.clausal(budget)?;
    let values = if clauses.iter().all(|clause| clause.len() <= 2) {
        two_sat::solve(*variables, clauses, budget)?
    } else if let Some(binary) = as_binary(clauses) {
        two_sat::solve(*variables, &binary, budget)?
    } else {
        let mut solver = Cadical::new(*variables, clauses, options.seed, budget)?;
        solver.solve(&[])?.then(|| solver.model(*variables))
    };
    values.map(|values| formula.confirm_extended(values)).transpose()
}

/// The clauses without tautologies and repeated literals, if that leaves none wider than two.
pub(crate) fn as_binary(clauses: &Clauses) -> Option<Clauses> {
    let (mut binary, mut scratch) = (Clauses::default(), Vec::new());
    for clause in clauses.iter() {
        clause.clone_into(&mut scratch);
        if tidy(&mut scratch) {
            binary.push(scratch.get(2).is_none().then(|| scratch.iter().copied())?);
        }
    }
    Some(binary)
}

#[cfg(test)]
mod tests {
    use krom_core::testing::{formula, models, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn agrees_with_brute_force(formula in prop_oneof![formula(12, 2), formula(12, 4)]) {
            let model = solve(&formula, &Options::default(), &Budget::default()).unwrap();
            prop_assert_eq!(model.is_some(), !models(&formula).is_zero());
        }
    }

    /// Near the threshold, where propagation runs long enough to be cut off and tried again.
    #[test]
    fn two_sat_agrees_with_clause_learning_on_large_formulas() {
        let (mut rng, budget, mut satisfiable) = (fastrand::Rng::with_seed(1), Budget::default(), 0);
        for _ in 0..40 {
            let mut formula = Formula::default();
            let mut literal = || rng.i32(1..=5000) * if rng.bool() { 1 } else { -1 };
            (0..5500).for_each(|_| formula.add_clause(&[literal(), literal()]).unwrap());
            let expected = Cadical::new(formula.variables, &formula.clauses, 0, &budget).unwrap().solve(&[]).unwrap();
            assert_eq!(solve(&formula, &Options::default(), &budget).unwrap().is_some(), expected);
            satisfiable += usize::from(expected);
        }
        assert!((1..40).contains(&satisfiable));
    }
}
