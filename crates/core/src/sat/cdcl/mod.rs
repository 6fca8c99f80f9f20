//! A small clause-learning core whose trail its caller steers.
//!
//! The counter and the preprocessor make millions of tiny steps, each cheaper than one call of CaDiCaL. Any part of the
//! trail that began after a full propagation can be undone. The given clauses are then still fully propagated; a learned
//! one may have become unit unnoticed, and is found as a conflict later.

mod analysis;
mod keeping;
mod notes;
mod solve;

use super::Lemmas;
use crate::formula::{Clauses, Implications, Lit, implications};
use keeping::Kept;
use solve::Queue;

/// A stored clause is its length, its [`LBD`], its [`CURSOR`] and its literals, of which the first two are watched.
const HEADER: usize = 3;
/// Zero for a clause that is kept for good; else twice its literal block distance (LBD), plus one if it was used lately.
const LBD: usize = 1;
/// That word for a reason that the caller gave.
const NOTE: u32 = u32::MAX;
/// Where the last search for a new watch ended. Going on from there keeps long clauses linear.
const CURSOR: usize = 2;

/// The place of a stored clause, or with [`Reason::BINARY`] the other literal of a clause in the implication graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason(u32);

impl Reason {
    const BINARY: u32 = 1 << 31;
    const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy)]
struct Watch {
    /// While this literal is true, the clause need not be read.
    blocker: Lit,
    clause: Reason,
}

#[derive(Clone, Copy)]
struct Cause {
    level: u32,
    reason: Reason,
}

#[derive(Clone)]
pub struct Cdcl {
    implications: Implications,
    arena: Vec<u32>,
    watches: Vec<Vec<Watch>>,
    /// By literal: 1 if true, -1 if false, else 0.
    values: Vec<i8>,
    causes: Vec<Cause>,
    trail: Vec<Lit>,
    propagated: usize,
    /// Where each level begins on the trail.
    levels: Vec<u32>,
    /// The clause that the last propagation broke, and a literal of it.
    conflict: (Reason, Lit),
    /// Always false. It pads a learned unit to two literals, so that it can be watched.
    falsehood: Lit,
    /// A stored clause that propagation passes over.
    ignored: Reason,
    analysis: analysis::State,
    queue: Queue,
    kept: Kept,
    pub(super) lemmas: Option<Lemmas>,
    /// Whether [`Self::solve`] last ended in a conflict that needs no assumption.
    pub is_refuted: bool,
    /// For each variable, the value that [`Self::solve`] tries first.
    pub phases: Vec<bool>,
    /// Whether backtracking leaves them as they are.
    pub(crate) has_fixed_phases: bool,
    /// Steps so far, each of a few nanoseconds.
    pub work: usize,
}

impl Cdcl {
    /// Propagates the unit clauses; `None` on a contradiction. No clause may mention a variable twice.
    pub fn new(variables: usize, clauses: &Clauses) -> Option<Self> {
        let mut cdcl = Self {
            implications: implications(variables, clauses),
            arena: Vec::new(),
            watches: vec![Vec::new(); 2 * variables],
            values: vec![0; 2 * variables],
            causes: vec![Cause { level: 0, reason: Reason::NONE }; variables],
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            conflict: (Reason::NONE, Lit::default()),
            falsehood: Lit::new(variables, false),
            ignored: Reason::NONE,
            analysis: analysis::State::new(variables),
            queue: Queue::default(),
            kept: Kept::default(),
            lemmas: None,
            phases: vec![false; variables],
            has_fixed_phases: false,
            work: 0,
            is_refuted: false,
        };
        clauses.iter().filter(|clause| clause.len() > 2).for_each(|clause| _ = cdcl.store(clause, 0));
        let truth = cdcl.new_variable();
        let mut short = clauses.iter().filter(|clause| clause.len() < 2);
        (cdcl.require(truth) && short.all(|clause| clause.first().is_some_and(|&unit| cdcl.require(unit))))
            .then_some(cdcl)
    }

    /// The positive literal of a fresh variable.
    pub fn new_variable(&mut self) -> Lit {
        for _ in 0..2 {
            self.implications.close();
            self.watches.push(Vec::new());
            self.values.push(0);
        }
        self.causes.push(Cause { level: 0, reason: Reason::NONE });
        self.phases.push(false);
        self.analysis.add_variable();
        Lit::new(self.causes.len() - 1, true)
    }

    /// Adds a clause for good, at level 0. Returns false on a contradiction.
    pub fn add(&mut self, clause: &[Lit]) -> bool {
        let open: Vec<Lit> = clause.iter().copied().filter(|&literal| !self.holds(!literal)).collect();
        match open[..] {
            [] => return false,
            [unit] => return self.require(unit),
            _ => _ = self.store(&open, 0),
        }
        true
    }

