//! The searches of one general formula, which take turns: the race of clause searches, and a search that lists models.

use dashu_int::IBig;
use krom_core::base::{Budget, Limit};

use super::binary::Counter;
use super::numbers::Numbers;
use super::tuning::{REGROUPED_FRACTION, listing_share};
use crate::search::{Groups, Listing, Race, Style, domains};
use crate::simplify::Simplified;

pub(super) struct Searches<'a> {
    part: &'a Simplified,
    numbers: Numbers<'a>,
    race: Race<'a, Numbers<'a>>,
    /// Whether the listing is yet to start.
    may_list: bool,
    listing: Option<Box<dyn Listing + 'a>>,
    /// The time of a listing that has run out of memory.
    wasted: f64,
}

impl<'a> Searches<'a> {
    pub(super) fn new(part: &'a Simplified, numbers: Numbers<'a>) -> Self {
        let counter @ Counter { seed, budget, .. } = numbers.counter;
        let mut race = Race::new(part.variables, &part.clauses, numbers, seed, budget);
        race.favour(Style::forced(|kernel| counter.is_forced(kernel)));
        if !counter.forces_any() {
            race.allow_probing();
        }
        Self { part, numbers, race, may_list: true, listing: None, wasted: 0.0 }
    }

    /// About how long all turns so far would have taken on one thread.
    pub(super) fn nanoseconds(&self) -> f64 {
        self.race.nanoseconds() + self.listing.as_ref().map_or(self.wasted, |listing| listing.nanoseconds())
    }

    /// About how long the most hopeful search would take in all, which errs low.
    pub(super) fn forecast(&self) -> f64 {
        self.listing.iter().map(|listing| listing.forecast()).fold(self.race.forecast(), f64::min)
    }

    /// Takes one turn, which is short beside all before it. Returns the sum if a search has found it.
    pub(super) fn turn(&mut self) -> Result<Option<IBig>, Limit> {
        let (counter, raced) = (self.numbers.counter, self.race.nanoseconds());
        if (raced > 0.0 || counter.forces_any()) && std::mem::take(&mut self.may_list) {
            self.listing = self.listing()?;
        }
        let spent = self.nanoseconds();
        if let Some(listing) = &mut self.listing {
            let due = listing_share(listing.forecast(), self.race.forecast(), spent) * raced - listing.nanoseconds();
            if due > 0.0 || counter.forces_any() {
                let sum = listing.resume(if counter.forces_any() { f64::INFINITY } else { due.min(spent / 8.0) });
                return sum.or_else(|_| {
                    self.wasted = self.listing.take().map_or(0.0, |listing| listing.nanoseconds());
                    counter.budget.check().map(|()| None)
                });
            }
        }
        Ok(self.race.turn()?.map(|(sum, _)| sum))
    }

    /// The one that is forced, or else the one that suits the formula.
    fn listing(&self) -> Result<Option<Box<dyn Listing + 'a>>, Limit> {
        let (part, Numbers { scales, counter }) = (self.part, self.numbers);
        let groups = Groups::of(part, &mut counter.budget.meter())?;
        let by_groups = groups.and_then(|groups| groups.search(scales, counter.budget));
        if let Some(listing) = by_groups.filter(|_| !counter.forces_any() || counter.is_forced("groups")) {
            return Ok(Some(listing));
        }
        let by_domains = if counter.forces_any() {
            domains::fits(part) && counter.is_forced("domains")
        } else {
            domains::suits(part)
        };
        by_domains.then(|| domains::search(&part.clauses, scales, counter.budget)).transpose()
    }
}

/// The shape of a formula that a listing needs, and that preprocessing may spoil.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Groups,
    Domains,
}

impl Shape {
    pub(super) fn of(formula: &Simplified, budget: &Budget) -> Result<Option<Self>, Limit> {
        let has_groups = Groups::of(formula, &mut budget.meter())?.is_some();
        Ok(has_groups.then_some(Self::Groups).or(domains::suits(formula).then_some(Self::Domains)))
    }

    /// Whether `old`, which has this shape, has lost it in `new` for the sake of a few variables. Eliminating one variable
    /// of each group does that.
    pub(super) fn is_spoiled(self, old: &Simplified, new: &Simplified, budget: &Budget) -> Result<bool, Limit> {
        let (kept, of) = REGROUPED_FRACTION;
        Ok(match self {
            Self::Groups => {
                of * new.variables > kept * old.variables && Groups::of(new, &mut budget.meter())?.is_none()
            }
            Self::Domains => {
                4 * new.variables > 3 * old.variables && 2 * domains::long_clauses(new) > 3 * domains::long_clauses(old)
            }
        })
    }
}
