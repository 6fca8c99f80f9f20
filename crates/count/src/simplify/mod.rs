//! Passes that make a formula smaller. A [`Tape`] accounts for what they remove, so that the sum is kept.

mod allowance;
mod backbone;
mod blocks;
mod definitions;
mod eliminate;
mod elimination_graph;
mod equivalence;
mod gates;
mod leaves;
mod outline;
mod peel;
mod pool;
mod preprocess;
mod prover;
mod sparsify;
mod strengthen;
mod strip;
#[cfg(test)]
mod tests;
mod transitive;
mod twins;
mod vivify;

pub(crate) use eliminate::without_unread_gates;
pub use outline::{Outline, outline};
pub(crate) use peel::peel;
#[cfg(test)]
pub(crate) use peel::peel_in_blocks;
pub(crate) use preprocess::{Effort, condense, deepen, preprocess, tighten, without_twins};
pub(crate) use prover::Prover;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, tidy};
use krom_core::sat::Propagator;

use crate::knowledge::Knowledge;
use crate::tape::Tape;
use allowance::Allowance;

/// Rounds repeat while they remove variables. Later stages are right without a fixpoint, so the rounds are bounded.
const MAX_ROUNDS: usize = 12;
/// What one optional pass may spend: this much, and [`WORK_PER_LITERAL`] more for each literal of the formula.
const BASE_WORK: usize = 3_000_000;
const WORK_PER_LITERAL: usize = 2;
/// About what the passes for wide clauses and the clause search take.
const BYTES_PER_LITERAL: usize = 24;

/// What is left of a formula. A [`Tape`] accounts for the rest.
#[derive(Clone)]
pub struct Simplified {
    /// Each is in some clause.
    pub(crate) variables: usize,
    /// No clause is empty or mentions a variable twice.
    pub(crate) clauses: Clauses,
    pub(crate) known: Knowledge,
}

/// Removes units, failed literals, equivalent literals and transitive implications; `None` if there is no model.
pub(crate) fn simplify(
    variables: usize,
    clauses: &Clauses,
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    simplify_knowing(variables, clauses, Knowledge::default(), tape, budget)
}

/// As [`simplify`], and carries along what is `known`.
fn simplify_knowing(
    variables: usize,
    clauses: &Clauses,
    known: Knowledge,
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    let _span = budget.span("propagation");
    let allowance = BASE_WORK + WORK_PER_LITERAL * clauses.items().len();
    let mut result = Simplified::new(variables, rewritten(clauses, Image::Literal, budget)?, known, tape);
    for _ in 0..MAX_ROUNDS {
        let Simplified { variables, ref clauses, .. } = result;
        if !can_propagate(variables, clauses) {
            break;
        }
        budget.check()?;
        let Some(mut propagator) = Propagator::new(variables, clauses) else { return Ok(None) };
        budget.check()?;
        if !probe(&mut propagator, variables, allowance, budget)? {
            return Ok(None);
        }
        let Some(leaders) = equivalence::leaders(&propagator.implications, budget)? else { return Ok(None) };
        budget.check()?;
        let is_removed = |variable: usize| propagator.is_assigned(variable) || leaders[variable].variable() != variable;
        if !(0..variables).any(is_removed) {
            result.clauses = transitive::reduced(clauses, &propagator.implications, allowance, budget)?;
            break;
        }
        let image = |literal: Lit| match leaders[literal.variable()] {
            _ if propagator.is_assigned(literal.variable()) => Image::Constant(propagator.holds(literal)),
            leader if literal.value() => Image::Literal(leader),
            leader => Image::Literal(!leader),
        };
        for literal in (0..variables).filter(|&variable| is_removed(variable)).map(|variable| Lit::new(variable, true))
        {
            match image(literal) {
                Image::Constant(value) => tape.fix(Lit::new(literal.variable(), value)),
                Image::Literal(leader) => tape.merge(literal.variable(), leader),
            }
        }
        let lemmas = rewritten(&result.known.lemmas(), image, budget)?;
        let known = Knowledge::new(std::mem::take(&mut result.known.model), lemmas);
        result = Simplified::new(variables, rewritten(clauses, image, budget)?, known, tape);
    }
    budget.check().map(|()| Some(result))
}

