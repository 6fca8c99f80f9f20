//! The ascent that prices the triangles.
//!
//! Each iteration moves the prices by one pass of projections onto the inequalities (Hildreth), then the vectors by one
//! sweep against the extrapolated prices (Chambolle and Pock, "A first-order primal-dual algorithm for convex problems
//! with applications to imaging").

use super::node::Node;
use super::triangles::{Triangle, separate};
use super::vectors::{Matrix, gram, lanewise_dot, mix};
use crate::base::{Budget, Limit, vectorised};
use crate::optimise::methods::local_search::median_size;

const ITERATIONS: usize = 14;
/// Extrapolating far damps the swing between prices and vectors. It turns unstable where the product nears 7.
const RATE: f32 = 0.9;
const EXTRAPOLATION: f32 = 4.5;
/// No vector's pull counts for less than this share of the median.
const MIN_PULL: f32 = 0.7;
const SETTLING_SWEEPS: usize = 25;
const SETTLING_MOMENTUM: f32 = 0.8;

/// The working matrices of one node.
pub(super) struct Ascent {
    /// The couplings less the triangles' prices, in the node's units.
    priced: Matrix,
    products: Matrix,
    scratch: Matrix,
    lengths: Vec<f32>,
}

impl Ascent {
    pub(super) fn new(node: &mut Node) -> Self {
        let (size, zeros) = (node.size(), Matrix::zeros(node.size()));
        let mut ascent =
            Self { priced: zeros.clone(), products: zeros.clone(), scratch: zeros, lengths: vec![0.0; size] };
        let (stride, cells) = (ascent.priced.stride, ascent.priced.cells_mut());
        for (row, couplings) in cells.chunks_mut(stride).zip(node.couplings.chunks(size)) {
            row.iter_mut().zip(couplings).for_each(|(cell, coupling)| *cell = (coupling / node.unit) as f32);
        }
        for triangle in &node.triangles {
            for (a, b, sign) in triangle.sides() {
                cells[a * stride + b] -= sign * triangle.price;
                cells[b * stride + a] -= sign * triangle.price;
            }
        }
        for _ in 0..if node.depth == 0 { 20 } else { 2 } {
            mix(&ascent.priced, &mut node.vectors, 0.5, &mut ascent.lengths);
        }
        gram(&node.vectors, &mut ascent.products);
        ascent
    }

    /// About the nanoseconds of one round.
    pub(super) fn work(node: &Node) -> usize {
        let size = node.size();
        ITERATIONS * (2 * size * (size + 60) + 10 * node.triangles.len()) + size.pow(3) / 16
    }

    /// About the largest eigenvalue of the products, which is how much a move of the vectors changes them.
    fn spread(&self) -> f32 {
        let size = self.lengths.len();
        1.0 + lanewise_dot(&self.products.cells()[..size * self.products.stride], self.products.cells()) / size as f32
    }

    /// Renews the triangles and iterates. Returns an estimate of the node's bound.
    pub(super) fn round(&mut self, node: &mut Node, budget: &Budget) -> Result<f64, Limit> {
        node.triangles.retain(|triangle| triangle.price > 0.0);
        separate(&self.products, node.size(), &mut node.triangles);
        let size = node.size();
        let stiffness = median_size(self.lengths.iter().map(|&length| f64::from(length))) as f32;
        let rate = RATE * stiffness / self.spread();
        // A vector with a weak pull would jump about, so it is tied to where it was.
        let anchors: Vec<f32> = self.lengths.iter().map(|length| (MIN_PULL * stiffness - length).max(0.0)).collect();
        let mut meter = budget.meter();
        for _ in 0..ITERATIONS {
            meter.tick(size * size / 16)?;
            vectorised(
                #[inline(always)]
                || self.reprice(&mut node.triangles, rate),
            );
            let diagonal = self.scratch.stride + 1;
            self.scratch
                .cells_mut()
                .iter_mut()
                .step_by(diagonal)
                .zip(&anchors)
                .for_each(|(cell, anchor)| *cell = -anchor);
            mix(&self.scratch, &mut node.vectors, 0.0, &mut self.lengths);
            gram(&node.vectors, &mut self.products);
        }
        self.lengths.iter_mut().zip(&anchors).for_each(|(length, anchor)| *length = (*length - anchor).max(0.0));
        let prices: f32 = node.triangles.iter().map(|triangle| triangle.price).sum();
        let value = lanewise_dot(self.priced.cells(), self.products.cells()) / 2.0;
        Ok(node.constant + node.unit * (f64::from(value) - f64::from(prices)))
    }

    /// Leaves the extrapolated couplings in `scratch`.
    #[inline(always)]
    fn reprice(&mut self, triangles: &mut [Triangle], rate: f32) {
        let (stride, projected) = (self.scratch.stride, self.scratch.cells_mut());
        projected.copy_from_slice(self.products.cells());
        let (step, back) = (-rate / 3.0, rate.recip());
        for triangle in triangles {
            let sides = triangle.sides();
            let values = sides.map(|(a, b, _)| projected[a * stride + b]);
            let slack = 1.0 + sides[0].2 * values[0] + sides[1].2 * values[1] + sides[2].2 * values[2];
            let price = triangle.price + step * slack;
            let price = if price > 0.0 { price } else { 0.0 };
            let shift = (price - std::mem::replace(&mut triangle.price, price)) * back;
            for ((a, b, sign), value) in sides.into_iter().zip(values) {
                projected[a * stride + b] = value + sign * shift;
                projected[b * stride + a] = value + sign * shift;
            }
        }
        for ((cell, priced), product) in projected.iter_mut().zip(self.priced.cells_mut()).zip(self.products.cells()) {
            let change = rate * (*cell - product);
            *priced -= change;
            *cell = *priced - EXTRAPOLATION * change;
        }
    }

    /// The length of each spin's pull once the vectors have settled to the present prices.
    pub(super) fn settled_lengths(&self, node: &Node) -> Vec<f32> {
        let (mut vectors, mut lengths) = (node.vectors.clone(), self.lengths.clone());
        for _ in 0..SETTLING_SWEEPS {
            mix(&self.priced, &mut vectors, SETTLING_MOMENTUM, &mut lengths);
        }
        mix(&self.priced, &mut vectors, 0.0, &mut lengths);
        mix(&self.priced, &mut vectors, 0.0, &mut lengths);
        lengths
    }

    /// Two strongly pulled spins that are near right angles, and whether they lean apart.
    pub(super) fn branching_pair(&self) -> ([usize; 2], bool) {
        let mut best = (f64::MIN, [0, 1]);
        let strengths: Vec<f64> = self.lengths.iter().map(|&length| f64::from(length).powi(3)).collect();
        for (b, &strength) in strengths.iter().enumerate() {
            for (a, product) in self.products.row(b)[..b].iter().enumerate() {
                let score = f64::from(1.001 - product.abs()) * strength * strengths[a];
                if score > best.0 {
                    best = (score, [a, b]);
                }
            }
        }
        (best.1, self.products.row(best.1[0])[best.1[1]] < 0.0)
    }
}
