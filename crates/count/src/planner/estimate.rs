//! A formula as the dynamic programme takes it, and what a plan for it would cost. The costs are rough: they steer the
//! choice of kernel, never its answer.

use dashu_int::UBig;
use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Factor, Lit, Network, Skeleton};
use krom_core::tables::plan::Plan;
use krom_core::tables::run;
use krom_core::tables::run::{MAX_TRANSFER_STATES, Tuning};

use super::tuning;

pub(crate) struct Tables {
    pub(crate) network: Network,
    /// The network's zeros as hard clauses, a factor for each link with weights, and then the wide clauses.
    pub(crate) skeleton: Skeleton,
    /// The typical length of a table's numbers beyond one limb.
    limbs: f64,
}

impl Tables {
    pub(crate) fn new(network: Network, budget: &Budget) -> Result<Self, Limit> {
        Self::with_wide(network, std::iter::empty(), budget)
    }

    pub(crate) fn with_clauses(
        weights: Vec<Option<Box<[UBig; 2]>>>,
        clauses: &Clauses,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let short = clauses.iter().filter(|clause| clause.len() <= 2).map(|clause| clause.iter().copied()).collect();
        Self::with_wide(Network::weighted(weights, &short), clauses.iter().filter(|clause| clause.len() > 2), budget)
    }

    fn with_wide<'a>(network: Network, wide: impl Iterator<Item = &'a [Lit]>, budget: &Budget) -> Result<Self, Limit> {
        let pairs = network.links.iter().filter(|link| link.weights.is_some()).map(|link| Factor::Pair(link.ends));
        let factors = pairs.chain(wide.map(|clause| Factor::HardClause(clause.to_vec()))).collect();
        let hard = network.clauses();
        budget.check()?;
        let skeleton = Skeleton::new(network.variables(), &hard, factors, budget)?;
        let limbs = tuning::typical_limbs(network.bit_bound(), network.variables());
        Ok(Self { network, skeleton, limbs })
    }

    /// How many literals the two values of a variable force, on average.
    pub(crate) fn forced(&self) -> f64 {
        self.skeleton.implied.items().len() as f64 / self.skeleton.variables() as f64
    }

    /// How long `plan` should take to run.
    pub(crate) fn nanoseconds(&self, plan: &Plan) -> f64 {
        let state = tuning::nanoseconds_per_state(self.forced());
        let (stepping, transferring) =
            (tuning::NANOSECONDS_PER_LIMB * self.limbs, plan.peak * (1.0 + self.limbs / tuning::LIMBS_PER_TRANSFER));
        plan.cost
            * (state + if plan.peak <= MAX_TRANSFER_STATES as f64 { stepping.min(transferring) } else { stepping })
    }

    /// Whether there is room for a table and its successor, each with a key and a number for every state.
    pub(crate) fn fits(&self, plan: &Plan, budget: &Budget) -> bool {
        tuning::BYTES_PER_LIVE_WORD * plan.peak * (tuning::WORDS_PER_STATE + self.limbs) <= budget.leasable() as f64
    }

    /// The sum; `None` if the tables do not fit.
    pub(crate) fn run(&self, plan: &Plan, budget: &Budget) -> Result<Option<UBig>, Limit> {
        if !self.fits(plan, budget) {
            return Ok(None);
        }
        let (variables, sweeps) = (self.network.variables(), plan.branches.len() + 1);
        log::debug!("core of {variables} variables: {sweeps} sweeps of up to about {:.0} states", plan.peak);
        budget.enter("counting");
        match run::count(&self.network, &self.skeleton, plan, Tuning::default(), budget) {
            Err(Limit::Memory) => budget.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }
}
