//! Core-guided MaxSAT: the OLL algorithm (Morgado, Dodaro and Marques-Silva, "Core-Guided MaxSAT with Soft
//! Cardinality Constraints"), with stratification, hardening and delayed relaxation.
//!
//! Invariant: the least cost is `lower` plus the least weight of false goals, where a sum's goal also stands for all its
//! later outputs and a pending core for the sum that it will become.

mod ledger;
mod totalizer;

use std::collections::BTreeMap;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Oracle;
use rustc_hash::FxHashMap;

use crate::board::{Board, Method, Turn};
use crate::forms::{Cost, Objective, SoftCnf};
use crate::reduce::merge_at_most_ones;
pub(crate) use ledger::Ledger;
use totalizer::Totalizer;

/// Conflicts allowed for each attempt to drop a literal from a core, and to raise a new sum's bound.
const SHRINK_CONFLICTS: usize = 40;
const EXHAUST_CONFLICTS: usize = 1000;
/// Shrinking a core ends when more attempts than this have run out of conflicts.
const SHRINK_MISSES: usize = 2;
/// Conflicts in the first turn that goes into one core. Each later turn has half as many again.
const FIRST_TURN_CONFLICTS: usize = 500;
/// A turn's lemmas are held until it ends, so a proof allows it no more.
const MAX_PROVING_CONFLICTS: usize = 20_000;
/// A turn may take this much more work than all before it.
const LONG_TURN: usize = 50_000_000;
/// Shrinking a core takes a call for each literal, so larger ones are left as they are.
const MAX_SHRUNK_CORE: usize = 300;
/// On a formula this large, a stall is no reason to hope more of another method.
const UNRIVALLED_LITERALS: f64 = 50_000.0;

pub(crate) struct Cores<'a> {
    formula: &'a SoftCnf,
    /// The board's costs less the formula's.
    offset: Cost,
    solver: Oracle,
    /// Literals that cost their weight when false. No weight is zero.
    goals: BTreeMap<Lit, Cost>,
    sums: Vec<(Totalizer, Cost)>,
    /// For a goal that says "at most `k` of this sum's inputs": the sum, and `k`.
    sum_of: FxHashMap<Lit, (usize, usize)>,
    /// Cores that are paid for and not yet relaxed, with their weights.
    pending: Vec<(Vec<Lit>, Cost)>,
    lower: Cost,
    /// The least weight of a goal that is assumed.
    level: Cost,
    turn_conflicts: usize,
    /// The work that the solver does not count, and all that has been reported.
    overhead: usize,
    reported: usize,
    /// What had been reported when the last call ended in an answer.
    reported_at_answer: usize,
    ledger: Option<Ledger<'a>>,
}

impl<'a> Cores<'a> {
    pub(crate) fn new(formula: &'a SoftCnf, offset: Cost, seed: u64, budget: &'a Budget) -> Result<Self, Limit> {
        Self::start(formula, offset, None, seed, budget)
    }

    /// A search that writes its reasoning in `ledger`. Only units of `formula` may be soft.
    pub(crate) fn proving(
        formula: &'a SoftCnf,
        ledger: Ledger<'a>,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        Self::start(formula, 0, Some(ledger), seed, budget)
    }

    fn start(
        formula: &'a SoftCnf,
        offset: Cost,
        mut ledger: Option<Ledger<'a>>,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let mut objective = Objective::new(formula);
        let cliques = merge_at_most_ones(&mut objective, formula.variables, budget)?;
        if let Some(ledger) = &mut ledger {
            for ((clique, weight), fresh) in cliques.into_iter().zip(formula.variables..) {
                budget.check()?;
                ledger.add_clique(&clique, Lit::new(fresh, true), weight);
            }
        }
        let mut search = Self {
            formula,
            offset,
            goals: objective.goals().map(|goal| (goal, objective.weights[goal.index()])).collect(),
            solver: Oracle::new(objective.variables(), objective.hard, seed, budget),
            sums: Vec::new(),
            sum_of: FxHashMap::default(),
            pending: Vec::new(),
            lower: offset + objective.constant,
            level: 0,
            turn_conflicts: FIRST_TURN_CONFLICTS,
            overhead: 20_000 + 50 * formula.clauses.items().len(),
            reported: 0,
            reported_at_answer: 0,
            ledger,
        };
        search.ledger.iter().for_each(|ledger| search.solver.note_in(&ledger.lemmas));
        search.level = search.level_below(Cost::MAX);
        Ok(search)
    }

    /// Ends the proof, once a turn has reached the board's cost.
    pub(crate) fn conclude(&self) {
        self.ledger.iter().for_each(|ledger| ledger.settle([&[][..]]));
    }

    fn solve(&mut self, assumptions: &[Lit], conflicts: usize) -> Result<Option<bool>, Limit> {
        let Some(ledger) = &mut self.ledger else { return self.solver.solve(assumptions, conflicts) };
        let answer = self.solver.solve(assumptions, conflicts.min(MAX_PROVING_CONFLICTS))?;
        ledger.copy_lemmas();
        if answer == Some(false) {
            ledger.note_core(&self.solver.core());
        }
        Ok(answer)
    }

    /// Whether this turn should leave out what is optional, since other methods are waiting.
    fn is_overdue(&self) -> bool {
        self.overhead + self.solver.work() > 2 * self.reported + LONG_TURN
    }

