//! What a query is put to, and the way to each answer that suits it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::cli::output::answer::circuit_sizes;
use crate::jobs::compile::compile_shown;
use crate::jobs::query;
use crate::{Budget, Circuit, Formula, Options, Rational, Result, Total};

#[expect(clippy::large_enum_variant, reason = "a run has only one")]
pub enum Subject {
    /// With the assumptions.
    Circuit(Circuit, Vec<i32>),
    /// The assumptions are among its clauses.
    Formula(Formula, Options),
}

/// For each shown variable in turn, the models in which it is true and their share. Each is worked out when it is reached.
pub type Shares = Box<dyn Iterator<Item = (Rational, Option<Rational>)>>;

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
            Self::Circuit(circuit, _) => (1..=circuit.variable_count()).collect(),
            Self::Formula(formula, _) => query::shown_variables(formula),
        }
    }

    pub fn names(&self) -> &BTreeMap<usize, String> {
        match self {
            Self::Circuit(circuit, _) => circuit.names(),
            Self::Formula(formula, _) => formula.names(),
        }
    }

    pub fn sizes(&self) -> Vec<(&'static str, usize)> {
        match self {
            Self::Circuit(circuit, _) => circuit_sizes(circuit),
            Self::Formula(formula, _) => {
                vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())]
            }
        }
    }

    /// Under `more` assumptions.
    pub fn total(&self, more: &[i32], budget: &Budget) -> Result<Total> {
        match self {
            Self::Circuit(circuit, assumed) => circuit.total(&[assumed, more].concat(), budget),
            Self::Formula(formula, options) => crate::total(formula, more, options, budget),
        }
    }

    pub fn marginals(&self, budget: &Budget) -> Result<(Total, Shares)> {
        match self {
            Self::Circuit(circuit, assumed) => {
                let marginals = circuit.marginals(assumed, budget)?;
                let total = marginals.total().clone();
                let share =
                    move |variable| (marginals.value(variable).unwrap_or_default(), marginals.probability(variable));
                Ok((total, Box::new((1..=circuit.variable_count()).map(share))))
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

    /// A circuit with the assumptions to put to it. Only its shown variables mean anything.
    pub fn circuit(&self, budget: &Budget) -> Result<(Cow<'_, Circuit>, &[i32])> {
        Ok(match self {
            Self::Circuit(circuit, assumed) => (Cow::Borrowed(circuit), assumed),
            Self::Formula(formula, options) => (Cow::Owned(compile_shown(formula, options, budget)?), &[]),
        })
    }
}
