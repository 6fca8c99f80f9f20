//! A force-directed layout. Every two nodes are joined by a spring as long as the path between them, and the springs
//! are relaxed in random order with a shrinking step.

use std::collections::VecDeque;

use super::Edge;
use crate::base::Lists;

pub(super) type Point = [f64; 2];

const ROUNDS: i32 = 40;
const LAST_STEP: f64 = 0.02;
const SPREADING_ROUNDS: usize = 60;

/// The centres of nodes with the given widths and heights. An edge is about `length` long.
pub(super) fn layout(sizes: &[Point], edges: &[Edge], length: f64) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut centres: Vec<Point> = sizes.iter().map(|_| [rng.f64() * length, rng.f64() * length]).collect();
    let mut springs = springs(sizes.len(), edges);
    let first_step = springs.iter().map(|(_, hops)| hops * hops).fold(1.0, f64::max);
    for round in 0..ROUNDS {
        let step = first_step * (LAST_STEP / first_step).powf(f64::from(round) / f64::from(ROUNDS - 1));
        rng.shuffle(&mut springs);
        for &(ends, hops) in &springs {
            pull(&mut centres, ends, hops * length, (step / (hops * hops)).min(1.0));
        }
    }
    for _ in 0..SPREADING_ROUNDS {
        let mut is_crowded = false;
        for &([a, b], _) in &springs {
            let gap = [0, 1].map(|axis| centres[a][axis] - centres[b][axis]);
            // Below 1, the two overlap.
            let room = [0, 1].map(|axis| 2.0 * gap[axis].abs() / (sizes[a][axis] + sizes[b][axis]));
            let room = room[0].max(room[1]).max(0.1);
            if room < 1.0 {
                is_crowded = true;
                pull(&mut centres, [a, b], 1.1 * norm(gap) / room, 1.0);
            }
        }
        if !is_crowded {
            break;
        }
    }
    centres
}

pub(super) fn norm([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt().max(1e-9)
}

/// Moves two nodes a `share` of the way to being `length` apart.
fn pull(centres: &mut [Point], [a, b]: [usize; 2], length: f64, share: f64) {
    let gap = [0, 1].map(|axis| centres[a][axis] - centres[b][axis]);
    let factor = share * (1.0 - length / norm(gap)) / 2.0;
    for (axis, gap) in gap.into_iter().enumerate() {
        centres[a][axis] -= factor * gap;
        centres[b][axis] += factor * gap;
    }
}

/// Each pair of nodes with its distance in edges. Nodes with no path between them are held a little apart.
fn springs(nodes: usize, edges: &[Edge]) -> Vec<([usize; 2], f64)> {
    let neighbours: Lists<usize> =
        Lists::grouped(nodes, || edges.iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]));
    let mut pairs = Vec::new();
    for start in 0..nodes {
        let (mut hops, mut queue) = (vec![None; nodes], VecDeque::from([(start, 0.0)]));
        while let Some((node, distance)) = queue.pop_front() {
            if hops[node].is_none() {
                hops[node] = Some(distance);
                queue.extend(neighbours[node].iter().map(|&next| (next, distance + 1.0)));
            }
        }
        pairs.extend((0..start).map(|other| ([other, start], hops[other])));
    }
    let apart = pairs.iter().filter_map(|&(_, hops)| hops).fold((nodes as f64).sqrt() / 2.0, f64::max) / 2.0 + 1.0;
    pairs.into_iter().map(|(ends, hops)| (ends, hops.unwrap_or(apart))).collect()
}
