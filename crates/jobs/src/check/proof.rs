//! LRAT (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification").
//!
//! Clause ids and the proof's own variables are keys of hash tables, so their size costs nothing.

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::{Formula, Lit, tidy};
use krom_formats::{Reader, Step};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checked, Failure, Outcome, reject, shown};

/// A table's entry with its slack, and the least allocation.
const BYTES_PER_CLAUSE: usize = 80;
/// What a full table takes, for each entry, while it doubles.
const DOUBLING_BYTES: usize = 58;

pub(super) fn check(formula: &Formula, proof: Reader, budget: &Budget) -> Outcome {
    budget.enter("checking the proof");
    budget.check_room(2 * formula.variables + BYTES_PER_CLAUSE * formula.clauses.len())?;
    let mut checker = Checker {
        live: Live { clauses: FxHashMap::default(), holders: FxHashMap::default(), indexed_from: formula.variables },
        trail: Trail { given: vec![false; 2 * formula.variables], added: FxHashSet::default(), literals: Vec::new() },
        meter: budget.meter(),
    };
    checker.live.clauses.reserve(formula.clauses.len());
    for (clause, id) in formula.clauses.iter().zip(1..) {
        checker.meter.tick(1 + clause.len())?;
        checker.live.insert(id, clause);
    }
    let ending = proof.proof(budget, |step| {
        checker.meter.tick(1 + step.literals.len() + step.hints.len())?;
        let Some(id) = step.id else {
            step.hints.iter().for_each(|hint| checker.live.remove(hint.unsigned_abs()));
            return Ok(None);
        };
        let clauses = &checker.live.clauses;
        if clauses.len() == clauses.capacity() {
            budget.check_room(DOUBLING_BYTES * clauses.len())?;
        }
        match checker.add(id, step) {
            Ok(()) => Ok(step.literals.is_empty().then_some(Ok(Checked::Refutation))),
            Err(Failure::Error(error)) => Err(error),
            Err(Failure::Rejected(fault)) => {
                let line = step.line.map_or(String::new(), |line| format!(" on line {line}"));
                Ok(Some(reject(format!("the proof fails at clause {id}{line}, {}: {fault}", shown(&step.literals)))))
            }
        }
    })?;
    match ending {
        Some(outcome) => outcome,
        // Solvers write no step for an empty clause that they were given.
        None if formula.clauses.iter().any(<[Lit]>::is_empty) => Ok(Checked::Refutation),
        None => reject("the proof ends without deriving the empty clause"),
    }
}

/// The clauses that have not been deleted.
struct Live {
    clauses: FxHashMap<u64, Box<[Lit]>>,
    /// The clauses that hold each literal, for the variables from `indexed_from` on. Only RAT steps need it, and most
    /// of those are on the proof's own variables.
    holders: FxHashMap<Lit, FxHashSet<u64>>,
    indexed_from: usize,
}

impl Live {
    fn get(&self, id: u64) -> Outcome<&[Lit]> {
        let missing = || reject(format!("hint {id} names a clause that was deleted or never added"));
        self.clauses.get(&id).map_or_else(missing, |clause| Ok(&**clause))
    }

    fn insert(&mut self, id: u64, clause: &[Lit]) {
        let mut clause = clause.to_vec();
        tidy(&mut clause);
        for &literal in clause.iter().filter(|literal| literal.variable() >= self.indexed_from) {
            self.holders.entry(literal).or_default().insert(id);
        }
        self.clauses.insert(id, clause.into());
    }

    fn remove(&mut self, id: u64) {
        let clause = self.clauses.remove(&id).unwrap_or_default();
        for literal in clause.iter().filter(|literal| literal.variable() >= self.indexed_from) {
            if self.holders.get_mut(literal).is_some_and(|ids| ids.remove(&id) && ids.is_empty()) {
                self.holders.remove(literal);
            }
        }
    }

