//! Works on the bounds beside a count: for a small share of its time, and for a moment more once it is stopped.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use krom_core::base::{Budget, Limit, Rational};

use super::blocks::Effort;
use super::{Bounds, Target, time_of_a_pass};

/// A count that ends sooner pays only for a sleeping thread.
const DELAY: Duration = Duration::from_millis(400);
/// The bounds get one part in this many of the time.
const SHARE: u32 = 40;
/// After a stop they get a quarter of the time that the count had, within these limits.
const LAST_STRETCH: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(250)];
const POLL: Duration = Duration::from_millis(50);
/// Between reports, the steps get this many times as long as a report takes.
const STEPS_PER_REPORT: u32 = 8;
/// Past this, merely printing a bound would hold up the stop.
const MAX_VARIABLES: usize = 1 << 21;

thread_local! {
    static IS_BOUNDING: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread works on bounds, so that what it logs is not about the count.
pub fn is_bounding() -> bool {
    IS_BOUNDING.get()
}

/// Runs `count` inside [`Budget::on_threads`], with bounds on `target` in the budget's progress until it has an answer.
pub fn with_bounds<T, E>(target: Target, budget: &Budget, count: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    if !budget.wants_count_bounds() || target.question.variables > MAX_VARIABLES || budget.check().is_err() {
        return count();
    }
    let pacer = &Pacer { target, budget, own: budget.aside(), start: Instant::now() };
    let outcome = thread::scope(|scope| {
        let (running, ended) = mpsc::channel();
        // Under a `ulimit`, more threads would take address space from the count.
        let beside = (!budget.has_limited_address_space())
            .then(|| thread::Builder::new().spawn_scoped(scope, move || pacer.run_beside(ended)).ok());
        let outcome = count();
        match outcome {
            Ok(_) => pacer.own.cancel(),
            Err(_) => pacer.begin_last_stretch(),
        }
        drop(running);
        if outcome.is_err() && beside.flatten().is_none() {
            // Its sender is gone at once, which tells the pacer that the count has ended.
            let (_, ended) = mpsc::channel();
            pacer.run(&ended);
        }
        outcome
    });
    outcome.inspect(|_| budget.forget_count_bounds())
}

struct Pacer<'a> {
    target: Target<'a>,
    /// The count's.
    budget: &'a Budget,
    /// Cancelled once the count has its answer.
    own: Budget,
    start: Instant,
}

impl Pacer<'_> {
    fn begin_last_stretch(&self) {
        self.own.end_share((self.start.elapsed() / 4).clamp(LAST_STRETCH[0], LAST_STRETCH[1]));
    }

    /// Waits until the count has run for `time`, and returns whether it still runs. Its end closes `ended`.
    fn wait_until(&self, time: Duration, ended: &Receiver<()>) -> bool {
        loop {
            let left = time.saturating_sub(self.start.elapsed());
            // A stopped count may take a while to give its memory back, so the limits are watched here too.
            if ended.recv_timeout(left.min(POLL)) != Err(RecvTimeoutError::Timeout)
                || matches!(self.budget.check(), Err(Limit::Time | Limit::Cancelled))
            {
                self.begin_last_stretch();
                return false;
            }
            if left.is_zero() {
                return true;
            }
        }
    }

    fn is_answered(&self) -> bool {
        self.own.check() == Err(Limit::Cancelled)
    }

    fn run_beside(&self, ended: Receiver<()>) {
        self.wait_until(DELAY.max(SHARE * time_of_a_pass(&self.target.question)), &ended);
        if !self.is_answered() {
            _ = self.own.on_threads(move || {
                self.run(&ended);
                Ok(())
            });
        }
    }

    fn run(&self, ended: &Receiver<()>) {
        IS_BOUNDING.set(true);
        let (mut bounds, mut best) = (Bounds::new(self.target, Effort::FIRST), None);
        let (mut spent, mut next_report) = (Duration::ZERO, Duration::ZERO);
        let mut is_short_of_memory = false;
        while let Some(step) = bounds.next_step() {
            if spent >= next_report {
                let start = Instant::now();
                self.report(&bounds, &mut best);
                spent += start.elapsed();
                next_report = spent + STEPS_PER_REPORT * start.elapsed();
            }
            let due = if is_short_of_memory { Duration::MAX } else { spent.saturating_add(step).saturating_mul(SHARE) };
            let (is_running, start) = (self.wait_until(due, ended), Instant::now());
            // The last quarter of the memory is left to the count.
            if is_running && self.own.memory_used() > self.budget.memory_limit() / 4 * 3 {
                spent += POLL;
                continue;
            }
            match bounds.step(&self.own) {
                Err(Limit::Memory) if is_running => is_short_of_memory = true,
                Err(_) => break,
                Ok(()) => {}
            }
            spent += start.elapsed();
        }
        self.report(&bounds, &mut best);
        IS_BOUNDING.set(false);
    }

    /// Rounding can loosen a bound in its last digit, so the best are kept.
    fn report(&self, bounds: &Bounds, best: &mut Option<[Rational; 2]>) {
        if self.is_answered() {
            return;
        }
        let [mut lower, mut upper] = bounds.interval();
        if let Some([best_lower, best_upper]) = best.clone() {
            (lower, upper) = (lower.max(best_lower), upper.min(best_upper));
        }
        let tightest = [lower, upper];
        if best.as_ref() != Some(&tightest) {
            self.budget.report_count_bounds(best.insert(tightest).clone());
        }
    }
}
