// The `krom` command. The Python binding includes this file at its own root, so it can have no inner attributes.

mod answer;
mod arguments;
mod audit;
mod check;
mod compile;
mod count;
mod draft;
mod draft_folder;
mod examples;
mod explanation;
mod format_name;
mod graph;
mod graph_problem;
mod graph_witness;
mod independent_sets;
mod job;
mod json;
mod manifest;
mod manual;
mod maxsat;
mod merge;
mod messages;
mod output;
mod part_result;
mod qubo;
mod query;
mod rows;
mod solution;
mod solve;
mod split;
mod supervisor;

use std::process::ExitCode;

use clap::FromArgMatches;

use arguments::{Arguments, Command};
use messages::Messages;

pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Returns the exit code. The first of `words` is the program's name.
fn run(words: Vec<std::ffi::OsString>) -> u8 {
    keep_freed_memory();
    let arguments = Arguments::from_arg_matches(&examples::command().get_matches_from(words));
    let Arguments { command, common } = arguments.unwrap_or_else(|error| error.exit()).validated();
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
        Command::Split(request) => split::run(request, &common, messages),
        Command::Merge(request) => job::run(request, &common, messages),
        Command::Audit(request) => audit::run(request, &common, messages),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man(),
    };
    outcome.inspect_err(|error| messages.error(error)).unwrap_or(1)
}

/// Tables are made and dropped in quick succession. glibc hands each back to the system, to be faulted in again, until
/// it has seen a larger block freed. This one is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}
