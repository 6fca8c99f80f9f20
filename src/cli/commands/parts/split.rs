//! `krom split`: one job as a directory of independent ones.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::{Error, Reader, Result, Split, Whole};
use clap::Args;

use super::manifest;
use crate::cli::options::{Common, Input, TaskOption};
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::messages::Messages;
use crate::cli::running::draft_folder::DraftFolder;
use crate::cli::running::job;
use crate::cli::running::job::{Job, Session};

#[derive(Clone, Args)]
#[command(after_help = "Then run the parts and merge their answers:
  parallel 'krom count {} --threads 1 --json > {.}.json' ::: job/*.cnf
  krom merge job

Exit code: 0 written, 3 stopped at a limit with nothing written.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    /// The directory to make; if it exists it must be empty
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// How many parts to make; a small or easily refuted formula gives fewer
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    parts: u32,
    /// Split a CNF file for `maxsat`, with every clause soft
    #[arg(long, conflicts_with = "task")]
    maxsat: bool,
    #[command(flatten)]
    task: TaskOption,
    #[arg(skip)]
    written: Arc<OnceLock<usize>>,
    #[arg(skip)]
    draft: DraftFolder,
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    let outcome = job::run(request, common, messages);
    request.draft.end();
    outcome
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let (directory, budget) = (manifest::vacant(&self.output)?, session.budget);
        let reader = self.task.chosen().into_iter().fold(session.reader(&self.input, false)?, Reader::with_task);
        let whole = match self.maxsat {
            true => Whole::Wcnf(session.announced(reader.weighted_formula(budget)?)),
            false => session.announced(reader.whole(budget)?),
        };
        if matches!(whole, Whole::Wcnf(_)) && self.task.chosen().is_some() {
            return Err(Error::Argument("--task is for counting a CNF formula, but this one is WCNF".into()));
        }
        let split = Split::new(whole, self.parts as usize, &session.common.options(), budget)?;
        manifest::save(&split, &directory, &self.draft, budget)?;
        let parts = *self.written.get_or_init(|| split.cubes().len());
        if parts < self.parts as usize {
            let reason = "the other cubes have no model, or no variable is left to cut on";
            session.messages.remark(&format_args!("made {parts} of the {} parts: {reason}", self.parts));
        }
        let fields = [("job".into(), split.job().into()), ("parts".into(), parts.into())].into_iter().collect();
        Ok(Answer { fields, ..Answer::default() })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        match self.written.get() {
            Some(parts) => writeln!(out, "parts: {parts}"),
            None => answer.write_unknown(out, "parts"),
        }
    }

    fn exit_code(&self, _: Status) -> u8 {
        if self.written.get().is_some() { 0 } else { 3 }
    }
}
