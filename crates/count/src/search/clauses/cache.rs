//! The values of components, in the order in which they were found, so that the latest can be taken back.
//!
//! Keys are compared in full. When the budget has no more to lease, or few entries are ever found again, the entries
//! that are old and have not been used since the last eviction are evicted.

use std::sync::{Mutex, MutexGuard};

use krom_core::base::{Budget, Lease, lock};

use super::words::Word;

/// Memory is leased in steps of this size.
const LEASE_BYTES: usize = 1 << 18;
/// From this size on, the store grows only if one entry in [`USEFUL_SHARE`] has been used.
const MODEST_BYTES: usize = 1 << 30;
const USEFUL_SHARE: usize = 4;
const MAX_ENTRIES: usize = 1 << 30;
const MIN_SLOTS: usize = 1 << 6;
/// Enough that two threads seldom want the same shard.
const SHARDS_PER_THREAD: usize = 16;

struct Entry<V> {
    /// Where its key ends, which is where the next begins.
    end: usize,
    /// How many entries were ever inserted before it.
    serial: u64,
    hash: u32,
    is_used: bool,
    value: V,
}

/// Part of a hash and the number of an entry, from 1; zero if the slot is empty.
#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    entry: u32,
}

pub(super) struct Store<'a, V> {
    /// Probed linearly, and always as if the entries had just been inserted in order. So clearing the slot of the last
    /// entry breaks no other's run.
    slots: Vec<Slot>,
    entries: Vec<Entry<V>>,
    keys: Vec<Word>,
    heap_bytes: fn(&V) -> usize,
    /// How many stores like it make up one cache.
    shards: usize,
    bytes: usize,
    used: usize,
    inserted: u64,
    leases: Vec<Lease<'a>>,
    budget: &'a Budget,
}

