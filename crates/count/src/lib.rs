//! The counter.
//!
//! ```text
//! question → simplify, onto a tape → parts → schedule the kernels → answer → the tape, backwards
//! ```
//!
//! The [`planner`] applies the passes of [`simplify`], and the [`tape`] accounts for what they remove. Each part that is
//! left goes to the [`kernels`], which take turns until one has the [`Answer`]: a sum, and with it marginals or a sampler.
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

#![forbid(unsafe_code)]

mod answer;
pub mod bounds;
mod certificate;
mod compiler;
mod contraction;
mod diagrams;
mod frontier;
mod kernels;
mod knowledge;
mod measure;
mod planner;
mod search;
mod simplify;
mod sizes;
mod tape;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;

pub use answer::{Answer, Goal, Want};
pub use certificate::prove;
pub use compiler::{Role, compile};
pub use contraction::dense::Elimination;
pub use diagrams::gates::{Compilation, CutSetFamily, Modules, Weighing};
pub use frontier::Frontier;
pub use planner::{Question, answer, sum};
pub use simplify::{Outline, outline};
pub use sizes::sums_by_size;
