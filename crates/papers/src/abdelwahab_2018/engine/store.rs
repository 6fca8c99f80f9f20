//! LCS, the list of clause sets, as a hash table that compares whole keys.
//!
//! The paper's bound on nodes is in the tens of millions, so keys are packed: a literal on a new variable takes half
//! a byte.

use std::hash::BuildHasher;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxBuildHasher;

/// Leaves room for the leaves' numbers, and keeps the table within reach of a 32-bit hash.
pub(super) const MOST_KEYS: usize = 1 << 31;
/// Set in a nibble that more of the same number follows. The last byte of a key may be padded with it.
const MORE: u8 = 8;

/// A sequence of numbers, three bits to a nibble.
#[derive(Default)]
pub(super) struct Key {
    bytes: Vec<u8>,
    is_padded: bool,
}

impl Key {
    /// Each literal is coded by its distance from the next new variable, its sign, and whether it ends a clause.
    pub(super) fn of_set<'a>(&mut self, clauses: impl Iterator<Item = &'a [Lit]>) -> &mut Self {
        self.clear();
        let mut new = 0;
        for clause in clauses {
            for (place, literal) in clause.iter().enumerate() {
                let flags = u64::from(literal.value()) << 1 | u64::from(place + 1 == clause.len());
                self.push(distance(new, literal.variable()) << 2 | flags);
                new = new.max(literal.variable() + 1);
            }
        }
        self
    }

    /// Each name is coded by its distance from the successor of the name before.
    pub(super) fn of_names(&mut self, names: &[u32]) -> &mut Self {
        self.clear();
        let mut expected = 0;
        for &name in names {
            self.push(distance(expected, name as usize));
            expected = name as usize + 1;
        }
        self
    }

    #[inline]
    pub(super) fn push(&mut self, mut number: u64) {
        loop {
            let nibble = (number & 7) as u8 | if number > 7 { MORE } else { 0 };
            match self.bytes.last_mut() {
                Some(byte) if self.is_padded => *byte = *byte & 15 | nibble << 4,
                _ => self.bytes.push(nibble | MORE << 4),
            }
            self.is_padded = !self.is_padded;
            number >>= 3;
            if number == 0 {
                return;
            }
        }
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.is_padded = false;
    }

    fn tag(&self) -> u64 {
        FxBuildHasher.hash_one(&self.bytes).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32
    }
}

/// Even for a step up, odd for a step down.
fn distance(from: usize, to: usize) -> u64 {
    if to >= from { 2 * (to - from) as u64 } else { 2 * (from - to) as u64 - 1 }
}

fn moved(from: usize, distance: u64) -> usize {
    let steps = distance.div_ceil(2) as usize;
    if distance & 1 == 0 { from + steps } else { from - steps }
}

/// Distinct keys, numbered from 0 in order of arrival.
pub(super) struct Store {
    bytes: Vec<u8>,
    bounds: Vec<usize>,
    /// Open addressing: a key's tag above its number plus one; or zero.
    slots: Vec<u64>,
}

impl Default for Store {
    fn default() -> Self {
        Self { bytes: Vec::new(), bounds: vec![0], slots: vec![0; 16] }
    }
}

impl Store {
    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn find(&self, key: &Key) -> Option<u32> {
        self.probe(key, key.tag()).ok()
    }

    /// The number of `key`, which is added if it is new.
    pub(super) fn number(&mut self, key: &Key, budget: &Budget) -> Result<u32, Limit> {
        if 4 * self.len() >= 3 * self.slots.len() {
            self.grow(budget)?;
        }
        let tag = key.tag();
        self.probe(key, tag).or_else(|free| {
            if self.len() == MOST_KEYS {
                return Err(Limit::Memory);
            }
            self.bytes.extend_from_slice(&key.bytes);
            self.bounds.push(self.bytes.len());
            self.slots[free] = tag << 32 | self.len() as u64;
            Ok(self.len() as u32 - 1)
        })
    }

    /// Undoes [`Key::of_set`].
    pub(super) fn read_set(&self, number: u32, set: &mut Clauses) {
        set.clear();
        let mut new = 0;
        self.read(number, |code| {
            let variable = moved(new, code >> 2);
            new = new.max(variable + 1);
            set.push_item(Lit::new(variable, code & 2 != 0));
            if code & 1 != 0 {
                set.close();
            }
        });
    }

    /// Undoes [`Key::of_names`].
    pub(super) fn read_names(&self, number: u32) -> Vec<u32> {
        let mut names = Vec::new();
        self.read(number, |code| names.push(moved(names.last().map_or(0, |&last| last as usize + 1), code) as u32));
        names
    }

    fn read(&self, number: u32, mut visit: impl FnMut(u64)) {
        let (mut value, mut shift) = (0, 0);
        for byte in self.key(number) {
            for nibble in [byte & 15, byte >> 4] {
                value |= u64::from(nibble & 7) << shift;
                shift += 3;
                if nibble & MORE == 0 {
                    visit(value);
                    (value, shift) = (0, 0);
                }
            }
        }
    }

    fn key(&self, number: u32) -> &[u8] {
        &self.bytes[self.bounds[number as usize]..self.bounds[number as usize + 1]]
    }

    /// The key's number, or else the free slot where it belongs.
    fn probe(&self, key: &Key, tag: u64) -> Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut place = tag as usize & mask;
        loop {
            let slot = self.slots[place];
            let number = (slot as u32).checked_sub(1).ok_or(place)?;
            if slot >> 32 == tag && self.key(number) == key.bytes {
                return Ok(number);
            }
            place = (place + 1) & mask;
        }
    }

    fn grow(&mut self, budget: &Budget) -> Result<(), Limit> {
        let size = 2 * self.slots.len();
        let _lease = budget.lease(8 * (size + self.slots.len() + self.bounds.len()) + self.bytes.len())?;
        let (mut slots, mut meter) = (vec![0; size], budget.meter());
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            meter.tick(1)?;
            let mut place = (slot >> 32) as usize & (size - 1);
            while slots[place] != 0 {
                place = (place + 1) & (size - 1);
            }
            slots[place] = slot;
        }
        self.slots = slots;
        Ok(())
    }
}
