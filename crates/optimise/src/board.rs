//! What the optimiser's methods share: the best assignment, the best bound, and a way to take turns.

use std::any::Any;
use std::sync::{Mutex, MutexGuard};

use krom_core::base::{Budget, Limit, lock};

use super::forms::Cost;

/// What is known of the least cost. It is the optimum where `lower` has reached `upper`.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub lower: Cost,
    /// The cost of `values`.
    pub upper: Cost,
    pub values: Vec<bool>,
}

impl Bounds {
    pub(crate) fn is_closed(&self) -> bool {
        self.lower >= self.upper
    }

    pub(crate) fn tell(&self, report: Report) {
        report(self.lower, self.upper, &|| self.values.clone());
    }

    /// The best of both; on a tie, this assignment.
    pub(crate) fn merged(self, other: Self) -> Self {
        let lower = self.lower.max(other.lower);
        Self { lower, ..if other.upper < self.upper { other } else { self } }
    }
}

/// What an optimiser works under. It must run inside [`Budget::on_threads`].
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) seed: u64,
    /// The method to force wherever it is on offer.
    pub(crate) kernel: Option<&'static str>,
    pub budget: &'a Budget,
    pub(crate) report: Report<'a>,
    pub(crate) ceiling: Ceiling<'a>,
}

/// Only cheaper assignments are wanted, so a job may end once its lower bound is this high. It may fall, but never rise.
pub(crate) type Ceiling<'a> = &'a (dyn Fn() -> Cost + Sync);

/// Told a lower bound, and a cost with the recipe for an assignment that is no dearer. The result will be no worse.
pub(crate) type Report<'a> = &'a (dyn Fn(Cost, Cost, Recipe) + Sync);
/// Making an assignment takes a pass through every reduction, so it is done only on demand.
pub(crate) type Recipe<'a> = &'a dyn Fn() -> Vec<bool>;

impl<'a> Context<'a> {
    /// It reports to nobody and wants the optimum.
    #[cfg(test)]
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { seed: 0, kernel: None, budget, report: &|_, _, _| {}, ceiling: &|| Cost::MAX }
    }

    /// Runs `job` on a derived problem. `lift` makes of its assignment one of this problem that costs at most `offset`
    /// more, and the least costs differ by just that. `cost` evaluates an assignment of this problem.
    pub(crate) fn through(
        self,
        offset: Cost,
        lift: impl Fn(Vec<bool>) -> Vec<bool> + Sync,
        cost: impl FnOnce(&[bool]) -> Cost,
        job: impl FnOnce(Context) -> Bounds,
    ) -> Bounds {
        let report = |lower, upper, recipe: Recipe| (self.report)(lower + offset, upper + offset, &|| lift(recipe()));
        let found = job(Context { report: &report, ceiling: &|| (self.ceiling)().saturating_sub(offset), ..self });
        let values = lift(found.values);
        Bounds { lower: found.lower + offset, upper: cost(&values), values }
    }

    /// Runs `job` with `floor` known to be a lower bound.
    pub(crate) fn above(self, floor: Cost, job: impl FnOnce(Context) -> Bounds) -> Bounds {
        let report = |lower: Cost, upper, recipe: Recipe| (self.report)(lower.max(floor), upper, recipe);
        let found = job(Context { report: &report, ..self });
        Bounds { lower: found.lower.max(floor), ..found }
    }

    /// Runs `job`, and lets `hear` see each cost that it reports, with the way to an assignment that is no dearer.
    pub fn overheard(
        self,
        hear: impl Fn(Cost, &dyn Fn() -> Vec<bool>) + Sync,
        job: impl FnOnce(Context) -> Bounds,
    ) -> Bounds {
        let report = |lower, upper, recipe: Recipe| {
            hear(upper, recipe);
            (self.report)(lower, upper, recipe);
        };
        job(Context { report: &report, ..self })
    }

    pub fn below(self, ceiling: Ceiling<'a>) -> Self {
        Self { ceiling, ..self }
    }

    /// For a problem whose bounds say nothing of this one's.
    pub(crate) fn silent(self) -> Self {
        Self { report: &|_, _, _| {}, ceiling: &|| Cost::MAX, ..self }
    }
}

/// One way to improve the bounds of one problem, a short step at a time.
pub(crate) trait Method {
    /// [`Limit::Memory`] while the budget holds means that this method cannot go on, though others may.
    fn step(&mut self, board: &Board) -> Result<Turn, Limit>;

    /// The part of its share that it deserves, by its own judgement of how it is getting on.
    fn promise(&self) -> f64 {
        1.0
    }

    /// Hands over the open branch that is nearest the root, unless that would leave it with nothing. From then on its
    /// bounds say nothing of that branch.
    fn give(&mut self) -> Option<Branch> {
        None
    }

    /// Drops whatever it has open, and goes on with what the same method on the same problem has given.
    fn take(&mut self, _branch: Branch) -> Result<(), Limit> {
        Err(Limit::Memory)
    }
}

/// A part of a search, on its way to another thread.
pub(crate) struct Branch(Box<dyn Any + Send>);

impl Branch {
    pub(crate) fn new(content: impl Any + Send) -> Self {
        Self(Box::new(content))
    }

    /// A method that is handed another's branch cannot go on.
    pub(crate) fn open<T: Any>(self) -> Result<T, Limit> {
        self.0.downcast().map(|content| *content).map_err(|_| Limit::Memory)
    }
}

pub(crate) struct Turn {
    /// In about nanoseconds. It is counted, not timed, so that one thread and one seed always give the same answer.
    pub(crate) work: usize,
    /// Nothing that the method has open is cheaper than both this and [`Board::upper`]: [`Cost::MAX`] when a search is
    /// complete.
    pub(crate) lower: Option<Cost>,
}

pub(crate) struct Board<'a> {
    bounds: Mutex<Bounds>,
    report: Report<'a>,
    ceiling: Ceiling<'a>,
}

impl<'a> Board<'a> {
    pub(crate) fn new(bounds: Bounds, context: Context<'a>) -> Self {
        Self { bounds: Mutex::new(bounds), report: context.report, ceiling: context.ceiling }
    }

    pub(crate) fn bounds(&self) -> MutexGuard<'_, Bounds> {
        lock(&self.bounds)
    }

    /// The cost to beat: that of the best assignment, or the ceiling.
    pub(crate) fn upper(&self) -> Cost {
        let (ceiling, bounds) = ((self.ceiling)(), self.bounds());
        bounds.upper.min(ceiling.max(bounds.lower))
    }

    /// Whether nothing can beat [`Self::upper`].
    pub(crate) fn is_settled(&self) -> bool {
        let (ceiling, bounds) = ((self.ceiling)(), self.bounds());
        bounds.lower >= bounds.upper.min(ceiling)
    }

    /// `cost` must be the exact cost of `values`, which may end in variables of the method's own.
    pub(crate) fn offer(&self, cost: Cost, values: &[bool]) {
        let mut bounds = self.bounds();
        if cost < bounds.upper {
            bounds.upper = cost;
            bounds.values.iter_mut().zip(values).for_each(|(kept, &value)| *kept = value);
            bounds.tell(self.report);
        }
    }

    /// Takes [`Turn::lower`]. It reports even if nothing is new, in case the last recipe was passed over.
    pub(crate) fn prove(&self, lower: Option<Cost>) {
        let (ceiling, mut bounds) = ((self.ceiling)(), self.bounds());
        bounds.lower = lower.map_or(bounds.lower, |lower| lower.min(bounds.upper).min(ceiling).max(bounds.lower));
        bounds.tell(self.report);
    }
}
