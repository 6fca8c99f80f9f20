//! The file that a command reads.

use std::path::PathBuf;

use clap::Args;

#[derive(Clone, Default, Args)]
pub struct Input {
    /// The input, which may be compressed; `-` or nothing for standard input
    pub file: Option<PathBuf>,
}

#[derive(Clone, Args)]
pub struct DelimiterOption {
    /// What separates the cells of a table: one character, `tab` or `space`
    #[arg(long, value_name = "CHARACTER", value_parser = super::units::delimiter, allow_hyphen_values = true)]
    pub delimiter: Option<char>,
}
