//! `krom count`, in the Model Counting Competition's format.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

use clap::{Args, ValueEnum};
use krom::{Budget, Error, Formula, Rational, Reader, Result, Task};

use crate::answer::{Answer, Status};
use crate::job::{Input, Job, Session};
use crate::part_result::Command;

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 counted, 3 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    task: TaskOption,
    #[command(flatten)]
    assume: AssumeOption,
    /// The file's task, which is printed even if a limit stops the count.
    #[arg(skip)]
    task_read: Arc<OnceLock<Task>>,
}

#[derive(Clone, Args)]
pub struct TaskOption {
    /// The counting task [default: the file's `c t` line, or else what its other lines ask for]
    #[arg(long, value_enum, ignore_case = true)]
    task: Option<TaskName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TaskName {
    /// Count the models
    Mc,
    /// Sum the models' weights, from `c p weight` or Cachet's `w` lines
    Wmc,
    /// Count the assignments to the `c p show` or `c ind` variables that extend to a model
    Pmc,
    /// Sum the weights of those assignments
    #[value(alias = "wpmc")]
    Pwmc,
}

impl TaskOption {
    pub fn chosen(&self) -> Option<Task> {
        self.task.map(|name| match name {
            TaskName::Mc => Task::Plain,
            TaskName::Wmc => Task::Weighted,
            TaskName::Pmc => Task::Projected,
            TaskName::Pwmc => Task::ProjectedWeighted,
        })
    }

    pub fn formula(&self, reader: Reader, session: &Session) -> Result<Formula> {
        let parsed = self.chosen().into_iter().fold(reader, Reader::with_task).formula(session.budget)?;
        parsed.problem.check_well_posed()?;
        Ok(session.announced(parsed))
    }
}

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

    pub fn literals(&self, variables: usize, names: &BTreeMap<usize, String>, budget: &Budget) -> Result<Vec<i32>> {
        let mut literals = Vec::new();
        for text in self.assume.iter().filter(|text| !text.trim().is_empty()) {
            let lists = Reader::new(text.as_bytes(), "--assume").assumptions(variables, names, budget)?;
            if lists.is_empty() {
                return Err(Error::Argument(format!("--assume: expected literals, found the comment {text:?}")));
            }
            literals.extend(lists.concat());
        }
        Ok(literals)
    }
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let mut formula = self.task.formula(session.reader(&self.input, false)?, session)?;
        let task = *self.task_read.get_or_init(|| formula.task());
        let sizes = vec![("variables", formula.variable_count()), ("clauses", formula.clause_count())];
        for literal in self.assume.literals(formula.variable_count(), formula.names(), session.budget)? {
            formula.add_clause(&[literal])?;
        }
        session.messages.identify(formula.part_label(), Command::Count);
        let (value, is_satisfiable) = match &mut session.study {
            Some(study) => {
                study.count(&formula, session.budget).map(|count| (count.clone().into(), !count.is_zero()))?
            }
            None => {
                let total = krom::total(&formula, &[], &session.common.options(), session.budget)?;
                (total.value, total.is_satisfiable)
            }
        };
        Ok(Answer { sizes, ..answer(&value, is_satisfiable, task) })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        write(out, answer, self.task_read.get().copied().or(self.task.chosen()).unwrap_or_default())
    }
}

pub fn answer(value: &Rational, is_satisfiable: bool, task: Task) -> Answer {
    let mut answer = counted(value, is_satisfiable);
    answer.fields.insert("task".into(), task.to_string().into());
    answer.lines = competition_lines(value, &answer);
    answer
}

pub fn write(out: &mut dyn Write, answer: &Answer, task: Task) -> io::Result<()> {
    answer.write_status(out, "c o")?;
    writeln!(out, "c s type {task}")?;
    answer.write_lines(out)
}

/// The answer of any command that counts. A fraction also gets the field `decimal`.
pub fn counted(value: &Rational, is_satisfiable: bool) -> Answer {
    let exact = value.to_string();
    let fields = exact.contains('/').then(|| ("decimal".into(), value.to_decimal().into())).into_iter().collect();
    let status = if is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable };
    Answer { status, value: Some(exact), fields, ..Answer::default() }
}

pub fn decimal(answer: &Answer) -> Option<&str> {
    answer.fields.get("decimal")?.as_str()
}

/// The decimal is rounded, so it is a comment and not an `exact` line.
fn competition_lines(value: &Rational, answer: &Answer) -> Vec<String> {
    let (log10, exact) = (value.log10(), answer.value.as_deref().unwrap_or_default());
    // Fifteen significant digits.
    let decimals = if log10.is_normal() { (14.0 - log10.abs().log10().floor()) as usize } else { 0 };
    let estimate = format!("c s {}log10-estimate {log10:.decimals$}", if value.is_negative() { "neg" } else { "" });
    match decimal(answer) {
        Some(decimal) => vec![estimate, format!("c o decimal {decimal}"), format!("c s exact arb frac {exact}")],
        None => vec![estimate, format!("c s exact arb int {exact}")],
    }
}
