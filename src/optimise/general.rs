//! The entries for the methods that take any weighted clauses, whatever form the problem came in.

use std::sync::OnceLock;

use super::Entry;
use super::narrow::{Factors, MAX_NARROW_CLAUSE, Narrow};
use crate::budget::Budget;
use crate::cores::Cores;
use crate::error::Limit;
use crate::formula::{Cost, SoftCnf};
use crate::learning::Learning;
use crate::linear::Linear;

/// A problem in the forms that the general methods take, each made when it is first needed.
pub(super) struct General<'a> {
    make: Box<dyn Fn() -> (SoftCnf, Cost) + Sync + 'a>,
    formula: OnceLock<(SoftCnf, Cost)>,
    factors: OnceLock<Option<Factors>>,
    /// About what the clauses take.
    bytes: usize,
}

impl<'a> General<'a> {
    /// `make` gives the clauses, and the problem's cost less theirs.
    pub(super) fn new(bytes: usize, make: impl Fn() -> (SoftCnf, Cost) + Sync + 'a) -> Self {
        Self { make: Box::new(make), formula: OnceLock::new(), factors: OnceLock::new(), bytes }
    }

    pub(super) fn of(formula: &'a SoftCnf) -> Self {
        Self::new(formula.bytes(), || (formula.clone(), 0))
    }

    /// The clauses, for a method whose own forms of them are a few times as large.
    fn formula(&self, budget: &Budget) -> Result<&(SoftCnf, Cost), Limit> {
        budget.check_room(5 * self.bytes)?;
        Ok(self.formula.get_or_init(&self.make))
    }

    pub(super) fn cores(&self, share: f64, delay: f64, seed: u64) -> Entry<'_> {
        Entry::new("cores", share, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Cores::new(formula, *offset, seed, budget)?))
        })
    }

    pub(super) fn linear(&self, share: f64, delay: f64, seed: u64) -> Entry<'_> {
        Entry::new("linear", share, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Linear::new(formula, *offset, seed, budget)?))
        })
    }

    pub(super) fn learning(&self, share: f64, delay: f64) -> Entry<'_> {
        Entry::new("learning", share, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Learning::new(formula, *offset, budget)?))
        })
    }

    pub(super) fn narrow(&self, delay: f64, seed: u64) -> Entry<'_> {
        Entry::new("narrow", 0.3, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            let factors =
                || (formula.widest() <= MAX_NARROW_CLAUSE).then(|| Factors::new(formula, *offset, budget).ok())?;
            let factors = self.factors.get_or_init(factors).as_ref().ok_or(Limit::Memory)?;
            Ok(Box::new(Narrow::new(factors, seed, budget)))
        })
    }
}
