//! Counts binary formulas: peels them, then chooses a kernel for each core.
//!
//! The cost of the dynamic programme can be estimated, and that of the search cannot. So planning and searching take
//! turns with growing allowances until the search ends or the best plan is cheap beside what has been spent.

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use krom_core::base::{Budget, Limit, product};
use krom_core::formula::{Lit, Network};
use krom_core::tables::plan::{LARGE, Planner};
use rayon::prelude::*;

use super::bid::Bid;
use super::estimate::Tables;
use super::tuning;
use crate::contraction::Contraction;
use crate::search::{Turn, bitset_search};
use crate::simplify::peel;

#[derive(Clone, Copy)]
pub(crate) struct Counter<'a> {
    pub(crate) seed: u64,
    pub(crate) budget: &'a Budget,
    kernel: Option<&'static str>,
    slices_deep: u32,
}

impl<'a> Counter<'a> {
    pub(crate) fn new(seed: u64, budget: &'a Budget) -> Self {
        Self { seed, budget, kernel: None, slices_deep: 0 }
    }

    pub(crate) fn forcing(self, kernel: Option<&'static str>) -> Self {
        Self { kernel, ..self }
    }

    pub(crate) fn is_forced(self, name: &str) -> bool {
        self.kernel.filter(|&kernel| kernel == name).inspect(|_| log::debug!("forced kernel: {name}")).is_some()
    }

    pub(super) fn forces_any(self) -> bool {
        self.kernel.is_some()
    }

    pub(crate) fn sum(self, network: Network) -> Result<UBig, Limit> {
        let mut peeled = peel(network, self.budget)?;
        let sums: Vec<UBig> = peeled.cores.into_par_iter().map(|core| self.sum_core(core)).collect::<Result<_, _>>()?;
        peeled.factors.extend(sums);
        Ok(product(&peeled.factors))
    }

    fn sum_core(self, core: Network) -> Result<UBig, Limit> {
        if let Some(hub) = hub(&core).filter(|_| self.slices_deep < tuning::MAX_HUBS_DEEP) {
            log::debug!("core of {} variables: branching on a hub", core.variables());
            return self.slice(core, hub);
        }
        self.budget.enter("planning");
        let (variables, tables) = (core.variables(), Tables::new(core, self.budget)?);
        let mut planner = Planner::new(&tables.skeleton, self.seed, self.budget);
        if let Some(sum) = self.plan_and_search(&tables, &mut planner)? {
            log::debug!("core of {variables} variables: counted without tables");
            return Ok(sum);
        }
        let plan = planner.best().clone();
        drop(planner);
        if !(self.slices_deep < tuning::FORCED_SLICES_DEEP && self.is_forced("slices"))
            && let Some(sum) = tables.run(&plan, self.budget)?
        {
            return Ok(sum);
        }
        log::debug!("core of {variables} variables: sliced to fit the memory limit");
        self.slice(tables.network, plan.slicing_variable())
    }

    /// The sum, if the search or the contraction finds it before the best plan is worth running.
    fn plan_and_search(self, tables: &Tables, planner: &mut Planner) -> Result<Option<UBig>, Limit> {
        let search_share = if self.is_forced("tables") || self.is_forced("slices") {
            1.0 / tuning::FORCED_SHARE
        } else if self.is_forced("bitset") {
            tuning::FORCED_SHARE
        } else {
            tuning::search_share(tables.forced())
        };
        let (mut search, mut searched, mut forecast) = (None, 0.0, 0.0f64);
        let mut bid = Bid::new(2 * tables.network.links.len(), self);
        loop {
            let plan = |sizes| Contraction::of_network(&tables.network, sizes, self.seed, self.budget);
            let rival = tables.nanoseconds(planner.best());
            bid.refine(planner.work + searched, rival, plan)?;
            let running = rival.min(bid.nanoseconds());
            // Each side's spending, as the length of run that would justify it.
            let staleness =
                (planner.work / planner.work_at_last_gain / tuning::STALE_AFTER).clamp(1.0, tuning::MAX_STALENESS);
            let planning = staleness * planner.expected_work() / tuning::PLANNING_SHARE;
            let doubt = (forecast / running).clamp(1.0, tuning::MAX_DOUBT);
            let searching = doubt * (searched + tuning::FIRST_SEARCH_TURN) / search_share;
            if running <= planning.min(searching) {
                // The tables' time is as good as spent, so the contraction has a last chance.
                bid.refine(tuning::LAST_BID_SHARE * rival, rival, plan)?;
                let sum = if bid.nanoseconds() < rival { bid.run()? } else { None };
                return Ok(sum.map(UnsignedAbs::unsigned_abs));
            }
            if planning <= searching {
                planner.improve()?;
                continue;
            }
            let _span = self.budget.span("bitset");
            if searched == 0.0 {
                search = bitset_search(&tables.network, self.budget)?;
            }
            let turn = tuning::FIRST_SEARCH_TURN.max(searched / 2.0);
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
    pub(crate) fn slice(self, core: Network, variable: usize) -> Result<UBig, Limit> {
        if self.slices_deep == tuning::MAX_SLICES_DEEP {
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
    let hubs = degrees.iter().filter(|[_, all]| tuning::HUB_REACH * all >= size).count();
    let (hub, [hard, all]) = degrees.into_iter().enumerate().max_by_key(|&(_, [_, all])| all)?;
    let is_busy = hubs <= tuning::MAX_HUBS && tuning::BRANCHED_HUB_REACH * all >= size;
    let is_decisive = hubs <= tuning::MAX_DECISIVE_HUBS && 8 * hard >= tuning::DECISIVE_EIGHTHS * size;
    (is_busy || is_decisive).then_some(hub)
}
