//! Constraints that are not clauses: exclusive ors, bounds on how many literals hold, expressions with linear
//! comparisons, and networks.
//!
//! A formula keeps them as they were given, and models are evaluated on them. A job takes [`Formula::clausal`], whose
//! helper variables are all defined by the user's, so that each model extends in exactly one way. The optimiser takes
//! [`WeightedFormula::lowered`], which stops a step short and leaves linear constraints as [`Rows`].

mod accumulator;
mod diagram;
mod expression;
mod gauss;
mod parity;
mod plain;
mod row;
mod spelling;
mod tseitin;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Clauses, FactorGraph, Formula, Lit, MAX_LITERALS, MAX_VARIABLES, WeightedFormula};
use crate::base::{Budget, Diagnostic, Error, Limit, Meter, Result};
pub use expression::{Expression, Gates, Wire};
pub use plain::subsets;
pub use row::{Relation, Row, Rows};

#[derive(Clone, Debug)]
pub enum Constraint {
    /// An odd number of the literals hold.
    Xor(Vec<Lit>),
    /// The weights of the literals that hold sum to at most the bound.
    AtMost(Vec<(Lit, u64)>, i128),
    Expression(Expression),
    /// Each variable has one state, and no table is zero there.
    Network(Arc<FactorGraph>),
}

#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub list: Vec<Constraint>,
    /// The line of each, in a CNF or OPB file.
    pub lines: Vec<u64>,
    /// What the user calls some of them, by place.
    pub labels: BTreeMap<usize, String>,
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
            Self::Network(graph) => {
                let chosen = graph.chosen(|state| value(Lit::new(state, true)));
                chosen.is_some_and(|chosen| graph.values(&chosen).all(|value| !value.is_zero()))
            }
        }
    }

    /// The constraint that holds just where this one fails.
    pub fn negated(&self) -> Result<Self> {
        Ok(match self {
            Self::Xor(literals) => match literals.split_first() {
                Some((&first, rest)) => Self::Xor([&[!first], rest].concat()),
                None => Self::AtMost(Vec::new(), 0),
            },
            Self::AtMost(terms, bound) => {
                let total: i128 = terms.iter().map(|&(_, weight)| i128::from(weight)).sum();
                let opposites = terms.iter().map(|&(literal, weight)| (!literal, weight));
                Self::AtMost(opposites.collect(), (total - 1).saturating_sub(*bound))
            }
            Self::Expression(expression) => Self::Expression(!expression.clone()),
            Self::Network(_) => return Err(no_networks()),
        })
    }

    /// With `numbers[i]` in place of each variable `i`.
    pub fn renumbered(&self, numbers: &[usize]) -> Result<Self> {
        let moved = |literal: &Lit| literal.on(numbers[literal.variable()]);
        Ok(match self {
            Self::Xor(literals) => Self::Xor(literals.iter().map(moved).collect()),
            Self::AtMost(terms, bound) => {
                let mut terms = Vec::from_iter(terms.iter().map(|(literal, weight)| (moved(literal), *weight)));
                terms.sort_unstable();
                Self::AtMost(terms, *bound)
            }
            Self::Expression(expression) => {
                let mut gates = Gates::default();
                let output = gates.substitute(expression, |variable| Wire::Literal(Lit::new(numbers[variable], true)));
                Self::Expression(gates.finish(output))
            }
            Self::Network(_) => return Err(no_networks()),
        })
    }
}

fn no_networks() -> Error {
    Error::Argument("this needs a formula or a feature model, and a network has tables in place of constraints".into())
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
            Self::Network(_) => f.write_str("the network"),
        }
    }
}

impl Formula {
    /// Refuses the formula if it has more than clauses. `who` takes only those.
    #[doc(hidden)]
    pub fn check_clausal(&self, who: &str) -> Result<()> {
        let Some(origin) = self.constraints.origin.clone() else {
            let fault = || Err(Error::Argument(format!("{who} takes only clauses")));
            return if self.constraints.list.is_empty() { Ok(()) } else { fault() };
        };
        Err(Diagnostic { message: format!("this is {}, and {who} takes only clauses", origin.message), ..origin }
            .into())
    }

