//! Orders of the variables. A diagram is small if variables that depend on one another are close together.

use std::collections::BinaryHeap;

use fastrand::Rng;
use krom_core::base::{Limit, Lists, Meter};

use crate::simplify::Simplified;

/// The variables are sorted this many times, each after so many moves.
const SORTINGS: usize = 30;
const MOVES: usize = 8;

/// Adds about its nanoseconds to `work`.
pub(super) fn candidates(
    part: &Simplified,
    seed: u64,
    work: &mut usize,
    meter: &mut Meter,
) -> Result<[Vec<u32>; 3], Limit> {
    let forward = by_cardinality(part, &mut Rng::with_seed(seed), work, meter)?;
    *work += SORTINGS * (3 * MOVES * part.clauses.items().len() + 30 * part.variables);
    Ok([by_force(forward.clone(), part, meter)?, forward.iter().rev().copied().collect(), forward])
}

/// Takes next the variable with the most neighbours before it, which is maximum cardinality search.
fn by_cardinality(part: &Simplified, rng: &mut Rng, work: &mut usize, meter: &mut Meter) -> Result<Vec<u32>, Limit> {
    let &Simplified { variables, ref clauses, .. } = part;
    let holders = Lists::grouped(variables, || {
        clauses.iter().zip(0u32..).flat_map(|(clause, index)| clause.iter().map(move |it| (it.variable(), index)))
    });
    let (mut scores, mut is_placed, mut order) = (vec![0u32; variables], vec![false; variables], Vec::new());
    let mut counted_for = vec![usize::MAX; variables];
    let mut heap = BinaryHeap::from_iter((0..variables).map(|variable| (0, rng.u32(..), variable)));
    while let Some((_, _, variable)) = heap.pop() {
        if std::mem::replace(&mut is_placed[variable], true) {
            continue;
        }
        order.push(variable as u32);
        for clause in holders[variable].iter().map(|&index| &clauses[index as usize]) {
            meter.tick(clause.len())?;
            *work += 20 * clause.len();
            for other in clause.iter().map(|literal| literal.variable()) {
                if !is_placed[other] && std::mem::replace(&mut counted_for[other], variable) != variable {
                    scores[other] += 1;
                    heap.push((scores[other], !(order.len() as u32), other));
                }
            }
        }
    }
    Ok(order)
}

/// Moves each variable to the mean of its clauses' centres, again and again (Aloul, Markov and Sakallah, "FORCE: A Fast
/// and Easy-to-Implement Variable-Ordering Heuristic").
fn by_force(mut order: Vec<u32>, part: &Simplified, meter: &mut Meter) -> Result<Vec<u32>, Limit> {
    let (mut places, mut pulls) = (vec![0.0; order.len()], vec![(0.0, 0.0); order.len()]);
    for _ in 0..SORTINGS {
        order.iter().enumerate().for_each(|(place, &variable)| places[variable as usize] = place as f32);
        for _ in 0..MOVES {
            meter.tick(part.clauses.items().len())?;
            pulls.fill((0.0, f32::MIN_POSITIVE));
            for clause in part.clauses.iter() {
                let centre = clause.iter().map(|literal| places[literal.variable()]).sum::<f32>() / clause.len() as f32;
                for literal in clause {
                    let (sum, count) = &mut pulls[literal.variable()];
                    (*sum, *count) = (*sum + centre, *count + 1.0);
                }
            }
            places.iter_mut().zip(&pulls).for_each(|(place, (sum, count))| *place = sum / count);
        }
        order.sort_by(|&a, &b| places[a as usize].total_cmp(&places[b as usize]));
    }
    Ok(order)
}
