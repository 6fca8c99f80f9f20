//! Answers that are printed as they are found, since they may be endless or outgrow the memory.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use crate::{Error, Result};

use super::job::{self, Job, Session};
use super::supervisor;
use crate::cli::options::{Common, usage_error};
use crate::cli::output;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::json;
use crate::cli::output::messages::Messages;

const STOPPED: u8 = 3;

/// An answer with a list: the lines of its text, or the items of one field of its JSON.
pub struct Table<'a> {
    pub answer: Answer,
    /// `None` if the rows are for the text alone.
    pub field: Option<&'static str>,
    pub rows: Box<dyn Iterator<Item = Result<String>> + 'a>,
    /// Whether someone waits for each row, which then has a line to itself and is flushed.
    pub is_live: bool,
}

/// Standard output, held by the job's thread alone: the supervisor must be able to end a run whose reader has stalled.
struct Out<'a> {
    messages: &'a Messages,
    has_begun: &'a AtomicBool,
}

impl Write for Out<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_begun.swap(true, Relaxed) {
            self.messages.hide_progress();
        }
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Runs a job that writes to standard output, and returns its exit code. It hands back a failure of its own inside an
/// I/O error. A limit is reported on standard error, which keeps the output to whole rows.
pub fn stream(
    common: &Common,
    messages: &'static Messages,
    job: impl FnOnce(&mut Session, &mut dyn Write) -> io::Result<u8> + Send + 'static,
) -> Result<u8> {
    let (start, has_begun) = (Instant::now(), Arc::new(AtomicBool::new(false)));
    let outcome = {
        let (common, has_begun) = (common.clone(), Arc::clone(&has_begun));
        supervisor::run(&common.budget(), messages, move |budget| {
            let mut out = BufWriter::with_capacity(output::BUFFER_BYTES, Out { messages, has_begun: &has_begun });
            let outcome = job(&mut Session::new(&common, budget, messages)?, &mut out);
            match out.flush().and(outcome).map_err(io::Error::downcast::<Error>) {
                Ok(code) => Ok(code),
                Err(Ok(error)) => Err(error),
                Err(Err(error)) => output::unless_closed(error).map(|()| 0),
            }
        })
    };
    let Err(Error::Stopped(limit)) = outcome else { return outcome };
    if common.json && !has_begun.load(Relaxed) {
        let answer = Answer { stopped: Some(limit), ..Answer::default() };
        output::print(|out| json::write(out, &answer, common.engine.name(), messages, start.elapsed()))?;
    } else {
        messages.remark(&format_args!(
            "{limit}, so the answer is {}",
            if has_begun.load(Relaxed) { "incomplete" } else { "unknown" }
        ));
    }
    Ok(STOPPED)
}

/// Runs a job that writes a file to `output`. If that is `-`, `print` is streamed in place of the job and its answer.
pub fn run_or_print<J: Job>(
    job: &J,
    output: &Path,
    common: &Common,
    messages: &'static Messages,
    print: impl FnOnce(&J, &mut Session, &mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Result<u8> {
    if output.as_os_str() != "-" {
        return job::run(job, common, messages);
    } else if common.json {
        usage_error("--json and `-o -` both need standard output");
    }
    let job = job.clone();
    stream(common, messages, move |session, out| print(&job, session, out).map(|()| 0))
}

impl<'a> Table<'a> {
    pub fn new(answer: Answer, field: Option<&'static str>, rows: impl Iterator<Item = Result<String>> + 'a) -> Self {
        Self { answer, field, rows: Box::new(rows), is_live: false }
    }

    pub fn write(self, session: &Session, start: Instant, out: &mut dyn Write) -> io::Result<u8> {
        let Self { mut answer, field, rows, is_live } = self;
        if !session.common.json {
            for row in rows {
                writeln!(out, "{}", row.map_err(io::Error::other)?)?;
                if is_live {
                    out.flush()?;
                }
            }
            let shortfall = if answer.status == Status::Unknown { "incomplete" } else { "not proved best" };
            answer
                .stopped
                .iter()
                .for_each(|limit| session.messages.remark(&format_args!("{limit}, so the answer is {shortfall}")));
            return Ok(if answer.stopped.is_some() { STOPPED } else { 0 });
        }
        out.write_all(b"{")?;
        if let Some(field) = field {
            write!(out, "\"{field}\":[")?;
            for (index, row) in rows.enumerate() {
                match row {
                    Ok(row) => write!(out, "{}{row}", if index == 0 { "" } else { "," })?,
                    Err(error) => {
                        answer.status = Status::Unknown;
                        match error {
                            Error::Stopped(limit) => answer.stopped = Some(limit),
                            error => answer.late_error = Some(error),
                        }
                        break;
                    }
                }
                if is_live {
                    writeln!(out).and_then(|()| out.flush())?;
                }
            }
            out.write_all(b"],")?;
        }
        // The other fields come last, since only now is it known whether the list is whole.
        answer.fields.extend(answer.late_error.iter().map(|error| ("error".into(), error.to_string().into())));
        let mut object = Vec::new();
        json::write(&mut object, &answer, session.common.engine.name(), session.messages, start.elapsed())?;
        out.write_all(&object[1..])?;
        let code = if answer.stopped.is_some() { STOPPED } else { 0 };
        answer.late_error.map_or(Ok(code), |error| Err(io::Error::other(error)))
    }
}
