//! The combinations that are neither covered nor known to be impossible, as rows of bits.
//!
//! A *stem* is a combination less one literal. Its row holds the literals that make an open combination with it, so a
//! combination has a bit in the row of each of its stems.

use krom_core::base::{Budget, Lease, Limit, Meter};
use krom_core::formula::Lit;

use super::choice::{Choice, choices};

pub(super) struct Open<'a> {
    pub(super) strength: usize,
    /// Of each row.
    words: usize,
    bits: Vec<u64>,
    /// The number of bits in each row.
    sizes: Vec<u32>,
    /// For each literal, the sizes of the rows whose stems have it: a measure of what it still lacks.
    degrees: Vec<u64>,
    _room: Lease<'a>,
}

#[inline]
fn row_of(stem: &[Lit]) -> usize {
    match *stem {
        [] => 0,
        [only] => only.index(),
        [first, second, ..] => {
            let (low, high) = (first.index().min(second.index()), first.index().max(second.index()));
            high * (high - 1) / 2 + low
        }
    }
}

fn stems(literals: usize, strength: usize) -> usize {
    [0, 1, literals, literals.saturating_mul(literals.saturating_sub(1)) / 2][strength]
}

impl<'a> Open<'a> {
    pub(super) fn bytes(variables: usize, strength: usize) -> usize {
        stems(2 * variables, strength).saturating_mul(8 * variables.div_ceil(32) + 4)
    }

    /// Every combination of `strength` of the `literals`, which are those of the first variables, on different variables.
    pub(super) fn all(literals: &[Lit], strength: usize, budget: &'a Budget) -> Result<Self, Limit> {
        let (count, words) = (literals.len(), literals.len().div_ceil(64));
        let rows = stems(count, strength);
        let bytes = Some(Self::bytes(count / 2, strength)).filter(|&bytes| bytes <= budget.leasable());
        let _room = budget.lease(bytes.ok_or(Limit::Memory)?)?;
        let (bits, sizes, degrees) = (vec![0; rows * words], vec![0; rows], vec![0; count]);
        let mut open = Self { strength, words, bits, sizes, degrees, _room };
        let (full, size, mut meter) = (open.mask(literals), count - 2 * (strength - 1), budget.meter());
        for stem in choices(literals, strength - 1).filter(|stem| !matches!(**stem, [a, b] if a == !b)) {
            meter.tick(words)?;
            let row = &mut open.bits[row_of(&stem) * words..][..words];
            row.copy_from_slice(&full);
            for literal in stem.iter() {
                row[literal.variable() / 32] &= !(0b11 << (2 * literal.variable() % 64));
                open.degrees[literal.index()] += size as u64;
            }
            open.sizes[row_of(&stem)] = size as u32;
        }
        Ok(open)
    }

    fn mask(&self, literals: &[Lit]) -> Vec<u64> {
        let mut mask = vec![0; self.words];
        literals.iter().for_each(|literal| mask[literal.index() / 64] |= 1 << (literal.index() % 64));
        mask
    }

    #[inline]
    pub(super) fn degree(&self, literal: Lit) -> u64 {
        self.degrees[literal.index()]
    }

    #[inline]
    pub(super) fn size(&self, stem: &[Lit]) -> usize {
        self.sizes[row_of(stem)] as usize
    }

    /// The literals that make an open combination with `stem`.
    #[inline]
    pub(super) fn partners(&self, stem: &[Lit]) -> impl Iterator<Item = Lit> + use<'_> {
        let row = row_of(stem);
        let words = &self.bits[row * self.words..][..if self.sizes[row] == 0 { 0 } else { self.words }];
        words.iter().enumerate().filter(|(_, word)| **word != 0).flat_map(|(place, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & (rest - 1)).filter(|&rest| rest != 0));
            rests.map(move |rest| Lit::from_index(64 * place + rest.trailing_zeros() as usize))
        })
    }

    /// Closes the combination of `stem` and `last`, if it is open.
    pub(super) fn close(&mut self, stem: Choice, last: Lit) {
        if !self.clear(&stem, last) {
            return;
        }
        for place in 0..stem.len() {
            let mut other = stem;
            other.literals[place] = last;
            self.clear(&other, stem[place]);
        }
    }

    /// Closes every combination of the `literals` of one model.
    pub(super) fn cover(&mut self, literals: &[Lit], meter: &mut Meter) -> Result<(), Limit> {
        let mask = self.mask(literals);
        for stem in choices(literals, self.strength - 1) {
            if self.size(&stem) == 0 {
                meter.tick(1)?;
                continue;
            }
            meter.tick(self.words)?;
            let mut closed = 0;
            for (word, held) in self.bits[row_of(&stem) * self.words..].iter_mut().zip(&mask) {
                closed += (*word & held).count_ones();
                *word &= !held;
            }
            self.shrink(&stem, closed);
        }
        Ok(())
    }

    /// Returns whether the bit was set.
    #[inline]
    fn clear(&mut self, stem: &[Lit], last: Lit) -> bool {
        let (word, bit) = (&mut self.bits[row_of(stem) * self.words + last.index() / 64], 1 << (last.index() % 64));
        let was_set = *word & bit != 0;
        if was_set {
            *word &= !bit;
            self.shrink(stem, 1);
        }
        was_set
    }

    #[inline]
    fn shrink(&mut self, stem: &[Lit], closed: u32) {
        self.sizes[row_of(stem)] -= closed;
        stem.iter().for_each(|literal| self.degrees[literal.index()] -= u64::from(closed));
    }
}
