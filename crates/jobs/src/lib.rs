//! The public functions, a file or folder for each job. A job encodes the user's problem, and checks the answer in the
//! user's terms.
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

#![forbid(unsafe_code)]

pub mod certificate;
pub mod check;
pub mod compile;
pub mod convert;
pub mod count;
pub mod diff;
mod direct;
pub mod estimate;
pub mod evidence;
pub mod faults;
pub mod graph;
pub mod guidance;
pub mod heaviest;
pub mod incremental;
pub mod maxsat;
pub mod qubo;
pub mod query;
pub mod report;
pub mod samples;
pub mod sizes;
pub mod solution;
pub mod solve;
pub mod space;
pub mod split;
pub mod t_wise;
#[cfg(test)]
mod tests;
