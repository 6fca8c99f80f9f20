//! Abdelwahab, "Constructive Patterns of Logical Truth": the diagrams of [`super::abdelwahab_2018`], for 3-CNF.
//!
//! CRA, CRA+, GSPRA+ and FGPRA+ are those of the later paper but for the sort and the choice of the first clause, and
//! run on the same code. Here is what this paper adds to them.

mod conversion;
mod first_clause;
pub(crate) mod patterns;
mod plane;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use conversion::Conversion;
pub(crate) use first_clause::select_first_clause;
pub(crate) use plane::blocking_sets;
pub(crate) use solver::solver;
