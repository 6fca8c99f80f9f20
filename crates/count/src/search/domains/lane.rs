//! One thread's share of the branches, taken depth first.
//!
//! With hidden variables, only shown ones are branched on, and each branch has a *witness*: a state that extends it and
//! satisfies every long clause. So one side of a decision needs no search for a model.

use krom_core::base::{Budget, Limit, vectorised};
use krom_core::formula::Lit;

use super::propagation::{Conflicts, Outcome, Rules};
use crate::search::listing::Lane;
use crate::search::tally::Tally;

/// The search for a witness starts afresh after this many nanoseconds, and then after half as many again each time.
const FIRST_PATIENCE: usize = 200_000;

pub(super) struct Branch {
    state: Vec<u64>,
    /// Empty if there is none yet.
    witness: Vec<u64>,
    /// A guess at its share of the whole search.
    share: f64,
}

impl Branch {
    pub(super) fn whole(rules: &Rules) -> Self {
        Self { state: rules.blank.clone(), witness: Vec::new(), share: 1.0 }
    }
}

/// Aligned, so that neighbours share no cache line.
#[repr(align(128))]
pub(super) struct DomainLane {
    branches: Vec<Branch>,
    /// Finished branches, kept for their memory.
    spare: Vec<Branch>,
    /// The states of the search for a witness, one after another.
    stack: Vec<u64>,
    conflicts: Conflicts,
    patience: usize,
    tally: Tally,
    finished: f64,
}

impl Lane for DomainLane {
    type Rules = Rules;
    type Branch = Branch;
    const NAME: &'static str = "domains";

    fn branches(&mut self) -> &mut Vec<Branch> {
        &mut self.branches
    }

    fn finished(&self) -> f64 {
        self.finished
    }

    fn unfinished(&self) -> f64 {
        self.branches.iter().map(|branch| branch.share).sum()
    }

    fn run(&mut self, rules: &Rules, nanoseconds: usize, budget: &Budget) -> Result<usize, Limit> {
        vectorised(
            #[inline(always)]
            || {
                while let Some(branch) = self.branches.pop_if(|_| self.conflicts.work <= nanoseconds) {
                    if rules.is_projected { self.project(branch, rules, budget)? } else { self.list(branch, rules) }
                }
                Ok(std::mem::take(&mut self.conflicts.work) + std::mem::take(&mut self.tally.work))
            },
        )
    }

    fn tallies(lanes: Vec<Self>) -> Result<Vec<Tally>, Limit> {
        Ok(lanes.into_iter().map(|lane| lane.tally).collect())
    }
}

impl DomainLane {
    pub(super) fn new(rules: &Rules, tally: Tally) -> Self {
        Self {
            branches: Vec::new(),
            spare: Vec::new(),
            stack: Vec::new(),
            conflicts: Conflicts::new(rules),
            patience: FIRST_PATIENCE,
            tally,
            finished: 0.0,
        }
    }

    #[inline(always)]
    fn copy(&mut self, branch: &Branch) -> Branch {
        let mut copy = self.spare.pop().unwrap_or(Branch { state: Vec::new(), witness: Vec::new(), share: 0.0 });
        copy.state.clone_from(&branch.state);
        copy.witness.clone_from(&branch.witness);
        self.conflicts.work += 20;
        copy
    }

    #[inline(always)]
    fn finish(&mut self, branch: Branch) {
        self.finished += branch.share;
        self.spare.push(branch);
    }

    /// Finishes a branch in which every assignment to the shown variables extends to a model.
    #[inline(always)]
    fn accept(&mut self, branch: Branch, rules: &Rules) {
        let value =
            |variable| Lit::both(variable).into_iter().find(|&it| rules.holds(&branch.state, it)).map(Lit::value);
        self.tally.add(value, rules.count_unassigned(&branch.state) as usize, 1);
        self.finish(branch);
    }

