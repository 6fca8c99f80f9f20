//! A list of solutions, best first: the known optimum, the other optima, then dearer ones.
//!
//! The diagram gives most solutions for next to nothing, but may work far longer on one than it would take to solve
//! again. So its work on each is limited. When it stalls, blocking clauses get as much, and the limit doubles.

use std::sync::Arc;

use krom_core::base::{Budget, Limit};

use super::blocking::Blocking;
use super::nearby::Nearby;
use super::orders::{Optima, Ranking};
use super::tuning::{PARTING_STEPS, PATIENCE};
use super::{Domain, Space, UNBOUNDED};
use crate::forms::Cost;

pub struct Listed {
    pub cost: Cost,
    pub values: Vec<bool>,
    /// Whether every cheaper solution has been listed.
    pub is_proved: bool,
}

/// At a limit it gives the other solutions that it knows, and then that limit.
pub struct Listing {
    space: Arc<Space>,
    /// How many are wanted; `None` for all the optima.
    most: Option<usize>,
    left: usize,
    stage: Stage,
    /// Every solution of less gap has been listed.
    floor: Cost,
    nearby: Option<Nearby>,
    blocking: Option<Blocking>,
    /// The work that the diagram may do for one solution.
    patience: u64,
    /// The budget of the blocking clauses, while it is their turn.
    turn: Option<Budget>,
    stop: Option<Limit>,
}

enum Stage {
    Known,
    Begun,
    Optima(Box<Optima>),
    Dearer(Box<Ranking>),
    /// Only what local search has found is left.
    Rest,
}

impl Listing {
    pub fn new(space: Arc<Space>, most: Option<usize>) -> Self {
        space.budget.enter("listing solutions");
        let (nearby, left) = (most.and_then(|most| Nearby::new(&space, most)), most.unwrap_or(usize::MAX));
        let (blocking, patience) = (Blocking::new(&space), space.solving + PATIENCE);
        Self { space, most, left, stage: Stage::Known, floor: 0, nearby, blocking, patience, turn: None, stop: None }
    }

    /// The next solution and its gap.
    fn advance(&mut self) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        while !matches!(self.stage, Stage::Rest) {
            let found = match self.turn.take() {
                Some(turn) => self.by_blocking(turn)?,
                None => self.by_diagram()?,
            };
            let Some((gap, values)) = found else { continue };
            if self.blocking.as_mut().is_none_or(|blocking| blocking.note(gap, &values)) {
                self.floor = gap;
                self.nearby.iter_mut().for_each(|nearby| nearby.note(gap, &values));
                return Ok(Some((gap, values)));
            }
        }
        if self.stop.is_none() && self.nearby.is_some() {
            self.space.budget.check()?;
        }
        Ok(self.nearby.as_mut().and_then(Nearby::take))
    }

    /// A solution, unless the turn or the list ends first.
    fn by_blocking(&mut self, turn: Budget) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        let ceiling = self.most.map_or(1, |_| self.nearby.as_ref().and_then(Nearby::enough).unwrap_or(UNBOUNDED));
        let Some(blocking) = self.blocking.as_mut().filter(|it| it.can_go_on()) else { return Ok(None) };
        match if ceiling > self.floor { blocking.next([self.floor, ceiling], &turn) } else { Ok(None) } {
            Ok(None) => (self.floor, self.stage) = (ceiling, Stage::Rest),
            Ok(found) => {
                self.turn = Some(turn);
                return Ok(found);
            }
            // The diagram may get by with less memory.
            Err(_) => self.space.budget.check()?,
        }
        Ok(None)
    }

    /// A solution, unless the diagram stalls or a stage ends first.
    fn by_diagram(&mut self) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        let allowance = if self.blocking.as_ref().is_some_and(Blocking::can_go_on) { self.patience } else { u64::MAX };
        let budget = self.space.budget.share_of_work(allowance);
        match self.step(&budget) {
            Err(_) if budget.spent() > allowance => {
                self.enough()?;
                self.turn = Some(self.space.budget.share_of_work(allowance));
                self.patience = allowance.saturating_mul(2);
                Ok(None)
            }
            outcome => outcome,
        }
    }

    fn step(&mut self, budget: &Budget) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        let most = self.most.unwrap_or(usize::MAX);
        self.stage = match &mut self.stage {
            Stage::Known => {
                self.stage = Stage::Begun;
                return Ok(Some((0, self.space.optimum.clone())));
            }
            Stage::Begun => match self.enough()? {
                0 => Stage::Rest,
                _ => Stage::Optima(Box::new(Optima::new(&self.space, most)?)),
            },
            // Blocking clauses may have got past the optima.
            Stage::Optima(optima) => match if self.floor == 0 { optima.advance(budget)? } else { None } {
                Some(values) => return Ok((values != self.space.optimum).then_some((0, values))),
                None if self.most.is_none() => Stage::Rest,
                // Local search has enough solutions for the last level, so only those below it need a proof.
                None => match self.enough()? {
                    enough if enough <= self.floor.max(1) => {
                        self.floor = enough;
                        Stage::Rest
                    }
                    enough => Stage::Dearer(Box::new(Ranking::new(&self.space, enough - 1, most)?)),
                },
            },
            Stage::Dearer(ranking) => match ranking.advance(budget)? {
                Some(found) => return Ok(Some(found).filter(|&(gap, _)| gap > 0)),
                None => {
                    self.floor = UNBOUNDED;
                    Stage::Rest
                }
            },
            Stage::Rest => Stage::Rest,
        };
        Ok(None)
    }

    /// A gap that the last wanted solution does not exceed.
    fn enough(&mut self) -> Result<Cost, Limit> {
        let Some(nearby) = &mut self.nearby else { return Ok(UNBOUNDED) };
        nearby.search(&self.space.budget)?;
        Ok(nearby.enough().unwrap_or(UNBOUNDED))
    }
}

