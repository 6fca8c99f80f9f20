//! Good solutions by single flips. They bound the slack of a list, fill its last level, and are what a stop leaves.

use std::collections::BTreeSet;
use std::sync::Arc;

use krom_core::base::{Budget, Limit};
use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::tuning::MAX_NEARBY;
use super::{Changes, Domain, Space, toggled};
use crate::forms::Cost;

/// A solution, after its gap.
type Entry = (Cost, Changes);

/// The flips of this many solutions are tried for each that is wanted.
const EFFORT: usize = 4;

pub(super) struct Nearby {
    problem: Arc<Problem>,
    space: Arc<Space>,
    most: usize,
    best: BTreeSet<Entry>,
    /// Those of the best whose flips have not been tried.
    untried: BTreeSet<Entry>,
    listed: FxHashSet<Changes>,
}

impl Nearby {
    /// For the `most` best solutions, unless they are too many to hold.
    pub(super) fn new(space: &Arc<Space>, most: usize) -> Option<Self> {
        let Domain::Whole(problem) = &space.domain else { return None };
        (most <= MAX_NEARBY && most * (problem.variables() + 16) <= space.budget.leasable() / 16).then(|| Self {
            problem: Arc::clone(problem),
            space: Arc::clone(space),
            most,
            best: BTreeSet::new(),
            untried: BTreeSet::new(),
            listed: FxHashSet::default(),
        })
    }

    /// A gap that as many solutions as are wanted do not exceed.
    pub(super) fn enough(&self) -> Option<Cost> {
        self.best.last().filter(|_| self.best.len() == self.most).map(|&(gap, _)| gap)
    }

    /// Notes a solution that has been listed.
    pub(super) fn note(&mut self, gap: Cost, values: &[bool]) {
        let changes = self.space.changes(values);
        self.listed.insert(changes.clone());
        self.add((gap, changes));
    }

    /// The best that has not been listed. The search cannot go on afterwards.
    pub(super) fn take(&mut self) -> Option<(Cost, Vec<bool>)> {
        let (gap, changes) = std::iter::from_fn(|| self.best.pop_first()).find(|it| !self.listed.contains(&it.1))?;
        Some((gap, self.space.changed(&changes)))
    }

    pub(super) fn search(&mut self, budget: &Budget) -> Result<(), Limit> {
        let _span = budget.span("local search");
        for _ in 0..EFFORT * self.most {
            let Some((gap, changes)) = self.untried.pop_first().filter(|_| self.admits(0)) else { break };
            budget.check()?;
            let flips = self.problem.flips(&self.space.changed(&changes)).into_iter().zip(0..);
            let allowed =
                flips.filter(|(flip, _)| flip.broken == 0).map(|(flip, variable)| (gap + flip.rise, variable));
            let mut moves: Vec<(Cost, u32)> = allowed.filter(|&(gap, _)| self.admits(gap)).collect();
            moves.sort_unstable();
            for (gap, variable) in moves.into_iter().take(self.most) {
                self.add((gap, toggled(&changes, variable)));
            }
        }
        Ok(())
    }

    fn admits(&self, gap: Cost) -> bool {
        self.enough().is_none_or(|enough| gap < enough)
    }

    fn add(&mut self, entry: Entry) {
        if self.admits(entry.0) && self.best.insert(entry.clone()) {
            self.untried.insert(entry);
            if self.best.len() > self.most {
                self.best.pop_last().iter().for_each(|worst| _ = self.untried.remove(worst));
            }
        }
    }
}
