//! Takes out of a component the clauses that a hidden variable can always satisfy, as assignments make them so (Lagniez,
//! Marquis and Biere, "Dynamic Blocked Clause Elimination for Projected Model Counting").
//!
//! What is left has the same projection. The CDCL core keeps every clause, which does no harm: an assignment to the shown
//! variables that extends to a model of what is left also extends to one of all clauses, and so is never refuted.

use krom_core::formula::Lit;

use super::components::{Component, Splitter};
use super::words::{Word, meets};

/// Clauses are tried one by one only on a literal whose negation is in no more than this many.
const MAX_PARTNERS: u32 = 8;

#[derive(Clone)]
pub(super) struct Blocked {
    /// Dense sets of nodes: the hidden variables, and those of them that may have come to block a clause.
    hidden: Vec<u64>,
    due: Vec<u64>,
    due_words: Vec<u32>,
    /// By literal; all false between uses.
    marks: Vec<bool>,
    candidates: Vec<usize>,
}

impl Blocked {
    pub(super) fn new(mut hidden: Vec<u64>, splitter: &Splitter) -> Self {
        let marks = vec![false; 128 * hidden.len()];
        hidden.resize(splitter.open.len(), 0);
        Self { due: vec![0; hidden.len()], hidden, due_words: Vec::new(), marks, candidates: Vec::new() }
    }

    /// Thins what is left of `parent` in `splitter`, until no clause is blocked.
    #[inline(always)]
    pub(super) fn remove(&mut self, parent: Component, splitter: &mut Splitter) {
        if !splitter.variables(parent).iter().any(|word| word.within(&self.hidden).within(&splitter.open).bits != 0) {
            return;
        }
        let mut work = 0;
        for &Word { bits, index } in splitter.key(parent) {
            let kept = if parent.is_whole() { 0 } else { splitter.open[index as usize] };
            Word { bits: bits & !kept, index }.members().for_each(|node| work += self.wake(node, splitter));
        }
        while let Some(index) = self.due_words.pop() {
            for variable in (Word { bits: std::mem::take(&mut self.due[index as usize]), index }).members() {
                for literal in Lit::both(variable) {
                    if splitter.is_open(variable) {
                        work += self.remove_on(literal, splitter);
                    }
                }
            }
        }
        splitter.work += work;
    }

    /// Notes that `node` has gone. Returns the steps taken.
    #[inline(always)]
    fn wake(&mut self, node: usize, splitter: &Splitter) -> usize {
        for word in &splitter.neighbours[node] {
            let (bits, due) =
                (word.within(&self.hidden).within(&splitter.open).bits, &mut self.due[word.index as usize]);
            if *due == 0 && bits != 0 {
                self.due_words.push(word.index);
            }
            *due |= bits;
        }
        1 + splitter.neighbours[node].len() / 2
    }

    /// Removes the wide clauses that are blocked on `literal`, or its variable if it is pure. Returns the steps taken.
    #[inline(always)]
    fn remove_on(&mut self, literal: Lit, splitter: &mut Splitter) -> usize {
        let (holders, mut work) = (&splitter.holders[literal.index()], 4);
        let [denied, implied] = [0, 1].map(|value| &splitter.implied[2 * literal.index() + value]);
        let opposed = [denied, implied, &splitter.holders[(!literal).index()]];
        let is_pure = !opposed.iter().any(|row| meets(row, &splitter.open));
        let size = |word: &Word| word.within(&splitter.open).bits.count_ones();
        self.candidates.clear();
        if is_pure || opposed.into_iter().flatten().map(size).sum::<u32>() <= MAX_PARTNERS {
            self.candidates.extend(splitter.open_among(holders));
        }
        self.candidates.extend(is_pure.then_some(literal.variable()));
        while let Some(node) = self.candidates.pop() {
            work += 5;
            if is_pure || self.is_blocked(node, literal, splitter) {
                splitter.open[node / 64] &= !(1 << (node % 64));
                work += self.wake(node, splitter);
            }
        }
        work
    }

    /// Whether every resolvent of the clause at `node` on `literal` is a tautology.
    #[inline(always)]
    fn is_blocked(&mut self, node: usize, literal: Lit, splitter: &Splitter) -> bool {
        let clause = splitter.clause(node);
        clause
            .iter()
            .for_each(|&other| self.marks[other.index()] = other != literal && splitter.is_open(other.variable()));
        let clashes = |other: Lit| self.marks[(!other).index()];
        let is_blocked = [false, true].into_iter().all(|value| {
            let implied = &splitter.implied[2 * literal.index() + usize::from(value)];
            splitter.open_among(implied).all(|variable| clashes(Lit::new(variable, value)))
        }) && (splitter.open_among(&splitter.holders[(!literal).index()]))
            .all(|partner| splitter.clause(partner).iter().copied().any(clashes));
        clause.iter().for_each(|other| self.marks[other.index()] = false);
        is_blocked
    }
}
