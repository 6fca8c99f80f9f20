//! A table of states and their counts, held in chunks that can be worked on apart.

use rayon::prelude::*;

use super::limbs::Numbers;
use crate::base::{Bits, Budget, Lease, Limit};

/// Distinct states, each with one number.
pub(super) struct Chunk<'a, const W: usize> {
    pub(super) keys: Vec<Bits<W>>,
    pub(super) numbers: Numbers<1>,
    pub(super) lease: Lease<'a>,
}

impl<'a, const W: usize> Chunk<'a, W> {
    pub(super) fn new(mut keys: Vec<Bits<W>>, mut numbers: Numbers<1>, budget: &'a Budget) -> Result<Self, Limit> {
        keys.shrink_to_fit();
        numbers.cells.shrink_to_fit();
        Ok(Self { lease: budget.lease(8 * keys.len() * (W + numbers.width))?, keys, numbers })
    }

    /// Room for `rows` states, all zero.
    pub(super) fn zeros(rows: usize, width: usize, budget: &'a Budget) -> Result<Self, Limit> {
        // Rows are numbered in 32 bits, with room for two edges each.
        if rows > 1 << 30 {
            return Err(Limit::Memory);
        }
        let lease = budget.lease(8 * rows * (W + width))?;
        Ok(Self { keys: vec![Bits::EMPTY; rows], numbers: Numbers::zeros(rows, 1, width), lease })
    }

    /// The given rows of several chunks as one.
    fn joined<'b>(
        parts: impl Iterator<Item = (&'b Self, std::ops::Range<usize>)> + Clone,
        budget: &'a Budget,
    ) -> Result<Self, Limit>
    where
        'a: 'b,
    {
        let parts = parts.filter(|(_, rows)| !rows.is_empty());
        let (rows, width) = parts
            .clone()
            .fold((0, 1), |(total, width), (part, rows)| (total + rows.len(), part.numbers.width.max(width)));
        let mut whole = Self::zeros(rows, width, budget)?;
        let mut next = 0;
        for (part, rows) in parts {
            whole.keys[next..][..rows.len()].copy_from_slice(&part.keys[rows.clone()]);
            let cells = &part.numbers.cells[rows.start * part.numbers.width..rows.end * part.numbers.width];
            let room = &mut whole.numbers.cells[next * width..][..rows.len() * width];
            if part.numbers.width == width {
                room.copy_from_slice(cells);
            } else {
                room.chunks_exact_mut(width)
                    .zip(cells.chunks_exact(part.numbers.width))
                    .for_each(|(room, cells)| room[..cells.len()].copy_from_slice(cells));
            }
            next += rows.len();
        }
        Ok(whole)
    }

    /// The same rows in order of bucket, and where each bucket starts.
    fn sorted(self, ignored: Bits<W>, buckets: usize, budget: &'a Budget) -> Result<(Self, Vec<u32>), Limit> {
        budget.check()?;
        let bucket_of = |key: &Bits<W>| ((((*key - ignored).digest() >> 16 & 0xffff) as usize * buckets) >> 16) as u16;
        let homes: Vec<u16> = self.keys.iter().map(bucket_of).collect();
        let mut bounds = vec![0u32; buckets + 2];
        homes.iter().for_each(|&home| bounds[usize::from(home) + 2] += 1);
        (2..bounds.len()).for_each(|bucket| bounds[bucket] += bounds[bucket - 1]);
        let width = self.numbers.width;
        let mut sorted = Self::zeros(self.keys.len(), width, budget)?;
        for ((&key, number), home) in self.keys.iter().zip(self.numbers.cells.chunks_exact(width)).zip(homes) {
            let cursor = &mut bounds[usize::from(home) + 1];
            sorted.keys[*cursor as usize] = key;
            match number {
                &[limb] => sorted.numbers.cells[*cursor as usize] = limb,
                _ => sorted.numbers.row_mut(*cursor as usize).copy_from_slice(number),
            }
            *cursor += 1;
        }
        Ok((sorted, bounds))
    }
}

pub(super) fn bytes<const W: usize>(table: &[Chunk<W>]) -> usize {
    table.iter().map(|chunk| 8 * chunk.keys.len() * (W + chunk.numbers.width)).sum()
}

/// All of a table as one chunk.
pub(super) fn whole<'a, const W: usize>(
    mut table: Vec<Chunk<'a, W>>,
    budget: &'a Budget,
) -> Result<Chunk<'a, W>, Limit> {
    match table.pop() {
        Some(only) if table.is_empty() => Ok(only),
        last => Chunk::joined(table.iter().chain(&last).map(|chunk| (chunk, 0..chunk.keys.len())), budget),
    }
}

/// Cuts a table into `buckets` chunks such that states that differ only in `touched` slots stay together, and passes
/// each through `advance`. Steps on those slots alone cannot merge states of different chunks, so none is done twice.
pub(super) fn in_buckets<'a, const W: usize>(
    table: Vec<Chunk<'a, W>>,
    touched: Bits<W>,
    buckets: usize,
    budget: &'a Budget,
    advance: impl Fn(Chunk<'a, W>) -> Result<Chunk<'a, W>, Limit> + Sync,
) -> Result<Vec<Chunk<'a, W>>, Limit> {
    if buckets == 1 {
        return Ok(vec![advance(whole(table, budget)?)?]);
    }
    let sorted: Vec<_> = table
        .into_par_iter()
        .with_max_len(1)
        .map(|chunk| chunk.sorted(touched, buckets, budget))
        .collect::<Result<_, _>>()?;
    let bucket = |bucket: usize| {
        let parts =
            sorted.iter().map(move |(chunk, bounds)| (chunk, bounds[bucket] as usize..bounds[bucket + 1] as usize));
        advance(Chunk::joined(parts, budget)?)
    };
    let table = (0..buckets).into_par_iter().with_max_len(1).map(bucket).collect();
    sorted.into_par_iter().for_each(drop);
    table
}
