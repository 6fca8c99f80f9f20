//! `krom qubo`.

use std::io::{self, Write};

use crate::Result;
use clap::Args;

use crate::cli::options::Input;
use crate::cli::output::answer::Answer;
use crate::cli::output::solution;
use crate::cli::running::job::{Job, Session};

#[derive(Clone, Args)]
#[command(after_help = solution::EXIT_CODES)]
pub struct Request {
    #[command(flatten)]
    input: Input,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let qubo = session.announced(session.reader(&self.input, false)?.qubo(session.budget)?);
        let found = crate::minimise_qubo(&qubo, &session.common.options(), session.budget)?;
        let ones = (qubo.first_number()..).zip(&found.chosen).filter(|(_, is_one)| **is_one).map(|(number, _)| number);
        let mut answer = solution::answer(&found, session.budget);
        answer.sizes = vec![("variables", qubo.variable_count()), ("terms", qubo.term_count())];
        if session.common.json {
            answer.fields.insert("witness".into(), ones.collect());
        } else {
            answer.lines.push(
                ones.fold("variables that are 1:".into(), |line: String, number| line + " " + &number.to_string()),
            );
        }
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        solution::write(out, answer, "minimum")
    }
}
