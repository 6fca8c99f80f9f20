//! The `krom` command, for the binary and the Python package. It is no part of the library's stable interface.
//!
//! Each module uses only those that follow it.

pub mod binding;
mod dispatcher;

mod commands;

mod running;

mod output;

mod options;

pub use dispatcher::run;
