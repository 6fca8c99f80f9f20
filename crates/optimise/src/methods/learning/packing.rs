//! A lower bound at one node: a packing of the sets of goals that unit propagation shows cannot all hold.

use krom_core::formula::Lit;
use krom_core::sat::Cdcl;

use crate::forms::Cost;

pub(super) struct Packing {
    /// The goals, those of the latest cores first, so that the next node meets its cores early.
    pub(super) goals: Vec<Lit>,
    /// By literal, the weight that no core has used. It is zero for a goal that is false at the node.
    pub(super) residuals: Vec<Cost>,
    /// The false literals of the node on which the bound rests.
    pub(super) reasons: Vec<Lit>,
    /// For each level above the node, the place in `goals` of the one that it assumes.
    assumed: Vec<usize>,
    /// The goals of the node's cores, and the false literals still to be traced for the last of those.
    members: Vec<Lit>,
    pending: Vec<Lit>,
    /// By variable, the last trace that has met it.
    stamps: Vec<u64>,
    stamp: u64,
    /// In about nanoseconds.
    pub(super) work: usize,
}

impl Packing {
    pub(super) fn new(goals: Vec<Lit>, variables: usize) -> Self {
        Self {
            goals,
            residuals: vec![0; 2 * variables],
            reasons: Vec::new(),
            assumed: Vec::new(),
            members: Vec::new(),
            pending: Vec::new(),
            stamps: vec![0; variables],
            stamp: 0,
            work: 0,
        }
    }

    /// Packs cores out of the residuals until they weigh `gap`, and returns their weight.
    pub(super) fn pack(&mut self, cdcl: &mut Cdcl, gap: Cost) -> Cost {
        let (base, first_stamp) = (cdcl.level(), self.stamp + 1);
        let (mut scanned, mut next, mut packed, mut is_consistent) = (cdcl.trail().len(), 0, 0, true);
        while packed < gap {
            let (trail, start) = (cdcl.trail(), self.members.len());
            scanned += trail[scanned..].iter().take_while(|&&literal| self.residuals[(!literal).index()] == 0).count();
            if let Some(&literal) = trail.get(scanned) {
                self.members.push(!literal);
                self.pending.push(!literal);
            } else if !is_consistent {
                self.pending.extend(cdcl.broken());
            } else {
                let is_open = |goal: &Lit| self.residuals[goal.index()] > 0 && !cdcl.is_assigned(goal.variable());
                let Some(skipped) = self.goals[next..].iter().position(is_open) else { break };
                self.assumed.push(next + skipped);
                is_consistent = cdcl.decide(self.goals[next + skipped]);
                next += skipped + 1;
                self.work += 15 + 3 * skipped;
                continue;
            }
            self.trace(cdcl, base, first_stamp);
            packed += self.pay(start);
            // The levels stay up to the first whose goal is used up or that has a conflict.
            let kept = self.assumed.iter().take_while(|&&place| self.residuals[self.goals[place].index()] > 0).count();
            let kept = kept.min(self.assumed.len() - usize::from(!is_consistent));
            if let Some(&place) = self.assumed.get(kept) {
                cdcl.backtrack(base + kept);
                self.assumed.truncate(kept);
                (next, scanned, is_consistent) = (place, scanned.min(cdcl.trail().len()), true);
            }
        }
        cdcl.backtrack(base);
        self.assumed.clear();
        self.put_members_first();
        packed
    }

    /// Follows the pending literals back to the assumed goals and to the node's own literals.
    fn trace(&mut self, cdcl: &Cdcl, base: usize, first_stamp: u64) {
        self.stamp += 1;
        while let Some(literal) = self.pending.pop() {
            let (variable, level) = (literal.variable(), cdcl.level_of(literal.variable()));
            self.work += 9;
            if level == 0 {
                continue;
            }
            let last = std::mem::replace(&mut self.stamps[variable], self.stamp);
            if level <= base {
                self.reasons.extend((last < first_stamp).then_some(literal));
            } else if last < self.stamp {
                match cdcl.reason(variable) {
                    Some(reason) => self.pending.extend(reason),
                    None => self.members.push(self.goals[self.assumed[level - base - 1]]),
                }
            }
        }
    }

    /// Takes the least weight of the members from `start` on off each of them, and returns it.
    fn pay(&mut self, start: usize) -> Cost {
        let core = &self.members[start..];
        let least = core.iter().map(|goal| self.residuals[goal.index()]).min().unwrap_or(0);
        core.iter().for_each(|goal| self.residuals[goal.index()] -= least);
        self.work += 75 + 15 * core.len();
        least
    }

    fn put_members_first(&mut self) {
        self.stamp += 1;
        self.members.append(&mut self.goals);
        let is_new = |goal: &Lit| std::mem::replace(&mut self.stamps[goal.variable()], self.stamp) != self.stamp;
        self.goals.extend(self.members.drain(..).filter(is_new));
    }
}
