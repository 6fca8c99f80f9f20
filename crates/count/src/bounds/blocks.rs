//! One bound: a partition of the variables into blocks, each with its exact sum.

use std::time::Duration;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use krom_core::base::{Budget, Limit, Lists};
use krom_core::formula::{Clauses, Lit};

use super::grouping::groups;
use super::residual::{Residual, free_sum, weight};
use crate::{Question, sum};

/// Below this size blocks grow fourfold in a round, since a count costs little more than starting it.
const SMALL_BLOCK: usize = 128;
/// A round is given up once its failures outnumber its mergers by this many.
const MAX_EXCESS_FAILURES: usize = 3;

/// What a round attempts.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most variables in a block.
    pub(super) size: usize,
    /// The time for the sum of one block.
    pub(super) allowance: Duration,
}

impl Effort {
    pub(super) const FIRST: Self = Self { size: 16, allowance: Duration::from_millis(10) };

    fn after(self, Round { mergers, failures, .. }: &Round) -> Self {
        let size = match (*mergers, *failures) {
            (0, 0) => self.size + self.size.div_ceil(4),
            (_, 0) if self.size < SMALL_BLOCK => 4 * self.size,
            (mergers, failures) if mergers > failures => 2 * self.size,
            _ => self.size - self.size / 4,
        };
        let allowance = self.allowance.saturating_mul(if *failures > 0 || size > 2 * self.size { 2 } else { 1 });
        Self { size: size.min(u32::MAX as usize / 4), allowance }
    }
}

#[derive(Default)]
struct Round {
    /// The variables of each union of blocks that is still to be tried.
    waiting: Vec<Vec<u32>>,
    mergers: usize,
    failures: usize,
}

pub(super) struct Blocks {
    /// By variable, the least one of its block.
    leaders: Vec<u32>,
    /// By variable, the sum of the block that it leads, or else one.
    sums: Vec<UBig>,
    /// By variable, the clauses that go with its block. Each clause has one owner.
    owned: Lists<u32>,
    /// Whether a clause that spans blocks is shortened to its owner's, rather than dropped.
    shortens: bool,
    effort: Effort,
    round: Option<Round>,
    is_exact: bool,
}

impl Blocks {
    /// For the upper bound.
    pub(super) fn relaxed(residual: &Residual, effort: Effort) -> Self {
        Self::single(residual, &Vec::from_iter(residual.clauses.iter().map(|clause| clause[0])), false, effort)
    }

    /// For the lower bound. `witnesses` has a literal of each clause, and no two are opposite.
    pub(super) fn tightened(residual: &Residual, witnesses: &[Lit], effort: Effort) -> Self {
        Self::single(residual, witnesses, true, effort)
    }

    /// With a block for each variable.
    fn single(residual: &Residual, owners: &[Lit], shortens: bool, effort: Effort) -> Self {
        let question = &residual.question_for(shortens);
        let mut sums: Vec<UBig> = (0..question.variables).map(|variable| free_sum(question, variable)).collect();
        let units = residual.fixed.iter().chain(if shortens { owners } else { &[] });
        units.for_each(|&unit| sums[unit.variable()] = weight(question, unit));
        let owned = Lists::grouped(sums.len(), || owners.iter().map(|owner| owner.variable()).zip(0u32..));
        Self { leaders: (0..sums.len() as u32).collect(), sums, owned, shortens, effort, round: None, is_exact: false }
    }

    /// Their product is the bound.
    pub(super) fn sums(&self) -> &[UBig] {
        &self.sums
    }

    /// Whether no clause spans blocks any more.
    pub(super) fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The time that the next step may take, if it is a merger.
    pub(super) fn allowance(&self) -> Option<Duration> {
        self.round.as_ref().map(|_| self.effort.allowance)
    }

    /// The most variables that the present round, or else the next, puts in a block.
    #[cfg(test)]
    pub(super) fn size(&self) -> usize {
        self.effort.size
    }

    /// Plans a round, or tries one of its mergers. Blocks whose union takes too long stay as they are.
    pub(super) fn step(&mut self, residual: &Residual, seed: u64, budget: &Budget) -> Result<(), Limit> {
        let Some(mut round) = self.round.take() else {
            let planned = groups(&residual.clauses, &self.leaders, self.effort.size, budget)?;
            self.is_exact = planned.is_none();
            self.round = planned.map(|waiting| Round { waiting, ..Round::default() });
            return Ok(());
        };
        if let Some(group) = round.waiting.pop() {
            let share = budget.share();
            share.end_share(self.effort.allowance);
            match self.sum_of(&group, residual, seed, &share) {
                Ok(sum) => {
                    for &variable in &group {
                        (self.leaders[variable as usize], self.sums[variable as usize]) = (group[0], UBig::ONE);
                    }
                    self.sums[group[0] as usize] = sum;
                    round.mergers += 1;
                }
                Err(_) => round.failures += 1,
            }
        }
        if round.waiting.is_empty() || round.failures >= round.mergers + MAX_EXCESS_FAILURES {
            self.effort = self.effort.after(&round);
        } else {
            self.round = Some(round);
        }
        Ok(())
    }

    fn sum_of(&self, group: &[u32], residual: &Residual, seed: u64, budget: &Budget) -> Result<UBig, Limit> {
        let (whole, members) =
            (&residual.question_for(self.shortens), || group.iter().map(|&variable| variable as usize));
        let local = |literal: &Lit| Some(literal.on(group.binary_search(&(literal.variable() as u32)).ok()?));
        let (mut clauses, mut meter) = (Clauses::default(), budget.meter());
        for &index in members().flat_map(|variable| &self.owned[variable]) {
            let clause = &residual.clauses[index as usize];
            meter.tick(clause.len())?;
            if self.shortens || clause.iter().all(|literal| local(literal).is_some()) {
                clauses.push(clause.iter().filter_map(local));
            }
        }
        let literals = members().flat_map(|variable| [true, false].map(|value| Lit::new(variable, value)));
        let weights = whole.weights.map(|_| Vec::from_iter(literals.map(|it| IBig::from(weight(whole, it)))));
        let shown = whole.shown.map(|_| Vec::from_iter(members().map(|variable| whole.is_shown(variable))));
        let (weights, shown) = (weights.as_deref(), shown.as_deref());
        let question = Question { variables: group.len(), helpers: 0, clauses: &clauses, weights, shown, kernel: None };
        Ok(sum(&question, seed, budget)?.unwrap_or_default().unsigned_abs())
    }
}
