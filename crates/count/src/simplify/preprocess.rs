//! The passes that prepare a general formula for the search, in order, each with an allowance of work.

use krom_core::base::{Budget, Limit};
use krom_core::formula::Clauses;

use super::backbone::backbone;
use super::definitions::show_defined;
use super::eliminate::eliminated;
use super::leaves::without_leaves;
use super::pool::Pool;
use super::twins::{MIN_TWINS, with_twins_merged};
use super::vivify::vivified;
use super::{Simplified, simplify};
use crate::tape::Tape;

const MAX_ROUNDS: usize = 4;
/// At an effort of one, a pass may take this many steps, and [`WORK_PER_LITERAL`] more for each literal.
const BASE_WORK: usize = 1_000_000;
const WORK_PER_LITERAL: usize = 30;

/// Fixes the backbone and removes what is redundant. No variable is eliminated. `None` if there is no
/// model; otherwise there is one.
pub(crate) fn tighten(
    mut formula: Simplified,
    tape: &mut Tape,
    effort: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    let _span = budget.span("subsumption");
    formula.check_room(budget)?;
    let Some(units) = backbone(&formula, allowance(&formula, effort), seed, budget)? else { return Ok(None) };
    if !units.is_empty() {
        units.into_iter().for_each(|unit| formula.clauses.push([unit]));
        formula = resimplified(formula.variables, formula.clauses, tape, budget)?;
    }
    let mut pool = Pool::new(formula.variables, &formula.clauses, &mut budget.meter())?;
    pool.subsume(allowance(&formula, effort), &mut budget.meter())?;
    formula.clauses = pool.to_clauses();
    drop(pool);
    let clauses = vivified(&formula, allowance(&formula, effort), budget)?;
    resimplified(formula.variables, clauses, tape, budget).map(Some)
}

/// As [`tighten`], and also eliminates hidden and defined variables, and sums out leaves.
pub(crate) fn preprocess(
    formula: Simplified,
    tape: &mut Tape,
    effort: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    let Some(mut formula) = tighten(formula, tape, effort, seed, budget)? else { return Ok(None) };
    // Elimination blurs definitions, so look first whether the projection can be dropped. If much would stay hidden, it
    // is better to keep it all, since hidden variables are the easier to eliminate.
    if let hidden @ 1.. = tape.measure.hidden() {
        let mut is_hidden = tape.measure.is_hidden.clone();
        show_defined(&formula, &mut is_hidden, 4 * allowance(&formula, effort), budget)?;
        if 20 * is_hidden.iter().filter(|&&is_hidden| is_hidden).count() <= hidden {
            tape.measure.is_hidden = is_hidden;
        }
    }
    for round in 0..MAX_ROUNDS {
        let (variables, work) = (formula.variables, allowance(&formula, effort));
        let clauses = eliminated(&formula, tape, 4 * work, work / 4, budget)?;
        formula = resimplified(variables, clauses, tape, budget)?;
        let is_projected = round == 0 && tape.measure.is_hidden.contains(&true);
        if is_projected {
            show_defined(&formula, &mut tape.measure.is_hidden, 4 * work, budget)?;
        }
        if formula.variables < variables {
            formula = resimplified(formula.variables, vivified(&formula, work, budget)?, tape, budget)?;
        }
        if !is_projected && 20 * formula.variables >= 19 * variables {
            break;
        }
    }
    // A variable with weights cannot be eliminated, so this comes last.
    without_twins(pruned(formula, tape, budget)?, tape, budget)
}

/// The passes of [`preprocess`] after [`tighten`] that a circuit can follow. The formula must have a model.
pub(crate) fn condense(mut formula: Simplified, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    for _ in 0..MAX_ROUNDS {
        let (variables, work) = (formula.variables, allowance(&formula, 1));
        let clauses = eliminated(&formula, tape, 4 * work, work / 4, budget)?;
        formula = resimplified(variables, clauses, tape, budget)?;
        formula = resimplified(formula.variables, vivified(&formula, work, budget)?, tape, budget)?;
        if 100 * formula.variables >= 99 * variables {
            break;
        }
    }
    pruned(formula, tape, budget)
}

fn pruned(formula: Simplified, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    let Some(clauses) = without_leaves(&formula, tape, budget)? else { return Ok(formula) };
    resimplified(formula.variables, clauses, tape, budget)
}

/// Merges large classes of twins; `None` if that shows that there is no model.
pub(crate) fn without_twins(
    formula: Simplified,
    tape: &mut Tape,
    budget: &Budget,
) -> Result<Option<Simplified>, Limit> {
    let _span = budget.span("twins");
    match with_twins_merged(&formula, tape, MIN_TWINS, budget)? {
        Some(clauses) => simplify(formula.variables, &clauses, tape, budget),
        None => Ok(Some(formula)),
    }
}

pub(super) fn allowance(formula: &Simplified, effort: usize) -> usize {
    effort * BASE_WORK + WORK_PER_LITERAL * formula.clauses.items().len()
}

/// The clauses must have a model.
fn resimplified(variables: usize, clauses: Clauses, tape: &mut Tape, budget: &Budget) -> Result<Simplified, Limit> {
    Ok(simplify(variables, &clauses, tape, budget)?.expect("no pass loses every model"))
}
