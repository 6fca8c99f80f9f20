//! Branch and bound with clause learning (Li, Xu, Coll, Manyà, Habet and He, "Combining Clause Learning and Branch and
//! Bound for MaxSAT").
//!
//! A node whose bound reaches the best cost is a conflict, from which a clause is learned like any other. So the learned
//! clauses hold only for models that are cheaper than the board's, which never gets dearer.

mod forecast;
mod packing;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Cdcl;

use crate::board::{Board, Branch, Method, Turn};
use crate::forms::{Cost, Objective, SoftCnf};
use crate::reduce::merge_at_most_ones;
use forecast::Forecast;
use packing::Packing;

const TURN_WORK: usize = 200_000;
/// Each conflict counts this many times more than the one before, in the choice of a decision.
const FADING: f32 = 1.05;
const MIN_RESTART_CONFLICTS: usize = 100;
/// A cube is split only after this many conflicts in it, which tell its hardest variable.
const MIN_SPLIT_CONFLICTS: usize = 300;

pub(crate) struct Learning<'a> {
    formula: &'a SoftCnf,
    /// The board's costs less the formula's.
    offset: Cost,
    /// The board's costs less the weight of the false goals.
    base: Cost,
    weights: Vec<Cost>,
    cdcl: Cdcl,
    packing: Packing,
    is_consistent: bool,
    /// Whether the node has been bounded since its last decision or conflict.
    is_bounded: bool,
    lower: Cost,
    forecast: Forecast,
    next_restart: usize,
    /// This thread's part of the search. Its literals are the first decisions, so what is learned holds in every part.
    cube: Vec<Lit>,
    is_exhausted: bool,
    next_split: usize,
    /// The false goals of the node in hand, and those that it must meet.
    paid: Vec<Lit>,
    hardened: Vec<Lit>,
}

impl<'a> Learning<'a> {
    pub(crate) fn new(formula: &'a SoftCnf, offset: Cost, budget: &Budget) -> Result<Self, Limit> {
        let mut objective = Objective::new(formula);
        let given = formula.weights.len() - formula.soft().count();
        merge_at_most_ones(&mut objective, formula.variables, budget)?;
        // A goal that stands for a clause follows from each of its literals, so that it is never given up for nothing.
        for index in given..objective.hard.len() {
            let clause = objective.hard[index].to_vec();
            let (goal, literals) = (!clause[clause.len() - 1], &clause[..clause.len() - 1]);
            literals.iter().for_each(|&literal| objective.hard.push([goal, !literal]));
        }
        let mut cdcl = Cdcl::new(objective.variables(), &objective.hard).ok_or(Limit::Memory)?;
        let mut goals: Vec<Lit> = objective.goals().collect();
        goals.sort_by_key(|goal| std::cmp::Reverse(objective.weights[goal.index()]));
        goals.iter().for_each(|goal| cdcl.phases[goal.variable()] = goal.value());
        cdcl.work += 20 * objective.hard.items().len();
        Ok(Self {
            formula,
            offset,
            base: offset + objective.constant,
            cdcl,
            packing: Packing::new(goals, objective.variables()),
            weights: objective.weights,
            is_consistent: true,
            is_bounded: false,
            lower: offset + objective.constant,
            next_restart: 0,
            cube: Vec::new(),
            is_exhausted: false,
            next_split: MIN_SPLIT_CONFLICTS,
            forecast: Forecast::default(),
            paid: Vec::new(),
            hardened: Vec::new(),
        })
    }

    /// Makes a conflict if nothing below the node is cheaper than `upper`, or else meets the goals that must be met.
    fn bound(&mut self, upper: Cost) {
        let Self { cdcl, packing, weights, paid, hardened, .. } = self;
        let mut bound = 0;
        paid.clear();
        packing.reasons.clear();
        for &goal in &packing.goals {
            let is_false = cdcl.holds(!goal);
            packing.residuals[goal.index()] = if is_false { 0 } else { weights[goal.index()] };
            if is_false {
                bound += weights[goal.index()];
                paid.push(goal);
            }
        }
        packing.work += 6 * packing.goals.len();
        let gap = upper - self.base;
        if bound < gap && self.forecast.is_worth_it((gap - bound) as f64, cdcl.level()) {
            let (missing, packed) = (gap - bound, packing.pack(cdcl, gap - bound));
            if packed >= missing {
                self.forecast.record(missing as f64);
            }
            bound += packed;
        }
        if cdcl.level() == 0 {
            self.lower = self.lower.max(self.base + bound);
        }
        hardened.clear();
        let mut spare = bound - gap;
        if bound < gap {
            let is_forced =
                |goal: &&Lit| packing.residuals[goal.index()] >= gap - bound && !cdcl.is_assigned(goal.variable());
            hardened.extend(packing.goals.iter().filter(is_forced));
            let Some(least) = hardened.iter().map(|goal| packing.residuals[goal.index()]).min() else { return };
            spare += least;
        }
        // The reason is shorter without the latest of the false goals that the bound does not need.
        paid.sort_unstable_by_key(|goal| std::cmp::Reverse(cdcl.level_of(goal.variable())));
        for &goal in paid.iter().filter(|goal| cdcl.level_of(goal.variable()) > 0) {
            match weights[goal.index()] {
                weight if weight <= spare => spare -= weight,
                _ => packing.reasons.push(goal),
            }
        }
        if bound < gap {
            self.is_consistent = cdcl.imply(hardened, &packing.reasons);
        } else {
            cdcl.refute(&packing.reasons);
            self.is_consistent = false;
        }
    }

