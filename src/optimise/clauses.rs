//! Plans for weighted clauses. Binary ones are handed on as a quadratic function or a graph where that loses nothing.

use std::sync::OnceLock;

use super::narrow::{Factors, MAX_NARROW_CLAUSE, Narrow};
use super::{Bounds, Context, Effort, Entry, LOCAL_SEARCH, by_parts, growth, quadratic, stable, take_turns};
use crate::bound::{lookahead_search, suits_lookahead};
use crate::budget::Budget;
use crate::cores::Cores;
use crate::error::Limit;
use crate::formula::{Cost, HARD, Lit, SoftCnf};
use crate::learning::Learning;
use crate::linear::Linear;
use crate::local::Walk;
use crate::reduce::{Goals, Penalties, restricted};
use crate::sat::Propagator;

/// A part with no more variables is searched at once.
const TINY: usize = 12;

/// The least cost of `formula`, starting from a model of its hard clauses.
pub(crate) fn minimise_clauses(formula: &SoftCnf, model: Vec<bool>, context: Context) -> Bounds {
    let mut bounds = Bounds { lower: formula.constant, upper: formula.cost(&model), values: model };
    bounds.tell(context.report);
    if formula.widest() <= 2 {
        bounds = growth::minimise(formula, bounds, context);
    }
    directly(formula, bounds, context)
}

pub(super) fn directly(formula: &SoftCnf, bounds: Bounds, context: Context) -> Bounds {
    if bounds.is_closed() || context.budget.check_room(3 * formula.bytes()).is_err() {
        return bounds;
    }
    let formula = settled(formula, &bounds);
    if formula.widest() <= 2 {
        let has_hard_clauses = formula.weights.contains(&HARD);
        if has_hard_clauses && let Ok(Some(goals)) = Goals::of(&formula, context.budget) {
            let lift = |chosen: Vec<bool>| goals.lift(&chosen, bounds.values.clone());
            let job = |context: Context| stable::minimise(&goals.conflicts, context);
            let found = context.through(goals.offset, lift, |values| formula.cost(values), job);
            return bounds.merged(found);
        }
        if let Ok(Some(penalties)) = Penalties::of(&formula, bounds.upper + 1, context.budget) {
            let lift = |found: Vec<bool>| {
                penalties
                    .mended(kept_outside(&formula, &found, &bounds.values))
                    .unwrap_or_else(|| bounds.values.clone())
            };
            let function = formula.to_quadratic(&penalties.weights);
            let job = |context: Context| quadratic::minimise(&function, &bounds.values, context);
            let found = context.through(0, lift, |values| formula.cost(values), job);
            return bounds.merged(found);
        }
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

/// `found` on the variables that `formula` mentions, and `model` on the others.
fn kept_outside(formula: &SoftCnf, found: &[bool], model: &[bool]) -> Vec<bool> {
    let mut values = model.to_vec();
    formula.clauses.items().iter().for_each(|literal| values[literal.variable()] = found[literal.variable()]);
    values
}

/// Makes hard the clauses that are too heavy to give up, and propagates the hard units, which the best model meets.
pub(super) fn settled(formula: &SoftCnf, bounds: &Bounds) -> SoftCnf {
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
    let (shared, function) = (Clauses::of(formula), OnceLock::new());
    let walk = Entry::new(LOCAL_SEARCH, 0.4, 0.0, |_, _, budget| {
        budget.check_room(2 * formula.bytes())?;
        Ok(Box::new(Walk::new(formula, seed)))
    });
    let lookahead = |share, delay| Entry::new("lookahead", share, delay, |_, _, _| Ok(lookahead_search(formula)));
    if formula.variables <= TINY && context.kernel.is_none() && suits_lookahead(formula) {
        return take_turns(vec![lookahead(1.0, 0.0)], start, f64::INFINITY, context);
    }
    if effort == Effort::Glance {
        return take_turns(vec![walk], start, 100.0 * size, context);
    }
    // The larger the formula, the more a node of a search costs, and the less hope there is but in cores.
    let mut entries = vec![
        walk,
        shared.linear((10_000.0 / size).clamp(0.15, 1.0), 1e5 + 200.0 * size, seed),
        shared.learning((3000.0 / size).clamp(0.05, 3.0), 5e5 + 500.0 * size),
        shared.cores((size / 20_000.0).clamp(1.0, 3.0), 1e5 + 20.0 * size, seed),
        shared.narrow(
            1e6 + 300.0 * formula.clauses.iter().map(|clause| clause.len().pow(2) * 5).sum::<usize>() as f64,
            seed,
        ),
    ];
    if suits_lookahead(formula) {
        let is_dense = formula.soft().filter(|(clause, _)| clause.len() > 1).count() > 4 * formula.variables;
        entries.push(lookahead(if is_dense { 30.0 } else { 0.5 }, 1e5));
    }
    if formula.widest() <= 2 && context.budget.check_room(formula.bytes()).is_ok() {
        // A clause that costs as much as the best model is never broken by a better one.
        let weights: Vec<Cost> = formula.weights.iter().map(|&weight| weight.min(start.upper)).collect();
        entries.extend(quadratic::searches(function.get_or_init(|| formula.to_quadratic(&weights)), seed));
    }
    take_turns(entries, start, f64::INFINITY, context)
}

/// A problem in the forms that the general methods take, each made when it is first needed.
pub(super) struct Clauses<'a> {
    make: Box<dyn Fn() -> (SoftCnf, Cost) + Sync + 'a>,
    formula: OnceLock<(SoftCnf, Cost)>,
    factors: OnceLock<Option<Factors>>,
    /// About what the clauses take.
    bytes: usize,
}

impl<'a> Clauses<'a> {
    /// `make` gives the clauses, and the problem's cost less theirs.
    pub(super) fn new(bytes: usize, make: impl Fn() -> (SoftCnf, Cost) + Sync + 'a) -> Self {
        Self { make: Box::new(make), formula: OnceLock::new(), factors: OnceLock::new(), bytes }
    }

    fn of(formula: &'a SoftCnf) -> Self {
        Self::new(formula.bytes(), || (formula.clone(), 0))
    }

    /// The clauses, for a method whose own forms of them are a few times as large.
    fn formula(&self, budget: &Budget) -> Result<&(SoftCnf, Cost), Limit> {
        budget.check_room(5 * self.bytes)?;
        Ok(self.formula.get_or_init(&self.make))
    }

    pub(super) fn cores(&self, share: f64, delay: f64, seed: u64) -> Entry<'_> {
        Entry::new("cores", share, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Cores::new(formula, *offset, seed, budget)?))
        })
    }

    pub(super) fn linear(&self, share: f64, delay: f64, seed: u64) -> Entry<'_> {
        Entry::new("linear", share, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Linear::new(formula, *offset, seed, budget)?))
        })
    }

    pub(super) fn learning(&self, share: f64, delay: f64) -> Entry<'_> {
        Entry::new("learning", share, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            Ok(Box::new(Learning::new(formula, *offset, budget)?))
        })
    }

    pub(super) fn narrow(&self, delay: f64, seed: u64) -> Entry<'_> {
        Entry::new("narrow", 0.3, delay, move |_, _, budget| {
            let (formula, offset) = self.formula(budget)?;
            let factors =
                || (formula.widest() <= MAX_NARROW_CLAUSE).then(|| Factors::new(formula, *offset, budget).ok())?;
            let factors = self.factors.get_or_init(factors).as_ref().ok_or(Limit::Memory)?;
            Ok(Box::new(Narrow::new(factors, seed, budget)))
        })
    }
}
