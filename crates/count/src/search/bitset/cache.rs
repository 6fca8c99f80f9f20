//! The counts of sets of variables, shared between threads.
//!
//! Keys are compared in full. A shard doubles while the budget allows, and after that starts afresh when full.

use std::sync::{Mutex, MutexGuard};

use krom_core::base::{Bits, Budget, Lease, lock};
use rustc_hash::FxHashMap;

use super::natural::Natural;

const SHARDS: usize = 256;

pub(super) struct Cache<'a, const W: usize, N> {
    shards: Vec<Shard<'a, W, N>>,
    /// What one entry takes, with any limbs on the heap.
    entry_bytes: usize,
    budget: &'a Budget,
}

/// Aligned so that threads do not contend for each other's locks.
#[derive(Default)]
#[repr(align(64))]
struct Shard<'a, const W: usize, N>(Mutex<Entries<'a, W, N>>);

#[derive(Default)]
struct Entries<'a, const W: usize, N> {
    counts: FxHashMap<Bits<W>, N>,
    lease: Option<Lease<'a>>,
}

impl<'a, const W: usize, N: Natural> Cache<'a, W, N> {
    pub(super) fn new(heap_bytes_per_entry: usize, budget: &'a Budget) -> Self {
        let entry_bytes = size_of::<(Bits<W>, N)>() + heap_bytes_per_entry;
        Self { shards: (0..SHARDS).map(|_| Shard::default()).collect(), entry_bytes, budget }
    }

    #[inline(always)]
    pub(super) fn get(&self, set: &Bits<W>) -> Option<N> {
        self.lock(set).counts.get(set).cloned()
    }

    #[inline(always)]
    pub(super) fn insert(&self, set: Bits<W>, count: N) {
        let mut shard = self.lock(&set);
        if shard.counts.len() == shard.counts.capacity() {
            // Twice the entries, with their free places. The cache leaves half of the leasable memory to others.
            let bytes = 3 * shard.counts.len() * self.entry_bytes;
            match self.budget.lease(bytes).ok().filter(|_| bytes * SHARDS <= self.budget.leasable() / 2) {
                None => shard.counts.clear(),
                lease => shard.lease = lease,
            }
        }
        shard.counts.insert(set, count);
    }

    #[inline(always)]
    fn lock(&self, set: &Bits<W>) -> MutexGuard<'_, Entries<'a, W, N>> {
        lock(&self.shards[(set.digest() >> 56) as usize % SHARDS].0)
    }
}
