//! Counts binary formulas: peels them, then chooses a kernel for each core.
//!
//! The cost of the dynamic programme can be estimated, and that of the search cannot. So planning and searching take
//! turns with growing allowances until the search ends or the best plan is cheap beside what has been spent.

use dashu_int::UBig;
use rayon::prelude::*;

use crate::budget::Budget;
use crate::decompose::{Plan, Planner};
use crate::dynamic::{self, Tuning};
use crate::error::Limit;
use crate::formula::{Lit, Network, Skeleton};
use crate::search::bitset_search;
use crate::simplify::peel;

/// Nanoseconds for one state in one step, with numbers of one limb and for each further limb.
const STATE_COST: f64 = 1.5;
const LIMB_COST: f64 = 0.3;
/// Planning stops when the run would take no more than this many times what has been spent.
const RUN_TO_PLANNING: f64 = 5.0;
/// Each slice should halve the tables, so needing more than this means that slicing does not help.
const MAX_SLICES_DEEP: u32 = 64;

#[derive(Clone, Copy)]
pub(super) struct Counter<'a> {
    seed: u64,
    budget: &'a Budget,
    slices_deep: u32,
}

impl<'a> Counter<'a> {
    pub(super) fn new(seed: u64, budget: &'a Budget) -> Self {
        Self { seed, budget, slices_deep: 0 }
    }

    pub(super) fn sum(self, network: Network) -> Result<UBig, Limit> {
        let peeled = peel(network, self.budget)?;
        let sums: Vec<UBig> = peeled.cores.into_par_iter().map(|core| self.sum_core(core)).collect::<Result<_, _>>()?;
        Ok(peeled.factor.times_all(sums))
    }

    fn sum_core(self, core: Network) -> Result<UBig, Limit> {
        self.budget.enter("planning");
        let skeleton = dynamic::skeleton_of(&core, self.budget)?;
        // On average a table's numbers are well under half as long as the bound on the answer.
        let limbs = core.bit_bound() as f64 / 256.0;
        let run_cost = |plan: &Plan| plan.cost * (STATE_COST + LIMB_COST * limbs);
        let mut planner = Planner::new(&skeleton, self.seed, self.budget);
        let (mut search, mut searched) = (None, 0.0);
        while run_cost(planner.best()) > RUN_TO_PLANNING * (planner.work + searched) {
            let before = planner.work;
            planner.improve()?;
            let allowance = (planner.work - before) * search_share(&skeleton);
            if run_cost(planner.best()) <= RUN_TO_PLANNING * (planner.work + searched + allowance) {
                break;
            }
            if searched == 0.0 {
                search = bitset_search(&core, self.budget)?;
            }
            searched += allowance;
            if let Some(sum) = search.as_ref().map(|search| search.resume(allowance)).transpose()?.flatten() {
                log::debug!("core of {} variables: counted by search", core.variables());
                return Ok(sum);
            }
        }
        let plan = planner.best().clone();
        log::debug!(
            "planned {:.1} ms, searched {:.1} ms, run {:.1} ms",
            planner.work / 1e6,
            searched / 1e6,
            run_cost(&plan) / 1e6
        );
        drop((planner, search));
        self.run(core, &skeleton, &plan, limbs)
    }

    /// Runs a plan, in slices if its tables do not fit.
    fn run(self, core: Network, skeleton: &Skeleton, plan: &Plan, limbs: f64) -> Result<UBig, Limit> {
        let (variables, sweeps, peak) = (core.variables(), plan.branches.len() + 1, plan.peak());
        // A table and its successor, each with a key and a number for every state.
        if 2.0 * peak * 8.0 * (2.0 + limbs) <= self.budget.leasable() as f64 {
            log::debug!("core of {variables} variables: {sweeps} sweeps of up to about {peak:.0} states");
            self.budget.enter("counting");
            match dynamic::count(&core, skeleton, plan, Tuning::default(), self.budget) {
                Err(Limit::Memory) => self.budget.check()?,
                outcome => return outcome,
            }
        }
        self.slice(core, plan.slicing_variable())
    }

    /// Counts once for each value of `variable`.
    pub(super) fn slice(self, core: Network, variable: usize) -> Result<UBig, Limit> {
        if self.slices_deep == MAX_SLICES_DEEP {
            return Err(Limit::Memory);
        }
        log::debug!("core of {} variables: sliced to fit the memory limit", core.variables());
        let deeper = Self { slices_deep: self.slices_deep + 1, ..self };
        let slices = [core.clone(), core].into_iter().zip(Lit::both(variable));
        slices
            .map(|(mut slice, literal)| {
                slice.require(literal);
                deeper.sum(slice)
            })
            .sum()
    }
}

/// The search's allowance as a multiple of the planner's. It only wins where a decision forces many others.
fn search_share(skeleton: &Skeleton) -> f64 {
    if let Ok(v) = std::env::var("SHARE") {
        return v.parse().unwrap();
    }
    let forced = skeleton.implied.items().len() as f64 / skeleton.variables() as f64;
    (forced / 10.0).powi(3).clamp(0.02, 8.0)
}
