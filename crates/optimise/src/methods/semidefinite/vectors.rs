//! The arithmetic of the relaxation, in the widest vector instructions that the machine has.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use fastrand::Rng;
use pulp::{Arch, Simd, WithSimd};

/// Enough dimensions for a few hundred spins. Too few would weaken the bound, never break it.
const RANK: usize = 32;

/// A spin's vector, or a stretch of a matrix row.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Vector([f32; RANK]);

impl Vector {
    /// Turns towards `other` by `factor` of it, and keeps unit length.
    pub(super) fn blend(&mut self, factor: f32, other: &Self) {
        let sum = Self(std::array::from_fn(|axis| self.0[axis] + factor * other.0[axis]));
        let length = dot(&sum, &sum).sqrt();
        if length > 1e-3 {
            self.0 = sum.0.map(|coordinate| coordinate / length);
        }
    }
}

pub(super) fn random_vector(rng: &mut Rng) -> Vector {
    let mut vector = Vector::default();
    vector.blend(1.0, &Vector(std::array::from_fn(|_| rng.f32() - 0.5)));
    vector
}

pub(super) fn dot(a: &Vector, b: &Vector) -> f32 {
    lanewise_dot(&a.0, &b.0)
}

/// A square matrix whose rows are padded with zeros to whole vectors.
#[derive(Clone)]
pub(super) struct Matrix {
    blocks: Vec<Vector>,
    pub(super) stride: usize,
}

impl Matrix {
    pub(super) fn zeros(size: usize) -> Self {
        let stride = size.next_multiple_of(RANK);
        Self { blocks: vec![Vector::default(); size.next_multiple_of(ROWS) * stride / RANK], stride }
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> &[f32] {
        cast_slice(&self.blocks)
    }

    #[inline(always)]
    pub(super) fn cells_mut(&mut self) -> &mut [f32] {
        cast_slice_mut(&mut self.blocks)
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[f32] {
        &self.cells()[row * self.stride..][..self.stride]
    }
}

/// Products are worked out for this many rows at once, so that each vector is loaded once for all of them.
const ROWS: usize = 4;

#[inline(always)]
fn lanes<S: Simd>(vector: &Vector) -> &[S::f32s] {
    cast_slice(&vector.0)
}

#[inline(always)]
fn add_multiple<S: Simd>(simd: S, sum: &mut Vector, factor: f32, vector: &Vector) {
    let factor = simd.splat_f32s(factor);
    for (sum, &lane) in cast_slice_mut::<_, S::f32s>(&mut sum.0).iter_mut().zip(lanes::<S>(vector)) {
        *sum = simd.mul_add_e_f32s(factor, lane, *sum);
    }
}

#[inline(always)]
fn inner<S: Simd>(simd: S, a: &Vector, b: &Vector) -> f32 {
    let mut sum = simd.splat_f32s(0.0);
    for (&a, &b) in lanes::<S>(a).iter().zip(lanes::<S>(b)) {
        sum = simd.mul_add_e_f32s(a, b, sum);
    }
    simd.reduce_sum_f32s(sum)
}

/// For each row of factors, the combination of `vectors` that it gives.
#[inline(always)]
fn combinations<S: Simd>(simd: S, factors: [&[f32]; ROWS], vectors: &[Vector]) -> [Vector; ROWS] {
    let (mut combinations, size) = ([Vector::default(); ROWS], vectors.len());
    let factors = [&factors[0][..size], &factors[1][..size], &factors[2][..size], &factors[3][..size]];
    // Two registers of each row at a time: more sums would not fit into the sixteen that AVX2 has.
    for lane in (0..size_of::<Vector>() / size_of::<S::f32s>()).step_by(2) {
        let mut sums = [[simd.splat_f32s(0.0); 2]; ROWS];
        for (index, vector) in vectors.iter().enumerate() {
            let pair = [lanes::<S>(vector)[lane], lanes::<S>(vector)[lane + 1]];
            for row in 0..ROWS {
                let factor = simd.splat_f32s(factors[row][index]);
                sums[row] = [
                    simd.mul_add_e_f32s(factor, pair[0], sums[row][0]),
                    simd.mul_add_e_f32s(factor, pair[1], sums[row][1]),
                ];
            }
        }
        for row in 0..ROWS {
            cast_slice_mut::<_, S::f32s>(&mut combinations[row].0)[lane..lane + 2].copy_from_slice(&sums[row]);
        }
    }
    combinations
}

/// Turns each vector in turn against the pull of the others, overshooting by `momentum` (Wang, Chang and Kolter, "The
/// Mixing method"). Fills in the length of each pull.
pub(super) fn mix(couplings: &Matrix, vectors: &mut [Vector], momentum: f32, lengths: &mut [f32]) {
    struct Sweep<'a>(&'a Matrix, &'a mut [Vector], f32, &'a mut [f32]);
    impl WithSimd for Sweep<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(couplings, vectors, momentum, lengths) = self;
            for first in (0..vectors.len()).step_by(ROWS) {
                let rows = [
                    couplings.row(first),
                    couplings.row(first + 1),
                    couplings.row(first + 2),
                    couplings.row(first + 3),
                ];
                let mut pulls = combinations(simd, rows, vectors);
                for (offset, spin) in (first..vectors.len().min(first + ROWS)).enumerate() {
                    let (pull, old) = (pulls[offset], vectors[spin]);
                    let (length, along) = (inner(simd, &pull, &pull).sqrt(), inner(simd, &pull, &old));
                    lengths[spin] = length;
                    if length < 1e-12 {
                        continue;
                    }
                    let ahead = (1.0 + momentum) / length;
                    let scale = ((1.0 + momentum).powi(2) + momentum * (momentum + 2.0 * ahead * along)).sqrt().recip();
                    let mut new = Vector::default();
                    add_multiple(simd, &mut new, -ahead * scale, &pull);
                    add_multiple(simd, &mut new, -momentum * scale, &old);
                    vectors[spin] = new;
                    add_multiple(simd, &mut new, -1.0, &old);
                    for later in 1..ROWS {
                        add_multiple(simd, &mut pulls[later], rows[later][spin], &new);
                    }
                }
            }
        }
    }
    Arch::new().dispatch(Sweep(couplings, vectors, momentum, lengths));
}

/// Fills `products` with the inner product of every two vectors.
pub(super) fn gram(vectors: &[Vector], products: &mut Matrix) {
    struct Gram<'a>(&'a [Vector], &'a mut Matrix);
    impl WithSimd for Gram<'_> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let Self(vectors, products) = self;
            let (blocks, last) = (products.stride / RANK, vectors.len() - 1);
            for (block, columns) in vectors.chunks(RANK).enumerate() {
                let mut transposed = [Vector::default(); RANK];
                for (column, vector) in columns.iter().enumerate() {
                    for (row, &coordinate) in transposed.iter_mut().zip(&vector.0) {
                        row.0[column] = coordinate;
                    }
                }
                for first in (0..vectors.len()).step_by(ROWS) {
                    let rows = [0, 1, 2, 3].map(|offset| &vectors[last.min(first + offset)].0[..]);
                    for (offset, stretch) in combinations(simd, rows, &transposed).into_iter().enumerate() {
                        products.blocks[(first + offset) * blocks + block] = stretch;
                    }
                }
            }
        }
    }
    Arch::new().dispatch(Gram(vectors, products));
}

/// Summed in separate lanes, which lets it vectorise.
#[inline(always)]
pub(super) fn lanewise_dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}