    fn add_goal(&mut self, goal: Lit, weight: Cost) {
        if weight > 0 {
            *self.goals.entry(goal).or_default() += weight;
        }
    }

    /// One call of the solver. Returns false if nothing is as cheap as the board's best.
    fn advance(&mut self, board: &Board) -> Result<bool, Limit> {
        let mut assumptions: Vec<_> = self.goals.iter().filter(|(_, weight)| **weight >= self.level).collect();
        assumptions.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
        let assumptions: Vec<Lit> = assumptions.into_iter().map(|(&goal, _)| goal).collect();
        let conflicts = std::mem::replace(&mut self.turn_conflicts, FIRST_TURN_CONFLICTS);
        match self.solve(&assumptions, conflicts)? {
            None => self.turn_conflicts = conflicts.saturating_add(conflicts / 2),
            Some(true) => {
                let values = self.solver.model(self.formula.variables);
                board.offer(self.formula.cost(&values).saturating_add(self.offset), &values);
                self.overhead += 5 * self.formula.clauses.items().len();
                if self.pending.is_empty() {
                    self.level = self.level_below(self.level);
                }
                self.relax_pending()?;
                self.harden(board.upper());
            }
            Some(false) => {
                let core = self.solver.core();
                let core = self.shrunk(core)?;
                let Some(weight) = core.iter().map(|goal| self.goals[goal]).min() else { return Ok(false) };
                self.pay(core, weight);
            }
        }
        Ok(true)
    }

    /// The least weight of the next stratum: the goals within a factor of two of the heaviest below `level`.
    fn level_below(&self, level: Cost) -> Cost {
        self.goals.values().filter(|&&weight| weight < level).max().map_or(1, |heaviest| heaviest / 2 + 1)
    }

    /// Makes hard the goals that no model as good as the best can break. A proof is only about better ones.
    fn harden(&mut self, upper: Cost) {
        let gap = upper - self.lower - Cost::from(self.ledger.is_some());
        let hardened = Vec::from_iter(self.goals.iter().filter(|(_, weight)| **weight > gap).map(|(&goal, _)| goal));
        self.ledger.iter().filter(|_| !hardened.is_empty()).for_each(|ledger| ledger.settle(hardened.chunks(1)));
        for goal in hardened {
            self.goals.remove(&goal);
            self.solver.add(&[goal]);
        }
    }

    /// Drops from `core` what a short search shows it can do without, lightest goals first.
    fn shrunk(&mut self, mut core: Vec<Lit>) -> Result<Vec<Lit>, Limit> {
        if core.len() > MAX_SHRUNK_CORE {
            return Ok(core);
        }
        let mut misses = 0;
        for goal in core.clone().into_iter().rev() {
            let rest: Vec<Lit> = core.iter().copied().filter(|&other| other != goal).collect();
            if rest.is_empty() || rest.len() == core.len() || self.is_overdue() {
                continue;
            }
            match self.solve(&rest, SHRINK_CONFLICTS)? {
                Some(false) => core = self.solver.core(),
                None if misses == SHRINK_MISSES => break,
                answer => misses += usize::from(answer.is_none()),
            }
        }
        Ok(core)
    }

    /// Some goal of `core` is false in every model, so its least weight moves into the lower bound.
    fn pay(&mut self, core: Vec<Lit>, weight: Cost) {
        self.lower += weight;
        self.ledger.iter_mut().for_each(|ledger| ledger.open_row(weight));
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
            while let Some(exceeds) = self.exceeds(sum, bound) {
                if self.is_overdue() || self.solve(&[!exceeds], EXHAUST_CONFLICTS)? != Some(false) {
                    break;
                }
                self.solver.add(&[exceeds]);
                self.ledger.iter_mut().for_each(|ledger| ledger.close_row(exceeds, weight));
                self.lower += weight;
                bound += 1;
            }
            self.expose(sum, bound);
        }
        Ok(())
    }

    /// Adds the goal that at most `bound` of a sum's inputs are true.
    fn expose(&mut self, sum: usize, bound: usize) {
        if let Some(exceeds) = self.exceeds(sum, bound) {
            self.sum_of.insert(!exceeds, (sum, bound));
            self.add_goal(!exceeds, self.sums[sum].1);
        }
    }

    fn exceeds(&mut self, sum: usize, bound: usize) -> Option<Lit> {
        let output = self.sums[sum].0.exceeds(bound, &mut self.solver, &mut self.ledger)?;
        self.ledger.iter_mut().for_each(|ledger| ledger.extend_row(sum, output, bound + 1));
        Some(output)
    }
}

impl Method for Cores<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let is_open = self.lower >= board.upper() || self.advance(board)?;
        let done = self.overhead + self.solver.work();
        let work = done - std::mem::replace(&mut self.reported, done);
        if self.turn_conflicts == FIRST_TURN_CONFLICTS {
            self.reported_at_answer = done;
        }
        Ok(Turn { work, lower: Some(if is_open { self.lower } else { Cost::MAX }) })
    }

    /// Where one core takes much of all the work so far, the next will take longer still.
    fn promise(&self) -> f64 {
        let stall = 1.0 - self.reported_at_answer as f64 / self.reported as f64;
        let floor = (self.formula.clauses.items().len() as f64 / UNRIVALLED_LITERALS).min(1.0);
        (1.0 / (1.0 + 12.0 * (stall - 0.1).max(0.0))).max(floor)
    }
}
