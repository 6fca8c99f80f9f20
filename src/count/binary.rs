//! Counts binary formulas: peels them, then chooses a kernel for each core.
//!
//! The cost of the dynamic programme can be estimated, and that of the search cannot. So planning and searching take
//! turns with growing allowances until the search ends or the best plan is cheap beside what has been spent.

use dashu_int::UBig;
use rayon::prelude::*;

use super::tables::Tables;
use crate::budget::Budget;
use crate::decompose::{LARGE, Planner};
use crate::error::Limit;
use crate::formula::{Lit, Network};
use crate::number::product;
use crate::search::{Turn, bitset_search};
use crate::simplify::peel;

/// The share of a plan's estimated running time that may go into looking for a better one.
const PLANNING_SHARE: f64 = 0.15;
/// The share shrinks by up to this factor while planning finds nothing better.
const MAX_STALENESS: f64 = 4.0;
/// The search's first turn, in nanoseconds. Each later one is half as long as all before it.
const FIRST_SEARCH_TURN: f64 = 3e5;
/// The search's share shrinks by up to this factor while its forecast, which errs low, is above the plan's estimate.
const MAX_DOUBT: f64 = 20.0;
/// Each slice should halve the tables, so needing more than this means that slicing does not help.
const MAX_SLICES_DEEP: u32 = 64;
/// The most hubs to branch on, if each doubles the work, and if one value of each leaves next to nothing.
const MAX_HUBS: usize = 8;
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
        let (variables, tables) = (core.variables(), Tables::new(core, self.budget)?);
        let mut planner = Planner::new(&tables.skeleton, self.seed, self.budget);
        if let Some(sum) = self.plan_and_search(&tables, &mut planner)? {
            log::debug!("core of {variables} variables: counted by search");
            return Ok(sum);
        }
        let plan = planner.best().clone();
        drop(planner);
        if !(self.slices_deep < 2 && self.is_forced("slices"))
            && let Some(sum) = tables.run(&plan, self.budget)?
        {
            return Ok(sum);
        }
        log::debug!("core of {variables} variables: sliced to fit the memory limit");
        self.slice(tables.network, plan.slicing_variable())
    }

    /// The sum, if the search finds it before the best plan is worth running.
    fn plan_and_search(self, tables: &Tables, planner: &mut Planner) -> Result<Option<UBig>, Limit> {
        // The share of a plan's estimated running time that may go into searching instead.
        let search_share = if self.is_forced("tables") || self.is_forced("slices") {
            1e-9
        } else if self.is_forced("bitset") {
            1e9
        } else {
            // Where one decision forces many, the search cuts deep.
            (tables.forced() / 17.0).powi(3).clamp(0.01, 0.7)
        };
        let (mut search, mut searched, mut forecast) = (None, 0.0, 0.0f64);
        loop {
            let running = tables.nanoseconds(planner.best());
            // Each side's spending, as the length of run that would justify it.
            let staleness = (planner.work / planner.work_at_last_gain / 2.0).clamp(1.0, MAX_STALENESS);
            let planning = staleness * planner.stake() / PLANNING_SHARE;
            let doubt = (forecast / running).clamp(1.0, MAX_DOUBT);
            let searching = doubt * (searched + FIRST_SEARCH_TURN) / search_share;
            if running <= planning.min(searching) {
                return Ok(None);
            }
            if planning <= searching {
                planner.improve()?;
                continue;
            }
            if searched == 0.0 {
                search = bitset_search(&tables.network, self.budget)?;
            }
            let turn = FIRST_SEARCH_TURN.max(searched / 2.0);
            searched += turn;
            match search.as_ref().map(|search| search.resume(turn)).transpose()? {
                Some(Turn::Done(sum)) => return Ok(Some(sum)),
                Some(Turn::Paused(to_come)) => {
                    forecast = if forecast == 0.0 { to_come } else { (forecast * to_come).sqrt() }
                }
                None => {}
            }
        }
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
