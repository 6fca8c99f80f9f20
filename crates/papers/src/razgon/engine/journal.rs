//! Counts the quantities that the paper bounds, and words the trace.

use krom_core::formula::Lit;

use super::find_cs::Branch;
use super::{Call, Clause, Input, NO_SHORTCUTS, Solution, Step};
use crate::Run;

/// A count over the whole run, and its largest share in one stretch.
#[derive(Default)]
struct Count {
    total: u64,
    latest: u64,
    largest: u64,
}

impl Count {
    fn add_one(&mut self) {
        (self.total, self.latest) = (self.total + 1, self.latest + 1);
        self.largest = self.largest.max(self.latest);
    }
}

#[derive(Default)]
pub(super) struct Counts {
    /// A stretch is one search tree.
    leaves: Count,
    calls: u64,
    /// A stretch is one compression.
    pairs: Count,
    compressions: u64,
}

impl Counts {
    pub(super) fn record(&self, run: &mut Run) {
        run.record("leaves", self.leaves.total);
        run.record("largest_tree", self.leaves.largest);
        run.record("calls", self.calls);
        run.record("pairs", self.pairs.total);
        run.record("most_pairs", self.pairs.largest);
        run.record("compressions", self.compressions);
    }
}

pub(super) struct Journal<'a> {
    pub(super) run: &'a Run<'a>,
    pub(super) input: &'a Input,
    pub(super) counts: &'a mut Counts,
}

impl Journal<'_> {
    pub(super) fn takes_shortcuts(&self) -> bool {
        !self.run.reads(NO_SHORTCUTS)
    }

    pub(super) fn hard_clauses(&self) {
        for (index, &clause) in self.input.hard_clauses().iter().enumerate() {
            self.run.trace(|| format!("C{} = {} is hard", index + 1, self.clause(clause)));
        }
    }

    pub(super) fn new_clause(&self, index: usize, is_culprit: bool) {
        let fate = if is_culprit { "joins S" } else { "is satisfied along with F - S" };
        self.run.trace(|| format!("C{} = {} {fate}", index + 1, self.clause(self.input.clauses[index])));
    }

    pub(super) fn compression(&mut self, given: &[usize], k: u128) {
        self.counts.compressions += 1;
        self.counts.pairs.latest = 0;
        self.run.trace(|| format!("I2: S = {}, k = {k}", clause_set(given)));
    }

    pub(super) fn compressed(&self, found: Option<&Solution>) {
        self.run.trace(|| format!("I2 returns {}", found.map_or("NO".into(), |found| clause_set(&found.culprits))));
    }

    pub(super) fn pair(&mut self, removed: impl FnOnce() -> Vec<usize>, literals: &[Lit]) {
        self.counts.pairs.add_one();
        self.counts.leaves.latest = 0;
        self.run.trace(|| format!("  E = {}, L = {}", clause_set(&removed()), self.set(literals.iter().copied())));
    }

    pub(super) fn call(&mut self, call: &Call) {
        self.counts.calls += 1;
        if call.is_leaf {
            self.counts.leaves.add_one();
        }
        self.run.trace(|| {
            let change = match call.branch {
                None => String::new(),
                Some(Branch::Add(literal)) => format!(", L + {}", self.literal(literal)),
                Some(Branch::Remove(clause)) => format!(", F - {}", self.clause(call.clauses[clause])),
            };
            format!("      depth {}{change}, k = {}: {}", call.depth, call.k, self.step(call))
        });
    }

    fn step(&self, call: &Call) -> String {
        let (clause, rest) = match call.step {
            Step::Satisfiable => return "Step 1, satisfiable".into(),
            Step::NothingLeft => return "Step 2, NO".into(),
            Step::RemoveAll => return "Step 3, remove every clause".into(),
            Step::SeparatorTooLarge => return "Step 4, SepSize > k, NO".into(),
            Step::Remove(clause) => (clause, "Step 7, both literals are false".into()),
            Step::ThreeWays(clause) => (clause, "Step 8, neither literal is false".into()),
            Step::TwoWays(clause, open) => (clause, format!("Step 9, {} is not neutral", self.literal(open))),
            Step::Neutral(clause, open) => (clause, format!("Step 10, {} is neutral", self.literal(open))),
        };
        let selector = if call.separator > 0 { 5 } else { 6 };
        format!("SepSize = {}; Step {selector} selects {}; {rest}", call.separator, self.clause(call.clauses[clause]))
    }

    pub(super) fn set(&self, literals: impl Iterator<Item = Lit>) -> String {
        braced(literals.map(|literal| self.literal(literal)))
    }

    fn clause(&self, Clause { literals: [first, second], .. }: Clause) -> String {
        format!("({} v {})", self.literal(first), self.literal(second))
    }

    /// The user's variables keep their numbers; `r` splits a repeated clause, and `y3` splits C3 in Problem I1.
    fn literal(&self, literal: Lit) -> String {
        let (sign, variable) = (if literal.value() { "" } else { "-" }, literal.variable());
        match variable.checked_sub(self.input.variables()) {
            Some(star @ 0..2) => format!("{sign}l{}*", star + 1),
            Some(later) => format!("{sign}y{}", later - 1),
            None => match self.input.origin(variable) {
                Some(origin) => format!("{sign}{}", origin + 1),
                None => format!("{sign}r{}", variable + 1),
            },
        }
    }
}

fn clause_set(clauses: &[usize]) -> String {
    braced(clauses.iter().map(|index| format!("C{}", index + 1)))
}

fn braced(members: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
}
