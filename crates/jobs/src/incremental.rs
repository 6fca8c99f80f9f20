//! The job of solving and optimising one growing formula again and again.

use std::fmt;

use krom_core::base::{Budget, Limit, Options, Result};
use krom_core::formula::{Clauses, Formula, Lit, WeightedFormula, assumed};
use krom_core::sat::Cadical;
use rustc_hash::FxHashSet;

use super::evidence::{Sat, solve_assuming};
use super::maxsat::{MaxSat, improve, maxsat};

/// Answers many questions about a formula to which clauses are added. Assumptions hold for one call only.
///
/// One CaDiCaL instance keeps what it has learnt of the hard clauses from call to call, and takes its seed from the
/// first. A call that fails, or that its budget stops, leaves the solver fit for the next. A solver stays on the thread
/// that made it; another thread can stop a call through the call's [`Budget`].
///
/// ```
/// let (options, budget) = (krom::Options::default(), krom::Budget::default());
/// let mut solver = krom::Solver::default();
/// solver.add_hard(&[1, 2])?;
/// let mut models = 0;
/// while let krom::Sat::Satisfiable { model, .. } = solver.solve(&[], &options, &budget)? {
///     solver.add_hard(&model.literals().map(|literal| -literal).collect::<Vec<_>>())?;
///     models += 1;
/// }
/// assert_eq!(models, 3);
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Default)]
pub struct Solver {
    formula: WeightedFormula,
    cdcl: Option<Cadical>,
    /// How many of the hard clauses `cdcl` has.
    loaded: usize,
    last: Option<Optimised>,
}

/// The last optimisation that gave a model. More clauses and more assumptions leave its bound true.
struct Optimised {
    values: Vec<bool>,
    assumptions: Vec<Lit>,
    lower_bound: u128,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("formula", &self.formula).finish_non_exhaustive()
    }
}

