//! Runs a job on its own thread and watches it: signals, the progress line, and a deadline that holds even while the
//! job is blocked on a pipe or deep in one long multiplication.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use krom::{Budget, Error, Result};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::messages::Messages;

pub const POLL: Duration = Duration::from_millis(50);
/// How long a job that has been told to stop may take to hand in what it knows.
pub const GRACE: Duration = Duration::from_millis(700);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

pub fn run<T: Send + 'static>(
    budget: &Budget,
    messages: &Messages,
    job: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
) -> Result<T> {
    let start = Instant::now();
    let signalled = Arc::new(AtomicBool::new(false));
    let handlers = [SIGINT, SIGTERM].map(|signal| signal_hook::flag::register(signal, Arc::clone(&signalled)));
    let (sender, receiver) = mpsc::channel();
    let job = {
        let budget = budget.clone();
        std::thread::Builder::new().spawn(move || _ = sender.send(job(&budget)))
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
    outcome
}
