//! Asks a solver whether a variable's value follows from those of others (Lagniez, Lonca and Marquis, "Improving Model
//! Counting by Leveraging Definability").

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::{Clauses, Lit, mark_needed};
use krom_core::sat::Cdcl;

use super::pool::Pool;
use super::prover::Prover;
use super::{Effort, Simplified};
use crate::knowledge::Knowledge;

/// The share of the allowance that one variable may take.
const SHARES: usize = 32;

/// Tells whether a variable is defined by all the others. Two models that differed in it alone would show that it is
/// not, so one copy of the formula is enough.
pub(super) struct Definability {
    /// The pool as it was at the first question. Eliminations since then leave its models' other values as they were.
    cdcl: Option<Cdcl>,
    is_settled: Vec<bool>,
    allowance: usize,
    rng: fastrand::Rng,
}

impl Definability {
    pub(super) fn new(variables: usize, allowance: usize) -> Self {
        Self { cdcl: None, is_settled: vec![false; variables], allowance, rng: fastrand::Rng::with_seed(0) }
    }

    pub(super) fn may_confirm(&self, variable: usize) -> bool {
        !self.is_settled[variable] && self.cdcl.as_ref().map_or(0, |cdcl| cdcl.work) < self.allowance
    }

    /// Whether every model with `literal` has it as the only true one in one of the clauses `holding` it.
    pub(super) fn confirms(
        &mut self,
        pool: &Pool,
        literal: Lit,
        holding: &[u32],
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        let variables = pool.variables();
        if self.cdcl.is_none() {
            let clauses = pool.to_clauses();
            meter.tick(pool.size())?;
            self.cdcl = Cdcl::new(variables, &clauses);
            meter.tick(pool.size())?;
            let is_used = |&variable: &usize| Lit::both(variable).iter().any(|literal| pool.uses[literal.index()] > 0);
            self.cdcl.iter_mut().for_each(|cdcl| cdcl.focus((0..variables).filter(is_used)));
        }
        let Some(cdcl) = &mut self.cdcl else { return Ok(false) };
        let selector = cdcl.new_variable();
        let mut assumptions = vec![selector, literal];
        for &index in holding {
            let mut others: Vec<Lit> = pool.clause(index).iter().copied().filter(|&other| other != literal).collect();
            if let [other] = others[..] {
                assumptions.push(other);
            } else {
                others.push(!selector);
                cdcl.add(&others);
            }
        }
        let answer = cdcl.solve(&assumptions, self.allowance / SHARES, meter)?;
        self.is_settled[literal.variable()] = true;
        if answer == Some(true) {
            let mut is_needed = vec![false; variables];
            mark_needed(pool.live(), &cdcl.model(variables), &mut is_needed);
            self.is_settled.iter_mut().zip(is_needed).for_each(|(is_settled, is_needed)| *is_settled |= !is_needed);
            cdcl.work += variables + pool.size() / 2;
            meter.tick(pool.size() / 2)?;
        }
        cdcl.retreat(0);
        if answer == Some(true) {
            // Varied models settle more variables.
            (0..variables / 8).for_each(|_| cdcl.phases[self.rng.usize(..variables)] ^= true);
        }
        cdcl.require(!selector);
        Ok(answer == Some(false))
    }
}

/// Shows those hidden variables that the shown ones define, which changes no count and frees the search to branch on
/// them. By Padoa's method: no two models that agree on what is shown differ in such a variable.
pub(super) fn show_defined(
    formula: &Simplified,
    is_hidden: &mut [bool],
    effort: &mut Effort,
    budget: &Budget,
) -> Result<(), Limit> {
    let _span = budget.span("definitions");
    let (variables, was_hidden) = (formula.variables, is_hidden.to_vec());
    let twin = |literal: Lit| literal.on(literal.variable() + usize::from(was_hidden[literal.variable()]) * variables);
    let doubled = |clauses: &Clauses| {
        let mut both = clauses.clone();
        for clause in clauses.iter().filter(|clause| clause.iter().any(|literal| was_hidden[literal.variable()])) {
            both.push(clause.iter().copied().map(twin));
        }
        both
    };
    let known = Knowledge::new(formula.known.model.repeat(2), doubled(&formula.known.lemmas()));
    let both = Simplified { variables: 2 * variables, clauses: doubled(&formula.clauses), known };
    let mut prover = Prover::new(&both, effort.seed, budget)?;
    prover.allow(effort.for_a_pass(formula, 4));
    prover.settle(by_propagation(formula, &was_hidden), |prover, &literal| {
        let answer = prover.admits(&[literal, !twin(literal)])?;
        if answer == Some(false) {
            is_hidden[literal.variable()] = false;
            prover.learn(&[literal, !twin(literal)]);
            prover.learn(&[!literal, twin(literal)]);
        }
        Ok(answer.map(drop))
    })?;
    effort.charge(&prover);
    Ok(())
}

/// The hidden literals of the known model, in the order in which the shown ones propagate them. A gate then comes after its
/// inputs, whose proofs make its own short.
fn by_propagation(formula: &Simplified, is_hidden: &[bool]) -> Vec<Lit> {
    let value = |variable: usize| Lit::new(variable, formula.known.model.get(variable) == Some(&true));
    let (hidden, shown): (Vec<Lit>, Vec<Lit>) =
        (0..formula.variables).map(value).partition(|it| is_hidden[it.variable()]);
    let Some(mut cdcl) = Cdcl::new(formula.variables, &formula.clauses) else { return hidden };
    for literal in shown.into_iter().chain(hidden.iter().copied()) {
        if !cdcl.is_assigned(literal.variable()) && !cdcl.decide(literal) {
            return hidden;
        }
    }
    cdcl.fixed(formula.variables).filter(|literal| is_hidden[literal.variable()]).collect()
}
