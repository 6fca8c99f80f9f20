//! Flint et al., "Determining satisfiability of 3-SAT in polynomial time".

pub(super) mod claims;
pub(super) mod engine;
