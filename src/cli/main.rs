//! The `krom` command.

#![forbid(unsafe_code)]

mod answer;
mod arguments;
mod jobs;
mod json;
mod messages;
mod supervisor;
mod text;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use arguments::Arguments;
use messages::Messages;

const OUTPUT_BUFFER_BYTES: usize = 1 << 16;

fn main() -> ExitCode {
    let start = Instant::now();
    keep_freed_memory();
    let arguments = Arguments::parse().validated();
    let messages = Messages::install(&arguments.common);
    let answer = match supervisor::run(&arguments, messages) {
        Ok(answer) => answer,
        Err(error) => {
            messages.error(&error);
            return ExitCode::FAILURE;
        }
    };
    let mut out = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout().lock());
    let written = if arguments.common.json {
        json::write(&mut out, &answer, &messages.warnings(), start.elapsed())
    } else {
        text::write(&mut out, &answer, &arguments.command)
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            messages.error(&format_args!("cannot write the answer: {error}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::from(answer.exit_code(&arguments.command)),
    }
}

/// Tables are made and dropped in quick succession. glibc hands each back to the system, to be faulted in again, until
/// it has seen a larger block freed. This one is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}
