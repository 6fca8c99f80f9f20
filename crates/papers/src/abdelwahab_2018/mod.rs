//! Abdelwahab, "#2SAT is in P".

pub(super) mod claims;
pub(super) mod engine;
