//! One clause search on many threads.
//!
//! While a thread is idle, a member gives its outermost open branch to a new member. One that comes to need a value which
//! is not ready is parked, and goes on in the thread that finds the value. So no thread waits for another, and a lock
//! guards only one such value, or one shard of the cache.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, mpsc};

use krom_core::base::{Budget, Limit, lock};

use super::algebra::Algebra;
use super::clauses::{ClauseSearch, Ending};

/// A member looks for idle threads after this many steps.
const SLICE: usize = 20_000;

/// Where the value of a branch and the member that needs it meet. Whichever comes first is kept.
enum Meeting<'a, A: Algebra> {
    Empty,
    /// `None` if the branch has no model.
    Value(Option<A::Value>),
    Parked(Box<Member<'a, A>>),
}

type Place<'a, A> = Arc<Mutex<Meeting<'a, A>>>;

struct Member<'a, A: Algebra> {
    search: ClauseSearch<'a, A>,
    /// Where its value is needed, unless that is the whole formula's.
    owed: Option<Place<'a, A>>,
    /// One for each branch that it has given away, the innermost last.
    awaited: Vec<Place<'a, A>>,
}

pub(crate) struct Team<'a, A: Algebra> {
    /// Those that are not parked.
    members: Vec<Member<'a, A>>,
    work: usize,
    budget: &'a Budget,
}

/// What the members share during one call of [`Team::resume`].
struct Shift<'a, A: Algebra> {
    work: AtomicUsize,
    limit: usize,
    slice: usize,
    /// The members at work.
    busy: AtomicUsize,
    stop: OnceLock<Limit>,
    reports: mpsc::Sender<Report<'a, A>>,
    budget: &'a Budget,
}

enum Report<'a, A: Algebra> {
    Paused(Box<Member<'a, A>>),
    Done(A::Value, A),
}

impl<'a, A: Algebra> Team<'a, A> {
    pub(crate) fn new(search: ClauseSearch<'a, A>, budget: &'a Budget) -> Self {
        Self { work: search.work(), members: vec![Member { search, owed: None, awaited: Vec::new() }], budget }
    }

    /// The steps of all members so far, each of a few nanoseconds.
    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// An estimate of the steps that the whole search takes.
    pub(super) fn forecast(&self) -> f64 {
        (self.work as f64 + self.members.iter().map(|member| member.search.work_to_come()).sum::<f64>()).min(1e300)
    }

    /// Goes on for about `allowance` steps in all. Returns the formula's value if that was enough, and is then spent.
    pub(crate) fn resume(&mut self, allowance: usize) -> Result<Option<(A::Value, A)>, Limit> {
        let (reports, received) = mpsc::channel();
        let (work, limit, stop) = (AtomicUsize::new(self.work), self.work.saturating_add(allowance), OnceLock::new());
        let busy = AtomicUsize::new(self.members.len());
        let shift = Shift { work, limit, slice: SLICE.min(allowance / 8), busy, stop, reports, budget: self.budget };
        rayon::in_place_scope(|scope| {
            let first = self.members.pop();
            self.members.drain(..).for_each(|member| shift.spawn(member, scope));
            first.into_iter().for_each(|member| shift.employ(member, scope));
        });
        self.work = shift.work.into_inner();
        for report in received.try_iter() {
            match report {
                Report::Paused(member) => self.members.push(*member),
                Report::Done(value, algebra) => return Ok(Some((value, algebra))),
            }
        }
        shift.stop.into_inner().map_or(Ok(None), Err)
    }
}

impl<'a, A: Algebra> Shift<'a, A> {
    fn spawn<'s>(&'s self, member: Member<'a, A>, scope: &rayon::Scope<'s>) {
        scope.spawn(|scope| self.employ(member, scope));
    }

    fn employ<'s>(&'s self, member: Member<'a, A>, scope: &rayon::Scope<'s>) {
        let _span = self.budget.span("clauses");
        match self.run(member, scope) {
            Ok(report) => report.into_iter().for_each(|report| _ = self.reports.send(report)),
            Err(limit) => _ = self.stop.set(limit),
        }
        self.busy.fetch_sub(1, Relaxed);
    }

    /// Runs `member`, and then any that was parked for its value. Nothing is to report if the last is parked or spent.
    fn run<'s>(&'s self, mut member: Member<'a, A>, scope: &rayon::Scope<'s>) -> Result<Option<Report<'a, A>>, Limit> {
        while self.work.load(Relaxed) <= self.limit && self.stop.get().is_none() {
            if self.busy.load(Relaxed) < rayon::current_num_threads()
                && let Some(search) = member.search.fork()
            {
                let place = Arc::new(Mutex::new(Meeting::Empty));
                member.awaited.push(place.clone());
                self.busy.fetch_add(1, Relaxed);
                self.spawn(Member { search, owed: Some(place), awaited: Vec::new() }, scope);
            }
            let before = member.search.work();
            let ending = member.search.resume(self.slice)?;
            self.work.fetch_add(member.search.work() - before, Relaxed);
            let value = match ending {
                None => continue,
                Some(Ending::Awaiting) => {
                    let place = member.awaited.pop().expect("a branch was given away");
                    let mut meeting = lock(&place);
                    let Meeting::Value(value) = std::mem::replace(&mut *meeting, Meeting::Empty) else {
                        *meeting = Meeting::Parked(Box::new(member));
                        return Ok(None);
                    };
                    value
                }
                Some(Ending::Value(value)) => {
                    let Some(place) = member.owed else {
                        return Ok(Some(Report::Done(value.expect("there is a model"), member.search.into_algebra())));
                    };
                    let mut meeting = lock(&place);
                    let Meeting::Parked(mut parked) = std::mem::replace(&mut *meeting, Meeting::Empty) else {
                        *meeting = Meeting::Value(value);
                        return Ok(None);
                    };
                    parked.search.inherit(member.search);
                    member = *parked;
                    value
                }
            };
            member.search.join(value)?;
        }
        Ok(Some(Report::Paused(Box::new(member))))
    }
}
