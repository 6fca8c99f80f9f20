//! Where a job's time and memory go, by phase and by method.
//!
//! The phases follow each other, so their times add up to the job's. A method's time is summed over the threads that run
//! it, less that of the methods which it calls. A peak is the most that the whole job was seen to hold meanwhile.

use std::sync::Mutex;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::Budget;
use crate::base::lock;

#[derive(Clone, Debug)]
pub struct Usage {
    pub name: &'static str,
    pub time: Duration,
    pub peak_bytes: usize,
}

/// Both lists are in order of first use.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub phases: Vec<Usage>,
    pub methods: Vec<Usage>,
}

/// A row of a list, and the time up to which it has been charged.
type Running = (usize, Instant);

#[derive(Debug, Default)]
pub(super) struct Profiler {
    profile: Profile,
    phase: Option<Running>,
    /// The innermost method on each thread that is in one.
    methods: Vec<(ThreadId, Running)>,
    bytes: usize,
}

impl Profiler {
    /// Charges all that is running up to now, with the job seen to hold `bytes`.
    pub(super) fn sample(&mut self, bytes: usize) {
        self.bytes = bytes;
        self.phase.iter_mut().for_each(|phase| charge(&mut self.profile.phases, phase, bytes));
        self.methods.iter_mut().for_each(|(_, method)| charge(&mut self.profile.methods, method, bytes));
    }

    /// Puts this thread in `method`, or in none, and returns the one that it was in.
    fn switch(&mut self, method: Option<usize>) -> Option<usize> {
        let thread = thread::current().id();
        let place = self.methods.iter().position(|&(other, _)| other == thread);
        let mut left = place.map(|place| self.methods.swap_remove(place).1);
        left.iter_mut().for_each(|left| charge(&mut self.profile.methods, left, self.bytes));
        self.methods.extend(method.map(|row| (thread, (row, Instant::now()))));
        left.map(|(row, _)| row)
    }
}

fn charge(rows: &mut [Usage], (row, since): &mut Running, bytes: usize) {
    let (usage, now) = (&mut rows[*row], Instant::now());
    usage.time += now - std::mem::replace(since, now);
    usage.peak_bytes = usage.peak_bytes.max(bytes);
}

fn find(rows: &[Usage], name: &str) -> Option<usize> {
    rows.iter().position(|row| row.name == name)
}

fn row(rows: &mut Vec<Usage>, name: &'static str) -> usize {
    find(rows, name).unwrap_or_else(|| {
        rows.push(Usage { name, time: Duration::ZERO, peak_bytes: 0 });
        rows.len() - 1
    })
}

/// Charges its thread's time to a method until it is dropped.
#[must_use]
pub struct Span<'a> {
    profiler: Option<&'a Mutex<Profiler>>,
    outer: Option<usize>,
}

impl Drop for Span<'_> {
    fn drop(&mut self) {
        self.profiler.iter().for_each(|profiler| _ = lock(profiler).switch(self.outer));
    }
}

impl Budget {
    /// Records a profile, which otherwise costs nothing.
    #[doc(hidden)]
    pub fn with_profile(self) -> Self {
        self.shared.profiler.get_or_init(Mutex::default);
        self
    }

    /// What has been spent up to now.
    #[doc(hidden)]
    pub fn profile(&self) -> Profile {
        self.memory_used();
        self.shared.profiler.get().map(|profiler| lock(profiler).profile.clone()).unwrap_or_default()
    }

    pub(super) fn begin_phase(&self, name: &'static str) {
        let Some(profiler) = self.shared.profiler.get() else { return };
        // Reading the memory is a system call, and a formula of many parts changes phase with each.
        if find(&lock(profiler).profile.phases, name).is_none() {
            self.memory_used();
        }
        let Profiler { profile, phase, bytes, .. } = &mut *lock(profiler);
        phase.iter_mut().for_each(|phase| charge(&mut profile.phases, phase, *bytes));
        *phase = Some((row(&mut profile.phases, name), Instant::now()));
    }

    #[doc(hidden)]
    pub fn span(&self, method: &'static str) -> Span<'_> {
        let profiler = self.shared.profiler.get();
        let outer = profiler.map(lock).and_then(|mut profiler| {
            let method = row(&mut profiler.profile.methods, method);
            profiler.switch(Some(method))
        });
        Span { profiler, outer }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_charged_once_to_the_phase_and_once_to_the_innermost_method() {
        let (start, budget, pause) = (Instant::now(), Budget::default().with_profile(), Duration::from_millis(5));
        budget.enter("first");
        let _outer = budget.span("outer");
        for _ in 0..2 {
            let _inner = budget.span("inner");
            thread::sleep(pause);
            budget.enter("second");
        }
        thread::sleep(pause);
        let Profile { phases, methods } = budget.profile();
        for (rows, names) in [(phases, ["first", "second"]), (methods, ["outer", "inner"])] {
            assert_eq!(Vec::from_iter(rows.iter().map(|row| row.name)), names);
            assert!(rows[0].time >= pause && rows[1].time >= 2 * pause);
            assert!(rows[0].time + rows[1].time <= start.elapsed());
        }
    }
}
