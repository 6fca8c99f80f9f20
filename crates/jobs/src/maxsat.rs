//! The job of finding the least weight of soft clauses to give up.

use std::borrow::Cow;
use std::time::Duration;

use dashu_int::IBig;
use krom_core::base::{Budget, Error, Limit, Options, Rational, Result};
use krom_core::formula::{Formula, Model, WeightedFormula, tidy};
use krom_core::sat::Oracle;
use krom_optimise::forms::Cost;
use krom_optimise::forms::tidied;
use krom_optimise::{minimise_clauses, optimise};

use super::solve::solve;

/// Once a model within the asked cost is known, this much longer goes into proving the optimum.
const GRACE: Duration = Duration::from_secs(1);
const MAX_EASY_LITERALS: usize = 1 << 20;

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
    if let Cow::Owned(hard) = formula.hard.clausal(budget)? {
        let mut outcome = maxsat(&WeightedFormula { hard, ..formula.clone() }, options, budget)?;
        if let MaxSat::Optimum { model, .. } | MaxSat::Feasible { model, .. } = &mut outcome {
            *model = formula.hard.confirm_extended(std::mem::take(&mut model.values))?;
        }
        return Ok(outcome);
    }
    let Some(values) = first_model(&formula.hard, options, budget)? else { return Ok(MaxSat::Unsatisfiable) };
    improve(formula, values, options, budget)
}

/// Hard clauses are mostly so easy that loading them into CaDiCaL takes longer than solving them without it.
fn first_model(hard: &Formula, options: &Options, budget: &Budget) -> Result<Option<Vec<bool>>> {
    if hard.clauses.items().len() > MAX_EASY_LITERALS || hard.clauses.iter().all(|clause| clause.len() <= 2) {
        return Ok(solve(hard, options, budget)?.map(|model| model.values));
    }
    budget.enter("solving");
    budget.check_room(100 * hard.variables + 20 * hard.clauses.items().len())?;
    let tidied = hard.clauses.iter().filter_map(|clause| {
        let mut clause = clause.to_vec();
        tidy(&mut clause).then_some(clause)
    });
    Ok(Oracle::new(hard.variables, tidied.collect(), options.seed, budget).into_model()?)
}

/// Optimises from `values`, a model of the hard clauses.
pub(crate) fn improve(
    formula: &WeightedFormula,
    values: Vec<bool>,
    options: &Options,
    budget: &Budget,
) -> Result<MaxSat> {
    budget.enter("optimising");
    let share = budget.share();
    let at_most = options.at_most.map(|cost| Cost::try_from(cost).unwrap_or(Cost::MAX));
    let (watched, unit) = (share.clone(), formula.value_of(1));
    let report = move |lower: Cost, upper: Cost| {
        let value = |cost: Cost| Rational(&unit.0 * IBig::from(cost));
        watched.report_bounds(value(lower), value(upper));
        match at_most {
            Some(cost) if lower > cost => watched.end_share(Duration::ZERO),
            Some(cost) if upper <= cost => watched.end_share(GRACE),
            _ => {}
        }
    };
    let (values, lower) = match tidied(formula, budget) {
        Ok(clauses) => {
            let bytes = clauses.bytes();
            let found = optimise(bytes, options, &share, report, move |context| {
                let ceiling = || context.budget.cost_to_beat().and_then(|it| it.try_into().ok()).unwrap_or(Cost::MAX);
                minimise_clauses(&clauses, values, context.below(&ceiling))
            })?;
            (found.values, found.lower.unsigned_abs())
        }
        Err(_) => (values, 0),
    };
    let outcome = MaxSat::judged(formula, values, lower, options)?;
    outcome.ok_or_else(|| budget.check().err().unwrap_or(Limit::Memory).into())
}

impl MaxSat {
    #[doc(hidden)]
    pub fn none_within(lower_bound: u128) -> Self {
        Self::NoneWithin { lower_bound }
    }

    /// What a model and a proven bound establish; `None` if they leave open whether the asked cost is enough.
    #[doc(hidden)]
    pub fn judged(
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
