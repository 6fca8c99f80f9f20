//! Models on demand, each made to settle as many open questions as it can.

use std::borrow::Cow;
use std::collections::VecDeque;

use krom_core::base::{Budget, Limit, Options, Result};
use krom_core::formula::{Clauses, Formula, Lit, Row, Rows, implications, mark_needed, strong_components, tidied};
use krom_core::sat::Oracle;
use rustc_hash::FxHashMap;

use super::repair::Repairer;
use crate::maxsat::model_with_rows;

/// A row whose sum can take more values than this on both sides of its bound makes poor clauses.
const MAX_NARROW_RANGE: i128 = if cfg!(test) { 1 } else { 64 };

/// Two literals that might hold together, or one literal twice.
pub(super) type Pair = [Lit; 2];

pub(super) struct Witnesses {
    oracle: Oracle,
    /// The clauses and the rows, if the oracle has only the clauses. The optimiser then decides what the rows refuse.
    linear: Option<(Formula, Rows)>,
    repairer: Repairer,
    variables: usize,
    clauses: Clauses,
    rng: fastrand::Rng,
    options: Options,
    budget: Budget,
}

/// A model. It also stands for each model that differs from it in one variable that no clause needs.
pub(super) struct Witness {
    values: Vec<bool>,
    is_needed: Vec<bool>,
}

impl Witness {
    fn shows(&self, [first, second]: Pair) -> bool {
        let can_flip = |literal: Lit| !self.is_needed[literal.variable()];
        match (first.holds(&self.values), second.holds(&self.values)) {
            (true, true) => true,
            (true, false) => can_flip(second),
            (false, true) => can_flip(first),
            (false, false) => first == second && can_flip(first),
        }
    }
}

fn is_wide(row: &Row) -> bool {
    row.degree.min(row.slack(|_| true)) > MAX_NARROW_RANGE
}

impl Witnesses {
    pub(super) fn new(formula: &Formula, options: &Options, budget: &Budget) -> Result<Self> {
        formula.check_well_posed()?;
        budget.enter("solving");
        let lowered = formula.has_rows().then(|| formula.lowered(budget)).transpose()?;
        let linear = lowered.filter(|(_, rows)| rows.list.iter().any(is_wide));
        let clausal = linear.as_ref().map_or_else(|| formula.clausal(budget), |(it, _)| Ok(Cow::Borrowed(it)))?;
        let (variables, clauses) = (clausal.variables, tidied(&clausal.clauses, budget)?);
        let oracle = Oracle::within_memory(variables, clauses.clone(), options.seed, budget)?;
        let rows = linear.as_ref().map_or(Vec::new(), |(_, rows)| rows.list.clone());
        let (repairer, rng) =
            (Repairer::new(variables, &clauses, rows, budget)?, fastrand::Rng::with_seed(options.seed));
        Ok(Self { oracle, linear, repairer, variables, clauses, rng, options: options.clone(), budget: budget.clone() })
    }

    /// Goes on under another budget.
    pub(super) fn resume(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.budget = budget.clone();
        self.oracle.resume(budget)
    }

    pub(super) fn find(&mut self, assumptions: &[Lit]) -> Result<Option<Witness>> {
        if !self.oracle.decide(assumptions)? {
            return Ok(None);
        }
        let (mut values, mut is_needed) = (self.oracle.model(self.variables), vec![false; self.variables]);
        let slack = |row: &Row, values: &[bool]| row.slack(|literal| literal.holds(values));
        if let Some((clausal, rows)) = &self.linear
            && rows.list.iter().any(|row| slack(row, &values) < 0)
        {
            let (narrowed, budget) = (clausal.with_units(assumptions), self.budget.hiding_bounds());
            let Some(model) = model_with_rows(narrowed, rows.clone(), &self.options, &budget)? else { return Ok(None) };
            values = model;
        }
        mark_needed(self.clauses.iter(), &values, &mut is_needed);
        for row in self.linear.iter().flat_map(|(_, rows)| &rows.list) {
            let slack = slack(row, &values);
            let needed = row.terms.iter().filter(|&&(literal, size)| size > slack && literal.holds(&values));
            needed.for_each(|(literal, _)| is_needed[literal.variable()] = true);
        }
        Ok(Some(Witness { values, is_needed }))
    }

    /// Questions about variables are best asked in this order.
    pub(super) fn rank(&self, variable: usize) -> u32 {
        self.repairer.ranks[variable]
    }

