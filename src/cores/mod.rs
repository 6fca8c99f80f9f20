//! Core-guided MaxSAT on CaDiCaL: the OLL algorithm (Morgado, Dodaro and Marques-Silva, "Core-Guided MaxSAT with Soft
//! Cardinality Constraints"), with stratification, hardening and delayed relaxation.
//!
//! Invariant: the least cost is `lower` plus the least weight of false goals, where a sum's goal also stands for all its
//! later outputs and a pending core for the sum that it will become.

mod cliques;
mod totalizer;

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::error::Limit;
use crate::formula::{Lit, WeightedFormula};
use crate::sat::Cdcl;
use totalizer::Totalizer;

/// Conflicts allowed for each attempt to drop a literal from a core, and to raise a new sum's bound.
const SHRINK_CONFLICTS: i32 = 300;
const EXHAUST_CONFLICTS: i32 = 1000;
/// Shrinking a core takes a call for each literal, so larger ones are left as they are.
const MAX_SHRUNK_CORE: usize = 300;
/// Once a model within the asked cost is known, this much longer goes into proving the optimum.
const GRACE: Duration = Duration::from_secs(1);

/// What is known of the least cost.
pub(crate) struct Bounds {
    pub(crate) lower: u128,
    /// A model of the hard clauses, after its cost.
    pub(crate) best: (u128, Vec<bool>),
}

/// When the search may end short of the optimum.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    /// A model of this cost would do.
    pub(crate) enough: Option<u128>,
    /// A model that costs more is of no use.
    pub(crate) allowed: u128,
}

/// Raises `bounds.lower` from zero and improves the model until they meet or `target` is settled.
///
/// The bounds stay valid on an error. `report` is told them as they change.
pub(crate) fn minimise(
    formula: &WeightedFormula,
    target: Target,
    seed: u64,
    budget: &Budget,
    bounds: &mut Bounds,
    report: &dyn Fn(&Bounds),
) -> Result<(), Limit> {
    let solver = Cdcl::new(formula.variable_count(), &formula.hard.clauses, seed, budget)?;
    let mut search = Search {
        formula,
        solver,
        goals: BTreeMap::new(),
        sums: Vec::new(),
        sum_of: FxHashMap::default(),
        pending: Vec::new(),
        bounds,
        report,
        target,
        has_enough: false,
        budget,
    };
    search.add_goals()?;
    search.run()
}

struct Search<'a> {
    formula: &'a WeightedFormula,
    solver: Cdcl,
    /// Literals that cost their weight when false. No weight is zero.
    goals: BTreeMap<Lit, u128>,
    sums: Vec<(Totalizer, u128)>,
    /// For a goal that says "at most `k` of this sum's inputs": the sum, and `k`.
    sum_of: FxHashMap<Lit, (usize, usize)>,
    /// Cores that are paid for and not yet relaxed, with their weights.
    pending: Vec<(Vec<Lit>, u128)>,
    bounds: &'a mut Bounds,
    report: &'a dyn Fn(&Bounds),
    target: Target,
    has_enough: bool,
    budget: &'a Budget,
}

