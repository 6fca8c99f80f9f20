//! What the commands that read a problem and answer it have in common.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use krom_core::base::lock;

use super::{files, proof, supervisor};
use crate::cli::options::{AssumeOption, Common, Destination, Input, TaskOption, usage_error};
use crate::cli::output;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::json;
use crate::cli::output::messages::Messages;
use crate::{Budget, Error, Formula, Parsed, Progress, Reader, Result, Study};

pub trait Job: Clone + Send + 'static {
    /// Whether `--picture` draws the input, and so never the diagram of a paper's engine.
    const DRAWS_INPUT: bool = false;

    /// What a line of text starts with if the output's format has no place for it.
    const REMARK: &str = "";

    /// Reads the input and does the work, on the job's own thread.
    fn answer(&self, session: &mut Session) -> Result<Answer>;

    /// Where [`Answer::certificate`] goes, if it is asked for.
    fn proof(&self) -> Option<Destination> {
        None
    }

    /// A last step on the main thread, which is taken even if the job has not stopped at its limit.
    fn conclude(&self, answer: Answer) -> Result<Answer> {
        Ok(answer)
    }

    /// Puts the answer into text. At a limit it may be any unknown answer, not one of [`Job::answer`].
    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()>;

    fn exit_code(&self, status: Status) -> u8 {
        if matches!(status, Status::Unknown | Status::Feasible) { 3 } else { 0 }
    }

    /// Ties to `budget` whatever the command prints while it runs.
    fn observed(&self, budget: Budget, _: &Common) -> Budget {
        budget
    }
}

pub struct Session<'a> {
    pub common: &'a Common,
    pub budget: &'a Budget,
    pub messages: &'a Messages,
    /// A paper's engine, if one was chosen.
    pub study: Option<Study>,
}

/// Runs a job, prints its answer and returns its exit code.
pub fn run<J: Job>(job: &J, common: &Common, messages: &'static Messages) -> Result<u8> {
    let (start, budget) = (Instant::now(), job.observed(common.budget(), common));
    let destination = job.proof();
    destination.iter().for_each(|destination| destination.refuse_misuse(common));
    destination.iter().try_for_each(|destination| files::check_folder(&destination.path))?;
    // The answer waits here, so that it outlives a proof that has to be abandoned.
    let answered = Arc::new(Mutex::new(None));
    let outcome = {
        let (job, common, answered) = (job.clone(), common.clone(), Arc::clone(&answered));
        supervisor::run(&budget, messages, move |budget| {
            let mut session = Session::new(&common, budget, messages)?;
            if common.picture.is_some() && !J::DRAWS_INPUT {
                session.study = session.study.map(Study::with_picture).transpose()?;
            }
            let outcome = job.answer(&mut session);
            let mut answer = session.finish(outcome)?;
            let asked = job.proof().zip(answer.certificate.take());
            *lock(&answered) = Some(answer);
            asked.map(|(to, certificate)| proof::save(&certificate?, &to, &common.options(), budget)).transpose()
        })
    };
    let (answer, saved) = match (lock(&answered).take(), outcome) {
        (Some(answer), saved) => (answer, saved.transpose()),
        (None, outcome) => (or_unknown(outcome.map(|_| Answer::default()), &budget)?, None),
    };
    let mut answer = job.conclude(answer)?;
    destination.into_iter().zip([saved]).for_each(|(to, saved)| proof::report(&mut answer, &to, saved, J::REMARK));
    answer.fields.extend(messages.part.get().map(|part| ("part".into(), serde_json::json!(part))));
    output::print(|out| {
        if common.json {
            json::write(out, &answer, common.engine.name(), messages, start.elapsed())
        } else {
            answer.remarks.iter().try_for_each(|line| writeln!(out, "{line}"))?;
            job.write(out, &answer)
        }
    })?;
    answer.late_error.map_or(Ok(job.exit_code(answer.status)), Err)
}

