//! Models on demand, each made to settle as many open questions as it can.

use krom_core::base::{Budget, Limit, Options, Result};
use krom_core::formula::{Clauses, Formula, Lit, mark_needed, tidied};
use krom_core::sat::Oracle;

/// Two literals that might hold together, or one literal twice.
pub(super) type Pair = [Lit; 2];

pub(super) struct Witnesses<'a> {
    oracle: Oracle<'a>,
    variables: usize,
    clauses: Clauses,
    rng: fastrand::Rng,
}

/// A model. It also stands for each model that differs from it in one variable that no clause needs.
pub(super) struct Witness {
    values: Vec<bool>,
    is_needed: Vec<bool>,
}

impl Witness {
    fn shows(&self, [first, second]: Pair) -> bool {
        let can_flip = |literal: Lit| !self.is_needed[literal.variable()];
        match (first.holds(&self.values), second.holds(&self.values)) {
            (true, true) => true,
            (true, false) => can_flip(second),
            (false, true) => can_flip(first),
            (false, false) => first == second && can_flip(first),
        }
    }

    /// Variables that are equal in all models have the same key.
    pub(super) fn key(&self, variable: usize) -> usize {
        if self.is_needed[variable] { usize::from(self.values[variable]) } else { 2 + variable }
    }
}

impl<'a> Witnesses<'a> {
    pub(super) fn new(formula: &Formula, options: &Options, budget: &'a Budget) -> Result<Self> {
        formula.check_well_posed()?;
        budget.enter("solving");
        let clausal = formula.clausal(budget)?;
        let (variables, clauses) = (clausal.variables, tidied(&clausal.clauses, budget)?);
        let oracle = Oracle::within_memory(variables, clauses.clone(), options.seed, budget)?;
        Ok(Self { oracle, variables, clauses, rng: fastrand::Rng::with_seed(options.seed) })
    }

    pub(super) fn find(&mut self, assumptions: &[Lit]) -> Result<Option<Witness>, Limit> {
        Ok(self.oracle.decide(assumptions)?.then(|| {
            let (values, mut is_needed) = (self.oracle.model(self.variables), vec![false; self.variables]);
            mark_needed(self.clauses.iter(), &values, &mut is_needed);
            Witness { values, is_needed }
        }))
    }

    /// Asks for the next model to have as many of `literals` as come easily.
    fn wish_for(&mut self, mut literals: Vec<Lit>) {
        self.rng.shuffle(&mut literals);
        self.oracle.steer(&literals);
    }

    /// Asks for random values of `variables` in the next model.
    pub(super) fn scatter(&mut self, variables: impl Iterator<Item = usize>) {
        let literals = variables.map(|variable| Lit::new(variable, self.rng.bool())).collect();
        self.wish_for(literals);
    }

    /// Those of `open` that no model holds, in order; `None` if there is no model.
    pub(super) fn impossible(&mut self, mut open: Vec<Pair>) -> Result<Option<Vec<Pair>>, Limit> {
        let (mut latest, mut impossible) = (self.find(&[])?, Vec::new());
        if latest.is_none() {
            return Ok(None);
        }
        open.reverse();
        loop {
            if let Some(witness) = latest {
                open.retain(|&pair| !witness.shows(pair));
                self.wish_for(open.concat());
            }
            let Some(pair @ [first, second]) = open.pop() else { return Ok(Some(impossible)) };
            latest = self.find(&pair)?;
            if latest.is_none() {
                self.oracle.add(&[!first, !second][usize::from(first == second)..]);
                impossible.push(pair);
            }
        }
    }
}
