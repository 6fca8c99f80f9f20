//! `krom merge`: the answer to a job that was split, printed as that job prints it.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use clap::Args;
use krom_core::base::lock;
use serde_json::json;

use super::manifest;
use super::part_result::{Fault, PartResult};
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::part::Command;
use crate::cli::output::{count, maxsat, solve};
use crate::cli::running::job::{Job, Session};
use crate::{MaxSat, Merge, Result, Task};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: as `count`, `solve` or `maxsat`, whichever the parts ran.")]
pub struct Request {
    /// The directory from `split`, with each part's --json output in NAME.json
    #[arg(value_name = "DIR")]
    directory: PathBuf,
    /// What the parts ran, as far as is known, so that a limit is reported in that command's form.
    #[arg(skip)]
    job: Arc<Mutex<(Command, Task)>>,
}

impl Request {
    fn job(&self) -> (Command, Task) {
        *lock(&self.job)
    }

    fn set_job(&self, command: Command, task: Task) {
        *lock(&self.job) = (command, task);
    }
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let split = manifest::open(&self.directory, session.budget, |is_optimisation| {
            self.set_job(if is_optimisation { Command::Maxsat } else { Command::Count }, Task::Plain);
        })?;
        let (usual, task) = (self.job().0, split.task().unwrap_or_default());
        self.set_job(usual, task);
        // One merge for each command, so that no output is kept until it is known which command most parts ran.
        let (mut merges, mut stopped) = (BTreeMap::new(), None);
        let mut outcomes: Vec<(Option<Command>, Result<(), Fault>)> = Vec::new();
        for part in 0..split.cubes().len() {
            stopped = session.budget.check().err();
            if stopped.is_some() {
                break;
            }
            outcomes.push(match PartResult::read(&self.directory, &split, part) {
                Ok((command, result)) => {
                    let (votes, merge) = merges.entry(command).or_insert_with(|| (0, split.merge()));
                    *votes += 1;
                    (Some(command), result.add_to(merge, part, command))
                }
                Err(fault) => (None, Err(fault)),
            });
        }
        let chosen = merges.into_iter().max_by_key(|&(_, (votes, _))| votes);
        let (command, (_, merge)) = chosen.unwrap_or_else(|| (usual, (0, split.merge())));
        self.set_job(command, task);
        session.messages.identify(split.label(None), command);

        let mut answer = Answer { sizes: vec![("parts", split.cubes().len())], ..merged(&merge, command, task) };
        let is_settled = !matches!(answer.status, Status::Unknown | Status::Feasible);
        let mut open = Vec::new();
        for (part, (ran, outcome)) in outcomes.into_iter().enumerate() {
            stopped = stopped.or_else(|| session.budget.check().err());
            if stopped.is_some() {
                break;
            }
            let fault = match ran.filter(|&ran| ran != command) {
                Some(ran) => Some(format!("is from another job: it ran `{}`, not `{}`", ran.name(), command.name())),
                None => outcome.err(),
            };
            let Some(fault) = fault else { continue };
            let name = manifest::part_name(part);
            if is_settled {
                session.messages.remark(&format_args!("{name} is not needed, and {fault}"));
            } else {
                session.messages.error(&format_args!("{name} {fault}"));
            }
            open.extend(session.common.json.then(|| json!({ "name": name, "reason": fault })));
        }
        answer.fields.extend(stopped.is_none().then(|| ("open_parts".into(), open.into())));
        Ok(Answer { stopped: stopped.filter(|_| !is_settled), ..answer })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        match self.job() {
            (Command::Count, task) => count::write(out, answer, task),
            (Command::Solve, _) => solve::write(out, answer),
            (Command::Maxsat, _) => maxsat::write(out, answer, None, None),
        }
    }

    fn exit_code(&self, status: Status) -> u8 {
        match (self.job().0, status) {
            (Command::Count, Status::Unknown) => 3,
            (Command::Count, _) => 0,
            _ => status.competition_code(),
        }
    }
}

fn merged(merge: &Merge, command: Command, task: Task) -> Answer {
    match (command, merge.best()) {
        (Command::Count, _) => {
            merge.total().map(|total| count::answer(&total.value, total.is_satisfiable, task)).unwrap_or_default()
        }
        (Command::Solve, Some(MaxSat::Optimum { model, .. })) => {
            Answer { status: Status::Satisfiable, model: Some(model), ..Answer::default() }
        }
        (_, Some(best)) => maxsat::optimised(best, maxsat::exact),
        (Command::Solve, None) => Answer::default(),
        (Command::Maxsat, None) => {
            Answer { lower_bound: Some(maxsat::exact(merge.lower_bound())), ..Answer::default() }
        }
    }
}
