//! Chooses cuts by a plan of the dynamic programme.
//!
//! Fixing a variable halves the tables while it is on the frontier, and the rest of the work is done twice. So the cuts
//! go where the states are. One plan serves all the parts, which keeps their cuts on the same frontier.

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Factor, Formula, Lit, Skeleton};
use krom_core::tables::plan::{Planner, Slicer};
use krom_count::{Outline, outline};

use super::cubes::{Cut, Residue};

/// Longer clauses are left out of the plan.
const MAX_PLANNED_CLAUSE: usize = 24;
/// With more pairs of literals in clauses, the first plan alone would take seconds.
const MAX_PAIRS: usize = 8_000_000;
const NANOSECONDS_PER_STATE: f64 = 5.0;
/// The share of a plan's estimated time that may go into finding it, and again into comparing cuts.
const SHARE: f64 = 0.03;
/// The most nanoseconds for each, where the estimate can be believed.
const MAX_ALLOWANCE: f64 = 5e9;
/// Elsewhere a search may be far quicker than the plan, and the number of parts is the only sign of the job's size.
const ALLOWANCE_PER_PART: f64 = 5e5;
/// A plan of more states will not be run, ...
const MAX_LOG_STATES: f64 = 50.0;
/// ... but says where a formula comes apart if it has at least this many variables for each bit.
const VARIABLES_PER_BIT: f64 = 4.0;
/// Further planning is not expected to gain more bits than this.
const HOPE: f64 = 20.0;
const MAX_CANDIDATES: usize = 12;

pub(super) struct Guide {
    /// For each variable here, in increasing order, its number in the formula.
    origins: Vec<u32>,
    residue: Residue,
    slicer: Slicer,
    /// How many variables to try for each cut.
    candidates: usize,
}

impl Guide {
    /// `None` if no plan is of use.
    pub(super) fn new(
        formula: &Formula,
        whole: &Residue,
        shown: &[bool],
        parts: usize,
        seed: u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let planned = |clauses: &Clauses, shortest: usize| -> Vec<Vec<Lit>> {
            let lengths = shortest..=MAX_PLANNED_CLAUSE;
            clauses.iter().filter(|clause| lengths.contains(&clause.len())).map(<[Lit]>::to_vec).collect()
        };
        let lengths = whole.hard.iter().chain(whole.soft.iter()).map(<[Lit]>::len);
        if lengths.map(|length| length.min(MAX_PLANNED_CLAUSE).pow(2)).sum::<usize>() > MAX_PAIRS {
            return Ok(None);
        }
        let Some(Outline { origins, hard, soft }) = (if whole.soft.is_empty() {
            let weighted = formula.counted_weights().map(|(variable, _)| variable - 1);
            outline(&whole.hard, shown, weighted, budget)?
        } else {
            let origins = (0..whole.variables as u32).collect();
            Some(Outline { origins, hard: whole.hard.clone(), soft: whole.soft.clone() })
        }) else {
            return Ok(None);
        };
        let (wide, mut weighed) = (planned(&hard, 3), planned(&soft, 2));
        let is_believed = wide.is_empty() && whole.soft.is_empty();
        weighed.sort_unstable();
        weighed.dedup();
        let factors = wide.into_iter().map(Factor::HardClause).chain(weighed.into_iter().map(Factor::SoftClause));
        let skeleton = Skeleton::new(origins.len(), &hard, factors.collect(), budget)?;
        let Some(residue) = Residue::new(origins.len(), hard, soft).filter(|_| !origins.is_empty()) else {
            return Ok(None);
        };

        let mut planner = Planner::new(&skeleton, seed, budget);
        let most_bits = MAX_LOG_STATES.max(origins.len() as f64 / VARIABLES_PER_BIT);
        let allowance = loop {
            planner.improve()?;
            let cost = planner.best().cost;
            let most = if is_believed && cost.log2() <= MAX_LOG_STATES + HOPE {
                MAX_ALLOWANCE
            } else {
                ALLOWANCE_PER_PART * parts as f64
            };
            let allowance = most.min(MAX_ALLOWANCE).min(SHARE * NANOSECONDS_PER_STATE * cost);
            if planner.work >= allowance || cost.log2() > most_bits + HOPE {
                break allowance;
            }
        };
        let plan = planner.best().clone();
        drop(planner);
        log::debug!("{} variables to split: about 2^{:.1} states", origins.len(), plan.cost.log2());
        if plan.cost.log2() > most_bits {
            return Ok(None);
        }
        let slicer = Slicer::new(skeleton, plan);
        let candidates = ((allowance / (2.0 * parts as f64 * slicer.work)) as usize).clamp(1, MAX_CANDIDATES);
        Ok(Some(Self { origins, residue, slicer, candidates }))
    }

    /// The best cut of `cube` on a variable that `is_open`; `None` if the plan has nothing left to cut.
    pub(super) fn cut(
        &mut self,
        cube: &[Lit],
        is_open: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Option<Cut>, Limit> {
        let Self { origins, residue, slicer, candidates } = self;
        let local = |literal: &Lit| Some(literal.on(origins.binary_search(&(literal.variable() as u32)).ok()?));
        if !residue.enter(cube.iter().filter_map(local)) {
            return Ok(None);
        }
        let (gains, propagator) = (residue.gains(), &mut residue.propagator);
        let whole = slicer.estimate(|literal| propagator.holds(literal));
        let appeal = |variable: usize| whole.loads[variable] * (gains[variable][0] + gains[variable][1]).sqrt();
        let mut ranked: Vec<usize> = (0..origins.len())
            .filter(|&variable| whole.loads[variable] > 0.0 && is_open(origins[variable] as usize))
            .collect();
        ranked.sort_by(|&a, &b| appeal(b).total_cmp(&appeal(a)));

        // Squares favour a cut that is both cheap and even.
        let harm = |cut: &Cut| cut.shares[0].powi(2) + cut.shares[1].powi(2);
        let (mut best, length) = (None::<Cut>, propagator.trail().len());
        for &variable in ranked.iter().take(*candidates) {
            budget.check()?;
            let shares = Lit::both(variable).map(|literal| {
                let is_consistent = propagator.assume(literal);
                let cost = if is_consistent { slicer.estimate(|literal| propagator.holds(literal)).cost } else { 0.0 };
                propagator.undo(length);
                (cost / whole.cost).min(1.0)
            });
            let cut = Cut { variable: origins[variable] as usize, shares };
            best = best.filter(|best| harm(best) <= harm(&cut)).or(Some(cut));
        }
        Ok(best)
    }
}
