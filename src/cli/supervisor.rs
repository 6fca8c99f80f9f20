//! Runs a job on its own thread and watches it: signals, the progress line, and a deadline that holds even while the
//! job is blocked on a pipe or deep in one long multiplication.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use krom::{Error, Result};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::answer::Answer;
use crate::arguments::Arguments;
use crate::jobs;
use crate::messages::Messages;

const POLL: Duration = Duration::from_millis(50);
/// How long a job that has been told to stop may take to hand in what it knows.
const GRACE: Duration = Duration::from_millis(700);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

pub fn run(arguments: &Arguments, messages: &'static Messages) -> Result<Answer> {
    let (start, budget) = (Instant::now(), arguments.budget());
    let signalled = Arc::new(AtomicBool::new(false));
    let handlers = [SIGINT, SIGTERM].map(|signal| signal_hook::flag::register(signal, Arc::clone(&signalled)));
    let (sender, receiver) = mpsc::channel();
    let job = {
        let (arguments, budget) = (arguments.clone(), budget.clone());
        std::thread::Builder::new().spawn(move || _ = sender.send(jobs::run(&arguments, &budget, messages)))
    };
    if let Some(error) = handlers.into_iter().filter_map(Result::err).chain(job.err()).next() {
        return Err(Error::Internal(format!("cannot start the job: {error}")));
    }

    let mut stopping_since = None;
    let outcome = loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => break outcome,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(Error::Internal("the job ended without an answer".into()));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if signalled.load(Relaxed) {
            budget.cancel();
        }
        match budget.check() {
            Err(limit) if stopping_since.get_or_insert_with(Instant::now).elapsed() >= GRACE => break Err(limit.into()),
            Err(_) => {}
            Ok(()) => stopping_since = None,
        }
        if start.elapsed() >= PROGRESS_DELAY {
            messages.show_progress(&budget.progress(), start.elapsed());
        }
    };
    messages.clear_progress();
    match outcome {
        Err(Error::Stopped(limit)) => Ok(Answer::unknown(limit, budget.progress().lower_bound)),
        outcome => outcome,
    }
}