impl Iterator for Listing {
    type Item = Result<Listed, Limit>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.left > 0 {
            match self.advance() {
                Ok(Some((gap, values))) => {
                    self.left -= 1;
                    return Some(Ok(Listed { cost: self.space.least + gap, values, is_proved: gap <= self.floor }));
                }
                Ok(None) => self.left = 0,
                Err(limit) => {
                    (self.stop, self.stage) = (Some(limit), Stage::Rest);
                    if let Domain::Whole(problem) = &self.space.domain {
                        self.left = self.left.min(PARTING_STEPS / (problem.size() + 100));
                    }
                }
            }
        }
        self.stop.take().map(Err)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use krom_core::base::Options;
    use krom_core::formula::{Lit, assignments};

    use super::*;
    use crate::forms::{HARD, Quadratic};
    use crate::space::Problem;

    /// With many ties, and with a model.
    fn problem(rng: &mut fastrand::Rng) -> Problem {
        let (variables, widest) = (rng.usize(1..=7), rng.usize(2..=4));
        let mut problem = Problem::new(Quadratic::new(variables));
        for _ in 0..rng.usize(..4 * variables) {
            let chosen = rng.choose_multiple(0..variables, rng.clone().usize(1..=widest));
            let clause = Vec::from_iter(chosen.into_iter().map(|variable| Lit::new(variable, rng.bool())));
            let is_hard = clause.iter().any(|literal| literal.value()) && rng.usize(..4) == 0;
            problem.add(&clause, if is_hard { HARD } else { rng.i128(1..4) });
        }
        problem
    }

    #[test]
    fn lists_agree_with_brute_force_wherever_the_diagram_stalls() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::default().with_threads(1));
        for round in 0..400 {
            let problem = problem(&mut rng);
            let hard = problem.clauses.hard();
            let is_model = |values: &Vec<bool>| hard.iter().all(|clause| clause.iter().any(|it| it.holds(values)));
            let models = assignments(problem.variables()).filter(is_model);
            let all = BTreeSet::from_iter(models.map(|values| (problem.cost(&values), values)));
            let (least, optimum) = all.first().unwrap().clone();
            let options = Options::default().with_kernel(["none", "narrow", "cores", "cliques"][round % 4]);
            let space = Arc::new(Space::new(problem.into(), optimum, &options, &budget).unwrap());
            let most = (rng.usize(..3) > 0).then(|| rng.usize(2..30));
            let (mut listing, mut found) = (Listing::new(space, most), Vec::new());
            if rng.bool() {
                listing.nearby = None;
            }
            loop {
                listing.patience = 1 << rng.usize(..20);
                let Some(Listed { cost, values, is_proved }) = listing.next().map(Result::unwrap) else { break };
                assert!(is_proved);
                found.push((cost, values));
            }
            let length = most.unwrap_or_else(|| all.iter().filter(|(cost, _)| *cost == least).count());
            assert!(found.iter().map(|it| it.0).eq(all.iter().map(|it| it.0).take(length)), "round {round}");
            assert_eq!(all.iter().filter(|solution| found.contains(solution)).count(), found.len());
        }
    }
}
