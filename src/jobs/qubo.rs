//! The job of minimising a quadratic function of 0/1 variables.

use super::solution::{Encoding, Solution, Witness, check_room, scaled, sum};
use crate::base::{Budget, Options, Result};
use crate::formula::Qubo;
use crate::optimise::forms::Quadratic;

/// Finds the least value of `qubo`; if the budget runs out, the least so far. A variable in no term is 0.
///
/// ```
/// let mut qubo = krom::Qubo::new(2)?;
/// qubo.add_term(0, 0, "-0.1".parse()?)?;
/// qubo.add_term(1, 1, "-0.2".parse()?)?;
/// qubo.add_term(0, 1, 1.into())?;
/// let solution = krom::minimise_qubo(&qubo, &Default::default(), &Default::default())?;
/// assert_eq!((solution.value.to_string(), solution.chosen), ("-1/5".into(), vec![false, true]));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Argument`](crate::Error::Argument) if the coefficients, over their common denominator, total 2^120 or
/// more; [`Error::Stopped`](crate::Error::Stopped) if the budget runs out before the search starts.
pub fn minimise_qubo(qubo: &Qubo, options: &Options, budget: &Budget) -> Result<Solution> {
    check_room(qubo.variables + qubo.terms.len(), budget)?;
    let (coefficients, denominator) = scaled(qubo.terms.iter().map(|(_, coefficient)| coefficient), budget)?;
    let (mut function, mut floor, mut meter) = (Quadratic::new(qubo.variables), 0, budget.meter());
    let mut is_used = vec![false; qubo.variables];
    for (&(ends, _), coefficient) in qubo.terms.iter().zip(coefficients) {
        meter.tick(1)?;
        function.add(ends, coefficient);
        floor += coefficient.min(0);
        ends.iter().for_each(|&end| is_used[end as usize] |= coefficient != 0);
    }
    Encoding { function, floor, divisor: denominator.into() }.solve(options, budget, |mut chosen| {
        chosen.iter_mut().zip(is_used).for_each(|(value, is_used)| *value &= is_used);
        let paid = qubo.terms.iter().filter(|(ends, _)| ends.iter().all(|&end| chosen[end as usize]));
        Ok(Witness { value: sum(paid.map(|(_, coefficient)| coefficient)), chosen, edges: Vec::new() })
    })
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::formula::assignments;
    use crate::testing::{fraction, seeded};

    #[test]
    fn a_large_problem_that_is_stopped_gives_the_best_value_reported() {
        let (mut rng, mut qubo) = (fastrand::Rng::with_seed(1), Qubo::new(30_000).unwrap());
        for _ in 0..150_000 {
            qubo.add_term(rng.usize(..30_000), rng.usize(..30_000), rng.i128(-9..10).into()).unwrap();
        }
        let (budget, (sender, reports)) = (Budget::default(), std::sync::mpsc::channel());
        let handle = budget.clone();
        let budget = budget.with_observer(move |progress| {
            if let Some(value) = progress.upper_bound.clone().filter(|value| value.is_negative()) {
                _ = sender.send(value);
                handle.cancel();
            }
        });
        let solution = minimise_qubo(&qubo, &Options::default(), &budget).unwrap();
        assert!(!solution.is_optimal() && solution.value.is_negative());
        assert_eq!(reports.try_iter().min(), Some(solution.value));
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_minimum_agrees_with_brute_force(terms in vec((0..8usize, 0..8usize, fraction()), 0..24)) {
            let mut qubo = Qubo::new(9).unwrap();
            terms.iter().cloned().for_each(|(i, j, coefficient)| qubo.add_term(i, j, coefficient).unwrap());
            let value = |x: &[bool]| sum(terms.iter().filter(|(i, j, _)| x[*i] && x[*j]).map(|term| &term.2));
            let solution = minimise_qubo(&qubo, &Options::default(), &Budget::default().with_threads(1)).unwrap();
            prop_assert!(solution.is_optimal() && !solution.chosen[8]);
            prop_assert_eq!(&solution.value, &value(&solution.chosen));
            prop_assert_eq!(Some(solution.value), assignments(8).map(|x| value(&x)).min());
        }
    }
}
