//! Budgets for one part of a job, which can be stopped without stopping the rest.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::{Budget, Limit};

#[derive(Debug)]
pub(super) struct Share {
    /// In milliseconds since the budget was made.
    end: AtomicU64,
    /// Counted work, in about nanoseconds: that done so far, and the most that may be.
    spent: AtomicU64,
    allowance: u64,
    whole: Option<Arc<Share>>,
}

impl Share {
    fn and_wholes(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |share| share.whole.as_deref())
    }

    pub(super) fn has_ended(&self, millis: u64) -> bool {
        self.and_wholes().any(|share| millis >= share.end.load(Relaxed) || share.spent.load(Relaxed) > share.allowance)
    }
}

impl Budget {
    /// A budget that runs out with this one, or sooner at [`Self::end_share`].
    #[doc(hidden)]
    pub fn share(&self) -> Self {
        self.share_of_work(u64::MAX)
    }

    /// A share that also runs out once more than `allowance` has been [spent](Self::spend) from it.
    #[doc(hidden)]
    pub fn share_of_work(&self, allowance: u64) -> Self {
        let share = Share { end: u64::MAX.into(), spent: 0.into(), allowance, whole: self.share.clone() };
        Self { share: Some(Arc::new(share)), ..self.clone() }
    }

    /// Counts `work`, in about nanoseconds, against every share that this is part of, and checks the budget.
    #[doc(hidden)]
    pub fn spend(&self, work: usize) -> Result<(), Limit> {
        let shares = self.share.iter().flat_map(|share| share.and_wholes());
        shares.for_each(|share| _ = share.spent.fetch_add(work as u64, Relaxed));
        self.check()
    }

    /// The work that this share has counted.
    #[doc(hidden)]
    pub fn spent(&self) -> u64 {
        self.share.as_ref().map_or(0, |share| share.spent.load(Relaxed))
    }

    /// The time limit as it was given. A plan that goes by this, and not by the time left, does not depend on the
    /// clock.
    #[doc(hidden)]
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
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
