//! The check of any solver's answer.

use krom::{Checked, Rational};
use pyo3::prelude::*;

use crate::job::{Job, Source};
use crate::values::{Object, number};

/// The reason to reject the evidence, or else any cost or count that it establishes.
#[pyfunction]
pub fn check<'py>(
    py: Python<'py>,
    formula: Source,
    answer: Option<Source>,
    proof: Option<Source>,
    job: &Job,
) -> PyResult<(Option<String>, Option<Object<'py>>)> {
    let is_strict = job.is_strict;
    let checked = job.read(py, formula, false, move |formula, budget| {
        let [answer, proof] = [answer, proof].map(|file| file.map(|file| file.reader(is_strict)).transpose());
        krom::check(formula, answer?, proof?, budget)
    })?;
    let exact = |value: Rational| number(py, &value).map(Some);
    Ok(match checked {
        Checked::Rejected { reason, .. } => (Some(reason), None),
        Checked::Cost { value, .. } => (None, exact(value)?),
        Checked::Circuit { count, weight, .. } => (None, exact(weight.unwrap_or(count))?),
        _ => (None, None),
    })
}
