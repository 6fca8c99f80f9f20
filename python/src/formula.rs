//! Formulas: solving, counting and compiling.

use std::collections::BTreeMap;
use std::sync::Arc;

use krom::{Certificate, Reader, Sat, Task, Whole};
use pyo3::prelude::*;

use crate::circuit::Circuit;
use crate::errors::{argument, exception};
use crate::job::{Job, Source};
use crate::proof;
use crate::values::{Object, counted, each_clause, rational, unknown};

const TASKS: [Task; 4] = [Task::Plain, Task::Weighted, Task::Projected, Task::ProjectedWeighted];

#[pyclass(module = "krom._native")]
pub struct Formula(pub Arc<krom::Formula>, Option<BTreeMap<usize, String>>);

impl From<krom::Formula> for Formula {
    fn from(formula: krom::Formula) -> Self {
        Self(Arc::new(formula), None)
    }
}

#[pymethods]
impl Formula {
    #[new]
    fn new(clauses: &Object, variables: usize) -> PyResult<Self> {
        let mut formula = krom::Formula::new(variables).map_err(exception)?;
        each_clause(clauses, "clause", |clause| formula.add_clause(clause))?;
        Ok(formula.into())
    }

    #[staticmethod]
    #[pyo3(signature = (source, task, job, keeps_lines = false))]
    fn read(py: Python, source: Source, task: Option<&str>, job: &Job, keeps_lines: bool) -> PyResult<Self> {
        let task = task.map(|name| {
            let task = TASKS.into_iter().find(|task| task.to_string().eq_ignore_ascii_case(name));
            task.ok_or_else(|| unknown("task", name, TASKS.iter().map(Task::to_string)))
        });
        let task = task.transpose()?;
        let mut formula = job.read(py, source, false, move |it, budget| {
            task.into_iter().fold(it.with_lines(keeps_lines), Reader::with_task).formula(budget)
        })?;
        if job.hides_abstract {
            formula.hide_abstract_features().map_err(exception)?;
        }
        Ok(formula.into())
    }

    /// What must hold in a file of any kind, with its lines.
    #[staticmethod]
    fn read_hard(py: Python, source: Source, job: &Job) -> PyResult<Self> {
        match job.read(py, source, false, |reader, budget| reader.with_lines(true).whole(budget))? {
            Whole::Wcnf(formula) if formula.conjunctions.is_some() => Err(argument("a DNF has no hard constraints")),
            whole => Ok(whole.into_hard().into()),
        }
    }

    #[getter]
    fn variables(&self) -> usize {
        self.0.variable_count()
    }

    #[getter]
    fn names(&self) -> &BTreeMap<usize, String> {
        self.1.as_ref().unwrap_or(self.0.names())
    }

    /// For a formula that was a tree, the variables that are the caller's, with their names.
    #[getter]
    fn atoms(&self) -> Option<&BTreeMap<usize, String>> {
        self.1.as_ref()
    }

    /// Whether some weight is irrational, so that its total has no exact value.
    #[getter]
    fn is_irrational(&self) -> bool {
        self.0.terms.irrational.is_some()
    }

    fn set_atoms(&mut self, atoms: BTreeMap<usize, String>) {
        self.1 = Some(atoms);
    }

    fn add_clause(&mut self, literals: Vec<i32>) -> PyResult<()> {
        Arc::make_mut(&mut self.0).add_clause(&literals).map_err(exception)
    }

    fn set_weights(&mut self, variable: usize, when_true: &Object, when_false: &Object) -> PyResult<()> {
        Arc::make_mut(&mut self.0).set_weights(variable, rational(when_true)?, rational(when_false)?).map_err(exception)
    }

    fn set_projection(&mut self, variables: Vec<usize>) -> PyResult<()> {
        Arc::make_mut(&mut self.0).set_projection(&variables).map_err(exception)
    }

    fn solve(&self, py: Python, job: &Job) -> PyResult<Option<Vec<i32>>> {
        let (formula, study) = (Arc::clone(&self.0), job.study.clone());
        let model = job.run(py, move |options, budget| match study {
            Some(study) => study.start().solve(&formula, budget),
            None => krom::solve(&formula, options, budget),
        })?;
        Ok(model.map(|model| model.literals().collect()))
    }

    fn core(&self, py: Python, assumed: Vec<i32>, job: &Job) -> PyResult<Option<Vec<i32>>> {
        let formula = Arc::clone(&self.0);
        Ok(match job.run(py, move |options, budget| krom::solve_assuming(&formula, &assumed, options, budget))? {
            Sat::Satisfiable { .. } => None,
            Sat::Unsatisfiable { core, .. } => Some(core),
        })
    }

    fn count<'py>(&self, py: Python<'py>, job: &Job) -> PyResult<Object<'py>> {
        let formula = Arc::clone(&self.0);
        let certificate =
            job.proof.as_ref().map(|_| job.run(py, move |_, budget| Certificate::of_count(&formula, budget)));
        let (formula, study, certificate) = (Arc::clone(&self.0), job.study.clone(), certificate.transpose()?);
        let value = job.run(py, move |options, budget| match study {
            Some(study) => study.start().count(&formula, budget).map(Into::into),
            None => krom::total(&formula, &[], options, budget).map(|total| total.value),
        })?;
        certificate.into_iter().try_for_each(|certificate| proof::save(py, job, true, |_, _| Ok(certificate)))?;
        counted(py, &value, self.0.task().is_weighted())
    }

    fn compile(&self, py: Python, job: &Job) -> PyResult<Circuit> {
        let (formula, study) = (Arc::clone(&self.0), job.study.clone());
        let circuit = job.run(py, move |options, budget| match study {
            Some(study) => study.start().compile(&formula, budget),
            None => krom::compile(&formula, options, budget),
        })?;
        Ok(Circuit(Arc::new(circuit)))
    }
}
