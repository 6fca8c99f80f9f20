//! Choices that steer a job.

/// Choices that steer a job. The default suits most callers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) at_most: Option<u128>,
}

impl Options {
    /// Seeds the heuristics. A seed changes the running time and perhaps the model, never a count or a cost.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Makes [`maxsat`](crate::maxsat) ask whether some assignment costs no more than `cost`.
    #[must_use]
    pub fn with_cost_at_most(mut self, cost: u128) -> Self {
        self.at_most = Some(cost);
        self
    }
}
