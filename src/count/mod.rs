//! The job of counting models: simplify, split into components, and count each in the way that suits it.

mod binary;
pub(crate) mod compiler;
mod general;
mod narrow;
mod numbers;
mod subtraction;
mod sum;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use sum::{Question, sum};
