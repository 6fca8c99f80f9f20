//! Posteriors, the most probable model, and a fault tree's importance measures and cut sets.

use krom::CutSet;
use pyo3::prelude::*;

use crate::formula::Formula;
use crate::job::Job;
use crate::query::{Digits, ask, spelt};
use crate::values::{Object, counted, number};

/// Each shown variable with its probability; `None` if the total is zero.
#[pyfunction]
pub fn posteriors(py: Python, formula: &Formula, digits: usize, job: &Job) -> PyResult<Option<Vec<(usize, Digits)>>> {
    ask(py, formula, job, move |formula, options, budget| {
        let (total, marginals) = krom::estimate_marginals(formula, &[], digits, options, budget)?;
        let pairs = krom::shown_variables(formula).into_iter().zip(marginals);
        let shares: Option<_> = pairs.map(|(variable, it)| Some((variable, spelt(&it.probability?)))).collect();
        Ok(shares.filter(|_| !total.value.upper_bound().is_zero()))
    })
}

/// The literals of the shown variables, the weight and the upper bound.
#[pyfunction]
pub fn most_probable<'py>(
    py: Python<'py>,
    formula: &Formula,
    digits: Option<usize>,
    job: &Job,
) -> PyResult<Option<(Vec<i32>, Object<'py>, Object<'py>)>> {
    let best = ask(py, formula, job, move |it, options, budget| krom::most_probable(it, &[], digits, options, budget))?;
    let Some(best) = best else { return Ok(None) };
    let shown = best.model.literals_of(&krom::shown_variables(&formula.0)).collect();
    Ok(Some((shown, counted(py, &best.weight, true)?, counted(py, &best.upper_bound, true)?)))
}

/// For each basic event in order, its measures in the order of their fields.
#[pyfunction]
pub fn importance(py: Python, formula: &Formula, digits: usize, job: &Job) -> PyResult<Vec<Vec<Option<Digits>>>> {
    let (_, events) = ask(py, formula, job, move |tree, _, budget| krom::importance(tree, digits, budget))?;
    Ok(events.iter().map(|event| event.measures().map(|it| it.map(spelt)).into()).collect())
}

/// The events of a cut set, and its probability.
type Listed<'py> = (Vec<usize>, Option<Object<'py>>);

/// Their number for each size, and the most probable.
#[pyfunction]
pub fn cut_sets<'py>(
    py: Python<'py>,
    formula: &Formula,
    max_order: Option<usize>,
    count: usize,
    job: &Job,
) -> PyResult<(Vec<Object<'py>>, Vec<Listed<'py>>)> {
    let found = ask(py, formula, job, move |tree, _, budget| krom::cut_sets(tree, max_order, count, budget))?;
    let by_size = found.by_size.into_iter().map(|count| number(py, &count.into())).collect::<PyResult<_>>()?;
    let listed = |set: CutSet| Ok((set.events, set.probability.map(|it| counted(py, &it, true)).transpose()?));
    Ok((by_size, found.likeliest.into_iter().map(listed).collect::<PyResult<_>>()?))
}
