//! Learns a clause from a conflict, at the first unique implication point, and forgets those that go unused.

use super::{Cdcl, HEADER, LBD, NOTE, Reason};
use crate::formula::Lit;
use crate::sat::Change;

/// The database is first reduced at this many learnt clauses, and each time at [`REDUCTION_STEP`] more.
const FIRST_REDUCTION: usize = 2000;
const REDUCTION_STEP: usize = 100;
/// Bounds the recursion that looks for literals which the rest of a learnt clause implies.
const MAX_MINIMISING_DEPTH: u32 = 12;

/// A learnt clause that makes `literal` true once the level of the conflict is undone.
#[derive(Clone, Copy)]
pub struct Learnt {
    literal: Lit,
    reason: Reason,
    /// The lowest level at which it does so.
    pub level: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// In the clause, resolved away, or implied by literals that are.
    Covered,
    NotImplied,
}

#[derive(Clone)]
pub(super) struct State {
    marks: Vec<Mark>,
    /// The variables that the last conflict involved, and after them those that minimising marked.
    pub(super) marked: Vec<u32>,
    pub(super) involved: usize,
    clause: Vec<Lit>,
    levels: Vec<u32>,
    activities: Vec<f32>,
    bump: f32,
    conflicts: usize,
    pub(super) learnt: usize,
    next_reduction: usize,
}

impl State {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            marks: vec![Mark::None; variables],
            marked: Vec::new(),
            involved: 0,
            clause: Vec::new(),
            levels: Vec::new(),
            activities: vec![0.0; variables],
            bump: 1.0,
            conflicts: 0,
            learnt: 0,
            next_reduction: FIRST_REDUCTION,
        }
    }

    pub(super) fn add_variable(&mut self) {
        self.marks.push(Mark::None);
        self.activities.push(0.0);
    }
}

impl Cdcl {
    /// For each variable, its recent conflicts, in units of the number that comes with them.
    pub fn activities(&self) -> (&[f32], f32) {
        (&self.analysis.activities, self.analysis.bump)
    }

    /// The number of conflicts so far.
    pub fn conflicts(&self) -> usize {
        self.analysis.conflicts
    }

    /// Makes all conflicts so far count `factor` times less.
    pub fn fade(&mut self, factor: f32) {
        let state = &mut self.analysis;
        state.bump *= factor;
        if state.bump > 1e20 {
            // The floor keeps clear of subnormal numbers, which are slow.
            state.activities.iter_mut().for_each(|activity| *activity = (*activity / state.bump).max(1e-12));
            state.bump = 1.0;
        }
    }

    /// Analyses the last conflict, which must be above level 0. The caller must then undo its level.
    pub fn learn(&mut self) -> Learnt {
        let state = &mut self.analysis;
        state.marked.drain(..).for_each(|variable| state.marks[variable as usize] = Mark::None);
        state.conflicts += 1;
        state.clause.clear();
        state.clause.push(self.falsehood);
        let (conflict, broken) = self.conflict;
        let mut open = self.mark(broken) + self.mark_reason(conflict);
        let is_asserting = open == 1;
        let mut place = self.trail.len();
        let literal = loop {
            place -= 1;
            let literal = self.trail[place];
            if self.analysis.marks[literal.variable()] == Mark::Covered {
                if open == 1 {
                    break !literal;
                }
                open += self.mark_reason(self.causes[literal.variable()].reason);
                open -= 1;
            }
        };
        self.analysis.involved = self.analysis.marked.len();
        self.work += 20 + 4 * self.analysis.involved;

        let mut clause = std::mem::take(&mut self.analysis.clause);
        clause[0] = literal;
        if !is_asserting {
            clause.retain(|&other| other == literal || !self.is_implied(other.variable(), 0));
        }
        if clause.len() == 1 {
            clause.push(self.falsehood);
        }
        let level_of = |literal: &Lit| self.causes[literal.variable()].level;
        let highest = (1..clause.len()).max_by_key(|&position| level_of(&clause[position])).unwrap_or(1);
        clause.swap(1, highest);
        let (level, levels) = (level_of(&clause[1]) as usize, &mut self.analysis.levels);
        levels.clear();
        levels.extend(clause.iter().map(level_of));
        levels.sort_unstable();
        levels.dedup();
        let lbd = if clause.len() == 2 { 0 } else { 2 * levels.len() as u32 + 1 };
        // A clause that was unit unnoticed is its own learnt clause.
        let reason = if is_asserting && literal == broken { conflict } else { self.store_learnt(&clause, lbd) };
        self.keep(&clause, reason, level, lbd / 2);
        self.analysis.clause = clause;
        Learnt { literal, reason, level }
    }

    /// Makes the literal of the last learnt clause true on the present level. Returns false on a conflict.
    pub fn apply(&mut self, learnt: Learnt) -> bool {
        self.assign(learnt.literal, learnt.reason);
        self.propagate()
    }