    /// By variable, a number that it shares only with variables that binary clauses make equal to it.
    pub(super) fn evident_classes(&self, budget: &Budget) -> Result<Vec<u32>, Limit> {
        let components = strong_components(&implications(self.variables, &self.repairer.clauses), budget)?;
        Ok((0..self.variables).map(|variable| components[Lit::new(variable, true).index()]).collect())
    }

    /// By variable, a key that tells apart the members of `classes` that differ in `witness`, or in a model near it.
    /// Each class is in the order of the ranks, and the first is looked into first.
    pub(super) fn keys<'c>(
        &mut self,
        witness: &Witness,
        classes: impl Iterator<Item = &'c Vec<usize>>,
        evident: &[u32],
    ) -> Vec<usize> {
        let (mut keys, mut members, mut fresh) = (Vec::from_iter(0..self.variables), Vec::new(), self.variables..);
        for (class, pair) in classes.zip(&mut fresh) {
            let needed = class.iter().copied().filter(|&variable| witness.is_needed[variable]);
            members.extend(needed.inspect(|&it| keys[it] = 2 * pair + usize::from(witness.values[it])));
        }
        self.repairer.start(&witness.values);
        let first = members.first().map_or(0, |&variable| self.rank(variable));
        members.sort_unstable_by_key(|&variable| self.rank(variable).wrapping_sub(first));
        let (mut latest, mut unused) = (FxHashMap::default(), 2 * fresh.start);
        for variable in members {
            let before = latest.insert(keys[variable], variable);
            let Some(other) = before.filter(|&it| keys[it] == keys[variable] && evident[it] != evident[variable])
            else {
                continue;
            };
            // The other may be far behind, so it keeps its value if it can.
            let kept = Lit::new(other, self.repairer.values[other]);
            for literal in [kept, !kept] {
                let Some(flipped) = self.repairer.reach([literal, !literal.on(variable)]) else { continue };
                // Those with one key had one value, so the flipped ones now differ from the rest.
                let mut successors = FxHashMap::default();
                for &it in flipped {
                    (keys[it], unused) = (*successors.entry(keys[it]).or_insert(unused), unused + 1);
                }
                latest.extend([other, variable].map(|it| (keys[it], it)));
                break;
            }
        }
        keys
    }

    /// Asks for the next model to have as many of `literals` as come easily.
    fn wish_for(&mut self, mut literals: Vec<Lit>) {
        self.rng.shuffle(&mut literals);
        self.oracle.steer(&literals);
    }

    /// Asks for random values of `variables` in the next model.
    pub(super) fn scatter(&mut self, variables: impl Iterator<Item = usize>) {
        let literals = variables.map(|variable| Lit::new(variable, self.rng.bool())).collect();
        self.wish_for(literals);
    }

    /// Those of `open` that no model holds with the `assumptions`, by their second literals; `None` if none holds those.
    pub(super) fn impossible(&mut self, assumptions: &[Lit], mut open: Vec<Pair>) -> Result<Option<Vec<Pair>>> {
        let (mut latest, mut impossible) = (self.find(assumptions)?, Vec::<Pair>::new());
        if latest.is_none() {
            return Ok(None);
        }
        self.repairer.suppose(assumptions);
        open.sort_by_key(|[_, second]| self.rank(second.variable()));
        let mut open = VecDeque::from(open);
        loop {
            if let Some(mut witness) = latest.take() {
                assumptions.iter().for_each(|literal| witness.is_needed[literal.variable()] = true);
                open.retain(|&pair| !witness.shows(pair));
                self.repairer.start(&witness.values);
                open.retain(|&pair| self.repairer.reach(pair).is_none());
                self.wish_for(open.iter().flatten().copied().filter(|&it| !self.repairer.is_denied(it)).collect());
            }
            let Some(pair @ [first, second]) = open.pop_front() else {
                impossible.sort_unstable_by_key(|&[_, second]| second);
                return Ok(Some(impossible));
            };
            if !pair.iter().any(|&literal| self.repairer.is_denied(literal)) {
                latest = self.find(&[assumptions, &pair].concat())?;
                if latest.is_some() {
                    continue;
                } else if first == second {
                    self.repairer.fix(!first);
                }
                if assumptions.is_empty() {
                    self.oracle.add(&[!first, !second][usize::from(first == second)..]);
                }
            }
            impossible.push(pair);
        }
    }
}
