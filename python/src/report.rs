//! The report on a feature model.

use std::sync::Arc;

use pyo3::prelude::*;

use crate::formula::Formula;
use crate::job::Job;
use crate::values::{Object, number};

/// The fields of `krom.Report`, but for the names.
#[derive(IntoPyObject)]
pub struct Report<'py> {
    is_void: Option<bool>,
    count: Option<Object<'py>>,
    core: Option<Vec<usize>>,
    dead: Option<Vec<usize>>,
    false_optional: Option<Vec<usize>>,
    atomic_sets: Option<Vec<Vec<usize>>>,
    stopped: Option<String>,
    html: String,
}

#[pyfunction]
pub fn report<'py>(py: Python<'py>, formula: &Formula, title: &str, job: &Job) -> PyResult<Report<'py>> {
    let formula = Arc::clone(&formula.0);
    let report = job.run(py, move |options, budget| krom::report(&formula, options, budget))?;
    let html = py.detach(|| report.html(title));
    let krom::Report { is_void, count, core, dead, false_optional, atomic_sets, stopped, .. } = report;
    let (count, stopped) = (count.map(|count| number(py, &count)).transpose()?, stopped.map(|limit| limit.to_string()));
    Ok(Report { is_void, count, core, dead, false_optional, atomic_sets, stopped, html })
}
