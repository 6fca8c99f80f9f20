//! The report on a feature model.

use std::sync::Arc;

use krom::Error;
use krom::cli::binding::Survey;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::formula::Formula;
use crate::job::Job;
use crate::query::{Reason, reasons};
use crate::values::{Object, number};

/// The fields of `krom.Report`, with numbers for the features.
#[derive(IntoPyObject)]
pub struct Report<'py> {
    is_void: Option<bool>,
    count: Option<Object<'py>>,
    core: Option<Vec<usize>>,
    dead: Option<Vec<usize>>,
    false_optional: Option<Vec<usize>>,
    atomic_sets: Option<Vec<Vec<usize>>>,
    redundant: Option<Vec<Reason>>,
    stopped: Option<String>,
    html: String,
}

#[pyfunction]
pub fn report<'py>(py: Python<'py>, formula: &Formula, title: &str, job: &Job) -> PyResult<Report<'py>> {
    let survey = Arc::new(Survey::new(krom::Formula::clone(&formula.0), &job.options).map_err(exception)?);
    let running = Arc::clone(&survey);
    let report = match job.outcome(py, move |_, budget| running.run(budget))? {
        Ok(()) => survey.so_far(None),
        Err(Error::Stopped(limit)) => survey.so_far(Some(limit)),
        Err(error) => return Err(exception(error)),
    };
    let html = py.detach(|| report.html(title));
    let krom::Report { is_void, count, core, dead, false_optional, atomic_sets, redundant, stopped, .. } = report;
    let redundant = redundant.map(reasons);
    let (count, stopped) = (count.map(|count| number(py, &count)).transpose()?, stopped.map(|limit| limit.to_string()));
    Ok(Report { is_void, count, core, dead, false_optional, atomic_sets, redundant, stopped, html })
}
