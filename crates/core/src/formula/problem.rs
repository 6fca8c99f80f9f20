//! Builds a formula from named variables, linear and logical conditions, and an objective.

use std::ops::Not;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::{Gates, Lit, Model, Relation, WeightedFormula, Wire, within_variable_limit};
use crate::base::{Error, Rational, Result};

/// A variable of a [`Problem`], or something that holds or fails by its variables. In a sum it is 1 or 0. `!` negates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    problem: u64,
    wire: Wire,
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self { wire: !self.wire, ..self }
    }
}

impl Condition {
    /// Its DIMACS literal, for assumptions and projections, if it is a variable or the negation of one.
    pub fn literal(self) -> Option<i32> {
        if let Wire::Literal(literal) = self.wire { Some(literal.to_dimacs()) } else { None }
    }
}

/// A 0-1 model in the making. Its [formula](Self::formula) goes to any job.
///
/// ```
/// use krom::{MaxSat, Problem, Relation};
///
/// let mut problem = Problem::default();
/// let [tent, stove, fuel] = [problem.variable("tent")?, problem.variable("stove")?, problem.variable("fuel")?];
/// let fits = problem.compare([(5, tent), (3, stove), (2, fuel)], Relation::AtMost, 7)?;
/// let burns = problem.any([!stove, fuel])?;
/// problem.require(fits, Some("the pack holds 7 kg"))?;
/// problem.require(burns, None)?;
/// problem.maximise([(6, tent), (8, stove), (1, fuel)], 0)?;
///
/// let (formula, (options, budget)) = (problem.formula()?, Default::default());
/// let MaxSat::Optimum { cost, model, .. } = krom::maxsat(&formula, &options, &budget)? else { unreachable!() };
/// assert_eq!((formula.value_of(cost), problem.holds(tent, &model)?), (9.into(), false));
/// assert_eq!(krom::count(formula.hard_part(), &options, &budget)?.to_u128(), Some(5));
/// let reasons = krom::why_not(formula.hard_part(), &[1, 2], &options, &budget)?.unwrap();
/// assert_eq!(reasons[0].text, "the pack holds 7 kg");
/// # Ok::<(), krom::Error>(())
/// ```
///
/// # Errors
/// Every method refuses a [`Condition`] of another problem.
#[derive(Debug)]
pub struct Problem {
    identity: u64,
    gates: Gates,
    names: FxHashSet<String>,
    /// All but the objective, which may yet be replaced.
    draft: Draft,
    objective: Vec<(Rational, Wire)>,
}

impl Default for Problem {
    fn default() -> Self {
        static PROBLEMS: AtomicU64 = AtomicU64::new(0);
        let (gates, names, draft, objective) = Default::default();
        Self { identity: PROBLEMS.fetch_add(1, Relaxed), gates, names, draft, objective }
    }
}

impl Problem {
    /// A new variable, whose number is the next from 1.
    ///
    /// # Errors
    /// If the `name` is taken.
    pub fn variable(&mut self, name: &str) -> Result<Condition> {
        let number = within_variable_limit(self.names.len() + 1)?;
        if !self.names.insert(name.into()) {
            return Err(Error::Argument(format!("there is already a variable called {name:?}")));
        }
        self.draft.formula.hard.variables = number;
        self.draft.formula.hard.names.insert(number, name.into());
        Ok(self.own(Wire::Literal(Lit::new(number - 1, true))))
    }

    /// The condition that all of these hold.
    pub fn all(&mut self, conditions: impl IntoIterator<Item = Condition>) -> Result<Condition> {
        let inputs = conditions.into_iter().map(|condition| self.wire(condition)).collect::<Result<Vec<_>>>()?;
        let output = self.gates.all(inputs);
        Ok(self.own(output))
    }

    /// The condition that one of these holds, or more.
    pub fn any(&mut self, conditions: impl IntoIterator<Item = Condition>) -> Result<Condition> {
        self.all(conditions.into_iter().map(Condition::not)).map(Condition::not)
    }

