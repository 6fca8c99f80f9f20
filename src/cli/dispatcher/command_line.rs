//! The commands, and which options go together.

use clap::{Parser, Subcommand, ValueEnum};

use crate::cli::commands::parts::{merge, split};
use crate::cli::commands::{audit, check, compile, convert, count, diff, graph, maxsat, qubo, query, report, solve};
use crate::cli::options::{Common, Engine, usage_error};

/// Solve, count and optimise Boolean formulas exactly.
#[derive(Clone, Parser)]
#[command(name = "krom", version, propagate_version = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Subcommand)]
pub enum Command {
    /// Find a model of a CNF formula
    Solve(solve::Request),
    /// Count the models of a CNF formula
    Count(count::Request),
    /// Compile a CNF formula into a decision-DNNF circuit, for `query`
    Compile(compile::Request),
    /// Answer a question about a formula, a circuit, a fault tree or a network
    Query(query::Request),
    /// Write a page with a feature model's count and anomalies, or a fault tree's risks
    Report(report::Request),
    /// Compare two versions of a feature model: the products that are kept, gained and lost
    Diff(diff::Request),
    /// Write any formula as DIMACS CNF, with its names, weights and projection
    Convert(convert::Request),
    /// Find the least weight of soft clauses to give up (in a CNF file all are soft)
    Maxsat(maxsat::Request),
    /// Answer a question about a graph
    #[command(subcommand)]
    Graph(graph::Question),
    /// Minimise x'Qx over vectors of 0 and 1, from a Biq Mac or qbsolv file
    Qubo(qubo::Request),
    /// Confirm any solver's model, LRAT proof, MaxSAT cost or circuit
    Check(check::Request),
    /// Cut a count, solve or optimisation into parts that run independently
    Split(split::Request),
    /// Combine the answers to the parts from `split`
    Merge(merge::Request),
    /// Test the papers' claims by experiment
    Audit(audit::Request),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

impl Arguments {
    /// Exits with a usage error where options do not go together. `command` is the name of the one given.
    pub fn validated(self, command: &str) -> Self {
        let Common { engine, reading, trace, picture, .. } = &self.common;
        let draws = matches!(&self.command, Command::Graph(question) if question.draws());
        match engine {
            Engine::Auto if *trace || !reading.is_empty() => {
                usage_error("--reading and --trace need a paper's --engine")
            }
            Engine::Auto if picture.is_some() && !draws => {
                usage_error("--picture needs a graph to optimise, or a paper's --engine")
            }
            Engine::Auto => self,
            _ if engine.runs(command) => self,
            _ => {
                let help = engine.to_possible_value().and_then(|value| value.get_help().cloned()).unwrap_or_default();
                usage_error(&format!("the engine `{}` does not run this command: it is {help}", engine.name()))
            }
        }
    }
}
