//! Lets several methods work on one problem: in turns on one thread, side by side on several.

use std::time::Duration;

use super::tuning::Quota;
use super::tuning::portfolio::{
    BESIDE_FORCED, LEADER_BONUS, LONG_RUN, LONG_RUN_SHARE, SOLITARY_WORK, STALE_AFTER, TURN_OVERHEAD,
};
use crate::base::{Budget, Limit};
use crate::optimise::board::{Board, Bounds, Context, Method};
use crate::optimise::forms::Cost;

pub(super) const LOCAL_SEARCH: &str = "local search";

type Maker<'a> = dyn for<'b> Fn(&'b &'a (), &Board, &'b Budget) -> Result<Box<dyn Method + 'b>, Limit> + Sync + 'a;

pub(super) struct Entry<'a> {
    name: &'static str,
    quota: Quota,
    make: Box<Maker<'a>>,
}

impl<'a> Entry<'a> {
    /// The first argument of `make` only tells the compiler that the problem outlives the method.
    pub(super) fn new(
        name: &'static str,
        quota: Quota,
        make: impl for<'b> Fn(&'b &'a (), &Board, &'b Budget) -> Result<Box<dyn Method + 'b>, Limit> + Sync + 'a,
    ) -> Self {
        Self { name, quota, make: Box::new(make) }
    }
}

struct Runner<'a, 'b> {
    entry: &'b Entry<'a>,
    method: Option<Box<dyn Method + 'b>>,
    /// Work done over share: the least goes next.
    clock: f64,
    /// That of its last turn.
    share: f64,
    lower: Option<Cost>,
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
    let lanes = rayon::current_num_threads().min(entries.len());
    if lanes > 1 {
        run_lane(entries.iter(), &board, SOLITARY_WORK.min(max_work), &budget);
    }
    if !board.bounds().is_closed() {
        // The largest shares get a thread each, and the last thread takes the rest.
        let run = |lane: usize| {
            let count = if lane + 1 == lanes { entries.len() } else { 1 };
            run_lane(entries.iter().skip(lane).take(count), &board, max_work, &budget);
        };
        if lanes > 1 { drop(rayon::broadcast(|thread| run(thread.index()))) } else { run(0) }
    }
    board.bounds().clone()
}

fn run_lane<'a: 'b, 'b>(
    entries: impl Iterator<Item = &'b Entry<'a>>,
    board: &Board,
    max_work: f64,
    budget: &'b Budget,
) {
    let mut waiting: Vec<&Entry> = entries.collect();
    waiting.sort_by(|a, b| b.quota.delay.total_cmp(&a.quota.delay));
    let (mut runners, mut work, mut clock) = (Vec::<Runner>::new(), 0.0, 0.0);
    let mut last_improvement = 0.0;
    while work < max_work {
        if board.bounds().is_closed() || budget.check().is_err() {
            return budget.end_share(Duration::ZERO);
        }
        if let Some(entry) = waiting.pop_if(|entry| entry.quota.delay <= work || runners.is_empty()) {
            runners.insert(0, Runner { entry, method: None, clock, share: 0.0, lower: None });
        }
        let Some(next) = (0..runners.len()).min_by(|&a, &b| runners[a].clock.total_cmp(&runners[b].clock)) else {
            return;
        };
        clock = runners[next].clock;
        let best = runners.iter().filter_map(|runner| runner.lower).max();
        let searches = runners.iter().filter(|runner| runner.lower.is_some());
        let (leading_share, upper) = (searches.map(|runner| runner.share).fold(0.0, f64::max), board.upper());
        let runner = &mut runners[next];
        let _span = budget.span(runner.entry.name);
        let method = runner.method.take().map_or_else(|| (runner.entry.make)(&&(), board, budget), Ok);
        let Ok(turn) = method.and_then(|method| runner.method.insert(method).step(board)) else {
            runners.remove(next);
            continue;
        };
        let mut share =
            runner.entry.quota.share * if turn.lower.is_some() && turn.lower >= best { LEADER_BONUS } else { 1.0 };
        share *= runner.method.as_ref().map_or(1.0, |method| method.promise());
        if runner.entry.name == LOCAL_SEARCH && work > LONG_RUN {
            last_improvement = if board.upper() < upper { work } else { last_improvement };
            share = share.max(leading_share * if work < STALE_AFTER * last_improvement { 1.0 } else { LONG_RUN_SHARE });
        }
        runner.clock += (turn.work + TURN_OVERHEAD) as f64 / share;
        (runner.share, runner.lower) = (share, turn.lower);
        work += turn.work as f64;
        board.prove(turn.lower);
        let bounds = board.bounds();
        if bounds.is_closed() {
            log::debug!("part of {} variables: closed in a turn of {}", bounds.values.len(), runner.entry.name);
        }
    }
}
