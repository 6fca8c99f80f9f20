//! Lists the models of binary clauses and a few long ones, as a constraint solver would: each long clause is one
//! variable, whose domain is its literals.
//!
//! A node is a few bitsets, and takes a tenth of the time of one in the clause search. Nothing is learned or cached, so
//! this wins where models are few and hard to find.

mod lane;
mod propagation;
mod tally;
#[cfg(test)]
mod tests;

use std::sync::atomic::AtomicUsize;

use dashu_int::IBig;
use rayon::prelude::*;

use crate::base::{Budget, Limit};
use crate::count::simplify::{Scales, Simplified};
use crate::formula::Clauses;
use lane::Lane;
use propagation::Rules;

/// The rules take memory that grows with the square of these.
const MAX_VARIABLES: usize = 2048;
const MAX_LONG_CLAUSES: usize = 2048;
/// If more than one clause in this many is long, a node is too slow to do without learning.
const CLAUSES_PER_LONG: usize = 32;
/// The lanes' branches are dealt anew after this many nanoseconds of each.
const ROUND: usize = 4_000_000;

pub(crate) struct DomainSearch<'a> {
    rules: Rules,
    /// One for each thread.
    lanes: Vec<Lane<'a>>,
    work: usize,
    /// The work and the finished share at two moments, the later at twice the work of the earlier or more.
    marks: [(usize, f64); 2],
    budget: &'a Budget,
}

impl<'a> DomainSearch<'a> {
    pub(crate) fn fits(formula: &Simplified) -> bool {
        formula.variables <= MAX_VARIABLES && long_clauses(formula) <= MAX_LONG_CLAUSES
    }

    /// Whether the search has a chance against the others.
    pub(crate) fn suits(formula: &Simplified) -> bool {
        Self::fits(formula) && (1..=formula.clauses.len() / CLAUSES_PER_LONG).contains(&long_clauses(formula))
    }

    /// The `clauses` must have a model, and none may mention a variable twice.
    pub(crate) fn new(clauses: &Clauses, scales: &'a Scales, budget: &'a Budget) -> Result<Self, Limit> {
        let rules = Rules::new(clauses, &scales.is_hidden, budget)?;
        let mut lanes: Vec<Lane> = (0..rayon::current_num_threads()).map(|_| Lane::new(&rules, scales)).collect();
        lanes[0].start(&rules);
        Ok(Self { rules, lanes, work: 0, marks: [(0, 0.0); 2], budget })
    }

    /// About how long all turns so far would have taken on one thread.
    pub(crate) fn nanoseconds(&self) -> f64 {
        self.work as f64
    }

    /// About how long it would take in all, at its recent pace.
    pub(crate) fn forecast(&self) -> f64 {
        let [(work, finished), _] = self.marks;
        let pace = (self.work - work) as f64 / (self.finished() - finished).max(1e-30);
        self.nanoseconds() + pace * self.lanes.iter().map(Lane::unfinished).sum::<f64>()
    }

    fn finished(&self) -> f64 {
        self.lanes.iter().map(|lane| lane.finished).sum()
    }

    /// Goes on for about this many `nanoseconds` of one thread. Returns the sum if that was enough, and is then spent.
    pub(crate) fn resume(&mut self, nanoseconds: f64) -> Result<Option<IBig>, Limit> {
        let end = self.work.saturating_add(nanoseconds as usize);
        while self.work <= end {
            let (work, limit) = (AtomicUsize::new(0), (ROUND * self.lanes.len()).min(end - self.work));
            self.lanes.par_iter_mut().try_for_each(|lane| lane.run(&self.rules, &work, limit, self.budget))?;
            self.work += work.into_inner();
            if self.lanes.iter().all(|lane| lane.branches.is_empty()) {
                return Ok(Some(self.lanes.iter_mut().map(|lane| lane.tally.finish()).sum()));
            }
            if self.work >= 2 * self.marks[1].0 {
                self.marks = [self.marks[1], (self.work, self.finished())];
            }
            self.deal();
        }
        Ok(None)
    }

    /// Gives each lane whose branches are nearly done the largest branch of the lane that has most left.
    fn deal(&mut self) {
        for poor in 0..self.lanes.len() {
            let givers = (0..self.lanes.len()).filter(|&lane| self.lanes[lane].branches.len() > 1);
            let rich = givers.max_by(|&a, &b| self.lanes[a].unfinished().total_cmp(&self.lanes[b].unfinished()));
            if let Some(rich) = rich.filter(|&rich| 8.0 * self.lanes[poor].unfinished() < self.lanes[rich].unfinished())
            {
                let branch = self.lanes[rich].branches.remove(0);
                self.lanes[poor].branches.insert(0, branch);
            }
        }
    }
}

fn long_clauses(formula: &Simplified) -> usize {
    formula.clauses.iter().filter(|clause| clause.len() > 2).count()
}
