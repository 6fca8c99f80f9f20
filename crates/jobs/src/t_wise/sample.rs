//! A sample in the making. Its variables are renumbered, so that those which it has to cover come first.

use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::formula::{Clauses, Formula, Lit, Model, implications, strong_components, tidied};

use super::check;
use crate::query::shown_variables;

pub(super) struct Sample<'a> {
    /// With values for the helpers too. Each has been evaluated on the formula.
    pub(super) rows: Vec<Vec<bool>>,
    /// The rows that it may grow to.
    pub(super) most: usize,
    /// How many variables it has to cover. The other shown ones are fixed, or tied to one of these.
    pub(super) distinct: usize,
    /// At most the number of those.
    pub(super) strength: usize,
    /// Tidy, and with a unit for each fixed literal.
    pub(super) clauses: Clauses,
    /// By variable of the formula or helper, its new number.
    pub(super) places: Vec<usize>,
    formula: &'a Formula,
    pub(super) budget: &'a Budget,
}

impl<'a> Sample<'a> {
    /// The formula's backbone is `fixed`.
    pub(super) fn new(formula: &'a Formula, fixed: &[i32], strength: usize, budget: &'a Budget) -> Result<Self> {
        let clausal = formula.clausal(budget)?;
        let (variables, clauses) = (clausal.variables, tidied(&clausal.clauses, budget)?);
        let fixed = Vec::from_iter(fixed.iter().copied().map(Lit::from_dimacs));
        let distinct = distinct_variables(variables, &clauses, &shown(formula), &fixed, budget)?;
        let others = (0..variables).filter(|variable| distinct.binary_search(variable).is_err());
        let mut places = vec![0; variables];
        distinct.iter().copied().chain(others).enumerate().for_each(|(place, variable)| places[variable] = place);
        let moved = |literal: &Lit| literal.on(places[literal.variable()]);
        let clauses = clauses.iter().chain(fixed.chunks(1)).map(|clause| clause.iter().map(moved)).collect();
        let (distinct, strength) = (distinct.len(), strength.min(distinct.len()));
        Ok(Self { rows: Vec::new(), most: usize::MAX, distinct, strength, clauses, places, formula, budget })
    }

    pub(super) fn is_full(&self) -> bool {
        self.rows.len() >= self.most
    }

    pub(super) fn push(&mut self, row: Vec<bool>) -> Result<()> {
        // There must be room to hand the rows in as models too.
        if (self.rows.len() + 1) * (row.len() + self.formula.variables) > self.budget.leasable() / 2 {
            return Err(Limit::Memory.into());
        }
        self.confirmed(&row)?;
        self.rows.push(row);
        Ok(())
    }

    /// In the formula's own numbering.
    pub(super) fn model(&self, row: &[bool]) -> Model {
        Model { values: self.places[..self.formula.variables].iter().map(|&place| row[place]).collect() }
    }

    pub(super) fn confirmed(&self, row: &[bool]) -> Result<Model> {
        self.formula.confirm(self.model(row).values)
    }

    /// Confirms from the formula alone that `models` cover all that is possible at `strength`.
    pub(super) fn check(&self, models: &[Model], strength: usize, budget: &Budget) -> Result<()> {
        budget.enter("checking");
        let clausal = self.formula.clausal(budget)?;
        let (clauses, shown) = (tidied(&clausal.clauses, budget)?, shown(self.formula));
        let is_complete = check::is_complete(models, clausal.variables, &clauses, &shown, strength, budget)?;
        is_complete.then_some(()).ok_or_else(|| Error::Internal("a t-wise sample missed a combination".into()))
    }
}

/// Numbered from 0.
pub(super) fn shown(formula: &Formula) -> Vec<usize> {
    shown_variables(formula).into_iter().map(|variable| variable - 1).collect()
}

/// The `shown` variables that are not `fixed`, less any that binary clauses tie to an earlier one. A sample that covers
/// these covers all.
fn distinct_variables(
    variables: usize,
    clauses: &Clauses,
    shown: &[usize],
    fixed: &[Lit],
    budget: &Budget,
) -> Result<Vec<usize>, Limit> {
    let components = strong_components(&implications(variables, clauses), budget)?;
    let mut is_taken = vec![false; 2 * variables];
    let mut take = |variable: usize| {
        let [low, high] = Lit::both(variable).map(|literal| components[literal.index()] as usize);
        !std::mem::replace(&mut is_taken[low.min(high)], true)
    };
    fixed.iter().for_each(|literal| _ = take(literal.variable()));
    Ok(shown.iter().copied().filter(|&variable| take(variable)).collect())
}
