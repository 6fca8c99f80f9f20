//! Answers, and how they are put into text and JSON.

pub mod answer;
pub mod count;
pub mod explanation;
pub mod fractions;
pub mod graph_witness;
pub mod json;
pub mod maxsat;
pub mod messages;
pub mod part;
mod profile;
pub mod solution;
pub mod solve;

use std::io::{self, BufWriter, StdoutLock, Write};

use crate::{Error, Result};

pub const BUFFER_BYTES: usize = 1 << 16;

pub fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).or_else(unless_closed)
}

/// A closed pipe is no error: the reader has had enough.
pub fn unless_closed(error: io::Error) -> Result<()> {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(Error::Argument(format!("cannot write the answer: {error}"))),
    }
}
