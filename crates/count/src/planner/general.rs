//! Counts one connected formula of any clauses.
//!
//! The searches start at once. While they run on, a share of the time goes to preparing the kernels whose cost can be
//! estimated, and now and then to simplifying with more effort. With several threads, that goes on beside the searches.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use dashu_int::IBig;
use krom_core::base::Limit;
use krom_core::tables::plan::Planner;

use super::bid::Bid;
use super::binary::Counter;
use super::diagrams::DiagramTurns;
use super::estimate::Tables;
use super::numbers::Numbers;
use super::searches::{Searches, Shape};
use super::tuning::{
    CLEARLY_SMALLER, EFFORT_GROWTH, MAX_PLANNED_CLAUSE, MAX_TURNS_BESIDE, NANOSECONDS_PER_EFFORT, NANOSECONDS_PER_PAIR,
    PATIENCE, PLANNING_SHARE_OF_SEARCH, planning_share,
};
use crate::contraction::Contraction;
use crate::simplify::{Scales, Simplified, preprocess};

pub(crate) enum Outcome {
    Sum(IBig),
    /// A clearly smaller formula with the same sum, and the effort that found it.
    Smaller(Simplified, Scales, usize),
}

/// `part` has a model, and has been simplified with `effort`.
pub(crate) fn sum_part(part: &Simplified, numbers: Numbers, mut effort: usize) -> Result<Outcome, Limit> {
    let Counter { seed, budget, .. } = numbers.counter;
    let hidden = numbers.scales.is_hidden.iter().filter(|&&is_hidden| is_hidden).count();
    log::debug!("part of {} variables, {hidden} hidden, and {} clauses", part.variables, part.clauses.len());
    let (mut searches, mut diagrams) = (Searches::new(part, numbers), DiagramTurns::new(part, numbers));
    let first_plan = NANOSECONDS_PER_PAIR * part.clauses.iter().map(|clause| clause.len().pow(2) as f64).sum::<f64>();
    let mut may_plan = part.clauses.iter().all(|clause| clause.len() <= MAX_PLANNED_CLAUSE);
    let (is_forced, planned) = (may_plan && numbers.counter.is_forced("tables"), OnceCell::new());
    let mut planning: Option<(&Tables, Planner)> = None;
    let mut best_plan = 0.0;
    let mut bid = (hidden == 0).then(|| Bid::new(part.clauses.items().len(), numbers.counter));
    loop {
        let (spent, forecast) = (searches.nanoseconds(), searches.forecast());
        if (is_forced || first_plan <= PLANNING_SHARE_OF_SEARCH * spent)
            && std::mem::take(&mut may_plan)
            && let Some(weights) = numbers.natural(0..part.variables)
        {
            let made = Tables::with_clauses(weights, &part.clauses, budget)?;
            let tables = planned.get_or_init(|| made);
            planning = Some((tables, Planner::new(&tables.skeleton, seed, budget)));
        }
        let mut prepare = || {
            if let Some(sum) = diagrams.catch_up(spent)? {
                return Ok(Some(Outcome::Sum(sum)));
            }
            let plan = |sizes| Contraction::of_clauses(&numbers.scales.weights, &part.clauses, sizes, seed, budget);
            bid.as_mut().map_or(Ok(()), |bid| bid.refine(spent, forecast, plan))?;
            if let Some((tables, planner)) = &mut planning
                && (is_forced || planner.work <= planning_share(best_plan, spent) * spent)
            {
                planner.improve()?;
                best_plan = tables.nanoseconds(planner.best());
            }
            if spent <= NANOSECONDS_PER_EFFORT * (effort * EFFORT_GROWTH) as f64 {
                return Ok(None);
            }
            effort *= EFFORT_GROWTH;
            simplified_further(part, numbers, effort)
        };
        // A forced kernel is ready before the searches have had a turn.
        let (smaller, sum) = if spent == 0.0 { (prepare()?, None) } else { beside(prepare, &mut searches)? };
        if let Some(outcome) = sum.map(Outcome::Sum).or(smaller) {
            return Ok(outcome);
        }
        let tabulating = planning.as_ref().map(|(tables, planner)| tables.nanoseconds(planner.best()));
        if let Some(bid) = &mut bid
            && bid.beats_search(spent, forecast)
            && tabulating.is_none_or(|tabulating| bid.nanoseconds() < tabulating)
            && let Some(sum) = bid.run()?
        {
            return Ok(Outcome::Sum(sum));
        }
        if let Some((tables, planner)) = &planning
            && (is_forced || tabulating <= Some(PATIENCE * spent))
            && tables.fits(planner.best(), budget)
        {
            if let Some(sum) = tables.run(planner.best(), budget)? {
                return Ok(Outcome::Sum(sum.into()));
            }
            planning = None;
        }
        if spent == 0.0
            && let Some(sum) = searches.turn()?
        {
            return Ok(Outcome::Sum(sum));
        }
    }
}

/// Gives the `searches` a turn, and more while another thread is still at the `chore`.
fn beside<T>(chore: impl FnOnce() -> Result<T, Limit>, searches: &mut Searches) -> Result<(T, Option<IBig>), Limit> {
    let (is_done, mut sum) = (AtomicBool::new(false), Ok(None));
    let done = rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            let due = (0..MAX_TURNS_BESIDE).take_while(|&turn| turn == 0 || !is_done.load(Relaxed));
            sum = due.map(|_| searches.turn()).find_map(Result::transpose).transpose();
        });
        let done = chore();
        is_done.store(true, Relaxed);
        done
    });
    Ok((done?, sum?))
}

/// The outcome of simplifying with this `effort`, if starting afresh is likely to pay.
fn simplified_further(part: &Simplified, numbers: Numbers, effort: usize) -> Result<Option<Outcome>, Limit> {
    let (Counter { seed, budget, .. }, mut scales) = (numbers.counter, numbers.scales.clone());
    let Some(smaller) = preprocess(part.clone(), &mut scales, effort, seed, budget)? else { return Ok(None) };
    let [new, old] = [(&smaller, &scales), (part, numbers.scales)].map(|(formula, scales)| {
        [formula.variables, formula.clauses.items().len(), scales.is_hidden.iter().filter(|&&hidden| hidden).count()]
    });
    let is_smaller =
        new.into_iter().zip(old).zip(CLEARLY_SMALLER).any(|((new, old), (kept, of))| of * new < kept * old);
    if !is_smaller || Shape::of(part, budget)?.map_or(Ok(false), |shape| shape.is_spoiled(part, &smaller, budget))? {
        return Ok(None);
    }
    Ok(Some(Outcome::Smaller(smaller, scales, effort)))
}
