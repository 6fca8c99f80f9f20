//! Choices that steer a job.

/// Choices that steer a job. The default suits most callers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    #[doc(hidden)]
    pub seed: u64,
    #[doc(hidden)]
    pub at_most: Option<u128>,
    #[doc(hidden)]
    pub kernel: Option<&'static str>,
}

impl Options {
    /// The kernels that count, then those that optimise. Unstable: any release may change them.
    #[doc(hidden)]
    pub const KERNELS: &[&str] = &[
        "tables",
        "slices",
        "bitset",
        "clauses",
        "enumeration",
        "blocked",
        "domains",
        "groups",
        "probing",
        "diagrams",
        "contraction",
        "frontier",
        "gates",
        "elimination",
        "cliques",
        "cores",
        "cycles",
        "folding",
        "forcing",
        "learning",
        "linear",
        "lookahead",
        "narrow",
        "semidefinite",
    ];

    /// Forces one of [`KERNELS`](Self::KERNELS) wherever it applies; any other name forces none. `shadow` is another
    /// name for `enumeration`. Unstable, for tests.
    #[doc(hidden)]
    #[must_use]
    pub fn with_kernel(mut self, name: &str) -> Self {
        let name = if name == "shadow" { "enumeration" } else { name };
        self.kernel = Self::KERNELS.iter().copied().find(|&kernel| kernel == name);
        self
    }

    /// Seeds the heuristics. A seed changes the running time and perhaps the model, never a count or a cost.
    ///
    /// ```
    /// let options = krom::Options::default().with_seed(7);
    /// assert_eq!(krom::count(&krom::Formula::new(3)?, &options, &Default::default())?.to_u128(), Some(8));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Makes `maxsat` ask whether some assignment costs no more than `cost`.
    ///
    /// ```
    /// let mut formula = krom::WeightedFormula::default();
    /// formula.add_soft(3, &[1])?;
    /// formula.add_soft(5, &[-1])?;
    /// let outcome = krom::maxsat(&formula, &krom::Options::default().with_cost_at_most(2), &Default::default())?;
    /// assert!(matches!(outcome, krom::MaxSat::NoneWithin { lower_bound: 3, .. }));
    /// # Ok::<(), krom::Error>(())
    /// ```
    #[must_use]
    pub fn with_cost_at_most(mut self, cost: u128) -> Self {
        self.at_most = Some(cost);
        self
    }
}
