//! An incremental solver for many calls, most of them easy. It starts on the small clause-learning core, whose calls
//! cost about half as much, and moves to CaDiCaL for good once one of them proves hard.

use super::{Cadical, Cdcl, Lemmas};
use crate::base::{Budget, Limit};
use crate::formula::{Clauses, Lit};

/// What the small core takes, whether or not a clause mentions the variable.
const BYTES_PER_VARIABLE: usize = 128;

pub struct Oracle {
    solver: Solver,
    variables: usize,
    /// Those of the last call.
    assumptions: Vec<Lit>,
    /// The work that the present solver does not count.
    overhead: usize,
    lemmas: Option<Lemmas>,
    seed: u64,
    budget: Budget,
}

enum Solver {
    /// With every clause that it has been given.
    Small(Box<Cdcl>, Clauses),
    Full(Cadical),
    Refuted,
}

impl Oracle {
    /// A call that is allowed more conflicts than this goes to CaDiCaL.
    pub const EASY_CONFLICTS: usize = 4000;

    /// No clause may mention a variable twice.
    pub fn new(variables: usize, clauses: Clauses, seed: u64, budget: &Budget) -> Self {
        let overhead = 20 * clauses.items().len();
        let solver = Cdcl::new(variables, &clauses).map_or(Solver::Refuted, |mut cdcl| {
            cdcl.focus((0..variables).rev());
            Solver::Small(Box::new(cdcl), clauses)
        });
        Self { solver, variables, assumptions: Vec::new(), overhead, lemmas: None, seed, budget: budget.clone() }
    }

    /// Tells `lemmas` of every clause that it learns or forgets. It must not have solved anything yet.
    pub fn note_in(&mut self, lemmas: &Lemmas) {
        self.lemmas = Some(lemmas.clone());
        if let Solver::Small(cdcl, _) = &mut self.solver {
            cdcl.lemmas = Some(lemmas.clone());
        }
    }

    /// As [`Self::new`], for a number of variables that may be on a header's word alone.
    pub fn within_memory(variables: usize, clauses: Clauses, seed: u64, budget: &Budget) -> Result<Self, Limit> {
        budget.check_room(BYTES_PER_VARIABLE * variables)?;
        Ok(Self::new(variables, clauses, seed, budget))
    }

    /// Goes on under another budget.
    pub fn resume(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.budget = budget.clone();
        if let Solver::Full(solver) = &mut self.solver { solver.resume(self.variables, budget) } else { Ok(()) }
    }

    /// The positive literal of a fresh variable.
    pub fn new_variable(&mut self) -> Lit {
        let literal = match &mut self.solver {
            Solver::Small(cdcl, _) => {
                let literal = cdcl.new_variable();
                cdcl.add_to_focus(literal.variable());
                literal
            }
            Solver::Full(solver) => solver.new_variable(),
            Solver::Refuted => Lit::new(self.variables, true),
        };
        self.variables = literal.variable() + 1;
        literal
    }

    pub fn add(&mut self, clause: &[Lit]) {
        match &mut self.solver {
            Solver::Small(cdcl, clauses) => {
                clauses.push(clause.iter().copied());
                cdcl.retreat(0);
                if !cdcl.add(clause) {
                    (self.overhead, self.solver) = (self.work(), Solver::Refuted);
                }
            }
            Solver::Full(solver) => solver.add(clause),
            Solver::Refuted => {}
        }
    }

