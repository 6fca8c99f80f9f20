//! Counting by search: branch on a variable, split what is left into components, and remember their counts.
//!
//! [`bitset`] takes dense binary formulas, and [`clauses`] any formula.

mod algebra;
mod bitset;
mod cache;
mod clauses;
mod components;
mod masks;
mod overlaps;
mod pivot;
mod race;
mod shadow;
mod store;
mod table;
mod tally;
mod walk;
mod words;

pub(crate) use algebra::Algebra;
pub(crate) use bitset::{Turn, bitset_search};
#[cfg(test)]
pub(crate) use clauses::{ClauseSearch, Shortcuts};
pub(crate) use race::Race;
