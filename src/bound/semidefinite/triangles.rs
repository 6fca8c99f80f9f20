//! Triangle inequalities, and the ascent that prices them.
//!
//! The pairwise products of three spins sum to at least -1. Each iteration moves the prices by one pass of projections
//! onto those inequalities (Hildreth), then the vectors by one sweep against the extrapolated prices (Chambolle and
//! Pock, "A first-order primal-dual algorithm for convex problems with applications to imaging").

use pulp::Arch;
use rustc_hash::FxHashSet;

use super::node::Node;
use super::vectors::{Matrix, gram, mix};
use crate::bound::k;
use crate::budget::Budget;
use crate::error::Limit;
use crate::formula::Lit;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// Sorted, on distinct spins; the first is positive.
    corners: [Lit; 3],
    /// In the node's units; never negative.
    pub(super) price: f32,
}

impl Triangle {
    fn new(mut corners: [Lit; 3], price: f32) -> Self {
        corners.sort_unstable();
        Self { corners: corners.map(|corner| if corners[0].value() { corner } else { !corner }), price }
    }

    /// `None` if two corners fall together.
    pub(super) fn renamed(&self, rename: impl Fn(&Lit) -> Lit) -> Option<Self> {
        let triangle = Self::new(self.corners.each_ref().map(rename), self.price);
        triangle.sides().iter().all(|(a, b, _)| a != b).then_some(triangle)
    }

