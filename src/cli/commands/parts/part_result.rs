//! A part's `--json` output, as `merge` reads it.

use std::io::ErrorKind;
use std::path::Path;

use crate::{Merge, Split};
use serde::Deserialize;

use super::manifest::part_name;
use crate::cli::output::part::{Command, Identity};

/// Why a part's output does not settle it, in words that follow the part's name.
pub type Fault = String;

#[derive(Deserialize)]
pub struct PartResult {
    status: String,
    part: Option<Identity>,
    value: Option<String>,
    lower_bound: Option<String>,
    model: Option<Vec<i32>>,
    reason: Option<String>,
    /// The assumptions that a refutation rests on.
    core: Option<Vec<i32>>,
}

impl PartResult {
    /// The output of `part`, if it is that part's, and the command that wrote it.
    pub fn read(directory: &Path, split: &Split, part: usize) -> Result<(Command, Self), Fault> {
        let text = std::fs::read(directory.join(part_name(part) + ".json")).map_err(|error| match error.kind() {
            ErrorKind::NotFound => "is missing".into(),
            _ => format!("is unreadable: {error}"),
        })?;
        let result: Self = serde_json::from_slice(&text).map_err(|error| match error.is_eof() {
            true if text.trim_ascii().is_empty() => "is unfinished: its output is empty".into(),
            true => "is cut off".into(),
            false => format!("is not the output of krom with --json: {error}"),
        })?;
        let Some((found, expected)) = result.part.as_ref().zip(split.label(Some(part))) else {
            let is_unknown = result.status == "unknown";
            return Err(if is_unknown { result.unfinished() } else { "is from another job: it names no part".into() });
        };
        Err(if found.job != expected.job {
            "is from another job".into()
        } else if found.number != expected.number {
            format!("is from another part, part-{}", found.number)
        } else if found.checksum != expected.checksum
            || result.core.is_some()
            || (found.command == Command::Maxsat) != split.task().is_none()
        {
            "is from another job: its formula was cut off or edited, or run with another command, task or assumption"
                .into()
        } else {
            return Ok((found.command, result));
        })
    }

    /// Adds what the output establishes. That is something even for an optimisation that is unfinished.
    pub fn add_to(&self, merge: &mut Merge, part: usize, command: Command) -> Result<(), Fault> {
        let wrong = |reason: &dyn std::fmt::Display| format!("is wrong: {reason}");
        // A stopped count has bounds too, which are no costs.
        let bound =
            self.lower_bound.as_deref().filter(|_| command != Command::Count).map(str::parse::<u128>).transpose();
        let bound = bound.map_err(|_| wrong(&"its lower bound is not a cost"))?;
        let value = || self.value.as_deref().unwrap_or_default();
        let added = match (command, self.status.as_str()) {
            (Command::Count, "satisfiable") => merge.add_total(part, value(), true),
            (Command::Count, "unsatisfiable") => merge.add_total(part, value(), false),
            (Command::Solve | Command::Maxsat, "unsatisfiable") if bound.is_none() => merge.add_refutation(part),
            (Command::Solve, "satisfiable") | (Command::Maxsat, "optimum" | "feasible") => {
                match merge.add_model(part, self.model.as_deref().unwrap_or_default()) {
                    Ok(cost) if command == Command::Maxsat && cost.to_string() != value() => {
                        return Err(wrong(&"its model does not cost what it says"));
                    }
                    outcome => outcome.and_then(|_| merge.add_lower_bound(part, bound.unwrap_or(0))),
                }
            }
            (Command::Maxsat, "unsatisfiable" | "unknown") => merge.add_lower_bound(part, bound.unwrap_or(0)),
            (_, "unknown") => Ok(()),
            (_, status) => return Err(wrong(&format_args!("`{}` has no status {status:?}", command.name()))),
        };
        added.map_err(|error| wrong(&error))?;
        match self.status.as_str() {
            "unknown" | "feasible" => Err(self.unfinished()),
            "unsatisfiable" if bound.is_some() => Err("is unfinished: it has nothing within its --at-most".into()),
            _ => Ok(()),
        }
    }

    fn unfinished(&self) -> Fault {
        let reason = self.reason.as_ref().map_or(String::new(), |reason| format!(": {}", reason.escape_debug()));
        format!("is unfinished{reason}")
    }
}
