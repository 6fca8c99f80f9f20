//! Builds one model after another, each to cover as many open combinations as it can.
//!
//! A model starts from one open combination of the literals that lack most, which a solver has shown to be possible.
//! It grows by clause learning, in which each decision is the literal that completes most open combinations.

use std::cmp::Reverse;

use krom_core::base::{Limit, Meter, Result};
use krom_core::formula::Lit;
use krom_core::sat::Cdcl;

use super::choice::{Choice, choices};
use super::finder::{Finder, assume};
use super::open::Open;
use super::sample::Sample;

/// After this many conflicts a model is left to the solver, whose own decisions suit a hard formula better.
const MAX_CONFLICTS: usize = 300;
/// One ranking of the literals serves for this share of them, which keeps the work on a model about linear.
const RANKING_SHARE: usize = 256;

/// Adds models until the sample is complete or full, and returns whether it is complete.
pub(super) fn cover(sample: &mut Sample, finder: &mut Finder, rng: &mut fastrand::Rng) -> Result<bool> {
    let Sample { distinct: variables, strength, budget, .. } = *sample;
    let mut literals: Vec<Lit> = (0..2 * variables).map(Lit::from_index).collect();
    let (mut open, mut meter) = (Open::all(&literals, strength, budget)?, budget.meter());
    let literals_of = |row: &[bool]| Vec::from_iter((0..variables).map(|variable| Lit::new(variable, row[variable])));
    sample.rows.iter().try_for_each(|row| open.cover(&literals_of(row), &mut meter))?;
    for stem in choices(&literals, strength - 1) {
        close_refuted(&mut open, &mut finder.cdcl, stem, variables, &mut meter)?;
    }
    loop {
        if strength > 1 {
            rng.shuffle(&mut literals);
            literals.retain(|&literal| open.degree(literal) > 0);
            literals.sort_by_key(|&literal| Reverse(open.degree(literal)));
        }
        let start = possible_combination(&mut open, finder, &literals, variables, &mut meter)?;
        let Some(start) = start.filter(|_| !sample.is_full()) else { return Ok(start.is_none()) };
        Draft::new(&open, &mut finder.cdcl, start, variables).grow(&literals, &mut meter)?;
        let row = finder.completed(&start, variables, rng)?;
        open.cover(&literals_of(&row), &mut meter)?;
        sample.push(row)?;
    }
}

/// Closes the combinations of `stem` that propagation refutes. It starts and ends on level 0.
fn close_refuted(
    open: &mut Open,
    cdcl: &mut Cdcl,
    stem: Choice,
    variables: usize,
    meter: &mut Meter,
) -> Result<(), Limit> {
    if open.size(&stem) == 0 {
        return meter.tick(1);
    }
    let (fixed, work) = (cdcl.trail().len(), cdcl.work);
    let refuted: Vec<Lit> = if assume(cdcl, &stem) {
        cdcl.trail()[fixed..].iter().filter(|literal| literal.variable() < variables).map(|&literal| !literal).collect()
    } else {
        open.partners(&stem).collect()
    };
    cdcl.backtrack(0);
    refuted.iter().for_each(|&last| open.close(stem, last));
    meter.tick(1 + refuted.len() + cdcl.work - work)
}

/// The first open combination, in the order of `literals`, that has a model. Those before it are closed.
fn possible_combination(
    open: &mut Open,
    finder: &mut Finder,
    literals: &[Lit],
    variables: usize,
    meter: &mut Meter,
) -> Result<Option<Choice>, Limit> {
    for stem in choices(literals, open.strength - 1) {
        loop {
            // What has been learned since may refute more.
            close_refuted(open, &mut finder.cdcl, stem, variables, meter)?;
            let Some(last) = open.partners(&stem).max_by_key(|&literal| open.degree(literal)) else { break };
            meter.tick(open.size(&stem))?;
            if finder.model_with(&stem.with(last))?.is_some() {
                return Ok(Some(stem.with(last)));
            }
            open.close(stem, last);
        }
    }
    Ok(None)
}

/// A model in the making, on the trail of `cdcl`.
struct Draft<'a> {
    open: &'a Open<'a>,
    cdcl: &'a mut Cdcl,
    /// It has a model, so no conflict refutes it.
    start: Choice,
    /// For each literal, the open combinations that it makes with those of `counted`.
    gains: Vec<i64>,
    /// The literals to be covered among the first `seen` of the trail.
    counted: Vec<Lit>,
    seen: usize,
    conflicts: usize,
}