    fn index_all(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        for (&id, clause) in &self.clauses {
            meter.tick(1 + clause.len())?;
            clause.iter().for_each(|&literal| _ = self.holders.entry(literal).or_default().insert(id));
        }
        self.indexed_from = 0;
        Ok(())
    }
}

/// The literals that are true within one step.
struct Trail {
    /// By index, for the formula's variables.
    given: Vec<bool>,
    added: FxHashSet<Lit>,
    literals: Vec<Lit>,
}

impl Trail {
    #[inline]
    fn has(&self, literal: Lit) -> bool {
        self.given.get(literal.index()).copied().unwrap_or_else(|| self.added.contains(&literal))
    }

    fn push(&mut self, literal: Lit) {
        match self.given.get_mut(literal.index()) {
            Some(value) if *value => return,
            Some(value) => *value = true,
            None if self.added.insert(literal) => {}
            None => return,
        }
        self.literals.push(literal);
    }

    fn truncate(&mut self, length: usize) {
        for literal in self.literals.drain(length..) {
            match self.given.get_mut(literal.index()) {
                Some(value) => *value = false,
                None => _ = self.added.remove(&literal),
            }
        }
    }

    /// Makes the literals false, then follows the hints. Returns whether that ends in a conflict.
    fn refutes(
        &mut self,
        literals: impl Iterator<Item = Lit>,
        hints: &[i64],
        live: &Live,
        meter: &mut Meter,
    ) -> Outcome<bool> {
        for literal in literals {
            if self.has(literal) {
                return Ok(true);
            }
            self.push(!literal);
        }
        for hint in hints {
            let clause = live.get(hint.unsigned_abs())?;
            meter.tick(clause.len())?;
            let mut open = clause.iter().copied().filter(|&literal| !self.has(!literal));
            match (open.next(), open.next()) {
                (None, _) => return Ok(true),
                (Some(unit), None) => self.push(unit),
                _ => return reject(format!("hint {hint}, {}, is neither unit nor false", shown(clause))),
            }
        }
        Ok(false)
    }
}

struct Checker<'a> {
    live: Live,
    trail: Trail,
    meter: Meter<'a>,
}

impl Checker<'_> {
    fn add(&mut self, id: u64, step: &Step) -> Outcome<()> {
        if self.live.clauses.contains_key(&id) {
            return reject("its id is in use; is the proof for another formula?");
        }
        let (units, cases) = step.hints.split_at(step.hints.iter().take_while(|&&hint| hint > 0).count());
        if !self.trail.refutes(step.literals.iter().copied(), units, &self.live, &mut self.meter)? {
            let Some(&pivot) = step.literals.first() else { return reject("its hints reach no conflict") };
            self.check_resolvents(pivot, cases)?;
        }
        self.trail.truncate(0);
        self.live.insert(id, &step.literals);
        Ok(())
    }

    /// A RAT step: every resolvent on `pivot` must follow. Each case is a clause's id, negated, and then its hints.
    /// A clause with no case must be true already, apart from the pivot.
    fn check_resolvents(&mut self, pivot: Lit, cases: &[i64]) -> Outcome<()> {
        if pivot.variable() < self.live.indexed_from {
            self.live.index_all(&mut self.meter)?;
        }
        let cases = cases.chunk_by(|_, &next| next > 0).map(|case| (case[0].unsigned_abs(), &case[1..]));
        let (cases, shared) = (FxHashMap::from_iter(cases), self.trail.literals.len());
        for id in self.live.holders.get(&!pivot).into_iter().flatten() {
            let (clause, hints) = (self.live.get(*id)?, cases.get(id).copied().unwrap_or_default());
            self.meter.tick(clause.len())?;
            let rest = clause.iter().copied().filter(|&literal| literal != !pivot);
            if !self.trail.refutes(rest, hints, &self.live, &mut self.meter)? {
                return reject(if cases.is_empty() {
                    "its hints reach no conflict".into()
                } else {
                    format!("the hints for its resolvent with clause {id} reach no conflict")
                });
            }
            self.trail.truncate(shared);
        }
        Ok(())
    }
}
