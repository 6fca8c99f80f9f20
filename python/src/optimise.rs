//! Weighted formulas and QUBOs.

use std::sync::Arc;

use krom::{MaxSat, Options, Solution};
use pyo3::prelude::*;

use crate::errors::{argument, exception};
use crate::job::{Job, Source};
use crate::values::{Object, each_clause, number, rational};

/// A soft clause's number, line, weight and literals.
pub type Culprit = (usize, Option<u64>, u64, Vec<i32>);
/// The cost, a lower bound, the model and its culprits.
type Repair = (u128, u128, Vec<i32>, Vec<Culprit>);
/// The value and its two bounds, the chosen vertices or variables, and the edges.
pub type Found<'py> = ([Object<'py>; 3], Vec<bool>, Vec<usize>);

#[pyclass(frozen, module = "krom._native")]
pub struct WeightedFormula(pub Arc<krom::WeightedFormula>);

#[pymethods]
impl WeightedFormula {
    /// The soft clauses come first, so that a culprit's number is its place among them.
    #[new]
    fn new(soft: &Object, weights: Option<Vec<u64>>, hard: &Object, variables: usize) -> PyResult<Self> {
        let mut formula = krom::WeightedFormula::new(variables).map_err(exception)?;
        each_clause(soft, "soft clause", |clause| {
            let weight = weights.as_ref().and_then(|weights| weights.get(formula.clause_count()));
            formula.add_soft(weight.copied().unwrap_or(1), clause)
        })?;
        if let Some(weights) = weights.filter(|weights| weights.len() != formula.clause_count()) {
            return Err(argument(format!("{} weights for {} soft clauses", weights.len(), formula.clause_count())));
        }
        each_clause(hard, "hard clause", |clause| formula.add_hard(clause))?;
        Ok(Self(Arc::new(formula)))
    }

    #[staticmethod]
    fn read(py: Python, source: Source, job: &Job) -> PyResult<Self> {
        Ok(Self(Arc::new(job.read(py, source, false, |reader, budget| reader.weighted_formula(budget))?)))
    }

    #[getter]
    fn variables(&self) -> usize {
        self.0.variable_count()
    }

    fn maxsat(&self, py: Python, at_most: Option<u128>, job: &Job) -> PyResult<Option<Repair>> {
        let (formula, study) = (Arc::clone(&self.0), job.study.clone());
        job.run(py, move |options, budget| {
            let options = at_most.into_iter().fold(options.clone(), Options::with_cost_at_most);
            let outcome = match study {
                Some(study) => study.start().maxsat(&formula, &options, budget)?,
                None => krom::maxsat(&formula, &options, budget)?,
            };
            let (cost, lower_bound, model) = match outcome {
                MaxSat::Optimum { cost, model, .. } => (cost, cost, model),
                MaxSat::Feasible { cost, model, lower_bound, .. } => (cost, lower_bound, model),
                MaxSat::Unsatisfiable | MaxSat::NoneWithin { .. } => return Ok(None),
                _ => return Err(krom::Error::Unconfirmed),
            };
            Ok(Some((cost, lower_bound, model.literals().collect(), listed_culprits(&formula, &model))))
        })
    }
}

pub fn listed_culprits(formula: &krom::WeightedFormula, model: &krom::Model) -> Vec<Culprit> {
    formula.culprits(model).into_iter().map(|it| (it.number, it.line, it.weight, it.literals)).collect()
}

pub fn found(py: Python, solution: Solution) -> PyResult<Found> {
    let Solution { value, lower_bound, upper_bound, chosen, edges, .. } = solution;
    Ok(([number(py, &value)?, number(py, &lower_bound)?, number(py, &upper_bound)?], chosen, edges))
}

/// Hands each of `triples`, two numbers and a weight, to `add`.
pub fn each_triple(
    triples: &Object,
    mut add: impl FnMut(usize, usize, krom::Rational) -> krom::Result<()>,
) -> PyResult<()> {
    triples.try_iter()?.try_for_each(|triple| {
        triples.py().check_signals()?;
        let (first, second, weight): (_, _, Object) = triple?.extract()?;
        add(first, second, rational(&weight)?).map_err(exception)
    })
}

#[pyclass(frozen, module = "krom._native")]
pub struct Qubo(Arc<krom::Qubo>);

#[pymethods]
impl Qubo {
    #[new]
    fn new(variables: usize, terms: &Object) -> PyResult<Self> {
        let mut qubo = krom::Qubo::new(variables).map_err(exception)?;
        each_triple(terms, |first, second, coefficient| qubo.add_term(first, second, coefficient))?;
        Ok(Self(Arc::new(qubo)))
    }

    #[staticmethod]
    fn read(py: Python, source: Source, job: &Job) -> PyResult<Self> {
        Ok(Self(Arc::new(job.read(py, source, false, |reader, budget| reader.qubo(budget))?)))
    }

    #[getter]
    fn first_number(&self) -> usize {
        self.0.first_number()
    }

    fn minimise<'py>(&self, py: Python<'py>, job: &Job) -> PyResult<Found<'py>> {
        let qubo = Arc::clone(&self.0);
        found(py, job.run(py, move |options, budget| krom::minimise_qubo(&qubo, options, budget))?)
    }
}
