//! The entries for the methods that take any weighted clauses, whatever form the problem came in.

use std::sync::OnceLock;

use krom_core::base::{Budget, Limit};

use super::Entry;
use super::tuning::Quota;
use crate::forms::{Cost, SoftCnf};
use crate::methods::{Cores, Exchanges, Learning, Linear};
use crate::methods::{Factors, MAX_NARROW_CLAUSE, Narrow};

/// A problem in the forms that the general methods take, each made when it is first needed.
pub(super) struct General<'a> {
    make: Box<dyn Fn() -> Option<(SoftCnf, Cost)> + Sync + 'a>,
    formula: OnceLock<Option<(SoftCnf, Cost)>>,
    factors: OnceLock<Option<Factors>>,
    /// About what the clauses take.
    bytes: usize,
}

impl<'a> General<'a> {
    /// `make` gives the clauses, and the problem's cost less theirs.
    pub(super) fn new(bytes: usize, make: impl Fn() -> (SoftCnf, Cost) + Sync + 'a) -> Self {
        Self::if_any(bytes, move || Some(make()))
    }

    /// If `make` gives no clauses, the methods drop out.
    pub(super) fn if_any(bytes: usize, make: impl Fn() -> Option<(SoftCnf, Cost)> + Sync + 'a) -> Self {
        Self { make: Box::new(make), formula: OnceLock::new(), factors: OnceLock::new(), bytes }
    }

    pub(super) fn of(formula: &'a SoftCnf) -> Self {
        Self::new(formula.bytes(), || (formula.clone(), 0))
    }

    /// The clauses, for a method whose own forms of them are a few times as large.
    fn formula(&self, budget: &Budget) -> Result<&(SoftCnf, Cost), Limit> {
        budget.check_room(5 * self.bytes)?;
        self.formula.get_or_init(&self.make).as_ref().ok_or(Limit::Memory)
    }

    pub(super) fn is_made(&self) -> bool {
        self.formula.get().is_some_and(Option::is_some)
    }

    pub(super) fn cores(&self, quota: Quota, seed: u64) -> Entry<'_> {
        Entry::new("cores", quota, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Cores::new(formula, *offset, seed, budget)?))
        })
    }

    pub(super) fn exchanges(&self, quota: Quota, seed: u64) -> Entry<'_> {
        Entry::new("exchanges", quota, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Exchanges::new(formula, *offset, seed, budget)))
        })
        .heuristic()
    }

    pub(super) fn linear(&self, quota: Quota, seed: u64) -> Entry<'_> {
        Entry::search("linear", quota, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Linear::new(formula, &[], *offset, seed, budget)?))
        })
    }

    pub(super) fn learning(&self, quota: Quota) -> Entry<'_> {
        Entry::search("learning", quota, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Learning::new(formula, *offset, budget)?))
        })
    }

    pub(super) fn narrow(&self, quota: Quota, seed: u64) -> Entry<'_> {
        Entry::new("narrow", quota, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            let factors =
                || (formula.widest() <= MAX_NARROW_CLAUSE).then(|| Factors::new(formula, *offset, budget).ok())?;
            let factors = self.factors.get_or_init(factors).as_ref().ok_or(Limit::Memory)?;
            Ok(Box::new(Narrow::new(factors, seed, budget)))
        })
    }
}
