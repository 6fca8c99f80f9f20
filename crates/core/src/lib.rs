//! What all of krom's crates share. A module uses only those in the groups after its own.
//!
//! This crate is a part of `krom`, and promises nothing: any release may change any of it.

#![forbid(unsafe_code)]

pub mod circuit;
pub mod sat;
pub mod tables;

pub mod formula;
pub mod picture;

pub mod base;

#[cfg(any(test, feature = "testing"))]
pub mod testing;