    /// Takes one step in a branch with no hidden variables.
    #[inline(always)]
    fn list(&mut self, mut branch: Branch, rules: &Rules) {
        let (pivot, ways) = match rules.propagate(&mut branch.state, &mut self.conflicts) {
            Outcome::Conflict => return self.finish(branch),
            Outcome::Open(clause) => {
                (rules.pick(clause, &branch.state, &rules.blank), rules.size(clause, &branch.state))
            }
            Outcome::Satisfied => {
                let Some(tied) = rules.most_tied(&branch.state, &mut self.conflicts) else {
                    return self.accept(branch, rules);
                };
                (Lit::new(tied, true), 2)
            }
        };
        let mut first = self.copy(&branch);
        first.share = branch.share / f64::from(ways);
        branch.share -= first.share;
        for (mut side, literal) in [(branch, !pivot), (first, pivot)] {
            if rules.assign(&mut side.state, literal) { self.branches.push(side) } else { self.finish(side) }
        }
    }

    /// Takes one step in a branch with hidden variables.
    #[inline(always)]
    fn project(&mut self, mut branch: Branch, rules: &Rules, budget: &Budget) -> Result<(), Limit> {
        if branch.witness.is_empty() {
            branch.witness.clone_from(&branch.state);
            if self.seek_witness(&mut branch, rules, budget)? != Some(true) {
                branch.witness.clear();
            }
            self.branches.push(branch);
            return Ok(());
        }
        let Some(variable) = rules.most_tied(&branch.state, &mut self.conflicts) else {
            self.accept(branch, rules);
            return Ok(());
        };
        let mut other = self.copy(&branch);
        let mut known = Lit::new(variable, false);
        if !rules.assign(&mut branch.witness, known) {
            known = !known;
            branch.witness.copy_from_slice(&other.witness);
            rules.assign(&mut branch.witness, known);
        }
        let has_model = if rules.assign(&mut other.state, !known) {
            self.seek_witness(&mut other, rules, budget)?
        } else {
            Some(false)
        };
        if has_model.is_some() {
            rules.assign(&mut branch.state, known);
            rules.propagate(&mut branch.state, &mut self.conflicts);
        }
        if has_model == Some(true) {
            let [kept, given] =
                [&branch, &other].map(|side| f64::from(1 + rules.count_unassigned(&side.state)).powi(3));
            other.share = branch.share * given / (kept + given);
            branch.share -= other.share;
            self.branches.extend(if kept < given { [other, branch] } else { [branch, other] });
        } else {
            self.branches.push(branch);
            self.spare.push(other);
        }
        Ok(())
    }

    /// Whether `branch` has a model; `None` if that takes too long. If so, it is propagated and its witness, which was
    /// only a hint, is mended.
    #[inline(always)]
    fn seek_witness(&mut self, branch: &mut Branch, rules: &Rules, budget: &Budget) -> Result<Option<bool>, Limit> {
        let (limit, mut meter, width) = (self.conflicts.work + self.patience, budget.meter(), rules.width);
        self.stack.clear();
        if !matches!(rules.propagate(&mut branch.state, &mut self.conflicts), Outcome::Conflict) {
            self.stack.extend_from_slice(&branch.state);
        }
        while let Some(top) = self.stack.len().checked_sub(width) {
            if self.conflicts.work > limit {
                self.patience += self.patience / 2;
                return Ok(None);
            }
            meter.tick(width)?;
            match rules.propagate(&mut self.stack[top..], &mut self.conflicts) {
                Outcome::Conflict => self.stack.truncate(top),
                Outcome::Satisfied => {
                    branch.witness.copy_from_slice(&self.stack[top..]);
                    break;
                }
                Outcome::Open(clause) => {
                    let pivot = rules.pick(clause, &self.stack[top..], &branch.witness);
                    self.stack.extend_from_within(top..);
                    for (start, literal) in [(top + width, pivot), (top, !pivot)] {
                        if !rules.assign(&mut self.stack[start..], literal) {
                            self.stack.drain(start..start + width);
                        }
                    }
                }
            }
        }
        // What one search needed, the next may well need.
        self.patience = FIRST_PATIENCE.max(self.patience - self.patience / 16);
        Ok(Some(!self.stack.is_empty()))
    }
}
