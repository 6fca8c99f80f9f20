//! What a solver learns and forgets, for a proof whose checker confirms each clause by unit propagation.

use std::sync::{Arc, Mutex};

use cadical_sys::ProofTracer;
use rustc_hash::FxHashSet;

use crate::base::lock;
use crate::formula::{Clauses, Lit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Learned,
    Forgotten,
}

/// The changes that have not been taken yet. Its clones share them.
#[derive(Clone, Default)]
pub struct Lemmas(Arc<Mutex<(Vec<Change>, Clauses)>>);

impl Lemmas {
    pub(super) fn note(&self, change: Change, clause: impl IntoIterator<Item = Lit>) {
        let (changes, clauses) = &mut *lock(&self.0);
        changes.push(change);
        clauses.push(clause);
    }

    /// Hands over each change, oldest first.
    pub fn drain(&self, mut take: impl FnMut(Change, &[Lit])) {
        let (changes, clauses) = &mut *lock(&self.0);
        changes.drain(..).zip(clauses.iter()).for_each(|(change, clause)| take(change, clause));
        clauses.clear();
    }

    pub(super) fn tracer(&self) -> impl ProofTracer + use<> {
        Tracer { lemmas: self.clone(), redundant: FxHashSet::default() }
    }
}

/// CaDiCaL may bring back any other clause than a redundant one, so only those are ever forgotten.
struct Tracer {
    lemmas: Lemmas,
    redundant: FxHashSet<i64>,
}

impl ProofTracer for Tracer {
    fn add_derived_clause(&mut self, id: i64, is_redundant: bool, _: i32, clause: &[i32], _: &[i64]) {
        self.redundant.extend(is_redundant.then_some(id));
        self.lemmas.note(Change::Learned, clause.iter().copied().map(Lit::from_dimacs));
    }

    fn delete_clause(&mut self, id: i64, is_redundant: bool, clause: &[i32]) {
        if self.redundant.remove(&id) && is_redundant && clause.len() > 1 {
            self.lemmas.note(Change::Forgotten, clause.iter().copied().map(Lit::from_dimacs));
        }
    }

    fn add_original_clause(&mut self, _: i64, _: bool, _: &[i32], _: bool) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
