//! `krom solve`, in the SAT Competition's format.

use std::io::{self, Write};

use clap::Args;
use krom::{Model, Result};

use crate::answer::{Answer, Status};
use crate::job::{Input, Job, Session};
use crate::part_result::Command;

const LINE_WIDTH: usize = 78;

#[derive(Clone, Default, Args)]
#[command(after_help = "Exit code: 10 satisfiable, 20 unsatisfiable, 0 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let formula = session.announced(session.reader(&self.input, false)?.formula(session.budget)?);
        session.messages.identify(formula.part_label(), Command::Solve);
        let model = match &mut session.study {
            Some(study) => study.solve(&formula, session.budget)?,
            None => krom::solve(&formula, &session.common.options(), session.budget)?,
        };
        let status = if model.is_some() { Status::Satisfiable } else { Status::Unsatisfiable };
        let sizes = vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())];
        Ok(Answer { status, model, sizes, ..Answer::default() })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        answer.write_status(out, "c")?;
        answer.model.iter().try_for_each(|model| literals(out, model))
    }

    fn exit_code(&self, status: Status) -> u8 {
        status.competition_code()
    }
}

fn literals(out: &mut dyn Write, model: &Model) -> io::Result<()> {
    let (mut digits, mut line) = (itoa::Buffer::new(), b"v".to_vec());
    for literal in model.literals().chain([0]) {
        let text = digits.format(literal);
        if line.len() + 1 + text.len() > LINE_WIDTH {
            line.push(b'\n');
            out.write_all(&line)?;
            line.truncate(1);
        }
        line.push(b' ');
        line.extend_from_slice(text.as_bytes());
    }
    line.push(b'\n');
    out.write_all(&line)
}
