//! What `ulimit -v` and `ulimit -d` leave to a process, on Linux.
//!
//! They count what is mapped, touched or not, and an allocation past them aborts the process. So a job stops while it
//! could still map as much again as it holds: that is what a vector takes when it doubles, or CaDiCaL when it moves its
//! clauses.

use std::fs::read_to_string;

use super::memory::{kilobyte_field, saturated};

/// Each limit's row in `/proc/self/limits`, and the size in `/proc/self/status` that it bounds.
const KINDS: [(&str, &str); 2] = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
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
        let table = read_to_string("/proc/self/limits").ok()?;
        let soft = |row| table.lines().find_map(|line| line.strip_prefix(row))?.split_whitespace().next()?.parse().ok();
        let space = Self { limits: KINDS.map(|(row, _)| soft(row)), room: 0 };
        space.limits.iter().any(Option::is_some).then(|| Self { room: space.free(), ..space })
    }

    /// What can still be mapped.
    pub(super) fn free(&self) -> usize {
        let status = read_to_string("/proc/self/status").unwrap_or_default();
        let left = |(limit, (_, size)): (Option<u64>, (&str, &str))| {
            Some(limit?.saturating_sub(kilobyte_field(&status, size)?))
        };
        self.limits.into_iter().zip(KINDS).filter_map(left).min().map_or(usize::MAX, saturated)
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
