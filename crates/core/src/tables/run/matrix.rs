//! Takes a chunk through a window of steps as dense matrices.
//!
//! A state has a part, on the slots that the window touches, and a group, on the others. A matrix has a row for each
//! part and a column for each group, so transitions are worked out once for its rows and the groups ride along in vector
//! lanes. Groups differ in the parts that they have, so those that are alike make up a matrix of their own.

use std::ops::Range;

use super::keys::KeySet;
use super::limbs::Numbers;
use super::stage::{Follower, LANES, Stage};
use super::table::Chunk;
use super::window::Tuning;
use crate::base::{Bits, Budget, Limit, Lists, vectorised};

/// About the nanoseconds that one step takes for a matrix, for each of its rows, and for each limb of a row's block.
const PER_MATRIX: usize = 150;
const PER_ROW: usize = 10;
const PER_CELL: usize = 2;
/// A matrix stops growing here, so that it and its successor fit the second-level cache.
const MAX_CELLS: usize = 2048;

pub(super) struct Layout<const W: usize> {
    parts: Vec<Bits<W>>,
    /// With those that have the same parts together.
    groups: Vec<Bits<W>>,
    /// For each block of [`LANES`] groups, its states.
    blocks: Lists<Member>,
    /// The blocks of each matrix.
    matrices: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Default)]
struct Member {
    /// The state's place in the chunk.
    state: u32,
    /// The number of its part times [`LANES`], plus its lane.
    cell: u32,
}

impl Member {
    fn part(self) -> usize {
        self.cell as usize / LANES
    }
}

impl<const W: usize> Layout<W> {
    /// `None` if the states are better followed one by one.
    pub(super) fn new(chunk: &Chunk<W>, touched: Bits<W>, tuning: Tuning) -> Option<Self> {
        let (parts, rows) = KeySet::numbering(chunk.keys.iter().map(|&key| key & touched));
        let (groups, columns) = KeySet::numbering(chunk.keys.iter().map(|&key| key - touched));
        // A group's number of parts, then a hash of them.
        let codes: Vec<u64> = parts.iter().map(|part| 1 << 44 | part.digest() >> 40).collect();
        let mut order: Vec<(u64, u32)> = (0..groups.len() as u32).map(|group| (0, group)).collect();
        for (&row, &column) in rows.iter().zip(&columns) {
            let pattern = &mut order[column as usize].0;
            *pattern = pattern.wrapping_add(codes[row as usize]);
        }
        order.sort_unstable_by_key(|&(pattern, _)| pattern);
        let mut places = vec![0; groups.len()];
        order.iter().enumerate().for_each(|(place, &(_, group))| places[group as usize] = place);
        let blocks = Lists::grouped(groups.len().div_ceil(LANES), || {
            rows.iter().zip(&columns).zip(0..).map(|((&row, &column), state)| {
                let place = places[column as usize];
                (place / LANES, Member { state, cell: row * LANES as u32 + (place % LANES) as u32 })
            })
        });
        let (matrices, cost) = gathered(&blocks, parts.len(), chunk.numbers.width);
        let groups = order.into_iter().map(|(_, group)| groups[group as usize]).collect();
        (cost <= tuning.max_dense_cost * chunk.keys.len() * (PER_ROW + PER_CELL * chunk.numbers.width) / 10)
            .then_some(Self { parts, groups, blocks, matrices })
    }

