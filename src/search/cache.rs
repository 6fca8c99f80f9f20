//! The counts of sets of variables, shared between threads.
//!
//! Keys are compared in full. The cache doubles while the budget allows, and after that new entries push out old ones.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::tally::Tally;
use crate::bits::Bits;
use crate::budget::{Budget, Lease};

const SHARDS: usize = 256;
const FIRST_BUCKETS: usize = 8;

pub(super) struct Cache<'a, const W: usize, N> {
    shards: Vec<Shard<'a, W, N>>,
    /// What one entry takes, with any limbs on the heap.
    entry_bytes: usize,
    budget: &'a Budget,
}

/// Aligned so that threads do not contend for each other's locks.
#[repr(align(64))]
struct Shard<'a, const W: usize, N>(Mutex<Buckets<'a, W, N>>);

struct Buckets<'a, const W: usize, N> {
    /// Two entries each, the newer first. The empty set marks a free one.
    buckets: Vec<[(Bits<W>, N); 2]>,
    insertions: usize,
    lease: Option<Lease<'a>>,
}

impl<'a, const W: usize, N: Tally> Cache<'a, W, N> {
    pub(super) fn new(heap_bytes_per_entry: usize, budget: &'a Budget) -> Self {
        let shard = |_| Shard(Mutex::new(Buckets { buckets: Vec::new(), insertions: 0, lease: None }));
        Self {
            shards: (0..SHARDS).map(shard).collect(),
            entry_bytes: size_of::<(Bits<W>, N)>() + heap_bytes_per_entry,
            budget,
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, set: Bits<W>) -> Option<N> {
        let hash = set.hash();
        let shard = self.lock(hash);
        let bucket = shard.buckets.get(shard.place(hash))?;
        bucket.iter().find(|(key, _)| *key == set).map(|(_, count)| count.clone())
    }

    #[inline(always)]
    pub(super) fn insert(&self, set: Bits<W>, count: N) {
        let mut shard = self.lock(set.hash());
        if shard.insertions >= shard.buckets.len() {
            self.grow(&mut shard);
        }
        shard.insertions += 1;
        shard.put(set, count);
    }

    #[inline(always)]
    fn lock(&self, hash: u64) -> MutexGuard<'_, Buckets<'a, W, N>> {
        self.shards[(hash >> 56) as usize % SHARDS].0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    fn grow(&self, shard: &mut Buckets<'a, W, N>) {
        let buckets = (2 * shard.buckets.len()).max(FIRST_BUCKETS);
        // Half of what may be leased, so that other components' tables still fit.
        let bytes = 2 * buckets * self.entry_bytes;
        let Some(lease) = self.budget.lease(bytes).ok().filter(|_| bytes * SHARDS <= self.budget.leasable() / 2) else {
            shard.insertions = 0;
            return;
        };
        shard.lease = Some(lease);
        let old =
            std::mem::replace(&mut shard.buckets, vec![[(Bits::EMPTY, N::ZERO), (Bits::EMPTY, N::ZERO)]; buckets]);
        old.into_iter()
            .flat_map(|bucket| bucket.into_iter().rev())
            .filter(|(key, _)| !key.is_empty())
            .for_each(|(key, count)| shard.put(key, count));
    }
}

impl<const W: usize, N: Tally> Buckets<'_, W, N> {
    #[inline(always)]
    fn place(&self, hash: u64) -> usize {
        (hash >> 24) as usize & self.buckets.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn put(&mut self, set: Bits<W>, count: N) {
        let place = self.place(set.hash());
        if let Some([newer, older]) = self.buckets.get_mut(place) {
            *older = std::mem::replace(newer, (set, count));
        }
    }
}
