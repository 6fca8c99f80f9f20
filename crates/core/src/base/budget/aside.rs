//! What the work on a count's bounds needs: a budget of its own, and a place in the count's progress.

use super::{Budget, Shared};
use crate::base::{Rational, lock};

impl Budget {
    /// A share of one thread and an eighth of the memory, with its own cancellation, leases and progress, and no profile.
    ///
    /// It outlasts this budget: it has no deadline, and the process may pass the memory limit by a sixteenth.
    #[doc(hidden)]
    pub fn aside(&self) -> Self {
        let own = Self {
            deadline: None,
            time_limit: None,
            memory_limit: self.memory_limit.saturating_add(self.memory_limit / 16),
            portion: self.portion.min(self.memory_limit) / 8,
            threads: 1,
            shared: Shared::new(self.shared.resident_at_start, self.shared.address_space),
            share: None,
            observer: None,
            wants_count_bounds: false,
            hides_bounds: false,
        };
        own.share()
    }

    #[doc(hidden)]
    pub fn has_limited_address_space(&self) -> bool {
        self.shared.address_space.is_some()
    }

    /// Off where nobody reads the bounds, or where a count is only one step of the job.
    #[doc(hidden)]
    pub fn with_count_bounds(self, wants_count_bounds: bool) -> Self {
        Self { wants_count_bounds, ..self }
    }

    #[doc(hidden)]
    pub fn wants_count_bounds(&self) -> bool {
        self.wants_count_bounds
    }

    #[doc(hidden)]
    pub fn report_count_bounds(&self, [lower, upper]: [Rational; 2]) {
        self.report(|it| (it.lower_bound, it.upper_bound, it.bounds_a_count) = (Some(lower), Some(upper), true));
    }

    /// A budget may serve one job after another, and bounds hold for only one.
    #[doc(hidden)]
    pub fn forget_count_bounds(&self) {
        if self.wants_count_bounds {
            let it = &mut *lock(&self.shared.progress);
            (it.lower_bound, it.upper_bound, it.bounds_a_count) = (None, None, false);
        }
    }
}
