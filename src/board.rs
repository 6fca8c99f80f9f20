//! What the optimiser's methods share: the best assignment, the best bound, and a way to take turns.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::budget::Budget;
use crate::error::Limit;
use crate::formula::Cost;

/// What is known of the least cost. It is the optimum where `lower` has reached `upper`.
#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    pub(crate) lower: Cost,
    /// The cost of `values`.
    pub(crate) upper: Cost,
    pub(crate) values: Vec<bool>,
}

impl Bounds {
    pub(crate) fn is_closed(&self) -> bool {
        self.lower >= self.upper
    }

    /// The best of both; on a tie, this assignment.
    pub(crate) fn merged(self, other: Self) -> Self {
        let lower = self.lower.max(other.lower);
        Self { lower, ..if other.upper < self.upper { other } else { self } }
    }
}

/// What an optimiser works under. It must run inside [`Budget::on_threads`].
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) seed: u64,
    /// The method to force wherever it is on offer.
    pub(crate) kernel: Option<&'static str>,
    pub(crate) budget: &'a Budget,
    /// Told a lower bound and the cost of an assignment. The result will be no worse than either.
    pub(crate) report: &'a (dyn Fn(Cost, Cost) + Sync),
}

impl Context<'_> {
    /// Runs `job` on a problem whose costs are `offset` below this one's.
    pub(crate) fn shifted<T>(self, offset: Cost, job: impl FnOnce(Context) -> T) -> T {
        job(Context { report: &|lower, upper| (self.report)(lower + offset, upper + offset), ..self })
    }

    /// Runs `job`, passing on only the reports that improve on all before them.
    pub(crate) fn steadied(self, job: impl FnOnce(Context) -> Bounds) -> Bounds {
        let best = Mutex::new((Cost::MIN, Cost::MAX));
        let report = |lower: Cost, upper: Cost| {
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            if lower > best.0 || upper < best.1 {
                *best = (lower.max(best.0), upper.min(best.1));
                (self.report)(best.0, best.1);
            }
        };
        let found = job(Context { report: &report, ..self });
        report(found.lower, found.upper);
        Bounds { lower: best.into_inner().unwrap_or_else(PoisonError::into_inner).0, ..found }
    }

    /// For a problem whose bounds say nothing of this one's.
    pub(crate) fn silent(self) -> Self {
        Self { report: &|_, _| {}, ..self }
    }
}

/// One way to improve the bounds of one problem, a short step at a time.
pub(crate) trait Method {
    /// [`Limit::Memory`] while the budget holds means that this method cannot go on, though others may.
    fn step(&mut self, board: &Board) -> Result<Turn, Limit>;
}

pub(crate) struct Turn {
    /// In about nanoseconds. It is counted, not timed, so that one thread and one seed always give the same answer.
    pub(crate) work: usize,
    /// Nothing is cheaper than both this and the board's assignment: [`Cost::MAX`] when a search is complete.
    pub(crate) lower: Option<Cost>,
}

pub(crate) struct Board<'a> {
    bounds: Mutex<Bounds>,
    report: &'a (dyn Fn(Cost, Cost) + Sync),
}

impl<'a> Board<'a> {
    pub(crate) fn new(bounds: Bounds, context: Context<'a>) -> Self {
        Self { bounds: Mutex::new(bounds), report: context.report }
    }

    pub(crate) fn bounds(&self) -> MutexGuard<'_, Bounds> {
        self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn upper(&self) -> Cost {
        self.bounds().upper
    }

    /// `cost` must be the exact cost of `values`.
    pub(crate) fn offer(&self, cost: Cost, values: &[bool]) {
        let mut bounds = self.bounds();
        if cost < bounds.upper {
            bounds.upper = cost;
            values.clone_into(&mut bounds.values);
            (self.report)(bounds.lower, cost);
        }
    }

    /// Takes [`Turn::lower`].
    pub(crate) fn prove(&self, lower: Cost) {
        let mut bounds = self.bounds();
        if lower.min(bounds.upper) > bounds.lower {
            bounds.lower = lower.min(bounds.upper);
            (self.report)(bounds.lower, bounds.upper);
        }
    }
}
