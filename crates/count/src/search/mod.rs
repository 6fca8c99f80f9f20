//! Counting by search: branch on a variable, split what is left into components, and remember their counts.
//!
//! [`bitset`] takes dense binary formulas, and [`clauses`] any formula. Where models are few, [`domains`] or
//! [`groups`] just lists them.

mod algebra;
pub(crate) mod bitset;
mod clauses;
pub(crate) mod domains;
pub(crate) mod groups;
mod listing;
mod lookahead;
mod numbers;
mod race;
mod ranking;
mod tally;
mod team;
mod trace;

pub(crate) use algebra::Algebra;
#[cfg(test)]
pub(crate) use clauses::{ClauseSearch, Shortcuts};
pub(crate) use listing::Listing;
pub(crate) use lookahead::{LookaheadSolver, suits_lookahead};
pub(crate) use numbers::Numbers;
pub(crate) use race::{Race, Style};
pub(crate) use ranking::{Ranker, Ranking};
pub(crate) use tally::{OPEN, Tally};
#[cfg(test)]
pub(crate) use team::Team;
pub(crate) use trace::{Item, Kind, Trace, Tracer};
