//! The job of optimising a quadratic function of 0/1 variables or of spins.

use dashu_ratio::RBig;
use krom_core::base::{Budget, Options, Rational, Result};
use krom_core::formula::{Lit, Qubo};
use krom_optimise::forms::add_difference;
use krom_optimise::forms::{Cost, HARD, Quadratic};
use krom_optimise::space::{Domain, Problem};

use super::solution::{Encoding, Form, Objective, Paid, Solution, Witness, check_room, sum};

/// Finds the least value of `qubo`; if the budget runs out, the least so far. A variable in no term is not chosen.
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
/// [`Error::Stopped`](krom_core::base::Error::Stopped) if the budget runs out before the search starts.
pub fn minimise_qubo(qubo: &Qubo, options: &Options, budget: &Budget) -> Result<Solution> {
    solve(qubo, false, options, budget)
}

/// Finds the greatest value of `qubo`; if the budget runs out, the greatest so far.
///
/// ```
/// let mut qubo = krom::Qubo::new(2)?;
/// qubo.add_term(0, 1, 3.into())?;
/// assert_eq!(krom::maximise_qubo(&qubo, &Default::default(), &Default::default())?.chosen, [true, true]);
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`minimise_qubo`].
pub fn maximise_qubo(qubo: &Qubo, options: &Options, budget: &Budget) -> Result<Solution> {
    solve(qubo, true, options, budget)
}

fn solve(qubo: &Qubo, is_maximum: bool, options: &Options, budget: &Budget) -> Result<Solution> {
    check_room(qubo.variables + qubo.terms.len(), budget)?;
    objective(qubo, is_maximum).solve(qubo, options, budget, |chosen| Ok(evaluate(qubo, chosen)))
}

pub(super) fn objective(qubo: &Qubo, is_maximum: bool) -> Objective<'_> {
    let weights = Vec::from_iter(qubo.terms.iter().map(|(_, coefficient)| coefficient));
    let (start, factor) = if qubo.is_ising { (sum(weights.iter().copied()).0, -2) } else { (RBig::ZERO, 1) };
    Objective { weights, offset: start + &qubo.offset.0, factor: factor.into(), is_maximum }
}

pub(super) fn evaluate(qubo: &Qubo, chosen: Vec<bool>) -> Witness {
    let level = |variable: u32| if chosen[variable as usize] { 1 } else { -i8::from(qubo.is_ising) };
    let product = |[first, second]: [u32; 2]| if first == second { level(first) } else { level(first) * level(second) };
    let total = |sign| sum(qubo.terms.iter().filter(|term| product(term.0) == sign).map(|term| &term.1)).0;
    Witness { value: Rational(total(1) - total(-1) + &qubo.offset.0), chosen, edges: Vec::new() }
}

fn function(qubo: &Qubo, costs: &[Cost]) -> Quadratic {
    let mut function = Quadratic::new(qubo.variables);
    for (&(ends, _), &cost) in qubo.terms.iter().zip(costs) {
        if !qubo.is_ising {
            function.add(ends, cost);
        } else if ends[0] == ends[1] {
            function.constant += cost;
            function.add(ends, -cost);
        } else {
            add_difference(&mut function, ends, cost);
        }
    }
    function
}

/// A term is paid where its product is 1, or for spins where it is -1.
impl Encoding for Qubo {
    fn growth(&self) -> usize {
        if self.is_ising { 4 } else { 1 }
    }

    fn encode(&self, costs: &[Cost]) -> Form {
        Form::Function(function(self, costs))
    }

    fn domain(&self, costs: &[Cost], _: &[bool]) -> Domain {
        let (mut problem, mut is_gap) = (Problem::new(function(self, costs)), vec![self.has_gaps; self.variables]);
        self.terms.iter().flat_map(|(ends, _)| *ends).for_each(|variable| is_gap[variable as usize] = false);
        (0..self.variables).filter(|&it| is_gap[it]).for_each(|gap| problem.add(&[Lit::new(gap, false)], HARD));
        problem.into()
    }

    fn decode(&self, values: Vec<bool>, costs: &[Cost]) -> Vec<bool> {
        let mut chosen = vec![false; self.variables];
        let used = self.terms.iter().zip(costs).filter(|(_, cost)| **cost != 0).flat_map(|((ends, _), _)| *ends);
        used.for_each(|variable| chosen[variable as usize] = values[variable as usize]);
        chosen
    }

    fn paid(&self, term: usize) -> Paid {
        match self.terms[term].0 {
            ends if !self.is_ising => Paid::IfBoth(ends),
            [first, second] if first == second => Paid::If(Lit::new(first as usize, false)),
            ends => Paid::IfApart(ends),
        }
    }
}

#[cfg(test)]
mod tests {
    use krom_core::formula::assignments;
    use krom_core::testing::{fraction, seeded};
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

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
