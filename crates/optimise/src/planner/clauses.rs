//! Plans for weighted clauses. Binary ones are handed on as a quadratic function or a graph where that loses nothing.

use std::sync::OnceLock;

use krom_core::formula::Lit;
use krom_core::sat::Propagator;

use super::general::General;
use super::tuning::{Quota, clauses as tuning, exchanges};
use super::{Effort, Entry, LOCAL_SEARCH, by_parts, quadratic, small_optimum, stable, take_turns};
use crate::board::{Bounds, Context};
use crate::forms::{Cost, HARD, SoftCnf};
use crate::methods::{Walk, lookahead_search, suits_lookahead};
use crate::reduce::{Goals, Penalties, restricted, with_symmetries_broken};

/// The least cost of `formula`, starting from a model of its hard clauses.
pub fn minimise_clauses(formula: &SoftCnf, model: Vec<bool>, context: Context) -> Bounds {
    let mut bounds = Bounds { lower: formula.constant, upper: formula.cost(&model), values: model };
    bounds.tell(context.report);
    if formula.widest() <= 2 {
        bounds = small_optimum::minimise(formula, bounds, context);
    }
    directly(formula, bounds, context)
}

pub(super) fn directly(formula: &SoftCnf, bounds: Bounds, context: Context) -> Bounds {
    if bounds.is_closed() || context.budget.check_room(3 * formula.bytes()).is_err() {
        return bounds;
    }
    let formula = settled(formula, &bounds);
    if formula.widest() <= 2
        && let Some(found) = as_graph(&formula, &bounds, context).or_else(|| as_function(&formula, &bounds, context))
    {
        return bounds.merged(found);
    }
    if context.budget.check().is_err() {
        return bounds;
    }
    let (partition, parts) = formula.parts();
    let start = |(part, members): (&SoftCnf, &[u32])| {
        let values = restricted(&bounds.values, members);
        Bounds { lower: 0, upper: part.cost(&values), values }
    };
    let starts = parts.iter().zip(partition.members.iter()).map(start).collect();
    let outside = Bounds { lower: formula.constant, upper: formula.constant, values: bounds.values.clone() };
    bounds.merged(by_parts(outside, &partition, starts, context, |part, start, effort, context| {
        search(&parts[part], start, effort, context)
    }))
}

fn as_graph(formula: &SoftCnf, start: &Bounds, context: Context) -> Option<Bounds> {
    if !formula.weights.contains(&HARD) {
        return None;
    }
    let goals = Goals::of(formula, context.budget).ok()??;
    let lift = |chosen: Vec<bool>| goals.lift(&chosen, start.values.clone());
    let job = |context: Context| stable::minimise(&goals.conflicts, context);
    Some(context.through(goals.offset, lift, |values| formula.cost(values), job))
}

fn as_function(formula: &SoftCnf, start: &Bounds, context: Context) -> Option<Bounds> {
    let penalties = Penalties::of(formula, start.upper + 1, context.budget).ok()??;
    let lift = |found: Vec<bool>| {
        let mended = penalties.mended(kept_outside(formula, &found, &start.values));
        mended.unwrap_or_else(|| start.values.clone())
    };
    let function = formula.to_quadratic(&penalties.weights);
    let job = |context: Context| quadratic::minimise(&function, &start.values, context);
    Some(context.through(0, lift, |values| formula.cost(values), job))
}

/// `found` on the variables that `formula` mentions, and `model` on the others.
fn kept_outside(formula: &SoftCnf, found: &[bool], model: &[bool]) -> Vec<bool> {
    let mut values = model.to_vec();
    formula.clauses.items().iter().for_each(|literal| values[literal.variable()] = found[literal.variable()]);
    values
}

/// Makes hard the clauses that are too heavy to give up, and propagates the hard units, which the best model meets.
pub(crate) fn settled(formula: &SoftCnf, bounds: &Bounds) -> SoftCnf {
    let mut hardened = formula.clone();
    let too_heavy = hardened.weights.iter_mut().filter(|weight| **weight > bounds.upper - formula.constant);
    too_heavy.for_each(|weight| *weight = HARD);
    let has_units = hardened.iter().any(|(clause, weight)| clause.len() == 1 && weight == HARD);
    let Some(propagator) = has_units.then(|| Propagator::new(formula.variables, &hardened.hard())).flatten() else {
        return hardened;
    };
    let (mut rest, mut open) =
        (SoftCnf { constant: formula.constant, ..SoftCnf::new(formula.variables) }, Vec::<Lit>::new());
    for (clause, weight) in
        hardened.iter().filter(|(clause, _)| !clause.iter().any(|&literal| propagator.holds(literal)))
    {
        open.clear();
        open.extend(clause.iter().filter(|&&literal| !propagator.holds(!literal)));
        rest.add(&open, weight);
    }
    rest
}

fn search(formula: &SoftCnf, start: Bounds, effort: Effort, context: Context) -> Bounds {
    let (size, seed) = (formula.clauses.items().len() as f64, context.seed);
    let (general, function) = (General::of(formula), OnceLock::new());
    let broken = General::if_any(formula.bytes(), || Some((with_symmetries_broken(formula, context.budget).ok()??, 0)));
    let walk = Entry::new(LOCAL_SEARCH, tuning::LOCAL_SEARCH, |_, _, budget| {
        budget.check_room(2 * formula.bytes())?;
        Ok(Box::new(Walk::new(formula, &[], seed)))
    });
    let lookahead = |quota| Entry::search("lookahead", quota, |_, _, _| Ok(lookahead_search(formula)));
    if formula.variables <= tuning::TINY && context.kernel.is_none() && suits_lookahead(formula) {
        return take_turns(vec![lookahead(Quota::ALONE)], start, f64::INFINITY, context);
    }
    if effort == Effort::Glance {
        return take_turns(vec![walk], start, tuning::GLANCE * size, context);
    }
    let pairs = formula.clauses.iter().map(|clause| clause.len().pow(2)).sum();
    let is_broken = || broken.is_made();
    let later = |quota| tuning::after_symmetries(quota, size);
    let mut entries = vec![
        walk,
        general.linear(tuning::linear(size), seed).until(&is_broken),
        general.learning(tuning::learning(size)).until(&is_broken),
        general.cores(tuning::cores(size), seed).until(&is_broken),
        broken.linear(later(tuning::linear(size)), seed),
        broken.learning(later(tuning::learning(size))),
        broken.cores(later(tuning::cores(size)), seed),
        general.narrow(tuning::narrow(pairs), seed),
        general.exchanges(exchanges(size).only_if(formula.weights.contains(&HARD)), seed),
    ];
    if suits_lookahead(formula) {
        let is_dense =
            formula.soft().filter(|(clause, _)| clause.len() > 1).count() > tuning::DENSE_CLAUSES * formula.variables;
        entries.push(lookahead(tuning::lookahead(is_dense)));
    }
    if formula.widest() <= 2 && context.budget.check_room(formula.bytes()).is_ok() {
        // A clause that costs as much as the best model is never broken by a better one.
        let weights: Vec<Cost> = formula.weights.iter().map(|&weight| weight.min(start.upper)).collect();
        entries.extend(quadratic::searches(function.get_or_init(|| formula.to_quadratic(&weights)), seed));
    }
    take_turns(entries, start, f64::INFINITY, context)
}
