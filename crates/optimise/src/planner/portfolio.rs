//! Lets several methods work on one problem: in turns. On several threads, each takes turns on its own branches of
//! every search, and the other methods are dealt out.

use std::time::Duration;

use krom_core::base::{Budget, Limit};

use super::pool::Pool;
use super::tuning::Quota;
use super::tuning::portfolio::{
    BESIDE_FORCED, IDLE_WORK, LEADER_BONUS, LONG_RUN, LONG_RUN_SHARE, MAX_BOOST, MAX_URGENCY, OPEN_HORIZON,
    SOLITARY_WORK, STALE_AFTER, TURN_OVERHEAD, URGENT_AFTER,
};
use crate::board::{Board, Bounds, Context, Method, Turn};
use crate::forms::Cost;

pub(super) const LOCAL_SEARCH: &str = "local search";

type Maker<'a> = dyn for<'b> Fn(&'b &'a (), &Board, &'b Budget) -> Result<Box<dyn Method + 'b>, Limit> + Sync + 'a;

pub(super) struct Entry<'a> {
    name: &'static str,
    quota: Quota,
    make: Box<Maker<'a>>,
    /// Whether its method gives and takes branches.
    is_search: bool,
    /// Whether it only looks for better assignments.
    is_heuristic: bool,
    /// Whether a better entry has taken its place.
    is_superseded: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Entry<'a> {
    /// The first argument of `make` only tells the compiler that the problem outlives the method.
    pub(super) fn new(
        name: &'static str,
        quota: Quota,
        make: impl for<'b> Fn(&'b &'a (), &Board, &'b Budget) -> Result<Box<dyn Method + 'b>, Limit> + Sync + 'a,
    ) -> Self {
        Self {
            name,
            quota,
            make: Box::new(make),
            is_search: false,
            is_heuristic: name == LOCAL_SEARCH,
            is_superseded: &|| false,
        }
    }

    pub(super) fn heuristic(self) -> Self {
        Self { is_heuristic: true, ..self }
    }

    pub(super) fn until(self, is_superseded: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { is_superseded, ..self }
    }

    /// For a method that gives and takes branches.
    pub(super) fn search(
        name: &'static str,
        quota: Quota,
        make: impl for<'b> Fn(&'b &'a (), &Board, &'b Budget) -> Result<Box<dyn Method + 'b>, Limit> + Sync + 'a,
    ) -> Self {
        Self { is_search: true, ..Self::new(name, quota, make) }
    }
}

/// Runs until the bounds meet, the budget runs out or `max_work` is done.
pub(super) fn take_turns(mut entries: Vec<Entry>, bounds: Bounds, max_work: f64, context: Context) -> Bounds {
    entries.retain(|entry| entry.quota.share > 0.0);
    if let Some(name) = context.kernel.filter(|&name| entries.iter().any(|entry| entry.name == name)) {
        log::debug!("forced kernel: {name}");
        entries.retain(|entry| [name, LOCAL_SEARCH].contains(&entry.name));
        for entry in &mut entries {
            entry.quota = if entry.name == name { Quota::ALONE } else { BESIDE_FORCED };
        }
    }
    entries.sort_by_key(|entry| (entry.name == LOCAL_SEARCH, std::cmp::Reverse(entry.quota.share.to_bits())));
    let (board, budget) = (Board::new(bounds, context), context.budget.share());
    let run = |threads: usize, max_work: f64| {
        let pools = Vec::from_iter(entries.iter().map(|_| Pool::new(threads)));
        let lane = |thread: usize| {
            let mut dealt = (0..threads).cycle();
            let own = entries.iter().zip(&pools).filter(|(entry, _)| entry.is_search || dealt.next() == Some(thread));
            Lane { thread, threads, board: &board, budget: &budget }.run(own.collect(), max_work);
        };
        if threads > 1 { drop(rayon::broadcast(|thread| lane(thread.index()))) } else { lane(0) }
    };
    let is_for_one = matches!(&entries[..], [] | [Entry { is_search: false, .. }]);
    let threads = if is_for_one { 1 } else { rayon::current_num_threads() };
    // A forced kernel is shared from the start, so that small tests reach that too.
    if threads > 1 && context.kernel.is_none() {
        run(1, SOLITARY_WORK.min(max_work));
    }
    if !board.is_settled() {
        run(threads, max_work);
    }
    board.bounds().clone()
}

/// One thread's part in the turns.
struct Lane<'b> {
    thread: usize,
    threads: usize,
    board: &'b Board<'b>,
    budget: &'b Budget,
}

struct Runner<'a, 'b> {
    entry: &'b Entry<'a>,
    pool: &'b Pool,
    method: Option<Box<dyn Method + 'b>>,
    /// Work done over share: the least goes next.
    clock: f64,
    /// That of its last turn.
    share: f64,
    lower: Option<Cost>,
    /// All the methods' work when it last found a better assignment.
    last_gain: f64,
}

