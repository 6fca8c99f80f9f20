//! The job of counting models: simplify, split into components, and count each in the way that suits it.

mod binary;
mod general;
mod numbers;
pub(crate) mod compiler;
mod sum;
#[cfg(test)]
mod tests;

pub(crate) use sum::{Question, sum};
