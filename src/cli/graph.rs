//! `krom graph`: questions about a graph, answered in its own vertex names.

use clap::Subcommand;
use krom::Result;

use crate::arguments::Common;
use crate::messages::Messages;
use crate::{independent_sets, job};

#[derive(Clone, Subcommand)]
pub enum Question {
    /// Count the sets of vertices with no edge inside, the empty set included
    IndependentSets(independent_sets::Request),
}

impl Question {
    /// Whether it takes `--picture`.
    pub fn draws(&self) -> bool {
        !matches!(self, Self::IndependentSets(_))
    }

    pub fn run(&self, common: &Common, messages: &'static Messages) -> Result<u8> {
        match self {
            Self::IndependentSets(request) => job::run(request, common, messages),
        }
    }
}
