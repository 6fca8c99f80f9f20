//! The search for one model. It decides first the variables of the latest conflicts.

use rustc_hash::FxHashSet;

use super::Cdcl;
use crate::base::{Limit, Meter};
use crate::formula::Lit;

/// Conflicts between restarts, times the terms of Luby's sequence.
const RESTART_UNIT: u64 = 64;

/// The variables to decide, last first. One that moves to the end leaves a stale entry behind.
#[derive(Clone, Default)]
pub(super) struct Queue {
    entries: Vec<u32>,
    places: Vec<u32>,
    members: usize,
    /// No entry from here on needs a decision.
    cursor: usize,
}

impl Queue {
    fn place(&self, variable: u32) -> Option<usize> {
        let place = *self.places.get(variable as usize)? as usize;
        (self.entries.get(place) == Some(&variable)).then_some(place)
    }

    fn push(&mut self, variable: u32) {
        self.places[variable as usize] = self.entries.len() as u32;
        self.entries.push(variable);
    }

    /// Moves the members among `variables` to the end, keeping their order.
    fn promote(&mut self, variables: &[u32]) {
        let mut places: Vec<usize> = variables.iter().filter_map(|&variable| self.place(variable)).collect();
        places.sort_unstable();
        places.into_iter().for_each(|place| self.push(self.entries[place]));
        if self.entries.len() > 3 * self.members {
            for (variable, place) in std::mem::take(&mut self.entries).into_iter().zip(0..) {
                if self.places[variable as usize] == place {
                    self.push(variable);
                }
            }
        }
        self.cursor = self.entries.len();
    }
}

impl Cdcl {
    /// Names the variables that [`Self::solve`] must assign, the most urgent last.
    pub fn focus(&mut self, variables: impl IntoIterator<Item = usize>) {
        self.queue.entries.clear();
        self.queue.places.resize(self.causes.len(), 0);
        variables.into_iter().for_each(|variable| self.queue.push(variable as u32));
        self.queue.members = self.queue.entries.len();
    }

    pub(crate) fn add_to_focus(&mut self, variable: usize) {
        self.queue.places.resize(self.causes.len(), 0);
        self.queue.push(variable as u32);
        self.queue.members += 1;
    }

    /// Decides on `literals` before all else, the last one first. Their variables must be in focus.
    pub fn steer(&mut self, literals: &[Lit]) {
        for literal in literals {
            self.phases[literal.variable()] = literal.value();
            self.queue.push(literal.variable() as u32);
        }
        self.queue.promote(&[]);
    }

    /// Puts in focus those of `variables` that have no value, those with most recent conflicts being most urgent.
    pub fn focus_by_activity(&mut self, variables: impl Iterator<Item = usize>) {
        let mut open: Vec<usize> = variables.filter(|&variable| !self.is_assigned(variable)).collect();
        let (activities, _) = self.activities();
        open.sort_unstable_by_key(|&variable| activities[variable].to_bits());
        self.work += 10 + 3 * open.len();
        self.focus(open);
    }

    /// Whether the trail extends to the `assumptions` and the variables in focus; `None` after about `allowance` steps.
    ///
    /// The present level may gain literals, and later ones are left for the caller to undo. Without assumptions, a
    /// refutation ends in a conflict on the present level.
    pub fn solve(&mut self, assumptions: &[Lit], allowance: usize, meter: &mut Meter) -> Result<Option<bool>, Limit> {
        let limit = self.work.saturating_add(allowance);
        self.solve_above(self.level(), assumptions, |cdcl| cdcl.work > limit, meter)
    }

    /// Whether about `allowance` steps show that the trail extends to `variables`. It leaves the trail as it was.
    pub fn surely_extends(
        &mut self,
        variables: impl Iterator<Item = usize>,
        allowance: usize,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let level = self.level();
        self.focus_by_activity(variables);
        self.open_level();
        let answer = self.solve(&[], allowance, meter)?;
        self.retreat(level);
        Ok(answer == Some(true))
    }

    /// As [`Self::solve`] from level `base`, with any later levels being those of the first `assumptions`.
    pub fn solve_above(
        &mut self,
        base: usize,
        assumptions: &[Lit],
        is_spent: impl Fn(&Self) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let (mut is_consistent, mut ticked) = (true, self.work);
        let (mut conflicts, mut luby) = (0, (1u64, 1u64));
        (self.queue.cursor, self.is_refuted) = (self.queue.entries.len(), false);
        loop {
            // A limit must leave no conflict unhandled, since the caller may go on under another budget.
            if is_consistent {
                meter.tick(self.work - std::mem::replace(&mut ticked, self.work))?;
            }
            if !is_consistent {
                if self.level() == base {
                    self.is_refuted = true;
                    return Ok(Some(false));
                }
                let learnt = self.learn();
                self.queue.promote(&self.analysis.marked[..self.analysis.involved]);
                self.retreat(learnt.level.max(base));
                is_consistent = self.apply(learnt);
                conflicts += 1;
            } else if is_spent(self) {
                return Ok(None);
            } else if conflicts >= RESTART_UNIT * luby.1 {
                let (count, term) = luby;
                (conflicts, luby) =
                    (0, if count & count.wrapping_neg() == term { (count + 1, 1) } else { (count, 2 * term) });
                self.retreat(base + assumptions.len());
                self.queue.cursor = self.queue.entries.len();
            } else if let Some(&assumption) = assumptions.get(self.level() - base) {
                match self.values[assumption.index()] {
                    0 => is_consistent = self.decide(assumption),
                    1 => self.open_level(),
                    _ => return Ok(Some(false)),
                }
            } else {
                let waiting = &self.queue.entries[..self.queue.cursor];
                let Some(place) = waiting.iter().rposition(|&variable| !self.is_assigned(variable as usize)) else {
                    return Ok(Some(true));
                };
                let variable = waiting[place] as usize;
                self.work += 2 + (waiting.len() - place) / 4;
                self.queue.cursor = place;
                is_consistent = self.decide(Lit::new(variable, self.phases[variable]));
            }
        }
    }

    /// After one of the `assumptions` above level `base` has failed: the places of those that it took, in order.
    pub fn core(&mut self, base: usize, assumptions: &[Lit]) -> Vec<usize> {
        let failed = self.level() - base;
        let (mut places, mut pending, mut seen) = (vec![failed], vec![assumptions[failed]], FxHashSet::default());
        while let Some(variable) = pending.pop().map(Lit::variable) {
            let level = self.level_of(variable);
            if level > base && seen.insert(variable) {
                self.reason(variable).map_or_else(|| places.push(level - base - 1), |reason| pending.extend(reason));
            }
        }
        self.work += 7 * seen.len();
        places.sort_unstable();
        places
    }

    /// The values of the first `variables` variables; false for those that have none.
    pub fn model(&self, variables: usize) -> Vec<bool> {
        (0..variables).map(|variable| self.holds(Lit::new(variable, true))).collect()
    }

    /// The true literals of the first `variables` variables.
    pub fn fixed(&self, variables: usize) -> impl Iterator<Item = Lit> {
        self.trail.iter().copied().filter(move |literal| literal.variable() < variables)
    }

    /// Backtracks, and remembers the values undone as those to try first.
    pub fn retreat(&mut self, level: usize) {
        let start = self.levels.get(level).map_or(self.trail.len(), |&start| start as usize);
        if !self.has_fixed_phases {
            self.trail[start..].iter().for_each(|literal| self.phases[literal.variable()] = literal.value());
        }
        self.backtrack(level);
    }
}
