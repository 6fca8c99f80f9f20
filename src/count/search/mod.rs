//! Counting by search: branch on a variable, split what is left into components, and remember their counts.
//!
//! [`bitset`] takes dense binary formulas, and [`clauses`] any formula. Where models are few, [`domains`]
//! just lists them.

mod algebra;
mod bitset;
mod clauses;
mod domains;
mod race;
mod ranking;
mod team;

pub(crate) use algebra::Algebra;
pub(crate) use bitset::{Turn, bitset_search};
#[cfg(test)]
pub(crate) use clauses::{ClauseSearch, Shortcuts};
pub(crate) use domains::DomainSearch;
pub(crate) use race::{Race, Style};
pub(crate) use ranking::{Ranker, Ranking};
#[cfg(test)]
pub(crate) use team::Team;
