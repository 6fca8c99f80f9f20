//! Chen, "The 2-MAXSAT Problem Can Be Solved in Polynomial Time".

pub(super) mod claims;
pub(super) mod engine;
