//! Numbers the distinct states in a list.

use std::hint::select_unpredictable;

use crate::base::Bits;

/// Distinct keys in order of first appearance, with a hash index over them.
#[derive(Default)]
pub(super) struct KeySet<const W: usize> {
    pub(super) keys: Vec<Bits<W>>,
    /// For each key before the repeats were dropped, its number now.
    pub(super) numbers: Vec<u32>,
    /// Open addressing: where a key first appeared, plus one; or zero.
    index: Vec<u32>,
}

impl<const W: usize> KeySet<W> {
    /// The set of `keys`.
    pub(super) fn of(keys: Vec<Bits<W>>) -> Self {
        let mut set = Self { keys, ..Self::default() };
        set.deduplicate();
        set
    }

    /// The distinct ones among `keys`, and the number that each of `keys` has there.
    pub(super) fn numbering(keys: impl Iterator<Item = Bits<W>>) -> (Vec<Bits<W>>, Vec<u32>) {
        let set = Self::of(keys.collect());
        (set.keys, set.numbers)
    }

    /// Drops repeats from `keys`, and fills in `numbers`.
    #[inline]
    pub(super) fn deduplicate(&mut self) {
        self.index.clear();
        self.index.resize((3 * self.keys.len()).next_power_of_two().max(2), 0);
        self.numbers.resize(self.keys.len(), 0);
        let (keys, index, numbers) = (&mut self.keys[..], &mut self.index[..], &mut self.numbers[..]);
        // "New" and "seen" take the same path, and no store's address waits for a load, so the lookups overlap.
        let mut distinct = 0;
        for (place, key) in keys.iter().enumerate() {
            let mut cell = home(key, index);
            let first = loop {
                let entry = index[cell] as usize;
                let first = select_unpredictable(entry == 0, place, entry.wrapping_sub(1));
                if keys[first] == *key {
                    break first;
                }
                cell = (cell + 1) & (index.len() - 1);
            };
            index[cell] = first as u32 + 1;
            numbers[place] = first as u32;
        }
        for place in 0..keys.len() {
            let first = numbers[place] as usize;
            numbers[place] = select_unpredictable(first == place, distinct, numbers[first]);
            keys[distinct as usize] = keys[place];
            distinct += u32::from(first == place);
        }
        self.keys.truncate(distinct as usize);
    }

    /// Only for a set whose keys had no repeats.
    #[inline]
    pub(super) fn find(&self, key: &Bits<W>) -> Option<u32> {
        let mut cell = home(key, &self.index);
        loop {
            let number = self.index[cell].checked_sub(1)?;
            if self.keys[number as usize] == *key {
                return Some(number);
            }
            cell = (cell + 1) & (self.index.len() - 1);
        }
    }
}

/// From the hash's top bits; tables are cut into chunks by its middle bits.
#[inline]
fn home<const W: usize>(key: &Bits<W>, index: &[u32]) -> usize {
    (key.digest() >> (64 - index.len().trailing_zeros())) as usize
}
