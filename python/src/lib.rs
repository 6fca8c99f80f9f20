//! `krom._native`: the library's jobs for the Python package, and the `krom` command.

// The command's modules expect to be at the root of their crate.
include!("../../src/cli/main.rs");

mod native;
