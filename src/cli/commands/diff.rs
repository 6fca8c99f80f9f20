//! `krom diff`: what an edit did to the products of a feature model.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use crate::cli::options::{Input, usage_error};
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::explanation::between_commas;
use crate::cli::running::job::{Job, Session};
use crate::{Difference, Result};

#[derive(Clone, Args)]
#[command(
    after_help = "Exit code: 0 answered, 3 stopped at a limit. The kind and the examples come before the counts."
)]
pub struct Request {
    /// The earlier version: a feature model, or a formula with names
    #[arg(value_name = "OLD")]
    old: PathBuf,
    /// The later version
    #[arg(value_name = "NEW")]
    new: PathBuf,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        if [&self.old, &self.new].iter().all(|path| path.as_os_str() == "-") {
            usage_error("the two versions cannot both come from standard input");
        }
        let read = |path: &PathBuf| -> Result<_> {
            Ok(session.announced(session.reader(&Input { file: Some(path.clone()) }, false)?.formula(session.budget)?))
        };
        let Difference { kind, common, added, removed, added_example, removed_example, stopped, .. } =
            crate::diff(&read(&self.old)?, &read(&self.new)?, &session.common.options(), session.budget)?;
        let mut answer =
            Answer { status: stopped.map_or(Status::Done, |_| Status::Unknown), stopped, ..Answer::default() };
        answer.lines.push(format!("kind: {kind}"));
        answer.fields.insert("kind".into(), kind.to_string().into());
        for (name, count) in [("common", common), ("added", added), ("removed", removed)] {
            let count = count.map(|count| count.to_string());
            let unknown = || stopped.map(|limit| format!("unknown ({limit})"));
            answer.lines.extend(count.clone().or_else(unknown).map(|count| format!("{name}: {count}")));
            answer.fields.insert(name.into(), count.into());
        }
        for (name, example) in [("added", added_example), ("removed", removed_example)] {
            answer.lines.extend(example.clone().map(|names| format!("{name}, for example: {}", between_commas(names))));
            answer.fields.insert(format!("{name}_example"), example.into());
        }
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        if answer.lines.is_empty() { answer.write_unknown(out, "kind") } else { answer.write_lines(out) }
    }
}
