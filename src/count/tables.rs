//! A formula as the dynamic programme takes it, and what a plan for it would cost. The costs are rough: they steer the
//! choice of kernel, never its answer.

use dashu_int::UBig;

use crate::budget::Budget;
use crate::decompose::Plan;
use crate::dynamic::{self, MAX_LEAPING_STATES, Tuning};
use crate::error::Limit;
use crate::formula::{Clauses, Factor, Lit, Network, Skeleton};

pub(super) struct Tables {
    pub(super) network: Network,
    /// The network's zeros as hard clauses, a factor for each link with weights, and then the wide clauses.
    pub(super) skeleton: Skeleton,
    /// The typical length of a table's numbers beyond one limb.
    limbs: f64,
}

impl Tables {
    pub(super) fn new(network: Network, budget: &Budget) -> Result<Self, Limit> {
        Self::with_wide(network, std::iter::empty(), budget)
    }

    pub(super) fn with_clauses(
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
        // Hard clauses thin the counts, and the largest tables come about half way.
        let limbs = (network.bit_bound() - network.variables() * 2 / 3) as f64 / 128.0;
        Ok(Self { network, skeleton, limbs })
    }

    /// How many literals the two values of a variable force, on average.
    pub(super) fn forced(&self) -> f64 {
        self.skeleton.implied.items().len() as f64 / self.skeleton.variables() as f64
    }

    /// How long `plan` should take to run.
    pub(super) fn nanoseconds(&self, plan: &Plan) -> f64 {
        // Where one decision forces many, steps touch too much for dense matrices.
        let state = (2.0 + 1.2 * self.forced()).min(16.0);
        let (stepping, leaping) = (2.0 * self.limbs, plan.peak * (1.0 + self.limbs / 500.0));
        plan.cost * (state + if plan.peak <= MAX_LEAPING_STATES as f64 { stepping.min(leaping) } else { stepping })
    }

    /// Whether there is room for a table and its successor, each with a key and a number for every state.
    pub(super) fn fits(&self, plan: &Plan, budget: &Budget) -> bool {
        2.0 * plan.peak * 8.0 * (2.0 + self.limbs) <= budget.leasable() as f64
    }

    /// The sum; `None` if the tables do not fit.
    pub(super) fn run(&self, plan: &Plan, budget: &Budget) -> Result<Option<UBig>, Limit> {
        if !self.fits(plan, budget) {
            return Ok(None);
        }
        let (variables, sweeps) = (self.network.variables(), plan.branches.len() + 1);
        log::debug!("core of {variables} variables: {sweeps} sweeps of up to about {:.0} states", plan.peak);
        budget.enter("counting");
        match dynamic::count(&self.network, &self.skeleton, plan, Tuning::default(), budget) {
            Err(Limit::Memory) => budget.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }
}
