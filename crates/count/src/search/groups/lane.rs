//! One thread's share of the branches, and the keys of the models that it has found.
//!
//! A key has the values of the variables that the tally reads, or of the shown ones if any are hidden. The search thus adds only
//! machine words, and the weights are multiplied in once for each key.

use krom_core::base::{Budget, Lease, Limit, vectorised};
use rustc_hash::FxHashMap;

use super::rules::{Branch, Key, Outcome, Rules};
use crate::search::listing::Lane;
use crate::search::tally::Tally;

/// Without hidden variables, the keys are weighed and forgotten at this many.
const MAX_UNWEIGHED: usize = 1 << 14;
/// More would take too long to sort without a look at the budget.
const MAX_KEYS: usize = 1 << 24;
/// In a table that is growing, or with the list that is sorted at the end.
const BYTES_PER_KEY: usize = 4 * size_of::<(Key, u128)>();

/// Aligned, so that neighbours share no cache line.
#[repr(align(128))]
pub(super) struct GroupLane<'a, const PLANES: usize, const W: usize> {
    branches: Vec<Branch<PLANES, W>>,
    /// For each key, its models so far. Each branch adds less than 2^64, so this cannot overflow.
    models: FxHashMap<Key, u128>,
    /// By variable, its bit in a key, or zero.
    bits: Vec<Key>,
    is_projected: bool,
    tally: Tally,
    finished: f64,
    lease: Option<Lease<'a>>,
    budget: &'a Budget,
}

impl<'a, const PLANES: usize, const W: usize> GroupLane<'a, PLANES, W> {
    pub(super) fn new(bits: Vec<Key>, is_projected: bool, tally: Tally, budget: &'a Budget) -> Self {
        let (branches, models, lease) = Default::default();
        Self { branches, models, bits, is_projected, tally, finished: 0.0, lease, budget }
    }

    /// Follows one way down to a leaf.
    #[inline(always)]
    fn descend(&mut self, mut branch: Branch<PLANES, W>, rules: &Rules<PLANES, W>, work: &mut usize) {
        // One model is enough for an assignment to the shown variables.
        let mut may_be_known = self.is_projected;
        loop {
            match rules.settle(&mut branch, work) {
                Outcome::Conflict => break,
                Outcome::Satisfied => {
                    *self.models.entry(branch.key).or_default() += u128::from(branch.ways);
                    *work += 10 + (self.models.len() >> 12).min(80);
                    break;
                }
                Outcome::Open(group) => {
                    if may_be_known && rules.has_key(&branch) {
                        may_be_known = false;
                        if self.models.contains_key(&branch.key) {
                            break;
                        }
                    }
                    rules.split(&mut branch, group, &mut self.branches);
                }
            }
        }
        self.finished += branch.share;
    }

    /// Moves the `models` into the tally.
    fn weigh(&mut self, mut models: Vec<(Key, u128)>) -> Result<(), Limit> {
        let mut meter = self.budget.meter();
        models.sort_unstable_by_key(|&(key, _)| key);
        for same in models.chunk_by(|a, b| a.0 == b.0) {
            meter.tick(32)?;
            let ways = if self.is_projected { 1 } else { same.iter().map(|&(_, ways)| ways).sum() };
            self.tally.add(|variable| Some(same[0].0 & self.bits[variable] != 0), 0, ways);
        }
        Ok(())
    }
}

impl<const PLANES: usize, const W: usize> Lane for GroupLane<'_, PLANES, W> {
    type Rules = Rules<PLANES, W>;
    type Branch = Branch<PLANES, W>;
    const NAME: &'static str = "groups";

    fn branches(&mut self) -> &mut Vec<Self::Branch> {
        &mut self.branches
    }

    fn finished(&self) -> f64 {
        self.finished
    }

    fn unfinished(&self) -> f64 {
        self.branches.iter().map(|branch| branch.share).sum()
    }

    fn run(&mut self, rules: &Self::Rules, nanoseconds: usize, _: &Budget) -> Result<usize, Limit> {
        let (mut work, capacity) = (0, self.models.capacity());
        vectorised(
            #[inline(always)]
            || {
                while let Some(branch) = self.branches.pop_if(|_| work <= nanoseconds) {
                    self.descend(branch, rules, &mut work);
                }
            },
        );
        if !self.is_projected && self.models.len() > MAX_UNWEIGHED {
            let models = self.models.drain().collect();
            self.weigh(models)?;
        } else if self.models.len() > MAX_KEYS {
            return Err(Limit::Memory);
        } else if self.models.capacity() > capacity.max(MAX_UNWEIGHED) {
            self.lease = None;
            self.lease = Some(self.budget.lease(BYTES_PER_KEY * self.models.capacity())?);
        }
        Ok(work + std::mem::take(&mut self.tally.work))
    }

    fn tallies(mut lanes: Vec<Self>) -> Result<Vec<Tally>, Limit> {
        let models = lanes.iter_mut().flat_map(|lane| std::mem::take(&mut lane.models)).collect();
        lanes[0].weigh(models)?;
        Ok(lanes.into_iter().map(|lane| lane.tally).collect())
    }
}
