//! Sums and products of diagrams, by way of flat tables. Where the numbers nearly all differ, a diagram saves nothing over
//! a table, and each of its entries costs dozens of times as much.
//!
//! A table has an entry for each assignment to some levels, the deepest in the lowest bit.

use dashu_int::IBig;
use krom_core::base::{Budget, Limit};
use rustc_hash::FxHashMap;

use super::forest::{Bound, Forest, Id};

/// All the tables together may have this many entries.
const MAX_ENTRIES: usize = 1 << 23;
const NANOSECONDS_PER_ENTRY: usize = 15;

/// The diagram of `root` with the shown `bound` variables summed out; `None` if the tables would be too large. `free`
/// has its other levels, in order.
pub(super) fn tabulated(
    forest: &mut Forest,
    root: Id,
    bound: &[Bound],
    free: &[u32],
    budget: &Budget,
) -> Result<Option<Id>, Limit> {
    // Each node gets a table on the free levels from its own down.
    let size = |level: u32| 1usize << (free.len() - free.partition_point(|&other| other < level));
    let nodes = forest.reached(root)?;
    let entries = nodes.iter().map(|&id| size(forest.level(id))).sum::<usize>() + size(0);
    let Some(_lease) = (entries <= MAX_ENTRIES).then(|| budget.lease(2 * size_of::<IBig>() * entries).ok()).flatten()
    else {
        return Ok(None);
    };
    let bound_from = |level: u32| bound.partition_point(|it| it.level < level);
    let weights = |place: usize| bound[place].weights.as_ref().expect("the variables are shown");
    let skipped = |from: u32, to: u32| -> IBig {
        (bound_from(from)..bound_from(to)).map(|place| weights(place).iter().sum::<IBig>()).product()
    };
    let (mut tables, mut meter) = (FxHashMap::<Id, Vec<IBig>>::default(), budget.meter());
    for id in nodes {
        let level = forest.level(id);
        let mut table = vec![forest.number(id).cloned().unwrap_or_default(); size(level)];
        for (value, child) in forest.children(id).into_iter().flatten().enumerate() {
            let (mut factor, mut part) = (skipped(level + 1, forest.level(child)), &mut table[..]);
            if free.contains(&level) {
                part = &mut part[value * size(level + 1)..][..size(level + 1)];
            } else {
                factor *= &weights(bound_from(level))[value];
            }
            for (sum, term) in part.iter_mut().zip(tables[&child].iter().cycle()) {
                if factor.is_one() { *sum += term } else { *sum += term * &factor }
            }
        }
        forest.work += NANOSECONDS_PER_ENTRY * (10 + table.iter().map(words).sum::<usize>());
        meter.tick(table.len())?;
        tables.insert(id, table);
    }
    let factor = skipped(0, forest.level(root));
    diagram(forest, tables[&root].iter().cycle().take(size(0)).map(|sum| sum * &factor), free).map(Some)
}

/// The product of `roots`, which depend only on these few `levels`, in order.
pub(super) fn product(forest: &mut Forest, roots: &[Id], levels: &[u32], budget: &Budget) -> Result<Id, Limit> {
    let mut table = vec![IBig::ONE; 1 << levels.len()];
    for &root in roots {
        budget.check()?;
        multiply(&mut table, forest, root, levels);
        forest.work += 3 * NANOSECONDS_PER_ENTRY * table.iter().map(words).sum::<usize>();
    }
    diagram(forest, table.into_iter(), levels)
}

fn words(number: &IBig) -> usize {
    number.as_sign_words().1.len().max(1)
}

fn multiply(table: &mut [IBig], forest: &Forest, id: Id, levels: &[u32]) {
    if let Some(number) = forest.number(id) {
        return table.iter_mut().for_each(|entry| *entry *= number);
    }
    let children = forest.children(id).filter(|_| forest.level(id) == levels[0]).unwrap_or([id; 2]);
    let half = table.len() / 2;
    table.chunks_mut(half).zip(children).for_each(|(half, child)| multiply(half, forest, child, &levels[1..]));
}

fn diagram(forest: &mut Forest, table: impl Iterator<Item = IBig>, levels: &[u32]) -> Result<Id, Limit> {
    let mut layer: Vec<Id> = table.map(|entry| forest.leaf(entry)).collect::<Result<_, _>>()?;
    for &level in levels.iter().rev() {
        layer = layer.as_chunks().0.iter().map(|&pair| forest.node(level, pair)).collect::<Result<_, _>>()?;
    }
    Ok(layer[0])
}