impl<'b> Lane<'b> {
    fn run<'a: 'b>(&self, mut waiting: Vec<(&'b Entry<'a>, &'b Pool)>, max_work: f64) {
        let Self { board, budget, .. } = *self;
        waiting.sort_by(|a, b| b.0.quota.delay.total_cmp(&a.0.quota.delay));
        let (mut runners, mut work, mut clock) = (Vec::<Runner>::new(), 0.0, 0.0);
        let (mut idle_turns, mut unpaid) = (0, 0);
        while work < max_work {
            if budget.spend(std::mem::take(&mut unpaid)).is_err() || board.is_settled() {
                return budget.end_share(Duration::ZERO);
            }
            let is_due = |(entry, _): &mut (&Entry, _)| entry.quota.delay <= work || runners.is_empty();
            if let Some((entry, pool)) = waiting.pop_if(is_due) {
                runners.insert(0, Runner { entry, pool, method: None, clock, share: 0.0, lower: None, last_gain: 0.0 });
            }
            let Some(next) = (0..runners.len()).min_by(|&a, &b| runners[a].clock.total_cmp(&runners[b].clock)) else {
                return;
            };
            clock = runners[next].clock;
            let best = runners.iter().filter_map(|runner| runner.lower).max();
            let searches = runners.iter().filter(|runner| runner.lower.is_some());
            let (leading_share, upper) = (searches.map(|runner| runner.share).fold(0.0, f64::max), board.upper());
            let boost = if runners[next].entry.is_search { 1.0 } else { self.boost(&runners) };
            let heuristics = runners.iter().filter(|runner| runner.entry.is_heuristic).count();
            let runner = &mut runners[next];
            let turn = match self.turn(runner) {
                Ok(Some(turn)) => turn,
                Ok(None) => {
                    runner.clock += IDLE_WORK as f64 / runner.share.max(runner.entry.quota.share);
                    idle_turns += 1;
                    if idle_turns >= runners.len() {
                        std::thread::sleep(Duration::from_nanos(IDLE_WORK as u64));
                        work += IDLE_WORK as f64;
                    }
                    continue;
                }
                Err(_) => {
                    runners.remove(next).pool.abandon(self.thread);
                    continue;
                }
            };
            let mut share =
                runner.entry.quota.share * if turn.lower.is_some() && turn.lower >= best { LEADER_BONUS } else { 1.0 };
            share *= runner.method.as_ref().map_or(1.0, |method| method.promise());
            if runner.entry.is_heuristic && work > LONG_RUN {
                runner.last_gain = if board.upper() < upper { work } else { runner.last_gain };
                let is_improving = work < STALE_AFTER * runner.last_gain;
                share = share.max(
                    leading_share
                        * (self.urgency(work) / heuristics as f64).max(if is_improving { 1.0 } else { LONG_RUN_SHARE }),
                );
            }
            runner.clock += (turn.work + TURN_OVERHEAD) as f64 / (share * boost);
            (runner.share, runner.lower, idle_turns) = (share, turn.lower, 0);
            work += (turn.work * self.threads) as f64;
            unpaid = turn.work + TURN_OVERHEAD;
            board.prove(turn.lower);
            let bounds = board.bounds();
            if bounds.is_closed() {
                log::debug!("part of {} variables: closed in a turn of {}", bounds.values.len(), runner.entry.name);
            }
        }
    }

    /// The part of the leader's share that all heuristics together deserve after this much `work`, since the run may
    /// end unproved.
    fn urgency(&self, work: f64) -> f64 {
        let Bounds { lower, upper, .. } = *self.board.bounds();
        let is_far = upper.saturating_sub(lower) > upper.abs() / 2;
        let horizon =
            self.budget.time_limit().map(|limit| limit.as_secs_f64() * 1e9).or(is_far.then_some(OPEN_HORIZON));
        horizon.map_or(0.0, |horizon| work / self.threads as f64 / (URGENT_AFTER * horizon)).min(MAX_URGENCY)
    }

    /// One step of a method, with the bound of its whole search; `None` if other threads have all of that.
    fn turn<'a: 'b>(&self, runner: &mut Runner<'a, 'b>) -> Result<Option<Turn>, Limit> {
        // The tables hand out tasks of their own.
        while self.threads > 1 && rayon::yield_now() == Some(rayon::Yield::Executed) {}
        if (runner.entry.is_superseded)() {
            return Err(Limit::Memory);
        }
        if !runner.pool.has_work(self.thread)? {
            return Ok(None);
        }
        let _span = self.budget.span(runner.entry.name);
        let method = runner.method.take().map_or_else(|| (runner.entry.make)(&&(), self.board, self.budget), Ok)?;
        let method = runner.method.insert(method).as_mut();
        if !runner.pool.supply(self.thread, method)? {
            return Ok(None);
        }
        let turn = method.step(self.board)?;
        let giver = (self.threads > 1 && runner.entry.is_search).then_some(method as &mut dyn Method);
        Ok(Some(Turn { lower: runner.pool.settle(self.thread, turn.lower, giver), ..turn }))
    }

    /// The factor on the shares of this thread's own methods that gives them their due of all the threads' time.
    fn boost(&self, runners: &[Runner]) -> f64 {
        let total =
            |is_search| runners.iter().filter(|it| it.entry.is_search == is_search).map(|it| it.share).sum::<f64>();
        let (threads, shared) = (self.threads as f64, total(true));
        let left = shared - (threads - 1.0) * total(false);
        if self.threads == 1 {
            1.0
        } else if left > 0.0 {
            (threads * shared / left).min(MAX_BOOST)
        } else {
            MAX_BOOST
        }
    }
}