impl<'a> Draft<'a> {
    fn new(open: &'a Open<'a>, cdcl: &'a mut Cdcl, start: Choice, variables: usize) -> Self {
        let mut gains = vec![0; 2 * variables];
        if open.strength == 1 {
            open.partners(&[]).for_each(|literal| gains[literal.index()] = 1);
        }
        Self { open, cdcl, start, gains, counted: Vec::new(), seen: 0, conflicts: 0 }
    }

    /// Leaves a trail that holds the start and has no conflict, but need not extend to a model.
    fn grow(mut self, literals: &[Lit], meter: &mut Meter) -> Result<(), Limit> {
        self.take_start(meter)?;
        self.take_gains(literals, meter)?;
        // What is left has no literal that completes a combination by itself.
        let free: Vec<Lit> = literals.iter().copied().filter(|&literal| !self.cdcl.holds(!literal)).collect();
        for stem in choices(&free, self.open.strength - 1) {
            meter.tick(1)?;
            if self.conflicts >= MAX_CONFLICTS {
                break;
            }
            let is_settled = stem.iter().any(|&it| self.cdcl.holds(!it)) || stem.iter().all(|&it| self.cdcl.holds(it));
            if is_settled || !self.has_partner(&stem) {
                continue;
            }
            let level = self.cdcl.level();
            if assume(self.cdcl, &stem) && self.has_partner(&stem) {
                self.take_gains(&free, meter)?;
            } else {
                self.cdcl.backtrack(level);
            }
        }
        Ok(())
    }

    fn has_partner(&self, stem: &[Lit]) -> bool {
        self.open.partners(stem).any(|literal| !self.cdcl.holds(!literal))
    }

    /// Decides those of `literals` that complete open combinations, the best first.
    fn take_gains(&mut self, literals: &[Lit], meter: &mut Meter) -> Result<(), Limit> {
        let mut ranked = Vec::new();
        while self.conflicts < MAX_CONFLICTS {
            self.count_trail(meter)?;
            meter.tick(literals.len())?;
            let gains = |literal: &&Lit| self.gains[literal.index()] > 0 && !self.cdcl.is_assigned(literal.variable());
            ranked.clear();
            ranked.extend(literals.iter().filter(gains).zip(0u32..).map(|(&it, at)| (-self.gains[it.index()], at, it)));
            if ranked.is_empty() {
                break;
            }
            let last = ranked.len() / RANKING_SHARE;
            ranked.select_nth_unstable(last);
            ranked[..last].sort_unstable();
            for &(_, _, literal) in &ranked[..=last] {
                if !self.cdcl.is_assigned(literal.variable()) && !self.decide(literal, meter)? {
                    self.take_start(meter)?;
                    break;
                }
            }
        }
        Ok(())
    }

    fn take_start(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        while let Some(&literal) = self.start.iter().find(|literal| !self.cdcl.is_assigned(literal.variable())) {
            self.decide(literal, meter)?;
        }
        Ok(())
    }

    /// Returns false after a conflict, which may have undone any number of decisions.
    fn decide(&mut self, literal: Lit, meter: &mut Meter) -> Result<bool, Limit> {
        let (conflicts, work) = (self.conflicts, self.cdcl.work);
        let mut is_consistent = self.cdcl.decide(literal);
        while !is_consistent {
            self.conflicts += 1;
            let learnt = self.cdcl.learn();
            self.cdcl.backtrack(learnt.level);
            self.seen = self.seen.min(self.cdcl.trail().len());
            while let Some(undone) = self.counted.pop_if(|literal| !self.cdcl.holds(*literal)) {
                self.add_gains(undone, -1, meter)?;
            }
            is_consistent = self.cdcl.apply(learnt);
        }
        meter.tick(self.cdcl.work - work)?;
        Ok(self.conflicts == conflicts)
    }

    fn count_trail(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        while let Some(&literal) = self.cdcl.trail().get(self.seen) {
            self.seen += 1;
            if literal.index() < self.gains.len() && self.open.degree(literal) > 0 {
                self.add_gains(literal, 1, meter)?;
                self.counted.push(literal);
            }
        }
        Ok(())
    }

    /// For the stems that `literal` makes with those counted. Only at a strength above 1 has any literal a degree.
    fn add_gains(&mut self, literal: Lit, change: i64, meter: &mut Meter) -> Result<(), Limit> {
        for rest in choices(&self.counted, self.open.strength - 2) {
            let stem = rest.with(literal);
            meter.tick(1 + self.open.size(&stem))?;
            self.open.partners(&stem).for_each(|partner| self.gains[partner.index()] += change);
        }
        Ok(())
    }
}
