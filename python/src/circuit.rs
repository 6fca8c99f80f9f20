//! Circuits and their questions.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use krom::{CircuitFormat, Model};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::formula::Formula;
use crate::job::{Job, Source};
use crate::picture::Picture;
use crate::study::locked;
use crate::values::{Object, counted};

#[pyclass(frozen, module = "krom._native")]
pub struct Circuit(pub Arc<krom::Circuit>);

#[pymethods]
impl Circuit {
    #[staticmethod]
    fn read(py: Python, source: Source, variables: Option<usize>, job: &Job) -> PyResult<Self> {
        Ok(Self(Arc::new(job.read(py, source, false, move |reader, budget| reader.circuit(variables, budget))?)))
    }

    /// The variables, nodes and edges.
    #[getter]
    fn sizes(&self) -> (usize, usize, usize) {
        (self.0.variable_count(), self.0.node_count(), self.0.edge_count())
    }

    #[getter]
    fn names(&self) -> &BTreeMap<usize, String> {
        self.0.names()
    }

    #[getter]
    fn shown(&self) -> Vec<usize> {
        (1..=self.0.variable_count()).filter(|&variable| self.0.is_shown(variable)).collect()
    }

    fn with_source(&self, formula: &Formula) -> PyResult<Self> {
        Ok(Self(Arc::new((*self.0).clone().with_source(&formula.0).map_err(exception)?)))
    }

    fn without_weights(&self) -> Self {
        Self(Arc::new((*self.0).clone().without_weights()))
    }

    fn count<'py>(&self, py: Python<'py>, assumed: Vec<i32>, job: &Job) -> PyResult<Object<'py>> {
        let circuit = Arc::clone(&self.0);
        counted(py, &job.run(py, move |_, budget| circuit.total(&assumed, budget))?.value, self.0.is_weighted())
    }

    /// The total, then the value of each variable.
    fn marginals<'py>(&self, py: Python<'py>, assumed: Vec<i32>, job: &Job) -> PyResult<Vec<Object<'py>>> {
        let circuit = Arc::clone(&self.0);
        let values = job.run(py, move |_, budget| {
            let marginals = circuit.marginals(&assumed, budget)?;
            let mut values = vec![marginals.total().value.clone()];
            for variable in 1..=circuit.variable_count() {
                budget.check()?;
                values.extend(marginals.value(variable));
            }
            Ok(values)
        })?;
        values.iter().map(|value| py.check_signals().and_then(|()| counted(py, value, self.0.is_weighted()))).collect()
    }

    fn backbone(&self, py: Python, assumed: Vec<i32>, job: &Job) -> PyResult<Option<Vec<i32>>> {
        let circuit = Arc::clone(&self.0);
        job.run(py, move |_, budget| circuit.backbone(&assumed, budget))
    }

    fn atomic_sets(&self, py: Python, assumed: Vec<i32>, job: &Job) -> PyResult<Option<Vec<Vec<usize>>>> {
        let circuit = Arc::clone(&self.0);
        job.run(py, move |_, budget| circuit.atomic_sets(&assumed, budget))
    }

    fn samples(&self, py: Python, assumed: Vec<i32>, job: &Job) -> PyResult<Models> {
        let (circuit, seed) = (Arc::clone(&self.0), job.options.seed);
        job.run(py, move |_, budget| Ok(Models::of(circuit.samples(&assumed, seed, budget)?, circuit)))
    }

    fn models(&self, py: Python, assumed: Vec<i32>, job: &Job) -> PyResult<Models> {
        let circuit = Arc::clone(&self.0);
        job.run(py, move |_, budget| Ok(Models::of(circuit.models(&assumed, budget)?, circuit)))
    }

    fn in_doubles(&self, py: Python, job: &Job) -> PyResult<FloatCircuit> {
        let circuit = Arc::clone(&self.0);
        job.run(py, move |_, budget| circuit.in_doubles(budget).map(FloatCircuit))
    }

    fn picture(&self, py: Python, job: &Job) -> PyResult<Picture> {
        let circuit = Arc::clone(&self.0);
        job.run(py, move |_, budget| circuit.picture(budget).map(Picture))
    }

    fn text(&self, py: Python, is_c2d: bool, is_plain: bool, job: &Job) -> PyResult<Vec<u8>> {
        let format = match (is_c2d, is_plain) {
            (false, false) => CircuitFormat::D4,
            (false, true) => CircuitFormat::PlainD4,
            (true, false) => CircuitFormat::C2d,
            (true, true) => CircuitFormat::PlainC2d,
        };
        let (circuit, mut text) = (Arc::clone(&self.0), Vec::new());
        job.run(py, move |_, budget| circuit.write(format, &mut text, budget).map(|()| text))
    }
}

#[pyclass(frozen, module = "krom._native")]
pub struct FloatCircuit(krom::FloatCircuit);

#[pymethods]
impl FloatCircuit {
    /// It runs on the caller's thread, since starting another would take longer than a small circuit does.
    fn evaluate(
        &self,
        py: Python,
        weights: PyBuffer<f64>,
        values: PyBuffer<f64>,
        gradient: Option<PyBuffer<f64>>,
        is_logarithm: bool,
    ) -> PyResult<()> {
        let (weights, rows) = (weights.to_vec(py)?, values.item_count());
        let mut slopes = gradient.as_ref().map(|_| vec![0.0; weights.len()]);
        let results = py.detach(|| self.0.evaluate(rows, &weights, slopes.as_deref_mut(), is_logarithm));
        values.copy_from_slice(py, &results.map_err(exception)?)?;
        gradient.zip(slopes).map_or(Ok(()), |(gradient, slopes)| gradient.copy_from_slice(py, &slopes))
    }
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn save(py: Python, path: PathBuf, content: &[u8]) -> PyResult<()> {
    let saved = py.detach(|| krom::cli::binding::save(&path, |out| out.write_all(content)));
    saved.map_err(|error| PyOSError::new_err(error.to_string()))
}

#[pyclass(frozen, module = "krom._native")]
pub struct Models(Arc<Mutex<dyn Iterator<Item = krom::Result<Vec<i32>>> + Send>>);

impl Models {
    /// Each model as its literals on the variables that `circuit` shows.
    fn of(models: impl Iterator<Item = krom::Result<Model>> + Send + 'static, circuit: Arc<krom::Circuit>) -> Self {
        let shown =
            move |model: Model| model.literals().filter(|it| circuit.is_shown(it.unsigned_abs() as usize)).collect();
        Self(Arc::new(Mutex::new(models.map(move |model| model.map(&shown)))))
    }
}

#[pymethods]
impl Models {
    /// `job` must be the one that made these models, since it is its budget that they check.
    fn take(&self, py: Python, most: usize, job: &Job) -> PyResult<Vec<Vec<i32>>> {
        let models = Arc::clone(&self.0);
        job.run(py, move |_, _| (&mut *locked(&models)).take(most).collect())
    }
}
