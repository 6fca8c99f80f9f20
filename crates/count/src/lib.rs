//! The counter. Its [`planner`] applies the passes of [`simplify`], and gives each part to [`search`] or to the tables.
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

pub mod bounds;
mod certificate;
mod compiler;
mod contraction;
mod diagrams;
mod planner;
mod search;
mod simplify;
mod sizes;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;

pub use certificate::prove;
pub use compiler::Role;
pub use compiler::compile;
pub use planner::{Question, sum};
pub use simplify::{Outline, outline};
pub use sizes::sums_by_size;
