//! Counting by search: branch on a variable, split what is left into components, and remember their counts.
//!
//! [`bitset`] takes dense binary formulas, and [`clauses`] any formula.

mod algebra;
mod bitset;
mod cache;
mod clauses;
mod components;
mod masks;
mod pivot;
mod store;
mod table;
mod tally;
mod words;

pub(crate) use algebra::Algebra;
pub(crate) use bitset::bitset_search;
pub(crate) use clauses::{ClauseSearch, Shortcuts};
