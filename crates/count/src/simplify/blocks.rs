//! Peels a large network a block at a time, so that the work stays in the cache and can be shared between threads.
//!
//! Blocks are runs of a depth-first order, which few links of a tree-like network leave. The ends of those links are
//! pinned, and what remains of all blocks is put together for a last peeling.

use std::hint::black_box;

use dashu_int::UBig;
use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Link, Network};
use rayon::prelude::*;

use super::peel::{Remainder, peel_around};
use crate::tape::Tape;

/// One walk along a path waits for memory at every step. This many take turns and read ahead, so the waits overlap.
const WALKS: usize = 32;

/// A smaller network, and factors that make up the difference in its sum.
pub(super) fn shrink(mut network: Network, block_size: usize, budget: &Budget) -> Result<(Network, Vec<UBig>), Limit> {
    let ranks = depth_first_ranks(&network, budget)?;
    let mut blocks = vec![Network::default(); ranks.len().div_ceil(block_size)];
    for (block, start) in blocks.iter_mut().zip((0..).step_by(block_size)) {
        block.weights = vec![None; block_size.min(ranks.len() - start)];
        block.links.reserve(block_size);
    }
    let place = |rank: u32| (rank as usize / block_size, rank as usize % block_size);
    for (weights, &rank) in network.weights.into_iter().zip(&ranks).filter(|(weights, _)| weights.is_some()) {
        let (block, local) = place(rank);
        blocks[block].weights[local] = weights;
    }
    network.links.par_iter_mut().for_each(|link| link.ends = link.ends.map(|end| ranks[end as usize]));
    let (mut crossing, mut pins) = (Vec::new(), vec![Vec::new(); blocks.len()]);
    let mut meter = budget.meter();
    for link in network.links {
        meter.tick(1)?;
        let ends = link.ends.map(place);
        if ends[0].0 == ends[1].0 {
            blocks[ends[0].0].links.push(Link { ends: ends.map(|(_, local)| local as u32), ..link });
        } else {
            ends.into_iter().for_each(|(block, local)| pins[block].push(local));
            crossing.push(link);
        }
    }
    let remainders =
        blocks.into_par_iter().zip(pins).map(|(block, pins)| peel_around(block, &pins, &mut Tape::default(), budget));
    let remainders: Vec<Remainder> = remainders.collect::<Result<_, _>>()?;

    // By rank, a survivor's number in the rest.
    let (mut rest, mut numbers, mut factors) = (Network::default(), vec![0; ranks.len()], Vec::new());
    for (Remainder { factor, network, survivors }, start) in remainders.into_iter().zip((0..).step_by(block_size)) {
        meter.tick(survivors.len())?;
        let offset = rest.variables() as u32;
        survivors.into_iter().zip(offset..).for_each(|(local, number)| numbers[start + local as usize] = number);
        rest.weights.extend(network.weights);
        rest.links
            .extend(network.links.into_iter().map(|link| Link { ends: link.ends.map(|end| offset + end), ..link }));
        factors.push(factor);
    }
    rest.links
        .extend(crossing.into_iter().map(|link| Link { ends: link.ends.map(|end| numbers[end as usize]), ..link }));
    budget.check()?;
    Ok((rest, factors))
}

/// Each variable's place in an order that finishes one subtree of a spanning forest before the next.
fn depth_first_ranks(network: &Network, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let variables = network.variables();
    let neighbours = Lists::grouped(variables, || {
        network.links.iter().flat_map(|&Link { ends: [a, b], .. }| [(a as usize, b), (b as usize, a)])
    });
    // One bit a variable, so that the test in the inner loop stays in the cache.
    let mut seen = vec![0u64; variables.div_ceil(64)];
    let mut is_new = |&variable: &u32| {
        let (word, bit) = (&mut seen[variable as usize / 64], 1 << (variable % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    };
    // Walks that drew roots from one list would cut a path that is numbered in order into crumbs.
    let first_root = |walk: usize| (variables as u64 * walk as u64 / WALKS as u64) as u32;
    let mut walks: [(_, Vec<u32>, Vec<u32>); WALKS] =
        std::array::from_fn(|walk| (first_root(walk)..first_root(walk + 1), Vec::new(), Vec::new()));
    let (mut is_walking, mut meter) = (true, budget.meter());
    while std::mem::take(&mut is_walking) {
        meter.tick(WALKS)?;
        let steps = walks.each_mut().map(|(roots, stack, visited)| {
            let variable = stack.pop().or_else(|| roots.find(&mut is_new))?;
            visited.push(variable);
            Some(&neighbours[variable as usize])
        });
        black_box(steps.iter().flatten().filter_map(|list| list.first()).fold(0, |all, first| all ^ first));
        for ((_, stack, _), list) in walks.iter_mut().zip(steps) {
            is_walking |= list.is_some();
            stack.extend(list.into_iter().flatten().copied().filter(&mut is_new));
        }
    }
    let mut ranks = vec![0; variables];
    walks
        .iter()
        .flat_map(|(_, _, visited)| visited)
        .zip(0..)
        .for_each(|(&variable, rank)| ranks[variable as usize] = rank);
    Ok(ranks)
}
