//! A formula in the form of Section 2.1: clauses of two literals, pairwise distinct.

use krom_core::base::{Budget, Error, Lease, Limit, Result};
use krom_core::formula::{Clauses, Formula, Lit, WeightedFormula, satisfies, tidy};
use krom_core::sat::two_sat;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::place;

/// The weight of a hard clause. It is more than all soft clauses together, so no k pays for it.
pub(super) const HARD: u128 = 1 << 96;
/// A clause may be split twice, and the arcs of its parts are numbered in 31 bits.
const MAX_CLAUSES: usize = 1 << 27;
/// What one clause takes in all the graphs and flows that exist at one time.
const BYTES_PER_CLAUSE: usize = 512;

/// A unit clause (l) is written (l or l).
#[derive(Clone, Copy)]
pub(crate) struct Clause {
    pub(crate) literals: [Lit; 2],
    pub(crate) weight: u128,
}

impl Clause {
    /// (l' or l'') as (l' or l_i) and (not l_i or l''), for a new literal l_i. Removing either removes the clause.
    pub(super) fn split(self, new: Lit) -> [Self; 2] {
        let [first, second] = self.literals;
        [[first, new], [!new, second]].map(|literals| Self { literals, ..self })
    }
}

/// The clauses that can cost something, hard ones first, over the variables that they use.
#[derive(Default)]
pub(crate) struct Input {
    pub(crate) clauses: Vec<Clause>,
    /// The weight of the empty clauses, which are in every culprit set.
    pub(crate) empty_weight: u128,
    /// The user's variable for each of these; none for one that splits a repeated clause.
    origins: Vec<Option<u32>>,
    numbers: FxHashMap<u32, u32>,
    seen: FxHashSet<[Lit; 2]>,
}

impl Input {
    /// The memory for a whole run on this many clauses.
    pub(crate) fn lease(clauses: usize, budget: &Budget) -> Result<Lease<'_>> {
        if clauses > MAX_CLAUSES {
            return Err(Error::Argument(format!("Almost 2-SAT takes at most {MAX_CLAUSES} clauses, not {clauses}")));
        }
        Ok(budget.lease(clauses.saturating_mul(BYTES_PER_CLAUSE))?)
    }

    /// Every clause has weight 1.
    pub(crate) fn of(formula: &Formula, budget: &Budget) -> Result<Self> {
        let mut input = Self::default();
        input.extend(formula.clauses.iter().map(|clause| (clause, 1)), |at| format!("clause {}", at + 1), budget)?;
        Ok(input)
    }

    pub(super) fn of_weighted(formula: &WeightedFormula, budget: &Budget) -> Result<Self> {
        let mut input = Self::default();
        let hard = formula.hard.clauses.iter().map(|clause| (clause, HARD));
        input.extend(hard, |at| format!("hard clause {}", at + 1), budget)?;
        let soft = formula.soft.iter().zip(formula.notes.iter().map(|note| note.weight));
        input.extend(soft, |at| place(&formula.notes[at]), budget)?;
        Ok(input)
    }

    fn extend<'a>(
        &mut self,
        clauses: impl Iterator<Item = (&'a [Lit], u128)>,
        place: impl Fn(usize) -> String,
        budget: &Budget,
    ) -> Result<()> {
        let (mut scratch, mut meter) = (Vec::new(), budget.meter());
        for (at, (clause, weight)) in clauses.enumerate() {
            meter.tick(1 + clause.len())?;
            clause.clone_into(&mut scratch);
            let can_cost = tidy(&mut scratch) && weight > 0;
            match scratch[..] {
                _ if !can_cost => {}
                [] => self.empty_weight += weight,
                [unit] => self.push([unit, unit], weight),
                [first, second] => self.push([first, second], weight),
                _ => {
                    let (place, width) = (place(at), scratch.len());
                    return Err(Error::Argument(format!(
                        "{place} has {width} literals; Razgon and O'Sullivan's Almost 2-SAT algorithm takes only \
                         clauses of at most two"
                    )));
                }
            }
        }
        Ok(())
    }

    /// A repeated occurrence is split, as at the end of the proof of Theorem 5.1.
    fn push(&mut self, literals: [Lit; 2], weight: u128) {
        let clause = Clause { literals: literals.map(|literal| self.adopt(literal)), weight };
        if self.seen.insert(literals) {
            self.clauses.push(clause);
        } else {
            self.clauses.extend(clause.split(Lit::new(self.variables(), true)));
            self.origins.push(None);
        }
    }

    /// The literal that stands for one of the user's.
    pub(crate) fn adopt(&mut self, literal: Lit) -> Lit {
        let variable = literal.variable() as u32;
        let number = self.numbers.entry(variable).or_insert_with(|| {
            self.origins.push(Some(variable));
            self.origins.len() as u32 - 1
        });
        literal.on(*number as usize)
    }

    pub(crate) fn variables(&self) -> usize {
        self.origins.len()
    }

    pub(super) fn origin(&self, variable: usize) -> Option<u32> {
        self.origins[variable]
    }

    pub(super) fn hard_clauses(&self) -> &[Clause] {
        &self.clauses[..self.clauses.partition_point(|clause| clause.weight == HARD)]
    }

    pub(super) fn cost(&self, values: &[bool]) -> u128 {
        self.clauses.iter().filter(|clause| !satisfies(values, &clause.literals)).map(|clause| clause.weight).sum()
    }

    /// The values of the user's first `variables` variables.
    pub(crate) fn restore(&self, values: &[bool], variables: usize) -> Vec<bool> {
        let mut restored = vec![false; variables];
        for (origin, &value) in self.origins.iter().zip(values) {
            if let Some(slot) = origin.and_then(|origin| restored.get_mut(origin as usize)) {
                *slot = value;
            }
        }
        restored
    }
}

/// A witness of SWRT(F, L), if that is true.
pub(super) fn satisfying_assignment(
    variables: usize,
    clauses: &[Clause],
    literals: &[Lit],
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Limit> {
    let mut all: Clauses = clauses.iter().map(|clause| clause.literals).collect();
    literals.iter().for_each(|&literal| all.push([literal]));
    two_sat::solve(variables, &all, budget)
}
