//! Feature models: the configurator, attributes, edits and DIMACS.

use std::path::PathBuf;
use std::sync::Arc;

use krom::cli::binding;
use krom::{Attribute, Count};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::formula::Formula;
use crate::job::Job;
use crate::optimise::WeightedFormula;
use crate::query::ask;
use crate::resident::Resident;
use crate::values::{Object, number};

#[pyclass(frozen, module = "krom._native")]
pub struct Configurator {
    formula: Arc<krom::Formula>,
    /// Made in the first call, under its budget.
    resident: Resident<Option<krom::Configurator>>,
}

#[pymethods]
impl Configurator {
    #[new]
    fn new(formula: &Formula) -> PyResult<Self> {
        Ok(Self { formula: Arc::clone(&formula.0), resident: Resident::new("Configurator", || None)? })
    }

    fn forced(&self, py: Python, selection: Vec<i32>, job: &Job) -> PyResult<Option<Vec<i32>>> {
        let formula = Arc::clone(&self.formula);
        self.resident.ask(py, job, move |slot, options, budget| match slot {
            Some(configurator) => configurator.forced(&selection, budget),
            None => slot.insert(krom::Configurator::new(&formula, options, budget)?).forced(&selection, budget),
        })
    }
}

/// The feature, the attribute and the value.
#[pyfunction]
pub fn attributes<'py>(py: Python<'py>, formula: &Formula) -> PyResult<Vec<(usize, String, Object<'py>)>> {
    formula.0.feature_model("an attribute").map_err(exception)?;
    let object = |value: &Attribute| match value {
        Attribute::Number(value) => number(py, value),
        Attribute::Flag(flag) => flag.into_bound_py_any(py),
        Attribute::Text(text) => text.into_bound_py_any(py),
        other => other.to_string().into_bound_py_any(py),
    };
    formula
        .0
        .attributes()
        .into_iter()
        .map(|(feature, name, value)| Ok((feature, name.into(), object(value)?)))
        .collect()
}

#[pyfunction]
pub fn with_objective(formula: &Formula, attribute: &str, is_maximum: bool) -> PyResult<WeightedFormula> {
    let problem = krom::Formula::clone(&formula.0).with_objective(attribute, is_maximum);
    Ok(WeightedFormula(Arc::new(problem.map_err(exception)?)))
}

/// The fields of `krom.Difference`.
#[derive(IntoPyObject)]
pub struct Difference<'py> {
    kind: String,
    common: Option<Object<'py>>,
    added: Option<Object<'py>>,
    removed: Option<Object<'py>>,
    added_example: Option<Vec<String>>,
    removed_example: Option<Vec<String>>,
    stopped: Option<String>,
}

#[pyfunction]
pub fn diff<'py>(py: Python<'py>, old: &Formula, new: &Formula, job: &Job) -> PyResult<Difference<'py>> {
    let new = Arc::clone(&new.0);
    let krom::Difference { kind, common, added, removed, added_example, removed_example, stopped, .. } =
        ask(py, old, job, move |old, options, budget| krom::diff(old, &new, options, budget))?;
    let exact = |count: Option<Count>| count.map(|count| number(py, &count.into())).transpose();
    let (common, added, removed, stopped) =
        (exact(common)?, exact(added)?, exact(removed)?, stopped.map(|it| it.to_string()));
    Ok(Difference { kind: kind.to_string(), common, added, removed, added_example, removed_example, stopped })
}

#[pyfunction]
pub fn convert(py: Python, formula: &Formula, path: PathBuf, job: &Job) -> PyResult<()> {
    ask(py, formula, job, move |formula, _, budget| {
        binding::save(&path, |out| krom::write_dimacs(formula, out, budget).map(drop).map_err(binding::within_io))
    })
}
