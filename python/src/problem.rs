//! Models that are built from conditions, and what guides their optimiser.

use std::sync::{Arc, Mutex, PoisonError};

use krom::{Model, Relation};
use pyo3::prelude::*;

use crate::errors::{argument, exception};
use crate::optimise::{Mended, Repair, WeightedFormula};
use crate::values::{Object, rational, unknown};

const RELATIONS: [(&str, Relation); 3] = [("<=", Relation::AtMost), (">=", Relation::AtLeast), ("==", Relation::Equal)];

type Terms<'py> = Vec<(Object<'py>, Condition)>;

#[pyclass(frozen, eq, hash, from_py_object, module = "krom._native")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Condition(krom::Condition);

#[pymethods]
impl Condition {
    fn __invert__(&self) -> Self {
        Self(!self.0)
    }

    #[getter]
    fn literal(&self) -> Option<i32> {
        self.0.literal()
    }
}

fn wrapped(condition: krom::Result<krom::Condition>) -> PyResult<Condition> {
    condition.map(Condition).map_err(exception)
}

fn exact_terms(terms: Terms) -> PyResult<Vec<(krom::Rational, krom::Condition)>> {
    terms.into_iter().map(|(coefficient, condition)| Ok((rational(&coefficient)?, condition.0))).collect()
}

#[pyclass(module = "krom._native")]
pub struct Problem(krom::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new() -> Self {
        Self(krom::Problem::default())
    }

    fn variable(&mut self, name: &str) -> PyResult<Condition> {
        wrapped(self.0.variable(name))
    }

    fn all(&mut self, conditions: Vec<Condition>) -> PyResult<Condition> {
        wrapped(self.0.all(conditions.into_iter().map(|condition| condition.0)))
    }

    fn same(&mut self, one: Condition, other: Condition) -> PyResult<Condition> {
        wrapped(self.0.same(one.0, other.0))
    }

    fn compare(&mut self, terms: Terms, relation: &str, bound: &Object) -> PyResult<Condition> {
        let known = RELATIONS.into_iter().find(|known| known.0 == relation);
        let (_, relation) = known.ok_or_else(|| unknown("relation", relation, RELATIONS.map(|known| known.0)))?;
        wrapped(self.0.compare(exact_terms(terms)?, relation, rational(bound)?))
    }

    fn require(&mut self, condition: Condition, label: Option<&str>) -> PyResult<()> {
        self.0.require(condition.0, label).map_err(exception)
    }

    fn prefer(&mut self, condition: Condition, weight: &Object) -> PyResult<()> {
        self.0.prefer(condition.0, rational(weight)?).map_err(exception)
    }

    fn set_objective(&mut self, terms: Terms, constant: &Object, is_maximum: bool) -> PyResult<()> {
        let (terms, constant) = (exact_terms(terms)?, rational(constant)?);
        if is_maximum { self.0.maximise(terms, constant) } else { self.0.minimise(terms, constant) }.map_err(exception)
    }

    fn formula(&self) -> PyResult<WeightedFormula> {
        Ok(WeightedFormula(Arc::new(self.0.formula().map_err(exception)?)))
    }

    /// `values` has a byte for each variable.
    fn holds(&self, condition: Condition, values: &[u8]) -> PyResult<bool> {
        let model = Model { values: values.iter().map(|&value| value != 0).collect() };
        self.0.holds(condition.0, &model).map_err(exception)
    }
}

/// The better models wait here, so that Python's callback runs on the caller's thread and never holds up the search.
#[pyclass(frozen, module = "krom._native")]
pub struct Guidance {
    pub inner: krom::Guidance,
    heard: Arc<Mutex<Vec<(u128, Model)>>>,
}

#[pymethods]
impl Guidance {
    #[new]
    fn new(start: Vec<i32>, gap: &Object, listens: bool) -> PyResult<Self> {
        let (gap, heard) = (rational(gap)?, Arc::<Mutex<Vec<_>>>::default());
        if gap.is_negative() {
            return Err(argument(format!("gap: expected a share that is not negative, found {gap}")));
        }
        let (inner, queue) = (krom::Guidance::default().with_start(&start).with_gap(gap), Arc::clone(&heard));
        let listener =
            move |cost, model: &Model| queue.lock().unwrap_or_else(PoisonError::into_inner).push((cost, model.clone()));
        Ok(Self { inner: if listens { inner.with_listener(listener) } else { inner }, heard })
    }

    /// The models that have come since the last call. Each has the bound that is known of every model.
    fn take<'py>(&self, py: Python<'py>, formula: &WeightedFormula) -> PyResult<Vec<Repair<'py>>> {
        let heard = std::mem::take(&mut *self.heard.lock().unwrap_or_else(PoisonError::into_inner));
        heard.into_iter().map(|(cost, model)| Mended::new(cost, 0, &model, &formula.0).repair(py)).collect()
    }
}
