//! Changes a model so that it has a combination, by flipping its literals and then one in each clause that this breaks.

use krom_core::base::Lists;
use krom_core::formula::{Clauses, Implications, Lit, implications};

pub(super) struct Mender {
    implications: Implications,
    /// The clauses of three or more literals, and those that have each literal.
    wide: Clauses,
    occurrences: Lists<u32>,
    /// By variable, whether it is fixed or has been set in this change.
    is_locked: Vec<bool>,
    locked: Vec<usize>,
    /// The literals that the last change made true.
    pub(super) flipped: Vec<Lit>,
    broken: Vec<u32>,
    /// Steps so far, each of about a nanosecond.
    pub(super) work: usize,
}

impl Mender {
    pub(super) fn new(variables: usize, clauses: &Clauses) -> Self {
        let wide: Clauses = clauses.iter().filter(|clause| clause.len() > 2).map(|it| it.iter().copied()).collect();
        let occurrences = wide.occurrences(variables);
        let mut is_locked = vec![false; variables];
        clauses.iter().filter(|clause| clause.len() == 1).for_each(|unit| is_locked[unit[0].variable()] = true);
        let (locked, flipped, broken, work) = Default::default();
        Self {
            implications: implications(variables, clauses),
            wide,
            occurrences,
            is_locked,
            locked,
            flipped,
            broken,
            work,
        }
    }

    /// Makes `values` a model with the `literals`, and returns what its flips cost. It gives up if that passes `most`, or
    /// a variable would be flipped twice. Either way the caller must [undo](Self::undo) it.
    pub(super) fn mend(&mut self, values: &mut [bool], literals: &[Lit], costs: &[u64], most: u64) -> Option<u64> {
        let cost = |literal: Lit| costs.get(literal.variable()).copied().unwrap_or(0);
        let (mut total, mut followed, mut visited) = (0, 0, 0);
        self.flipped.clear();
        self.broken.clear();
        literals.iter().try_for_each(|&literal| self.set(values, literal))?;
        // What binary clauses force comes first, since it may mend wider ones.
        loop {
            if let Some(&literal) = self.flipped.get(followed) {
                (followed, total) = (followed + 1, total + cost(literal));
                if total > most {
                    return None;
                }
                let edges = self.implications.start(literal.index())..self.implications.start(literal.index() + 1);
                self.work += 20 + 2 * edges.len();
                for edge in edges {
                    let implied = self.implications.items()[edge];
                    if !implied.holds(values) {
                        self.set(values, implied)?;
                    }
                }
            } else if let Some(&literal) = self.flipped.get(visited) {
                visited += 1;
                let at_risk = &self.occurrences[(!literal).index()];
                self.work += 8 * at_risk.len();
                self.broken
                    .extend(at_risk.iter().filter(|&&it| !self.wide[it as usize].iter().any(|it| it.holds(values))));
            } else if let Some(index) = self.broken.pop() {
                let clause = &self.wide[index as usize];
                self.work += 4 * clause.len();
                if !clause.iter().any(|literal| literal.holds(values)) {
                    let entailed = |literal: Lit| {
                        let broken = self.implications[literal.index()].iter().filter(|it| !it.holds(values));
                        let dear =
                            |&it: &Lit| if self.is_locked[it.variable()] { u32::MAX.into() } else { 1 + cost(it) };
                        cost(literal) + broken.map(dear).sum::<u64>()
                    };
                    let free = clause.iter().copied().filter(|literal| !self.is_locked[literal.variable()]);
                    self.set(values, free.min_by_key(|&literal| entailed(literal))?)?;
                }
            } else {
                return Some(total);
            }
        }
    }

    fn set(&mut self, values: &mut [bool], literal: Lit) -> Option<()> {
        let variable = literal.variable();
        if std::mem::replace(&mut self.is_locked[variable], true) {
            return literal.holds(values).then_some(());
        }
        self.locked.push(variable);
        if !literal.holds(values) {
            values[variable] = literal.value();
            self.flipped.push(literal);
        }
        Some(())
    }

    pub(super) fn undo(&mut self, values: &mut [bool]) {
        self.flipped.iter().for_each(|literal| values[literal.variable()] = !literal.value());
        self.locked.drain(..).for_each(|variable| self.is_locked[variable] = false);
    }
}
