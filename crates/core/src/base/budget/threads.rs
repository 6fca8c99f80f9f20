//! Starts as many of a budget's threads as fit.

use super::Budget;
use crate::base::{Error, Limit, Result};

/// Room for the bitset search, whose depth is bounded by a constant. Untouched stack costs only address space.
const STACK_BYTES: usize = 64 << 20;
/// What Rust gives any thread.
const MIN_STACK_BYTES: usize = 2 << 20;
/// What glibc maps for each thread that allocates.
const ARENA_BYTES: usize = 64 << 20;

impl Budget {
    /// The size of each worker's stack.
    #[doc(hidden)]
    pub fn stack_bytes(&self) -> usize {
        self.shared.address_space.map_or(STACK_BYTES, |space| (space.room / 16).clamp(MIN_STACK_BYTES, STACK_BYTES))
    }

    /// Runs `job` in a [pool](Self::pool).
    #[doc(hidden)]
    pub fn on_threads<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.pool()?.install(job)
    }

    /// This budget's threads, which take at most a quarter of the free address space.
    #[doc(hidden)]
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        let stack = self.stack_bytes();
        let fitting = self.shared.address_space.map_or(usize::MAX, |space| space.free() / 4 / (stack + ARENA_BYTES));
        let mut threads = fitting.clamp(1, self.threads);
        loop {
            match rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack).build() {
                Ok(pool) => return Ok(pool),
                Err(_) if threads > 1 => threads /= 2,
                Err(error) => return Err(self.cannot_start(error)),
            }
        }
    }

    /// What it means that a thread has failed to start.
    #[doc(hidden)]
    pub fn cannot_start(&self, error: impl std::fmt::Display) -> Error {
        if self.shared.address_space.is_some_and(|space| space.free() < 2 * self.stack_bytes()) {
            return Limit::Memory.into();
        }
        Error::Argument(format!("cannot start a thread: {error}"))
    }
}
