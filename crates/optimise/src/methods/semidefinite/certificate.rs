//! Turns prices and pulls into a proven bound.
//!
//! Let `M` be the couplings less the priced polygons, with any diagonal `d`. For all spins the cost is at least
//! `constant - sum(prices) - sum(d) / 2 + s'Ms / 2`, so the last term can be dropped if `M` has no negative eigenvalue.
//! If a Cholesky factorisation runs to its end in floating point, no eigenvalue is below `-(n + 1) eps trace(M)`
//! (Rump, "Verification of positive definiteness"). That, and the errors in forming `M`, are taken off the bound.

use krom_core::base::{Budget, Limit, vectorised};

use super::node::Node;
use crate::methods::rounding_error;

const LANES: usize = 8;

pub(super) struct Certificate {
    size: usize,
    stride: usize,
    /// The upper triangle of `M`, and room to factorise it.
    matrix: Vec<f64>,
    factor: Vec<f64>,
    trace: f64,
    /// The bound if `M` needed no shift and nothing were rounded.
    estimate: f64,
    /// The error that does not depend on the diagonal.
    error: f64,
}

impl Certificate {
    pub(super) fn new(node: &Node, lengths: &[f32]) -> Self {
        let (size, stride) = (node.size(), node.size().next_multiple_of(LANES));
        let mut matrix = vec![0.0; size * stride];
        matrix
            .chunks_mut(stride)
            .zip(node.couplings.chunks(size))
            .for_each(|(row, from)| row[..size].copy_from_slice(from));
        let (prices, mut charges, mut trace) = (node.unit * node.polygons.total_price(), 0.0, 0.0);
        node.polygons.for_each_charge(|a, b, charge| {
            matrix[a * stride + b] -= node.unit * f64::from(charge);
            charges += node.unit * f64::from(charge.abs());
        });
        for (spin, &length) in lengths.iter().enumerate() {
            matrix[spin * stride + spin] = node.unit * f64::from(length);
            trace += matrix[spin * stride + spin];
        }
        let error = rounding_error(node.roundings() + node.polygons.sides(), 2.0 * node.mass + charges + prices);
        Self { size, stride, factor: Vec::new(), matrix, trace, estimate: node.constant - prices - trace / 2.0, error }
    }

    /// A proven bound just above `target`, if there is one.
    pub(super) fn proves_above(&mut self, target: f64, budget: &Budget) -> Result<Option<f64>, Limit> {
        let room = self.estimate - target;
        self.giving_up(room - 2.0 * self.allowance(room), budget)
    }

    /// Nearly the best bound that can be proved.
    pub(super) fn best(&mut self, budget: &Budget) -> Result<Option<f64>, Limit> {
        let losses = std::iter::successors(Some(1e-4), |share| Some(share * 3.0)).take_while(|&share| share < 10.0);
        for share in losses {
            if let Some(bound) = self.giving_up(share * self.trace, budget)? {
                return Ok(Some(bound));
            }
        }
        Ok(None)
    }

    fn allowance(&self, loss: f64) -> f64 {
        self.error + rounding_error((self.size + 2).pow(2), self.trace + 2.0 * loss.abs())
    }

    /// Shifts the diagonal at the price of `loss`, and tries to factorise.
    fn giving_up(&mut self, loss: f64, budget: &Budget) -> Result<Option<f64>, Limit> {
        budget.check()?;
        if loss < 0.0 {
            return Ok(None);
        }
        self.factor.clone_from(&self.matrix);
        (0..self.size).for_each(|spin| self.factor[spin * (self.stride + 1)] += 2.0 * loss / self.size as f64);
        let is_definite = vectorised(
            #[inline(always)]
            || factorise(&mut self.factor, self.stride),
        );
        Ok(is_definite.then(|| self.estimate - loss - self.allowance(loss)))
    }
}

/// Cholesky's method on the upper triangle, in place; what lands below the diagonal is never used. Returns whether
/// every pivot was positive.
#[inline(always)]
fn factorise(matrix: &mut [f64], stride: usize) -> bool {
    for spin in 0..matrix.len() / stride {
        let (done, rest) = matrix.split_at_mut(spin * stride);
        let start = spin / LANES * LANES;
        let row = &mut rest[start..stride];
        for earlier in done.chunks_exact(stride) {
            let factor = earlier[spin];
            for (cells, above) in row.as_chunks_mut::<LANES>().0.iter_mut().zip(earlier[start..].as_chunks::<LANES>().0)
            {
                *cells = std::array::from_fn(|lane| cells[lane] - factor * above[lane]);
            }
        }
        let pivot = row[spin - start];
        if !(pivot.is_normal() && pivot > 0.0) {
            return false;
        }
        let root = pivot.sqrt();
        row[..spin - start].fill(0.0);
        row.iter_mut().for_each(|cell| *cell /= root);
    }
    true
}
