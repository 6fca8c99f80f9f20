//! Counting by search: branch on a variable, split what is left into components, and remember their counts.

mod bitset;
mod cache;
mod clauses;
mod components;
mod masks;
mod tally;

pub(crate) use bitset::bitset_search;
pub(crate) use clauses::count_clauses;
