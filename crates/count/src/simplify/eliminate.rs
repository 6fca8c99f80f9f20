//! Removes variables by resolution, where that keeps the sum and the formula small.
//!
//! A hidden variable can always go. A shown one can if it has no weights, is not asked about, and other shown
//! variables define it, since each model of what is left then extends in one way.

use std::collections::VecDeque;

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::{Clauses, Lit};

use super::definitions::Definability;
use super::gates::gate;
use super::pool::Pool;
use super::{Image, Simplified, rewritten};
use crate::tape::Tape;

/// A variable with more pairs of clauses to resolve is left alone.
const MAX_PAIRS: usize = 2000;
/// A resolvent may be this long, or as long as a clause that it replaces.
const MAX_LENGTH: usize = 12;
/// A hidden variable keeps the search from following the decomposition, so its removal may add this many clauses.
const HIDDEN_SLACK: usize = 16;
/// A look at a clause counts as work beyond this length.
const FREE_LENGTH: usize = 64;

/// Takes about `allowance` steps, and `oracle_allowance` more of a solver. The variables keep their numbers.
pub(super) fn eliminate(
    formula: &mut Simplified,
    tape: &mut Tape,
    allowance: usize,
    oracle_allowance: usize,
    budget: &Budget,
) -> Result<(), Limit> {
    let _span = budget.span("elimination");
    let mut eliminator = Eliminator::new(formula, tape, allowance, oracle_allowance, budget)?;
    eliminator.sweep()?;
    eliminator.pool.subsume(eliminator.pool.work + allowance / 4, &mut eliminator.meter)?;
    eliminator.is_gentle = false;
    eliminator.sweep()?;
    formula.clauses = eliminator.pool.to_clauses();
    formula.known.forget(|variable| eliminator.is_freed[variable]);
    Ok(())
}

/// Removes the gates that nothing reads, which leave no resolvents. Any other simplification may blur their shape, so
/// this takes clauses as given; `None` if one is empty.
pub(crate) fn without_unread_gates(
    variables: usize,
    clauses: &Clauses,
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Option<(usize, Clauses)>, Limit> {
    let _span = budget.span("elimination");
    if clauses.iter().any(<[Lit]>::is_empty) {
        return Ok(None);
    }
    let formula = Simplified::new(variables, rewritten(clauses, Image::Literal, budget)?, Default::default(), tape);
    formula.check_room(budget)?;
    let mut eliminator = Eliminator::new(&formula, tape, 100 * clauses.items().len(), 0, budget)?;
    eliminator.sweep()?;
    Ok(Some((formula.variables, eliminator.pool.to_clauses())))
}

struct Eliminator<'a> {
    pool: Pool,
    oracle: Definability,
    tape: &'a mut Tape,
    meter: Meter<'a>,
    /// Whether only eliminations without resolvents are wanted.
    is_gentle: bool,
    /// By variable, whether it has lost a blocked clause, and so may take values that it could not.
    is_freed: Vec<bool>,
    allowance: usize,
}

impl<'a> Eliminator<'a> {
    fn new(
        formula: &Simplified,
        tape: &'a mut Tape,
        allowance: usize,
        oracle_allowance: usize,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (mut meter, oracle) = (budget.meter(), Definability::new(formula.variables, oracle_allowance));
        let pool = Pool::new(formula.variables, &formula.clauses, &mut meter)?;
        Ok(Self { pool, oracle, tape, meter, is_gentle: true, is_freed: vec![false; formula.variables], allowance })
    }

    /// Tries every variable, cheapest first, and again whenever it has lost a clause.
    fn sweep(&mut self) -> Result<(), Limit> {
        let mut order: Vec<usize> = (0..self.pool.variables()).collect();
        order.sort_by_cached_key(|&variable| (!self.tape.measure.is_hidden[variable], self.pairs(variable)));
        let (mut is_waiting, mut waiting) = (vec![true; order.len()], VecDeque::from(order));
        let limit = self.pool.work + self.allowance;
        while let Some(variable) = waiting.pop_front().filter(|_| self.pool.work < limit) {
            let work = self.pool.work;
            self.visit(variable)?;
            self.meter.tick(1 + self.pool.work - work)?;
            if !self.is_gentle {
                self.pool.subsume(limit, &mut self.meter)?;
            }
            is_waiting[variable] = false;
            let touched = self.pool.touched.drain(..).map(|other| other as usize);
            waiting.extend(touched.filter(|&other| !std::mem::replace(&mut is_waiting[other], true)));
        }
        Ok(())
    }

    fn pairs(&self, variable: usize) -> usize {
        Lit::both(variable).iter().map(|literal| self.pool.uses[literal.index()] as usize).product()
    }

