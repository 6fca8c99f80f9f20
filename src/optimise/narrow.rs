//! The dynamic programme as one of the methods. It plans in its turns, saves up the rest, and runs once it can pay.

use rustc_hash::FxHashMap;

use crate::board::{Board, Method, Turn};
use crate::budget::Budget;
use crate::decompose::{Plan, Planner};
use crate::dynamic::{self, Costs};
use crate::error::Limit;
use crate::formula::{Cost, Factor, HARD, Skeleton, SoftCnf};

/// A longer clause makes every plan too wide.
pub(super) const MAX_NARROW_CLAUSE: usize = 24;
const NANOSECONDS_PER_STATE: f64 = 15.0;
/// Unlike a search it is sure to finish, so it may spend this many times what it has saved.
const CREDIT: f64 = 20.0;
/// Further planning is not expected to gain more than this factor, halved in every round.
const HOPE: f64 = 4096.0;

/// The problem as the dynamic programme takes it.
pub(super) struct Factors {
    pub(super) skeleton: Skeleton,
    pub(super) costs: Costs,
    /// The problem's cost less that of the factors.
    offset: Cost,
}

impl Factors {
    /// Soft binary clauses on the same variables share one factor.
    pub(super) fn new(formula: &SoftCnf, offset: Cost, budget: &Budget) -> Result<Self, Limit> {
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
    pub(super) fn minimum(&self, plan: &Plan, budget: &Budget) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        let best = dynamic::minimise(&self.skeleton, &self.costs, plan, budget)?;
        Ok(best.map(|(cost, values)| (cost as Cost + self.offset, values)))
    }
}

pub(super) struct Narrow<'a> {
    factors: &'a Factors,
    planner: Planner<'a>,
    savings: f64,
    hope: f64,
    budget: &'a Budget,
}

impl<'a> Narrow<'a> {
    pub(super) fn new(factors: &'a Factors, seed: u64, budget: &'a Budget) -> Self {
        Self { factors, planner: Planner::new(&factors.skeleton, seed, budget), savings: 0.0, hope: HOPE, budget }
    }
}

impl Method for Narrow<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let (mut work, planned) = (self.planner.work, self.planner.work);
        if self.savings >= planned || self.hope == HOPE {
            self.planner.improve()?;
            (work, self.hope) = (self.planner.work - planned, (self.hope / 2.0).max(1.0));
        } else {
            self.savings += planned;
        }
        let states = self.planner.best().cost;
        // Each state keeps its best way in until the end.
        let most_states = self.budget.leasable() as f64 / 16.0;
        let price = states * NANOSECONDS_PER_STATE;
        if price <= CREDIT * (self.planner.work + self.savings) && states <= most_states {
            log::debug!("part of {} variables: about {states:.0} states", self.factors.skeleton.variables());
            self.factors
                .minimum(self.planner.best(), self.budget)?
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
