//! Budgets for one part of a job, which can be stopped without stopping the rest.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Budget;

#[derive(Debug)]
pub(super) struct Share {
    /// In milliseconds since the budget was made.
    end: AtomicU64,
    whole: Option<Arc<Share>>,
}

impl Share {
    pub(super) fn has_ended(&self, millis: u64) -> bool {
        std::iter::successors(Some(self), |share| share.whole.as_deref()).any(|share| millis >= share.end.load(Relaxed))
    }
}

impl Budget {
    /// A budget that runs out with this one, or sooner at [`Self::end_share`].
    #[doc(hidden)]
    pub fn share(&self) -> Self {
        let share = Share { end: AtomicU64::new(u64::MAX), whole: self.share.clone() };
        Self { share: Some(Arc::new(share)), ..self.clone() }
    }

    /// Until the deadline, if there is one.
    #[doc(hidden)]
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|end| end.saturating_duration_since(Instant::now()))
    }

    #[doc(hidden)]
    pub fn end_share(&self, after: Duration) {
        if let Some(share) = &self.share {
            share.end.fetch_min((self.shared.start.elapsed() + after).as_millis() as u64, Relaxed);
        }
    }
}
