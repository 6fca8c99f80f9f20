//! The job of finding the least weight of soft clauses to give up.
//!
//! Each connected part that is narrow goes to the dynamic programme, and the others to core-guided search.

mod parts;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::budget::Budget;
use crate::cores::{self, Bounds};
use crate::decompose::Planner;
use crate::dynamic;
use crate::error::{Error, Limit, Result};
use crate::formula::{Model, WeightedFormula};
use crate::options::Options;
use crate::solve::solve;
use parts::Part;

/// A part is narrow if a plan for it has at most this many states, and this many more for each variable.
const NARROW_STATES: f64 = 3e7;
const NARROW_STATES_PER_VARIABLE: f64 = 3e3;
const PLANNING_ROUNDS: i32 = 4;
/// A round of planning is not expected to gain more than this factor.
const GAIN_PER_ROUND: f64 = 16.0;
/// A longer clause makes every plan too wide.
const MAX_NARROW_CLAUSE: usize = 24;

/// What [`maxsat`] has established.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaxSat {
    /// No model costs less.
    #[non_exhaustive]
    Optimum {
        /// The weight of the soft clauses that the model leaves false.
        cost: u128,
        /// It satisfies the hard clauses.
        model: Model,
    },
    /// The best model found before the budget ran out, or before it was enough for [`Options::with_cost_at_most`].
    #[non_exhaustive]
    Feasible {
        /// The weight of the soft clauses that the model leaves false.
        cost: u128,
        /// It satisfies the hard clauses.
        model: Model,
        /// No model costs less than this.
        lower_bound: u128,
    },
    /// The hard clauses have no model.
    Unsatisfiable,
    /// No model is within the cost given to [`Options::with_cost_at_most`].
    #[non_exhaustive]
    NoneWithin {
        /// No model costs less than this.
        lower_bound: u128,
    },
}

/// Satisfies the hard clauses, and soft clauses of as much weight as possible. The model and its cost have been
/// evaluated on the formula.
///
/// ```
/// let mut formula = krom::WeightedFormula::new(2)?;
/// formula.add_hard(&[1, 2])?;
/// formula.add_soft(3, &[-1])?;
/// formula.add_soft(5, &[-2])?;
/// let outcome = krom::maxsat(&formula, &Default::default(), &Default::default())?;
/// assert!(matches!(outcome, krom::MaxSat::Optimum { cost: 3, .. }));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// [`Error::Stopped`] if the budget runs out before there is a model, or one within the asked cost.
pub fn maxsat(formula: &WeightedFormula, options: &Options, budget: &Budget) -> Result<MaxSat> {
    budget.on_threads(|| {
        let Some(Model { values }) = solve(&formula.hard, options, budget)? else { return Ok(MaxSat::Unsatisfiable) };
        let upper = formula.cost(&values).unwrap_or(u128::MAX);
        let mut job = Job { values, lower: 0, upper, options, budget };
        let stopped = job.run(formula).err();
        MaxSat::judged(formula, job.values, job.lower, options)?.ok_or_else(|| stopped.unwrap_or(Limit::Time).into())
    })
}

impl MaxSat {
    /// What a model and a proven bound establish; `None` if they leave open whether the asked cost is enough.
    pub(crate) fn judged(
        formula: &WeightedFormula,
        values: Vec<bool>,
        lower_bound: u128,
        options: &Options,
    ) -> Result<Option<Self>> {
        let model = formula.hard.confirm(values)?;
        let Some(cost) = formula.cost(&model.values).filter(|&cost| cost >= lower_bound) else {
            return Err(Error::Internal("a model cost less than the lower bound".into()));
        };
        let at_most = options.at_most.unwrap_or(u128::MAX);
        Ok(match () {
            () if lower_bound > at_most => Some(Self::NoneWithin { lower_bound }),
            () if lower_bound == cost => Some(Self::Optimum { cost, model }),
            () => (cost <= at_most).then_some(Self::Feasible { cost, model, lower_bound }),
        })
    }
}

/// The best model so far, which costs `upper`, and the sum of the parts' lower bounds.
struct Job<'a> {
    values: Vec<bool>,
    lower: u128,
    upper: u128,
    options: &'a Options,
    budget: &'a Budget,
}

impl Job<'_> {
    fn run(&mut self, formula: &WeightedFormula) -> Result<(), Limit> {
        self.budget.enter("optimising");
        let (parts, certain) = parts::split(formula, self.budget)?;
        self.lower = certain;
        let narrow: Vec<_> =
            parts.par_iter().map(|part| if_narrow(&part.formula, self.options.seed, self.budget)).collect();
        let mut wide = Vec::new();
        for (part, outcome) in parts.iter().zip(narrow) {
            match outcome {
                Ok(Some(bounds)) => self.adopt(part, bounds),
                _ => wide.push(part),
            }
        }
        wide.sort_by_key(|part| part.variables.len());
        for part in wide {
            let Some(allowed) = self.options.at_most.unwrap_or(u128::MAX).checked_sub(self.lower) else { break };
            log::debug!("part of {} variables: core-guided search", part.variables.len());
            let mut bounds = Bounds { lower: 0, best: self.restricted(part) };
            let (lower, elsewhere) = (self.lower, self.upper - bounds.best.0);
            let enough = self.options.at_most.and_then(|at_most| at_most.checked_sub(elsewhere));
            let report = |bounds: &Bounds| self.report(lower + bounds.lower, elsewhere + bounds.best.0);
            let target = cores::Target { enough, allowed };
            let outcome = cores::minimise(&part.formula, target, self.options.seed, self.budget, &mut bounds, &report);
            self.adopt(part, bounds);
            outcome?;
        }
        Ok(())
    }

    /// The present model on one part, with its cost there.
    fn restricted(&self, part: &Part) -> (u128, Vec<bool>) {
        let values: Vec<bool> = part.variables.iter().map(|&variable| self.values[variable as usize]).collect();
        (part.formula.cost(&values).unwrap_or(u128::MAX), values)
    }

    fn adopt(&mut self, part: &Part, Bounds { lower, best: (cost, values) }: Bounds) {
        self.lower += lower;
        self.upper = self.upper - self.restricted(part).0 + cost;
        part.variables.iter().zip(values).for_each(|(&variable, value)| self.values[variable as usize] = value);
        self.report(self.lower, self.upper);
    }

    fn report(&self, lower: u128, upper: u128) {
        self.budget.report_bounds(lower as i128, upper as i128);
    }
}

/// The optimum of a part by the dynamic programme, if a short search finds a cheap plan.
fn if_narrow(formula: &WeightedFormula, seed: u64, budget: &Budget) -> Result<Option<Bounds>, Limit> {
    if formula.hard.clauses.iter().chain(formula.soft.iter()).any(|clause| clause.len() > MAX_NARROW_CLAUSE) {
        return Ok(None);
    }
    let (skeleton, costs) = parts::as_factors(formula, budget)?;
    let narrow = NARROW_STATES + NARROW_STATES_PER_VARIABLE * skeleton.variables() as f64;
    let mut planner = Planner::new(&skeleton, seed, budget);
    for rounds_left in (0..PLANNING_ROUNDS).rev() {
        if planner.best().cost < planner.work {
            break;
        }
        planner.improve()?;
        if planner.best().cost > narrow * GAIN_PER_ROUND.powi(rounds_left) {
            return Ok(None);
        }
    }
    Ok(dynamic::minimise(&skeleton, &costs, planner.best(), budget)?.map(|best| Bounds { lower: best.0, best }))
}
