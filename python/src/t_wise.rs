//! t-wise samples.

use std::sync::Arc;

use pyo3::prelude::*;

use crate::formula::Formula;
use crate::job::Job;

/// Each model as the literals of the shown variables.
#[pyfunction]
pub fn t_wise(py: Python, formula: &Formula, strength: usize, job: &Job) -> PyResult<Vec<Vec<i32>>> {
    let formula = Arc::clone(&formula.0);
    job.run(py, move |options, budget| {
        let shown = krom::shown_variables(&formula);
        let is_shown = |literal: &i32| shown.binary_search(&(literal.unsigned_abs() as usize)).is_ok();
        let sample = krom::t_wise(&formula, strength, options, budget)?;
        Ok(sample.iter().map(|model| model.literals().filter(is_shown).collect()).collect())
    })
}
