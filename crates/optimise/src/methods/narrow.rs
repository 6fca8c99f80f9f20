//! The dynamic programme as one of the methods. It plans in its turns, saves up the rest, and runs once it can pay.

use krom_core::base::{Bits, Budget, Limit};
use krom_core::formula::{Factor, Lit, Skeleton};
use krom_core::tables::plan::{Plan, Planner, primal_graph};
use krom_core::tables::run;
use krom_core::tables::run::Costs;
use rustc_hash::FxHashMap;

use crate::board::{Board, Method, Turn};
use crate::forms::{Cost, HARD, SoftCnf};

/// A longer clause makes every plan too wide.
pub(crate) const MAX_NARROW_CLAUSE: usize = 24;
const NANOSECONDS_PER_STATE: f64 = 15.0;
/// Unlike a search it is sure to finish, so it may spend this many times what it has saved.
const CREDIT: f64 = 20.0;
/// Further planning is not expected to gain more than this factor, halved in every round.
const HOPE: f64 = 4096.0;
/// Estimating a wide plan is slow, so that waits for this many turns, each counted as this much work.
const PAUSE: usize = 50;
const IDLE_WORK: usize = 1_000_000;
/// A plan looks wide past this many bits, of which a variable in a hard binary clause counts for less than one.
const NARROW_BITS: f64 = 28.0;
const TIED_BITS: f64 = 0.3;

/// The problem as the dynamic programme takes it.
pub(crate) struct Factors {
    pub(crate) skeleton: Skeleton,
    pub(crate) costs: Costs,
    /// The problem's cost less that of the factors.
    offset: Cost,
}

impl Factors {
    /// Soft binary clauses on the same variables share one factor.
    pub(crate) fn new(formula: &SoftCnf, offset: Cost, budget: &Budget) -> Result<Self, Limit> {
        let hard = formula.iter().filter(|&(clause, weight)| weight == HARD && clause.len() != 2);
        let mut factors: Vec<Factor> = hard.map(|(clause, _)| Factor::HardClause(clause.to_vec())).collect();
        let mut costs = Costs { variables: vec![[0; 2]; formula.variables], factors: vec![[0; 4]; factors.len()] };
        let mut pairs = FxHashMap::default();
        for (clause, weight) in formula.soft() {
            let mut add = |factor| {
                factors.push(factor);
                costs.factors.push([0; 4]);
                factors.len() - 1
            };
            let cost = match *clause {
                [unit] => &mut costs.variables[unit.variable()][usize::from(!unit.value())],
                [a, b] => {
                    let ends = [a.variable() as u32, b.variable() as u32];
                    let factor = *pairs.entry(ends).or_insert_with(|| add(Factor::Pair(ends)));
                    &mut costs.factors[factor][2 * usize::from(!a.value()) + usize::from(!b.value())]
                }
                _ => {
                    let factor = add(Factor::SoftClause(clause.to_vec()));
                    &mut costs.factors[factor][0]
                }
            };
            *cost += weight.unsigned_abs();
        }
        let skeleton = Skeleton::new(formula.variables, &formula.hard(), factors, budget)?;
        Ok(Self { skeleton, costs, offset: offset + formula.constant })
    }

    /// The least cost and its assignment; `None` if the hard clauses have no model.
    pub(crate) fn minimum(&self, plan: &Plan, budget: &Budget) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        let best = run::minimise(&self.skeleton, &self.costs, plan, budget)?;
        Ok(best.map(|(cost, values)| (cost as Cost + self.offset, values)))
    }
}

pub(crate) struct Narrow<'a> {
    factors: &'a Factors,
    /// The turns to let pass before there is a planner.
    pause: usize,
    planner: Option<Planner<'a>>,
    savings: f64,
    hope: f64,
    seed: u64,
    budget: &'a Budget,
}

impl<'a> Narrow<'a> {
    pub(crate) fn new(factors: &'a Factors, seed: u64, budget: &'a Budget) -> Self {
        let pause = if looks_narrow(&factors.skeleton) { 0 } else { PAUSE };
        Self { factors, pause, planner: None, savings: 0.0, hope: HOPE, seed, budget }
    }
}

/// Whether eliminating a variable of least degree, again and again, meets no bag that seems to have too many states.
/// A problem too large for this quick look passes.
fn looks_narrow(skeleton: &Skeleton) -> bool {
    const WORDS: usize = 16;
    if skeleton.variables() > 64 * WORDS {
        return true;
    }
    let mut bags: Vec<Bits<WORDS>> = (0..skeleton.variables()).map(Bits::single).collect();
    for &(a, b) in primal_graph(skeleton).edges() {
        bags[a as usize].insert(b as usize);
        bags[b as usize].insert(a as usize);
    }
    let is_tied = |&variable: &usize| Lit::both(variable).iter().any(|it| !skeleton.direct[it.index()].is_empty());
    let tied: Bits<WORDS> = (0..bags.len()).filter(is_tied).collect();
    let mut sizes: Vec<u32> = bags.iter().map(Bits::len).collect();
    (0..bags.len()).all(|_| {
        let next = (0..sizes.len()).min_by_key(|&variable| sizes[variable]).unwrap_or(0);
        let bag = bags[next];
        bag.for_each(|other| {
            bags[other] = (bags[other] | bag) - Bits::single(next);
            sizes[other] = bags[other].len();
        });
        sizes[next] = u32::MAX;
        f64::from((bag - tied).len()) + TIED_BITS * f64::from((bag & tied).len()) <= NARROW_BITS
    })
}

impl Method for Narrow<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        if self.pause > 0 {
            self.pause -= 1;
            return Ok(Turn { work: IDLE_WORK, lower: None });
        }
        let planner = self.planner.get_or_insert_with(|| Planner::new(&self.factors.skeleton, self.seed, self.budget));
        let (mut work, planned) = (planner.work, planner.work);
        if self.savings >= planned || self.hope == HOPE {
            planner.improve()?;
            (work, self.hope) = (planner.work - planned, (self.hope / 2.0).max(1.0));
        } else {
            self.savings += planned;
        }
        let states = planner.best().cost;
        // Each state keeps its best way in until the end.
        let most_states = self.budget.leasable() as f64 / 16.0;
        let price = states * NANOSECONDS_PER_STATE;
        if price <= CREDIT * (planner.work + self.savings) && states <= most_states {
            log::debug!("part of {} variables: about {states:.0} states", self.factors.skeleton.variables());
            self.factors
                .minimum(planner.best(), self.budget)?
                .into_iter()
                .for_each(|(cost, values)| board.offer(cost, &values));
            return Ok(Turn { work: price as usize, lower: Some(Cost::MAX) });
        }
        if states > most_states * self.hope {
            return Err(Limit::Memory);
        }
        Ok(Turn { work: work as usize, lower: None })
    }
}
