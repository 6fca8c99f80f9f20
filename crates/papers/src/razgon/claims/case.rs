//! Annotated instances (F, L, l) read from a formula, and the paper's definitions on them by brute force.
//!
//! A formula stands for up to nine instances: l is the literal 1, and L is any set on its variables 2 and 3 with
//! respect to which it is satisfiable.

use std::collections::BTreeSet;

use fastrand::Rng;
use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, Lit, assignments, satisfies};

use crate::audit::lab::{Lab, cnf};
use crate::razgon::engine::{Call, Clause, Instance, Solution};

const MAX_VARIABLES: usize = 8;
const MAX_CLAUSES: usize = 14;

/// One bit for each clause.
pub(super) type ClauseSet = u32;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) variables: usize,
    pub(super) clauses: Vec<[Lit; 2]>,
    pub(super) literals: Vec<Lit>,
    pub(super) literal: Lit,
}

/// How a claim fails on a small instance. It adds to the count what it has examined.
pub(super) type Probe = fn(&Case, &mut usize, &Budget) -> Result<Option<String>>;

pub(super) fn cases(formula: &Formula, budget: &Budget) -> Result<Vec<Case>> {
    let pair = |clause: &[Lit]| match *clause {
        [unit] => Ok([unit, unit]),
        [first, second] => Ok([first.min(second), first.max(second)]),
        _ => Err(Error::Argument("this claim is about clauses of one or two literals".into())),
    };
    let clauses = Vec::from_iter(formula.clauses.iter().map(pair).collect::<Result<BTreeSet<_>>>()?);
    let variables = clauses.iter().map(|clause| clause[1].variable() + 1).fold(3, usize::max);
    let _lease = budget.lease(32 * variables)?;
    let is_used = |literal: &Lit| clauses.iter().flatten().any(|each| each.variable() == literal.variable());
    let mut cases = Vec::new();
    for literals in [0, -2, 2].into_iter().flat_map(|second| [0, -3, 3].map(|third| [second, third])) {
        let literals = literals.into_iter().filter(|&each| each != 0).map(Lit::from_dimacs).collect();
        let case = Case { variables, clauses: clauses.clone(), literals, literal: Lit::from_dimacs(1) };
        if case.literals.iter().all(is_used) && case.instance(budget)?.is_some() {
            cases.push(case);
        }
    }
    if cases.is_empty() {
        return Err(Error::Argument("this claim is about satisfiable formulas".into()));
    }
    Ok(cases)
}

pub(super) fn refutation(
    probe: Probe,
    formula: &Formula,
    count: &mut usize,
    budget: &Budget,
) -> Result<Option<String>> {
    if formula.variables > MAX_VARIABLES || formula.clause_count() > MAX_CLAUSES {
        return Err(Error::Argument(format!(
            "this claim is checked by brute force, up to {MAX_VARIABLES} variables and {MAX_CLAUSES} clauses"
        )));
    }
    for case in cases(formula, budget)? {
        budget.check()?;
        if let Some(failure) = probe(&case, count, budget)? {
            return Ok(Some(case.located(&failure)));
        }
    }
    Ok(None)
}

pub(super) fn on_small_formulas(lab: &mut Lab, probe: Probe, things: &str) -> Result<String> {
    let mut count = 0;
    for _ in 0..if lab.is_deep { 20_000 } else { 400 } {
        let formula = small_formula(&mut lab.rng);
        lab.test(&formula)?;
        refutation(probe, &formula, &mut count, lab.budget)?;
    }
    Ok(format!("By brute force on {} random formulas, with {count} {things}: {} failed.", lab.tested, lab.failed))
}

pub(super) fn small_formula(rng: &mut Rng) -> Formula {
    let (variables, implied, others) = (rng.i32(4..=6), rng.usize(1..=5), rng.usize(4..=9));
    against_l(rng, variables, implied, others)
}

/// Random clauses that hold when every variable is false. By the first `implied`, l implies another literal.
pub(super) fn against_l(rng: &mut Rng, variables: i32, implied: usize, others: usize) -> Formula {
    cnf((0..implied + others).map(|index| {
        let first = if index < implied { 1 } else { rng.i32(2..=variables) };
        [-first, rng.i32(2..=variables) * if rng.bool() { 1 } else { -1 }]
    }))
}

