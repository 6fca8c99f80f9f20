//! Runs a job on its own thread and watches it: signals, the progress line, and limits that hold even while the job is
//! blocked on a pipe, deep in one long multiplication or filling one large allocation.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Budget, Error, Limit, Result};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::cli::output::messages::Messages;

pub const POLL: Duration = Duration::from_millis(50);
/// Under a small limit the memory is read more often: a job grows by less than a tenth of this in a millisecond.
const LIMIT_BYTES_PER_MILLI: usize = 40 << 20;
/// How long a job that has been told to stop may take to hand in what it knows.
pub const GRACE: Duration = Duration::from_millis(600);
/// The same for an optimiser's answer, which takes time to evaluate on a huge input and is better late than lost.
const PATIENCE: Duration = Duration::from_secs(10);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

pub fn run<T: Send + 'static>(
    budget: &Budget,
    messages: &Messages,
    job: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (mut next_progress, start) = (PROGRESS_DELAY, Instant::now());
    messages.follow(budget);
    let signal = catch_signals().map_err(|error| Error::Internal(format!("cannot start the job: {error}")))?;
    let (sender, receiver) = mpsc::channel();
    let own_budget = budget.clone();
    let started = thread::Builder::new().spawn(move || _ = sender.send(job(&own_budget)));
    started.map_err(|error| budget.cannot_start(error))?;

    let poll = Duration::from_millis((budget.memory_limit() / LIMIT_BYTES_PER_MILLI).max(1) as u64).min(POLL);
    let mut stopping_since = None;
    let outcome = loop {
        match receiver.recv_timeout(poll) {
            Ok(outcome) => break outcome,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(Error::Internal("the job ended without an answer".into()));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if signal.load(Relaxed) != 0 {
            budget.cancel();
        }
        if budget.memory_used() > budget.memory_limit().saturating_add(budget.memory_limit() / 8) {
            break Err(Limit::Memory.into());
        }
        match budget.check() {
            Err(limit) if stopping_since.get_or_insert_with(Instant::now).elapsed() >= grace(budget) => {
                break Err(limit.into());
            }
            Err(_) => {}
            Ok(()) => stopping_since = None,
        }
        if start.elapsed() >= next_progress {
            messages.show_progress(&budget.progress(), start.elapsed());
            next_progress = start.elapsed() + POLL;
        }
    };
    messages.clear_progress();
    end_on(signal);
    outcome
}

/// How long the job of `budget` may take to stop.
pub fn grace(budget: &Budget) -> Duration {
    let progress = budget.progress();
    if progress.has_results || progress.upper_bound.is_some() && !progress.bounds_a_count { PATIENCE } else { GRACE }
}

/// The signals that ask a job to hand in what it knows.
fn stop_signals() -> Vec<i32> {
    #[cfg(unix)]
    let more = {
        use signal_hook::consts::{SIGHUP, SIGXCPU};
        // A run under `nohup` is meant to outlive its terminal.
        [Some(SIGXCPU), (is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP)]
    };
    #[cfg(not(unix))]
    let more = [None];
    [SIGINT, SIGTERM].into_iter().chain(more.into_iter().flatten()).collect()
}

/// `None` where the system does not tell.
#[cfg(unix)]
fn is_ignored(signal: i32) -> Option<bool> {
    #[cfg(target_os = "linux")]
    let mask = procfs::process::Process::myself().and_then(|process| process.status()).ok().map(|status| status.sigign);
    #[cfg(not(target_os = "linux"))]
    let mask = None::<u64>;
    Some(mask? >> (signal - 1) & 1 == 1)
}

/// The last of the [`stop_signals`] to have come, or zero.
fn catch_signals() -> std::io::Result<Arc<AtomicUsize>> {
    let caught = Arc::default();
    for signal in stop_signals() {
        signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
    }
    // Past a limit on the size of files, a write then fails as on a full disk.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(caught)
}

/// Lets a signal end the process while it prints to a reader that has stalled.
fn end_on(signal: Arc<AtomicUsize>) {
    // What a signal has cut short is still to be printed.
    let delay = if signal.load(Relaxed) == 0 { GRACE } else { PATIENCE };
    _ = thread::Builder::new().spawn(move || {
        while signal.load(Relaxed) == 0 {
            thread::sleep(POLL);
        }
        thread::sleep(delay);
        signal_hook::low_level::emulate_default_handler(signal.load(Relaxed) as i32)
    });
}
