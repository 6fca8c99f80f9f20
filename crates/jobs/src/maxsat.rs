//! The job of finding the least weight of soft clauses to give up.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use krom_core::base::{Budget, Error, Options, Rational, Result, lock};
use krom_core::formula::{Formula, Model, Rows, WeightedFormula, assumed, tidy};
use krom_core::sat::Oracle;
use krom_optimise::forms::{Cost, Program, tidied};
use krom_optimise::{minimise_clauses, minimise_program, optimise};

use super::guidance::Guidance;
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
    maxsat_guided(formula, &Guidance::default(), options, budget)
}

/// As [`maxsat`], with a model to start from, a gap at which to end, or a listener for each better model.
///
/// ```
/// let mut formula = krom::WeightedFormula::new(2)?;
/// formula.add_hard(&[1, 2])?;
/// formula.add_soft(3, &[-1])?;
/// formula.add_soft(5, &[-2])?;
/// let (sender, costs) = std::sync::mpsc::channel();
/// let guidance = krom::Guidance::default().with_start(&[1, 2]).with_listener(move |cost, _| _ = sender.send(cost));
/// krom::maxsat_guided(&formula, &guidance, &Default::default(), &Default::default())?;
/// let costs = Vec::from_iter(costs.try_iter());
/// assert_eq!((costs.first(), costs.last()), (Some(&8), Some(&3)));
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// As [`maxsat`]; also if a literal of the start is on no variable of the formula.
pub fn maxsat_guided(
    formula: &WeightedFormula,
    guidance: &Guidance,
    options: &Options,
    budget: &Budget,
) -> Result<MaxSat> {
    let (hint, (lowered, rows)) = (assumed(&guidance.start, formula.variable_count())?, formula.lowered(budget)?);
    let mut start = None;
    if !hint.is_empty() {
        start = model_with_rows(lowered.hard.with_units(&hint), rows.clone(), options, budget)?;
    }
    let values = match start {
        Some(values) => Some(values),
        None if rows.is_empty() => first_model(&lowered.hard, options, budget)?,
        None if rows.list.is_empty() => model_with_rows(lowered.hard.clone(), rows.clone(), options, budget)?,
        None if lowered.hard.clauses.iter().any(<[_]>::is_empty) => None,
        None => {
            budget.check_room(lowered.variable_count())?;
            Some(vec![false; lowered.variable_count()])
        }
    };
    values.map_or(Ok(MaxSat::Unsatisfiable), |it| search(formula, (&lowered, rows), it, guidance, options, budget))
}

/// A model of the clauses of `hard` and of the `rows`.
pub(crate) fn model_with_rows(
    hard: Formula,
    rows: Rows,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Vec<bool>>> {
    if rows.is_empty() || hard.clauses.iter().any(<[_]>::is_empty) {
        return first_model(&hard, options, budget);
    }
    budget.enter("solving");
    let program = Program { formula: tidied(&WeightedFormula { hard, ..Default::default() }, budget)?, rows };
    budget.check_room(program.bytes())?;
    let found = optimise(
        program.bytes(),
        options,
        budget,
        |_, _| {},
        move |context| minimise_program(&program, vec![false; program.formula.variables], context),
    )?;
    if found.lower < found.upper {
        return Err(budget.limit_met().into());
    }
    Ok((found.upper == 0).then_some(found.values))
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
    search(formula, (formula, Rows::default()), values, &Guidance::default(), options, budget)
}

/// Optimises the `lowered` form of `formula` from `values`, which must be a model unless there are `rows`.
fn search(
    formula: &WeightedFormula,
    (lowered, rows): (&WeightedFormula, Rows),
    values: Vec<bool>,
    guidance: &Guidance,
    options: &Options,
    budget: &Budget,
) -> Result<MaxSat> {
    budget.enter("optimising");
    let program = match tidied(lowered, budget) {
        Ok(formula) => Program { formula, rows },
        Err(_) if rows.list.is_empty() => return judged_or_stopped(formula, values, 0, options, budget),
        Err(limit) => return Err(limit.into()),
    };
    let (share, no_model) = (budget.share(), program.cost_of_no_model());
    let report = reporter(formula, no_model, guidance, options.at_most, share.clone());
    let audience = Arc::new(Mutex::new(guidance.audience(formula)));
    let heard = Arc::clone(&audience);
    let found = optimise(program.bytes(), options, &share, report, move |context| {
        let ceiling = || context.budget.cost_to_beat().and_then(|it| it.try_into().ok()).unwrap_or(Cost::MAX);
        let hear = |cost: Cost, values: &dyn Fn() -> Vec<bool>| {
            lock(&heard).iter_mut().filter(|_| cost < no_model).for_each(|it| it.hear(cost.unsigned_abs(), values));
        };
        context.below(&ceiling).overheard(hear, |context| match program.rows.list.is_empty() {
            true => minimise_clauses(&program.formula, values, context),
            false => minimise_program(&program, values, context),
        })
    })?;
    let (lower, mut best) = (found.lower.unsigned_abs(), (found.upper < no_model).then_some(found.values));
    // An optimiser that is left behind at a limit must not be heard again, and may have been heard of later than it
    // answered.
    if let Some(mut audience) = lock(&audience).take() {
        best.into_iter().for_each(|values| audience.hear(found.upper.unsigned_abs(), || values));
        best = audience.best.map(|(_, model)| model.values);
    }
    match best {
        Some(values) => judged_or_stopped(formula, values, lower, options, budget),
        None if found.lower >= no_model => Ok(MaxSat::Unsatisfiable),
        None if options.at_most.is_some_and(|cost| lower > cost) => Ok(MaxSat::NoneWithin { lower_bound: lower }),
        None => Err(budget.limit_met().into()),
    }
}

/// What passes bounds on to the caller, and ends the `share` once they are good enough.
fn reporter(
    formula: &WeightedFormula,
    no_model: Cost,
    guidance: &Guidance,
    at_most: Option<u128>,
    share: Budget,
) -> impl Fn(Cost, Cost) + use<> {
    let (at_most, offset, step) = (at_most.and_then(|it| Cost::try_from(it).ok()), formula.value_of(0), formula.step());
    let (gap, floor) = (guidance.gap.clone(), guidance.floor);
    move |lower, upper| {
        let [bound, best] = [lower, upper].map(|cost| &offset.0 + &step.0 * IBig::from(cost));
        let is_near = upper.unsigned_abs() <= floor || (&best - &bound).abs() <= &gap.0 * best.clone().abs();
        let is_near = is_near && upper < no_model && lower < upper;
        if upper < no_model {
            share.report_bounds(Rational((&bound).min(&best).clone()), Rational(bound.max(best)));
        }
        match at_most {
            Some(cost) if lower > cost => share.end_share(Duration::ZERO),
            Some(cost) if upper > cost => {}
            _ if is_near => share.end_share(Duration::ZERO),
            Some(_) if upper < no_model => share.end_share(GRACE),
            _ => {}
        }
    }
}

/// The `values` may go on to helper variables.
fn judged_or_stopped(
    formula: &WeightedFormula,
    mut values: Vec<bool>,
    lower_bound: u128,
    options: &Options,
    budget: &Budget,
) -> Result<MaxSat> {
    values.truncate(formula.variable_count());
    MaxSat::judged(formula, values, lower_bound, options)?.ok_or_else(|| budget.limit_met().into())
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
