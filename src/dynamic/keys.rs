//! Numbers the distinct states in a list.

use crate::bits::Bits;

/// Distinct keys in order of first appearance, with a hash index over them.
#[derive(Default)]
pub(super) struct KeySet<const W: usize> {
    pub(super) keys: Vec<Bits<W>>,
    /// Open addressing: a key's number plus one, or zero.
    index: Vec<u32>,
}

impl<const W: usize> KeySet<W> {
    /// The set of `keys`, which are already distinct.
    pub(super) fn of_distinct(keys: Vec<Bits<W>>) -> Self {
        let mut set = Self { keys, index: Vec::new() };
        set.deduplicate(|_, _| {});
        set
    }

    /// The distinct ones among `keys`, and the number that each of `keys` has there.
    pub(super) fn numbering(keys: impl Iterator<Item = Bits<W>>) -> (Vec<Bits<W>>, Vec<u32>) {
        let mut set = Self { keys: keys.collect(), index: Vec::new() };
        let mut numbers = vec![0; set.keys.len()];
        set.deduplicate(|place, number| numbers[place] = number);
        (set.keys, numbers)
    }

    /// Drops repeats from `keys` and indexes the rest, telling `numbered` each old place and its new one.
    #[inline]
    pub(super) fn deduplicate(&mut self, mut numbered: impl FnMut(usize, u32)) {
        self.index.clear();
        self.index.resize((3 * self.keys.len()).next_power_of_two().max(2), 0);
        let (keys, index) = (&mut self.keys[..], &mut self.index[..]);
        let mut distinct = 0;
        for place in 0..keys.len() {
            let key = keys[place];
            // With the key in the next free place, "new" and "seen" take the same path, and no branch is mispredicted.
            keys[distinct as usize] = key;
            let mut cell = home(&key, index);
            loop {
                let entry = index[cell];
                let number = std::hint::select_unpredictable(entry == 0, distinct, entry.wrapping_sub(1));
                if keys[number as usize] == key {
                    index[cell] = number + 1;
                    distinct += u32::from(entry == 0);
                    numbered(place, number);
                    break;
                }
                cell = (cell + 1) & (index.len() - 1);
            }
        }
        self.keys.truncate(distinct as usize);
    }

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
    (key.hash() >> (64 - index.len().trailing_zeros())) as usize
}
