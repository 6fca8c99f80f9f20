//! Tests of the types below this crate that need a job to run.

mod circuits;
mod constraints;
mod features;
mod networks;
mod problems;
mod trees;
