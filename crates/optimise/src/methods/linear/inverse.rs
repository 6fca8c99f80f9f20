//! The inverse of the small square part of a basis: basic variables against tight rows. It is held in full, which
//! makes a step a few vector operations, and a copy for a branch about as cheap as a step.

use krom_core::base::vectorised;

/// Smaller entries are rounding noise.
pub(super) const NOISE: f64 = 1e-11;
/// A line with fewer than one entry in this many is gone through by index.
const SPARSE: usize = 12;
const LANES: usize = 8;

/// Line `p` tells how basic variable `p` moves with the slack of each tight row.
#[derive(Default)]
pub(super) struct Inverse {
    entries: Vec<f64>,
    /// A multiple of [`LANES`]. Entries past the width are zero.
    stride: usize,
    width: usize,
}

impl Clone for Inverse {
    fn clone(&self) -> Self {
        Self { entries: self.entries.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.entries.clone_from(&source.entries);
        (self.stride, self.width) = (source.stride, source.width);
    }
}

impl Inverse {
    pub(super) fn size(&self) -> usize {
        self.entries.len()
    }

    /// The length of a line, with its padding.
    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    pub(super) fn line(&self, place: usize) -> &[f64] {
        &self.entries[place * self.stride..][..self.stride]
    }

    /// The product with a vector that has the given entries.
    pub(super) fn times(&self, sparse: &[(usize, f64)], product: &mut Vec<f64>) {
        product.clear();
        let lines = self.entries.chunks_exact(self.stride.max(1));
        product.extend(lines.map(|line| sparse.iter().map(|&(place, factor)| line[place] * factor).sum::<f64>()));
    }

    /// Takes each line's product with `pivot`, and then subtracts from it `pivot` times its factor. Returns the work.
    pub(super) fn eliminate(&mut self, pivot: &[f64], factors: &[f64], products: &mut Vec<f64>) -> usize {
        products.clear();
        let lines = self.entries.chunks_exact_mut(self.stride.max(1)).zip(factors);
        let used = || pivot.iter().copied().enumerate().filter(|&(_, entry)| entry != 0.0);
        if used().count() * SPARSE < pivot.len() {
            let used: Vec<_> = used().collect();
            for (line, &factor) in lines {
                products.push(used.iter().map(|&(place, entry)| line[place] * entry).sum());
                used.iter().filter(|_| factor != 0.0).for_each(|&(place, entry)| line[place] -= factor * entry);
            }
            return factors.len() * (2 + 2 * used.len());
        }
        vectorised(
            #[inline(always)]
            || {
                for (line, &factor) in lines {
                    let mut sums = [0.0; LANES];
                    for (own, other) in line.as_chunks_mut::<LANES>().0.iter_mut().zip(pivot.as_chunks::<LANES>().0) {
                        let (old, other) = (*own, *other);
                        sums = std::array::from_fn(|lane| sums[lane] + old[lane] * other[lane]);
                        *own = std::array::from_fn(|lane| old[lane] - factor * other[lane]);
                    }
                    products.push(
                        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])),
                    );
                }
            },
        );
        factors.len() * (4 + self.stride / 6)
    }

    /// Adds a last line, which is `line` times `factor`.
    pub(super) fn push_line(&mut self, line: &[f64], factor: f64) {
        self.entries.extend(line.iter().map(|entry| entry * factor));
    }

    pub(super) fn swap_remove_line(&mut self, place: usize) {
        let last = self.entries.len() - self.stride;
        self.entries.copy_within(last.., place * self.stride);
        self.entries.truncate(last);
    }

    /// Makes sure that a column can be added.
    pub(super) fn reserve_column(&mut self) {
        if self.width == self.stride {
            let stride = (self.stride + 1 + self.stride / 16).next_multiple_of(LANES);
            let mut entries = vec![0.0; self.width * stride];
            for (new, old) in entries.chunks_exact_mut(stride).zip(self.entries.chunks_exact(self.stride.max(1))) {
                new[..old.len()].copy_from_slice(old);
            }
            (self.entries, self.stride) = (entries, stride);
        }
    }

    /// Adds a last column of zeros, in reserved room.
    pub(super) fn push_column(&mut self) {
        self.width += 1;
    }

    pub(super) fn swap_remove_column(&mut self, place: usize) {
        self.width -= 1;
        for line in self.entries.chunks_exact_mut(self.stride) {
            line[place] = line[self.width];
            line[self.width] = 0.0;
        }
    }
}
