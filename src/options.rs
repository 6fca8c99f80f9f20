//! Choices that steer a job.

/// Choices that steer a job. The default suits most callers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) at_most: Option<u128>,
    pub(crate) kernel: Option<&'static str>,
}

impl Options {
    /// The kernels that count, then those that optimise. Unstable: any release may change them.
    #[doc(hidden)]
    pub const KERNELS: &[&str] = &[
        "tables",
        "slices",
        "bitset",
        "clauses",
        "cliques",
        "cores",
        "cycles",
        "forcing",
        "lookahead",
        "narrow",
        "semidefinite",
    ];

    /// Forces one of [`KERNELS`](Self::KERNELS) wherever it applies; any other name forces none. Unstable, for tests.
    #[doc(hidden)]
    #[must_use]
    pub fn with_kernel(mut self, name: &str) -> Self {
        self.kernel = Self::KERNELS.iter().copied().find(|&kernel| kernel == name);
        self
    }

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
