//! The methods that take a fault tree's gates or a network's tables as they are, and their turns with those on clauses.
//!
//! The methods on clauses do not tell their caller how much work they have done, so the turns go by the clock.

use std::time::Duration;

use dashu_int::IBig;
use krom_core::base::{Budget, Error, Limit, Options, Real, Result};
use krom_core::formula::{Constraint, Formula, Lit};
use krom_count::{Answer, Compilation, Elimination, Goal, Want, Weighing};

/// A tree's diagrams have this many nanoseconds to themselves.
const HEAD_START: f64 = 4e9;
/// An elimination that is quoted at fewer nanoseconds than this goes at once: for a sum, and for the heaviest model, where
/// the optimiser wins far more often.
const QUICK: [f64; 2] = [1e8, 1e7];
/// The methods on clauses get this share of the other's time.
const CLAUSES_SHARE: f64 = 0.3;
/// Each turn of the diagrams is this many times the last.
const GROWTH: f64 = 4.0;

/// `None` if `job` needs more than so many `nanoseconds`, or more memory than there is.
pub(crate) fn within<T>(
    nanoseconds: f64,
    budget: &Budget,
    job: impl FnOnce(&Budget) -> Result<T>,
) -> Result<Option<T>> {
    let share = budget.share().with_count_bounds(false).hiding_bounds();
    share.end_share(Duration::from_nanos(nanoseconds as u64));
    fitting(job(&share), budget)
}

/// That one method has run out of its own time or memory stops the job only if the budget says so too.
fn fitting<T>(outcome: Result<T, impl Into<Error>>, budget: &Budget) -> Result<Option<T>> {
    match outcome.map_err(Into::into) {
        Err(Error::Stopped(_)) => Ok(budget.check().map(|()| None)?),
        outcome => outcome.map(Some),
    }
}

/// The `assumptions` with the formula's unit clauses, if the `kernel` may take it and it has no other clause.
fn evidence(formula: &Formula, assumptions: &[Lit], kernel: &str, options: &Options) -> Option<Vec<Lit>> {
    let units =
        formula.units_beside_one_constraint().filter(|_| options.kernel.is_none_or(|forced| forced == kernel))?;
    options.kernel.iter().for_each(|name| log::debug!("forced kernel: {name}"));
    Some([units, assumptions].concat())
}

/// The outcome of `eliminating` a network, or of a trial `by_clauses` before a long elimination; `None` if neither is had.
/// The `goal` for the heaviest model is that of samples, which themselves have no trial.
pub(crate) fn on_tables<'a, T>(
    (formula, assumptions): (&Formula, &[Lit]),
    goal: Goal,
    options: &Options,
    budget: &'a Budget,
    eliminating: impl FnOnce(Elimination<'a>) -> Result<T>,
    by_clauses: Option<impl FnOnce(&Budget) -> Result<T>>,
) -> Result<Option<T>> {
    let graph = formula.terms.tables.as_ref().filter(|_| formula.terms.weights.is_empty());
    let Some((graph, evidence)) =
        graph.and_then(|it| Some((it, evidence(formula, assumptions, "elimination", options)?)))
    else {
        return Ok(None);
    };
    let Some(elimination) = Elimination::new(graph, &evidence, goal, options.seed, budget)? else { return Ok(None) };
    // The methods on clauses at least have bounds at a limit.
    if options.kernel.is_none() && budget.time_left().is_some_and(|left| 2e9 * left.as_secs_f64() < elimination.quote())
    {
        return Ok(None);
    }
    if let Some(by_clauses) = by_clauses
        .filter(|_| options.kernel.is_none() && elimination.quote() > QUICK[usize::from(goal.want == Want::Samples)])
        && let Some(outcome) = within(CLAUSES_SHARE * elimination.quote(), budget, by_clauses)?
    {
        return Ok(Some(outcome));
    }
    fitting(eliminating(elimination), budget)
}

/// The diagrams of a fault tree in the making; `None` for any other formula.
pub(crate) fn compilation<'a>(
    formula: &Formula,
    max_events: Option<usize>,
    budget: &'a Budget,
) -> Result<Option<Compilation<'a>>, Limit> {
    match (&formula.fault_tree, formula.constraints.list.first()) {
        (Some(_), Some(Constraint::Expression(top))) => Compilation::new(top, formula.variables, max_events, budget),
        _ => Ok(None),
    }
}

/// The answer for a fault tree with these whole `weights`, by its diagrams or, in turns with them, `by_clauses`. `None` if
/// the diagrams do not suit the question, or do not fit.
pub(crate) fn on_gates<'a>(
    (formula, assumptions): (&Formula, &[Lit]),
    weights: Option<&[IBig]>,
    goal: Goal,
    options: &Options,
    budget: &'a Budget,
    by_clauses: impl for<'b> Fn(&'b Budget) -> Result<Option<Answer<'b>>, Limit>,
) -> Result<Option<Option<Answer<'a>>>> {
    let Some(evidence) = formula.fault_tree.as_ref().and_then(|_| evidence(formula, assumptions, "gates", options))
    else {
        return Ok(None);
    };
    let weighed = |weights: Option<&[IBig]>| {
        let weight = |literal: Lit| weights.map_or(IBig::ONE, |weights| weights[literal.index()].clone());
        let mut pairs = Vec::from_iter((0..formula.variables).map(|variable| Lit::both(variable).map(weight)));
        evidence.iter().for_each(|literal| pairs[literal.variable()][usize::from(!literal.value())] = IBig::ZERO);
        pairs
    };
    if weighed(weights).iter().any(|[low, high]| *low.min(high) < IBig::ZERO || low.max(high).is_zero()) {
        return Ok(None);
    }
    let Some(mut compilation) = compilation(formula, None, budget)? else { return Ok(None) };
    budget.enter("counting");
    let mut turn = HEAD_START;
    let modules = loop {
        match fitting(compilation.resume(turn as usize), budget)? {
            None => return Ok(None),
            Some(Some(modules)) => break modules,
            // A sampler would not outlast the trial's budget.
            Some(None) if options.kernel.is_some() || goal.want == Want::Samples => {}
            Some(None) => {
                let answered = |share: &Budget| Ok(by_clauses(share)?.map(Answer::without_sampler));
                if let Some(answer) = within(CLAUSES_SHARE * turn, budget, answered)? {
                    return Ok(Some(answer));
                }
            }
        }
        turn *= GROWTH;
    };
    let reals = |weights, is_exact: bool| {
        let real = |weight: IBig| if is_exact { weight.into() } else { Real::from(weight).rounded() };
        Vec::from_iter(weighed(weights).into_iter().map(|pair| pair.map(real)))
    };
    let own = reals(weights, goal.is_exact || goal.want == Want::Samples);
    let answer = Weighing::new(&modules, own.clone(), budget).and_then(|weighing| {
        let mut answer = Answer::of_sum(weighing.sum());
        answer.masses = if goal.want == Want::Gradient { weighing.masses()? } else { Vec::new() };
        Ok(answer)
    });
    let Some(mut answer) = fitting(answer, budget)? else { return Ok(None) };
    if answer.sum.is_zero() {
        let has_model = !Weighing::new(&modules, reals(None, false), budget)?.sum().is_zero();
        return Ok(Some(has_model.then_some(answer)));
    } else if goal.want == Want::Samples {
        answer.sampler =
            Some(Box::new(move |count, rng| Weighing::new(&modules, own.clone(), budget)?.draw(count, rng)));
    }
    Ok(Some(Some(answer)))
}
