//! The optimiser. Its [`planner`] applies the reductions of [`reduce`] and lets [`methods`] share one [`board`].
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

#![forbid(unsafe_code)]

mod anytime;
mod board;
pub mod forms;
mod methods;
mod neighbourhoods;
mod planner;
pub mod proof;
mod reduce;
pub mod space;
#[cfg(test)]
mod tests;

pub use anytime::optimise;
pub use neighbourhoods::{Neighbourhoods, minimise_cliques};
pub use planner::{minimise_clauses, minimise_program, minimise_quadratic};
