//! Abdelwahab, "Constructive Patterns of Logical Truth".

pub(super) mod claims;
pub(super) mod engine;
