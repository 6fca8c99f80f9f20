//! Lazy reimplication of learnt literals, and clause sharing: a solver *harvests* its best learnt clauses, and others
//! *adopt* them.

use super::{Cdcl, Reason};
use crate::formula::{Clauses, Lit};

/// A clause with a higher LBD or more literals than these slows another solver more than it helps.
const MAX_HARVESTED_LBD: u32 = 3;
const MAX_HARVESTED_LENGTH: usize = 12;
/// An adopted clause up to this length is kept for good. A longer one ranks as if its LBD were its length, up to a limit.
const MAX_LASTING_LENGTH: usize = 3;
const MAX_ADOPTED_LBD: usize = 6;

/// A learnt clause that is unit for as long as the trail keeps this `length`.
#[derive(Clone, Copy)]
struct Implication {
    length: u32,
    literal: Lit,
    reason: Reason,
}

#[derive(Clone, Default)]
pub(super) struct Kept {
    is_on: bool,
    /// By increasing length.
    implications: Vec<Implication>,
    /// The best learnt clauses that the caller has yet to take.
    harvest: Clauses,
}

impl Kept {
    /// The trail is now of this `length`. No implication survives a length of zero.
    #[inline]
    pub(super) fn cut(&mut self, length: usize) {
        while self.implications.pop_if(|it| it.length as usize > length).is_some() {}
    }
}

impl Cdcl {
    /// From now on, keeps learnt clauses for [`Self::decide_reimplying`] and [`Self::harvest`].
    pub fn start_keeping(&mut self) {
        self.kept.is_on = true;
    }

    /// Takes the best clauses that have been learned since the last call.
    pub fn harvest(&mut self) -> Clauses {
        std::mem::take(&mut self.kept.harvest)
    }

    /// The learnt `clause` implies its first literal from `level` on.
    pub(super) fn keep(&mut self, clause: &[Lit], reason: Reason, level: usize, lbd: u32) {
        let kept = &mut self.kept;
        if !kept.is_on {
            return;
        }
        if lbd <= MAX_HARVESTED_LBD && clause.len() <= MAX_HARVESTED_LENGTH && reason != self.conflict.0 {
            kept.harvest.push(clause.iter().copied().filter(|&literal| literal != self.falsehood));
        }
        if level + 1 < self.levels.len() && reason.0 & Reason::BINARY == 0 {
            let length = self.levels[level];
            let place = kept.implications.partition_point(|it| it.length <= length);
            kept.implications.insert(place, Implication { length, literal: clause[0], reason });
        }
    }

    /// As [`Self::decide`], for a caller that undoes one level at a time. Such a caller asserts a learnt literal on a later
    /// level than it holds from, and loses it with that level. So the new level gets those literals again (Coutelier,
    /// Fleury and Kovács, "Lazy Reimplication in Chronological Backtracking").
    pub fn decide_reimplying(&mut self, literal: Lit) -> bool {
        if !self.decide(literal) {
            return false;
        }
        self.work += self.kept.implications.len() / 4;
        for place in 0..self.kept.implications.len() {
            let Implication { literal, reason, .. } = self.kept.implications[place];
            if !self.is_assigned(literal.variable()) {
                self.assign(literal, reason);
            }
        }
        self.propagate()
    }

    /// Adds a `lemma` that the clauses imply, on any level, as if it had been learned. The trail stays as it is.
    pub fn adopt(&mut self, lemma: &[Lit]) {
        self.work += 20 + 2 * lemma.len();
        let is_fixed = |literal: Lit| self.holds(literal) && self.level_of(literal.variable()) == 0;
        if lemma.iter().any(|&literal| is_fixed(literal)) {
            return;
        }
        let mut open = Vec::from_iter(lemma.iter().copied().filter(|&literal| !is_fixed(!literal)));
        // Those that are false are watched only for want of others, and then those that are undone first.
        open.sort_by_key(|&it| if self.holds(!it) { usize::MAX - self.level_of(it.variable()) } else { 0 });
        let lbd = if open.len() <= MAX_LASTING_LENGTH { 0 } else { 2 * open.len().min(MAX_ADOPTED_LBD) as u32 + 1 };
        match open[..] {
            [] => {}
            [literal] => {
                let reason = self.store(&[literal, self.falsehood], 0);
                self.kept.implications.insert(0, Implication { length: 1, literal, reason });
            }
            _ => {
                self.analysis.learnt += usize::from(lbd != 0);
                self.store(&open, lbd);
            }
        }
    }
}
