//! Constraints that are not clauses: exclusive ors, bounds on how many literals hold, and Boolean expressions.
//!
//! A formula keeps them as they were given, and models are evaluated on them. A job takes [`Formula::clausal`], whose
//! helper variables are all defined by the user's, so that each model extends in exactly one way.

mod at_most;
mod expression;
mod gauss;
mod parity;
mod plain;

use std::borrow::Cow;
use std::fmt;

use super::{Formula, Lit, MAX_LITERALS, MAX_VARIABLES};
use crate::base::{Budget, Diagnostic, Limit, Meter, Result};
use expression::Expression;
pub use expression::{Gates, Wire};
pub use plain::subsets;

#[derive(Clone, Debug)]
pub enum Constraint {
    /// An odd number of the literals hold.
    Xor(Vec<Lit>),
    /// The weights of the literals that hold sum to at most the bound.
    AtMost(Vec<(Lit, u64)>, i128),
    Expression(Expression),
}

#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub list: Vec<Constraint>,
    /// The line of each, in a CNF file.
    pub lines: Vec<u64>,
    /// Where the first one stands. The message says what it is.
    pub origin: Option<Diagnostic>,
}

impl Constraint {
    /// Whether it holds whatever the values of the literals for which `value` gives none.
    pub fn is_met(&self, value: impl Fn(Lit) -> Option<bool>) -> bool {
        match self {
            Self::Xor(literals) => literals.iter().try_fold(false, |odd, &it| Some(odd ^ value(it)?)) == Some(true),
            Self::AtMost(terms, bound) => {
                let possible = terms.iter().filter(|&&(literal, _)| value(literal) != Some(false));
                possible.map(|&(_, weight)| i128::from(weight)).sum::<i128>() <= *bound
            }
            Self::Expression(expression) => expression.evaluate(value) == Some(true),
        }
    }
}

/// As CryptoMiniSat and PySAT write it. No file has a spelling for an expression.
impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Xor(literals) => {
                f.write_str("x")?;
                literals.iter().try_for_each(|literal| write!(f, "{literal:?} "))?;
                f.write_str("0")
            }
            Self::AtMost(terms, bound) if terms.iter().all(|&(_, weight)| weight == 1) => {
                terms.iter().try_for_each(|(literal, _)| write!(f, "{literal:?} "))?;
                write!(f, "<= {bound}")
            }
            Self::AtMost(terms, bound) => {
                f.write_str("w ")?;
                terms.iter().try_for_each(|(literal, weight)| write!(f, "{weight}*{literal:?} "))?;
                write!(f, "<= {bound}")
            }
            Self::Expression(expression) => expression.fmt(f),
        }
    }
}

impl Formula {
    /// Refuses the formula if it has more than clauses. `who` takes only those.
    #[doc(hidden)]
    pub fn check_clausal(&self, who: &str) -> Result<()> {
        let Some(origin) = self.constraints.origin.clone() else { return Ok(()) };
        Err(Diagnostic { message: format!("this is {}, and {who} takes only clauses", origin.message), ..origin }
            .into())
    }

    /// The formula as clauses alone, with helper variables after its own. They weigh 1, and a projection hides them.
    #[doc(hidden)]
    pub fn clausal(&self, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        self.encoded(true, budget)
    }

    /// As [`Self::clausal`], with each constraint a chain along its variables in order, however that suits the others.
    #[doc(hidden)]
    pub fn chained(&self, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        self.encoded(false, budget)
    }

    fn encoded(&self, eliminates: bool, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        if self.constraints.list.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let formula = Self { constraints: Constraints::default(), ..self.clone() };
        let (mut encoder, mut equations) = (Encoder { formula, meter: budget.meter() }, Vec::new());
        for constraint in &self.constraints.list {
            match constraint {
                Constraint::Xor(literals) => equations.push(parity::Equation::of(literals)),
                Constraint::AtMost(terms, bound) => at_most::encode(terms, *bound, &mut encoder)?,
                Constraint::Expression(expression) => expression.encode(&mut encoder)?,
            }
        }
        if eliminates {
            equations = gauss::eliminated(equations, &encoder.formula, &mut encoder.meter)?;
        }
        equations.iter().try_for_each(|equation| equation.encode(&mut encoder))?;
        let Self { variables, terms, .. } = &mut encoder.formula;
        if terms.weights.others.is_some() {
            terms.weights.given.extend((self.variables..*variables).map(|helper| (helper, [1.into(), 1.into()])));
        }
        Ok(Cow::Owned(encoder.formula))
    }
}

struct Encoder<'a> {
    formula: Formula,
    meter: Meter<'a>,
}

impl Encoder<'_> {
    fn helper(&mut self) -> Result<Lit, Limit> {
        self.formula.variables += 1;
        (self.formula.variables <= MAX_VARIABLES)
            .then(|| Lit::new(self.formula.variables - 1, true))
            .ok_or(Limit::Memory)
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Lit>) -> Result<(), Limit> {
        self.meter.tick(4)?;
        self.formula.clauses.push(clause);
        if self.formula.clauses.items().len() < MAX_LITERALS { Ok(()) } else { Err(Limit::Memory) }
    }
}
