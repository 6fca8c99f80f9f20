//! Counts for each size.

use std::sync::Arc;

use pyo3::prelude::*;

use crate::formula::Formula;
use crate::graph::Graph;
use crate::job::Job;
use crate::values::{Object, counted, number};

#[pyfunction]
pub fn count_by_size<'py>(py: Python<'py>, formula: &Formula, job: &Job) -> PyResult<Vec<Object<'py>>> {
    let formula = Arc::clone(&formula.0);
    let is_weighted = formula.task().is_weighted();
    let (_, by_size) = job.run(py, move |options, budget| krom::count_by_size(&formula, &[], options, budget))?;
    by_size.iter().map(|value| counted(py, value, is_weighted)).collect()
}

#[pyfunction]
pub fn independent_sets_by_size<'py>(py: Python<'py>, graph: &Graph, job: &Job) -> PyResult<Vec<Object<'py>>> {
    let graph = Arc::clone(&graph.0);
    let by_size = job.run(py, move |options, budget| krom::independent_sets_by_size(&graph, options, budget))?;
    by_size.into_iter().map(|count| number(py, &count.into())).collect()
}
