//! t-wise samples.

use pyo3::prelude::*;

use crate::formula::Formula;
use crate::job::Job;
use crate::query::ask;

/// The models, whether they are complete, the coverage and the limit.
type Found = (Vec<Vec<i32>>, bool, Option<(u64, u64, bool)>, Option<String>);

/// Each model as the literals of the shown variables.
fn listed(formula: &krom::Formula, models: &[krom::Model]) -> Vec<Vec<i32>> {
    let shown = krom::shown_variables(formula);
    models.iter().map(|model| model.literals_of(&shown).collect()).collect()
}

#[pyfunction]
pub fn t_wise(py: Python, formula: &Formula, strength: usize, job: &Job) -> PyResult<Vec<Vec<i32>>> {
    ask(py, formula, job, move |formula, options, budget| {
        Ok(listed(formula, &krom::t_wise(formula, strength, options, budget)?))
    })
}

#[pyfunction]
pub fn t_wise_sample(
    py: Python,
    formula: &Formula,
    strength: usize,
    given: Vec<Vec<i32>>,
    most: Option<usize>,
    job: &Job,
) -> PyResult<Found> {
    ask(py, formula, job, move |formula, options, budget| {
        let found = krom::t_wise_sample(formula, strength, &given, most, options, budget)?;
        let coverage = found.coverage.map(|it| (it.covered, it.possible, it.is_sampled));
        Ok((listed(formula, &found.models), found.is_complete, coverage, found.stopped.map(|limit| limit.to_string())))
    })
}
