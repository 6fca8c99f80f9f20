//! What `krom.distributed` needs of the library: a problem as text, its cubes, and the evaluation of models.

use krom::{Budget, MaxSat, Options, Reader, Split};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::formula::Formula;
use crate::job::Job;
use crate::optimise::{Culprit, WeightedFormula, listed_culprits};

#[derive(FromPyObject)]
pub enum Either<'py> {
    Cnf(PyRef<'py, Formula>),
    Wcnf(PyRef<'py, WeightedFormula>),
}

impl Either<'_> {
    fn whole(&self) -> krom::Whole {
        match self {
            Self::Cnf(formula) => krom::Whole::Cnf((*formula.0).clone()),
            Self::Wcnf(formula) => krom::Whole::Wcnf((*formula.0).clone()),
        }
    }
}

/// Cubes that exclude each other and cover every model, the dearest first: at most `parts`, unless they are to be even.
#[pyfunction]
pub fn cubes(py: Python, formula: Either, parts: usize, is_even: bool, job: &Job) -> PyResult<Vec<Vec<i32>>> {
    let (whole, cut) = (formula.whole(), if is_even { Split::even } else { Split::new });
    job.run(py, move |options, budget| Ok(cut(whole, parts, options, budget)?.cubes().to_vec()))
}

/// A name that depends on the problem alone, and the problem as a file.
#[pyfunction]
pub fn portable(py: Python, formula: Either, job: &Job) -> PyResult<(String, Vec<u8>)> {
    let whole = formula.whole();
    job.run(py, move |options, budget| {
        let (split, mut text) = (Split::new(whole, 1, options, budget)?, Vec::new());
        split.write(None, &mut text, budget).map(|()| (split.job().into(), text))
    })
}

/// The formula without its weights and projection, or any fault in them.
#[pyfunction]
pub fn clauses_only(formula: &Formula) -> PyResult<Formula> {
    let text = formula.0.to_string();
    let read = Reader::new(text.as_bytes(), "<formula>").formula(&Budget::default()).map_err(exception)?.problem;
    // Helper variables would show in the model. The formula that needs them is left for the split to refuse.
    Ok(if read.variable_count() == formula.0.variable_count() { read } else { (*formula.0).clone() }.into())
}

/// The soft clauses that `model` leaves false; an error if it is no model. It ignores the job's limits, so that a
/// model that has been found is never lost to them.
#[pyfunction]
pub fn culprits<'py>(py: Python<'py>, formula: Either, model: Vec<i32>) -> PyResult<Vec<Culprit<'py>>> {
    let split =
        Split::new(formula.whole(), 1, &Options::default(), &Budget::default().with_threads(1)).map_err(exception)?;
    let mut merge = split.merge();
    merge.add_model(0, &model).map_err(exception)?;
    Ok(match (formula, merge.best()) {
        (Either::Wcnf(formula), Some(MaxSat::Optimum { model, .. } | MaxSat::Feasible { model, .. })) => {
            listed_culprits(py, formula.0.culprits(&model))?
        }
        _ => Vec::new(),
    })
}
