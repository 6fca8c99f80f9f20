//! Weighted formulas, and what the optimisers share.

use std::collections::BTreeMap;
use std::sync::Arc;

use krom::{Certificate, MaxSat, Model, Options, Rational, Reader, SoftClause, Solution, SolutionSpace};
use pyo3::prelude::*;

use crate::errors::{argument, exception};
use crate::formula::Formula;
use crate::job::{Job, Source};
use crate::problem::Guidance;
use crate::proof;
use crate::space::Space;
use crate::values::{Object, each_clause, number, rational};

/// A soft clause's number, line, weight and literals.
pub type Culprit<'py> = (usize, Option<u64>, Object<'py>, Vec<i32>);
/// The cost, a lower bound, the model and its culprits.
pub type Repair<'py> = (Object<'py>, Object<'py>, Vec<i32>, Vec<Culprit<'py>>);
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

    /// From the package's own text, which has decimal weights or cardinality constraints and nothing to warn about.
    #[staticmethod]
    fn parse(py: Python, text: String, job: &Job) -> PyResult<Self> {
        let parsed = job.run(py, move |_, budget| {
            Reader::new(text.as_bytes(), "<formula>").with_decimal_weights(true).weighted_formula(budget)
        })?;
        Ok(Self(Arc::new(parsed.problem)))
    }

    #[getter]
    fn names(&self) -> BTreeMap<usize, &str> {
        (1..=self.0.variable_count()).filter_map(|variable| Some((variable, self.0.variable_name(variable)?))).collect()
    }

    fn with_units(&self, literals: Vec<i32>) -> PyResult<Self> {
        let mut formula = (*self.0).clone();
        literals.into_iter().try_for_each(|literal| formula.add_hard(&[literal])).map_err(exception)?;
        Ok(Self(Arc::new(formula)))
    }

    fn hard_part(&self) -> Formula {
        self.0.hard_part().clone().into()
    }

    /// A model, as the literal of each variable, with the bound that is known of every model.
    fn evaluated<'py>(&self, py: Python<'py>, literals: Vec<i32>) -> PyResult<Repair<'py>> {
        let model = Model { values: literals.into_iter().map(|literal| literal > 0).collect() };
        let cost = (model.values.len() == self.0.variable_count()).then(|| self.0.cost(&model.values)).flatten();
        Mended::new(cost.ok_or_else(|| argument("expected a model"))?, 0, &model, &self.0).repair(py)
    }

    #[getter]
    fn variables(&self) -> usize {
        self.0.variable_count()
    }

    #[pyo3(signature = (at_most, job, guidance = None))]
    fn maxsat<'py>(
        &self,
        py: Python<'py>,
        at_most: Option<&Object>,
        job: &Job,
        guidance: Option<&Guidance>,
    ) -> PyResult<Option<Repair<'py>>> {
        let Some(at_most) = cost_limit(&self.0, at_most)? else { return Ok(None) };
        let guidance = guidance.map(|guidance| guidance.inner.clone()).unwrap_or_default();
        let (formula, study) = (Arc::clone(&self.0), job.study.clone());
        let within = move |options: &Options| at_most.into_iter().fold(options.clone(), Options::with_cost_at_most);
        let (outcome, found) = job.run(py, move |options, budget| {
            let options = within(options);
            let outcome = match study {
                Some(study) => study.start().maxsat(&formula, &options, budget)?,
                None => krom::maxsat_guided(&formula, &guidance, &options, budget)?,
            };
            Ok((outcome.clone(), Mended::of(outcome, &formula)?))
        })?;
        let (formula, is_complete) = (Arc::clone(&self.0), !matches!(outcome, MaxSat::Feasible { .. }));
        proof::save(py, job, is_complete, move |options, budget| {
            Certificate::of_maxsat(&formula, &outcome, &within(options), budget)
        })?;
        found.map(|mended| mended.repair(py)).transpose()
    }

    #[pyo3(signature = (job, shown = None))]
    fn space(&self, py: Python, job: &Job, shown: Option<Vec<usize>>) -> PyResult<Space> {
        job.allow_many_answers()?;
        let formula = Arc::clone(&self.0);
        job.run(py, move |options, budget| {
            let space = match shown {
                Some(shown) => SolutionSpace::of_maxsat_on(Arc::clone(&formula), &shown, options, budget)?,
                None => SolutionSpace::of_maxsat(Arc::clone(&formula), options, budget)?,
            };
            Ok(Space::of_models(space, formula))
        })
    }
}

/// The greatest cost that `at_most` allows, if it is given; `None` if it is below every value of an objective.
pub fn cost_limit(formula: &krom::WeightedFormula, at_most: Option<&Object>) -> PyResult<Option<Option<u128>>> {
    let Some(value) = at_most else { return Ok(Some(None)) };
    match formula.cost_within(&rational(value)?) {
        _ if formula.is_maximum => Err(argument("at_most needs an objective to minimise, and this one is maximised")),
        None if !formula.hard.is_pseudo_boolean && formula.hard.features.is_none() => {
            Err(argument("at_most: expected a weight that is not negative"))
        }
        cost => Ok(cost.map(Some)),
    }
}

/// A [`Repair`] that needs no GIL yet.
pub struct Mended {
    cost: Rational,
    lower_bound: Rational,
    pub model: Vec<i32>,
    culprits: Vec<SoftClause>,
}

impl Mended {
    pub fn of(outcome: MaxSat, formula: &krom::WeightedFormula) -> krom::Result<Option<Self>> {
        let (cost, lower_bound, model) = match outcome {
            MaxSat::Optimum { cost, model, .. } => (cost, cost, model),
            MaxSat::Feasible { cost, model, lower_bound, .. } => (cost, lower_bound, model),
            MaxSat::Unsatisfiable | MaxSat::NoneWithin { .. } => return Ok(None),
            _ => return Err(krom::Error::Unconfirmed),
        };
        Ok(Some(Self::new(cost, lower_bound, &model, formula)))
    }

    pub fn new(cost: u128, lower_bound: u128, model: &Model, formula: &krom::WeightedFormula) -> Self {
        let [cost, lower_bound] = [cost, lower_bound].map(|cost| formula.value_of(cost));
        Self { cost, lower_bound, model: model.literals().collect(), culprits: formula.culprits(model) }
    }

    pub fn repair(self, py: Python) -> PyResult<Repair> {
        Ok((number(py, &self.cost)?, number(py, &self.lower_bound)?, self.model, listed_culprits(py, self.culprits)?))
    }
}

pub fn listed_culprits(py: Python, culprits: Vec<SoftClause>) -> PyResult<Vec<Culprit>> {
    culprits.into_iter().map(|it| Ok((it.number, it.line, number(py, &it.exact_weight)?, it.literals))).collect()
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
