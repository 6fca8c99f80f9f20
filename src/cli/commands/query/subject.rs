//! What a query is put to, and the way to each answer that suits it.

use std::collections::BTreeMap;

use krom_jobs::compile::compile_for_models;
use krom_jobs::query::{self, anomalies::no_tree, totals::Totals};

use crate::cli::output::answer::{Answer, circuit_sizes, formula_sizes};
use crate::cli::output::count::{counted, estimated};
use crate::{Budget, Circuit, Configurator, Error, EstimatedTotal, Formula, Marginals, Model, Options, Result, Total};

#[expect(clippy::large_enum_variant, reason = "a run has only one")]
pub enum Subject {
    /// With the assumptions.
    Circuit(Circuit, Vec<i32>),
    /// The assumptions are among its clauses.
    Formula(Formula, Options),
}

/// Gives the total under more assumptions, told how many queries are known to follow.
pub type Counter<'a> = Box<dyn FnMut(&[i32], usize, &Budget) -> Result<Answer> + 'a>;

/// Gives the backbone under more assumptions.
pub type Forcer<'a> = Box<dyn FnMut(&[i32], &Budget) -> Result<Option<Vec<i32>>> + 'a>;

pub type Models<'a> = Box<dyn Iterator<Item = Result<Model>> + 'a>;

impl Subject {
    pub fn variable_count(&self) -> usize {
        match self {
            Self::Circuit(circuit, _) => circuit.variable_count(),
            Self::Formula(formula, _) => formula.variable_count(),
        }
    }

    pub fn is_probabilistic(&self) -> bool {
        matches!(self, Self::Formula(formula, _) if formula.is_probabilistic())
    }

    /// `what` is the answer that a circuit cannot give.
    pub fn formula(&self, what: &str) -> Result<&Formula> {
        if let Self::Formula(formula, _) = self { Ok(formula) } else { Err(needs_formula(what)) }
    }

    /// Numbered from 1.
    pub fn shown(&self) -> Vec<usize> {
        match self {
            Self::Circuit(circuit, _) => (1..=circuit.variable_count()).filter(|&it| circuit.is_shown(it)).collect(),
            Self::Formula(formula, _) => query::shown_variables(formula),
        }
    }

    pub fn names(&self) -> &BTreeMap<usize, String> {
        match self {
            Self::Circuit(circuit, _) => circuit.names(),
            Self::Formula(formula, _) => formula.names(),
        }
    }

    /// Its number if it has none.
    pub fn name(&self, variable: usize) -> String {
        self.names().get(&variable).cloned().unwrap_or_else(|| variable.to_string())
    }

    pub fn sizes(&self) -> Vec<(&'static str, usize)> {
        match self {
            Self::Circuit(circuit, _) => circuit_sizes(circuit),
            Self::Formula(formula, _) => formula_sizes(formula),
        }
    }

    /// Exact, or to so many `digits`.
    pub fn counter(&self, digits: Option<usize>) -> Counter<'_> {
        let told = move |total: Total| match digits {
            Some(digits) => estimated(&EstimatedTotal::of(total, digits)),
            None => counted(&total.value, total.is_satisfiable),
        };
        match self {
            Self::Circuit(circuit, assumed) => {
                Box::new(move |more, _, budget| circuit.total(&[assumed, more].concat(), budget).map(told))
            }
            Self::Formula(formula, options) => {
                let mut totals = Totals::new(formula, options);
                Box::new(move |more, later, budget| match digits {
                    Some(digits) => Ok(estimated(&totals.estimate(more, later, digits, budget)?)),
                    None => totals.total(more, later, budget).map(told),
                })
            }
        }
    }

    pub fn marginals(&self, budget: &Budget) -> Result<Marginals> {
        match self {
            Self::Circuit(circuit, assumed) => circuit.marginals(assumed, budget),
            Self::Formula(formula, options) => query::marginals_assuming(formula, &[], options, budget),
        }
    }

    pub fn forcer(&self, budget: &Budget) -> Result<Forcer<'_>> {
        Ok(match self {
            Self::Circuit(circuit, assumed) => {
                Box::new(|more, budget| circuit.backbone(&[assumed, more].concat(), budget))
            }
            Self::Formula(formula, options) => {
                let mut configurator = Configurator::new(formula, options, budget)?;
                Box::new(move |more, budget| configurator.forced(more, budget))
            }
        })
    }

    pub fn atomic_sets(&self, budget: &Budget) -> Result<Option<Vec<Vec<usize>>>> {
        match self {
            Self::Circuit(circuit, assumed) => circuit.atomic_sets(assumed, budget),
            Self::Formula(formula, options) => crate::atomic_sets(formula, options, budget),
        }
    }

    pub fn false_optional(&self, budget: &Budget) -> Result<Option<Vec<usize>>> {
        match self {
            Self::Circuit(..) => Err(no_tree()),
            Self::Formula(formula, options) => crate::false_optional(formula, options, budget),
        }
    }

    /// At least `count` samples, if there is a model. Only their shown variables mean anything.
    pub fn samples<'a>(&self, count: usize, seed: u64, budget: &'a Budget) -> Result<Models<'a>> {
        Ok(match self {
            Self::Circuit(circuit, assumed) => Box::new(circuit.samples(assumed, seed, budget)?),
            Self::Formula(formula, options) => Box::new(crate::samples(formula, &[], count, options, budget)?),
        })
    }

    /// Every model. Only their shown variables mean anything.
    pub fn models(&self, budget: &Budget) -> Result<Models<'static>> {
        Ok(match self {
            Self::Circuit(circuit, assumed) => Box::new(circuit.models(assumed, budget)?),
            Self::Formula(formula, options) => {
                let (circuit, mut completion) = compile_for_models(formula, options, budget)?;
                Box::new(circuit.models(&[], budget)?.map(move |model| completion.complete(model?)))
            }
        })
    }
}

pub fn needs_formula(what: &str) -> Error {
    Error::Argument(format!("{what} needs the formula or feature model; give that in place of its circuit"))
}
