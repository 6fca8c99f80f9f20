//! Sequences as bit vectors by position (Definitions 2.2 and 2.6), with LCR and the K-rule (2.8 and 2.9).
//!
//! A cell is three adjacent bits, and a word holds 21 cells, which are tested together.

use krom_core::base::{Budget, Result};
use krom_core::formula::Lit;

use super::WIDTH;
use super::collection::Collection;

const CELLS_PER_WORD: usize = 21;
/// The first position of every cell in a word.
const CELL_STARTS: u64 = 0x1249_2492_4924_9249;
/// A bit that belongs to no cell, and so is zero in every sequence.
const NOWHERE: usize = 63;

/// Where each literal of a collection is in a sequence.
///
/// The methods expect all positions of a literal to have the same entry, as rule 1 has it. So a sequence is held
/// without the zeros that its endpoint cells have for their other literals; [`Layout::show`] puts them in.
pub(crate) struct Layout {
    pub(crate) collection: Collection,
    /// The length of a sequence.
    pub(super) words: usize,
    /// For each literal, the sequence that is 1 in just its positions.
    positions: Vec<u64>,
    first_positions: Vec<usize>,
    literal_at: Vec<Lit>,
    /// The sequence that is 1 in every position.
    full: Vec<u64>,
}

/// The first position of each cell that has a 1 entry.
#[inline(always)]
fn occupied(word: u64) -> u64 {
    (word | word >> 1 | word >> 2) & CELL_STARTS
}

/// The 1 entries of the loner cells (Definition 2.5).
#[inline(always)]
fn loners(word: u64) -> u64 {
    let crowded = (word & word >> 1 | (word | word >> 1) & word >> 2) & CELL_STARTS;
    word & !(crowded * 0b111)
}

/// The word that holds a cell, and the cell's first bit there.
#[inline(always)]
fn place(cell: usize) -> (usize, usize) {
    (cell / CELLS_PER_WORD, cell % CELLS_PER_WORD * WIDTH)
}

/// The three entries of a cell, the first lowest.
#[inline(always)]
pub(super) fn entries(sequence: &[u64], cell: usize) -> u8 {
    let (word, shift) = place(cell);
    (sequence[word] >> shift & 0b111) as u8
}

impl Layout {
    pub(super) fn words_for(collection: &Collection) -> usize {
        collection.clauses.len().div_ceil(CELLS_PER_WORD).max(1)
    }

    pub(super) fn new(collection: Collection, budget: &Budget) -> Result<Self> {
        let (words, literals) = (Self::words_for(&collection), collection.literals().len());
        let (mut positions, mut first_positions) = (vec![0; literals * words], vec![NOWHERE; literals]);
        let (mut literal_at, mut full, mut meter) = (vec![Lit::default(); 64 * words], vec![0; words], budget.meter());
        for (cell, clause) in collection.clauses.iter().enumerate() {
            meter.tick(WIDTH)?;
            let (word, shift) = place(cell);
            for (&literal, bit) in clause.iter().zip(shift..) {
                positions[literal.index() * words + word] |= 1 << bit;
                full[word] |= 1 << bit;
                literal_at[64 * word + bit] = literal;
                if first_positions[literal.index()] == NOWHERE {
                    first_positions[literal.index()] = 64 * word + bit;
                }
            }
        }
        Ok(Self { collection, words, positions, first_positions, literal_at, full })
    }

    #[inline(always)]
    pub(super) fn positions(&self, literal: Lit) -> &[u64] {
        &self.positions[literal.index() * self.words..][..self.words]
    }

    /// Whether `literal` has 1 entries in `sequence`.
    #[inline(always)]
    pub(crate) fn has(&self, sequence: &[u64], literal: Lit) -> bool {
        let position = self.first_positions[literal.index()];
        sequence[position / 64] >> (position % 64) & 1 == 1
    }

    /// The Φ rule: no variable is zero in both signs, or in the only sign that it has. This loses no solution, since a
    /// solution has one sign of each variable, and stays one when a pure literal is made true.
    pub(super) fn has_every_variable(&self, sequence: &[u64]) -> bool {
        self.collection.literals().step_by(2).all(|literal| self.has(sequence, literal) || self.has(sequence, !literal))
    }

    /// The literals that have 1 entries in `sequence`.
    pub(crate) fn ones(&self, sequence: &[u64]) -> impl Iterator<Item = Lit> {
        self.collection.literals().filter(move |&literal| self.has(sequence, literal))
    }

    /// The literals that have 1 entries in one cell of `sequence`.
    pub(super) fn ones_in(&self, sequence: &[u64], cell: usize) -> impl Iterator<Item = Lit> {
        self.collection.clauses[cell].iter().copied().filter(move |&literal| self.has(sequence, literal))
    }

    /// A bit-change (Definition 2.7) in every position of `literal`.
    #[inline(always)]
    pub(super) fn clear(&self, sequence: &mut [u64], literal: Lit) {
        sequence.iter_mut().zip(self.positions(literal)).for_each(|(word, positions)| *word &= !positions);
    }

    /// Writes a sequence as constructed: 1 except for the negations of its endpoints.
    pub(super) fn construct(&self, sequence: &mut [u64], endpoints: [Lit; 2]) {
        sequence.copy_from_slice(&self.full);
        endpoints.into_iter().for_each(|endpoint| self.clear(sequence, !endpoint));
    }

    /// Applies LCR, and says whether the K-rule then holds.
    pub(crate) fn comply(&self, sequence: &mut [u64]) -> bool {
        self.comply_beyond(sequence, |_| 0)
    }

    /// Writes the intersection (Definition 2.12) of two compliant sequences, then does as [`Layout::comply`].
    #[inline]
    pub(crate) fn intersect(&self, left: &[u64], right: &[u64], result: &mut [u64]) -> bool {
        result.iter_mut().zip(left.iter().zip(right)).for_each(|(word, (left, right))| *word = left & right);
        self.comply_beyond(result, |word| loners(left[word]) | loners(right[word]))
    }

    /// `settled` gives, for a word, the loners whose negations are known to be gone.
    #[inline(always)]
    fn comply_beyond(&self, sequence: &mut [u64], settled: impl Fn(usize) -> u64) -> bool {
        // The words are visited in a ring until a whole turn changes nothing.
        let (mut word, mut unchanged) = (0, 0);
        while unchanged < self.words {
            if occupied(sequence[word]) != occupied(self.full[word]) {
                return false;
            }
            unchanged += 1;
            let mut fresh = loners(sequence[word]);
            if fresh != 0 {
                fresh &= !settled(word);
            }
            while fresh != 0 {
                let negation = !self.literal_at[64 * word + fresh.trailing_zeros() as usize];
                if self.has(sequence, negation) {
                    self.clear(sequence, negation);
                    unchanged = 0;
                }
                fresh &= fresh - 1;
            }
            word = if word + 1 == self.words { 0 } else { word + 1 };
        }
        true
    }

    /// A sequence as the paper prints it, such as `100|010|011`, given each endpoint and its cell.
    pub(crate) fn show(&self, sequence: &[u64], endpoints: &[(Lit, usize)]) -> String {
        let show_cell = |(cell, clause): (usize, &[Lit])| {
            let is_allowed = |literal| endpoints.iter().all(|&(endpoint, home)| home != cell || endpoint == literal);
            let entry = |&literal: &Lit| if self.has(sequence, literal) && is_allowed(literal) { '1' } else { '0' };
            clause.iter().map(entry).collect::<String>()
        };
        self.collection.clauses.iter().enumerate().map(show_cell).collect::<Vec<_>>().join("|")
    }
}