#[inline(always)]
pub(super) fn hash(key: &[Word]) -> u32 {
    let mix = |hash: u64, word: &Word| {
        let product = u128::from(word.bits ^ 0x243f_6a88_85a3_08d3)
            * u128::from(0x9e37_79b9_7f4a_7c15 + 2 * u64::from(word.index));
        hash.rotate_left(23).wrapping_add(product as u64 ^ (product >> 64) as u64)
    };
    (key.iter().fold(0, mix).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl<'a, V> Store<'a, V> {
    pub(super) fn new(heap_bytes: fn(&V) -> usize, budget: &'a Budget) -> Self {
        let (slots, entries, keys) = (vec![Slot::default(); MIN_SLOTS], Vec::new(), Vec::new());
        Self { slots, entries, keys, heap_bytes, shards: 1, bytes: 0, used: 0, inserted: 0, leases: Vec::new(), budget }
    }

    pub(super) fn emptied(&self) -> Self {
        Self::new(self.heap_bytes, self.budget)
    }

    #[inline(always)]
    pub(super) fn get(&mut self, key: &[Word], hash: u32) -> Option<&V> {
        let mut place = hash as usize;
        loop {
            let slot = self.slots[place & (self.slots.len() - 1)];
            let index = slot.entry.checked_sub(1)? as usize;
            if slot.hash == hash && self.keys[self.start(index)..self.entries[index].end] == *key {
                self.used += usize::from(!std::mem::replace(&mut self.entries[index].is_used, true));
                return Some(&self.entries[index].value);
            }
            place += 1;
        }
    }

    pub(super) fn insert(&mut self, key: &[Word], hash: u32, value: V) {
        self.bytes += self.size(key.len(), &value);
        self.keys.extend_from_slice(key);
        self.entries.push(Entry { end: self.keys.len(), serial: self.inserted, hash, is_used: false, value });
        self.inserted += 1;
        if 2 * self.entries.len() > self.slots.len() {
            self.index(4 * self.slots.len());
        } else {
            self.occupy(hash, self.entries.len());
        }
        let step = LEASE_BYTES / self.shards.min(SHARDS_PER_THREAD);
        while self.bytes > (self.leases.len() + 1) * step {
            let is_worth_growing =
                self.shards * self.bytes < MODEST_BYTES || USEFUL_SHARE * self.used >= self.entries.len();
            // A quarter is left for the kernels that the search hands components to.
            let reserve = self.budget.lease(self.budget.leasable() / 4);
            match reserve.and_then(|_reserve| self.budget.lease(step)) {
                Ok(lease) if is_worth_growing && self.entries.len() < MAX_ENTRIES => self.leases.push(lease),
                _ => self.evict(),
            }
        }
    }

    /// A moment to which [`Self::roll_back`] can return.
    pub(super) fn mark(&self) -> u64 {
        self.inserted
    }

    /// Removes every entry inserted since `mark`.
    pub(super) fn roll_back(&mut self, mark: u64) {
        self.remove_since(mark, |_, _, _| {});
    }

    pub(super) fn move_to(&mut self, shared: &SharedStore<'a, V>) {
        self.remove_since(0, |key, hash, value| shared.shard(hash).insert(key, hash, value));
        self.leases.clear();
    }

    #[inline(always)]
    fn remove_since(&mut self, mark: u64, mut take: impl FnMut(&[Word], u32, V)) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.serial >= mark) {
            let (index, mask) = (self.entries.len(), self.slots.len() - 1);
            let mut place = entry.hash as usize & mask;
            while self.slots[place].entry as usize != index + 1 {
                place = (place + 1) & mask;
            }
            self.slots[place] = Slot::default();
            let start = self.start(index);
            self.bytes -= self.size(entry.end - start, &entry.value);
            self.used -= usize::from(entry.is_used);
            take(&self.keys[start..], entry.hash, entry.value);
            self.keys.truncate(start);
        }
    }

    #[inline(always)]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.entries[before].end)
    }

    fn size(&self, key_words: usize, value: &V) -> usize {
        size_of::<Entry<V>>() + 8 * size_of::<Slot>() + key_words * size_of::<Word>() + (self.heap_bytes)(value)
    }

    #[inline(always)]
    fn occupy(&mut self, hash: u32, entry: usize) {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        while self.slots[place].entry != 0 {
            place = (place + 1) & mask;
        }
        self.slots[place] = Slot { hash, entry: entry as u32 };
    }

    fn index(&mut self, slots: usize) {
        self.slots = Vec::new();
        self.slots.resize(slots, Slot::default());
        (0..self.entries.len()).for_each(|index| self.occupy(self.entries[index].hash, index + 1));
    }

    /// Keeps the newest quarter and the used entries, but not the oldest third if most are used.
    fn evict(&mut self) {
        let mut entries = std::mem::take(&mut self.entries);
        let (mut old, mut start, mut end) = (entries.len() - entries.len() / 4, 0, 0);
        let is_crowded = 2 * self.used > entries.len();
        let mut ancient = if is_crowded { entries.len() / 3 } else { 0 };
        (self.bytes, self.used) = (0, 0);
        entries.retain_mut(|entry| {
            let key = std::mem::replace(&mut start, entry.end)..entry.end;
            let is_kept = old == 0 || (ancient == 0 && entry.is_used);
            (old, ancient) = (old.saturating_sub(1), ancient.saturating_sub(1));
            if is_kept {
                self.bytes += self.size(key.len(), &entry.value);
                (entry.end, entry.is_used) = (end + key.len(), false);
                self.keys.copy_within(key, std::mem::replace(&mut end, entry.end));
            }
            is_kept
        });
        self.entries = entries;
        self.keys.truncate(end);
        self.index(self.slots.len());
    }
}

/// Keeps a lock and the fields that it guards off its neighbours' cache lines.
#[repr(align(128))]
struct Shard<'a, V>(Mutex<Store<'a, V>>);

/// The values that all threads of a search may use. None is ever taken back.
pub(super) struct SharedStore<'a, V> {
    shards: Vec<Shard<'a, V>>,
}

impl<'a, V> SharedStore<'a, V> {
    pub(super) fn new(heap_bytes: fn(&V) -> usize, budget: &'a Budget) -> Self {
        let shards = SHARDS_PER_THREAD * rayon::current_num_threads();
        let shard = |_| Shard(Mutex::new(Store { shards, ..Store::new(heap_bytes, budget) }));
        Self { shards: (0..shards).map(shard).collect() }
    }

    /// Goes by the high bits of `hash`, since the slots go by the low ones.
    #[inline(always)]
    pub(super) fn shard(&self, hash: u32) -> MutexGuard<'_, Store<'a, V>> {
        lock(&self.shards[((u64::from(hash) * self.shards.len() as u64) >> 32) as usize].0)
    }
}
