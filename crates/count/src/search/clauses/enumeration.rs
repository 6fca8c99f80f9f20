//! A table of the assignments to a component's shown variables, its *rows*, that finds which extend to a model.
//!
//! The caller asks a solver about one row at a time. The hidden values of a model serve every row that satisfies the
//! clauses which they leave, and a core refutes every row that agrees on it. So one answer settles many rows.

use krom_core::base::vectorised;
use krom_core::formula::{Clauses, Lit};

use super::truth_table::Cube;
use super::words::Word;

/// Rows are settled in *blocks* of two to this power words, which vector instructions take at once.
const BLOCK_BITS: u32 = 3;
type Block = [u64; 1 << BLOCK_BITS];

/// Some `rows` of the blocks whose number has `value` on `care`.
#[derive(Clone, Copy)]
struct BlockCube {
    rows: Block,
    care: u32,
    value: u32,
}

impl BlockCube {
    /// Where the `variables` have these `values`.
    fn new(variables: u32, values: u32) -> Self {
        let bits = Word { bits: variables.into(), index: 0 }.members();
        let Cube { rows, care, value } =
            bits.fold(Cube::ALL, |cube, bit| cube.and(Cube::of(bit, values >> bit & 1 == 1)));
        let is_inside = |word: usize| (word as u32 & care ^ value).is_multiple_of(1 << BLOCK_BITS);
        let rows = std::array::from_fn(|word| if is_inside(word) { rows } else { 0 });
        Self { rows, care: care >> BLOCK_BITS, value: value >> BLOCK_BITS }
    }

    /// Takes its rows out of those of the block with this `number`.
    #[inline(always)]
    fn strike(&self, number: u32, rows: &mut Block) {
        let applies = u64::from(number & self.care == self.value).wrapping_neg();
        rows.iter_mut().zip(&self.rows).for_each(|(rows, own)| *rows &= !(own & applies));
    }
}

/// The shown literals of a clause, as bits of a row's number.
#[derive(Clone, Copy, Default)]
struct Shown {
    variables: u32,
    positive: u32,
}

pub(super) struct Enumeration {
    /// The shown variables, by their bit in a row's number.
    pub(super) shown: Vec<usize>,
    /// The two sides of each clause that has a shown literal.
    shown_sides: Vec<Shown>,
    hidden_sides: Clauses,
    /// The clauses that the hidden values leave, and their cubes by the lowest bit of a block's number that they read.
    left: Vec<Shown>,
    cubes: Vec<Vec<BlockCube>>,
    /// What [`Self::clear`] has yet to do.
    subtrees: Vec<(u32, u32, Block)>,
    /// Whole blocks, like `models`.
    unsettled: Vec<u64>,
    /// The row in question. All before it are settled.
    pub(super) row: u32,
    settled: u64,
    /// Whether the rows being settled have models.
    is_confirming: bool,
    models: Vec<u64>,
    /// Steps that the caller has yet to take over, each of a few nanoseconds.
    pub(super) work: usize,
}

impl Enumeration {
    /// Variable `i` of the `clauses` is `variables[i]`. Fewer than 32 may be shown.
    pub(super) fn new(variables: &[usize], clauses: &Clauses, is_shown: impl Fn(usize) -> bool) -> Self {
        let mut shown: Vec<usize> = (0..variables.len()).filter(|&local| is_shown(variables[local])).collect();
        let mut strain = vec![0; variables.len()];
        for clause in clauses.iter() {
            clause.iter().for_each(|literal| strain[literal.variable()] += 64usize >> clause.len().min(6));
        }
        // The variables that constrain least change fastest.
        shown.sort_by_key(|&local| strain[local]);
        let mut bits = vec![0u32; variables.len()];
        shown.iter().enumerate().for_each(|(bit, &local)| bits[local] = 1 << bit);
        let (mut shown_sides, mut hidden_sides) = (Vec::new(), Clauses::default());
        for clause in clauses.iter() {
            let side = clause.iter().fold(Shown::default(), |side, literal| {
                let bit = bits[literal.variable()];
                Shown { variables: side.variables | bit, positive: side.positive | (bit * u32::from(literal.value())) }
            });
            if side.variables != 0 {
                shown_sides.push(side);
                let hidden = clause.iter().filter(|literal| bits[literal.variable()] == 0);
                hidden_sides.push(hidden.map(|literal| literal.on(variables[literal.variable()])));
            }
        }
        let rows = 1usize << shown.len();
        let mut unsettled = vec![u64::MAX >> 64usize.saturating_sub(rows); rows.div_ceil(64)];
        unsettled.resize(unsettled.len().max(1 << BLOCK_BITS), 0);
        Self {
            shown_sides,
            hidden_sides,
            left: Vec::new(),
            subtrees: Vec::new(),
            cubes: vec![Vec::new(); shown.len()],
            row: 0,
            settled: 0,
            is_confirming: false,
            models: vec![0; unsettled.len()],
            unsettled,
            work: 100 + 10 * clauses.items().len() + rows / 128,
            shown: shown.into_iter().map(|local| variables[local]).collect(),
        }
    }