impl Simplified {
    /// With nothing known of it.
    pub(crate) fn of(variables: usize, clauses: Clauses) -> Self {
        Self { variables, clauses, known: Knowledge::default() }
    }

    /// Renumbers the variables that `clauses` mention, and drops the others.
    fn new(variables: usize, mut clauses: Clauses, mut known: Knowledge, tape: &mut Tape) -> Self {
        let mut is_mentioned = vec![0u64; variables.div_ceil(64)];
        clauses
            .items()
            .iter()
            .for_each(|literal| is_mentioned[literal.variable() / 64] |= 1 << (literal.variable() % 64));
        let mut mentioned = 0;
        let mut before = Vec::with_capacity(is_mentioned.len());
        for word in &is_mentioned {
            before.push(mentioned);
            mentioned += word.count_ones() as usize;
        }
        if mentioned < variables {
            let is_kept = |variable: usize| is_mentioned[variable / 64] >> (variable % 64) & 1 == 1;
            let number = |variable: usize| {
                before[variable / 64]
                    + (is_mentioned[variable / 64] & ((1 << (variable % 64)) - 1)).count_ones() as usize
            };
            tape.retain(is_kept);
            clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.on(number(literal.variable())));
            known = known.split(1, |variable| is_kept(variable).then(|| (0, number(variable)))).remove(0);
        }
        Self { variables: mentioned, clauses, known }
    }

    /// Refuses a formula whose occurrence lists and watches would not fit, in memory or in their 31-bit places.
    fn check_room(&self, budget: &Budget) -> Result<(), Limit> {
        let literals = self.clauses.items().len();
        let fits = literals < 1 << 29 && BYTES_PER_LITERAL.saturating_mul(literals) <= budget.leasable();
        if fits { Ok(()) } else { Err(Limit::Memory) }
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.clauses.iter().all(|clause| clause.len() <= 2)
    }
}

/// False if there are no short clauses and no variable has both signs, as with the independent sets of a graph.
fn can_propagate(variables: usize, clauses: &Clauses) -> bool {
    let mut occurs = vec![false; 2 * variables];
    clauses.items().iter().for_each(|literal| occurs[literal.index()] = true);
    occurs.chunks_exact(2).any(|signs| signs[0] && signs[1]) || clauses.iter().any(|clause| clause.len() < 2)
}

/// Fixes the negation of each literal that propagates to a contradiction. Returns false if there is no model.
fn probe(propagator: &mut Propagator, variables: usize, allowance: usize, budget: &Budget) -> Result<bool, Limit> {
    let (mut meter, mut allowance) = (budget.meter(), Allowance::new(propagator.work, allowance));
    // What a literal implies without contradiction need not be tried itself.
    let mut is_safe = vec![false; 2 * variables];
    for literal in (0..2 * variables).map(Lit::from_index) {
        let work = propagator.work;
        if !allowance.admits(work) {
            break;
        }
        if is_safe[literal.index()] || propagator.is_assigned(literal.variable()) {
            continue;
        }
        let length = propagator.trail().len();
        let is_consistent = propagator.assume(literal);
        if is_consistent {
            propagator.trail()[length..].iter().for_each(|implied| is_safe[implied.index()] = true);
        }
        propagator.undo(length);
        if !is_consistent {
            if !propagator.assume(!literal) {
                return Ok(false);
            }
            allowance.note_gain(propagator.work);
        }
        meter.tick(1 + propagator.work - work)?;
    }
    Ok(true)
}

enum Image {
    Constant(bool),
    Literal(Lit),
}

/// The clauses with each literal replaced, less those that have become true.
fn rewritten(clauses: &Clauses, image: impl Fn(Lit) -> Image, budget: &Budget) -> Result<Clauses, Limit> {
    let (mut result, mut scratch, mut meter) = (Clauses::default(), Vec::new(), budget.meter());
    result.reserve(clauses.len(), clauses.items().len());
    'clauses: for clause in clauses.iter() {
        meter.tick(1 + clause.len())?;
        scratch.clear();
        for &literal in clause {
            match image(literal) {
                Image::Constant(true) => continue 'clauses,
                Image::Constant(false) => {}
                Image::Literal(literal) => scratch.push(literal),
            }
        }
        if tidy(&mut scratch) {
            result.push(scratch.iter().copied());
        }
    }
    Ok(result)
}
