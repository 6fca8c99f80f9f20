//! Local search among the models of the hard clauses, for formulas on which single flips cannot keep those true (Nadel, "On
//! Optimizing a Generic Function in SAT"). A solver that always tries the present values first is asked for one more goal,
//! and its cores name the goals to give up for that.

use fastrand::Rng;
use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Oracle;

use crate::board::{Board, Method, Turn};
use crate::forms::{Cost, HARD, Objective, SoftCnf};

/// A move is dropped after a call with this many conflicts.
const MAX_CONFLICTS: usize = 1000;
/// Metropolis's rule judges a move at this temperature, in lightest weights.
const TEMPERATURE: f64 = 0.5;

pub(crate) struct Exchanges<'a> {
    formula: &'a SoftCnf,
    /// The board's costs less the formula's.
    offset: Cost,
    solver: Oracle,
    /// The literals that cost a weight when false.
    goals: Vec<(Lit, Cost)>,
    /// The present model and its cost, which is [`HARD`] until there is one.
    model: Vec<bool>,
    cost: Cost,
    /// The board's cost when it last looked.
    seen: Cost,
    reported: usize,
    rng: Rng,
}

impl<'a> Exchanges<'a> {
    pub(crate) fn new(formula: &'a SoftCnf, offset: Cost, seed: u64, budget: &'a Budget) -> Self {
        let objective = Objective::new(formula);
        let goals = objective.goals().map(|goal| (goal, objective.weights[goal.index()])).collect();
        let model = vec![false; objective.variables()];
        let mut solver = Oracle::new(model.len(), objective.hard, seed, budget);
        solver.fix_phases();
        let rng = Rng::with_seed(seed);
        Self { formula, offset, solver, goals, model, cost: HARD, seen: Cost::MAX, reported: 0, rng }
    }

    /// Whether a model has the `assumptions`. If so, it moves there unless the cost rises by more than `tolerance`.
    fn visit(&mut self, assumptions: &[Lit], tolerance: Cost, board: &Board) -> Result<Option<bool>, Limit> {
        let answer = self.solver.solve(assumptions, MAX_CONFLICTS)?;
        if answer == Some(true) {
            let model = self.solver.model(self.model.len());
            let cost = self.formula.cost(&model);
            if cost - tolerance <= self.cost {
                board.offer(cost + self.offset, &model);
                (self.model, self.cost, self.seen) = (model, cost, self.seen.min(cost + self.offset));
                let values = self.model.iter().enumerate().map(|(variable, &value)| Lit::new(variable, value));
                self.solver.suggest(values.chain(self.goals.iter().map(|goal| goal.0)));
            }
        }
        Ok(answer)
    }

    /// Asks for a goal that is missed, with the heavier ones that are met and a random share of the others.
    fn exchange(&mut self, board: &Board) -> Result<(), Limit> {
        let (mut held, missed): (Vec<_>, Vec<_>) = self.goals.iter().copied().partition(|it| it.0.holds(&self.model));
        let Some((wanted, mut allowance)) = self.rng.choice(missed) else { return Ok(()) };
        let (share, lightest) = (self.rng.f64(), self.goals.iter().map(|goal| goal.1).fold(allowance, Cost::min));
        let tolerance = (-(1.0 - self.rng.f64()).ln() * TEMPERATURE * lightest as f64) as Cost;
        held.retain(|goal| goal.1 > allowance || self.rng.f64() < share);
        self.rng.shuffle(&mut held);
        loop {
            let assumptions = Vec::from_iter([wanted].into_iter().chain(held.iter().map(|goal| goal.0)));
            if self.visit(&assumptions, tolerance, board)? != Some(false) {
                return Ok(());
            }
            // The core is in the order of the assumptions.
            let mut core = self.solver.core().into_iter().filter(|&goal| goal != wanted).peekable();
            let is_light_culprit =
                |&place: &usize| core.next_if_eq(&held[place].0).is_some() && held[place].1 <= allowance;
            let Some(place) = self.rng.choice(Vec::from_iter((0..held.len()).filter(is_light_culprit))) else {
                return Ok(());
            };
            allowance -= held.remove(place).1;
        }
    }
}

impl Method for Exchanges<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let upper = board.bounds().upper;
        if upper < self.seen {
            let values = board.bounds().values.clone().into_iter().take(self.formula.variables);
            let best = Vec::from_iter(values.enumerate().map(|(variable, value)| Lit::new(variable, value)));
            self.solver.suggest(self.goals.iter().map(|goal| goal.0));
            self.visit(&best, 0, board)?;
            self.seen = self.seen.min(upper);
        } else {
            self.exchange(board)?;
        }
        let done = self.solver.work();
        let solving = done - std::mem::replace(&mut self.reported, done);
        Ok(Turn { work: 3 * solving / 2 + 10 * self.model.len() + self.formula.clauses.items().len(), lower: None })
    }
}
