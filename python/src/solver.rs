//! The incremental solver.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use krom::{Options, Sat};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::argument;
use crate::formula::Formula;
use crate::job::Job;
use crate::optimise::{Mended, Repair, WeightedFormula, cost_limit};
use crate::resident::Resident;
use crate::values::{Object, each_clause, rational};

#[derive(FromPyObject)]
enum Start<'py> {
    Hard(PyRef<'py, Formula>),
    Weighted(PyRef<'py, WeightedFormula>),
}

#[pyclass(frozen, module = "krom._native")]
pub struct Solver {
    resident: Resident<krom::Solver>,
    /// Its costs count the same unit as the solver's.
    scale: Arc<krom::WeightedFormula>,
    variables: AtomicUsize,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(start: Start) -> PyResult<Self> {
        let (hard, scale) = match start {
            Start::Hard(formula) => (Some(Arc::clone(&formula.0)), Arc::default()),
            Start::Weighted(formula) => (None, Arc::clone(&formula.0)),
        };
        let variables = hard.as_ref().map_or(scale.variable_count(), |hard| hard.variable_count());
        let weighted = Arc::clone(&scale);
        let resident = Resident::new("Solver", move || match hard {
            Some(hard) => krom::Solver::new(Arc::unwrap_or_clone(hard)),
            None => krom::Solver::weighted(Arc::unwrap_or_clone(weighted)),
        })?;
        Ok(Self { resident, scale, variables: variables.into() })
    }

    #[getter]
    fn variables(&self) -> usize {
        self.variables.load(Relaxed)
    }

    /// A clause with no weight is hard. It is checked here, so that nothing has to wait for the solver's thread.
    fn add(&self, clause: &Object, weight: Option<&Object>) -> PyResult<()> {
        let cost = weight.map(|weight| self.cost_of(weight)).transpose()?;
        let (mut alone, mut literals) = (krom::Formula::default(), Vec::new());
        each_clause(PyTuple::new(clause.py(), [clause])?.as_any(), "clause", |clause| {
            literals = clause.to_vec();
            alone.add_clause(clause)
        })?;
        self.resident.send(move |solver| {
            let added = match cost {
                Some(cost) => solver.add_soft(cost, &literals),
                None => solver.add_hard(&literals),
            };
            added.expect("the clause has been checked");
        })?;
        self.variables.fetch_max(alone.variable_count(), Relaxed);
        Ok(())
    }

    fn hard_part(&self, py: Python, job: &Job) -> PyResult<Formula> {
        self.resident.ask(py, job, |solver, _, _| Ok(solver.formula().hard_part().clone().into()))
    }

    /// Whether there is a model; and it, or else a core.
    fn solve(&self, py: Python, assumed: Vec<i32>, job: &Job) -> PyResult<(bool, Vec<i32>)> {
        Ok(
            match self.resident.ask(py, job, move |solver, options, budget| solver.solve(&assumed, options, budget))? {
                Sat::Satisfiable { model, .. } => (true, model.literals().collect()),
                Sat::Unsatisfiable { core, .. } => (false, core),
            },
        )
    }

    fn maxsat<'py>(
        &self,
        py: Python<'py>,
        assumed: Vec<i32>,
        at_most: Option<&Object>,
        job: &Job,
    ) -> PyResult<Option<Repair<'py>>> {
        let Some(at_most) = cost_limit(&self.scale, at_most)? else { return Ok(None) };
        let found = self.resident.ask(py, job, move |solver, options, budget| {
            let options = at_most.into_iter().fold(options.clone(), Options::with_cost_at_most);
            Mended::of(solver.maxsat(&assumed, &options, budget)?, solver.formula())
        })?;
        found.map(|mended| mended.repair(py)).transpose()
    }
}

impl Solver {
    fn cost_of(&self, weight: &Object) -> PyResult<u64> {
        let value = rational(weight)?;
        let unit = self.scale.weight_of(1);
        let units = Some(&value.0 / &unit.0).filter(|units| units.is_int());
        units
            .and_then(|units| units.floor().try_into().ok())
            .ok_or_else(|| argument(format!("weight: expected 0 to 2**64 - 1 whole units of {unit}, found {value}")))
    }
}
