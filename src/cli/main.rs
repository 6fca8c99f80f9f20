//! The `krom` command.

#![forbid(unsafe_code)]

mod answer;
mod arguments;
mod audit;
mod engine;
mod jobs;
mod json;
mod messages;
mod output;
mod supervisor;
mod text;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use krom::{Error, Result};

use answer::Answer;
use arguments::{Arguments, Command, Common, Job};
use messages::Messages;

fn main() -> ExitCode {
    keep_freed_memory();
    let Arguments { command, common } = Arguments::parse().validated();
    let messages = Messages::install(&common);
    let outcome = match &command {
        Command::Job(job) => answer(job, &common, messages),
        Command::Audit(request) => audit::run(request, &common, messages),
    };
    ExitCode::from(outcome.inspect_err(|error| messages.error(error)).unwrap_or(1))
}

/// Runs a job, prints its answer and returns its exit code.
fn answer(job: &Job, common: &Common, messages: &'static Messages) -> Result<u8> {
    let (start, budget) = (Instant::now(), common.budget());
    let outcome = {
        let (job, common) = (job.clone(), common.clone());
        supervisor::run(&budget, messages, move |budget| jobs::run(&job, &common, budget, messages))
    };
    let answer = match outcome {
        Err(Error::Stopped(limit)) => Answer::unknown(limit, budget.progress().lower_bound),
        outcome => outcome?,
    };
    output::print(|out| {
        if common.json {
            json::write(out, &answer, common.engine.name(), &messages.warnings(), start.elapsed())
        } else {
            text::write(out, &answer, job)
        }
    })?;
    let code = answer.exit_code(job);
    answer.late_error.map_or(Ok(code), Err)
}

/// Tables are made and dropped in quick succession. glibc hands each back to the system, to be faulted in again, until
/// it has seen a larger block freed. This one is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}
