//! Takes a table through several steps at a time.
//!
//! A few consecutive steps touch only some slots. States that agree on the other slots form a group, and groups never
//! mix. So the table is cut into chunks that fit the cache, and threads take chunks. Where most combinations of a group
//! and a touched part are reachable, a chunk becomes a dense matrix of the two: transitions are worked out once for its
//! rows, and the groups ride along in vector lanes.

use super::keys::KeySet;
use super::leap;
use super::limbs::{Numbers, Weights};
use super::rule::{Rule, Transition};
use super::table::{Chunk, in_buckets, whole};
use crate::bits::Bits;
use crate::budget::Budget;
use crate::error::Limit;

pub(super) const LANES: usize = 8;
/// The longest window, in steps.
const MAX_STAGES: usize = 24;
/// How many bits the estimated number of states may grow within a window.
const MAX_GROWTH: f32 = 3.0;
/// Cutting a table costs the square of the number of chunks.
const MAX_BUCKETS: usize = 2048;

/// A step with its numbers.
pub(super) struct Stage<const W: usize> {
    pub(super) rule: Rule<W>,
    /// `None` where every weight is one.
    pub(super) weights: Option<Weights>,
    pub(super) log_states: f32,
}

/// Sizes that suit the processor. Tests shrink them, so that small formulas take the paths of large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// A table of fewer bytes is not cut into chunks.
    pub(crate) small_table: usize,
    pub(crate) chunk_bytes: usize,
    /// A matrix may have this many entries for each reachable state.
    pub(crate) max_sparsity: usize,
    /// A leap is made of matrices whose numbers begin with about this many limbs.
    pub(crate) stretch_limbs: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { small_table: 16 << 10, chunk_bytes: 128 << 10, max_sparsity: 10, stretch_limbs: 8 }
    }
}

/// Takes `table` through some of `stages`, at least one, and returns the new table and how many.
pub(super) fn advance<'a, const W: usize>(
    table: Vec<Chunk<'a, W>>,
    stages: &[Stage<W>],
    tuning: Tuning,
    budget: &'a Budget,
) -> Result<(Vec<Chunk<'a, W>>, usize), Limit> {
    let bytes: usize = table.iter().map(Chunk::bytes).sum();
    let rows: usize = table.iter().map(|chunk| chunk.keys.len()).sum();
    if table.iter().any(|chunk| leap::suits(rows, chunk.numbers.width, tuning)) {
        return leap::leap(whole(table, budget)?, stages, tuning, budget).map(|(chunk, taken)| (vec![chunk], taken));
    }
    if bytes < tuning.small_table {
        let is_small =
            |states, width| 8 * states * (W + width) < tuning.small_table && !leap::suits(states, width, tuning);
        return sparse(whole(table, budget)?, stages, is_small, budget).map(|(chunk, taken)| (vec![chunk], taken));
    }
    let (length, may_be_dense) = choose(&table, rows, bytes.div_ceil(tuning.chunk_bytes), stages);
    let window = &stages[..length];
    let touched = window.iter().fold(Bits::EMPTY, |touched, stage| touched | stage.rule.touched);
    let growth = window.iter().map(|stage| stage.log_states - stages[0].log_states).fold(0.0, f32::max).exp2();
    let longer: f32 = window.iter().flat_map(|stage| &stage.weights).map(Weights::limbs).sum();
    let buckets = ((bytes as f32 + 8.0 * longer * rows as f32) * growth / tuning.chunk_bytes as f32) as usize;
    // An equal share for every thread.
    let buckets = if buckets > 1 { buckets.next_multiple_of(rayon::current_num_threads()).min(MAX_BUCKETS) } else { 1 };
    let step = |chunk: Chunk<'a, W>| match may_be_dense.then(|| Matrix::layout(&chunk, touched, tuning)).flatten() {
        Some(matrix) => matrix.advance(chunk, window, budget),
        None => Ok(sparse(chunk, window, |_, _| true, budget)?.0),
    };
    Ok((in_buckets(table, touched, buckets, budget, step)?, length))
}

/// From a sample of the states: how many stages to take, and whether they touch little enough for a matrix.
fn choose<const W: usize>(table: &[Chunk<W>], rows: usize, chunks: usize, stages: &[Stage<W>]) -> (usize, bool) {
    let size = (rows / 24).clamp(rows.min(64), 768);
    let stride = rows / size.max(1);
    // An odd stride avoids falling in step with the table's powers of two.
    let sample: Vec<Bits<W>> = table.iter().flat_map(|chunk| chunk.keys.iter().step_by(stride | 1)).copied().collect();
    let distinct = |mask: Bits<W>| KeySet::numbering(sample.iter().map(|&key| key & mask)).0.len();
    let within_growth =
        stages.iter().take(MAX_STAGES).take_while(|stage| stage.log_states <= stages[0].log_states + MAX_GROWTH);
    let touched: Vec<Bits<W>> = within_growth
        .scan(Bits::EMPTY, |touched, stage| {
            *touched |= stage.rule.touched;
            Some(*touched)
        })
        .collect();
    let dense = touched.partition_point(|&touched| distinct(touched) <= sample.len() / 4);
    if dense >= touched.len().min(3) {
        return (dense, true);
    }
    let groups_wanted = (8 * chunks).min(sample.len() * 2 / 3);
    (touched.partition_point(|&touched| distinct(Bits::FULL - touched) >= groups_wanted).max(1), false)
}