    /// Returns 1 if the false `literal` is new and on the present level. If it is new and earlier, it joins the clause.
    #[inline]
    fn mark(&mut self, literal: Lit) -> usize {
        let (state, variable) = (&mut self.analysis, literal.variable());
        let level = self.causes[variable].level as usize;
        if level == 0 || state.marks[variable] == Mark::Covered {
            return 0;
        }
        state.marks[variable] = Mark::Covered;
        state.marked.push(variable as u32);
        state.activities[variable] += state.bump;
        if level < self.levels.len() {
            state.clause.push(literal);
        }
        usize::from(level == self.levels.len())
    }

    fn mark_reason(&mut self, reason: Reason) -> usize {
        if reason.0 & Reason::BINARY == 0 {
            let lbd = &mut self.arena[reason.0 as usize + LBD];
            *lbd |= u32::from(*lbd != 0);
        }
        (0..self.length(reason)).map(|position| self.mark(self.literal(reason, position))).sum()
    }

    #[inline]
    pub(super) fn length(&self, reason: Reason) -> usize {
        if reason.0 & Reason::BINARY == 0 { self.arena[reason.0 as usize] as usize } else { 1 }
    }

    #[inline]
    pub(super) fn literal(&self, reason: Reason, position: usize) -> Lit {
        let is_stored = reason.0 & Reason::BINARY == 0;
        let code =
            if is_stored { self.arena[reason.0 as usize + HEADER + position] } else { reason.0 ^ Reason::BINARY };
        Lit::from_index(code as usize)
    }

    /// Whether the value of `variable` follows from those of covered variables.
    fn is_implied(&mut self, variable: usize, depth: u32) -> bool {
        let reason = self.causes[variable].reason;
        self.work += 2;
        reason != Reason::NONE
            && depth < MAX_MINIMISING_DEPTH
            && (0..self.length(reason)).all(|position| {
                let other = self.literal(reason, position).variable();
                if other == variable || self.causes[other].level == 0 {
                    return true;
                }
                if self.analysis.marks[other] == Mark::None {
                    let is_implied = self.is_implied(other, depth + 1);
                    self.analysis.marks[other] = if is_implied { Mark::Covered } else { Mark::NotImplied };
                    self.analysis.marked.push(other as u32);
                }
                self.analysis.marks[other] == Mark::Covered
            })
    }

    /// Makes room for `more` clauses that can be forgotten.
    pub(super) fn reduce_if_due(&mut self, more: usize) {
        self.analysis.learnt += more;
        if self.analysis.learnt >= self.analysis.next_reduction {
            self.reduce();
        }
    }

    fn store_learnt(&mut self, clause: &[Lit], lbd: u32) -> Reason {
        self.reduce_if_due(usize::from(lbd != 0));
        let stored = self.store(clause, lbd);
        self.note(Change::Learned, stored);
        stored
    }

    #[inline]
    fn note(&self, change: Change, clause: Reason) {
        if let Some(lemmas) = &self.lemmas {
            let literals = (0..self.length(clause)).map(|position| self.literal(clause, position));
            lemmas.note(change, literals.filter(|&literal| literal != self.falsehood));
        }
    }

    /// Reduces the database by half its learnt clauses: first those not used lately, and among them those of highest LBD.
    fn reduce(&mut self) {
        let mut reasons: Vec<(u32, usize)> =
            self.trail.iter().map(|literal| (self.causes[literal.variable()].reason.0, literal.variable())).collect();
        reasons.sort_unstable();
        let clauses: Vec<Reason> = self.stored().collect();
        let badness = |lbd: u32| if lbd & 1 == 1 { lbd } else { 3 * lbd };
        let mut ranks: Vec<(u32, u32)> =
            clauses.iter().map(|clause| (badness(self.arena[clause.0 as usize + LBD]), !clause.0)).collect();
        ranks.retain(|&(badness, _)| badness != 0 && badness != NOTE);
        ranks.sort_unstable();
        let worst_kept = ranks.get(ranks.len() / 2).copied().unwrap_or_default();
        self.analysis.learnt = ranks.len() / 2;
        self.analysis.next_reduction += REDUCTION_STEP;
        self.work += self.arena.len() + self.watches.len();

        self.watches.iter_mut().for_each(Vec::clear);
        self.kept.cut(0);
        let (mut end, mut reasons) = (0, reasons.into_iter().peekable());
        for Reason(place) in clauses {
            let (start, moved) = (place as usize, Reason(end as u32));
            let mut is_kept = (badness(self.arena[start + LBD]), !place) <= worst_kept.max((0, u32::MAX));
            while let Some((_, variable)) = reasons.next_if(|&(reason, _)| reason == place) {
                (self.causes[variable].reason, is_kept) = (moved, true);
            }
            if is_kept {
                let size = HEADER + self.arena[start] as usize;
                self.arena.copy_within(start..start + size, end);
                if self.arena[end + LBD] != NOTE {
                    self.arena[end + LBD] &= !1;
                    self.watch(moved, [0, 1].map(|position| self.literal(moved, position)));
                }
                end += size;
            } else {
                self.note(Change::Forgotten, Reason(place));
            }
        }
        self.arena.truncate(end);
    }
}
