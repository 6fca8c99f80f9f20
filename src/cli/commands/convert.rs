//! `krom convert`: any formula as DIMACS.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use crate::cli::options::{Common, Input, TaskOption};
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::messages::Messages;
use crate::cli::running::job::{Job, Session};
use crate::cli::running::{files, rows};
use crate::{Formula, Result, write_dimacs};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 written, 3 stopped at a limit with nothing written.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    /// Where to write the formula; `-` for standard output, in place of the sizes
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    task: TaskOption,
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    rows::run_or_print(request, &request.output, common, messages, |request, session, out| {
        let formula = request.read(session).map_err(io::Error::other)?;
        write_dimacs(&formula, out, session.budget).map(drop).map_err(files::within_io)
    })
}

impl Request {
    fn read(&self, session: &Session) -> Result<Formula> {
        let formula = session.formula(session.reader(&self.input, false)?, &self.task)?;
        session.note_rounding(&formula, "formula");
        Ok(formula)
    }
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let (formula, mut sizes) = (self.read(session)?, (0, 0));
        files::save(&self.output, |out| {
            write_dimacs(&formula, out, session.budget).map(|written| sizes = written).map_err(files::within_io)
        })?;
        Ok(Answer {
            status: Status::Done,
            sizes: vec![("variables", sizes.0), ("clauses", sizes.1)],
            ..Answer::default()
        })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        if answer.status == Status::Unknown {
            return answer.write_unknown(out, "formula");
        }
        answer.sizes.iter().try_for_each(|(name, size)| writeln!(out, "{name}: {size}"))
    }
}