    /// Makes `literal` true at level 0. Returns false on a contradiction.
    pub fn require(&mut self, literal: Lit) -> bool {
        if !self.is_assigned(literal.variable()) {
            self.assign(literal, Reason::NONE);
        }
        self.holds(literal) && self.propagate()
    }

    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.values[literal.index()] > 0
    }

    #[inline]
    pub fn is_assigned(&self, variable: usize) -> bool {
        self.values[2 * variable] != 0
    }

    /// About what a copy takes.
    pub fn bytes(&self) -> usize {
        6 * (self.arena.len() + self.implications.items().len()) + 128 * self.causes.len()
    }

    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The number of decisions in force.
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// Opens a level on which the unassigned `literal` is true. Returns false on a conflict.
    pub fn decide(&mut self, literal: Lit) -> bool {
        self.levels.push(self.trail.len() as u32);
        self.assign(literal, Reason::NONE);
        self.propagate()
    }

    /// Starts a level that has no decision.
    pub fn open_level(&mut self) {
        self.levels.push(self.trail.len() as u32);
    }

    /// Keeps only the first `level` levels.
    pub fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.levels.get(level) {
            self.levels.truncate(level);
            self.undo(start as usize);
        }
    }

    /// Keeps only the first `length` literals of the trail, which must include every decision.
    pub fn undo(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            (self.values[literal.index()], self.values[(!literal).index()]) = (0, 0);
        }
        self.propagated = length;
        self.kept.cut(length);
    }

    /// The given clauses of three or more literals, in order. Valid until something is learned.
    pub fn stored(&self) -> impl Iterator<Item = Reason> {
        let next = |&place: &usize| self.arena.get(place).map(|&length| place + HEADER + length as usize);
        std::iter::successors(Some(0), next).take_while(|&place| place < self.arena.len()).map(|at| Reason(at as u32))
    }

    /// Makes propagation pass over `clause`, and over no other.
    pub fn ignore(&mut self, clause: Reason) {
        self.ignored = clause;
    }

    /// Removes a stored clause, at level 0.
    pub fn remove(&mut self, clause: Reason) {
        for place in 0..2 {
            let watches = &mut self.watches[self.arena[clause.0 as usize + HEADER + place] as usize];
            self.work += watches.len() / 4;
            watches.retain(|watch| watch.clause != clause);
        }
    }

    fn store(&mut self, literals: &[Lit], lbd: u32) -> Reason {
        let clause = self.append(literals, lbd);
        self.watch(clause, [literals[0], literals[1]]);
        clause
    }

    fn append(&mut self, literals: &[Lit], lbd: u32) -> Reason {
        let clause = Reason(self.arena.len() as u32);
        self.arena.extend([literals.len() as u32, lbd, 2]);
        self.arena.extend(literals.iter().map(|literal| literal.index() as u32));
        clause
    }

    fn watch(&mut self, clause: Reason, [first, second]: [Lit; 2]) {
        self.watches[first.index()].push(Watch { blocker: second, clause });
        self.watches[second.index()].push(Watch { blocker: first, clause });
    }

    #[inline(always)]
    fn assign(&mut self, literal: Lit, reason: Reason) {
        (self.values[literal.index()], self.values[(!literal).index()]) = (1, -1);
        self.causes[literal.variable()] = Cause { level: self.levels.len() as u32, reason };
        self.trail.push(literal);
    }

    /// Follows binary clauses as far as they go before each wider one, since they are cheaper and give shorter reasons.
    fn propagate(&mut self) -> bool {
        let mut followed = self.propagated;
        loop {
            while let Some(&literal) = self.trail.get(followed) {
                followed += 1;
                let reason = Reason(Reason::BINARY | (!literal).index() as u32);
                let edges = self.implications.start(literal.index())..self.implications.start(literal.index() + 1);
                self.work += 2 + edges.len() / 2;
                for edge in edges {
                    let implied = self.implications.items()[edge];
                    match self.values[implied.index()] {
                        1 => {}
                        0 => self.assign(implied, reason),
                        _ => {
                            self.conflict = (reason, implied);
                            return false;
                        }
                    }
                }
            }
            let Some(&literal) = self.trail.get(self.propagated) else { return true };
            self.propagated += 1;
            if !self.watches[(!literal).index()].is_empty() && !self.visit_watches(!literal) {
                return false;
            }
        }
    }

    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut next, mut is_consistent) = (0, true);
        self.work += watches.len();
        while let Some(watch) = watches.get_mut(next) {
            next += 1;
            if self.values[watch.blocker.index()] > 0 {
                continue;
            }
            self.work += 3;
            let (clause, place) = (watch.clause, watch.clause.0 as usize);
            let length = self.arena[place] as usize;
            let (header, literals) = self.arena[place..place + HEADER + length].split_at_mut(HEADER);
            let other = literals[0] ^ literals[1] ^ falsified.index() as u32;
            watch.blocker = Lit::from_index(other as usize);
            if self.values[other as usize] > 0 {
                continue;
            }
            let cursor = header[CURSOR] as usize;
            let is_open = |&position: &usize| self.values[literals[position] as usize] >= 0;
            match (cursor..length).find(is_open).or_else(|| (2..cursor).find(is_open)) {
                Some(position) => {
                    let fresh = std::mem::replace(&mut literals[position], falsified.index() as u32);
                    (literals[0], literals[1], header[CURSOR]) = (other, fresh, position as u32);
                    next -= 1;
                    self.watches[fresh as usize].push(watches.swap_remove(next));
                }
                None if clause == self.ignored => {}
                None if self.values[other as usize] == 0 => self.assign(watch.blocker, clause),
                None => {
                    (self.conflict, is_consistent) = ((clause, falsified), false);
                    break;
                }
            }
        }
        self.watches[falsified.index()] = watches;
        is_consistent
    }
}