    /// The condition that both hold or neither does.
    pub fn same(&mut self, one: Condition, other: Condition) -> Result<Condition> {
        let output = self.gates.same(self.wire(one)?, self.wire(other)?);
        Ok(self.own(output))
    }

    /// The condition that the coefficients of the `terms` that hold have a sum in this `relation` to the `bound`.
    pub fn compare<C: Into<Rational>>(
        &mut self,
        terms: impl IntoIterator<Item = (C, Condition)>,
        relation: Relation,
        bound: C,
    ) -> Result<Condition> {
        let output = self.gates.compare(&self.terms(terms)?, relation, &bound.into());
        Ok(self.own(output))
    }

    /// Makes `condition` hold in every solution. An explanation quotes its `label`, or else spells it out.
    pub fn require(&mut self, condition: Condition, label: Option<&str>) -> Result<()> {
        let expression = self.gates.extract(self.wire(condition)?);
        let constraints = &mut self.draft.formula.hard.constraints;
        constraints.labels.extend(label.map(|label| (constraints.list.len(), label.into())));
        self.draft.require(expression);
        Ok(())
    }

    /// Makes a solution in which `condition` fails worse by `weight`, whichever way the objective goes.
    ///
    /// # Errors
    /// If the weight is negative.
    pub fn prefer(&mut self, condition: Condition, weight: impl Into<Rational>) -> Result<()> {
        let (wire, weight) = (self.wire(condition)?, weight.into());
        if weight.is_negative() {
            return Err(Error::Argument(format!("expected a weight that is not negative, found {weight}")));
        }
        self.draft.prefer(self.gates.extract(wire), weight, None);
        Ok(())
    }

    /// Replaces the objective by the least sum of a `constant` and the coefficients of the `terms` that hold.
    pub fn minimise<C: Into<Rational>>(
        &mut self,
        terms: impl IntoIterator<Item = (C, Condition)>,
        constant: C,
    ) -> Result<()> {
        self.objective = self.terms(terms)?;
        (self.draft.formula.offset, self.draft.formula.is_maximum) = (constant.into(), false);
        Ok(())
    }

    /// As [`Self::minimise`], by the greatest sum.
    pub fn maximise<C: Into<Rational>>(
        &mut self,
        terms: impl IntoIterator<Item = (C, Condition)>,
        constant: C,
    ) -> Result<()> {
        self.minimise(terms, constant).map(|()| self.draft.formula.is_maximum = true)
    }

    /// The problem as it stands. The [value](WeightedFormula::value_of) of a cost is the objective's.
    ///
    /// # Errors
    /// If, over their common denominator, the objective's coefficients and the weights total 2^120 or more.
    pub fn formula(&self) -> Result<WeightedFormula> {
        let mut draft = self.draft.clone();
        for (coefficient, wire) in &self.objective {
            draft.add_term(self.gates.extract(*wire), coefficient.clone(), None);
        }
        draft.finish().map_err(Error::Argument)
    }

    /// Whether `condition` holds in a `model` of the formula.
    ///
    /// # Errors
    /// If it depends on a variable that is newer than the model.
    pub fn holds(&self, condition: Condition, model: &Model) -> Result<bool> {
        let value = |literal: Lit| model.values.get(literal.variable()).map(|&value| value == literal.value());
        let holds = self.gates.extract(self.wire(condition)?).evaluate(value);
        holds.ok_or_else(|| Error::Argument("a variable was added after this solution was found".into()))
    }

    fn own(&self, wire: Wire) -> Condition {
        Condition { problem: self.identity, wire }
    }

    fn wire(&self, condition: Condition) -> Result<Wire> {
        let wire = (condition.problem == self.identity).then_some(condition.wire);
        wire.ok_or_else(|| Error::Argument("this variable or condition belongs to another model".into()))
    }

    fn terms(
        &self,
        terms: impl IntoIterator<Item = (impl Into<Rational>, Condition)>,
    ) -> Result<Vec<(Rational, Wire)>> {
        terms.into_iter().map(|(coefficient, condition)| Ok((coefficient.into(), self.wire(condition)?))).collect()
    }
}
