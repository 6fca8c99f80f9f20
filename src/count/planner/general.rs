//! Counts one connected formula of any clauses.
//!
//! The search starts at once. While it runs on, a share of the time goes to planning the dynamic programme, whose cost
//! can be estimated, and now and then to simplifying with more effort.

use std::cell::OnceCell;

use dashu_int::IBig;

use super::bid::Bid;
use super::binary::Counter;
use super::estimate::Tables;
use super::numbers::Numbers;
use super::tuning::{
    CLEARLY_SMALLER, EFFORT_GROWTH, MAX_PLANNED_CLAUSE, NANOSECONDS_PER_EFFORT, NANOSECONDS_PER_PAIR, PATIENCE,
    PLANNING_SHARE_OF_SEARCH,
};
use crate::base::Limit;
use crate::count::contraction::Contraction;
use crate::count::search::Race;
use crate::count::simplify::{Scales, Simplified, preprocess};
use crate::tables::plan::Planner;

pub(crate) enum Outcome {
    Sum(IBig),
    /// A clearly smaller formula with the same sum, and the effort that found it.
    Smaller(Simplified, Scales, usize),
}

/// `part` has a model, and has been simplified with `effort`.
pub(crate) fn sum_part(part: &Simplified, numbers: Numbers, mut effort: usize) -> Result<Outcome, Limit> {
    let Counter { seed, budget, .. } = numbers.counter;
    let hidden = || numbers.scales.is_hidden.iter().filter(|&&is_hidden| is_hidden).count();
    log::debug!("part of {} variables, {} hidden, and {} clauses", part.variables, hidden(), part.clauses.len());
    let mut race = Race::new(part.variables, &part.clauses, numbers, seed, budget);
    if numbers.counter.is_forced("enumeration") {
        race.favour_enumeration();
    }
    let first_plan = NANOSECONDS_PER_PAIR * part.clauses.iter().map(|clause| clause.len().pow(2) as f64).sum::<f64>();
    let mut may_plan = part.clauses.iter().all(|clause| clause.len() <= MAX_PLANNED_CLAUSE);
    let (is_forced, planned, mut planning) = (may_plan && numbers.counter.is_forced("tables"), OnceCell::new(), None);
    let mut bid = (hidden() == 0).then(|| Bid::new(part.clauses.items().len(), numbers.counter));
    loop {
        let spent = race.nanoseconds();
        if let Some(bid) = &mut bid {
            let plan = |sizes| Contraction::of_clauses(&numbers.scales.weights, &part.clauses, sizes, seed, budget);
            let forecast = race.forecast();
            bid.refine(spent, forecast, plan)?;
            let tables =
                planning.as_ref().map(|(tables, planner): &(&Tables, Planner)| tables.nanoseconds(planner.best()));
            if bid.beats_search(spent, forecast)
                && tables.is_none_or(|tables| bid.nanoseconds() < tables)
                && let Some(sum) = bid.run()?
            {
                return Ok(Outcome::Sum(sum));
            }
        }
        if (is_forced || first_plan <= PLANNING_SHARE_OF_SEARCH * spent)
            && std::mem::take(&mut may_plan)
            && let Some(weights) = numbers.natural(0..part.variables)
        {
            let made = Tables::with_clauses(weights, &part.clauses, budget)?;
            let tables = planned.get_or_init(|| made);
            planning = Some((tables, Planner::new(&tables.skeleton, seed, budget)));
        }
        if let Some((tables, planner)) = &mut planning {
            if is_forced || planner.work <= PLANNING_SHARE_OF_SEARCH * spent {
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
            if let Some(smaller) = preprocess(part.clone(), &mut scales, effort, seed, budget)?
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
        [formula.variables, formula.clauses.items().len(), scales.is_hidden.iter().filter(|&&hidden| hidden).count()]
    });
    new.into_iter().zip(old).zip(CLEARLY_SMALLER).any(|((new, old), (kept, of))| of * new < kept * old)
}
