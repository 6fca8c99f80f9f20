//! Questions to a formula that the caller need not compile.

use std::sync::Arc;

use krom::{Budget, Estimate, Explainer, Options};
use pyo3::prelude::*;

use crate::formula::Formula;
use crate::job::Job;
use crate::values::{Object, counted};

/// The text, file, line and clause.
pub type Reason = (String, Option<String>, Option<u64>, Option<usize>);

pub fn reasons(given: Vec<krom::Reason>) -> Vec<Reason> {
    given.into_iter().map(|reason| (reason.text, reason.file, reason.line, reason.clause)).collect()
}

pub fn ask<T: Send + 'static>(
    py: Python,
    formula: &Formula,
    job: &Job,
    question: impl FnOnce(&krom::Formula, &Options, &Budget) -> krom::Result<T> + Send + 'static,
) -> PyResult<T> {
    let formula = Arc::clone(&formula.0);
    job.run(py, move |options, budget| question(&formula, options, budget))
}

#[pyfunction]
pub fn backbone(py: Python, formula: &Formula, job: &Job) -> PyResult<Option<Vec<i32>>> {
    ask(py, formula, job, krom::backbone)
}

#[pyfunction]
pub fn atomic_sets(py: Python, formula: &Formula, job: &Job) -> PyResult<Option<Vec<Vec<usize>>>> {
    ask(py, formula, job, krom::atomic_sets)
}

#[pyfunction]
pub fn false_optional(py: Python, formula: &Formula, job: &Job) -> PyResult<Option<Vec<usize>>> {
    ask(py, formula, job, krom::false_optional)
}

#[pyfunction]
pub fn redundant(py: Python, formula: &Formula, job: &Job) -> PyResult<Option<Vec<Reason>>> {
    Ok(ask(py, formula, job, krom::redundant)?.map(reasons))
}

/// Each shown variable with its value.
#[pyfunction]
pub fn marginals<'py>(py: Python<'py>, formula: &Formula, job: &Job) -> PyResult<Vec<(usize, Object<'py>)>> {
    let (_, values) = ask(py, formula, job, krom::marginals)?;
    let is_weighted = formula.0.task().is_weighted();
    let pairs = krom::shown_variables(&formula.0).into_iter().zip(values);
    pairs.map(|(variable, value)| Ok((variable, counted(py, &value, is_weighted)?))).collect()
}

/// A decimal, its lower bound and its upper.
pub type Digits = (String, String, String);

pub fn spelt(estimate: &Estimate) -> Digits {
    let [lower, upper] = estimate.bounds_to_decimal();
    (estimate.to_string(), lower, upper)
}

#[pyfunction]
pub fn estimate(py: Python, formula: &Formula, digits: usize, job: &Job) -> PyResult<Digits> {
    let study = job.study.clone();
    ask(py, formula, job, move |formula, options, budget| match study {
        Some(study) => Ok(Estimate::of(&study.start().count(formula, budget)?.into(), digits)),
        None => Ok(krom::estimate(formula, &[], digits, options, budget)?.value),
    })
    .map(|estimate| spelt(&estimate))
}

/// Each shown variable with its value.
#[pyfunction]
pub fn estimate_marginals(py: Python, formula: &Formula, digits: usize, job: &Job) -> PyResult<Vec<(usize, Digits)>> {
    ask(py, formula, job, move |formula, options, budget| {
        let (_, marginals) = krom::estimate_marginals(formula, &[], digits, options, budget)?;
        Ok(krom::shown_variables(formula).into_iter().zip(marginals.iter().map(|it| spelt(&it.value))).collect())
    })
}

/// Each as the literals of the shown variables.
#[pyfunction]
pub fn samples(py: Python, formula: &Formula, count: usize, job: &Job) -> PyResult<Vec<Vec<i32>>> {
    ask(py, formula, job, move |formula, options, budget| {
        let shown = krom::shown_variables(formula);
        let literals = |model: krom::Model| model.literals_of(&shown).collect();
        krom::samples(formula, &[], count, options, budget)?.map(|model| model.map(literals)).collect()
    })
}

/// The assumptions that are needed, and the reasons.
#[pyfunction]
pub fn why_not(
    py: Python,
    formula: &Formula,
    assumed: Vec<i32>,
    job: &Job,
) -> PyResult<Option<(Vec<i32>, Vec<Reason>)>> {
    let refusal =
        ask(py, formula, job, move |it, options, budget| Explainer::new(it, options, budget)?.why_not(&assumed))?;
    Ok(refusal.map(|refusal| (refusal.assumptions, reasons(refusal.reasons))))
}
