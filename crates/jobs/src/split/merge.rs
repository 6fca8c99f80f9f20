//! Combines the parts' answers.

use dashu_int::{IBig, UBig};
use krom_core::base::{Error, Rational, Result, Total};
use krom_core::formula::{Model, assumed};

use super::Split;
use crate::maxsat::MaxSat;
use crate::solution::sum;

/// The lower bound of a part with no model.
const NO_MODEL: u128 = u128::MAX;

/// What the parts of a [`Split`] have established so far. A part that answers twice is counted once.
///
/// Models are evaluated on the whole formula. Counts, bounds and refutations are taken on trust.
///
/// ```
/// let mut formula = krom::WeightedFormula::new(1)?;
/// formula.add_soft(3, &[1])?;
/// formula.add_soft(5, &[-1])?;
/// let split = krom::Split::new(krom::Whole::Wcnf(formula), 2, &Default::default(), &Default::default())?;
/// let mut merge = split.merge();
/// for (part, cube) in split.cubes().iter().enumerate() {
///     let cost = merge.add_model(part, cube)?;
///     merge.add_lower_bound(part, cost)?;
/// }
/// assert!(matches!(merge.best(), Some(krom::MaxSat::Optimum { cost: 3, .. })));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Merge<'a> {
    split: &'a Split,
    parts: Vec<Known>,
    best: Option<(u128, Model)>,
}

#[derive(Clone, Debug, Default)]
struct Known {
    total: Option<Total>,
    lower_bound: u128,
    least_cost: Option<u128>,
}

impl<'a> Merge<'a> {
    pub(super) fn new(split: &'a Split) -> Self {
        Self { split, parts: vec![Known::default(); split.cubes.len()], best: None }
    }

    fn known(&mut self, part: usize) -> Result<&mut Known> {
        self.split.cube(part)?;
        Ok(&mut self.parts[part])
    }

    /// Takes a part's count, as an integer or `P/Q` of any length. See [`Split`] for an example.
    ///
    /// # Errors
    /// If there is no such part, `value` is not a possible count, or the part already has another.
    pub fn add_total(&mut self, part: usize, value: &str, is_satisfiable: bool) -> Result<()> {
        let (numerator, denominator) = value.split_once('/').unwrap_or((value, "1"));
        let denominator = denominator.parse::<UBig>().ok().filter(|denominator| !denominator.is_zero());
        let is_weighted = self.split.task().is_some_and(|task| task.is_weighted());
        let is_possible = |value: &Rational| match is_satisfiable {
            true => is_weighted || (value.0.is_int() && *value > Rational::default()),
            false => value.is_zero(),
        };
        let value = numerator.parse::<IBig>().ok().zip(denominator).map(|(above, below)| Rational::new(above, below));
        let value = value.filter(is_possible).ok_or_else(|| refusal("its value is not a possible count"))?;
        let total = Total::new(value, is_satisfiable);
        if *self.known(part)?.total.get_or_insert_with(|| total.clone()) != total {
            return Err(refusal("it has two different counts"));
        }
        Ok(())
    }

    /// Takes a part's model, as a literal for each variable in order, and returns its cost. That is 0 for CNF.
    ///
    /// # Errors
    /// If there is no such part, or this is not a model of it, or it costs less than the part's lower bound.
    pub fn add_model(&mut self, part: usize, literals: &[i32]) -> Result<u128> {
        let (cube, variables) = (self.split.cube(part)?, self.split.variable_count());
        let in_order = assumed(literals, variables)
            .ok()
            .filter(|literals| literals.iter().map(|literal| literal.variable()).eq(0..variables));
        let literals = in_order.ok_or_else(|| refusal("its model does not give each variable one value"))?;
        let values: Vec<bool> = literals.iter().map(|literal| literal.value()).collect();
        let cost = self.split.formula.cost(&values).filter(|_| cube.iter().all(|literal| literal.holds(&values)));
        let cost = cost.ok_or_else(|| refusal("its model breaks a clause"))?;
        let known = self.known(part)?;
        if cost < known.lower_bound {
            return Err(refusal("its model contradicts its bound"));
        }
        known.least_cost = Some(known.least_cost.map_or(cost, |least| least.min(cost)));
        if self.best.as_ref().is_none_or(|&(best, _)| cost < best) {
            self.best = Some((cost, Model { values }));
        }
        Ok(cost)
    }

    /// Takes it that no model of a part costs less than `bound`.
    ///
    /// # Errors
    /// If there is no such part, or one of its models does cost less.
    pub fn add_lower_bound(&mut self, part: usize, bound: u128) -> Result<()> {
        let known = self.known(part)?;
        if known.least_cost.is_some_and(|cost| cost < bound) {
            return Err(refusal("its model contradicts its bound"));
        }
        known.lower_bound = known.lower_bound.max(bound);
        Ok(())
    }

    /// Takes it that a part has no model.
    ///
    /// # Errors
    /// If there is no such part, or it has given a model.
    pub fn add_refutation(&mut self, part: usize) -> Result<()> {
        self.add_lower_bound(part, NO_MODEL)
    }

    /// The count of the whole, once every part has one.
    pub fn total(&self) -> Option<Total> {
        let totals: Vec<&Total> = self.parts.iter().map(|known| known.total.as_ref()).collect::<Option<_>>()?;
        let is_satisfiable = totals.iter().any(|total| total.is_satisfiable);
        Some(Total::new(sum(totals.iter().map(|total| &total.value)), is_satisfiable))
    }

    /// No model of the whole costs less than this.
    pub fn lower_bound(&self) -> u128 {
        self.parts.iter().map(|known| known.lower_bound).min().unwrap_or(NO_MODEL)
    }

    /// The best model, or that there is none; `None` if neither is known. Any model of a CNF formula is an optimum.
    pub fn best(&self) -> Option<MaxSat> {
        match (self.best.clone(), self.lower_bound()) {
            (None, bound) => (bound == NO_MODEL).then_some(MaxSat::Unsatisfiable),
            (Some((cost, model)), bound) if cost == bound => Some(MaxSat::Optimum { cost, model }),
            (Some((cost, model)), lower_bound) => Some(MaxSat::Feasible { cost, model, lower_bound }),
        }
    }
}

fn refusal(reason: &str) -> Error {
    Error::Argument(reason.into())
}
