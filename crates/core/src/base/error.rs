//! Everything that can go wrong, as values.

use std::fmt;

/// The result of any fallible krom call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be opened, read or decompressed.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io {
        /// The file's name as the caller gave it.
        file: String,
        /// The underlying failure.
        source: std::io::Error,
    },
    /// A file's text is malformed, or asks for a task that krom does not do.
    #[error("{0}")]
    Input(Box<Diagnostic>),
    /// An argument is out of range.
    #[error("{0}")]
    Argument(String),
    /// The [`Budget`](crate::base::Budget) ran out first.
    #[error("{0}")]
    Stopped(Limit),
    /// A paper's procedure ended with a verdict that is not established.
    #[error("the paper's verdict is not confirmed")]
    Unconfirmed,
    /// An answer failed krom's own check and was withheld, or a back end failed.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    #[doc(hidden)]
    pub fn io(file: impl Into<String>, source: std::io::Error) -> Self {
        Self::Io { file: file.into(), source }
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(Box::new(diagnostic))
    }
}

/// The part of a [`Budget`](crate::base::Budget) that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    #[error("time limit reached")]
    Time,
    /// The job needs more memory than it may use.
    #[error("memory limit reached")]
    Memory,
    /// [`Budget::cancel`](crate::base::Budget::cancel) was called.
    #[error("interrupted")]
    Cancelled,
}

/// An error or warning about one place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The file's name as the caller gave it.
    pub file: String,
    /// The line, from 1.
    pub line: u64,
    /// The column in bytes of UTF-8, from 1.
    pub column: u64,
    /// What was found there, and what was expected.
    pub message: String,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(file: &str, line: u64, column: u64, message: impl Into<String>) -> Self {
        Self { file: file.into(), line, column, message: message.into() }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.file, self.line, self.column, self.message)
    }
}
