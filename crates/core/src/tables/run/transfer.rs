//! Takes a table of few states and long numbers through many steps at once: the transfer-matrix method.
//!
//! Step by step, a long narrow formula would take quadratic time, since every step adds numbers as long as the answer.
//! But the steps are linear. So a stretch of them becomes a matrix of short numbers, matrices of about the same length
//! are multiplied together, and only the long products meet the table.

use dashu_int::UBig;
use rayon::prelude::*;

use super::limbs::Numbers;
use super::stage::{Follower, LANES, Stage};
use super::table::Chunk;
use super::window::Tuning;
use crate::base::{Bits, Budget, Lease, Limit, words};

/// With more states, a matrix costs about as much as the steps that it stands for.
pub const MAX_TRANSFER_STATES: usize = 128;

/// Whether a table of `states` numbers, each of `width` limbs, should go by transfer matrices.
pub(super) fn suits(states: usize, width: usize, tuning: Tuning) -> bool {
    (1..=MAX_TRANSFER_STATES).contains(&states) && width >= tuning.stretch_limbs * (2 + states / 2)
}

/// Takes `table` through some of `stages`, at least one, and returns the new table and how many.
pub(super) fn advance<'a, const W: usize>(
    table: Chunk<'a, W>,
    stages: &[Stage<W>],
    tuning: Tuning,
    budget: &'a Budget,
) -> Result<(Chunk<'a, W>, usize), Limit> {
    let (mut keys, width, mut taken) = (table.keys, table.numbers.width, 0);
    // In order, each under half the length of the one before.
    let mut waiting: Vec<Matrix> = Vec::new();
    loop {
        let (mut matrix, length) = stretch(&mut keys, &stages[taken..], tuning, budget)?;
        while let Some(earlier) = waiting.pop_if(|earlier| words(&earlier.entries) <= 2 * words(&matrix.entries)) {
            matrix = earlier.followed_by(&matrix, budget)?;
        }
        taken += length;
        // Joining two matrices takes as many times the work of applying one as a row has entries.
        let is_long = 2 * matrix.entries_per_row() * words(&matrix.entries) > width;
        waiting.push(matrix);
        if is_long || taken == stages.len() || !(1..=MAX_TRANSFER_STATES).contains(&keys.len()) {
            break;
        }
    }
    let entries = (0..table.numbers.cells.len() / width).map(|row| table.numbers.get(row, 0)).collect();
    let start = Matrix { rows: 1, entries, _lease: table.lease };
    let end = waiting.iter().try_fold(start, |row, matrix| row.followed_by(matrix, budget))?;
    Ok((Chunk::new(keys, Numbers::of(&end.entries), budget)?, taken))
}

/// The matrix of the first few `stages` from the states `keys`, which it advances, and how many it took.
fn stretch<'a, const W: usize>(
    keys: &mut Vec<Bits<W>>,
    stages: &[Stage<W>],
    tuning: Tuning,
    budget: &'a Budget,
) -> Result<(Matrix<'a>, usize), Limit> {
    let rows = keys.len();
    let mut numbers = Numbers::<LANES>::zeros(rows, rows.div_ceil(LANES), 1);
    (0..rows).for_each(|state| numbers.row_mut(state)[state / LANES][state % LANES] = 1);
    // It had better end where the states are few.
    let goes_on = |states: usize, width: usize| {
        states <= 2 * MAX_TRANSFER_STATES && width <= tuning.stretch_limbs * (1 + usize::from(states > rows))
    };
    let length = Follower::default().follow(keys, &mut numbers, stages, goes_on, budget)?;
    let lease = Matrix::lease(rows * keys.len(), numbers.width, budget)?;
    let (numbers, columns) = (&numbers, keys.len());
    let entries = (0..rows).flat_map(|from| (0..columns).map(move |to| numbers.get(to, from))).collect();
    Ok((Matrix { rows, entries, _lease: lease }, length))
}

/// A row for each state before some steps, and a column for each after them.
struct Matrix<'a> {
    rows: usize,
    entries: Vec<UBig>,
    _lease: Lease<'a>,
}

impl<'a> Matrix<'a> {
    fn lease(entries: usize, words: usize, budget: &'a Budget) -> Result<Lease<'a>, Limit> {
        budget.lease(entries * (size_of::<UBig>() + 9 * words))
    }

    /// Those that are not zero, on average.
    fn entries_per_row(&self) -> usize {
        self.entries.iter().filter(|entry| !entry.is_zero()).count().div_ceil(self.rows)
    }

    fn followed_by(&self, next: &Self, budget: &'a Budget) -> Result<Self, Limit> {
        let columns = next.entries.len() / next.rows;
        let lease = Self::lease(self.rows * columns, words(&self.entries) + words(&next.entries), budget)?;
        let entry = |index: usize| {
            let (row, mut meter) = (&self.entries[index / columns * next.rows..][..next.rows], budget.meter());
            let pairs = row.iter().zip(next.entries[index % columns..].iter().step_by(columns));
            budget.check()?;
            pairs.filter(|(left, right)| !left.is_zero() && !right.is_zero()).try_fold(
                UBig::ZERO,
                |sum, (left, right)| {
                    meter.tick(8 * left.as_words().len())?;
                    Ok(sum + left * right)
                },
            )
        };
        let entries = (0..self.rows * columns).into_par_iter().map(entry).collect::<Result<_, Limit>>()?;
        Ok(Self { rows: self.rows, entries, _lease: lease })
    }
}
