//! Sets of small numbers in a fixed number of machine words.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, BitOrAssign, BitXor, Sub};

/// Runs `job` in the widest vector instructions that the machine has. It and what it calls must be `inline(always)`.
///
/// The bound matters: any other kind of closure is called through a shim, which is compiled for the oldest machines.
#[inline(always)]
pub fn vectorised<T>(job: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(job)
}

/// A subset of `0..64 * W`.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Bits<const W: usize>([u64; W]);

impl<const W: usize> Bits<W> {
    pub const EMPTY: Self = Self([0; W]);
    pub const FULL: Self = Self([u64::MAX; W]);

    #[inline(always)]
    pub fn single(index: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == index / 64) << (index % 64)))
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, index: usize) {
        self.0[index / 64] &= !(1 << (index % 64));
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        // Plain loops, here and in `zip`: an adapter over many words is not inlined, and so misses the vector units.
        let mut members = 0;
        for word in &self.0 {
            members += word.count_ones();
        }
        members
    }

    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        const { assert!(W <= 64) };
        // A mask of the occupied words, since the branches of a scan could not be predicted.
        let occupied = (0..W).fold(0u64, |mask, word| mask | u64::from(self.0[word] != 0) << word);
        let word = occupied.trailing_zeros() as usize;
        Some(64 * word + self.0.get(word)?.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                visit(64 * index + rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        }
    }

    /// The members below `64 * V`.
    pub(crate) fn truncated<const V: usize>(&self) -> Bits<V> {
        Bits(std::array::from_fn(|word| self.0.get(word).copied().unwrap_or(0)))
    }

    /// A hash in which every bit depends on the whole set.
    #[inline(always)]
    pub fn digest(&self) -> u64 {
        let fold = |value: u64| {
            let product = u128::from(value) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        };
        self.0.iter().fold(0, |hash, &word| fold(hash ^ word)).wrapping_mul(0xd6e8_feb8_6659_fd93)
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..W {
            self.0[word] = combine(self.0[word], other.0[word]);
        }
        self
    }
}

impl<const W: usize> PartialEq for Bits<W> {
    /// Without a branch for each word, or a call to `memcmp`.
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.zip(*other, |left, right| left ^ right).is_empty()
    }
}

impl<const W: usize> Hash for Bits<W> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl<const W: usize> BitOr for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |left, right| left | right)
    }
}

impl<const W: usize> BitOrAssign for Bits<W> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const W: usize> BitAnd for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |left, right| left & right)
    }
}

impl<const W: usize> BitXor for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        self.zip(other, |left, right| left ^ right)
    }
}

impl<const W: usize> Sub for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |left, right| left & !right)
    }
}

impl<const W: usize> FromIterator<usize> for Bits<W> {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        let mut set = Self::EMPTY;
        indices.into_iter().for_each(|index| set.insert(index));
        set
    }
}

/// The truth tables of six variables: bit `row` of entry `i` is bit `i` of `row`.
pub const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];
