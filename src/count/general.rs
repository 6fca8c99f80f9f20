//! Counts one connected formula of any clauses.
//!
//! The search starts at once. While it runs on, a share of the time goes to planning the dynamic programme, whose cost
//! can be estimated, and now and then to simplifying with more effort.

use dashu_int::{IBig, UBig};

use super::binary::Rates;
use super::numbers::Numbers;
use crate::budget::Budget;
use crate::decompose::Planner;
use crate::dynamic::{self, Tuning};
use crate::error::Limit;
use crate::formula::{Clauses, Network, Skeleton};
use crate::search::Race;
use crate::simplify::{Scales, Simplified, reduce};

/// The share of the search's time that may go into planning.
const PLANNING_SHARE: f64 = 0.05;
/// The dynamic programme holds all the variables of a wide clause at once, so it is no use beyond this length.
const MAX_PLANNED_CLAUSE: usize = 48;
/// Simplification is tried again, with this many times the effort, ...
pub(super) const EFFORT_GROWTH: usize = 10;
/// ... when the search has taken this many nanoseconds for each unit of the new effort.
const NANOSECONDS_PER_EFFORT: f64 = 4e7;

pub(super) enum Outcome {
    Sum(IBig),
    /// A clearly smaller formula with the same sum, and the effort that found it.
    Smaller(Simplified, Scales, usize),
}

/// `part` has a model, and has been simplified with `effort`.
pub(super) fn sum_part(
    part: &Simplified,
    numbers: Numbers,
    mut effort: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Outcome, Limit> {
    let mut race = Race::new(part.variables, &part.clauses, numbers, seed, budget);
    if let Some((sum, _)) = race.turn()? {
        return Ok(Outcome::Sum(sum));
    }
    let is_narrow =
        part.clauses.iter().all(|clause| clause.len() <= MAX_PLANNED_CLAUSE) && crate::knob("DP", 1.0) > 0.0;
    let weights = numbers.natural(0..part.variables).filter(|_| is_narrow);
    let shape = weights.map(|weights| shape(weights, &part.clauses, budget)).transpose()?;
    let mut planning =
        shape.as_ref().map(|(network, skeleton)| (network, skeleton, Planner::new(skeleton, seed, budget)));
    loop {
        if let Some((network, skeleton, planner)) = &mut planning {
            if planner.work <= PLANNING_SHARE * race.nanoseconds() {
                planner.improve()?;
                crate::trace(format!(
                    "plan {:.1} state {}",
                    planner.best().cost.log2(),
                    Rates::of(network, skeleton).state
                ));
            }
            let (rates, plan) = (Rates::of(network, skeleton), planner.best());
            if plan.cost * rates.state <= crate::knob("DP", 1.0) * 2.0 * race.nanoseconds() && rates.fits(plan, budget)
            {
                crate::trace("running plan".into());
                match dynamic::count(network, skeleton, plan, Tuning::default(), budget) {
                    Err(Limit::Memory) => budget.check()?,
                    outcome => {
                        crate::trace("ran plan".into());
                        return Ok(Outcome::Sum(outcome?.into()));
                    }
                }
                planning = None;
            }
        }
        if race.nanoseconds() > NANOSECONDS_PER_EFFORT * (effort * EFFORT_GROWTH) as f64
            && crate::knob("DEEP", 1.0) > 0.0
        {
            effort *= EFFORT_GROWTH;
            let mut scales = numbers.scales.clone();
            let smaller = reduce(part.clone(), &mut scales, effort, seed, budget)?;
            if let Some(smaller) = smaller.filter(|smaller| is_clearly_smaller(smaller, part)) {
                return Ok(Outcome::Smaller(smaller, scales, effort));
            }
        }
        if let Some((sum, _)) = race.turn()? {
            return Ok(Outcome::Sum(sum));
        }
    }
}

/// The formula as the dynamic programme takes it.
pub(super) fn shape(
    weights: Vec<Option<Box<[UBig; 2]>>>,
    clauses: &Clauses,
    budget: &Budget,
) -> Result<(Network, Skeleton), Limit> {
    let short = clauses.iter().filter(|clause| clause.len() <= 2).map(|clause| clause.iter().copied()).collect();
    let network = Network::weighted(weights, &short);
    let skeleton = dynamic::skeleton_with(&network, clauses.iter().filter(|clause| clause.len() > 2), budget)?;
    Ok((network, skeleton))
}

/// Whether starting afresh is likely to pay.
fn is_clearly_smaller(new: &Simplified, old: &Simplified) -> bool {
    10 * new.variables <= 9 * old.variables || 4 * new.clauses.items().len() <= 3 * old.clauses.items().len()
}