    /// The formula as clauses alone, with helper variables after its own. They weigh 1, and a projection hides them.
    #[doc(hidden)]
    pub fn clausal(&self, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        self.encoded(true, budget)
    }

    /// As [`Self::clausal`], but without Gaussian elimination, so each exclusive or stays a chain along its own
    /// variables.
    #[doc(hidden)]
    pub fn chained(&self, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        self.encoded(false, budget)
    }

    fn encoded(&self, eliminates: bool, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        if self.constraints.list.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        Ok(Cow::Owned(Encoder::new(self, eliminates, budget)?.into_clauses()?))
    }

    /// Clauses with helper variables, and rows.
    #[doc(hidden)]
    pub fn lowered(&self, budget: &Budget) -> Result<(Self, Rows), Limit> {
        Encoder::new(self, true, budget).map(|encoder| (encoder.formula, encoder.rows))
    }

    /// As [`Self::lowered`], but an "at most one" stays a row however short. It has the first helpers of
    /// [`Self::clausal`] if it `eliminates`, and else of [`Self::chained`].
    #[doc(hidden)]
    pub fn with_whole_rows(&self, eliminates: bool, budget: &Budget) -> Result<(Self, Vec<Row>), Limit> {
        let blank = Encoder { keeps_at_most_ones: true, ..Encoder::without_constraints(self, budget) };
        blank.lower(self, eliminates).map(|encoder| (encoder.formula, encoder.rows.list))
    }

    /// Whether some constraint is linear.
    #[doc(hidden)]
    pub fn has_rows(&self) -> bool {
        self.constraints.list.iter().any(|constraint| match constraint {
            Constraint::Xor(_) | Constraint::Network(_) => false,
            Constraint::AtMost(..) => true,
            Constraint::Expression(expression) => expression.has_comparison(),
        })
    }

    /// The constraint at this `place` as its author would know it.
    #[doc(hidden)]
    pub fn constraint_in_words(&self, place: usize) -> String {
        match (self.constraints.labels.get(&place), &self.constraints.list[place]) {
            (Some(label), _) => label.clone(),
            (None, Constraint::Expression(expression)) => expression.in_words(|variable| self.linear_name(variable)),
            (None, other) => other.to_string(),
        }
    }

    /// What a pseudo-Boolean file calls a variable, which is numbered from 0.
    #[doc(hidden)]
    pub fn linear_name(&self, variable: usize) -> String {
        self.names.get(&(variable + 1)).cloned().unwrap_or_else(|| format!("x{}", variable + 1))
    }
}

impl WeightedFormula {
    /// Hard and soft clauses, and hard rows. A soft constraint becomes a soft helper that equals it.
    #[doc(hidden)]
    pub fn lowered(&self, budget: &Budget) -> Result<(Cow<'_, Self>, Rows), Limit> {
        if !self.has_constraints() {
            return Ok((Cow::Borrowed(self), Rows::default()));
        }
        let mut encoder = Encoder::new(&self.hard, true, budget)?;
        let (mut soft, mut notes) = (self.soft.clone(), self.notes.clone());
        for (expression, note) in &self.soft_constraints {
            soft.push([expression.define(&mut encoder)?]);
            notes.push(*note);
        }
        let (unit, offset, Encoder { formula: hard, rows, .. }) = (self.unit.clone(), self.offset.clone(), encoder);
        Ok((Cow::Owned(Self { hard, soft, notes, unit, offset, is_maximum: self.is_maximum, ..Self::default() }), rows))
    }