    /// The settled rows that extend to a model.
    pub(super) fn models(&self) -> &[u64] {
        &self.models[..(1usize << self.shown.len()).div_ceil(64)]
    }

    /// The rows that are not settled, over those that are.
    pub(super) fn odds_of_unsettled(&self) -> f64 {
        ((1u64 << self.shown.len()) - self.settled) as f64 / (self.settled + 1) as f64
    }

    /// Moves on to the first row that is not settled. Returns false if there is none.
    pub(super) fn advance(&mut self) -> bool {
        let start = self.row as usize / 64;
        let Some(skipped) = self.unsettled[start..].iter().position(|&word| word != 0) else { return false };
        self.row = 64 * (start + skipped) as u32 + self.unsettled[start + skipped].trailing_zeros();
        self.work += skipped / 8;
        true
    }

    /// Settles the rows that agree with the present one on the bits of `core`, none of which has a model.
    pub(super) fn refute(&mut self, core: u32) {
        self.left.clear();
        self.is_confirming = false;
        self.settle(core);
    }

    /// Settles the rows that the hidden values of a model of the present row serve.
    pub(super) fn confirm(&mut self, holds: impl Fn(Lit) -> bool) {
        let sides = self.shown_sides.iter().zip(self.hidden_sides.iter());
        self.left.clear();
        self.left.extend(sides.filter(|(_, hidden)| !hidden.iter().copied().any(&holds)).map(|(&shown, _)| shown));
        self.work += self.shown_sides.len();
        // The present row satisfies every clause, so a unit fixes a variable at its value there.
        let (row, mut fixed, mut before) = (self.row, 0, u32::MAX);
        while std::mem::replace(&mut before, fixed) != fixed {
            self.work += self.left.len() / 2;
            self.left.retain_mut(|clause| {
                let is_satisfied = clause.variables & !(clause.positive ^ row) & fixed != 0;
                clause.variables &= !fixed;
                let is_unit = !is_satisfied && clause.variables.is_power_of_two();
                fixed |= if is_unit { clause.variables } else { 0 };
                !is_satisfied && !is_unit
            });
        }
        self.is_confirming = true;
        self.settle(fixed);
    }

    /// Settles the rows that agree with the present one on `fixed` and satisfy what is left.
    fn settle(&mut self, fixed: u32) {
        let BlockCube { mut rows, care, value } = BlockCube::new(fixed, self.row);
        self.cubes.iter_mut().for_each(Vec::clear);
        for clause in &self.left {
            match BlockCube::new(clause.variables, !clause.positive) {
                cube @ BlockCube { care: 0, .. } => cube.strike(0, &mut rows),
                cube => self.cubes[cube.care.trailing_zeros() as usize].push(cube),
            }
        }
        self.work += 10 + 3 * self.left.len();
        let free = ((self.unsettled.len() >> BLOCK_BITS) - 1) as u32 & !care;
        vectorised(
            #[inline(always)]
            || self.clear(value, free, rows),
        );
    }

    /// Settles `rows` in the blocks whose numbers are `number` with any of the `free` bits, except in the cubes. It goes
    /// depth first from the highest bit, and leaves a subtree once the cubes have struck out all its rows.
    #[inline(always)]
    fn clear(&mut self, mut number: u32, mut free: u32, mut rows: Block) {
        let first = self.row >> (6 + BLOCK_BITS);
        loop {
            self.work += 3;
            if let Some(bit) = free.checked_ilog2() {
                free ^= 1 << bit;
                for number in [number | 1 << bit, number].into_iter().filter(|number| number | free >= first) {
                    let (cubes, mut left) = (&self.cubes[bit as usize], rows);
                    cubes.iter().for_each(|cube| cube.strike(number, &mut left));
                    self.work += cubes.len() / 4;
                    if left.iter().fold(0, |all, word| all | word) != 0 {
                        self.subtrees.push((number, free, left));
                    }
                }
            } else {
                let start = (number as usize) << BLOCK_BITS;
                let words =
                    self.unsettled[start..][..rows.len()].iter_mut().zip(&mut self.models[start..][..rows.len()]);
                for ((unsettled, models), rows) in words.zip(rows) {
                    let new = *unsettled & rows;
                    (*unsettled, self.settled) = (*unsettled ^ new, self.settled + u64::from(new.count_ones()));
                    *models |= if self.is_confirming { new } else { 0 };
                }
            }
            let Some(next) = self.subtrees.pop() else { return };
            (number, free, rows) = next;
        }
    }
}
