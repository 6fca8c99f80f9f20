//! Unit propagation with undo, over a fixed set of clauses.
//!
//! Binary clauses are followed in the implication graph. A wider clause watches two literals, and is looked at only
//! when one of them becomes false.

use crate::formula::{Clauses, Implications, Lit, implications};

pub struct Propagator {
    pub implications: Implications,
    /// The clauses of three or more literals.
    pub wide: Clauses,
    /// For each wide clause, the positions of its two watched literals.
    watched: Vec<[u32; 2]>,
    /// For each literal, the wide clauses that watch it. Empty if there are no wide clauses.
    watchers: Vec<Vec<u32>>,
    truth: Vec<bool>,
    trail: Vec<Lit>,
    /// Literals looked at so far.
    pub work: usize,
}

impl Propagator {
    /// Propagates the unit clauses; `None` on a contradiction. No clause may mention a variable twice.
    pub fn new(variables: usize, clauses: &Clauses) -> Option<Self> {
        let wide: Clauses =
            clauses.iter().filter(|clause| clause.len() > 2).map(|clause| clause.iter().copied()).collect();
        let mut watchers = vec![Vec::new(); if wide.is_empty() { 0 } else { 2 * variables }];
        for (clause, index) in wide.iter().zip(0..) {
            clause[..2].iter().for_each(|literal| watchers[literal.index()].push(index));
        }
        let mut propagator = Self {
            implications: implications(variables, clauses),
            watched: vec![[0, 1]; wide.len()],
            wide,
            watchers,
            truth: vec![false; 2 * variables],
            trail: Vec::new(),
            work: 0,
        };
        let mut short = clauses.iter().filter(|clause| clause.len() < 2);
        short.all(|clause| clause.first().is_some_and(|&unit| propagator.assume(unit))).then_some(propagator)
    }

    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.truth[literal.index()]
    }

    #[inline]
    pub fn is_assigned(&self, variable: usize) -> bool {
        self.truth[2 * variable] | self.truth[2 * variable + 1]
    }

    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Keeps only the first `length` literals of the trail.
    pub fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|literal| self.truth[literal.index()] = false);
    }

    /// Makes `literal` and its consequences true. Returns false on a contradiction, which the caller must undo.
    pub fn assume(&mut self, literal: Lit) -> bool {
        let mut next = self.trail.len();
        if !self.set(literal) {
            return false;
        }
        while let Some(&current) = self.trail.get(next) {
            next += 1;
            let edges = self.implications.start(current.index())..self.implications.start(current.index() + 1);
            self.work += 1 + edges.len();
            if !(edges.into_iter().all(|edge| self.set(self.implications.items()[edge]))
                && self.visit_watchers(!current))
            {
                return false;
            }
        }
        true
    }

    #[inline]
    fn set(&mut self, literal: Lit) -> bool {
        if self.holds(!literal) {
            return false;
        }
        if !std::mem::replace(&mut self.truth[literal.index()], true) {
            self.trail.push(literal);
        }
        true
    }

    fn visit_watchers(&mut self, falsified: Lit) -> bool {
        let mut next = 0;
        while let Some(&index) = self.watchers.get(falsified.index()).and_then(|watchers| watchers.get(next)) {
            let (clause, watched) = (&self.wide[index as usize], &mut self.watched[index as usize]);
            if clause[watched[0] as usize] != falsified {
                watched.swap(0, 1);
            }
            let [here, there] = watched.map(|position| position as usize);
            let other = clause[there];
            self.work += 1;
            if self.truth[other.index()] {
                next += 1;
                continue;
            }
            // Going on from the old watch, rather than from the start, keeps long clauses linear.
            let mut around = (here + 1..clause.len()).chain(0..here).inspect(|_| self.work += 1);
            match around.find(|&position| position != there && !self.truth[(!clause[position]).index()]) {
                Some(position) => {
                    watched[0] = position as u32;
                    self.watchers[clause[position].index()].push(index);
                    self.watchers[falsified.index()].swap_remove(next);
                }
                None if self.set(other) => next += 1,
                None => return false,
            }
        }
        true
    }
}