/// Follows every state by itself.
fn sparse<'a, const W: usize>(
    Chunk { mut keys, mut numbers, lease }: Chunk<'a, W>,
    stages: &[Stage<W>],
    goes_on: impl Fn(usize, usize) -> bool,
    budget: &'a Budget,
) -> Result<(Chunk<'a, W>, usize), Limit> {
    let taken = follow(&mut keys, &mut numbers, stages, goes_on, budget)?;
    drop(lease);
    Ok((Chunk::new(keys, numbers, budget)?, taken))
}

/// Takes the first of `stages`, and more while `goes_on` says so of the states' number and width. Returns how many.
pub(super) fn follow<const W: usize, const L: usize>(
    keys: &mut Vec<Bits<W>>,
    numbers: &mut Numbers<L>,
    stages: &[Stage<W>],
    goes_on: impl Fn(usize, usize) -> bool,
    budget: &Budget,
) -> Result<usize, Limit> {
    let (mut transition, mut next) = (Transition::default(), Numbers::default());
    for (stage, taken) in stages.iter().zip(1..) {
        budget.check()?;
        let limbs = numbers.width + stage.weights.as_ref().map_or(0, |weights| weights.limbs() as usize);
        let _scratch =
            budget.lease(keys.len() * (Transition::<W>::BYTES_PER_STATE + 24 * L * numbers.blocks * limbs))?;
        stage.rule.follow(keys, &mut transition);
        next.carry_along(numbers, &transition.edges, transition.states.keys.len(), stage.weights.as_ref());
        std::mem::swap(keys, &mut transition.states.keys);
        std::mem::swap(numbers, &mut next);
        if !goes_on(keys.len(), numbers.width) {
            return Ok(taken);
        }
    }
    Ok(stages.len())
}

/// Where each state of a chunk goes in a matrix with a row for each touched part and a column for each group.
struct Matrix<const W: usize> {
    parts: Vec<Bits<W>>,
    rows: Vec<u32>,
    groups: Vec<Bits<W>>,
    columns: Vec<u32>,
}

impl<const W: usize> Matrix<W> {
    /// `None` if the matrix would be mostly zeros.
    fn layout(chunk: &Chunk<W>, touched: Bits<W>, tuning: Tuning) -> Option<Self> {
        let (parts, rows) = KeySet::numbering(chunk.keys.iter().map(|&key| key & touched));
        let (groups, columns) = KeySet::numbering(chunk.keys.iter().map(|&key| key - touched));
        let entries = parts.len() * groups.len().next_multiple_of(LANES);
        (entries <= tuning.max_sparsity * chunk.keys.len()).then_some(Self { parts, rows, groups, columns })
    }

    fn advance<'a>(self, chunk: Chunk<'a, W>, stages: &[Stage<W>], budget: &'a Budget) -> Result<Chunk<'a, W>, Limit> {
        let (blocks, width) = (self.groups.len().div_ceil(LANES), chunk.numbers.width);
        let mut numbers = Numbers::<LANES>::zeros(self.parts.len(), blocks, width);
        for ((number, &row), &column) in chunk.numbers.cells.chunks_exact(width).zip(&self.rows).zip(&self.columns) {
            let block = &mut numbers.cells[(row as usize * blocks + column as usize / LANES) * width..][..width];
            block.iter_mut().zip(number).for_each(|(cell, &[limb])| cell[column as usize % LANES] = limb);
        }
        drop(chunk);
        let mut parts = self.parts;
        follow(&mut parts, &mut numbers, stages, |_, _| true, budget)?;

        // Which lanes of each block hold a reachable state.
        let occupied = |block: &[[u64; LANES]]| {
            let union =
                block.iter().fold([0; LANES], |union, cell| std::array::from_fn(|lane| union[lane] | cell[lane]));
            (0..LANES).fold(0u8, |lanes, lane| lanes | u8::from(union[lane] != 0) << lane)
        };
        let width = numbers.width;
        let lanes: Vec<u8> = numbers.cells.chunks_exact(width).map(occupied).collect();
        let states = lanes.iter().map(|lanes| lanes.count_ones() as usize).sum();
        // Each state is written whether reachable or not, and kept only if so; hence the one spare row.
        let mut result = Chunk::zeros(states + 1, width, budget)?;
        let mut next = 0;
        for (row, &part) in parts.iter().enumerate() {
            let row_blocks = numbers.row(row).chunks_exact(width).zip(&lanes[row * blocks..]);
            for ((block, lanes), groups) in row_blocks.zip(self.groups.chunks(LANES)) {
                for (lane, &group) in groups.iter().enumerate() {
                    result.keys[next] = part | group;
                    match block {
                        [cell] => result.numbers.cells[next] = [cell[lane]],
                        _ => result
                            .numbers
                            .row_mut(next)
                            .iter_mut()
                            .zip(block)
                            .for_each(|(limb, cell)| *limb = [cell[lane]]),
                    }
                    next += usize::from(lanes >> lane & 1);
                }
            }
        }
        result.keys.truncate(states);
        result.numbers.cells.truncate(states * width);
        Ok(result)
    }
}
