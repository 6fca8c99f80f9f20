//! The ascent that prices the polygons.
//!
//! Each iteration moves the prices by one pass of projections onto the inequalities (Hildreth), then the vectors by one
//! sweep against the extrapolated prices (Chambolle and Pock, "A first-order primal-dual algorithm for convex problems
//! with applications to imaging").

use fastrand::Rng;
use krom_core::base::{Budget, Limit, vectorised};

use super::node::Node;
use super::polygons::{Polygon, Polygons};
use super::vectors::{Matrix, gram, lanewise_dot, mix};
use crate::methods::local_search::median_size;

const ITERATIONS: usize = 14;
/// Extrapolating far damps the swing between prices and vectors. It turns unstable where the product nears 5.
const RATE: f32 = 1.6;
const EXTRAPOLATION: f32 = 2.5;
/// Both drift the same way for long. The vectors overshoot in each sweep, and the prices between two rounds.
const VECTOR_MOMENTUM: f32 = 0.4;
const PRICE_MOMENTUM: f32 = 0.7;
/// No vector's pull counts for less than this share of the median.
const MIN_PULL: f32 = 0.7;
const SETTLING_SWEEPS: usize = 45;
const SETTLING_MOMENTUM: f32 = 0.8;

/// The working matrices of one node.
pub(super) struct Ascent {
    /// The couplings less the polygons' prices, in the node's units.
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
        node.polygons.for_each_charge(|a, b, charge| {
            cells[a * stride + b] -= charge;
            cells[b * stride + a] -= charge;
        });
        for _ in 0..if node.depth == 0 { 20 } else { 2 } {
            mix(&ascent.priced, &mut node.vectors, 0.5, &mut ascent.lengths);
        }
        gram(&node.vectors, &mut ascent.products);
        ascent
    }

    /// About the nanoseconds of one round.
    pub(super) fn work(node: &Node) -> usize {
        let size = node.size();
        ITERATIONS * (2 * size * (size + 60) + 3 * node.polygons.sides()) + size.pow(3) / 16
    }

    /// About the largest eigenvalue of the products, which is how much a move of the vectors changes them.
    fn spread(&self) -> f32 {
        let size = self.lengths.len();
        1.0 + lanewise_dot(&self.products.cells()[..size * self.products.stride], self.products.cells()) / size as f32
    }

    /// Renews the polygons and iterates. Returns an estimate of the node's bound.
    pub(super) fn round(
        &mut self,
        node: &mut Node,
        wants_pentagons: bool,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<f64, Limit> {
        let size = node.size();
        node.polygons.renew(&self.products, size, wants_pentagons, rng);
        let (stride, cells) = (self.priced.stride, self.priced.cells_mut());
        node.polygons.coast(PRICE_MOMENTUM, |a, b, charge| {
            cells[a * stride + b] -= charge;
            cells[b * stride + a] -= charge;
        });
        let stiffness = median_size(self.lengths.iter().map(|&length| f64::from(length))) as f32;
        let rate = RATE * stiffness / self.spread();
        // A vector with a weak pull would jump about, so it is tied to where it was.
        let anchors: Vec<f32> = self.lengths.iter().map(|length| (MIN_PULL * stiffness - length).max(0.0)).collect();
        let mut meter = budget.meter();
        for _ in 0..ITERATIONS {
            meter.tick(size * size / 16)?;
            vectorised(
                #[inline(always)]
                || self.reprice(&mut node.polygons, rate),
            );
            let diagonal = self.scratch.stride + 1;
            self.scratch
                .cells_mut()
                .iter_mut()
                .step_by(diagonal)
                .zip(&anchors)
                .for_each(|(cell, anchor)| *cell = -anchor);
            mix(&self.scratch, &mut node.vectors, VECTOR_MOMENTUM, &mut self.lengths);
            gram(&node.vectors, &mut self.products);
        }
        self.lengths.iter_mut().zip(&anchors).for_each(|(length, anchor)| *length = (*length - anchor).max(0.0));
        let value = lanewise_dot(self.priced.cells(), self.products.cells()) / 2.0;
        Ok(node.constant + node.unit * (f64::from(value) - node.polygons.total_price()))
    }

    /// Leaves the extrapolated couplings in `scratch`.
    #[inline(always)]
    fn reprice(&mut self, polygons: &mut Polygons, rate: f32) {
        let (stride, projected) = (self.scratch.stride, self.scratch.cells_mut());
        projected.copy_from_slice(self.products.cells());
        project(&mut polygons.pentagons, projected, stride, rate);
        project(&mut polygons.triangles, projected, stride, rate);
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

/// Moves each price, and the products with it, so as just to meet its inequality.
#[inline(always)]
fn project<const K: usize>(polygons: &mut [Polygon<K>], products: &mut [f32], stride: usize, rate: f32) {
    let (step, back) = (-rate / Polygon::<K>::SIDES as f32, rate.recip());
    for polygon in polygons {
        let mut slack = Polygon::<K>::DEPTH;
        polygon.for_each_side(
            #[inline(always)]
            |a, b, sign| slack += sign * products[a * stride + b],
        );
        let price = polygon.price + step * slack;
        let price = if price > 0.0 { price } else { 0.0 };
        let shift = (price - std::mem::replace(&mut polygon.price, price)) * back;
        polygon.for_each_side(
            #[inline(always)]
            |a, b, sign| {
                let product = products[a * stride + b] + sign * shift;
                (products[a * stride + b], products[b * stride + a]) = (product, product);
            },
        );
    }
}
