//! Counts binary formulas: peels them, then chooses a kernel for each core.
//!
//! The cost of the dynamic programme can be estimated, and that of the search cannot. So planning and searching take
//! turns with growing allowances until the search ends or the best plan is cheap beside what has been spent.

use dashu_int::UBig;
use rayon::prelude::*;

use crate::budget::Budget;
use crate::decompose::{LARGE, Plan, Planner};
use crate::dynamic::{self, MAX_LEAPING_STATES, Tuning};
use crate::error::Limit;
use crate::formula::{Lit, Network, Skeleton};
use crate::number::product;
use crate::search::bitset_search;
use crate::simplify::peel;

/// The share of a plan's estimated running time that may go into looking for a better one.
const PLANNING_SHARE: f64 = 0.15;
/// The share shrinks by up to this factor while planning finds nothing better.
const MAX_STALENESS: f64 = 4.0;
/// The search's first turn, in nanoseconds. Each later one is half as long as all before it.
const FIRST_SEARCH_TURN: f64 = 3e5;
/// Each slice should halve the tables, so needing more than this means that slicing does not help.
const MAX_SLICES_DEEP: u32 = 64;
/// The most hubs to branch on, if each doubles the work, and if one value of each leaves next to nothing.
const MAX_HUBS: usize = 4;
const MAX_DECISIVE_HUBS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Counter<'a> {
    pub(super) seed: u64,
    pub(super) budget: &'a Budget,
    kernel: Option<&'static str>,
    slices_deep: u32,
}

impl<'a> Counter<'a> {
    pub(super) fn new(seed: u64, budget: &'a Budget) -> Self {
        Self { seed, budget, kernel: None, slices_deep: 0 }
    }

    pub(super) fn forcing(self, kernel: Option<&'static str>) -> Self {
        Self { kernel, ..self }
    }

    pub(super) fn is_forced(self, name: &str) -> bool {
        self.kernel.filter(|&kernel| kernel == name).inspect(|_| log::debug!("forced kernel: {name}")).is_some()
    }

    pub(super) fn sum(self, network: Network) -> Result<UBig, Limit> {
        let mut peeled = peel(network, self.budget)?;
        let sums: Vec<UBig> = peeled.cores.into_par_iter().map(|core| self.sum_core(core)).collect::<Result<_, _>>()?;
        peeled.factors.extend(sums);
        Ok(product(&peeled.factors))
    }

    fn sum_core(self, core: Network) -> Result<UBig, Limit> {
        if let Some(hub) = hub(&core).filter(|_| self.slices_deep < MAX_SLICES_DEEP / 2) {
            log::debug!("core of {} variables: branching on a hub", core.variables());
            return self.slice(core, hub);
        }
        self.budget.enter("planning");
        let skeleton = dynamic::skeleton_of(&core, self.budget)?;
        let mut rates = Rates::of(&core, &skeleton);
        if self.is_forced("tables") || self.is_forced("slices") {
            rates.search_share = 1e-9;
        } else if self.is_forced("bitset") {
            rates.search_share = 1e9;
        }
        let mut planner = Planner::new(&skeleton, self.seed, self.budget);
        let (mut search, mut searched) = (None, 0.0);
        loop {
            // Each side's spending, as the length of run that would justify it.
            let staleness = (planner.work / planner.work_at_last_gain / 2.0).clamp(1.0, MAX_STALENESS);
            let planning = staleness * planner.work / PLANNING_SHARE;
            let searching = (searched + FIRST_SEARCH_TURN) / rates.search_share;
            if rates.nanoseconds(planner.best()) <= planning.min(searching) {
                break;
            }
            if planning <= searching {
                planner.improve()?;
                continue;
            }
            if searched == 0.0 {
                search = bitset_search(&core, self.budget)?;
            }
            let turn = FIRST_SEARCH_TURN.max(searched / 2.0);
            searched += turn;
            if let Some(sum) = search.as_ref().map(|search| search.resume(turn)).transpose()?.flatten() {
                log::debug!("core of {} variables: counted by search", core.variables());
                return Ok(sum);
            }
        }
        let plan = planner.best().clone();
        drop((planner, search));
        self.run(core, &skeleton, &plan, &rates)
    }

