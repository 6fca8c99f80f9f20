//! Runs an optimising command that may also be asked to count its optima, or to list solutions as they are found.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::job::{self, Job, Session};
use super::rows;
use crate::cli::options::{Common, SpaceOption, usage_error};
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::json;
use crate::cli::output::messages::Messages;
use crate::{Budget, Error, Limit, Result, SolutionSpace};

/// So many solutions are each flushed, and later ones this often.
const PROMPT_SOLUTIONS: usize = 4096;
const FLUSH_INTERVAL: Duration = Duration::from_millis(10);

pub trait Optimiser: Job {
    type Found: Clone + Send + 'static;

    /// Reads the input and optimises.
    fn explore(&self, session: &mut Session) -> Result<Explored<Self::Found>>;

    /// The rest of a listed solution's first line, from its value on, and its other lines.
    fn write_listed(&self, out: &mut dyn Write, listed: &Answer, note: &str) -> io::Result<()>;
}

pub struct Explored<T> {
    pub space: SolutionSpace<T>,
    /// The command's usual answer.
    pub answer: Answer,
    pub describe: Box<dyn Fn(T) -> Answer>,
}

pub fn run(job: &impl Optimiser, asked: &SpaceOption, common: &Common, messages: &'static Messages) -> Result<u8> {
    if !asked.count_optima && !asked.lists() {
        return job::run(job, common, messages);
    }
    if common.engine.paper().is_some() {
        usage_error(
            "--count-optima, --all-optima and --best need the default engine: a paper's engine gives one answer",
        );
    }
    if !asked.lists() {
        return job::run(&Counting(job.clone()), common, messages);
    }
    let (job, asked, start) = (job.clone(), asked.clone(), Instant::now());
    rows::stream(common, messages, move |session, out| list(&job, &asked, session, start, out))
}

#[derive(Clone)]
struct Counting<J>(J);

impl<J: Optimiser> Job for Counting<J> {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let Explored { space, mut answer, .. } = self.0.explore(session)?;
        let line = count::<J>(&space, &mut answer)?;
        answer.lines.insert(0, line);
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        self.0.write(out, answer)
    }

    fn exit_code(&self, status: Status) -> u8 {
        self.0.exit_code(status)
    }

    fn observed(&self, budget: Budget, common: &Common) -> Budget {
        self.0.observed(budget, common)
    }
}

/// Adds the number of optima to `answer`, and returns its line of text.
fn count<J: Optimiser>(space: &SolutionSpace<J::Found>, answer: &mut Answer) -> Result<String> {
    match space.count_optima().map(|count| count.to_string()) {
        Ok(count) => {
            answer.fields.insert("optima".into(), count.as_str().into());
            Ok(format!("{}optima: {count}", J::REMARK))
        }
        Err(Error::Stopped(limit)) => {
            cut_short(answer, limit);
            Ok(format!("{}optima: unknown ({limit})", J::REMARK))
        }
        Err(error) => Err(error),
    }
}

/// The status and the exit code tell of the whole question, even if the bounds have met.
fn cut_short(answer: &mut Answer, limit: Limit) {
    (answer.status, answer.stopped) = (Status::Feasible, Some(limit));
}

fn list<J: Optimiser>(
    job: &J,
    asked: &SpaceOption,
    session: &mut Session,
    start: Instant,
    out: &mut dyn Write,
) -> io::Result<u8> {
    let is_json = session.common.json;
    let (mut answer, solutions) = match job.explore(session) {
        Ok(Explored { space, mut answer, describe }) => {
            if asked.count_optima {
                let line = count::<J>(&space, &mut answer).map_err(io::Error::other)?;
                if !is_json {
                    writeln!(out, "{line}")?;
                }
            }
            let solutions = asked.best.map_or_else(|| space.all_optima(), |most| space.best(most.get()));
            (answer, Some(solutions.map(move |ranked| ranked.map(|it| (describe(it.solution), it.is_proved)))))
        }
        Err(Error::Stopped(limit)) => (Answer { stopped: Some(limit), ..Answer::default() }, None),
        Err(error) => return Err(io::Error::other(error)),
    };
    if is_json {
        out.write_all(b"{\"solutions\":[")?;
    }
    let (mut listed, mut proved, mut is_complete, mut flushed) = (0, 0, solutions.is_some(), Instant::now());
    for next in solutions.into_iter().flatten() {
        let (solution, is_proved) = match next {
            Ok(next) => next,
            Err(error) => {
                match error {
                    Error::Stopped(limit) => cut_short(&mut answer, limit),
                    error => (answer.status, answer.late_error) = (Status::Unknown, Some(error)),
                }
                is_complete = false;
                break;
            }
        };
        (listed, proved) = (listed + 1, proved + usize::from(is_proved));
        if is_json {
            out.write_all(if listed == 1 { b"" } else { b"," })?;
            json::write_listed(out, &solution, is_proved)?;
        } else {
            write!(out, "{}solution {listed}: ", J::REMARK)?;
            job.write_listed(out, &solution, if is_proved { "" } else { ", place unproved" })?;
        }
        if listed <= PROMPT_SOLUTIONS || flushed.elapsed() >= FLUSH_INTERVAL {
            out.flush()?;
            flushed = Instant::now();
        }
    }
    if is_json {
        answer.fields.extend([("proved".into(), proved.into()), ("complete".into(), is_complete.into())]);
        let mut object = Vec::new();
        json::write(&mut object, &answer, session.common.engine.name(), session.messages, start.elapsed())?;
        out.write_all(b"],")?;
        out.write_all(&object[1..])?;
    } else {
        let reason = answer.stopped.map_or("error".into(), |limit| limit.to_string());
        let gaps = format!(", incomplete ({reason}); the first {proved} are proved to be in their place");
        let line = format!("{}solutions: {listed}{}", J::REMARK, if is_complete { "" } else { &gaps });
        // The optimum's witness has been listed.
        if listed > 0 {
            (answer.model, answer.witness, answer.lines) = (None, None, Vec::new());
        }
        answer.lines.push(line);
        job.write(out, &answer)?;
    }
    answer.late_error.map_or(Ok(job.exit_code(answer.status)), |error| Err(io::Error::other(error)))
}
