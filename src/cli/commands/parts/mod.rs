//! `krom split` and `krom merge`, and the directory that they share.

mod manifest;
pub mod merge;
mod part_result;
pub mod split;
