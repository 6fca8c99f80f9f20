//! The `krom` command.

#![forbid(unsafe_code)]

mod answer;
mod arguments;
mod audit;
mod check;
mod compile;
mod count;
mod draft;
mod explanation;
mod format_name;
mod graph;
mod graph_problem;
mod independent_sets;
mod job;
mod json;
mod maxsat;
mod messages;
mod output;
mod qubo;
mod query;
mod rows;
mod solution;
mod solve;
mod supervisor;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use messages::Messages;

fn main() -> ExitCode {
    keep_freed_memory();
    let Arguments { command, common } = Arguments::parse().validated();
    let messages = Messages::install(&common);
    let outcome = match &command {
        Command::Solve(request) => job::run(request, &common, messages),
        Command::Count(request) => job::run(request, &common, messages),
        Command::Compile(request) => compile::run(request, &common, messages),
        Command::Query(request) => query::run(request, &common, messages),
        Command::Maxsat(request) => job::run(request, &common, messages),
        Command::Graph(question) => question.run(&common, messages),
        Command::Qubo(request) => job::run(request, &common, messages),
        Command::Check(request) => check::run(request, &common, messages),
        Command::Audit(request) => audit::run(request, &common, messages),
    };
    ExitCode::from(outcome.inspect_err(|error| messages.error(error)).unwrap_or(1))
}

/// Tables are made and dropped in quick succession. glibc hands each back to the system, to be faulted in again, until
/// it has seen a larger block freed. This one is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}
