//! The command line: every option, with its default and its help.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use krom::{Budget, Format, Options};

const MAX_THREADS: i64 = 4096;
const PAPER_OPTIONS: &str = "Options of the papers' engines";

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
    #[command(flatten)]
    Job(Job),
    /// Test the papers' claims by experiment
    #[command(after_help = "Exit code: 0 when the experiments ran, whatever they showed.")]
    Audit(crate::audit::Request),
}

/// The commands that read a problem and answer it.
#[derive(Clone, Subcommand)]
pub enum Job {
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
    /// The default engine, or a paper's
    #[arg(long, global = true, value_name = "NAME", value_enum, default_value_t = Engine::Auto)]
    pub engine: Engine,
    /// Read the engine's paper another way; an unknown name lists the ways
    #[arg(long, global = true, value_name = "NAME", value_delimiter = ',', help_heading = PAPER_OPTIONS)]
    pub reading: Vec<String>,
    /// Print each step of a paper's engine to standard error
    #[arg(long, global = true, help_heading = PAPER_OPTIONS)]
    pub trace: bool,
    /// Draw the engine's diagram, as DOT if OUT ends in .dot and else as SVG
    #[arg(long, global = true, value_name = "OUT", help_heading = PAPER_OPTIONS)]
    pub picture: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Task {
    Mc,
    Wmc,
    Pmc,
    Pwmc,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    /// The fastest exact method for each part
    Auto,
    /// Abdelwahab's top-down diagram (solve, count)
    Fgpra,
    /// Abdelwahab's clause-by-clause diagram (solve, count)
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
    /// Exits with a usage error where options do not go together, or rather than wait for a formula to be typed.
    pub fn validated(self) -> Self {
        if let Some(fault) = self.fault() {
            Self::command().error(ErrorKind::ArgumentConflict, fault).exit();
        }
        self
    }

    fn fault(&self) -> Option<String> {
        let Common { engine, reading, trace, picture, .. } = &self.common;
        let suits = match &self.command {
            _ if engine.paper().is_none() => true,
            Command::Job(Job::Solve(_)) => matches!(engine, Engine::Fgpra | Engine::Gspra | Engine::Sequences),
            Command::Job(Job::Count { .. }) => matches!(engine, Engine::Fgpra | Engine::Gspra),
            Command::Job(Job::Maxsat { .. }) => matches!(engine, Engine::Compression | Engine::Trie),
            _ => false,
        };
        if !suits {
            let value = engine.to_possible_value()?;
            return Some(format!(
                "the engine `{}` does not run this command: it is {}",
                engine.name(),
                value.get_help()?
            ));
        }
        if engine.paper().is_none() && (*trace || picture.is_some() || !reading.is_empty()) {
            return Some("--reading, --trace and --picture need a paper's --engine".into());
        }
        let lacks_file = matches!(&self.command, Command::Job(job) if job.input().file.is_none());
        (lacks_file && std::io::stdin().is_terminal()).then(|| "give a FILE, or pipe one in".into())
    }
}

impl Common {
    pub fn budget(&self) -> Budget {
        let Self { threads, time_limit, memory_limit, .. } = *self;
        let budget = threads.into_iter().map(usize::from).fold(Budget::default(), Budget::with_threads);
        let budget = time_limit.into_iter().fold(budget, Budget::with_time_limit);
        memory_limit.into_iter().fold(budget, Budget::with_memory_limit)
    }

    pub fn options(&self) -> Options {
        Options::default().with_seed(self.seed)
    }

    pub fn format(&self, job: &Job) -> Option<Format> {
        Some(match self.format? {
            FormatName::Dimacs if matches!(job, Job::Graph(_)) => Format::DimacsGraph,
            FormatName::Cnf | FormatName::Dimacs => Format::Cnf,
            FormatName::Wcnf => Format::Wcnf,
            FormatName::Pace => Format::DimacsGraph,
            FormatName::Rudy => Format::Rudy,
            FormatName::Mtx => Format::MatrixMarket,
            FormatName::EdgeList | FormatName::Csv => Format::EdgeList,
        })
    }
}

impl Job {
    pub fn input(&self) -> &Input {
        let (Self::Solve(input)
        | Self::Count { input, .. }
        | Self::Maxsat { input, .. }
        | Self::Graph(GraphCommand::IndependentSets(input))) = self;
        input
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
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
