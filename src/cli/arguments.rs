//! The command line: every option, with its default and its help.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use krom::{Budget, Format, Options};

const MAX_THREADS: i64 = 4096;

/// Solve, count and optimise Boolean formulas exactly.
#[derive(Clone, Parser)]
#[command(name = "krom", version, propagate_version = true)]
#[command(after_help = "Examples:
  krom count formula.cnf
  krom graph independent-sets network.csv --json
  krom maxsat constraints.wcnf --culprits --time-limit 60")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Subcommand)]
pub enum Command {
    /// Find a model of a CNF formula
    #[command(after_help = "Exit code: 10 satisfiable, 20 unsatisfiable, 0 unknown.")]
    Solve(Input),
    /// Count the models of a CNF formula
    #[command(after_help = "Exit code: 0 counted, 3 unknown.")]
    Count {
        #[command(flatten)]
        input: Input,
        /// The counting task; only plain counting is supported
        #[arg(long, value_enum, default_value_t = Task::Mc)]
        task: Task,
    },
    /// Find the least weight of soft clauses to give up (in a CNF file all are soft)
    #[command(
        after_help = "Exit code: 30 optimum, 20 no model or none within K, 10 a model not proved best, 0 unknown."
    )]
    Maxsat {
        #[command(flatten)]
        input: Input,
        /// Ask whether giving up a weight of at most K is enough
        #[arg(long, value_name = "K")]
        at_most: Option<u128>,
        /// List the clauses to give up, with their lines and variable names
        #[arg(long)]
        culprits: bool,
    },
    /// Answer a question about a graph
    #[command(subcommand)]
    Graph(GraphCommand),
}

#[derive(Clone, Subcommand)]
pub enum GraphCommand {
    /// Count the sets of vertices with no edge inside, the empty set included
    #[command(after_help = "Exit code: 0 counted, 3 unknown.")]
    IndependentSets(Input),
}

#[derive(Clone, Args)]
pub struct Input {
    /// The input, which may be compressed; `-` or nothing for standard input
    pub file: Option<PathBuf>,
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
    /// Seed for the heuristics; it never changes a count or a cost
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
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
    format: Option<FormatName>,
    /// The engine
    #[arg(long, global = true, value_name = "NAME", value_enum, default_value_t = Engine::Auto)]
    engine: Engine,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Task {
    Mc,
    Wmc,
    Pmc,
    Pwmc,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    Auto,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Cnf,
    Wcnf,
    Dimacs,
    Pace,
    Rudy,
    #[value(alias = "matrix-market")]
    Mtx,
    #[value(alias = "edgelist", alias = "edges")]
    EdgeList,
    Csv,
}

impl Arguments {
    /// Exits with a usage error rather than wait for a formula to be typed.
    pub fn validated(self) -> Self {
        if self.command.input().file.is_none() && std::io::stdin().is_terminal() {
            Self::command().error(ErrorKind::MissingRequiredArgument, "give a FILE, or pipe one in").exit();
        }
        self
    }

    pub fn budget(&self) -> Budget {
        let Common { threads, time_limit, memory_limit, .. } = self.common;
        let budget = threads.into_iter().map(usize::from).fold(Budget::default(), Budget::with_threads);
        let budget = time_limit.into_iter().fold(budget, Budget::with_time_limit);
        memory_limit.into_iter().fold(budget, Budget::with_memory_limit)
    }

    pub fn options(&self) -> Options {
        let options = Options::default().with_seed(self.common.seed);
        match self.command {
            Command::Maxsat { at_most: Some(cost), .. } => options.with_cost_at_most(cost),
            _ => options,
        }
    }

    pub fn format(&self) -> Option<Format> {
        Some(match self.common.format? {
            FormatName::Dimacs if matches!(self.command, Command::Graph(_)) => Format::DimacsGraph,
            FormatName::Cnf | FormatName::Dimacs => Format::Cnf,
            FormatName::Wcnf => Format::Wcnf,
            FormatName::Pace => Format::DimacsGraph,
            FormatName::Rudy => Format::Rudy,
            FormatName::Mtx => Format::MatrixMarket,
            FormatName::EdgeList | FormatName::Csv => Format::EdgeList,
        })
    }
}

impl Command {
    pub fn input(&self) -> &Input {
        let (Self::Solve(input)
        | Self::Count { input, .. }
        | Self::Maxsat { input, .. }
        | Self::Graph(GraphCommand::IndependentSets(input))) = self;
        input
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 60 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn bytes(text: &str) -> Result<usize, &'static str> {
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