    fn learn(&mut self) {
        let learnt = self.cdcl.learn();
        self.cdcl.fade(FADING);
        self.cdcl.retreat(learnt.level);
        (self.is_consistent, self.is_bounded) = (self.cdcl.apply(learnt), false);
    }

    /// The open variable with most recent conflicts, in its last phase.
    fn most_active(&mut self) -> Option<Lit> {
        let (activities, _) = self.cdcl.activities();
        self.packing.work += activities.len();
        let open = (0..activities.len()).rev().filter(|&variable| !self.cdcl.is_assigned(variable));
        let variable = open.max_by_key(|&variable| activities[variable].to_bits())?;
        Some(Lit::new(variable, self.cdcl.phases[variable]))
    }

    fn enter(&mut self, cube: Vec<Lit>) {
        self.cdcl.retreat(0);
        (self.cube, self.is_bounded, self.is_exhausted) = (cube, false, false);
        self.next_split = self.cdcl.conflicts() + MIN_SPLIT_CONFLICTS;
    }

    /// Decides the cube's next literal or else the most active, or offers the model if there is none left.
    fn decide(&mut self, board: &Board, upper: &mut Cost) {
        self.is_bounded = false;
        let assumption = self.cube.iter().copied().find(|&literal| !self.cdcl.holds(literal));
        if assumption.is_some_and(|literal| self.cdcl.holds(!literal)) {
            self.is_exhausted = true;
        } else if let Some(literal) = assumption.or_else(|| self.most_active()) {
            self.is_consistent = self.cdcl.decide(literal);
        } else {
            let values = self.cdcl.model(self.formula.variables);
            board.offer(self.formula.cost(&values).saturating_add(self.offset), &values);
            *upper = board.upper();
            self.packing.work += 2 * self.formula.clauses.items().len();
        }
    }

    fn work(&self) -> usize {
        5 * self.cdcl.work + self.packing.work
    }
}

impl Method for Learning<'_> {
    fn step(&mut self, board: &Board) -> Result<Turn, Limit> {
        let mut upper = board.upper();
        while self.work() < TURN_WORK && self.lower < Cost::MAX && !self.is_exhausted {
            if !self.is_consistent && self.cdcl.level() == 0 {
                self.lower = Cost::MAX;
            } else if !self.is_consistent {
                self.learn();
            } else if self.cdcl.conflicts() >= self.next_restart {
                self.next_restart = self.cdcl.conflicts() * 21 / 20 + MIN_RESTART_CONFLICTS;
                self.cdcl.retreat(0);
                self.is_bounded = false;
            } else if !std::mem::replace(&mut self.is_bounded, true) {
                self.bound(upper);
            } else {
                self.decide(board, &mut upper);
            }
        }
        let work = self.work();
        (self.cdcl.work, self.packing.work) = (0, 0);
        Ok(Turn { work, lower: Some(if self.is_exhausted { Cost::MAX } else { self.lower }) })
    }

    fn give(&mut self) -> Option<Branch> {
        if self.cdcl.conflicts() < self.next_split || !self.is_consistent || self.is_exhausted {
            return None;
        }
        let literal =
            self.most_active().filter(|literal| self.cube.iter().all(|it| it.variable() != literal.variable()))?;
        let [own, other] = [literal, !literal].map(|literal| [&self.cube[..], &[literal]].concat());
        self.enter(own);
        Some(Branch::new(other))
    }

    fn take(&mut self, branch: Branch) -> Result<(), Limit> {
        self.enter(branch.open()?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::{Bounds, Context};
    use crate::forms::HARD;

    /// Three colours on a clique of ten leave groups of 4, 3 and 3, with 12 edges inside them.
    #[test]
    fn the_optimum_survives_reducing_the_database_of_clauses_and_notes() {
        let mut formula = SoftCnf::new(30);
        for first in (0..30).step_by(3) {
            formula.add(&[0, 1, 2].map(|colour| Lit::new(first + colour, true)), HARD);
        }
        for (a, b) in (0..30).flat_map(|b| (b % 3..b).step_by(3).map(move |a| (a, b))) {
            formula.add(&[Lit::new(a, false), Lit::new(b, false)], 1);
        }
        let (budget, values) = (Budget::default(), vec![true; 30]);
        let context = Context::new(&budget);
        let board = Board::new(Bounds { lower: 0, upper: formula.cost(&values), values }, context);
        let mut search = Learning::new(&formula, 0, &budget).unwrap();
        while search.step(&board).unwrap().lower < Some(board.upper()) {}
        assert_eq!(board.upper(), 12);
        assert!(search.cdcl.conflicts() > 2500, "only {} conflicts", search.cdcl.conflicts());
    }
}
