//! What `ulimit -v` and `ulimit -d` leave to a process, on Linux.
//!
//! They count what is mapped, touched or not, and an allocation past them aborts the process. So a job stops while it
//! could still map as much again as it holds: that is what a vector takes when it doubles, or CaDiCaL when it moves its
//! clauses.

use super::memory::{mapped, mapping_limits, saturated};

/// One part in this many is kept for what a job takes between two looks at its budget.
const SLACK_SHARE: usize = 16;
/// With less room than this, the allocator's arenas would take much of it.
const CRAMPED_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(super) struct AddressSpace {
    limits: [Option<u64>; 2],
    /// What was free at the start.
    pub(super) room: usize,
}

impl AddressSpace {
    /// `None` if there is no limit.
    pub(super) fn limited() -> Option<Self> {
        let space = Self { limits: mapping_limits(), room: 0 };
        space.limits.iter().any(Option::is_some).then(|| Self { room: space.free(), ..space })
    }

    /// What can still be mapped.
    pub(super) fn free(&self) -> usize {
        let left = |(limit, size): (Option<u64>, u64)| Some(limit?.saturating_sub(size));
        self.limits.into_iter().zip(mapped().into_iter().flatten()).filter_map(left).min().map_or(usize::MAX, saturated)
    }

    /// The most that a job may hold, if it now holds `used`.
    pub(super) fn allowance(&self, used: usize) -> usize {
        used.saturating_add(self.free()).saturating_sub(self.room / SLACK_SHARE) / 2
    }
}

/// Whether so little can be mapped that the threads had better share one of glibc's arenas.
pub fn is_cramped() -> bool {
    AddressSpace::limited().is_some_and(|space| space.room < CRAMPED_BYTES)
}
