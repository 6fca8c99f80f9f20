//! The options that commands share, each with its default and its help.

mod assume;
mod digits;
mod format_name;
mod input;
mod proof;
mod space;
mod task;
pub mod units;

use std::path::PathBuf;
use std::time::Duration;

use crate::{Budget, Options, Rational};
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Args, ValueEnum};

pub use assume::AssumeOption;
pub use digits::DigitsOption;
pub use format_name::FormatName;
pub use input::{DelimiterOption, Input};
pub use proof::{Destination, ProofOption};
pub use space::SpaceOption;
pub use task::TaskOption;
use units::{bytes, seconds};

pub const MAX_THREADS: i64 = 4096;
/// A budget bounds growth, and the user's limit also covers the program itself.
const STARTUP_BYTES: usize = 8 << 20;
/// What a job can take between passing its budget and being stopped, as when a long vector is moved.
const OVERRUN_BYTES: usize = 8 << 20;
const PROBABILITY_OPTIONS: &str = "Options of fault trees and networks";
const PAPER_OPTIONS: &str = "Options of the papers' engines";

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
    /// Say which methods are chosen, and where the time and memory went
    #[arg(long, short, global = true)]
    pub verbose: bool,
    /// The input's format [default: told from content, then extension]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true)]
    pub format: Option<FormatName>,
    /// A network's observed states: UAI's .evid, or NAME=STATE on each line
    #[arg(long, global = true, value_name = "FILE", help_heading = PROBABILITY_OPTIONS)]
    pub evidence: Option<PathBuf>,
    /// The gate to take as a fault tree's top event [default: the only one that no other reads]
    #[arg(long, global = true, value_name = "GATE", help_heading = PROBABILITY_OPTIONS)]
    pub top: Option<String>,
    /// The time for a fault tree's laws of failure, in the unit of their rates [default: 8760, with a warning]
    #[arg(long, global = true, value_name = "T", allow_hyphen_values = true, help_heading = PROBABILITY_OPTIONS)]
    pub mission_time: Option<Rational>,
    /// The default engine, or a paper's
    #[arg(long, global = true, value_name = "NAME", value_enum, default_value_t = Engine::Auto)]
    pub engine: Engine,
    /// Force a kernel wherever it applies. Unstable: it is for the differential tester
    #[arg(long, global = true, hide = true, value_name = "NAME", value_parser = kernel_names())]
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
    /// Razgon and O'Sullivan's Almost 2-SAT (maxsat, graph vertex-cover, graph konig-deletion)
    Compression,
    /// The sequences of Flint et al. (solve)
    Sequences,
    /// Chen's trie-like graph (maxsat)
    Trie,
}

impl Engine {
    pub fn paper(self) -> Option<crate::Engine> {
        Some(match self {
            Self::Auto => return None,
            Self::Fgpra => crate::Engine::Fgpra,
            Self::Gspra => crate::Engine::Gspra,
            Self::Compression => crate::Engine::Compression,
            Self::Sequences => crate::Engine::Sequences,
            Self::Trie => crate::Engine::Trie,
        })
    }

    pub fn runs(self, command: &str) -> bool {
        match self {
            Self::Auto => true,
            Self::Fgpra | Self::Gspra => ["solve", "count", "compile"].contains(&command),
            Self::Sequences => command == "solve",
            Self::Compression => ["maxsat", "vertex-cover", "konig-deletion"].contains(&command),
            Self::Trie => command == "maxsat",
        }
    }

    pub fn name(self) -> &'static str {
        self.paper().map_or("auto", crate::Engine::name)
    }
}

fn kernel_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Options::KERNELS.iter().copied().chain(["shadow"]))
}

pub fn usage_error(message: &str) -> ! {
    let mut program = clap::Command::new("krom").override_usage("krom [OPTIONS] <COMMAND>");
    program.error(ErrorKind::ArgumentConflict, message).exit()
}

impl Common {
    pub fn budget(&self) -> Budget {
        let Self { threads, time_limit, memory_limit, .. } = *self;
        let budget = if self.json || self.verbose { Budget::default().with_profile() } else { Budget::default() };
        // Only a command whose answer is one count turns its bounds on.
        let budget = budget.with_count_bounds(false);
        let budget = threads.into_iter().map(usize::from).fold(budget, Budget::with_threads);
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
