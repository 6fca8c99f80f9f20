//! The questions about more than one optimum.

use std::num::NonZeroUsize;

use clap::Args;

#[derive(Clone, Args)]
pub struct SpaceOption {
    /// Count the optimal solutions
    #[arg(long, conflicts_with = "proof")]
    pub count_optima: bool,
    /// List every optimal solution, as it is found
    #[arg(long, conflicts_with_all = ["best", "proof"])]
    pub all_optima: bool,
    /// List the K best solutions, best first
    #[arg(long, value_name = "K", conflicts_with = "proof")]
    pub best: Option<NonZeroUsize>,
}

impl SpaceOption {
    pub fn lists(&self) -> bool {
        self.all_optima || self.best.is_some()
    }
}
