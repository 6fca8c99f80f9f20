//! The job of counting models: simplify, split into components, and count each in the way that suits it.

mod binary;
pub(crate) mod compiler;
mod general;
mod numbers;
mod subtraction;
mod sum;
#[cfg(test)]
mod tests;

pub(crate) use sum::{Question, sum};
