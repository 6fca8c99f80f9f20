//! Takes a table through several steps at a time.
//!
//! A few consecutive steps touch only some slots. States that agree on the other slots form a group, and groups never
//! mix. So the table is cut into chunks that fit the cache, and threads take chunks. It passes through memory once for
//! the whole window.

use super::keys::KeySet;
use super::limbs::Weights;
use super::matrix::Layout;
use super::stage::{Follower, Stage};
use super::table::{Chunk, bytes, in_buckets, whole};
use super::transfer;
use crate::base::{Bits, Budget, Limit};

/// The longest window, in steps.
const MAX_STAGES: usize = 24;
/// How many bits the estimated number of states may grow within a window.
const MAX_GROWTH: f32 = 3.0;
/// Cutting a table costs the square of the number of chunks.
const MAX_BUCKETS: usize = 2048;
/// Only one matrix at a time has to fit the cache, so a chunk of matrices may be this many times as large.
const DENSE_CHUNKS: usize = 8;

/// Sizes that suit the processor. Tests shrink them, so that small formulas take the paths of large ones.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A table of fewer bytes is not cut into chunks.
    pub small_table: usize,
    pub chunk_bytes: usize,
    /// Matrices may cost this many tenths of what the states would cost one by one.
    pub max_dense_cost: usize,
    /// The numbers of a transfer matrix begin with about this many limbs.
    pub stretch_limbs: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { small_table: 16 << 10, chunk_bytes: 128 << 10, max_dense_cost: 8, stretch_limbs: 8 }
    }
}

/// Takes `table` through some of `stages`, at least one, and returns the new table and how many.
pub(super) fn advance<'a, const W: usize>(
    table: Vec<Chunk<'a, W>>,
    stages: &[Stage<W>],
    tuning: Tuning,
    budget: &'a Budget,
) -> Result<(Vec<Chunk<'a, W>>, usize), Limit> {
    let bytes = bytes(&table);
    let rows: usize = table.iter().map(|chunk| chunk.keys.len()).sum();
    if table.iter().any(|chunk| transfer::suits(rows, chunk.numbers.width, tuning)) {
        return transfer::advance(whole(table, budget)?, stages, tuning, budget)
            .map(|(chunk, taken)| (vec![chunk], taken));
    }
    if bytes < tuning.small_table {
        let is_small =
            |states, width| 8 * states * (W + width) < tuning.small_table && !transfer::suits(states, width, tuning);
        return sparse(whole(table, budget)?, stages, is_small, budget).map(|(chunk, taken)| (vec![chunk], taken));
    }
    let (length, may_be_dense) = choose(&table, rows, bytes.div_ceil(tuning.chunk_bytes), stages);
    let window = &stages[..length];
    let touched = window.iter().fold(Bits::EMPTY, |touched, stage| touched | stage.rule.touched);
    let growth = window.iter().map(|stage| stage.log_states - stages[0].log_states).fold(0.0, f32::max).exp2();
    let longer: f32 = window.iter().flat_map(|stage| &stage.weights).map(Weights::limbs).sum();
    let needed = ((bytes as f32 + 8.0 * longer * rows as f32) * growth / tuning.chunk_bytes as f32) as usize;
    let threads = rayon::current_num_threads();
    let buckets = if may_be_dense { (needed / DENSE_CHUNKS).max(needed.min(2 * threads)) } else { needed };
    // An equal share for every thread.
    let buckets = if buckets > 1 { buckets.next_multiple_of(threads).min(MAX_BUCKETS) } else { 1 };
    let step = |chunk: Chunk<'a, W>| match may_be_dense.then(|| Layout::new(&chunk, touched, tuning)).flatten() {
        Some(layout) => layout.advance(chunk, window, budget),
        None => Ok(sparse(chunk, window, |_, _| true, budget)?.0),
    };
    Ok((in_buckets(table, touched, buckets, budget, step)?, length))
}

/// From a sample of the states: how many stages to take, and whether they touch little enough for a matrix.
fn choose<const W: usize>(table: &[Chunk<W>], rows: usize, chunks: usize, stages: &[Stage<W>]) -> (usize, bool) {
    let sample = sample(table, rows, (rows / 24).clamp(rows.min(64), 768));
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

/// One state at random from each of `size` equal runs of the table's `rows`. Its order is far from random.
fn sample<const W: usize>(table: &[Chunk<W>], rows: usize, size: usize) -> Vec<Bits<W>> {
    let (mut rng, stride) = (fastrand::Rng::with_seed(rows as u64), rows / size.max(1));
    let mut keys = table.iter().flat_map(|chunk| &chunk.keys);
    let mut passed = 0;
    let places = (0..size).map(|run| run * stride + rng.usize(..stride));
    places.filter_map(|place| keys.nth(place - std::mem::replace(&mut passed, place + 1)).copied()).collect()
}

/// Follows every state by itself.
fn sparse<'a, const W: usize>(
    Chunk { mut keys, mut numbers, lease }: Chunk<'a, W>,
    stages: &[Stage<W>],
    goes_on: impl Fn(usize, usize) -> bool,
    budget: &'a Budget,
) -> Result<(Chunk<'a, W>, usize), Limit> {
    let taken = Follower::default().follow(&mut keys, &mut numbers, stages, goes_on, budget)?;
    drop(lease);
    Ok((Chunk::new(keys, numbers, budget)?, taken))
}
