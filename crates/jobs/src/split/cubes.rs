//! Chooses the cubes, by cutting the dearest part in two until there are enough.
//!
//! The [`Guide`] sees a simplified formula and only steers. A cube is dropped only if propagation on the formula as
//! given refutes it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit, WeightedFormula, tidied};
use krom_core::sat::Propagator;

use super::guide::Guide;

/// Refuted cubes make room for more cuts. Without a bound on those, splitting would turn into solving.
const CUTS_PER_PART: usize = 16;
/// Parts are even enough once none is dearer than this many times its due.
const UNEVEN: f64 = 1.5;
const BYTES_PER_VARIABLE: usize = 120;
const BYTES_PER_LITERAL: usize = 48;
/// Shortening a clause is worth this many times less for each literal that it has.
const LENGTH_DISCOUNT: f64 = 4.0;

/// A variable to branch on, with the share of the work that goes with each value, in order of value.
pub(super) struct Cut {
    pub(super) variable: usize,
    pub(super) shares: [f64; 2],
}

/// The cubes, dearest first. There are more than the least number `wanted` only while they are uneven.
pub(super) fn cut(
    formula: &WeightedFormula,
    wanted: RangeInclusive<usize>,
    seed: u64,
    budget: &Budget,
) -> Result<Vec<Vec<Lit>>, Limit> {
    let (uncut, (parts, most)) = (vec![Vec::new()], wanted.into_inner());
    if parts == 1 {
        return Ok(uncut);
    }
    budget.enter("splitting");
    let (variables, literals) =
        (formula.variable_count(), formula.hard.clauses.items().len() + formula.soft.items().len());
    let _room = budget.lease(BYTES_PER_VARIABLE * variables + BYTES_PER_LITERAL * literals)?;
    let (hard, soft) = (tidied(&formula.hard.clauses, budget)?, tidied(&formula.soft, budget)?);
    let Some(mut whole) = Residue::new(variables, hard, soft) else { return Ok(uncut) };
    let shown = formula.hard.shown().unwrap_or_else(|| vec![true; variables]);
    let mut guide = Guide::new(&formula.hard, &whole, &shown, parts, seed, budget)?;

    // By cost, whose bits are in the same order since it is not negative, and then by age.
    let mut open = BTreeMap::from([((1f64.to_bits(), 0), Vec::new())]);
    let (mut closed, mut total) = (Vec::new(), 1.0);
    for step in 0..CUTS_PER_PART * most {
        budget.check()?;
        let made = open.len() + closed.len();
        let Some(dearest) = open.last_entry() else { break };
        let cost = f64::from_bits(dearest.key().0);
        if made == most || (made >= parts && cost * parts as f64 <= UNEVEN * total) {
            break;
        }
        let cube = dearest.remove();
        whole.enter(cube.iter().copied());
        let is_open = |variable: usize| shown[variable] && !whole.propagator.is_assigned(variable);
        let guided = guide.as_mut().map(|guide| guide.cut(&cube, is_open, budget)).transpose()?.flatten();
        let Some(Cut { variable, mut shares }) = guided.or_else(|| busiest(&whole, is_open)) else {
            closed.push(cube);
            continue;
        };
        let is_refuted = Lit::both(variable).map(|literal| whole.refutes(literal));
        if guide.is_none() && is_refuted.contains(&true) {
            shares = [1.0; 2];
        }
        total -= cost;
        for value in (0..2).filter(|&value| !is_refuted[value]) {
            total += cost * shares[value];
            let key = ((cost * shares[value]).to_bits(), usize::MAX - 2 * step - value);
            open.insert(key, [&cube[..], &[Lit::both(variable)[value]]].concat());
        }
        budget.report(|progress| progress.fraction = Some((made as f64 / parts as f64).min(1.0)));
    }
    let cubes: Vec<_> = open.into_values().rev().chain(closed).collect();
    Ok(if cubes.is_empty() { uncut } else { cubes })
}

/// Where there is no plan: the variable that shortens most clauses with both its values.
fn busiest(residue: &Residue, is_open: impl Fn(usize) -> bool) -> Option<Cut> {
    let gains = residue.gains();
    let both = |variable: usize| gains[variable][0] * gains[variable][1];
    let variable =
        (0..gains.len()).filter(|&variable| is_open(variable)).max_by(|&a, &b| both(a).total_cmp(&both(b)))?;
    let [when_false, when_true] = gains[variable].map(f64::sqrt);
    Some(Cut { variable, shares: [when_true, when_false].map(|other| other / (when_false + when_true)) })
}

/// What is left of a formula under one cube at a time.
pub(super) struct Residue {
    pub(super) variables: usize,
    pub(super) hard: Clauses,
    pub(super) soft: Clauses,
    pub(super) propagator: Propagator,
    /// The length of the trail under no cube.
    units: usize,
}

impl Residue {
    /// `None` if propagation refutes the hard clauses.
    pub(super) fn new(variables: usize, hard: Clauses, soft: Clauses) -> Option<Self> {
        let propagator = Propagator::new(variables, &hard)?;
        Some(Self { variables, hard, soft, units: propagator.trail().len(), propagator })
    }

    /// Returns false if propagation refutes `cube`.
    pub(super) fn enter(&mut self, mut cube: impl Iterator<Item = Lit>) -> bool {
        self.propagator.undo(self.units);
        cube.all(|literal| self.propagator.assume(literal))
    }

    fn refutes(&mut self, literal: Lit) -> bool {
        let length = self.propagator.trail().len();
        let is_consistent = self.propagator.assume(literal);
        self.propagator.undo(length);
        !is_consistent
    }

    /// For each variable and value, a positive measure of the clauses that it would shorten.
    pub(super) fn gains(&self) -> Vec<[f64; 2]> {
        let (propagator, mut gains) = (&self.propagator, vec![[0.25; 2]; self.variables]);
        for clause in self.hard.iter().chain(self.soft.iter()) {
            let open = || clause.iter().filter(|literal| !propagator.is_assigned(literal.variable()));
            let length = open().count();
            if length >= 2 && !clause.iter().any(|&literal| propagator.holds(literal)) {
                let gain = LENGTH_DISCOUNT.powi(2 - length.min(32) as i32);
                open().for_each(|literal| gains[literal.variable()][usize::from(!literal.value())] += gain);
            }
        }
        gains
    }
}
