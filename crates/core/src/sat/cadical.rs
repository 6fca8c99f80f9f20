//! CaDiCaL, in krom's literals and under krom's budget.

use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};
use rustc_hash::FxHashSet;

use super::Lemmas;
use super::traced::Found;
use crate::base::{Budget, Limit};
use crate::formula::{Clauses, Lit};

/// What CaDiCaL takes at once, whether or not a clause mentions the variable.
const BYTES_PER_VARIABLE: usize = 150;

/// An incremental clause-learning solver.
pub struct Cadical {
    solver: CaDiCal,
    variables: usize,
    budget: Budget,
}

struct StopWhenSpent(Budget);

impl Terminator for StopWhenSpent {
    fn terminated(&mut self) -> bool {
        self.0.check().is_err()
    }
}

impl Cadical {
    pub fn new(variables: usize, clauses: &Clauses, seed: u64, budget: &Budget) -> Result<Self, Limit> {
        Self::loaded(CaDiCal::new(), variables, clauses, seed, budget)
    }

    /// For many short calls: it keeps its trail between them, and does not start each by guessing a model.
    pub fn incremental(variables: usize, clauses: &Clauses, seed: u64, budget: &Budget) -> Result<Self, Limit> {
        Self::noting(None, variables, clauses, seed, budget)
    }

    /// As [`Self::incremental`], and tells `lemmas` what it learns.
    pub(super) fn noting(
        lemmas: Option<&Lemmas>,
        variables: usize,
        clauses: &Clauses,
        seed: u64,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut solver = CaDiCal::new();
        lemmas.into_iter().for_each(|lemmas| solver.connect_proof_tracer1(lemmas.tracer(), false, false));
        solver.set("lucky", 0);
        solver.set("ilb", 2);
        Self::loaded(solver, variables, clauses, seed, budget)
    }

    /// Tells `tracer` of every clause, with the antecedents of those derived.
    pub(super) fn traced(
        tracer: impl ProofTracer + 'static,
        variables: usize,
        clauses: &Clauses,
        seed: u64,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut solver = CaDiCal::new();
        solver.connect_proof_tracer1(tracer, true, false);
        Self::loaded(solver, variables, clauses, seed, budget)
    }

    fn loaded(
        mut solver: CaDiCal,
        variables: usize,
        clauses: &Clauses,
        seed: u64,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        solver.set("seed", (seed % 2_000_000_000) as i32);
        // Bounded variable addition would take variable numbers that `new_variable` hands out.
        solver.set("factor", 0);
        budget.check_room(BYTES_PER_VARIABLE * variables)?;
        solver.resize(variables as i32);
        solver.connect_terminator(StopWhenSpent(budget.clone()));
        let mut cdcl = Self { solver, variables, budget: budget.clone() };
        let mut meter = budget.meter();
        for clause in clauses.iter() {
            meter.tick(1 + clause.len())?;
            cdcl.add(clause);
        }
        Ok(cdcl)
    }

    /// The positive literal of a fresh variable.
    pub fn new_variable(&mut self) -> Lit {
        self.variables += 1;
        Lit::new(self.variables - 1, true)
    }

    pub fn add(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|literal| self.solver.add(literal.to_dimacs()));
        self.solver.add(0);
    }

    /// Whether there is a model in which all `assumptions` hold.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Limit> {
        loop {
            if let Some(answer) = self.solve_within(assumptions, -1)? {
                return Ok(answer);
            }
        }
    }

    /// As [`Self::solve`], but gives up after `conflicts` conflicts, if that is not negative.
    pub fn solve_within(&mut self, assumptions: &[Lit], conflicts: i32) -> Result<Option<bool>, Limit> {
        self.budget.check()?;
        assumptions.iter().for_each(|literal| self.solver.assume(literal.to_dimacs()));
        self.solver.limit("conflicts", conflicts);
        let _span = self.budget.span("cadical");
        match self.solver.solve() {
            Status::SATISFIABLE => Ok(Some(true)),
            Status::UNSATISFIABLE => Ok(Some(false)),
            Status::UNKNOWN => self.budget.check().map(|()| None),
        }
    }

    /// Goes on under another budget, with no fewer variables than before.
    pub fn resume(&mut self, variables: usize, budget: &Budget) -> Result<(), Limit> {
        if variables > self.variables {
            budget.check_room(BYTES_PER_VARIABLE * (variables - self.variables))?;
            self.solver.resize(variables as i32);
        }
        self.solver.connect_terminator(StopWhenSpent(budget.clone()));
        (self.variables, self.budget) = (variables, budget.clone());
        Ok(())
    }

    /// As [`Self::solve`], with the model or a core without repeats.
    pub fn decide(&mut self, assumptions: &[Lit]) -> Result<Found, Limit> {
        let mut seen = FxHashSet::default();
        let distinct: Vec<_> = assumptions.iter().copied().filter(|&literal| seen.insert(literal)).collect();
        Ok(if self.solve(&distinct)? { Ok(self.model(self.variables)) } else { Err(self.core(&distinct)) })
    }

    /// As [`Self::decide`], trying `values` first for the first variables.
    pub fn decide_near(&mut self, values: &[bool], assumptions: &[Lit]) -> Result<Found, Limit> {
        let literals = values.iter().enumerate().map(|(variable, &value)| Lit::new(variable, value).to_dimacs());
        literals.clone().for_each(|literal| self.solver.phase(literal));
        let found = self.decide(assumptions);
        literals.for_each(|literal| self.solver.unphase(literal));
        found
    }

    /// Tries `literals` first, from now on.
    pub fn steer(&mut self, literals: &[Lit]) {
        literals.iter().for_each(|literal| self.solver.phase(literal.to_dimacs()));
    }

    /// About the nanoseconds of all calls so far.
    pub fn work(&self) -> usize {
        let count = |name| self.solver.get_statistic_value(name).max(0) as usize;
        10 * count("ticks") + 50 * count("propagations") + 1500 * count("conflicts")
    }

    /// After a satisfiable call: the values of the first `variables` variables.
    pub fn model(&mut self, variables: usize) -> Vec<bool> {
        (1..=variables as i32).map(|variable| self.solver.val(variable) > 0).collect()
    }

    /// After an unsatisfiable call: those of its `assumptions` that the refutation used.
    pub fn core(&mut self, assumptions: &[Lit]) -> Vec<Lit> {
        assumptions.iter().copied().filter(|literal| self.solver.failed(literal.to_dimacs())).collect()
    }
}
