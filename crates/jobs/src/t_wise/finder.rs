//! Finds models with the light core, and with CaDiCaL where that takes long.

use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::formula::{Clauses, Lit};
use krom_core::sat::{Cadical, Cdcl};

/// The light core's steps for one model, beyond those of a few passes over the clauses.
const EASY_STEPS: usize = 2_000_000;

pub(super) struct Finder<'a> {
    /// The caller steers its trail.
    pub(super) cdcl: Cdcl,
    cadical: Option<Cadical>,
    variables: usize,
    clauses: Clauses,
    seed: u64,
    budget: &'a Budget,
}

impl<'a> Finder<'a> {
    /// The clauses must be tidy, and have a model.
    pub(super) fn new(variables: usize, clauses: Clauses, seed: u64, budget: &'a Budget) -> Result<Self> {
        let refuted = || Error::Internal("propagation refuted a formula that has a model".into());
        let mut cdcl = Cdcl::new(variables, &clauses).ok_or_else(refuted)?;
        cdcl.focus((0..variables).rev());
        Ok(Self { cdcl, cadical: None, variables, clauses, seed, budget })
    }

    /// A model with `literals`, near the values last undone; `None` if there is none. It ends on level 0.
    pub(super) fn model_with(&mut self, literals: &[Lit]) -> Result<Option<Vec<bool>>, Limit> {
        self.cdcl.retreat(0);
        let answer = self.cdcl.solve(literals, self.allowance(), &mut self.budget.meter())?;
        let model = (answer == Some(true)).then(|| self.cdcl.model(self.variables));
        self.cdcl.retreat(0);
        if answer.is_some() {
            return Ok(model);
        }
        let cadical = match &mut self.cadical {
            Some(cadical) => cadical,
            none => none.insert(Cadical::incremental(self.variables, &self.clauses, self.seed, self.budget)?),
        };
        Ok(cadical.decide_near(&self.cdcl.phases[..self.variables], literals)?.ok())
    }

    /// A model with the whole trail if one is soon found, and else with `start`, which is known to have one. Any of the
    /// first `variables` variables that nothing asks for gets a random value, which covers most.
    pub(super) fn completed(&mut self, start: &[Lit], variables: usize, rng: &mut fastrand::Rng) -> Result<Vec<bool>> {
        self.cdcl.phases[..variables].fill_with(|| rng.bool());
        self.cdcl.open_level();
        let model = match self.cdcl.solve(&[], self.allowance(), &mut self.budget.meter())? {
            Some(true) => Some(self.cdcl.model(self.variables)),
            _ => self.model_with(start)?,
        };
        self.cdcl.retreat(0);
        let model = model.filter(|model| start.iter().all(|literal| literal.holds(model)));
        model.ok_or_else(|| Error::Internal("a possible combination has no model".into()))
    }

    fn allowance(&self) -> usize {
        EASY_STEPS + 20 * (self.variables + self.clauses.items().len())
    }
}

/// Makes `literals` true by propagation alone. Returns false if they conflict. The caller undoes the new levels.
pub(super) fn assume(cdcl: &mut Cdcl, literals: &[Lit]) -> bool {
    literals.iter().all(|&literal| cdcl.holds(literal) || (!cdcl.holds(!literal) && cdcl.decide(literal)))
}
