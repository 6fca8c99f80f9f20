//! Unit propagation that can give its reasons as hints.

use std::rc::Rc;

use krom_core::base::Lists;
use krom_core::formula::Lit;

use super::proof::{Id, Proof};

#[derive(Clone)]
pub(super) struct Trail {
    /// By literal, the given clauses that have it.
    occurrences: Rc<Lists<Id>>,
    /// By given clause, the places of two literals that were not false when it was last read.
    watched: Vec<[u32; 2]>,
    is_true: Vec<bool>,
    /// The true literals, oldest first. A decision has no reason.
    entries: Vec<(Lit, Option<Id>)>,
    /// By variable with a value, its place in `entries`.
    places: Vec<u32>,
    is_marked: Vec<bool>,
    /// By given clause, whether another stands in for it. Propagating it could reach outside the component.
    is_dropped: Vec<bool>,
    /// Those clauses, each with the number of entries when it was dropped.
    dropped: Vec<(Id, usize)>,
    /// About how many literals the search has looked at.
    pub(super) work: usize,
}

/// With all of `context` false, each of `hints` in turn is unit or false.
pub(super) struct Explanation {
    pub(super) context: Vec<Lit>,
    pub(super) hints: Vec<Id>,
    pub(super) needs_decision: bool,
}

impl Trail {
    pub(super) fn new(proof: &Proof, clauses: &[Id]) -> Self {
        let pairs = || clauses.iter().flat_map(|&id| proof.literals(id).iter().map(move |it| (it.index(), id)));
        Self {
            occurrences: Rc::new(Lists::grouped(2 * proof.variables, pairs)),
            watched: vec![[0, 1]; proof.given as usize],
            is_true: vec![false; 2 * proof.variables],
            entries: Vec::new(),
            places: vec![0; proof.variables],
            is_marked: vec![false; proof.variables],
            is_dropped: vec![false; proof.given as usize],
            dropped: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn since(&self, start: usize) -> impl Iterator<Item = Lit> {
        self.entries[start..].iter().map(|entry| entry.0)
    }

    #[inline]
    pub(super) fn is_true(&self, literal: Lit) -> bool {
        self.is_true[literal.index()]
    }

    #[inline]
    pub(super) fn is_open(&self, literal: Lit) -> bool {
        !self.is_true(literal) && !self.is_true(!literal)
    }

    pub(super) fn place(&self, literal: Lit) -> usize {
        self.places[literal.variable()] as usize
    }

    pub(super) fn occurrences(&self, literal: Lit) -> &[Id] {
        &self.occurrences[literal.index()]
    }

    /// Until the latest entry is undone.
    pub(super) fn drop_clause(&mut self, id: Id) {
        self.is_dropped[id as usize] = true;
        self.dropped.push((id, self.len()));
    }

    /// Makes an open literal true, with all that follows. Returns a clause that has become false, if any.
    pub(super) fn propagate(&mut self, literal: Lit, reason: Option<Id>, proof: &Proof) -> Option<Id> {
        let (mut next, occurrences) = (self.len(), Rc::clone(&self.occurrences));
        self.assign(literal, reason);
        while let Some(&(literal, _)) = self.entries.get(next) {
            next += 1;
            for &id in &occurrences[(!literal).index()] {
                if self.is_dropped[id as usize] {
                    continue;
                }
                self.work += 1;
                match self.watch(id, proof.literals(id)).map(|it| (it, self.is_true(!it))) {
                    [(_, true), (_, true)] => return Some(id),
                    [(unit, _), (_, true)] | [(_, true), (unit, _)] if !self.is_true(unit) => {
                        self.assign(unit, Some(id))
                    }
                    _ => {}
                }
            }
        }
        None
    }

    /// Two literals of a given clause, neither false unless the other is true or the rest are all false. Going on from
    /// the last two keeps long clauses linear.
    fn watch(&mut self, id: Id, clause: &[Lit]) -> [Lit; 2] {
        if let [only] = *clause {
            return [only; 2];
        }
        for side in 0..2 {
            let [here, there] = [side, 1 - side].map(|side| self.watched[id as usize][side] as usize);
            if self.is_true(!clause[here]) && !self.is_true(clause[there]) {
                let mut around = (here + 1..clause.len()).chain(0..here);
                let found = around.find(|&place| place != there && !self.is_true(!clause[place]));
                self.watched[id as usize][side] = found.unwrap_or(here) as u32;
            }
        }
        self.watched[id as usize].map(|place| clause[place as usize])
    }

    fn assign(&mut self, literal: Lit, reason: Option<Id>) {
        (self.is_true[literal.index()], self.places[literal.variable()]) = (true, self.len() as u32);
        self.entries.push((literal, reason));
    }

    pub(super) fn undo(&mut self, start: usize) {
        while let Some((id, _)) = self.dropped.pop_if(|&mut (_, entries)| entries > start) {
            self.is_dropped[id as usize] = false;
        }
        self.entries.drain(start..).for_each(|(literal, _)| self.is_true[literal.index()] = false);
    }

    /// Derives the entries from `start` on that falsify the formula's literals in `goals`, or all if `needs_all`, from
    /// the decision and older entries. The goals are the last hints.
    pub(super) fn explain(&mut self, start: usize, goals: &[Id], needs_all: bool, proof: &Proof) -> Explanation {
        let mut found = Explanation { context: Vec::new(), hints: Vec::new(), needs_decision: false };
        goals.iter().rev().for_each(|&goal| self.cite(goal, start, proof, &mut found));
        for place in (start..self.len()).rev() {
            let (literal, reason) = self.entries[place];
            if needs_all || self.is_marked[literal.variable()] {
                match reason {
                    Some(reason) => self.cite(reason, start, proof, &mut found),
                    None => {
                        found.context.push(!literal);
                        found.needs_decision = true;
                    }
                }
            }
            self.is_marked[literal.variable()] = false;
        }
        found.context.iter().for_each(|literal| self.is_marked[literal.variable()] = false);
        found.hints.reverse();
        found
    }

    fn cite(&mut self, id: Id, start: usize, proof: &Proof, found: &mut Explanation) {
        found.hints.push(id);
        self.work += proof.literals(id).len();
        for &literal in proof.literals(id).iter().filter(|it| it.variable() < proof.variables) {
            if !std::mem::replace(&mut self.is_marked[literal.variable()], true) && self.place(literal) < start {
                found.context.push(literal);
            }
        }
    }
}
