//! Runs a search that neither learns nor caches, and whose branches therefore any thread can take.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use krom_core::base::{Budget, Limit};
use rayon::prelude::*;

use super::tally::Tally;
use crate::answer::Want;

/// A lane looks at the others' work after this many nanoseconds.
const SLICE: usize = 50_000;
/// The lanes' branches are dealt anew after this many nanoseconds of each.
const ROUND: usize = 4_000_000;

/// One thread's share of the branches, taken depth first. Each has a guess at its share of the whole search.
pub(super) trait Lane: Send + Sized {
    /// What all lanes read.
    type Rules: Send + Sync;
    type Branch;
    /// For the profile.
    const NAME: &'static str;

    /// The last is next.
    fn branches(&mut self) -> &mut Vec<Self::Branch>;
    /// The shares of the branches that it has finished, and of those that it holds.
    fn finished(&self) -> f64;
    fn unfinished(&self) -> f64;
    /// Takes a step, and more for about this many `nanoseconds`. Returns how many they were.
    fn run(&mut self, rules: &Self::Rules, nanoseconds: usize, budget: &Budget) -> Result<usize, Limit>;
    /// The tallies of all cubes, once no lane has a branch.
    fn tallies(lanes: Vec<Self>) -> Result<Vec<Tally>, Limit>;
}

pub(crate) trait Listing: Send {
    /// About how long all turns so far would have taken on one thread.
    fn nanoseconds(&self) -> f64;
    /// About how long it would take in all, at its recent pace.
    fn forecast(&self) -> f64;
    /// Goes on for about this many `nanoseconds` of one thread. Returns the tally if that was enough, and is then spent.
    fn resume(&mut self, nanoseconds: f64) -> Result<Option<Tally>, Limit>;
}

pub(super) struct Lanes<'a, L: Lane> {
    rules: L::Rules,
    /// One for each thread.
    lanes: Vec<L>,
    work: usize,
    /// The work and the finished share at two moments, the later at twice the work of the earlier or more.
    marks: [(usize, f64); 2],
    budget: &'a Budget,
}

impl<'a, L: Lane> Lanes<'a, L> {
    pub(super) fn new(
        rules: L::Rules,
        whole: L::Branch,
        tally: Tally,
        lane: impl Fn(&L::Rules, Tally) -> L,
        budget: &'a Budget,
    ) -> Self {
        // Samples need one running total, and an order that does not depend on timing.
        let threads = if tally.want == Want::Samples { 1 } else { rayon::current_num_threads() };
        let mut lanes = Vec::from_iter((0..threads).map(|_| lane(&rules, tally.clone())));
        lanes[0].branches().push(whole);
        Self { rules, lanes, work: 0, marks: [(0, 0.0); 2], budget }
    }

    fn finished(&self) -> f64 {
        self.lanes.iter().map(L::finished).sum()
    }

    /// Gives each lane whose branches are nearly done the largest branch of the lane that has most left.
    fn deal(&mut self) {
        for poor in 0..self.lanes.len() {
            let offer =
                |(place, lane): (usize, &mut L)| (lane.branches().len() > 1).then(|| (place, lane.unfinished()));
            let rich = self.lanes.iter_mut().enumerate().filter_map(offer).max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((rich, _)) = rich.filter(|&(_, share)| 8.0 * self.lanes[poor].unfinished() < share) {
                let branch = self.lanes[rich].branches().remove(0);
                self.lanes[poor].branches().insert(0, branch);
            }
        }
    }
}

impl<L: Lane> Listing for Lanes<'_, L> {
    fn nanoseconds(&self) -> f64 {
        self.work as f64
    }

    fn forecast(&self) -> f64 {
        let [(work, finished), _] = self.marks;
        let pace = (self.work - work) as f64 / (self.finished() - finished).max(1e-30);
        self.nanoseconds() + pace * self.lanes.iter().map(L::unfinished).sum::<f64>()
    }

    fn resume(&mut self, nanoseconds: f64) -> Result<Option<Tally>, Limit> {
        let end = self.work.saturating_add(nanoseconds as usize);
        while self.work <= end {
            let (work, limit) = (AtomicUsize::new(0), (ROUND * self.lanes.len()).min(end - self.work));
            self.lanes.par_iter_mut().try_for_each(|lane| {
                let _span = self.budget.span(L::NAME);
                while !lane.branches().is_empty() && work.load(Relaxed) <= limit {
                    work.fetch_add(lane.run(&self.rules, SLICE.min(limit), self.budget)?, Relaxed);
                    self.budget.check()?;
                }
                Ok(())
            })?;
            self.work += work.into_inner();
            if self.lanes.iter_mut().all(|lane| lane.branches().is_empty()) {
                return Ok(L::tallies(std::mem::take(&mut self.lanes))?.into_iter().reduce(Tally::joined));
            }
            if self.work >= 2 * self.marks[1].0 {
                self.marks = [self.marks[1], (self.work, self.finished())];
            }
            self.deal();
        }
        Ok(None)
    }
}
