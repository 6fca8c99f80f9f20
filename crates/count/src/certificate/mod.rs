//! Proves a count, as a graph of sums and products that is equivalent to the formula (Bryant, Nawrocki, Avigad and Heule,
//! "Certified Knowledge Compilation with Application to Verified Model Counting").
//!
//! The counter's own passes leave no trace that a checker could follow, so this is a plainer search of its own.

mod components;
mod cpog;
mod proof;
mod refutation;
mod search;
#[cfg(test)]
mod tests;
mod trail;
mod write;

use std::io::Write;

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::measure::Measure;
use super::search::Ranker;
use super::simplify::simplify;
use super::tape::Tape;
use cpog::Cpog;
use proof::Proof;
use search::{Search, lost_model};

/// A step of the search is far cheaper than checking it, so it pays to try this many orders for the shortest proof.
const ORDERS_PER_ROUND: usize = 8;
/// The work of a short search: a constant, and this much for each literal on each level of a balanced recursion. If the
/// best search takes k times that, k orders are tried, so an easy formula gets few however large it is.
const SHORT_SEARCH: [usize; 2] = [1_000_000, 10];
/// Each order of the first round is allowed this many short searches.
const FIRST_ALLOWANCE: usize = 4;
const ALLOWANCE_GROWTH: usize = 3;
const RANKING_NANOSECONDS_PER_STEP: f64 = 20.0;
/// A priority that no number of clauses is likely to make up for.
const UNRANKED: f32 = -1e6;

/// Writes a CPOG proof for the clauses of `formula`, which needs a variable if it has a clause.
pub fn prove(formula: &Formula, out: &mut dyn Write, seed: u64, budget: &Budget) -> Result<()> {
    budget.check_room(64 * (formula.variables + formula.clauses.len() + formula.clauses.items().len()))?;
    let mut cpog = Cpog::new(out, budget);
    match refutation::refute(formula, seed, budget)? {
        Some(refutation) => write::without_models(refutation, &mut cpog)?,
        None => write::with_models(&shortest(formula, seed, budget)?, &mut cpog)?,
    }
    cpog.finish()
}

/// The best proof from the first round in which any order succeeds. The formula must have a model.
fn shortest(formula: &Formula, seed: u64, budget: &Budget) -> Result<Proof> {
    let start = Search::new(formula, budget)?;
    let open_clauses = start.clone().open_clauses(budget)?;
    // Equivalent variables would widen the decompositions, so only one of each class is ranked. It sets the others.
    let mut tape = Tape::new(Measure::plain(formula.variables), true);
    let core = simplify(formula.variables, &open_clauses, &mut tape, budget)?.ok_or_else(lost_model)?;
    let (mut ranker, mut priorities) =
        (Ranker::new(core.variables, &core.clauses, seed), vec![UNRANKED; formula.variables]);
    let levels = core.variables.max(1).ilog2() as usize + 1;
    let short = SHORT_SEARCH[0] + SHORT_SEARCH[1] * levels * formula.clauses.items().len();
    let (mut allowance, mut best) = (FIRST_ALLOWANCE * short, None);
    loop {
        for tried in 1..=ORDERS_PER_ROUND {
            let ranking = ranker.next(RANKING_NANOSECONDS_PER_STEP * allowance as f64, budget)?;
            for (variable, &origin) in tape.names.iter().enumerate() {
                priorities[origin as usize] = ranking.priority(variable);
            }
            if let Some((proof, work)) = start.clone().run(&priorities, allowance, budget)? {
                log::debug!("a proof from a search of {work} steps");
                (best, allowance) = (Some(proof), work);
            }
            if best.is_some() && allowance <= tried * short {
                break;
            }
        }
        match best {
            Some(proof) => return Ok(proof),
            None => allowance = allowance.saturating_mul(ALLOWANCE_GROWTH),
        }
    }
}
