//! QUBOs and Ising models.

use std::sync::Arc;

use krom::{Budget, Certificate, Error, Rational, SolutionSpace};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::exception;
use crate::job::{Job, Source};
use crate::optimise::{Found, each_triple, found};
use crate::proof;
use crate::space::Space;
use crate::values::{Object, delimiter, rational};

const TERMS_PER_POLL: usize = 1 << 12;

/// Terms in bulk, in native byte order: rows and columns of 32 bits, the values' NumPy type, and the values.
#[derive(FromPyObject)]
struct Arrays(PyBackedBytes, PyBackedBytes, String, PyBackedBytes);

impl Arrays {
    fn add_to(&self, qubo: &mut krom::Qubo, budget: &Budget) -> krom::Result<()> {
        let Self(rows, columns, kind, values) = self;
        // A float stands for the shortest decimal that gives it back, which is how Python prints it.
        let mut printer = zmij::Buffer::new();
        let values: Box<dyn Iterator<Item = krom::Result<Rational>>> = match kind.as_str() {
            "float64" => Box::new(items(values).map(|it| decimal(printer.format(f64::from_ne_bytes(it))))),
            "float32" => Box::new(items(values).map(|it| decimal(printer.format(f32::from_ne_bytes(it))))),
            "int64" => Box::new(items(values).map(|it| Ok(i128::from(i64::from_ne_bytes(it)).into()))),
            _ => return Err(Error::Argument(format!("unknown type of array {kind:?}"))),
        };
        for (index, ((row, column), value)) in items(rows).zip(items(columns)).zip(values).enumerate() {
            if index % TERMS_PER_POLL == 0 {
                budget.check()?;
            }
            qubo.add_term(u32::from_ne_bytes(row) as usize, u32::from_ne_bytes(column) as usize, value?)?;
        }
        Ok(())
    }
}

fn items<const N: usize>(bytes: &[u8]) -> impl Iterator<Item = [u8; N]> {
    bytes.as_chunks().0.iter().copied()
}

fn decimal(text: &str) -> krom::Result<Rational> {
    text.parse().map_err(|_| Error::Argument(format!("expected a finite number, found {text}")))
}

#[pyclass(frozen, module = "krom._native")]
pub struct Qubo(Arc<krom::Qubo>);

#[pymethods]
impl Qubo {
    #[new]
    fn new(
        variables: usize,
        terms: &Object,
        arrays: Vec<Arrays>,
        offset: &Object,
        is_ising: bool,
        job: &Job,
    ) -> PyResult<Self> {
        let qubo = krom::Qubo::new(variables).map_err(exception)?;
        let mut qubo = qubo.with_offset(rational(offset)?).with_ising(is_ising);
        each_triple(terms, |first, second, coefficient| qubo.add_term(first, second, coefficient))?;
        if arrays.is_empty() {
            return Ok(Self(Arc::new(qubo)));
        }
        job.run(terms.py(), move |_, budget| {
            arrays.iter().try_for_each(|arrays| arrays.add_to(&mut qubo, budget))?;
            Ok(Self(Arc::new(qubo)))
        })
    }

    #[staticmethod]
    fn read(py: Python, source: Source, is_ising: bool, between: Option<String>, job: &Job) -> PyResult<Self> {
        let between = delimiter(between)?;
        let qubo = job.read(py, source, false, move |reader, budget| {
            let reader = between.into_iter().fold(reader, krom::Reader::with_delimiter);
            if is_ising { reader.ising(budget) } else { reader.qubo(budget) }
        });
        Ok(Self(Arc::new(qubo?)))
    }

    #[getter]
    fn first_number(&self) -> usize {
        self.0.first_number()
    }

    #[getter]
    fn labels(&self) -> Option<Vec<String>> {
        self.0.labels().map(<[String]>::to_vec)
    }

    #[getter]
    fn is_ising(&self) -> bool {
        self.0.is_ising()
    }

    fn space(&self, py: Python, is_maximum: bool, job: &Job) -> PyResult<Space> {
        job.allow_many_answers()?;
        let qubo = Arc::clone(&self.0);
        job.run(py, move |options, budget| SolutionSpace::of_qubo(qubo, is_maximum, options, budget))
            .map(Space::of_choices)
    }

    fn optimise<'py>(&self, py: Python<'py>, is_maximum: bool, job: &Job) -> PyResult<Found<'py>> {
        let (qubo, optimise) =
            (Arc::clone(&self.0), if is_maximum { krom::maximise_qubo } else { krom::minimise_qubo });
        let solution = job.run(py, move |options, budget| optimise(&qubo, options, budget))?;
        let (qubo, optimum) = (Arc::clone(&self.0), solution.clone());
        proof::save(py, job, solution.is_optimal(), move |_, budget| {
            Certificate::of_qubo(&qubo, is_maximum, &optimum, budget)
        })?;
        found(py, solution)
    }
}