    /// Runs a plan, in slices if its tables do not fit.
    fn run(self, core: Network, skeleton: &Skeleton, plan: &Plan, rates: &Rates) -> Result<UBig, Limit> {
        let (variables, sweeps, peak) = (core.variables(), plan.branches.len() + 1, plan.peak);
        if rates.fits(plan, self.budget) && !(self.slices_deep < 2 && self.is_forced("slices")) {
            log::debug!("core of {variables} variables: {sweeps} sweeps of up to about {peak:.0} states");
            self.budget.enter("counting");
            match dynamic::count(&core, skeleton, plan, Tuning::default(), self.budget) {
                Err(Limit::Memory) => self.budget.check()?,
                outcome => return outcome,
            }
        }
        log::debug!("core of {variables} variables: sliced to fit the memory limit");
        self.slice(core, plan.slicing_variable())
    }

    /// Counts once for each value of `variable`.
    pub(super) fn slice(self, core: Network, variable: usize) -> Result<UBig, Limit> {
        if self.slices_deep == MAX_SLICES_DEEP {
            return Err(Limit::Memory);
        }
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

/// One of the few variables of a large core that are linked to much of it. Without them, the rest may peel.
fn hub(core: &Network) -> Option<usize> {
    let size = Some(core.variables()).filter(|&size| size >= LARGE)?;
    // By variable, its links that rule something out, and all its links.
    let mut degrees = vec![[0; 2]; size];
    for link in &core.links {
        for end in link.ends {
            let [hard, all] = &mut degrees[end as usize];
            (*hard, *all) = (*hard + usize::from(link.allowed != 0b1111), *all + 1);
        }
    }
    let hubs = degrees.iter().filter(|[_, all]| 64 * all >= size).count();
    let (hub, [hard, all]) = degrees.into_iter().enumerate().max_by_key(|&(_, [_, all])| all)?;
    (hubs <= MAX_HUBS && 16 * all >= size || hubs <= MAX_DECISIVE_HUBS && 8 * hard >= 7 * size).then_some(hub)
}

/// Rough costs for one core. They steer the choice of kernel, never its answer.
pub(super) struct Rates {
    /// The typical length of a table's numbers beyond one limb.
    limbs: f64,
    /// Nanoseconds for one state in one step, if its number is short.
    state: f64,
    /// The share of a plan's estimated running time that may go into searching instead.
    search_share: f64,
}

impl Rates {
    /// How long `plan` should take to run.
    pub(super) fn nanoseconds(&self, plan: &Plan) -> f64 {
        let (stepping, peak) = (2.0 * self.limbs, plan.peak);
        let leaping = if peak <= MAX_LEAPING_STATES as f64 { peak * (1.0 + self.limbs / 500.0) } else { stepping };
        plan.cost * (self.state + stepping.min(leaping))
    }

    /// Whether there is room for a table and its successor, each with a key and a number for every state.
    pub(super) fn fits(&self, plan: &Plan, budget: &Budget) -> bool {
        2.0 * plan.peak * 8.0 * (2.0 + self.limbs) <= budget.leasable() as f64
    }

    pub(super) fn of(core: &Network, skeleton: &Skeleton) -> Self {
        // Where one decision forces many, steps touch too much for dense matrices, and the search cuts deep.
        let forced = skeleton.implied.items().len() as f64 / skeleton.variables() as f64;
        // Hard clauses thin the counts, and the largest tables come about half way.
        let limbs = (core.bit_bound() - core.variables() * 2 / 3) as f64 / 128.0;
        Self { limbs, state: (2.0 + 1.2 * forced).min(16.0), search_share: (forced / 17.0).powi(3).clamp(0.01, 0.7) }
    }
}
