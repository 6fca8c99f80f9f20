//! Counting by search: branch on a variable, split what is left into components, and remember their counts.
//!
//! [`bitset`] takes dense binary formulas, and [`clauses`] any formula.

mod algebra;
mod bitset;
mod clauses;
mod race;
mod ranking;

pub(crate) use algebra::Algebra;
pub(crate) use bitset::{Turn, bitset_search};
#[cfg(test)]
pub(crate) use clauses::{ClauseSearch, Shortcuts};
pub(crate) use race::Race;
pub(crate) use ranking::{Ranker, Ranking};
