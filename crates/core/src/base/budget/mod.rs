//! What a job may spend, and what it reports while it runs.
//!
//! Every loop whose length depends on the input polls the one [`Budget`], directly or through a [`Meter`].

mod address_space;
mod aside;
#[cfg(target_os = "linux")]
mod control_group;
mod lease;
mod memory;
mod profile;
mod share;
mod threads;

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::{Limit, Rational, Result};
use crate::base::lock;
use address_space::AddressSpace;
pub use address_space::is_cramped;
pub use lease::Lease;
pub use profile::{Profile, Usage};

/// Reading the resident size is a system call, so it is done this seldom unless the limit is near.
const MEMORY_POLL_MILLIS: usize = 20;
/// About as fast as a job can take fresh memory.
const GROWTH_BYTES_PER_MILLI: usize = 4 << 20;

/// The time, memory and threads that a job may use.
///
/// Clones share their cancellation and progress, so one thread can watch or stop a job that runs in another.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    /// The shortest time limit that has been set.
    time_limit: Option<Duration>,
    memory_limit: usize,
    /// What the job may plan with, where threads or other jobs take from the same memory.
    portion: usize,
    threads: usize,
    shared: Arc<Shared>,
    share: Option<Arc<share::Share>>,
    observer: Option<Observer>,
    wants_count_bounds: bool,
    /// The work at hand optimises something else than the job does, so its bounds are not reported.
    hides_bounds: bool,
}

#[derive(Clone)]
struct Observer(Arc<dyn Fn(&Progress) + Send + Sync>);

impl std::fmt::Debug for Observer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Observer")
    }
}

#[derive(Debug)]
struct Shared {
    start: Instant,
    resident_at_start: usize,
    address_space: Option<AddressSpace>,
    /// What the address space let the job hold when `memory_used` was read.
    allowance: AtomicUsize,
    next_memory_poll: AtomicU64,
    memory_used: AtomicUsize,
    leased: AtomicUsize,
    cancelled: AtomicBool,
    progress: Mutex<Progress>,
    cost_to_beat: Mutex<Option<u128>>,
    profiler: OnceLock<Mutex<profile::Profiler>>,
}

impl Shared {
    fn new(resident_at_start: usize, address_space: Option<AddressSpace>) -> Arc<Self> {
        Arc::new(Self {
            start: Instant::now(),
            resident_at_start,
            address_space,
            allowance: AtomicUsize::new(usize::MAX),
            next_memory_poll: AtomicU64::new(2),
            memory_used: AtomicUsize::new(0),
            leased: AtomicUsize::new(0),
            cancelled: AtomicBool::new(false),
            progress: Mutex::default(),
            cost_to_beat: Mutex::default(),
            profiler: OnceLock::new(),
        })
    }
}

/// What a running job is doing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// A word or two on the present stage.
    pub stage: &'static str,
    /// The estimated share of the stage that is done, where there is an estimate.
    pub fraction: Option<f64>,
    /// The optimum, or the count, is known to be at least this.
    pub lower_bound: Option<Rational>,
    /// The optimum, or the count, is known to be at most this.
    pub upper_bound: Option<Rational>,
    /// Whether the bounds are on a count. Bounds on an optimum also show that the optimiser has an answer.
    #[doc(hidden)]
    pub bounds_a_count: bool,
    /// Whether a job without bounds has results to hand in if it is stopped.
    #[doc(hidden)]
    pub has_results: bool,
}

impl Default for Budget {
    /// No deadline, every core, and three quarters of the memory of the machine or its control group, but no
    /// more than half of what `ulimit -v` and `ulimit -d` leave.
    fn default() -> Self {
        let address_space = AddressSpace::limited();
        let room = address_space.map_or(usize::MAX, |space| space.room);
        Self {
            deadline: None,
            time_limit: None,
            memory_limit: (memory::installed() / 4 * 3).min(room / 2),
            portion: room / 3,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            share: None,
            observer: None,
            wants_count_bounds: true,
            hides_bounds: false,
            shared: Shared::new(memory::resident(), address_space),
        }
    }
}

