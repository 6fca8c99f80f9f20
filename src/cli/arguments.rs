//! The command line: every option, with its default and its help.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use krom::{Budget, Options};

use crate::format_name::FormatName;
use crate::{audit, check, compile, count, graph, maxsat, merge, qubo, query, solve, split};

pub const MAX_THREADS: i64 = 4096;
/// A budget bounds growth, and the user's limit also covers the program itself.
const STARTUP_BYTES: usize = 8 << 20;
/// What a job can take between passing its budget and being stopped, as when a long vector is moved.
const OVERRUN_BYTES: usize = 8 << 20;
const PAPER_OPTIONS: &str = "Options of the papers' engines";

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
    /// Answer a question about a circuit's models
    Query(query::Request),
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

#[derive(Clone, Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print the answer as one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Worker threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
    /// Stop after this long and print what is known
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Memory to stay within, such as 500M or 2G [default: three quarters of what there is]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
    /// Seed for the heuristics and for samples; it never changes a count or a cost
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Refuse a file that departs from its format
    #[arg(long, global = true)]
    pub strict: bool,
    /// Print no warnings or progress
    #[arg(long, short, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Say which methods are chosen
    #[arg(long, short, global = true)]
    pub verbose: bool,
    /// The input's format [default: told from content, then extension]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true)]
    pub format: Option<FormatName>,
    /// The default engine, or a paper's
    #[arg(long, global = true, value_name = "NAME", value_enum, default_value_t = Engine::Auto)]
    pub engine: Engine,
    /// Force a kernel wherever it applies. Unstable: it is for the differential tester
    #[arg(long, global = true, hide = true, value_name = "NAME", value_parser = PossibleValuesParser::new(Options::KERNELS))]
    kernel: Option<String>,
    /// Read the engine's paper another way; an unknown name lists the ways
    #[arg(long, global = true, value_name = "NAME", value_delimiter = ',', help_heading = PAPER_OPTIONS)]
    pub reading: Vec<String>,
    /// Print each step of a paper's engine to standard error
    #[arg(long, global = true, help_heading = PAPER_OPTIONS)]
    pub trace: bool,
    /// Draw a graph with its solution, or a paper's diagram: as DOT if OUT ends in .dot, else as SVG
    #[arg(long, global = true, value_name = "OUT")]
    pub picture: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    /// The fastest exact method for each part
    Auto,
    /// Abdelwahab's top-down diagram (solve, count, compile)
    Fgpra,
    /// Abdelwahab's clause-by-clause diagram (solve, count, compile)
    Gspra,
    /// Razgon and O'Sullivan's Almost 2-SAT (maxsat)
    Compression,
    /// The sequences of Flint et al. (solve)
    Sequences,
    /// Chen's trie-like graph (maxsat)
    Trie,
}

impl Engine {
    pub fn paper(self) -> Option<krom::Engine> {
        Some(match self {
            Self::Auto => return None,
            Self::Fgpra => krom::Engine::Fgpra,
            Self::Gspra => krom::Engine::Gspra,
            Self::Compression => krom::Engine::Compression,
            Self::Sequences => krom::Engine::Sequences,
            Self::Trie => krom::Engine::Trie,
        })
    }

    pub fn name(self) -> &'static str {
        self.paper().map_or("auto", krom::Engine::name)
    }
}

pub fn usage_error(message: &str) -> ! {
    Arguments::command().error(ErrorKind::ArgumentConflict, message).exit()
}

impl Arguments {
    /// Exits with a usage error where options do not go together.
    pub fn validated(self) -> Self {
        let Common { engine, reading, trace, picture, .. } = &self.common;
        let suits = match &self.command {
            Command::Solve(_) => matches!(engine, Engine::Fgpra | Engine::Gspra | Engine::Sequences),
            Command::Count(_) | Command::Compile(_) => matches!(engine, Engine::Fgpra | Engine::Gspra),
            Command::Maxsat(_) => matches!(engine, Engine::Compression | Engine::Trie),
            _ => false,
        };
        let draws = matches!(&self.command, Command::Graph(question) if question.draws());
        match engine {
            Engine::Auto if *trace || !reading.is_empty() => {
                usage_error("--reading and --trace need a paper's --engine")
            }
            Engine::Auto if picture.is_some() && !draws => {
                usage_error("--picture needs a graph to optimise, or a paper's --engine")
            }
            Engine::Auto => self,
            _ if suits => self,
            _ => {
                let help = engine.to_possible_value().and_then(|value| value.get_help().cloned()).unwrap_or_default();
                usage_error(&format!("the engine `{}` does not run this command: it is {help}", engine.name()))
            }
        }
    }
}

impl Common {
    pub fn budget(&self) -> Budget {
        let Self { threads, time_limit, memory_limit, .. } = *self;
        let budget = threads.into_iter().map(usize::from).fold(Budget::default(), Budget::with_threads);
        let budget = time_limit.into_iter().fold(budget, Budget::with_time_limit);
        memory_limit
            .into_iter()
            .map(|bytes| bytes - STARTUP_BYTES.min(bytes / 6) - OVERRUN_BYTES.min(bytes / 16))
            .fold(budget, Budget::with_memory_limit)
    }

    pub fn options(&self) -> Options {
        self.kernel.as_deref().into_iter().fold(Options::default().with_seed(self.seed), Options::with_kernel)
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 60 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn bytes(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size of at least 1M with its unit, such as 500M or 2G";
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let power = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(EXPECTED),
    };
    let size = number.trim().parse::<f64>().map_err(|_| EXPECTED)? * 1024f64.powi(power);
    if size >= 1024.0 * 1024.0 { Ok(size as usize) } else { Err(EXPECTED) }
}
