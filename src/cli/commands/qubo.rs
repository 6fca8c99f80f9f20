//! `krom qubo`.

use std::io::{self, Write};

use crate::{Reader, Result};
use clap::Args;
use serde_json::Value;

use crate::cli::options::Input;
use crate::cli::output::answer::Answer;
use crate::cli::output::solution;
use crate::cli::running::job::{Job, Session};

#[derive(Clone, Args)]
#[command(after_help = solution::EXIT_CODES)]
pub struct Request {
    #[command(flatten)]
    input: Input,
    /// Find the maximum
    #[arg(long, alias = "maximise")]
    maximize: bool,
    /// Take the variables as spins of -1 and 1, with fields on the diagonal
    #[arg(long)]
    ising: bool,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let read = if self.ising { Reader::ising } else { Reader::qubo };
        let qubo = session.announced(read(session.reader(&self.input, false)?, session.budget)?);
        let optimise = if self.maximize { crate::maximise_qubo } else { crate::minimise_qubo };
        let found = optimise(&qubo, &session.common.options(), session.budget)?;
        let ones = (0..qubo.variable_count()).filter(|&variable| found.chosen[variable]);
        let mut answer = solution::answer(&found, session.budget);
        answer.sizes = vec![("variables", qubo.variable_count()), ("terms", qubo.term_count())];
        if session.common.json {
            let name = |it: usize| qubo.labels().map_or(Value::from(it + qubo.first_number()), |all| (*all[it]).into());
            answer.fields.insert("witness".into(), ones.map(name).collect());
        } else {
            let name = |it: usize| qubo.labels().map_or((it + qubo.first_number()).to_string(), |all| all[it].clone());
            let title = if qubo.is_ising() { "spins that are +1" } else { "variables that are 1" };
            answer.lines.push(solution::list(title, ones.map(name)));
        }
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        solution::write(out, answer, if self.maximize { "maximum" } else { "minimum" })
    }
}
