//! Asks a solver whether a variable's value follows from those of others (Lagniez, Lonca and Marquis, "Improving Model
//! Counting by Leveraging Definability").

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::{Lit, mark_needed};
use krom_core::sat::Cdcl;

use super::Simplified;
use super::pool::Pool;

/// The share of the allowance that one variable may take.
const SHARES: usize = 32;
/// Padoa's method ends when this many variables have used up their shares since its last success.
const MAX_FAILURES: usize = 4;

/// Tells whether a variable is defined by all the others. Two models that differed in it alone would show that it is
/// not, so one copy of the formula is enough.
pub(super) struct Oracle {
    /// The pool as it was at the first question. Eliminations since then leave its models' other values as they were.
    cdcl: Option<Cdcl>,
    is_settled: Vec<bool>,
    allowance: usize,
    rng: fastrand::Rng,
}

impl Oracle {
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
    allowance: usize,
    budget: &Budget,
) -> Result<(), Limit> {
    let _span = budget.span("definitions");
    let &Simplified { variables, ref clauses } = formula;
    let was_hidden = is_hidden.to_vec();
    let twin = |literal: Lit| literal.on(literal.variable() + usize::from(was_hidden[literal.variable()]) * variables);
    let mut both = clauses.clone();
    for clause in clauses.iter().filter(|clause| clause.iter().any(|literal| was_hidden[literal.variable()])) {
        both.push(clause.iter().copied().map(twin));
    }
    budget.check()?;
    let Some(mut cdcl) = Cdcl::new(2 * variables, &both) else { return Ok(()) };
    budget.check()?;
    let (hidden, shown): (Vec<usize>, Vec<usize>) = (0..variables).partition(|&variable| was_hidden[variable]);
    cdcl.focus(hidden.iter().map(|variable| variable + variables).chain(hidden.iter().copied()).chain(shown));
    let mut meter = budget.meter();
    if cdcl.solve(&[], allowance, &mut meter)? != Some(true) {
        return Ok(());
    }
    // In the order of propagation, a gate comes after its inputs, whose proofs make its own short.
    let is_candidate = |literal: &Lit| was_hidden.get(literal.variable()) == Some(&true);
    let mut candidates: Vec<Lit> = cdcl.trail().iter().rev().copied().filter(is_candidate).collect();
    cdcl.retreat(0);
    let mut failures = 0;
    while let Some(literal) = candidates.pop().filter(|_| cdcl.work < allowance && failures < MAX_FAILURES) {
        let answer = cdcl.solve(&[literal, !twin(literal)], allowance / SHARES, &mut meter)?;
        if answer == Some(true) {
            candidates.retain(|&other| cdcl.holds(other) == cdcl.holds(twin(other)));
        }
        cdcl.retreat(0);
        failures += usize::from(answer.is_none());
        if answer == Some(false) {
            failures = 0;
            is_hidden[literal.variable()] = false;
            cdcl.add(&[literal, !twin(literal)]);
            cdcl.add(&[!literal, twin(literal)]);
        }
    }
    Ok(())
}
