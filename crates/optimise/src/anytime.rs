//! Runs an optimiser so that its best answer is at hand as soon as the budget runs out.
//!
//! On millions of clauses, one pass over the problem or the freeing of a solver can take a second. So a large problem
//! is worked on by other threads, which keep a whole assignment ready and are left to wind down by themselves.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use krom_core::base::{Budget, Error, Options, Result, lock};

use super::board::{Bounds, Context, Recipe};
use super::forms::Cost;

/// Every step on a smaller problem takes a few milliseconds at most.
const LARGE_BYTES: usize = 4 << 20;
/// Keeping the assignment up to date may take one part in this many of the time.
const UPKEEP_SHARE: u32 = 16;
const POLL: Duration = Duration::from_millis(10);
/// How long the optimiser has to return by itself, perhaps with a better answer.
const GRACE: Duration = Duration::from_millis(100);

struct Incumbent<R> {
    /// Its assignment is kept only for a large problem.
    best: Bounds,
    start: Instant,
    upkeep: Duration,
    /// Gone once the answer has been taken.
    report: Option<R>,
}

impl<R: Fn(Cost, Cost)> Incumbent<R> {
    /// Passes on only what improves on all before it. A cost that comes with a recipe waits for its assignment.
    fn hear(&mut self, lower: Cost, upper: Cost, recipe: Option<Recipe>) {
        let before = (self.best.lower, self.best.upper);
        self.best.lower = self.best.lower.max(lower);
        match recipe.filter(|_| upper < self.best.upper) {
            Some(recipe) if self.upkeep * UPKEEP_SHARE <= self.start.elapsed() => {
                let start = Instant::now();
                (self.best.upper, self.best.values) = (upper, recipe());
                self.upkeep += start.elapsed();
            }
            Some(_) => {}
            None => self.best.upper = self.best.upper.min(upper),
        }
        if let Some(report) = self.report.as_ref().filter(|_| before != (self.best.lower, self.best.upper)) {
            report(self.best.lower, self.best.upper);
        }
    }
}

/// Runs `job`, on a problem that takes `bytes`, and tells `report` of each better lower and upper bound.
pub fn optimise(
    bytes: usize,
    options: &Options,
    budget: &Budget,
    report: impl Fn(Cost, Cost) + Send + 'static,
    job: impl FnOnce(Context) -> Bounds + Send + 'static,
) -> Result<Bounds> {
    let best = Bounds { lower: Cost::MIN, upper: Cost::MAX, values: Vec::new() };
    let incumbent =
        Arc::new(Mutex::new(Incumbent { best, start: Instant::now(), upkeep: Duration::ZERO, report: Some(report) }));
    let (is_large, share) = (bytes >= LARGE_BYTES, budget.share());
    let work = {
        let (incumbent, budget, &Options { seed, kernel, .. }) = (Arc::clone(&incumbent), share.clone(), options);
        move || {
            let report = |lower, upper, recipe: Recipe| lock(&incumbent).hear(lower, upper, is_large.then_some(recipe));
            budget.on_threads(|| {
                Ok(job(Context { seed, kernel, budget: &budget, report: &report, ceiling: &|| Cost::MAX }))
            })
        }
    };
    let returned =
        if is_large { wait(work, || lock(&incumbent).best.upper < Cost::MAX, &share)? } else { Some(work()?) };
    share.end_share(Duration::ZERO);
    let mut incumbent = lock(&incumbent);
    if let Some(found) = returned {
        incumbent.hear(found.lower, found.upper, None);
        incumbent.best = Bounds { lower: incumbent.best.lower, ..found };
    }
    incumbent.report = None;
    Ok(Bounds { values: std::mem::take(&mut incumbent.best.values), ..incumbent.best })
}

/// What `work` returns on another thread; `None` if it is overdue and there is an answer to fall back on.
fn wait(
    work: impl FnOnce() -> Result<Bounds> + Send + 'static,
    has_answer: impl Fn() -> bool,
    budget: &Budget,
) -> Result<Option<Bounds>> {
    let (sender, receiver) = mpsc::channel();
    let started = thread::Builder::new().spawn(move || _ = sender.send(work()));
    started.map_err(|error| budget.cannot_start(error))?;
    let mut spent_since = None;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => return outcome.map(Some),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Internal("the optimiser ended without an answer".into()));
            }
            Err(RecvTimeoutError::Timeout) if budget.check().is_ok() => spent_since = None,
            Err(RecvTimeoutError::Timeout) => {
                if spent_since.get_or_insert_with(Instant::now).elapsed() >= GRACE && has_answer() {
                    return Ok(None);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_optimiser_that_does_not_return_is_left_behind_and_silenced() {
        let (budget, (release, held), (reporter, reports)) = (Budget::default(), mpsc::channel(), mpsc::channel());
        let job = move |context: Context| {
            (context.report)(2, 7, &|| vec![true, false]);
            context.budget.cancel();
            held.recv().unwrap();
            (context.report)(5, 5, &|| vec![true, true]);
            Bounds { lower: 5, upper: 5, values: vec![true, true] }
        };
        let report = move |lower, upper| reporter.send((lower, upper)).unwrap();
        let found = optimise(LARGE_BYTES, &Options::default(), &budget, report, job).unwrap();
        release.send(()).unwrap();
        assert_eq!((found.lower, found.upper, found.values), (2, 7, vec![true, false]));
        assert_eq!(reports.iter().collect::<Vec<_>>(), [(2, 7)]);
    }

    #[test]
    fn an_optimiser_that_returns_has_the_last_word() {
        for bytes in [0, LARGE_BYTES] {
            let job = |context: Context| {
                (context.report)(3, 7, &|| vec![false]);
                Bounds { lower: 2, upper: 5, values: vec![true] }
            };
            let found = optimise(bytes, &Options::default(), &Budget::default(), |_, _| {}, job).unwrap();
            assert_eq!((found.lower, found.upper, found.values), (3, 5, vec![true]));
        }
    }
}