impl Budget {
    /// Stops jobs once `limit` has passed, counted from now. An earlier deadline stays in force.
    ///
    /// ```
    /// let budget = krom::Budget::default().with_time_limit(std::time::Duration::ZERO);
    /// assert_eq!(budget.check(), Err(krom::Limit::Time));
    /// ```
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(limit)).min();
        self.time_limit = self.time_limit.into_iter().chain([limit]).min();
        self
    }

    /// Limits how far the process may grow beyond its size when the budget was made. More than half of what
    /// `ulimit -v` and `ulimit -d` leave is taken as that half.
    ///
    /// ```
    /// let budget = krom::Budget::default().with_memory_limit(500 << 20);
    /// assert_eq!(krom::count(&krom::Formula::new(3)?, &Default::default(), &budget)?.to_u128(), Some(8));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = self.shared.address_space.map_or(bytes, |space| bytes.min(space.room / 2));
        self
    }

    /// Sets the number of worker threads; zero is taken as one.
    ///
    /// ```
    /// let budget = krom::Budget::default().with_threads(1);
    /// assert_eq!(krom::count(&krom::Formula::new(3)?, &Default::default(), &budget)?.to_u128(), Some(8));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = threads.max(1);
        self
    }

    /// Calls `observer` whenever a job's progress changes, on the job's own threads.
    ///
    /// ```
    /// let (sender, stages) = std::sync::mpsc::channel();
    /// let budget = krom::Budget::default().with_observer(move |progress| _ = sender.send(progress.stage));
    /// krom::solve(&krom::Formula::new(1)?, &Default::default(), &budget)?;
    /// assert_eq!(stages.try_recv(), Ok("solving"));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_observer(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Observer(Arc::new(observer)));
        self
    }

    /// Stops every job that uses this budget or a clone of it.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let handle = budget.clone();
    /// std::thread::spawn(move || handle.cancel()).join().unwrap();
    /// assert_eq!(budget.check(), Err(krom::Limit::Cancelled));
    /// ```
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// Whether a job may go on.
    ///
    /// ```
    /// assert_eq!(krom::Budget::default().check(), Ok(()));
    /// ```
    ///
    /// # Errors
    /// The limit that has been reached.
    pub fn check(&self) -> Result<(), Limit> {
        if self.shared.cancelled.load(Relaxed) {
            return Err(Limit::Cancelled);
        }
        let now = Instant::now();
        let millis = (now - self.shared.start).as_millis() as u64;
        if self.deadline.is_some_and(|end| now >= end)
            || self.share.as_ref().is_some_and(|share| share.has_ended(millis))
        {
            return Err(Limit::Time);
        }
        if millis >= self.shared.next_memory_poll.load(Relaxed) {
            let used = self.memory_used();
            let safe_millis = self.ceiling().saturating_sub(used) / GROWTH_BYTES_PER_MILLI;
            self.shared.next_memory_poll.store(millis + safe_millis.clamp(1, MEMORY_POLL_MILLIS) as u64, Relaxed);
        }
        if self.shared.memory_used.load(Relaxed) > self.ceiling() {
            return Err(Limit::Memory);
        }
        Ok(())
    }

    /// What stopped a method early. Memory that was refused, or has been given back, leaves no trace in the budget.
    #[doc(hidden)]
    pub fn limit_met(&self) -> Limit {
        self.check().err().unwrap_or(Limit::Memory)
    }

    /// The memory limit, or less if stacks, arenas and untouched allocations have used up the address space.
    fn ceiling(&self) -> usize {
        self.memory_limit.min(self.shared.allowance.load(Relaxed))
    }

    /// How far the process may grow, in bytes.
    pub fn memory_limit(&self) -> usize {
        self.memory_limit
    }

    /// How far the process has grown since the budget was made, in bytes; zero where the system does not tell.
    ///
    /// ```
    /// let budget = krom::Budget::default().with_memory_limit(1 << 30);
    /// assert!(budget.memory_used() < budget.memory_limit());
    /// ```
    pub fn memory_used(&self) -> usize {
        let used = memory::resident().saturating_sub(self.shared.resident_at_start);
        self.shared.memory_used.store(used, Relaxed);
        if let Some(space) = &self.shared.address_space {
            self.shared.allowance.store(space.allowance(used), Relaxed);
        }
        self.shared.profiler.get().into_iter().for_each(|profiler| lock(profiler).sample(used));
        used
    }

    /// What the job is doing now.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// krom::solve(&krom::Formula::new(1)?, &Default::default(), &budget)?;
    /// assert_eq!(budget.progress().stage, "solving");
    /// # Ok::<(), krom::Error>(())
    /// ```
    pub fn progress(&self) -> Progress {
        lock(&self.shared.progress).clone()
    }

    #[doc(hidden)]
    pub fn report(&self, change: impl FnOnce(&mut Progress)) {
        change(&mut lock(&self.shared.progress));
        if let Some(Observer(observer)) = &self.observer {
            observer(&self.progress());
        }
    }

    #[doc(hidden)]
    pub fn report_bounds(&self, lower: impl Into<Rational>, upper: impl Into<Rational>) {
        if self.hides_bounds {
            return;
        }
        self.report(|progress| {
            (progress.lower_bound, progress.upper_bound) = (Some(lower.into()), Some(upper.into()));
            progress.bounds_a_count = false;
        });
    }

    /// The same budget, for a step whose bounds are not those of the job.
    #[doc(hidden)]
    pub fn hiding_bounds(&self) -> Self {
        Self { hides_bounds: true, ..self.clone() }
    }

    /// Tells a MaxSAT job of a model found elsewhere. The job may then end once it has shown that it has none cheaper.
    #[doc(hidden)]
    pub fn hear_of_cost(&self, cost: u128) {
        let mut least = lock(&self.shared.cost_to_beat);
        *least = Some(least.map_or(cost, |least| least.min(cost)));
    }

    #[doc(hidden)]
    pub fn cost_to_beat(&self) -> Option<u128> {
        *lock(&self.shared.cost_to_beat)
    }

    #[doc(hidden)]
    pub fn enter(&self, stage: &'static str) {
        self.begin_phase(stage);
        self.report(|progress| (progress.stage, progress.fraction) = (stage, None));
    }

    #[doc(hidden)]
    pub fn meter(&self) -> Meter<'_> {
        Meter { budget: self, since_check: 0 }
    }
}

/// Polls a budget once in many small steps, so that hot loops can afford it.
pub struct Meter<'a> {
    budget: &'a Budget,
    since_check: usize,
}

impl Meter<'_> {
    const STEPS_PER_CHECK: usize = 1 << 14;

    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<(), Limit> {
        self.since_check += steps;
        if self.since_check < Self::STEPS_PER_CHECK {
            return Ok(());
        }
        self.since_check = 0;
        self.budget.check()
    }
}
