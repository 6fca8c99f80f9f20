//! Local search, for the first upper bound and the answer at a deadline. It steers by floating point; what it offers
//! to the board is evaluated exactly.

mod edges;
mod exchanges;
mod flips;
mod rows;
mod swaps;
mod walk;

pub(crate) use edges::EdgeWeights;
pub(crate) use exchanges::Exchanges;
pub(crate) use flips::{Flips, Landscape};
pub(crate) use swaps::Swaps;
pub(crate) use walk::Walk;

use std::sync::LazyLock;

use fastrand::Rng;

/// About this many nanoseconds go into one turn.
const TURN_WORK: usize = 50_000;
/// The size of the table of noise. With fewer samples, no rise of six times the temperature would ever be accepted, and
/// a cool run would freeze.
const NOISE_SAMPLES: usize = 4096;

/// Runs of simulated annealing, each longer than the last.
struct Schedule {
    sweep: usize,
    sweeps: usize,
    run: usize,
    /// The first and last temperature of a run, in each of the styles that the runs take in turn.
    ranges: Vec<[f64; 2]>,
    /// Samples of the exponential distribution.
    noise: &'static [f32; NOISE_SAMPLES],
    rng: Rng,
}

impl Schedule {
    fn new(ranges: Vec<[f64; 2]>, seed: u64) -> Self {
        static NOISE: LazyLock<[f32; NOISE_SAMPLES]> =
            LazyLock::new(|| std::array::from_fn(|rank| -((rank as f32 + 0.5) / NOISE_SAMPLES as f32).ln()));
        Self { sweep: 0, sweeps: 8, run: 0, ranges, noise: &NOISE, rng: Rng::with_seed(seed) }
    }

    fn style(&self) -> usize {
        self.run % self.ranges.len()
    }

    /// The temperature of the next sweep; `None` between two runs.
    fn next(&mut self) -> Option<f64> {
        if self.sweep == self.sweeps {
            (self.sweep, self.run) = (0, self.run + 1);
            self.sweeps += if self.style() == 0 { self.sweeps / 3 } else { 0 };
            return None;
        }
        self.sweep += 1;
        let [hot, cold] = self.ranges[self.style()];
        Some(hot * (cold / hot).powf(self.sweep as f64 / self.sweeps as f64))
    }

    /// Metropolis's rule.
    #[inline]
    fn accepts(&mut self, rise: f64, temperature: f64) -> bool {
        rise < temperature * f64::from(self.noise[usize::from(self.rng.u16(..)) % NOISE_SAMPLES])
    }
}

/// A typical size among those that are not zero.
pub(crate) fn median_size(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = numbers.map(f64::abs).filter(|&size| size > 0.0).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