    /// Each pair of spins, with its sign in the inequality.
    #[inline(always)]
    pub(super) fn sides(&self) -> [(usize, usize, f32); 3] {
        let side = |a: Lit, b: Lit| (a.variable(), b.variable(), [1.0, -1.0][(a.index() ^ b.index()) & 1]);
        let [a, b, c] = self.corners;
        [side(a, b), side(a, c), side(b, c)]
    }
}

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
        let mut ascent = Self { priced: zeros.clone(), products: zeros.clone(), scratch: zeros, lengths: vec![0.0; size] };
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
        for _ in 0..if node.depth == 0 { 20 } else { k!("SW", 2.0) as usize } {
            mix(&ascent.priced, &mut node.vectors, 0.5, &mut ascent.lengths);
        }
        gram(&node.vectors, &mut ascent.products);
        ascent
    }

    /// About the nanoseconds of one round.
    pub(super) fn work(node: &Node) -> usize {
        let size = node.size();
        k!("SI", 14.0) as usize * (2 * size * (size + 60) + 10 * node.triangles.len()) + size.pow(3) / 16
    }

    pub(super) fn debug(&self, node: &Node) -> String {
        let worst = node.triangles.iter().map(|t| 1.0 + t.sides().iter().map(|&(a, b, s)| s * self.products.row(a)[b]).sum::<f32>()).fold(0.0, f32::min);
        format!("worst {worst:.3} spread {:.1}", self.spread())
    }

    /// About the largest eigenvalue of the products, which is how much a move of the vectors changes them.
    fn spread(&self) -> f32 {
        let size = self.lengths.len();
        1.0 + lanewise_dot(&self.products.cells()[..size * self.products.stride], self.products.cells()) / size as f32
    }

    /// Renews the triangles and iterates. Returns an estimate of the node's bound.
    pub(super) fn round(&mut self, node: &mut Node, budget: &Budget) -> Result<f64, Limit> {
        let slack = |triangle: &Triangle| 1.0 + triangle.sides().iter().map(|&(a, b, sign)| sign * self.products.row(a)[b]).sum::<f32>();
        node.triangles.retain(|triangle| triangle.price > 0.0 || slack(triangle) < k!("SL", 0.0) as f32);
        self.separate(&mut node.triangles);
        let size = node.size();
        let stiffness = crate::local::median_size(self.lengths.iter().map(|&length| f64::from(length))) as f32;
        let rate = k!("SP", 0.9) as f32 * stiffness / self.spread().powf(k!("SE", 1.0) as f32);
        // A vector with a weak pull would jump about, so it is tied to where it was.
        let anchors: Vec<f32> = self.lengths.iter().map(|length| (k!("SF", 0.7) as f32 * stiffness - length).max(0.0)).collect();
        let mut meter = budget.meter();
        for _ in 0..k!("SI", 14.0) as usize {
            meter.tick(size * size / 16)?;
            Arch::new().dispatch(
                #[inline(always)]
                || self.reprice(&mut node.triangles, rate),
            );
            let diagonal = self.scratch.stride + 1;
            self.scratch.cells_mut().iter_mut().step_by(diagonal).zip(&anchors).for_each(|(cell, anchor)| *cell = -anchor);
            mix(&self.scratch, &mut node.vectors, k!("SB", 0.0) as f32, &mut self.lengths);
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
        let (step, back) = (k!("SO", 1.0) as f32 * -rate / 3.0, rate.recip());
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
        let theta = k!("ST", 4.5) as f32;
        for ((cell, priced), product) in projected.iter_mut().zip(self.priced.cells_mut()).zip(self.products.cells()) {
            let change = rate * (*cell - product);
            *priced -= change;
            *cell = *priced - theta * change;
        }
    }

    /// Adds the most broken triangles, at most one for each pair.
    fn separate(&self, triangles: &mut Vec<Triangle>) {
        let mut broken = Arch::new().dispatch(
            #[inline(always)]
            || self.worst_for_each_pair(),
        );
        let most = (k!("SA", 12.0) * self.lengths.len() as f64) as usize;
        if broken.len() > most {
            broken.select_nth_unstable_by_key(most, |&(excess, _)| -excess);
            broken.truncate(most);
        }
        let known: FxHashSet<[Lit; 3]> = triangles.iter().map(|triangle| triangle.corners).collect();
        for (_, [a, b, c]) in broken {
            let [ab, ac, bc] = [self.products.row(a)[b], self.products.row(a)[c], self.products.row(b)[c]];
            let agree = (ac + bc).abs() - ab > (ac - bc).abs() + ab;
            let third = if agree { ac + bc } else { ac - bc };
            let triangle = Triangle::new([Lit::new(a, true), Lit::new(b, agree), Lit::new(c, third < 0.0)], 0.0);
            if !known.contains(&triangle.corners) {
                triangles.push(triangle);
            }
        }
    }

    #[inline(always)]
    fn worst_for_each_pair(&self) -> Vec<(i32, [usize; 3])> {
        // The third corner rides in the low bits of the excess, so that one integer maximum finds both.
        const CORNER: i32 = 0x7ff;
        const LANES: usize = 16;
        let (mut broken, least) = (Vec::new(), (1.0 + k!("SX", 0.1) as f32).to_bits() as i32);
        for a in 0..self.lengths.len() {
            let first = self.products.row(a);
            for b in 1..a {
                let (ab, mut worst) = (first[b], [0; LANES]);
                let blocks = first.as_chunks::<LANES>().0.iter().zip(self.products.row(b).as_chunks::<LANES>().0);
                for (block, (ac, bc)) in blocks.take(b.div_ceil(LANES)).enumerate() {
                    for lane in 0..LANES {
                        let same = ((ac[lane] + bc[lane]).abs() - ab).to_bits() as i32;
                        let opposite = ((ac[lane] - bc[lane]).abs() + ab).to_bits() as i32;
                        worst[lane] = worst[lane].max(same.max(opposite) & !CORNER | (block * LANES + lane) as i32);
                    }
                }
                let worst = worst.into_iter().fold(0, i32::max);
                let c = (worst & CORNER) as usize;
                if worst > least && c < b {
                    broken.push((worst, [a, b, c]));
                }
            }
        }
        broken
    }

    /// The length of each spin's pull once the vectors have settled to the present prices.
    pub(super) fn settled_lengths(&self, node: &Node) -> Vec<f32> {
        let (mut vectors, mut lengths) = (node.vectors.clone(), self.lengths.clone());
        for _ in 0..k!("SC", 25.0) as usize {
            mix(&self.priced, &mut vectors, k!("SK", 0.8) as f32, &mut lengths);
        }
        mix(&self.priced, &mut vectors, 0.0, &mut lengths);
        mix(&self.priced, &mut vectors, 0.0, &mut lengths);
        lengths
    }

    /// Two strongly pulled spins that are near right angles, and whether they lean apart.
    pub(super) fn branching_pair(&self) -> ([usize; 2], bool) {
        let mut best = (f32::MIN, [0, 1]);
        let power = k!("SQ", 3.0) as f32;
        let strengths: Vec<f32> = self.lengths.iter().enumerate().map(|(i, length)| length.powf(power) * lanewise_dot(self.products.row(i), self.products.row(i)).powf(k!("SZ", 0.0) as f32)).collect();
        for (b, &strength) in strengths.iter().enumerate() {
            for (a, product) in self.products.row(b)[..b].iter().enumerate() {
                let score = (1.001 - product.abs()) * strength * strengths[a];
                if score > best.0 {
                    best = (score, [a, b]);
                }
            }
        }
        (best.1, self.products.row(best.1[0])[best.1[1]] < 0.0)
    }
}

/// Summed in separate lanes, which lets it vectorise.
fn lanewise_dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}
