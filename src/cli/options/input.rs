//! The file that a command reads.

use std::path::PathBuf;

use clap::Args;

#[derive(Clone, Default, Args)]
pub struct Input {
    /// The input, which may be compressed; `-` or nothing for standard input
    pub file: Option<PathBuf>,
}