    pub(super) fn advance<'a>(
        self,
        chunk: Chunk<'a, W>,
        stages: &[Stage<W>],
        budget: &'a Budget,
    ) -> Result<Chunk<'a, W>, Limit> {
        let width = chunk.numbers.width;
        let (mut follower, mut numbers) = (Follower::default(), Numbers::<LANES>::default());
        let (mut parts, mut rows) = (Vec::new(), vec![0; self.parts.len()]);
        let mut result = (Vec::new(), Numbers::zeros(0, 1, width));
        for blocks in self.matrices {
            parts.clear();
            for member in blocks.clone().flat_map(|block| &self.blocks[block]) {
                let (part, row) = (self.parts[member.part()], &mut rows[member.part()]);
                if parts.get(*row) != Some(&part) {
                    *row = parts.len();
                    parts.push(part);
                }
            }
            numbers.reset(parts.len(), blocks.len(), width);
            let all = numbers.aligned_mut();
            for (column, block) in blocks.clone().enumerate() {
                for member in &self.blocks[block] {
                    let cells = &mut all[(rows[member.part()] * blocks.len() + column) * width..][..width];
                    let number = &chunk.numbers.cells[member.state as usize * width..][..width];
                    cells.iter_mut().zip(number).for_each(|(cell, &[limb])| cell[member.cell as usize % LANES] = limb);
                }
            }
            follower.follow(&mut parts, &mut numbers, stages, |_, _| true, budget)?;
            append(&mut result, &parts, &self.groups[blocks.start * LANES..], &numbers);
        }
        drop(chunk);
        Chunk::new(result.0, result.1, budget)
    }
}

/// Gathers neighbouring blocks into matrices wherever that saves time. Also returns the cost of one step on them all.
fn gathered(blocks: &Lists<Member>, parts: usize, width: usize) -> (Vec<Range<usize>>, usize) {
    let cost = |rows: usize, blocks: usize| PER_MATRIX + rows * (PER_ROW + PER_CELL * blocks * width);
    // By part, the last block to have it, from 1.
    let mut last_blocks = vec![0; parts];
    let mut matrices: Vec<(Range<usize>, usize)> = Vec::new();
    for (block, members) in blocks.iter().enumerate() {
        let (start, mut own, mut fresh) = (matrices.last().map_or(0, |(blocks, _)| blocks.start), 0, 0);
        for member in members {
            let last = std::mem::replace(&mut last_blocks[member.part()], block + 1);
            (own, fresh) = (own + usize::from(last <= block), fresh + usize::from(last <= start));
        }
        match matrices.last_mut() {
            Some((blocks, rows))
                if cost(*rows + fresh, blocks.len() + 1) <= cost(*rows, blocks.len()) + cost(own, 1)
                    && *rows * blocks.len() * width <= MAX_CELLS =>
            {
                (blocks.end, *rows) = (block + 1, *rows + fresh);
            }
            _ => matrices.push((block..block + 1, own)),
        }
    }
    let total = matrices.iter().map(|(blocks, rows)| cost(*rows, blocks.len())).sum();
    (matrices.into_iter().map(|(blocks, _)| blocks).collect(), total)
}

/// Adds the entries of a matrix that are not zero to a list of states.
fn append<const W: usize>(
    (keys, numbers): &mut (Vec<Bits<W>>, Numbers<1>),
    parts: &[Bits<W>],
    groups: &[Bits<W>],
    matrix: &Numbers<LANES>,
) {
    let occupied = |block: &[[u64; LANES]]| {
        let union = block.iter().fold([0; LANES], |union, cell| std::array::from_fn(|lane| union[lane] | cell[lane]));
        (0..LANES).fold(0u8, |lanes, lane| lanes | u8::from(union[lane] != 0) << lane)
    };
    let lanes: Vec<u8> = vectorised(
        #[inline(always)]
        || {
            let mut lanes = vec![0; parts.len() * matrix.blocks];
            for (lanes, block) in lanes.iter_mut().zip(matrix.aligned().chunks_exact(matrix.width)) {
                *lanes = occupied(block);
            }
            lanes
        },
    );
    numbers.widen(matrix.width);
    let (mut next, width) = (keys.len(), numbers.width);
    let states = next + lanes.iter().map(|lanes| lanes.count_ones() as usize).sum::<usize>();
    keys.resize(states, Bits::EMPTY);
    numbers.cells.resize(states * width, [0]);
    for (row, &part) in parts.iter().enumerate() {
        let blocks = matrix.row(row).chunks_exact(matrix.width).zip(&lanes[row * matrix.blocks..]);
        for ((block, &lanes), groups) in blocks.zip(groups.chunks(LANES)) {
            let mut lanes = lanes;
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % LANES;
                keys[next] = part | groups[lane];
                numbers.cells[next * width..].iter_mut().zip(block).for_each(|(limb, cell)| *limb = [cell[lane]]);
                (next, lanes) = (next + 1, lanes & (lanes - 1));
            }
        }
    }
}