    /// Whether there is a model in which all `assumptions` hold; `None` after `conflicts` conflicts.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: usize) -> Result<Option<bool>, Limit> {
        self.budget.check()?;
        if conflicts > Self::EASY_CONFLICTS {
            self.move_to_cadical()?;
        }
        let shared = assumptions.iter().zip(&self.assumptions).take_while(|(new, old)| new == old).count();
        assumptions.clone_into(&mut self.assumptions);
        match &mut self.solver {
            Solver::Small(cdcl, _) => {
                self.overhead += 300 + 5 * assumptions.len();
                cdcl.retreat(shared);
                let end = cdcl.conflicts() + conflicts;
                let is_spent = |cdcl: &Cdcl| cdcl.conflicts() >= end;
                let answer = cdcl.solve_above(0, assumptions, is_spent, &mut self.budget.meter())?;
                if cdcl.is_refuted {
                    (self.overhead, self.solver) = (self.work(), Solver::Refuted);
                }
                Ok(answer)
            }
            Solver::Full(solver) => {
                self.overhead += 3000 + 100 * assumptions.len();
                solver.solve_within(assumptions, conflicts.try_into().unwrap_or(-1))
            }
            Solver::Refuted => Ok(Some(false)),
        }
    }

    /// Gives all later calls to CaDiCaL, however few conflicts they are allowed.
    pub fn move_to_cadical(&mut self) -> Result<(), Limit> {
        if let Solver::Small(_, clauses) = &self.solver {
            self.overhead = self.work() + 200 * clauses.items().len();
            self.solver =
                Solver::Full(Cadical::noting(self.lemmas.as_ref(), self.variables, clauses, self.seed, &self.budget)?);
        }
        Ok(())
    }

    /// As [`Self::solve`], however long that takes.
    pub fn decide(&mut self, assumptions: &[Lit]) -> Result<bool, Limit> {
        let mut answer = self.solve(assumptions, Self::EASY_CONFLICTS)?;
        while answer.is_none() {
            answer = self.solve(assumptions, usize::MAX)?;
        }
        Ok(answer == Some(true))
    }

    /// A model of the clauses, however long that takes.
    pub fn into_model(mut self) -> Result<Option<Vec<bool>>, Limit> {
        Ok(self.decide(&[])?.then(|| self.model(self.variables)))
    }

    /// Makes later calls try `literals` first.
    pub fn steer(&mut self, literals: &[Lit]) {
        match &mut self.solver {
            Solver::Small(cdcl, _) => {
                cdcl.retreat(0);
                cdcl.steer(literals);
            }
            Solver::Full(solver) => solver.steer(literals),
            Solver::Refuted => {}
        }
    }

    /// Makes the small core try `literals` first, until it has reason to try others. CaDiCaL would try them for ever.
    pub fn suggest(&mut self, literals: impl IntoIterator<Item = Lit>) {
        if let Solver::Small(cdcl, _) = &mut self.solver {
            cdcl.retreat(0);
            literals.into_iter().for_each(|literal| cdcl.phases[literal.variable()] = literal.value());
        }
    }

    /// Makes the small core go on trying what is [suggested](Self::suggest), so that its models stay near that.
    pub fn fix_phases(&mut self) {
        if let Solver::Small(cdcl, _) = &mut self.solver {
            cdcl.has_fixed_phases = true;
        }
    }

    /// About the nanoseconds of all calls so far.
    pub fn work(&self) -> usize {
        self.overhead
            + match &self.solver {
                Solver::Small(cdcl, _) => 6 * cdcl.work,
                Solver::Full(solver) => 3 * solver.work() / 2,
                Solver::Refuted => 0,
            }
    }

    /// After a satisfiable call: the values of the first `variables` variables.
    pub fn model(&mut self, variables: usize) -> Vec<bool> {
        match &mut self.solver {
            Solver::Small(cdcl, _) => cdcl.model(variables),
            Solver::Full(solver) => solver.model(variables),
            Solver::Refuted => Vec::new(),
        }
    }

    /// After an unsatisfiable call: those of its assumptions that the refutation used, in their order.
    pub fn core(&mut self) -> Vec<Lit> {
        match &mut self.solver {
            Solver::Small(cdcl, _) => {
                cdcl.core(0, &self.assumptions).into_iter().map(|place| self.assumptions[place]).collect()
            }
            Solver::Full(solver) => solver.core(&self.assumptions),
            Solver::Refuted => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::{assignments, satisfies};

    #[test]
    fn a_refuting_clause_loses_no_work() {
        let (budget, literal) = (Budget::default(), Lit::new(0, true));
        let mut oracle = Oracle::new(9, Clauses::default(), 0, &budget);
        oracle.solve(&[], 1).unwrap();
        let work = oracle.work();
        [literal, !literal].into_iter().for_each(|unit| oracle.add(&[unit]));
        assert!(oracle.work() >= work && !oracle.decide(&[]).unwrap());
    }

    #[test]
    fn both_solvers_agree_with_brute_force_over_a_run_of_calls() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::default());
        for run in 0..60 {
            let (mut oracle, mut clauses) = (Oracle::new(7, Clauses::default(), 0, &budget), Vec::<Vec<Lit>>::new());
            let mut variables: Vec<usize> = (0..7).chain([oracle.new_variable().variable()]).collect();
            for call in 0..40 {
                rng.shuffle(&mut variables[call % 3..]);
                let literals = |chosen: &[usize], signs: u32| -> Vec<Lit> {
                    chosen.iter().map(|&variable| Lit::new(variable, signs >> variable & 1 == 1)).collect()
                };
                if rng.bool() {
                    clauses.push(literals(&variables[rng.usize(5..7)..], rng.u32(..)));
                    oracle.add(&clauses[clauses.len() - 1]);
                }
                let assumptions = literals(&variables[..rng.usize(..6)], run);
                let meets = |values: &[bool], units: &[Lit]| {
                    units.iter().all(|unit| unit.holds(values))
                        && clauses.iter().all(|clause| satisfies(values, clause))
                };
                let conflicts = if call == run as usize { usize::MAX } else { Oracle::EASY_CONFLICTS };
                if oracle.solve(&assumptions, conflicts).unwrap().unwrap() {
                    let model = oracle.model(variables.iter().max().unwrap() + 1);
                    assert!(meets(&model, &assumptions));
                } else {
                    let core = oracle.core();
                    assert!(core.iter().all(|literal| assumptions.contains(literal)));
                    assert!(!assignments(9).any(|values| meets(&values, &core)));
                }
            }
        }
    }
}