impl Search<'_> {
    fn add_goals(&mut self) -> Result<(), Limit> {
        let mut meter = self.budget.meter();
        for (clause, note) in self.formula.soft.iter().zip(&self.formula.notes) {
            meter.tick(1 + clause.len())?;
            let goal = if let &[unit] = clause { unit } else { self.goal_for(clause) };
            self.add_goal(goal, u128::from(note.weight));
        }
        for (clique, weight) in cliques::extract(&self.formula.hard, &mut self.goals, self.budget)? {
            self.bounds.lower += weight * (clique.len() as u128 - 1);
            let any = self.goal_for(&clique);
            self.add_goal(any, weight);
        }
        Ok(())
    }

    /// A fresh literal that implies `clause`.
    fn goal_for(&mut self, clause: &[Lit]) -> Lit {
        let goal = self.solver.new_variable();
        self.solver.add(&[clause, &[!goal]].concat());
        goal
    }

    fn add_goal(&mut self, goal: Lit, weight: u128) {
        if weight > 0 {
            *self.goals.entry(goal).or_default() += weight;
        }
    }

    fn run(&mut self) -> Result<(), Limit> {
        let mut level = self.level_below(u128::MAX);
        while self.bounds.lower < self.bounds.best.0 && self.bounds.lower <= self.target.allowed {
            if !self.has_enough && self.target.enough.is_some_and(|enough| self.bounds.best.0 <= enough) {
                self.has_enough = true;
                self.solver.obey(&self.budget.clone().with_time_limit(GRACE));
            }
            let mut assumptions: Vec<Lit> =
                self.goals.iter().filter(|(_, weight)| **weight >= level).map(|(&goal, _)| goal).collect();
            assumptions.sort_by_key(|goal| std::cmp::Reverse(self.goals[goal]));
            if self.solver.solve(&assumptions)? {
                self.take_model();
                if self.pending.is_empty() {
                    level = self.level_below(level);
                }
                self.relax_pending()?;
                self.harden();
            } else {
                let core = self.solver.core(&assumptions);
                let core = self.shrunk(core)?;
                self.pay(core);
            }
            (self.report)(self.bounds);
        }
        Ok(())
    }

    /// The least weight of the next stratum: the goals within a factor of two of the heaviest below `level`.
    fn level_below(&self, level: u128) -> u128 {
        self.goals.values().filter(|&&weight| weight < level).max().map_or(1, |heaviest| heaviest / 2 + 1)
    }

    fn take_model(&mut self) {
        let values = self.solver.model(self.formula.variable_count());
        if let Some(cost) = self.formula.cost(&values).filter(|&cost| cost < self.bounds.best.0) {
            self.bounds.best = (cost, values);
        }
    }

    /// Makes hard the goals that no model as good as the best can break.
    fn harden(&mut self) {
        let gap = self.bounds.best.0.saturating_sub(self.bounds.lower);
        self.goals.retain(|&goal, &mut weight| {
            if weight > gap {
                self.solver.add(&[goal]);
            }
            weight <= gap
        });
    }

    /// Drops from `core` what a short search shows it can do without, lightest goals first.
    fn shrunk(&mut self, mut core: Vec<Lit>) -> Result<Vec<Lit>, Limit> {
        if core.len() > MAX_SHRUNK_CORE {
            return Ok(core);
        }
        for goal in core.clone().into_iter().rev() {
            let rest: Vec<Lit> = core.iter().copied().filter(|&other| other != goal).collect();
            if !rest.is_empty()
                && rest.len() < core.len()
                && self.solver.solve_within(&rest, SHRINK_CONFLICTS)? == Some(false)
            {
                core = self.solver.core(&rest);
            }
        }
        Ok(core)
    }

    /// Some goal of `core` is false in every model, so its least weight moves into the lower bound.
    fn pay(&mut self, core: Vec<Lit>) {
        let weight = core
            .iter()
            .map(|goal| self.goals[goal])
            .min()
            .expect("hardening keeps the best model, so a core is not empty");
        self.bounds.lower += weight;
        for &goal in &core {
            let whole = self.goals.remove(&goal).unwrap_or(weight);
            self.add_goal(goal, whole - weight);
        }
        self.solver.add(&core.iter().map(|&goal| !goal).collect::<Vec<_>>());
        self.pending.push((core, weight));
    }

    /// Charges for each false goal of a core beyond the first, and exposes the next output of each sum in a core.
    fn relax_pending(&mut self) -> Result<(), Limit> {
        for (core, weight) in std::mem::take(&mut self.pending) {
            for goal in &core {
                if let Some((sum, bound)) = self.sum_of.remove(goal) {
                    self.expose(sum, bound + 1);
                }
            }
            self.sums.push((Totalizer::new(&core.iter().map(|&goal| !goal).collect::<Vec<_>>()), weight));
            let sum = self.sums.len() - 1;
            let mut bound = 1;
            while let Some(exceeds) = self.sums[sum].0.exceeds(bound, &mut self.solver) {
                if self.solver.solve_within(&[!exceeds], EXHAUST_CONFLICTS)? != Some(false) {
                    break;
                }
                self.solver.add(&[exceeds]);
                self.bounds.lower += weight;
                bound += 1;
            }
            self.expose(sum, bound);
        }
        Ok(())
    }

    /// Adds the goal that at most `bound` of a sum's inputs are true.
    fn expose(&mut self, sum: usize, bound: usize) {
        let (totalizer, weight) = &mut self.sums[sum];
        let weight = *weight;
        if let Some(exceeds) = totalizer.exceeds(bound, &mut self.solver) {
            self.sum_of.insert(!exceeds, (sum, bound));
            self.add_goal(!exceeds, weight);
        }
    }
}
