//! Asking for a certificate of an optimum or a count.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{Common, Input, usage_error};

#[derive(Clone, Args)]
pub struct ProofOption {
    /// Write a certificate: VeriPB for an optimum, CPOG for a count. Unless the input is already the formula that it
    /// refers to, that goes to OUT.wcnf or OUT.cnf
    #[arg(long, value_name = "OUT")]
    pub proof: Option<PathBuf>,
}

/// Where a certificate goes.
#[derive(Clone)]
pub struct Destination {
    pub path: PathBuf,
    pub input: Option<PathBuf>,
}

impl ProofOption {
    pub fn destination(&self, input: &Input) -> Option<Destination> {
        self.proof.clone().map(|path| Destination { path, input: input.file.clone() })
    }
}

impl Destination {
    /// Exits with a usage error if no proof can go there.
    pub fn refuse_misuse(&self, common: &Common) {
        if common.engine.paper().is_some() {
            usage_error("--proof needs the default engine: a paper's engine writes no proof");
        } else if self.path.as_os_str() == "-" {
            usage_error("--proof needs a file: standard output holds the answer");
        } else if self.is_input(&self.path) {
            usage_error("--proof would overwrite the input");
        }
    }

    pub fn is_input(&self, path: &Path) -> bool {
        let input = self.input.as_ref().and_then(|file| file.canonicalize().ok());
        input.is_some() && input == path.canonicalize().ok()
    }
}
