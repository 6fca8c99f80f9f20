//! A paper's engine, and what it noted in its last run.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

use crate::errors::{argument, exception};
use crate::picture::Picture;
use crate::values::unknown;
use krom::cli::binding::{Engine, named};

/// A paper's engine, to pass as `engine=`. It keeps what its last run measured.
///
/// `readings` names other ways to read the paper. `trace` and `picture` ask it to record its steps and its diagram.
#[pyclass(frozen, module = "krom")]
#[derive(Clone)]
pub struct Study {
    study: Arc<Mutex<krom::Study>>,
    steps: Arc<Mutex<Vec<String>>>,
}

pub fn locked<T: ?Sized>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Study {
    /// The engine, for one run.
    pub fn start(&self) -> MutexGuard<'_, krom::Study> {
        let study = locked(&self.study);
        locked(&self.steps).clear();
        study
    }
}

#[pymethods]
impl Study {
    #[new]
    #[pyo3(signature = (engine, *, readings = Vec::new(), trace = false, picture = false))]
    fn new(engine: &str, readings: Vec<String>, trace: bool, picture: bool) -> PyResult<Self> {
        let engine = named::<Engine>(engine).map_err(|known| unknown("engine", engine, known))?;
        let engine = engine.paper().ok_or_else(|| argument("`auto` is no paper's engine"))?;
        let study = readings.iter().try_fold(krom::Study::new(engine), |study, name| study.with_reading(name));
        let mut study =
            study.and_then(|study| if picture { study.with_picture() } else { Ok(study) }).map_err(exception)?;
        let steps = Arc::<Mutex<Vec<String>>>::default();
        if trace {
            let steps = Arc::clone(&steps);
            study = study.with_trace(move |line| locked(&steps).push(line.into()));
        }
        Ok(Self { study: Arc::new(Mutex::new(study)), steps })
    }

    /// What the last run counted, by name.
    #[getter]
    fn statistics(&self, py: Python) -> BTreeMap<&'static str, u64> {
        py.detach(|| locked(&self.study).statistics().iter().copied().collect())
    }

    /// What the paper's procedure concluded, established or not.
    #[getter]
    fn paper_verdict(&self, py: Python) -> Option<String> {
        py.detach(|| locked(&self.study).paper_verdict().map(String::from))
    }

    /// The steps of the last run, if they were asked for.
    #[getter]
    fn trace(&self) -> Vec<String> {
        locked(&self.steps).clone()
    }

    /// The diagram of the last run, if it was asked for.
    #[getter]
    fn picture(&self, py: Python) -> Option<Picture> {
        py.detach(|| locked(&self.study).picture().cloned().map(Picture))
    }
}
