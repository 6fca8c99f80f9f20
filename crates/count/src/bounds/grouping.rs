//! Chooses which blocks to merge: those that short clauses tie most closely, for their sizes. No choice can make a
//! bound wrong.

use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::Clauses;
use rustc_hash::FxHashMap;

/// Unions of two or more blocks, of at most `most` variables each and in increasing order; `None` if no clause spans
/// blocks. `leaders` names each variable's block by one of its variables.
pub(super) fn groups(
    clauses: &Clauses,
    leaders: &[u32],
    most: usize,
    budget: &Budget,
) -> Result<Option<Vec<Vec<u32>>>, Limit> {
    let (mut joined, mut sizes) = (leaders.to_vec(), vec![0; leaders.len()]);
    leaders.iter().for_each(|&leader| sizes[leader as usize] += 1);
    let mut pairs = ties(clauses, &joined, &sizes, budget)?;
    if pairs.is_empty() {
        return Ok(None);
    }
    while let Some(parents) = paired(&pairs, &mut sizes, most) {
        joined.iter_mut().for_each(|leader| *leader = parents[*leader as usize]);
        pairs = ties(clauses, &joined, &sizes, budget)?;
    }
    let members = Lists::grouped(joined.len(), || joined.iter().map(|&leader| leader as usize).zip(0u32..));
    let is_new = |group: &&[u32]| group.iter().any(|&it| leaders[it as usize] != leaders[group[0] as usize]);
    Ok(Some(members.iter().filter(is_new).map(<[u32]>::to_vec).collect()))
}

/// Pairs of blocks that share a clause, the closest first. A long clause ties its blocks in a chain.
fn ties(clauses: &Clauses, leaders: &[u32], sizes: &[usize], budget: &Budget) -> Result<Vec<[u32; 2]>, Limit> {
    let (mut strengths, mut spanned, mut meter) = (FxHashMap::<[u32; 2], f32>::default(), Vec::new(), budget.meter());
    for clause in clauses.iter() {
        meter.tick(4 * clause.len())?;
        spanned.clear();
        spanned.extend(clause.iter().map(|literal| leaders[literal.variable()]));
        spanned.sort_unstable();
        spanned.dedup();
        for pair in spanned.windows(2) {
            *strengths.entry([pair[0], pair[1]]).or_default() +=
                (clause.len() as f32).powi(-2) / (spanned.len() - 1) as f32;
        }
    }
    let size = |block: u32| sizes[block as usize] as f32;
    let distance = |(pair, strength): ([u32; 2], f32)| ((size(pair[0]) * size(pair[1])).sqrt() / strength, pair);
    // Positive floats are ordered as their bits are.
    let mut ranked: Vec<_> = strengths.into_iter().map(distance).map(|(far, pair)| (far.to_bits(), pair)).collect();
    ranked.sort_unstable();
    Ok(ranked.into_iter().map(|(_, pair)| pair).collect())
}

/// For each block, the one that it joins, or itself; `None` if no pair is small enough.
///
/// Blocks pair off, which keeps them round. Those left over then join a pair, or a star would take a pass for each leaf.
fn paired(pairs: &[[u32; 2]], sizes: &mut [usize], most: usize) -> Option<Vec<u32>> {
    let (mut parents, mut is_taken) = (Vec::from_iter(0..sizes.len() as u32), vec![false; sizes.len()]);
    for may_join_a_pair in [false, true] {
        for pair in pairs {
            let [first, second] = pair.map(|block| block as usize);
            let (host, guest) = if is_taken[second] { (second, first) } else { (first, second) };
            let root = parents[host] as usize;
            if !is_taken[guest] && (may_join_a_pair || !is_taken[host]) && sizes[root] + sizes[guest] <= most {
                (parents[guest], is_taken[host], is_taken[guest]) = (root as u32, true, true);
                sizes[root] += sizes[guest];
            }
        }
    }
    is_taken.contains(&true).then_some(parents)
}