impl Solver {
    /// Starts with the clauses of `formula`, all of them hard.
    ///
    /// ```
    /// let solver = krom::Solver::new(krom::Formula::new(5)?);
    /// assert_eq!(solver.formula().variable_count(), 5);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn new(formula: Formula) -> Self {
        Self::weighted(WeightedFormula { hard: formula, ..WeightedFormula::default() })
    }

    /// Starts with the hard and soft clauses of `formula`.
    ///
    /// ```
    /// let reader = krom::Reader::new("h 1 2 0\n3 -1 0\n".as_bytes(), "in");
    /// let solver = krom::Solver::weighted(reader.weighted_formula(&Default::default())?.problem);
    /// assert_eq!(solver.formula().clause_count(), 2);
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn weighted(formula: WeightedFormula) -> Self {
        Self { formula, ..Self::default() }
    }

    /// All the clauses so far.
    ///
    /// ```
    /// assert_eq!(krom::Solver::default().formula().clause_count(), 0);
    /// ```
    pub fn formula(&self) -> &WeightedFormula {
        &self.formula
    }

    /// Adds a clause that must hold from now on, and any variables up to the largest that it mentions.
    ///
    /// ```
    /// let mut solver = krom::Solver::default();
    /// solver.add_hard(&[1, -4])?;
    /// assert_eq!(solver.formula().variable_count(), 4);
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Formula::add_clause`].
    pub fn add_hard(&mut self, literals: &[i32]) -> Result<()> {
        self.formula.add_hard(literals)
    }

    /// Adds a clause that costs `weight` when false. Only [`Solver::maxsat`] heeds it.
    ///
    /// ```
    /// let mut solver = krom::Solver::default();
    /// solver.add_soft(7, &[1])?;
    /// let outcome = solver.maxsat(&[-1], &Default::default(), &Default::default())?;
    /// assert!(matches!(outcome, krom::MaxSat::Optimum { cost: 7, .. }));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Formula::add_clause`].
    pub fn add_soft(&mut self, weight: u64, literals: &[i32]) -> Result<()> {
        self.formula.add_soft(weight, literals)
    }

    /// A model of the hard clauses in which `assumptions` hold, or a core of them.
    ///
    /// ```
    /// let (mut solver, options, budget) = (krom::Solver::default(), Default::default(), Default::default());
    /// solver.add_hard(&[-1, 3])?;
    /// let answer = solver.solve(&[1, 2, -3], &options, &budget)?;
    /// assert!(matches!(answer, krom::Sat::Unsatisfiable { core, .. } if core == [1, -3]));
    /// assert!(matches!(solver.solve(&[1, 2], &options, &budget)?, krom::Sat::Satisfiable { .. }));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve_assuming`](crate::evidence::solve_assuming).
    pub fn solve(&mut self, assumptions: &[i32], options: &Options, budget: &Budget) -> Result<Sat> {
        if self.has_helpers() {
            return solve_assuming(&self.formula.hard, assumptions, options, budget);
        }
        let assumptions = assumed(assumptions, self.formula.variable_count())?;
        let found = self.caught_up(options, budget)?.decide(&assumptions)?;
        Sat::judged(&self.formula.hard, &assumptions, found)
    }

    /// As [`maxsat`](crate::maxsat::maxsat), among the models in which `assumptions` hold. If there are none,
    /// [`Solver::solve`] gives the core.
    ///
    /// The search starts from the last model that this method gave, or from one near it if that is now ruled out. There
    /// is no search if that start meets the last lower bound and no assumption has been dropped.
    ///
    /// ```
    /// let (mut solver, options, budget) = (krom::Solver::default(), Default::default(), Default::default());
    /// solver.add_hard(&[1, 2])?;
    /// solver.add_soft(3, &[-1])?;
    /// solver.add_soft(5, &[-2])?;
    /// assert!(matches!(solver.maxsat(&[-1], &options, &budget)?, krom::MaxSat::Optimum { cost: 5, .. }));
    /// assert!(matches!(solver.maxsat(&[], &options, &budget)?, krom::MaxSat::Optimum { cost: 3, .. }));
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`maxsat`](crate::maxsat::maxsat), and if an assumption is not on a variable of the formula.
    pub fn maxsat(&mut self, assumptions: &[i32], options: &Options, budget: &Budget) -> Result<MaxSat> {
        let literals = assumed(assumptions, self.formula.variable_count())?;
        let mut narrowed = self.formula.clone();
        assumptions.iter().try_for_each(|&literal| narrowed.add_hard(&[literal]))?;
        if self.has_helpers() {
            return maxsat(&narrowed, options, budget);
        }
        let Some(start) = self.start(&literals, options, budget)? else { return Ok(MaxSat::Unsatisfiable) };
        let kept: FxHashSet<_> = literals.iter().collect();
        let last = self.last.as_ref().filter(|last| last.assumptions.iter().all(|literal| kept.contains(literal)));
        let outcome = match MaxSat::judged(&narrowed, start.clone(), last.map_or(0, |last| last.lower_bound), options)?
        {
            Some(settled @ (MaxSat::Optimum { .. } | MaxSat::NoneWithin { .. })) => settled,
            _ => improve(&narrowed, start, options, budget)?,
        };
        if let MaxSat::Optimum { model, cost: lower_bound } | MaxSat::Feasible { model, lower_bound, .. } = &outcome {
            self.last =
                Some(Optimised { values: model.values.clone(), assumptions: literals, lower_bound: *lower_bound });
        }
        Ok(outcome)
    }

    /// Helper variables take the numbers that the caller may add next, so nothing can be kept between calls.
    fn has_helpers(&self) -> bool {
        self.formula.has_constraints()
    }

    /// A model for the optimiser to start from.
    fn start(&mut self, assumptions: &[Lit], options: &Options, budget: &Budget) -> Result<Option<Vec<bool>>, Limit> {
        let mut values = self.last.as_ref().map_or_else(Vec::new, |last| last.values.clone());
        let known = values.len();
        values.resize(self.formula.variable_count(), false);
        if assumptions.iter().all(|literal| literal.holds(&values)) && self.formula.hard.is_satisfied_by(&values) {
            return Ok(Some(values));
        }
        Ok(self.caught_up(options, budget)?.decide_near(&values[..known], assumptions)?.ok())
    }

    /// CaDiCaL, with every hard clause so far and under `budget`.
    fn caught_up(&mut self, options: &Options, budget: &Budget) -> Result<&mut Cadical, Limit> {
        budget.enter("solving");
        let Formula { variables, clauses, .. } = &self.formula.hard;
        let fresh = || Cadical::incremental(0, &Clauses::default(), options.seed, budget);
        let cdcl = self.cdcl.take().map_or_else(fresh, Ok)?;
        let (cdcl, mut meter) = (self.cdcl.insert(cdcl), budget.meter());
        cdcl.resume(*variables, budget)?;
        while self.loaded < clauses.len() {
            meter.tick(1 + clauses[self.loaded].len())?;
            cdcl.add(&clauses[self.loaded]);
            self.loaded += 1;
        }
        Ok(cdcl)
    }
}