impl Case {
    fn instance(&self, budget: &Budget) -> Result<Option<Instance>> {
        let clauses = self.clauses.iter().map(|&literals| Clause { literals, weight: 1 }).collect();
        Ok(Instance::new(self.variables, clauses, self.literals.clone(), self.literal, budget)?)
    }

    /// Runs the engine's FindCS.
    pub(super) fn find_cs(&self, k: u32, budget: &Budget, mut observe: impl FnMut(&Call)) -> Result<Option<Solution>> {
        let instance = self.instance(budget)?.ok_or_else(|| Error::Internal("an instance was not valid".into()))?;
        Ok(instance.find_cs(k.into(), budget, &mut observe)?)
    }

    pub(super) fn located(&self, failure: &str) -> String {
        format!("with L = {:?} and l = {:?}, {failure}.", self.literals, self.literal)
    }

    pub(super) fn with_literal(&self, literal: Lit) -> Self {
        Self { literals: [&self.literals[..], &[literal]].concat(), ..self.clone() }
    }

    pub(super) fn without(&self, removed: &[usize]) -> Self {
        let kept = (0..self.clauses.len()).filter(|index| !removed.contains(index));
        Self { clauses: kept.map(|index| self.clauses[index]).collect(), ..self.clone() }
    }

    /// The fewest clauses that are false in an assignment that holds `literals`.
    fn fewest_false(&self, literals: &[Lit]) -> Option<u32> {
        let allowed = assignments(self.variables).filter(|values| literals.iter().all(|each| each.holds(values)));
        allowed.map(|values| self.clauses.iter().filter(|clause| !satisfies(&values, *clause)).count() as u32).min()
    }

    /// SWRT(F, `literals`).
    pub(super) fn is_satisfiable_with(&self, literals: &[Lit]) -> bool {
        self.fewest_false(literals) == Some(0)
    }

    /// Definition 3.
    pub(super) fn is_valid(&self) -> bool {
        self.literals.iter().all(|each| each.variable() != self.literal.variable())
            && self.is_satisfiable_with(&self.literals)
    }

    /// The size of an SCS.
    pub(super) fn smallest(&self) -> u32 {
        self.fewest_false(&self.with_literal(self.literal).literals).unwrap_or(u32::MAX)
    }

    /// Each clause with `first` as its first literal: its bit, and its second literal.
    pub(super) fn entries(&self, first: Lit) -> impl Iterator<Item = (ClauseSet, Lit)> {
        let both_ways = self.clauses.iter().zip(0..).flat_map(|(&[a, b], index)| [(index, a, b), (index, b, a)]);
        both_ways.filter(move |entry| entry.1 == first).map(|(index, _, second)| (1 << index, second))
    }

    /// The last literals of the walks from the negations of `literals` (Definition 1).
    pub(super) fn walk_ends(&self, literals: &[Lit]) -> BTreeSet<Lit> {
        let (mut ends, mut open) = (BTreeSet::new(), literals.to_vec());
        while let Some(last) = open.pop() {
            open.extend(self.entries(!last).map(|(_, second)| second).filter(|&second| ends.insert(second)));
        }
        ends
    }

    /// The last literal and the clauses of each path from not L (Definition 2).
    pub(super) fn paths(&self) -> BTreeSet<(Lit, ClauseSet)> {
        let (mut paths, mut open) = (BTreeSet::new(), Vec::from_iter(self.literals.iter().map(|&each| (each, 0))));
        while let Some((last, used)) = open.pop() {
            let longer = self.entries(!last).filter(|(bit, _)| used & bit == 0).map(|(bit, next)| (next, used | bit));
            open.extend(longer.filter(|&path| paths.insert(path)));
        }
        paths
    }

    pub(super) fn paths_to_not_l(&self) -> Vec<ClauseSet> {
        self.paths().into_iter().filter(|&(last, _)| last == !self.literal).map(|(_, used)| used).collect()
    }

    /// SepSize(F, not L, not l) (Definition 4).
    pub(super) fn separator_size(&self) -> u32 {
        fn fewest_to_cut(paths: &[ClauseSet], cut: ClauseSet) -> u32 {
            let shortest = paths.iter().filter(|&path| path & cut == 0).min_by_key(|path| path.count_ones());
            let members = (0..ClauseSet::BITS).filter(|index| shortest.is_some_and(|path| path >> index & 1 == 1));
            members.map(|index| 1 + fewest_to_cut(paths, cut | 1 << index)).min().unwrap_or(0)
        }
        fewest_to_cut(&self.paths_to_not_l(), 0)
    }
}
