//! Exact arithmetic on tables of natural numbers, `L` numbers side by side in vector lanes.
//!
//! All numbers in a table have the same count of 64-bit limbs: the least that holds them. A step that overflows is
//! repeated one limb wider, so no bound on the answer is needed, and numbers are short while they are small.

use dashu_int::ops::BitTest;
use dashu_int::{UBig, Word};

use super::rule::Edge;
use crate::base::vectorised;

/// From this many limbs in both factors, the big-number library's methods beat long multiplication.
const LIBRARY_LIMBS: usize = 24;

/// Rows of `blocks * L` numbers. A block is `width` cells, least significant first, and a cell has one limb a lane.
#[derive(Clone, Default)]
pub(super) struct Numbers<const L: usize> {
    /// With several lanes there is one to spare, and [`Self::aligned`] has the real ones.
    pub(super) cells: Vec<[u64; L]>,
    pub(super) width: usize,
    pub(super) blocks: usize,
}

/// The multiplier for each label of a step.
#[derive(Clone)]
pub(super) struct Weights {
    pub(super) numbers: Numbers<1>,
    bits: usize,
}

impl Weights {
    pub(super) fn new(numbers: Numbers<1>) -> Self {
        Self { bits: numbers.longest(), numbers }
    }

    pub(super) fn of(weights: &[UBig]) -> Self {
        Self::new(Numbers::of(weights))
    }

    pub(super) fn limbs(&self) -> f32 {
        self.bits as f32 / 64.0
    }
}

impl Numbers<1> {
    /// One row for each of `values`.
    pub(super) fn of(values: &[UBig]) -> Self {
        let width = values.iter().map(|value| value.bit_len().div_ceil(64)).fold(1, usize::max);
        let mut numbers = Self::zeros(values.len(), 1, width);
        for (row, value) in values.iter().enumerate() {
            numbers.row_mut(row).iter_mut().zip(to_limbs(value)).for_each(|(cell, limb)| *cell = [limb]);
        }
        numbers
    }

    /// Gives every number at least `width` limbs.
    pub(super) fn widen(&mut self, width: usize) {
        if width > self.width {
            let mut wider = Self::zeros(self.cells.len() / self.width, 1, width);
            let pairs = wider.cells.chunks_exact_mut(width).zip(self.cells.chunks_exact(self.width));
            pairs.for_each(|(room, cells)| room[..cells.len()].copy_from_slice(cells));
            *self = wider;
        }
    }
}

impl<const L: usize> Numbers<L> {
    pub(super) fn get(&self, row: usize, column: usize) -> UBig {
        from_limbs(&self.row(row)[column / L * self.width..][..self.width], column % L)
    }

    pub(super) fn zeros(rows: usize, blocks: usize, width: usize) -> Self {
        Self { cells: vec![[0; L]; rows * blocks * width + usize::from(L > 1)], width, blocks }
    }

    /// As [`Self::zeros`], in the same space.
    pub(super) fn reset(&mut self, rows: usize, blocks: usize, width: usize) {
        (self.blocks, self.width) = (blocks, width);
        self.cells.clear();
        self.cells.resize(rows * blocks * width + usize::from(L > 1), [0; L]);
    }

    /// The limbs in use, placed so that no vector straddles two cache lines.
    #[inline(always)]
    fn in_use(&self) -> std::ops::Range<usize> {
        let start = (self.cells.as_ptr().addr() / size_of::<u64>()).wrapping_neg() % L;
        start..start + L * (self.cells.len() - usize::from(L > 1))
    }

    #[inline(always)]
    pub(super) fn aligned(&self) -> &[[u64; L]] {
        self.cells.as_flattened()[self.in_use()].as_chunks().0
    }