    /// As [`Formula::clausal`].
    #[doc(hidden)]
    pub fn clausal(&self, budget: &Budget) -> Result<Cow<'_, Self>, Limit> {
        let (mut lowered, rows) = self.lowered(budget)?;
        if let Cow::Owned(Self { hard, .. }) = &mut lowered {
            *hard = Encoder { rows, ..Encoder::onto(std::mem::take(hard), budget) }.into_clauses()?;
        }
        Ok(lowered)
    }

    #[doc(hidden)]
    pub fn has_constraints(&self) -> bool {
        !self.hard.constraints.list.is_empty() || !self.soft_constraints.is_empty()
    }
}

impl Rows {
    /// Clauses that some values of further variables satisfy just where the rows hold, and the number of all variables.
    pub fn to_clauses(&self, variables: usize, budget: &Budget) -> Result<(usize, Clauses), Limit> {
        let mut encoder = Encoder::onto(Formula { variables, ..Formula::default() }, budget);
        self.encode(false, &mut encoder).map(|()| (encoder.formula.variables, encoder.formula.clauses))
    }
}

struct Encoder<'a> {
    formula: Formula,
    /// The linear constraints that have not been turned into clauses yet.
    rows: Rows,
    keeps_at_most_ones: bool,
    conjunctions: FxHashMap<Vec<Lit>, Lit>,
    meter: Meter<'a>,
}

impl<'a> Encoder<'a> {
    fn onto(formula: Formula, budget: &'a Budget) -> Self {
        Self {
            formula,
            rows: Rows::default(),
            keeps_at_most_ones: false,
            conjunctions: FxHashMap::default(),
            meter: budget.meter(),
        }
    }

    /// Lowers the constraints of `given` to clauses and rows.
    fn new(given: &Formula, eliminates: bool, budget: &'a Budget) -> Result<Self, Limit> {
        Self::without_constraints(given, budget).lower(given, eliminates)
    }

    /// Starts from a copy of `given` that lacks its constraints.
    fn without_constraints(given: &Formula, budget: &'a Budget) -> Self {
        Self::onto(Formula { constraints: Constraints::default(), ..given.clone() }, budget)
    }

    fn lower(self, given: &Formula, eliminates: bool) -> Result<Self, Limit> {
        let (mut encoder, mut equations) = (self, Vec::new());
        for constraint in &given.constraints.list {
            match constraint {
                Constraint::Xor(literals) => equations.push(parity::Equation::of(literals)),
                Constraint::AtMost(terms, bound) => {
                    let terms = terms.iter().map(|&(literal, weight)| (literal, weight.into())).collect();
                    encoder.require_sum(terms, Relation::AtMost, &(*bound).into())?;
                }
                Constraint::Expression(expression) => expression.require(&mut encoder)?,
                Constraint::Network(graph) => encoder.require_possible(graph)?,
            }
        }
        if eliminates && !equations.is_empty() {
            equations = gauss::eliminated(equations, &encoder.formula, &encoder.rows, &mut encoder.meter)?;
        }
        equations.iter().try_for_each(|equation| equation.encode(&mut encoder)).map(|()| encoder)
    }

    fn require_possible(&mut self, graph: &FactorGraph) -> Result<(), Limit> {
        for states in &graph.states {
            let terms = states.clone().map(|state| (Lit::new(state, true), 1.into())).collect();
            self.require_sum(terms, Relation::Equal, &1.into())?;
        }
        for table in &graph.tables {
            let (clauses, _) = graph.boxes(table, true, &mut self.meter)?;
            clauses.iter().try_for_each(|clause| self.add(clause.iter().copied()))?;
        }
        Ok(())
    }

    fn into_clauses(mut self) -> Result<Formula, Limit> {
        std::mem::take(&mut self.rows).encode(true, &mut self).map(|()| self.formula)
    }

    fn helper(&mut self) -> Result<Lit, Limit> {
        let Formula { variables, terms, .. } = &mut self.formula;
        if terms.weights.others.is_some() {
            terms.weights.given.insert(*variables, [1.into(), 1.into()]);
        }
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
