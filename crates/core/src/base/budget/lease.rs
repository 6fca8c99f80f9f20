//! Accounts for the large tables and caches, so that a kernel learns that it is short of memory while it can still
//! slice or evict.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Budget;
use crate::base::Limit;

/// A claim on part of a budget's memory, given back when dropped.
pub struct Lease<'a> {
    leased: &'a AtomicUsize,
    bytes: usize,
}

impl Budget {
    /// What all leases together may hold. The rest is for the formula, scratch space and the allocator's slack.
    #[doc(hidden)]
    pub fn leasable(&self) -> usize {
        self.memory_limit.min(self.portion) / 2
    }

    /// Sizes tables, caches and steps for `bytes`. The memory limit stays, since it is on the whole process.
    #[doc(hidden)]
    pub fn with_portion(self, bytes: usize) -> Self {
        Self { portion: self.portion.min(bytes), ..self }
    }

    /// Whether a job may go on with a step that takes about `bytes` more and cannot be stopped half way.
    #[doc(hidden)]
    pub fn check_room(&self, bytes: usize) -> Result<(), Limit> {
        self.check()?;
        // A small step is not worth a system call.
        let is_too_large = bytes > self.memory_limit / 32 && self.memory_used() + bytes > self.ceiling();
        if is_too_large || bytes > self.portion { Err(Limit::Memory) } else { Ok(()) }
    }

    /// Whether `bytes` can be mapped that may never be touched, and so count only against a `ulimit`.
    #[doc(hidden)]
    pub fn check_mappable(&self, bytes: usize) -> Result<(), Limit> {
        let is_too_large = self.shared.address_space.is_some_and(|space| bytes > space.free() / 2);
        if is_too_large { Err(Limit::Memory) } else { Ok(()) }
    }

    #[doc(hidden)]
    pub fn lease(&self, bytes: usize) -> Result<Lease<'_>, Limit> {
        let lease = Lease { leased: &self.shared.leased, bytes };
        if lease.leased.fetch_add(bytes, Relaxed) + bytes > self.leasable() {
            return Err(Limit::Memory);
        }
        Ok(lease)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        self.leased.fetch_sub(self.bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_portion_bounds_leases_and_steps() {
        let budget = Budget::default().with_portion(1000);
        assert!(budget.lease(500).is_ok() && budget.lease(501).is_err());
        assert_eq!((budget.check_room(1000), budget.check_room(1001)), (Ok(()), Err(Limit::Memory)));
    }
}
