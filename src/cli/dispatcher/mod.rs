//! From the words of a command line to the command that they name. Nothing else knows all the commands.

mod command_line;
mod examples;
mod help;
mod manual;

use clap::FromArgMatches;

use super::commands::parts::split;
use super::commands::{audit, check, compile, convert, query};
use super::output::messages::Messages;
use super::running::{allocator, job, space};
use command_line::{Arguments, Command};

/// Runs the command and returns its exit code. The first of `words` is the program's name.
///
/// It takes over the process's signals, and exits by itself on a usage error.
pub fn run(words: Vec<std::ffi::OsString>) -> u8 {
    allocator::tune();
    let matches = help::parser().get_matches_from(words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let innermost = std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand()).last();
    let Arguments { command, common } = arguments.validated(innermost.map_or("", |(name, _)| name));
    let messages = Messages::install(&common);
    let outcome = match &command {
        Command::Solve(request) => job::run(request, &common, messages),
        Command::Count(request) => job::run(request, &common, messages),
        Command::Compile(request) => compile::run(request, &common, messages),
        Command::Query(request) => query::run(request, &common, messages),
        Command::Report(request) => job::run(request, &common, messages),
        Command::Diff(request) => job::run(request, &common, messages),
        Command::Convert(request) => convert::run(request, &common, messages),
        Command::Maxsat(request) => space::run(request, &request.asked, &common, messages),
        Command::Graph(question) => question.run(&common, messages),
        Command::Qubo(request) => space::run(request, &request.asked, &common, messages),
        Command::Check(request) => check::run(request, &common, messages),
        Command::Split(request) => split::run(request, &common, messages),
        Command::Merge(request) => job::run(request, &common, messages),
        Command::Audit(request) => audit::run(request, &common, messages),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man(),
    };
    messages.report_profile();
    outcome.inspect_err(|error| messages.error(error)).unwrap_or(1)
}
