//! What a query is put to, and the way to each answer that suits it.

use std::collections::BTreeMap;

use krom_jobs::compile::compile_for_models;
use krom_jobs::query::{self, anomalies::no_tree, totals::Totals};

use crate::cli::output::answer::circuit_sizes;
use crate::{Budget, Circuit, Error, Formula, Model, Options, Rational, Result, Total};

#[expect(clippy::large_enum_variant, reason = "a run has only one")]
pub enum Subject {
    /// With the assumptions.
    Circuit(Circuit, Vec<i32>),
    /// The assumptions are among its clauses.
    Formula(Formula, Options),
}

/// For each shown variable in turn, the models in which it is true and their share. Each is worked out when it is reached.
pub type Shares = Box<dyn Iterator<Item = (Rational, Option<Rational>)>>;

/// Gives the total under more assumptions, told how many queries are known to follow.
pub type Counter<'a> = Box<dyn FnMut(&[i32], usize, &Budget) -> Result<Total> + 'a>;

pub type Models = Box<dyn Iterator<Item = Result<Model>>>;

impl Subject {
    pub fn variable_count(&self) -> usize {
        match self {
            Self::Circuit(circuit, _) => circuit.variable_count(),
            Self::Formula(formula, _) => formula.variable_count(),
        }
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
            Self::Formula(formula, _) => {
                vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())]
            }
        }
    }

    pub fn counter(&self) -> Counter<'_> {
        match self {
            Self::Circuit(circuit, assumed) => {
                Box::new(|more, _, budget| circuit.total(&[assumed, more].concat(), budget))
            }
            Self::Formula(formula, options) => {
                let mut totals = Totals::new(formula, options);
                Box::new(move |more, later, budget| totals.total(more, later, budget))
            }
        }
    }

    pub fn marginals(&self, budget: &Budget) -> Result<(Total, Shares)> {
        match self {
            Self::Circuit(circuit, assumed) => {
                let marginals = circuit.marginals(assumed, budget)?;
                let total = marginals.total().clone();
                let share =
                    move |variable| (marginals.value(variable).unwrap_or_default(), marginals.probability(variable));
                Ok((total, Box::new(self.shown().into_iter().map(share))))
            }
            Self::Formula(formula, options) => {
                let (total, values) = query::marginals(formula, options, budget)?;
                let whole = Some(total.value.clone()).filter(|whole| !whole.is_zero());
                let share = move |value: Rational| {
                    let probability = whole.as_ref().map(|whole| Rational(&value.0 / &whole.0));
                    (value, probability)
                };
                Ok((total, Box::new(values.into_iter().map(share))))
            }
        }
    }

    pub fn backbone(&self, budget: &Budget) -> Result<Option<Vec<i32>>> {
        match self {
            Self::Circuit(circuit, assumed) => circuit.backbone(assumed, budget),
            Self::Formula(formula, options) => crate::backbone(formula, options, budget),
        }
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

    pub fn t_wise(&self, strength: usize, budget: &Budget) -> Result<Vec<Model>> {
        match self {
            Self::Circuit(..) => Err(needs_formula("a t-wise sample")),
            Self::Formula(formula, options) => crate::t_wise(formula, strength, options, budget),
        }
    }

    /// Samples if there is a `seed`, or else every model. Only their shown variables mean anything.
    pub fn models(&self, seed: Option<u64>, budget: &Budget) -> Result<Models> {
        let of = |circuit: &Circuit, assumed: &[i32]| -> Result<Models> {
            Ok(match seed {
                Some(seed) => Box::new(circuit.samples(assumed, seed, budget)?),
                None => Box::new(circuit.models(assumed, budget)?),
            })
        };
        match self {
            Self::Circuit(circuit, assumed) => of(circuit, assumed),
            Self::Formula(formula, options) => {
                let (circuit, mut completion) = compile_for_models(formula, options, budget)?;
                Ok(Box::new(of(&circuit, &[])?.map(move |model| completion.complete(model?))))
            }
        }
    }
}

pub fn needs_formula(what: &str) -> Error {
    Error::Argument(format!("{what} needs the formula or feature model; give that in place of its circuit"))
}
