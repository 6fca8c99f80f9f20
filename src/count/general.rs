//! Counts one connected formula of any clauses.
//!
//! The search starts at once. While it runs on, a share of the time goes to planning the dynamic programme, whose cost
//! can be estimated, and now and then to simplifying with more effort.

use std::cell::OnceCell;

use dashu_int::IBig;

use super::binary::Counter;
use super::numbers::Numbers;
use super::tables::Tables;
use crate::decompose::Planner;
use crate::error::Limit;
use crate::search::Race;
use crate::simplify::{Scales, Simplified, reduce};

/// The share of the search's time that may go into planning.
const PLANNING_SHARE: f64 = 0.05;
/// About what the first plan takes for each pair of literals in a clause.
const NANOSECONDS_PER_PAIR: f64 = 100.0;
/// A plan is run once it is estimated at no more than this many times what the search has taken.
const PATIENCE: f64 = 2.0;
/// The dynamic programme holds all the variables of a wide clause at once, so it is no use beyond this length.
const MAX_PLANNED_CLAUSE: usize = 48;
/// Simplification is tried again, with this many times the effort, ...
const EFFORT_GROWTH: usize = 10;
/// ... when the search has taken this many nanoseconds for each unit of the new effort.
const NANOSECONDS_PER_EFFORT: f64 = 4e7;

pub(super) enum Outcome {
    Sum(IBig),
    /// A clearly smaller formula with the same sum, and the effort that found it.
    Smaller(Simplified, Scales, usize),
}

/// `part` has a model, and has been simplified with `effort`.
pub(super) fn sum_part(part: &Simplified, numbers: Numbers, mut effort: usize) -> Result<Outcome, Limit> {
    let Counter { seed, budget, .. } = numbers.counter;
    let hidden = || numbers.scales.is_hidden.iter().filter(|&&is_hidden| is_hidden).count();
    log::debug!("part of {} variables, {} hidden, and {} clauses", part.variables, hidden(), part.clauses.len());
    let mut race = Race::new(part.variables, &part.clauses, numbers, seed, budget);
    if numbers.counter.is_forced("shadow") {
        race.favour_shadows();
    }
    let first_plan = NANOSECONDS_PER_PAIR * part.clauses.iter().map(|clause| clause.len().pow(2) as f64).sum::<f64>();
    let mut may_plan = part.clauses.iter().all(|clause| clause.len() <= MAX_PLANNED_CLAUSE);
    let (is_forced, planned, mut planning) = (may_plan && numbers.counter.is_forced("tables"), OnceCell::new(), None);
    loop {
        let spent = race.nanoseconds();
        if (is_forced || first_plan <= PLANNING_SHARE * spent)
            && std::mem::take(&mut may_plan)
            && let Some(weights) = numbers.natural(0..part.variables)
        {
            let made = Tables::with_clauses(weights, &part.clauses, budget)?;
            let tables = planned.get_or_init(|| made);
            planning = Some((tables, Planner::new(&tables.skeleton, seed, budget)));
        }
        if let Some((tables, planner)) = &mut planning {
            if is_forced || planner.work <= PLANNING_SHARE * spent {
                planner.improve()?;
            }
            let plan = planner.best();
            if (is_forced || tables.nanoseconds(plan) <= PATIENCE * spent) && tables.fits(plan, budget) {
                if let Some(sum) = tables.run(plan, budget)? {
                    return Ok(Outcome::Sum(sum.into()));
                }
                planning = None;
            }
        }
        if spent > NANOSECONDS_PER_EFFORT * (effort * EFFORT_GROWTH) as f64 {
            effort *= EFFORT_GROWTH;
            let mut scales = numbers.scales.clone();
            if let Some(smaller) = reduce(part.clone(), &mut scales, effort, seed, budget)?
                && is_clearly_smaller([(&smaller, &scales), (part, numbers.scales)])
            {
                return Ok(Outcome::Smaller(smaller, scales, effort));
            }
        }
        if let Some((sum, _)) = race.turn()? {
            return Ok(Outcome::Sum(sum));
        }
    }
}

/// Whether starting afresh is likely to pay.
fn is_clearly_smaller(new_and_old: [(&Simplified, &Scales); 2]) -> bool {
    let [new, old] = new_and_old.map(|(formula, scales)| {
        (formula.variables, formula.clauses.items().len(), scales.is_hidden.iter().filter(|&&hidden| hidden).count())
    });
    10 * new.0 < 9 * old.0 || 4 * new.1 < 3 * old.1 || 2 * new.2 < old.2
}
