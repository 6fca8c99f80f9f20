//! Local search, for the first upper bound and the answer at a deadline. It steers by floating point; what it offers
//! to the board is evaluated exactly.

mod flips;
mod rows;
mod swaps;
mod walk;

pub(crate) use flips::{Flips, Landscape};
pub(crate) use swaps::Swaps;
pub(crate) use walk::Walk;

use fastrand::Rng;

/// About this many nanoseconds go into one turn.
const TURN_WORK: usize = 50_000;

/// Runs of simulated annealing, each longer than the last.
struct Schedule {
    sweep: usize,
    sweeps: usize,
    /// The first and last temperature of a run.
    range: [f64; 2],
    /// Samples of the exponential distribution.
    noise: Vec<f32>,
    rng: Rng,
}

impl Schedule {
    fn new(range: [f64; 2], seed: u64) -> Self {
        let noise = (0..256).map(|rank| -((rank as f32 + 0.5) / 256.0).ln()).collect();
        Self { sweep: 0, sweeps: 8, range, noise, rng: Rng::with_seed(seed) }
    }

    /// The temperature of the next sweep; `None` between two runs.
    fn next(&mut self) -> Option<f64> {
        if self.sweep == self.sweeps {
            (self.sweep, self.sweeps) = (0, self.sweeps + self.sweeps / 3);
            return None;
        }
        self.sweep += 1;
        let [hot, cold] = self.range;
        Some(hot * (cold / hot).powf(self.sweep as f64 / self.sweeps as f64))
    }

    /// Metropolis's rule.
    #[inline]
    fn accepts(&mut self, rise: f64, temperature: f64) -> bool {
        rise < temperature * f64::from(self.noise[usize::from(self.rng.u8(..))])
    }
}

/// A typical size among those that are not zero.
pub(crate) fn median_size(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = numbers.map(f64::abs).filter(|&size| size > 0.0).collect();
    let middle = sizes.len() / 2;
    if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
