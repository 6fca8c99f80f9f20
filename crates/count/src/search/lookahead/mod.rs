//! Lookahead: tries every literal of a small formula by unit propagation, to find those that fail and the variable whose
//! two values constrain most (Heule and van Maaren, "Look-Ahead Based SAT Solvers").

mod solver;
mod trials;

use std::ops::RangeInclusive;

use krom_core::formula::Lit;

use crate::simplify::Simplified;
pub(crate) use solver::LookaheadSolver;
use trials::{Loaded, Measure, Pass, TRIALS, Trials};

/// Its time grows with the square of the variables, and is too long beyond these.
const MAX_VARIABLES: usize = 512;
/// It learns most of a formula in which this share of the clauses have these lengths.
const SHORT_CLAUSES: (f64, RangeInclusive<usize>) = (0.75, 3..=8);
/// Propagation need not be complete, and a long chain would take a pass for each link. So it ends after this many in
/// which no trial fails.
const MAX_QUIET_PASSES: usize = 4;
/// The number of a variable that is not loaded. Twice it is no literal's.
const ABSENT: u32 = u32::MAX / 2;

/// Whether a formula is small, and its clauses are like those of a random one.
pub(crate) fn suits_lookahead(Simplified { variables, clauses, .. }: &Simplified) -> bool {
    let (share, lengths) = SHORT_CLAUSES;
    let short = clauses.iter().filter(|clause| lengths.contains(&clause.len())).count();
    *variables <= MAX_VARIABLES && short as f64 >= share * clauses.len() as f64
}

#[derive(Clone)]
pub(super) struct Lookahead {
    /// For each loaded variable, the caller's; and the other way round.
    variables: Vec<u32>,
    numbers: Vec<u32>,
    clauses: Loaded,
    /// By loaded literal, the trials in which it is true.
    truth: Vec<Trials>,
    /// Literals that hold in every model of the loaded formula, each on another variable.
    pub(super) forced: Vec<Lit>,
    /// By the caller's literal, how much it constrained when it was last tried.
    reductions: Vec<u32>,
    /// Steps that the caller has yet to take over, each of a few nanoseconds.
    pub(super) work: usize,
}

impl Lookahead {
    pub(super) fn new(variables: usize) -> Self {
        let (numbers, reductions) = (vec![ABSENT; variables], vec![0; 2 * variables]);
        let (variables, clauses, truth, forced) = Default::default();
        Self { variables, numbers, clauses, truth, forced, reductions, work: 0 }
    }

    /// Starts a formula on these variables.
    #[inline(always)]
    pub(super) fn load(&mut self, variables: impl Iterator<Item = usize>) {
        self.variables.drain(..).for_each(|variable| self.numbers[variable as usize] = ABSENT);
        for variable in variables {
            self.numbers[variable] = self.variables.len() as u32;
            self.variables.push(variable as u32);
        }
        self.clauses.binary.clear();
        self.clauses.ternary.clear();
        self.clauses.longer.clear();
    }

    /// Adds the literals of `clause` that are on loaded variables.
    #[inline(always)]
    pub(super) fn add(&mut self, clause: &[Lit]) {
        let loaded = clause.iter().map(|literal| literal.on(self.numbers[literal.variable()] as usize).index() as u32);
        let (mut kept, mut length) = ([0; 4], 0);
        for literal in loaded.clone() {
            kept[length % 4] = literal;
            length += usize::from(literal < 2 * ABSENT);
        }
        self.work += 1 + clause.len() / 4;
        match length {
            2 => self.clauses.binary.push([kept[0], kept[1]]),
            3 => self.clauses.ternary.push([kept[0], kept[1], kept[2]]),
            _ => self.clauses.longer.push(loaded.filter(|&literal| literal < 2 * ABSENT)),
        }
    }

    /// Tries every literal. Returns false if that shows that there is no model.
    pub(super) fn probe(&mut self) -> bool {
        let literals = 2 * self.variables.len();
        self.forced.clear();
        for first in (0..literals).step_by(TRIALS) {
            let batch = first..literals.min(first + TRIALS);
            self.truth.clear();
            self.truth.resize(literals, Trials::NONE);
            self.truth[batch.clone()].iter_mut().zip(0..).for_each(|(truth, it)| truth.0[it / 64] = 1 << (it % 64));
            for literal in &self.forced {
                self.truth[literal.on(self.numbers[literal.variable()] as usize).index()] = Trials::ALL;
            }
            if !self.propagate(first) {
                return false;
            }
            let totals = pulp::Arch::new().dispatch(Measure(Pass { clauses: &self.clauses, truth: &mut self.truth }));
            // What the forced literals do counts in every trial.
            let least = totals[..batch.len()].iter().copied().min().unwrap_or(0);
            for (literal, total) in batch.zip(totals) {
                let literal = self.named(literal);
                self.reductions[literal.index()] = u32::from(total - least) + 1;
            }
            self.work += 100 + literals + self.pass_work();
        }
        true
    }

    fn named(&self, literal: usize) -> Lit {
        Lit::from_index(literal).on(self.variables[literal / 2] as usize)
    }

    fn pass_work(&self) -> usize {
        let Loaded { binary, ternary, longer } = &self.clauses;
        (self.truth.len() / 2 + 2 * binary.len() + 3 * ternary.len() + 2 * longer.items().len()) / 8
    }

    /// Runs the trials of the literals from `first` on. The negation of one that fails becomes true in every trial, which
    /// may make others fail. Returns false if there is no model.
    fn propagate(&mut self, first: usize) -> bool {
        let mut known = Trials::NONE;
        let mut quiet = 0;
        loop {
            let [changed, failed] = pulp::Arch::new().dispatch(Pass { clauses: &self.clauses, truth: &mut self.truth });
            self.work += self.pass_work();
            // The trials of a variable's two literals are neighbours.
            if failed.0.iter().any(|word| word & word >> 1 & 0x5555_5555_5555_5555 != 0) {
                return false;
            }
            quiet = if failed == known { quiet + 1 } else { 0 };
            let is_settled = changed.0.iter().zip(failed.0).all(|(changed, failed)| changed & !failed == 0);
            if quiet == MAX_QUIET_PASSES || (quiet > 0 && is_settled) {
                return true;
            }
            for (word, (failed, known)) in failed.0.into_iter().zip(known.0).enumerate() {
                let mut fresh = failed & !known;
                while fresh != 0 {
                    let literal = first + 64 * word + fresh.trailing_zeros() as usize;
                    fresh &= fresh - 1;
                    if std::mem::replace(&mut self.truth[literal ^ 1], Trials::ALL) != Trials::ALL {
                        self.forced.push(!self.named(literal));
                    }
                }
            }
            known = failed;
        }
    }

    /// The variable among `candidates` whose two values constrained most.
    #[inline(always)]
    pub(super) fn best(&self, candidates: impl Iterator<Item = usize>) -> Option<usize> {
        candidates.max_by_key(|&variable| self.reductions[2 * variable] * self.reductions[2 * variable + 1])
    }
}
