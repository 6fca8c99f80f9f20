//! The command line as its help shows it. Every command accepts all the common options, and shows those that it uses.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command, CommandFactory, ValueEnum};

use super::command_line::Arguments;
use super::examples::with_examples;
use crate::cli::options::Engine;

const RUNNING: &[&str] = &["json", "time_limit", "memory_limit", "quiet", "verbose"];
const READING: &[&str] = &["strict", "format"];
const SEARCHING: &[&str] = &["threads", "seed"];
const PROBABILITIES: &[&str] = &["evidence", "top", "mission_time"];
const PAPERS: &[&str] = &["engine", "reading", "trace", "picture"];

/// The common options that a command uses.
fn used_by(command: &str) -> Vec<&'static str> {
    match command {
        "solve" => [RUNNING, READING, &["seed"], PAPERS].concat(),
        "count" | "compile" => [RUNNING, READING, SEARCHING, PROBABILITIES, PAPERS].concat(),
        "query" => [RUNNING, READING, SEARCHING, PROBABILITIES].concat(),
        "report" => [RUNNING, READING, SEARCHING, &PROBABILITIES[1..]].concat(),
        "maxsat" | "vertex-cover" | "konig-deletion" => [RUNNING, READING, SEARCHING, PAPERS].concat(),
        "independent-sets" | "qubo" | "split" => [RUNNING, READING, SEARCHING].concat(),
        "graph" | "max-independent-set" | "max-clique" | "max-cut" | "frustration" | "bipartize" => {
            [RUNNING, READING, SEARCHING, &["picture"]].concat()
        }
        "check" => [RUNNING, READING].concat(),
        "merge" => RUNNING.to_vec(),
        "audit" => [RUNNING, SEARCHING].concat(),
        _ => Vec::new(),
    }
}

pub fn command() -> Command {
    with_examples(Arguments::command(), "krom")
}

/// [`command`], for parsing. A command's own copy of a common option takes the place of the one that it would inherit.
pub fn parser() -> Command {
    let root = command();
    let common: Vec<Arg> = root.get_arguments().cloned().collect();
    root.mut_subcommands(|member| with_common(member, &common))
}

fn with_common(command: Command, common: &[Arg]) -> Command {
    let (name, used) = (command.get_name().to_owned(), used_by(command.get_name()));
    let own = |option: &Arg| match option.get_id().as_str() {
        id if !used.contains(&id) => option.clone().hide(true),
        "engine" => option.clone().value_parser(engines(&name)),
        _ => option.clone(),
    };
    command.args(common.iter().map(own)).mut_subcommands(|member| with_common(member, common))
}

/// Takes every engine, so that a wrong one is explained, and lists those that run `command`.
fn engines(command: &str) -> impl TypedValueParser<Value = Engine> + use<> {
    let listed = Engine::value_variants().iter().filter_map(|it| Some(it.to_possible_value()?.hide(!it.runs(command))));
    PossibleValuesParser::new(listed).try_map(|name| Engine::from_str(&name, false))
}
