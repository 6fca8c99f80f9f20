//! Races searches with different rankings, since their running times differ by orders of magnitude and cannot be
//! foretold from the widths.
//!
//! It is a knockout. Two searches that have worked equally long are compared by how far they have come, and the winner
//! goes on until it has worked [`GROWTH`] times as long. The losers together cost about as much as the winner.

use rayon::prelude::*;

use super::algebra::Algebra;
use super::clauses::{ClauseSearch, Shortcuts};
use crate::budget::Budget;
use crate::decompose::Ranker;
use crate::error::Limit;
use crate::formula::Clauses;

/// A newcomer's steps: this many, and [`WORK_PER_LITERAL`] more for each literal of the formula.
const FIRST_WORK: usize = 4_000_000;
const WORK_PER_LITERAL: usize = 100;
const GROWTH: usize = 4;
/// About how long a step takes.
const STEP_NANOSECONDS: f64 = 5.0;
/// The share of a newcomer's time that its decomposition may take besides.
const RANKING_SHARE: f64 = 0.5;

struct Runner<'a, A: Algebra> {
    search: ClauseSearch<'a, A>,
    wins: u32,
    /// The search's work at which it next meets another.
    goal: usize,
}

pub(crate) struct Race<'a, A: Algebra> {
    clauses: &'a Clauses,
    /// Each newcomer gets a copy.
    algebra: A,
    ranker: Ranker<'a>,
    /// Those that wait for an equal, with different numbers of wins, and those that are short of their goals.
    waiting: Vec<Runner<'a, A>>,
    running: Vec<Runner<'a, A>>,
    work: usize,
    budget: &'a Budget,
}

impl<'a, A: Algebra> Race<'a, A> {
    /// The `clauses` must have a model, and none may mention a variable twice.
    pub(crate) fn new(variables: usize, clauses: &'a Clauses, algebra: A, seed: u64, budget: &'a Budget) -> Self {
        let ranker = Ranker::new(variables, clauses, seed);
        Self { clauses, algebra, ranker, waiting: Vec::new(), running: Vec::new(), work: 0, budget }
    }

    /// About how long all turns so far would have taken on one thread.
    pub(crate) fn nanoseconds(&self) -> f64 {
        self.work as f64 * STEP_NANOSECONDS + self.ranker.work
    }

    /// Takes one turn, which is short beside all before it. Returns the formula's value if a search has found it.
    pub(crate) fn turn(&mut self) -> Result<Option<(A::Value, A)>, Limit> {
        let first_work =
            crate::knob("FIRST", FIRST_WORK as f64) as usize + WORK_PER_LITERAL * self.clauses.items().len();
        let lanes = if self.work == 0 { 1 } else { rayon::current_num_threads() };
        while self.running.len() < lanes {
            self.budget.check()?;
            let ranking = self.ranker.next(RANKING_SHARE * STEP_NANOSECONDS * first_work as f64);
            if self.clauses.len() > 100 {
                crate::trace(format!(
                    "part {} vars {} clauses: width {} cost {:.1}",
                    ranking.order.len(),
                    self.clauses.len(),
                    ranking.width,
                    ranking.log_cost
                ));
            }
            let search =
                ClauseSearch::new(self.clauses, &ranking, self.algebra.fresh(), Shortcuts::default(), self.budget)?;
            self.running.push(Runner { search, wins: 0, goal: first_work });
        }
        let turn = first_work.max(self.work / 16 / lanes);
        let run = |runner: &mut Runner<A>| {
            let before = runner.search.work();
            let value = runner.search.resume(turn.min(runner.goal.saturating_sub(before)))?;
            Ok((value, runner.search.work() - before))
        };
        let outcomes: Vec<_> = self.running.par_iter_mut().map(run).collect::<Result<_, Limit>>()?;
        for (runner, (value, work)) in std::mem::take(&mut self.running).into_iter().zip(outcomes) {
            self.work += work;
            if self.clauses.len() > 100 && (value.is_some() || runner.search.work() >= runner.goal) {
                crate::trace(format!(
                    "{} {} work {:.1} of {:.1} progress {:.1} {:?}",
                    if value.is_some() { "searched" } else { "goal" },
                    runner.wins,
                    runner.search.work() as f64 / 1e6,
                    self.work as f64 / 1e6,
                    runner.search.progress().log2(),
                    runner.search.stats
                ));
            }
            match value {
                Some(value) => return Ok(Some((value, runner.search.into_algebra()))),
                None if runner.search.work() < runner.goal => self.running.push(runner),
                None => self.arrive(runner),
            }
        }
        if self.work as f64 > crate::knob("LIMIT", 1e18) {
            return Err(Limit::Time);
        }
        Ok(None)
    }

    fn arrive(&mut self, runner: Runner<'a, A>) {
        if crate::knob("SOLO", 0.0) > 0.0 {
            return self.running.push(Runner { goal: runner.goal * GROWTH, wins: runner.wins + 1, ..runner });
        }
        let Some(place) = self.waiting.iter().position(|other| other.wins == runner.wins) else {
            return self.waiting.push(runner);
        };
        let other = self.waiting.swap_remove(place);
        let winner = if runner.search.progress() > other.search.progress() { runner } else { other };
        self.running.push(Runner { wins: winner.wins + 1, goal: winner.goal.saturating_mul(GROWTH), ..winner });
    }
}