fn or_unknown(outcome: Result<Answer>, budget: &Budget) -> Result<Answer> {
    match outcome {
        Err(Error::Unconfirmed) => Ok(Answer::default()),
        Err(Error::Stopped(limit)) => {
            let Progress { lower_bound, upper_bound, bounds_a_count, .. } = budget.progress();
            // An optimiser's upper bound is not given without the solution that reaches it.
            let upper_bound = upper_bound.filter(|_| bounds_a_count);
            Ok(Answer { stopped: Some(limit), lower_bound, upper_bound, ..Answer::default() })
        }
        outcome => outcome,
    }
}

fn study(common: &Common) -> Result<Option<Study>> {
    let Some(engine) = common.engine.paper() else { return Ok(None) };
    let mut study = common.reading.iter().try_fold(Study::new(engine), |study, name| study.with_reading(name))?;
    if common.trace {
        study = study.with_trace(|line| _ = writeln!(io::stderr(), "{line}"));
    }
    Ok(Some(study))
}

impl<'a> Session<'a> {
    pub fn new(common: &'a Common, budget: &'a Budget, messages: &'a Messages) -> Result<Self> {
        Ok(Self { common, budget, messages, study: study(common)? })
    }

    /// Exits with a usage error rather than wait for a formula to be typed.
    pub fn reader(&self, input: &Input, is_graph: bool) -> Result<Reader<'static>> {
        let reader = match &input.file {
            Some(path) if path.as_os_str() != "-" => Reader::open(path)?,
            None if io::stdin().is_terminal() => usage_error("give a FILE, or pipe one in"),
            _ => Reader::new(io::stdin().lock(), "<stdin>"),
        };
        let Common { evidence, top, mission_time, .. } = self.common;
        let reader = top.iter().fold(reader, Reader::with_top);
        let reader = mission_time.iter().cloned().fold(reader, Reader::with_mission_time);
        let reader = evidence.as_ref().map(Reader::open).transpose()?.into_iter().fold(reader, Reader::with_evidence);
        let format = self.common.format.map(|name| name.format(is_graph));
        Ok(format
            .into_iter()
            .fold(reader, Reader::with_format)
            .with_strict(self.common.strict)
            .with_decimal_weights(true))
    }

    /// A formula to count, under the task that the user chose.
    pub fn formula(&self, reader: Reader, task: &TaskOption) -> Result<Formula> {
        let mut parsed = task.chosen().into_iter().fold(reader, Reader::with_task).formula(self.budget)?;
        parsed.problem.check_well_posed()?;
        parsed.warnings.extend(task.project(&mut parsed.problem, self.budget)?);
        Ok(self.announced(parsed))
    }

    /// Warns if a weight is irrational, and so is rounded in the `output`.
    pub fn note_rounding(&self, formula: &Formula, output: &str) {
        if let Some(mut note) = formula.terms.irrational.clone() {
            note.message = format!("this probability is irrational, and the {output} has it to 50 digits");
            self.messages.warning(&note);
        }
    }

    pub fn assumed(&self, assume: &AssumeOption, formula: &Formula) -> Result<Vec<i32>> {
        Ok(self.announced(assume.literals(formula.variable_count(), formula.names(), self.budget)?))
    }

    pub fn announced<T>(&self, parsed: Parsed<T>) -> T {
        parsed.warnings.iter().for_each(|warning| self.messages.warning(warning));
        parsed.problem
    }

    /// Adds to a job's outcome what a paper's engine noted, even if it gave no answer.
    fn finish(self, outcome: Result<Answer>) -> Result<Answer> {
        let Some(study) = self.study else { return outcome };
        let mut answer = or_unknown(outcome, self.budget)?;
        answer.paper_verdict = study.paper_verdict().map(String::from);
        answer.measures = study.statistics().to_vec();
        if let Some((path, picture)) = self.common.picture.as_ref().zip(study.picture()) {
            answer.late_error = files::save_picture(path, picture).err();
        }
        Ok(answer)
    }
}
