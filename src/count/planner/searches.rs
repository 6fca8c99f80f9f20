//! The searches of one general formula, which take turns: the race of clause searches, and the search by domains.

use dashu_int::IBig;

use super::binary::Counter;
use super::numbers::Numbers;
use super::tuning::listing_share;
use crate::base::Limit;
use crate::count::search::{DomainSearch, Race, Style};
use crate::count::simplify::Simplified;

pub(super) struct Searches<'a> {
    part: &'a Simplified,
    numbers: Numbers<'a>,
    race: Race<'a, Numbers<'a>>,
    /// Whether the search by domains is yet to start.
    may_list: bool,
    listing: Option<DomainSearch<'a>>,
}

impl<'a> Searches<'a> {
    pub(super) fn new(part: &'a Simplified, numbers: Numbers<'a>) -> Self {
        let counter @ Counter { seed, budget, .. } = numbers.counter;
        let mut race = Race::new(part.variables, &part.clauses, numbers, seed, budget);
        race.favour(Style::forced(|kernel| counter.is_forced(kernel)));
        let may_list = !counter.forces_any() && DomainSearch::suits(part);
        Self { part, numbers, race, may_list, listing: None }
    }

    /// About how long all turns so far would have taken on one thread.
    pub(super) fn nanoseconds(&self) -> f64 {
        self.race.nanoseconds() + self.listing.as_ref().map_or(0.0, DomainSearch::nanoseconds)
    }

    /// About how long the most hopeful search would take in all, which errs low.
    pub(super) fn forecast(&self) -> f64 {
        self.listing.iter().map(DomainSearch::forecast).fold(self.race.forecast(), f64::min)
    }

    /// Takes one turn, which is short beside all before it. Returns the sum if a search has found it.
    pub(super) fn turn(&mut self) -> Result<Option<IBig>, Limit> {
        let (Numbers { scales, counter }, raced) = (self.numbers, self.race.nanoseconds());
        if DomainSearch::fits(self.part) && counter.is_forced("domains") {
            return DomainSearch::new(&self.part.clauses, scales, counter.budget)?.resume(f64::INFINITY);
        }
        if raced > 0.0 && std::mem::take(&mut self.may_list) {
            self.listing = Some(DomainSearch::new(&self.part.clauses, scales, counter.budget)?);
        }
        let spent = self.nanoseconds();
        if let Some(listing) = &mut self.listing {
            let due = listing_share(listing.forecast(), self.race.forecast(), spent) * raced - listing.nanoseconds();
            if due > 0.0 {
                return listing.resume(due.min(spent / 8.0));
            }
        }
        Ok(self.race.turn()?.map(|(sum, _)| sum))
    }
}
