//! `krom count`, in the Model Counting Competition's format.

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use krom::{Error, Result};

use crate::answer::{Answer, Status};
use crate::job::{Input, Job, Session};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 counted, 3 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    /// The counting task; only plain counting is supported
    #[arg(long, value_enum, default_value_t = Task::Mc)]
    task: Task,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Task {
    Mc,
    Wmc,
    Pmc,
    Pwmc,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        check_task(self.task)?;
        let parsed = session.reader(&self.input, false)?.formula(session.budget)?;
        parsed.problem.check_countable()?;
        let formula = session.announced(parsed);
        let count = match &mut session.study {
            Some(study) => study.count(&formula, session.budget)?,
            None => krom::count(&formula, &session.common.options(), session.budget)?,
        };
        let (value, log10) = (count.to_string(), count.log10());
        // Fifteen significant digits.
        let decimals = if log10 > 0.0 { (14.0 - log10.log10().floor()) as usize } else { 0 };
        Ok(Answer {
            status: if count.is_zero() { Status::Unsatisfiable } else { Status::Satisfiable },
            lines: vec![format!("c s log10-estimate {log10:.decimals$}"), format!("c s exact arb int {value}")],
            value: Some(value),
            sizes: vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())],
            ..Answer::default()
        })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        answer.write_status(out, "c o")?;
        writeln!(out, "c s type mc")?;
        answer.write_lines(out)
    }
}

fn check_task(task: Task) -> Result<()> {
    let name = match task {
        Task::Mc => return Ok(()),
        Task::Wmc => "weighted counting (`wmc`)",
        Task::Pmc => "projected counting (`pmc`)",
        Task::Pwmc => "projected weighted counting (`pwmc`)",
    };
    Err(Error::Argument(format!("{name} is not supported")))
}
