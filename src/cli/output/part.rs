//! How an answer says which part of a split job it is for.

use serde::{Deserialize, Serialize};

use crate::PartLabel;

/// The commands whose answers can be merged.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    Solve,
    #[default]
    Count,
    Maxsat,
}

impl Command {
    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Count => "count",
            Self::Maxsat => "maxsat",
        }
    }
}

/// The field `part` of a JSON answer.
#[derive(Serialize, Deserialize)]
pub struct Identity {
    pub job: String,
    pub number: usize,
    pub checksum: String,
    pub command: Command,
}

impl Identity {
    pub fn new(PartLabel { job, number, checksum, .. }: PartLabel, command: Command) -> Self {
        Self { job, number, checksum, command }
    }
}