#[cfg(test)]
mod tests {
    use krom_core::base::Error;
    use krom_core::testing::{least_cost, seeded};
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::evidence::tests::{assert_right, pigeons};

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn any_sequence_of_calls_agrees_with_brute_force(
            calls in vec((0..10, 0..6u64, vec(prop_oneof![-8..0, 1..9], 0..=4)), 1..50)
        ) {
            let (mut solver, options, budget) = (Solver::default(), Options::default(), Budget::default().with_threads(1));
            let spent = Budget::default();
            spent.cancel();
            for (call, weight, literals) in calls {
                let is_in_range = assumed(&literals, solver.formula.variable_count()).is_ok();
                match call {
                    0..=2 if !literals.is_empty() => solver.add_hard(&literals).unwrap(),
                    0..=4 => solver.add_soft(weight, &literals).unwrap(),
                    5 => prop_assert!(solver.solve(&literals, &options, &spent).is_err()),
                    _ if !is_in_range => {
                        prop_assert!(matches!(solver.maxsat(&literals, &options, &budget), Err(Error::Argument(_))));
                    }
                    6 | 7 => {
                        let answer = solver.solve(&literals, &options, &budget).unwrap();
                        assert_right(&solver.formula.hard, &literals, &answer);
                    }
                    _ => {
                        let mut narrowed = solver.formula.clone();
                        literals.iter().for_each(|&literal| narrowed.add_hard(&[literal]).unwrap());
                        let at_most = if call == 8 { weight.into() } else { u128::MAX };
                        let least = least_cost(&narrowed);
                        match solver.maxsat(&literals, &options.clone().with_cost_at_most(at_most), &budget).unwrap() {
                            MaxSat::Optimum { cost, model } => {
                                prop_assert_eq!((Some(cost), narrowed.cost(&model.values)), (least, least));
                            }
                            MaxSat::Feasible { cost, .. } => prop_assert!(call == 8 && cost <= at_most),
                            MaxSat::NoneWithin { lower_bound } => {
                                prop_assert!(at_most < lower_bound && Some(lower_bound) <= least);
                            }
                            MaxSat::Unsatisfiable => prop_assert_eq!(least, None),
                        }
                    }
                }
            }
        }
    }

    #[test]
    fn a_search_that_was_stopped_leaves_neither_its_budget_nor_its_assumptions() {
        let (mut solver, options, switch) = (Solver::default(), Options::default(), 1000);
        pigeons(14).clauses().for_each(|clause| solver.add_hard(&[&clause[..], &[switch]].concat()).unwrap());
        let short = Budget::default().with_time_limit(std::time::Duration::from_millis(50));
        assert!(matches!(solver.solve(&[-switch], &options, &short), Err(Error::Stopped(Limit::Time))));
        assert!(matches!(solver.solve(&[switch], &options, &Budget::default()), Ok(Sat::Satisfiable { .. })));
    }

    #[test]
    fn an_optimum_that_still_stands_needs_no_search() {
        let (mut solver, options, spent) = (Solver::default(), Options::default(), Budget::default());
        [[1, 2], [1, -2], [-1, 2], [-1, -2]].iter().for_each(|clause| solver.add_soft(2, clause).unwrap());
        let first = solver.maxsat(&[], &options, &Budget::default()).unwrap();
        solver.add_hard(&[1, -1]).unwrap();
        spent.cancel();
        assert!(matches!(first, MaxSat::Optimum { cost: 2, .. }));
        assert_eq!(solver.maxsat(&[], &options, &spent).unwrap(), first);
    }
}