    fn visit(&mut self, variable: usize) -> Result<(), Limit> {
        let (is_hidden, pairs) = (self.tape.measure.is_hidden[variable], self.pairs(variable));
        let must_stay =
            self.tape.measure.weights[variable].is_some() || (self.tape.measure.is_asked[variable] && !is_hidden);
        // Without resolvents there is little to do for a pair, and a wide gate has many.
        if must_stay || (pairs > MAX_PAIRS && !self.is_gentle) {
            return Ok(());
        }
        // A variable of one sign is defined only if it is constant, which is worth a look only in the plainest case.
        let is_pure = pairs == 0 && !is_hidden;
        if is_pure && !Lit::both(variable).iter().any(|literal| matches!(self.pool.uses[literal.index()], 1 | 2)) {
            return Ok(());
        }
        let sides = Lit::both(variable).map(|literal| self.pool.holding(literal));
        let length = |&index: &u32| self.pool.clause(index).len().saturating_sub(FREE_LENGTH);
        self.pool.work += sides.iter().flatten().map(length).sum::<usize>();
        let most =
            if self.is_gentle { 0 } else { sides[0].len() + sides[1].len() + usize::from(is_hidden) * HIDDEN_SLACK };
        if most == 0 && self.resolvents(variable, &sides, &[], 0).is_none() {
            return Ok(());
        }
        // Only shown variables may define a shown one.
        let may_define = |index: &u32| {
            is_hidden || self.pool.clause(*index).iter().all(|literal| !self.tape.measure.is_hidden[literal.variable()])
        };
        let defining = sides.each_ref().map(|side| side.iter().copied().filter(may_define).collect::<Vec<_>>());
        let gate = gate(&mut self.pool, variable, [&defining[0], &defining[1]]);
        let needs_proof = !is_hidden && gate.is_none();
        if needs_proof && (is_pure || !self.oracle.may_confirm(variable)) {
            return Ok(());
        }
        let Some(resolvents) = self.resolvents(variable, &sides, gate.as_deref().unwrap_or_default(), most) else {
            if is_hidden {
                self.remove_blocked(variable, &sides);
            }
            return Ok(());
        };
        let value = usize::from(sides[1].len() - defining[1].len() <= sides[0].len() - defining[0].len());
        let (literal, defining) = (Lit::both(variable)[value], &defining[value]);
        if needs_proof && !self.oracle.confirms(&self.pool, literal, defining, &mut self.meter)? {
            return Ok(());
        }
        self.tape.eliminate(literal, defining.iter().map(|&index| self.pool.clause(index)));
        sides.iter().flatten().for_each(|&index| self.pool.remove(index));
        resolvents.iter().for_each(|clause| self.pool.add(clause));
        Ok(())
    }

    /// The new clauses that replace `sides`, unless there are more than `most` or one is too long. Those between two
    /// clauses outside a `gate` follow from the others.
    fn resolvents(&mut self, variable: usize, sides: &[Vec<u32>; 2], gate: &[u32], most: usize) -> Option<Clauses> {
        let (mut resolvents, mut resolvent) = (Clauses::default(), Vec::new());
        let longest = sides.iter().flatten().map(|&index| self.pool.clause(index).len()).fold(MAX_LENGTH, usize::max);
        for &first in &sides[0] {
            let takes_all = gate.is_empty() || gate.contains(&first);
            for &second in sides[1].iter().filter(|second| takes_all || gate.contains(second)) {
                if self.resolve(variable, first, second, &mut resolvent)
                    && (most == 0 || !self.pool.subsumes(&resolvent))
                {
                    if resolvents.len() == most || resolvent.len() > longest {
                        return None;
                    }
                    resolvents.push(resolvent.iter().copied());
                }
            }
        }
        Some(resolvents)
    }

    /// Returns false for a tautology.
    fn resolve(&mut self, variable: usize, first: u32, second: u32, resolvent: &mut Vec<Lit>) -> bool {
        self.pool.mark(first, true);
        let pool = &self.pool;
        let others = |index| pool.clause(index).iter().copied().filter(|literal| literal.variable() != variable);
        let is_clause = others(second).all(|literal| !pool.marks[(!literal).index()]);
        resolvent.clear();
        if is_clause {
            resolvent.extend(others(first).chain(others(second).filter(|literal| !pool.marks[literal.index()])));
        }
        self.pool.work += pool.clause(first).len() + pool.clause(second).len();
        self.pool.mark(first, false);
        is_clause
    }

    /// Removes the clauses, all of one sign, that flipping the hidden `variable` satisfies without breaking another.
    fn remove_blocked(&mut self, variable: usize, sides: &[Vec<u32>; 2]) {
        let mut scratch = Vec::new();
        for value in 0..2 {
            let is_blocked = |&index: &u32| {
                sides[1 - value].iter().all(|&other| !self.resolve(variable, index, other, &mut scratch))
            };
            let blocked: Vec<u32> = sides[value].iter().copied().filter(is_blocked).collect();
            if !blocked.is_empty() {
                self.is_freed[variable] = true;
                return blocked.into_iter().for_each(|index| self.pool.remove(index));
            }
        }
    }
}
