//! Counting by search: branch on a variable, split what is left into components, and remember their counts.
//!
//! [`bitset`] takes dense binary formulas, and [`clauses`] any formula. Where models are few, [`domains`] or
//! [`groups`] just lists them.

mod algebra;
mod bitset;
mod clauses;
pub(crate) mod domains;
mod groups;
mod listing;
mod lookahead;
mod race;
mod ranking;
mod tally;
mod team;

pub(crate) use algebra::Algebra;
pub(crate) use bitset::{Turn, bitset_search};
#[cfg(test)]
pub(crate) use clauses::{ClauseSearch, Shortcuts};
pub(crate) use groups::Groups;
pub(crate) use listing::Listing;
pub(crate) use race::{Race, Style};
pub(crate) use ranking::{Ranker, Ranking};
#[cfg(test)]
pub(crate) use team::Team;
