//! `--assume`: literals that every model must have.

use std::collections::BTreeMap;

use clap::Args;

use crate::{Budget, Error, Parsed, Reader, Result};

#[derive(Clone, Default, Args)]
pub struct AssumeOption {
    /// Keep only the models with these literals, by number or name: "1 -2" or "Motor -Rack"
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    assume: Vec<String>,
}

impl AssumeOption {
    pub fn is_given(&self) -> bool {
        self.assume.iter().any(|text| !text.trim().is_empty())
    }

    pub fn literals(
        &self,
        variables: usize,
        names: &BTreeMap<usize, String>,
        budget: &Budget,
    ) -> Result<Parsed<Vec<i32>>> {
        literals("--assume", &self.assume, variables, names, budget)
    }
}

/// The literals in the values of an `option`.
pub(super) fn literals(
    option: &str,
    texts: &[String],
    variables: usize,
    names: &BTreeMap<usize, String>,
    budget: &Budget,
) -> Result<Parsed<Vec<i32>>> {
    let (mut literals, mut warnings) = (Vec::new(), Vec::new());
    for text in texts.iter().filter(|text| !text.trim().is_empty()) {
        let parsed = Reader::new(text.as_bytes(), option).assumptions_with_warnings(variables, names, budget)?;
        if parsed.problem.is_empty() {
            return Err(Error::Argument(format!("{option}: expected literals, found the comment {text:?}")));
        }
        literals.extend(parsed.problem.concat());
        warnings.extend(parsed.warnings);
    }
    Ok(Parsed::new(literals, warnings))
}
