//! The next solution by solving again, with a blocking clause against each that has been listed. That is slow for a long
//! list, but has nothing to prepare, so it stands in while the diagram stalls.

use std::sync::Arc;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::tuning::{MAX_BLOCKED, PASS_WORK};
use super::{Changes, Domain, Space};
use crate::forms::{Cost, HARD};

pub(super) struct Blocking {
    space: Arc<Space>,
    problem: Arc<Problem>,
    /// Every solution that has been listed, up to `capacity`.
    listed: FxHashSet<Changes>,
    capacity: usize,
    /// Those whose flips may still give a solution of the same gap, with that gap.
    untried: Vec<(Cost, Changes)>,
    /// Whether it has been asked for a solution. Only then can the diagram give one that is listed already.
    was_asked: bool,
}

impl Blocking {
    pub(super) fn new(space: &Arc<Space>) -> Option<Self> {
        let Domain::Whole(problem) = &space.domain else { return None };
        let capacity = MAX_BLOCKED.min(space.budget.leasable() / 64 / (problem.variables() + 16));
        let (listed, untried, was_asked) = Default::default();
        (problem.variables() > 0).then(|| Self {
            space: Arc::clone(space),
            problem: Arc::clone(problem),
            listed,
            capacity,
            untried,
            was_asked,
        })
    }

    /// Whether it knows all that has been listed, and has room for one more.
    pub(super) fn can_go_on(&self) -> bool {
        self.listed.len() < self.capacity
    }

    /// Notes a solution that is to be listed, and returns false if it has been already.
    pub(super) fn note(&mut self, gap: Cost, values: &[bool]) -> bool {
        if !self.can_go_on() {
            return !self.was_asked || !self.listed.contains(&self.space.changes(values));
        }
        let changes = self.space.changes(values);
        let is_new = self.listed.insert(changes.clone());
        self.untried.extend(is_new.then_some((gap, changes)));
        is_new
    }

    /// The best solution that has not been listed, and its gap, if that is below `ceiling`. None is below `floor`.
    pub(super) fn next(
        &mut self,
        [floor, ceiling]: [Cost; 2],
        budget: &Budget,
    ) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        self.was_asked = true;
        if let Some(values) = self.flipped(floor, budget)? {
            return Ok(Some((floor, values)));
        }
        let (space, variables) = (&self.space, self.problem.variables());
        budget.check_room(self.problem.bytes() + 16 * variables * self.listed.len())?;
        budget.spend(PASS_WORK * variables * self.listed.len())?;
        let mut rest = Problem::clone(&self.problem);
        for values in self.listed.iter().map(|changes| space.changed(changes)) {
            rest.add(&Vec::from_iter((0..variables).map(|variable| Lit::new(variable, !values[variable]))), HARD);
        }
        let costs = [floor, ceiling].map(|gap| space.least + gap);
        let found = space.threads.install(|| rest.cheapest_near(&space.optimum, costs, space.context(budget)))?;
        Ok(found.map(|(cost, values)| (cost - space.least, values)))
    }

    /// A new solution of this gap, one flip from a listed one.
    fn flipped(&mut self, gap: Cost, budget: &Budget) -> Result<Option<Vec<bool>>, Limit> {
        while let Some((_, changes)) = self.untried.last().filter(|(own, _)| *own == gap) {
            budget.spend(PASS_WORK * self.problem.size())?;
            let mut values = self.space.changed(changes);
            let flips = self.problem.flips(&values).into_iter().enumerate();
            for (variable, _) in flips.filter(|(_, flip)| flip.broken == 0 && flip.rise == 0) {
                if !self.listed.contains(&super::toggled(changes, variable as u32)) {
                    values[variable] ^= true;
                    return Ok(Some(values));
                }
            }
            self.untried.pop();
        }
        Ok(None)
    }
}
