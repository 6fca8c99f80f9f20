//! Rough orders for the beam search to start from. They supply the global shape that a local search cannot see.

use fastrand::Rng;

use super::frontier::{Frontier, Neighbours};
use super::sweep::states;
use crate::base::{Limit, Meter};

/// Coordinates kept for each variable. A lattice needs one for each of its dimensions.
const AXES: usize = 4;
const DIRECTIONS: usize = 12;

/// Breadth-first order from a variable on the rim of the graph.
pub(super) fn by_distance(neighbours: &Neighbours, rng: &mut Rng) -> Vec<u32> {
    let (from_anywhere, _) = breadth_first(neighbours, rng.u32(..neighbours.len() as u32));
    breadth_first(neighbours, from_anywhere[neighbours.len() - 1]).0
}

/// The best order along a straight line through a spectral drawing of the graph. Adds its cost to `work`.
pub(super) fn by_drawing(
    neighbours: &Neighbours,
    allowance: f64,
    rng: &mut Rng,
    meter: &mut Meter,
    work: &mut f64,
) -> Result<Vec<u32>, Limit> {
    let size = neighbours.len() + neighbours.linked.items().len();
    let points = drawing(neighbours, (allowance / (2 * size) as f64) as usize, rng, meter, work)?;
    let mut best = (f64::INFINITY, Vec::new());
    for turn in 0..DIRECTIONS {
        // The two slowest modes of a square lattice are alike, so its rows may lie at any angle in their plane.
        let (sine, cosine) = (std::f32::consts::PI * turn as f32 / DIRECTIONS as f32).sin_cos();
        let height = |position: &u32| cosine * points[*position as usize][0] + sine * points[*position as usize][1];
        let mut order: Vec<u32> = (0..neighbours.len() as u32).collect();
        order.sort_unstable_by(|a, b| height(a).total_cmp(&height(b)));
        let cost = Frontier::profile(neighbours, order.iter().map(|&position| position as usize))
            .into_iter()
            .map(states)
            .sum();
        if cost < best.0 {
            best = (cost, order);
        }
        *work += 15.0 * size as f64;
        meter.tick(size)?;
    }
    Ok(best.1)
}

/// Approximates the slowest modes of a random walk, slowest first, by averaging each variable with its neighbours.
///
/// Distances from far-apart variables are already close to them, and momentum makes the number of rounds grow with the
/// diameter rather than its square.
fn drawing(
    neighbours: &Neighbours,
    max_rounds: usize,
    rng: &mut Rng,
    meter: &mut Meter,
    work: &mut f64,
) -> Result<Vec<[f32; AXES]>, Limit> {
    let size = neighbours.len();
    let (mut points, mut nearest, mut diameter) = (vec![[0.0; AXES]; size], vec![u32::MAX; size], 0);
    let mut pivot = by_distance(neighbours, rng)[0];
    for axis in 0..AXES {
        let (_, distances) = breadth_first(neighbours, pivot);
        for ((point, nearest), distance) in points.iter_mut().zip(&mut nearest).zip(distances) {
            (point[axis], *nearest, diameter) =
                (distance as f32 + rng.f32(), distance.min(*nearest), distance.max(diameter));
        }
        pivot = (0..size).max_by_key(|&position| nearest[position]).unwrap_or(0) as u32;
    }
    let momentum = (1.0 - 5.0 / diameter as f32).max(0.0);
    let mut before = points.clone();
    for round in 0..max_rounds.min(8 * diameter as usize + 16) {
        if round % 8 == 0 {
            orthonormalise(&mut points, &mut before, neighbours);
        }
        for ((next, point), linked) in before.iter_mut().zip(&points).zip(neighbours.linked.iter()) {
            let sum = linked
                .iter()
                .fold([0.0; AXES], |sum, &other| std::array::from_fn(|axis| sum[axis] + points[other as usize][axis]));
            let share = 0.5 / linked.len().max(1) as f32;
            *next = std::array::from_fn(|axis| {
                (1.0 + momentum) * (0.5 * point[axis] + share * sum[axis]) - momentum * next[axis]
            });
        }
        std::mem::swap(&mut points, &mut before);
        *work += (4 * size + neighbours.linked.items().len()) as f64;
        meter.tick(size)?;
    }
    orthonormalise(&mut points, &mut before, neighbours);
    Ok(points)
}

/// Makes each axis of `points` orthogonal to the constant and to earlier axes, and changes `companion` alike.
fn orthonormalise(points: &mut [[f32; AXES]], companion: &mut [[f32; AXES]], neighbours: &Neighbours) {
    let total = neighbours.linked.items().len().max(1) as f32;
    let mean = |points: &[[f32; AXES]], value: &dyn Fn(&[f32; AXES]) -> f32| {
        points
            .iter()
            .zip(neighbours.linked.iter())
            .map(|(point, linked)| linked.len() as f32 * value(point))
            .sum::<f32>()
            / total
    };
    for axis in 0..AXES {
        let centre = mean(points, &|point| point[axis]);
        points.iter_mut().chain(&mut *companion).for_each(|point| point[axis] -= centre);
        for earlier in 0..axis {
            let overlap = mean(points, &|point| point[axis] * point[earlier]);
            points.iter_mut().chain(&mut *companion).for_each(|point| point[axis] -= overlap * point[earlier]);
        }
        let scale = mean(points, &|point| point[axis] * point[axis]).sqrt().max(1e-12).recip();
        points.iter_mut().chain(&mut *companion).for_each(|point| point[axis] *= scale);
    }
}

/// Every position in order of distance from `start`, and the distances. Any other component follows at distance 0.
fn breadth_first(neighbours: &Neighbours, start: u32) -> (Vec<u32>, Vec<u32>) {
    let (mut order, mut distances) = (Vec::with_capacity(neighbours.len()), vec![u32::MAX; neighbours.len()]);
    let mut next = 0;
    for root in std::iter::once(start).chain(0..neighbours.len() as u32) {
        if distances[root as usize] == u32::MAX {
            distances[root as usize] = 0;
            order.push(root);
        }
        while let Some(&position) = order.get(next) {
            next += 1;
            for &other in &neighbours.linked[position as usize] {
                if distances[other as usize] == u32::MAX {
                    distances[other as usize] = distances[position as usize] + 1;
                    order.push(other);
                }
            }
        }
    }
    (order, distances)
}