    #[inline(always)]
    pub(super) fn aligned_mut(&mut self) -> &mut [[u64; L]] {
        let limbs = self.in_use();
        self.cells.as_flattened_mut()[limbs].as_chunks_mut().0
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[[u64; L]] {
        let length = self.blocks * self.width;
        &self.aligned()[row * length..][..length]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [[u64; L]] {
        let length = self.blocks * self.width;
        &mut self.aligned_mut()[row * length..][..length]
    }

    /// Becomes `rows` rows, each the sum over its incoming edges of a row of `source` times the edge's weight.
    pub(super) fn carry_along(&mut self, source: &Self, edges: &[Edge], rows: usize, weights: Option<&Weights>) {
        let product_bits = weights.map(|weights| source.longest() + weights.bits);
        for width in product_bits.map_or(source.width, |bits| bits.div_ceil(64).max(1)).. {
            self.reset(rows, source.blocks, width);
            let overflowed = vectorised(
                #[inline(always)]
                || match weights {
                    None if self.width == 1 => self.add_words(source, edges, |_, limb| limb),
                    None if self.width > source.width => self.add(source, edges),
                    None if self.width == 2 => self.add_alike(source, edges, 2),
                    None if self.width == 3 => self.add_alike(source, edges, 3),
                    None => self.add_alike(source, edges, self.width),
                    Some(weights) if self.width == 1 && source.width == 1 => {
                        self.add_words(source, edges, |edge, limb| {
                            limb.wrapping_mul(weights.numbers.row(edge.label as usize)[0][0])
                        })
                    }
                    Some(weights) => self.add_products(source, edges, &weights.numbers),
                },
            );
            if !overflowed {
                return;
            }
        }
    }

    /// The bit length of the largest number.
    fn longest(&self) -> usize {
        let bits_at = |limb: usize| {
            let union =
                self.aligned().iter().skip(limb).step_by(self.width).flatten().fold(0, |union, word| union | word);
            (union != 0).then(|| 64 * (limb + 1) - union.leading_zeros() as usize)
        };
        (0..self.width).rev().find_map(bits_at).unwrap_or(0)
    }

    /// The case of one limb. Each of these sums returns whether any overflowed.
    #[inline(always)]
    fn add_words(&mut self, source: &Self, edges: &[Edge], term: impl Fn(&Edge, u64) -> u64) -> bool {
        let (mut overflows, blocks) = ([0; L], if L == 1 { 1 } else { self.blocks });
        let (sums, terms) = (self.aligned_mut(), source.aligned());
        for edge in edges {
            let sums = &mut sums[edge.to as usize * blocks..][..blocks];
            for (sum, &cell) in sums.iter_mut().zip(&terms[edge.from as usize * blocks..][..blocks]) {
                let carries = add_cell(sum, cell.map(|limb| term(edge, limb)), [0; L]);
                overflows = std::array::from_fn(|lane| overflows[lane] | carries[lane]);
            }
        }
        overflows != [0; L]
    }

    /// The case of equal widths. The loop over limbs is unrolled where `width` is a constant.
    #[inline(always)]
    fn add_alike(&mut self, source: &Self, edges: &[Edge], width: usize) -> bool {
        let (mut overflows, blocks) = ([0; L], if L == 1 { 1 } else { self.blocks });
        let (sums, terms) = (self.aligned_mut(), source.aligned());
        for edge in edges {
            for block in 0..blocks {
                let sums = &mut sums[(edge.to as usize * blocks + block) * width..][..width];
                let terms = &terms[(edge.from as usize * blocks + block) * width..][..width];
                let mut carries = [0; L];
                for (sum, &term) in sums.iter_mut().zip(terms) {
                    carries = add_cell(sum, term, carries);
                }
                overflows = std::array::from_fn(|lane| overflows[lane] | carries[lane]);
            }
        }
        overflows != [0; L]
    }

    #[inline(always)]
    fn add(&mut self, source: &Self, edges: &[Edge]) -> bool {
        let (mut overflows, width) = ([0; L], self.width);
        for edge in edges {
            let (sums, terms) = (self.row_mut(edge.to as usize), source.row(edge.from as usize));
            for block in 0..source.blocks {
                let (low, high) = sums[block * width..][..width].split_at_mut(source.width);
                let mut carries = [0; L];
                for (sum, &term) in low.iter_mut().zip(&terms[block * source.width..]) {
                    carries = add_cell(sum, term, carries);
                }
                for sum in high {
                    carries = add_cell(sum, [0; L], carries);
                }
                overflows = std::array::from_fn(|lane| overflows[lane] | carries[lane]);
            }
        }
        overflows != [0; L]
    }

    /// Every single product fits the width.
    #[inline(always)]
    fn add_products(&mut self, source: &Self, edges: &[Edge], weights: &Numbers<1>) -> bool {
        let (mut overflowed, width) = (false, self.width);
        for edge in edges {
            let weight = significant(weights.row(edge.label as usize), 0);
            // A count by size weighs by long powers of two, which only move the term up.
            let zeros = weight.iter().take_while(|&&[limb]| limb == 0).count();
            let weight = &weight[zeros..];
            let (sums, terms) = (self.row_mut(edge.to as usize), source.row(edge.from as usize));
            for block in 0..source.blocks {
                let (sum, term) =
                    (&mut sums[block * width..][zeros..width], &terms[block * source.width..][..source.width]);
                for lane in 0..L {
                    let term = significant(term, lane);
                    if term.len().min(weight.len()) >= LIBRARY_LIMBS {
                        let product = from_limbs(term, lane) * from_limbs(weight, 0);
                        overflowed |= add_multiple(sum, lane, to_limbs(&product), 1);
                    } else if !term.is_empty() {
                        for (shift, &[factor]) in weight.iter().enumerate() {
                            overflowed |=
                                add_multiple(&mut sum[shift..], lane, term.iter().map(|cell| cell[lane]), factor);
                        }
                    }
                }
            }
        }
        overflowed
    }
}

/// Adds `term` and `carries` into `sum`, and returns the carries out.
#[inline(always)]
fn add_cell<const L: usize>(sum: &mut [u64; L], term: [u64; L], carries: [u64; L]) -> [u64; L] {
    let old = *sum;
    let new: [u64; L] = std::array::from_fn(|lane| old[lane].wrapping_add(term[lane]).wrapping_add(carries[lane]));
    *sum = new;
    // The majority of the top bits, in a form that every vector unit has.
    std::array::from_fn(|lane| (old[lane] & term[lane] | (old[lane] | term[lane]) & !new[lane]) >> 63)
}

/// Adds `factor` times a number that is no longer than `sum` into one lane. Returns whether it overflowed.
#[inline(always)]
fn add_multiple<const L: usize>(
    sum: &mut [[u64; L]],
    lane: usize,
    limbs: impl ExactSizeIterator<Item = u64>,
    factor: u64,
) -> bool {
    let (low, high) = sum.split_at_mut(limbs.len());
    let mut carry = 0;
    for (cell, limb) in low.iter_mut().zip(limbs) {
        let total = u128::from(limb) * u128::from(factor) + u128::from(cell[lane]) + u128::from(carry);
        (cell[lane], carry) = (total as u64, (total >> 64) as u64);
    }
    for cell in high {
        let overflowed;
        (cell[lane], overflowed) = cell[lane].overflowing_add(carry);
        if !overflowed {
            return false;
        }
        carry = 1;
    }
    carry != 0
}

/// Without the leading zeros of one lane.
#[inline(always)]
fn significant<const L: usize>(cells: &[[u64; L]], lane: usize) -> &[[u64; L]] {
    &cells[..cells.iter().rposition(|cell| cell[lane] != 0).map_or(0, |top| top + 1)]
}

/// The library's words are narrower than a limb on some machines.
const WORDS_PER_LIMB: usize = (u64::BITS / Word::BITS) as usize;

fn from_limbs<const L: usize>(cells: &[[u64; L]], lane: usize) -> UBig {
    let words = |cell: &[u64; L]| -> [Word; WORDS_PER_LIMB] {
        std::array::from_fn(|place| (cell[lane] >> (place as u32 * Word::BITS)) as Word)
    };
    UBig::from_words(cells.iter().map(words).collect::<Vec<_>>().as_flattened())
}

fn to_limbs(number: &UBig) -> impl ExactSizeIterator<Item = u64> {
    let limb = |words: &[Word]| words.iter().rev().fold(0, |limb, &word| limb << Word::BITS | u128::from(word)) as u64;
    number.as_words().chunks(WORDS_PER_LIMB).map(limb)
}
