//! Razgon and O'Sullivan, "Almost 2-SAT is Fixed-Parameter Tractable".

pub mod annotated;
pub(super) mod claims;
pub(super) mod cover;
pub(super) mod engine;
