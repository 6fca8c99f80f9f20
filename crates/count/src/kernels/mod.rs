//! The methods that count one connected part, behind one trait and in one list. To add one, write it and add a line.
//!
//! Times are counted work, in about nanoseconds of one thread, so turns on one thread do not depend on the clock.
//! The exception is [`recount`], which times the counts that it makes.

mod bitset;
mod clauses;
mod contraction;
mod diagrams;
mod listing;
mod preprocessing;
mod recount;
pub(crate) mod scheduler;
mod slices;
mod tables;
pub(crate) mod tuning;

use krom_core::base::Limit;
use krom_core::formula::Network;

use crate::answer::Answer;
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::Simplified;
use crate::tape::Tape;
pub(crate) use listing::Shape;
use scheduler::Field;
pub(crate) use tables::narrow_answer;
#[cfg(test)]
pub(crate) use {slices::sliced, tables::skeleton};

#[derive(Clone, Copy)]
pub(crate) enum Part<'p> {
    /// What peeling has left of binary clauses. Its sum may be zero.
    Core(&'p Network),
    /// Any clauses, which have a model.
    General(&'p Simplified, &'p Measure),
}

impl Part<'_> {
    fn literals(self) -> f64 {
        match self {
            Self::Core(core) => 2.0 * core.links.len() as f64,
            Self::General(formula, _) => formula.clauses.items().len() as f64,
        }
    }
}

/// How long a kernel should take.
#[derive(Clone, Copy)]
pub(crate) enum Outlook {
    Unknown,
    /// In all, by a forecast that errs low.
    Guess(f64),
    /// From now on, by a plan that it has ready.
    Quote(f64),
}

pub(crate) enum Step<'a> {
    Paused,
    /// It cannot finish, for want of memory or of a way to give what is wanted. The others go on.
    Declined,
    /// A clearly smaller formula to open the kernels on, the tape that leads back from it, and the effort that found it.
    Smaller(Box<(Simplified, Tape, usize)>),
    Done(Answer<'a>),
}

pub(crate) trait Kernel<'a> {
    /// Its work so far. A kernel with long steps includes its next one, so that it waits until it can afford it.
    fn spent(&self) -> f64;
    fn outlook(&self) -> Outlook;
    /// What it may spend, as a share of the best quote, given how its `rivals` stand.
    fn share(&self, rivals: Field) -> f64;
    /// Goes on for about this `allowance`, or for one of its own steps. An infinite one takes up its quote.
    fn resume(&mut self, allowance: f64) -> Result<Step<'a>, Limit>;
    /// Itself, if it takes short turns on all threads, and so can go on beside a kernel that uses one.
    fn as_accompanist(&mut self) -> Option<&mut (dyn Kernel<'a> + Send)> {
        None
    }
}

/// `None` if the kernel turns out not to suit the part.
type Opened<'p, 'a> = Result<Option<Box<dyn Kernel<'a> + 'p>>, Limit>;

struct Entry<'p, 'a> {
    /// What `--kernel` may call it. The first is for the log.
    names: &'static [&'static str],
    /// The least quote that would justify opening it; infinite if it does not take such a part or give what is wanted.
    due: fn(Part, Context, Field) -> f64,
    open: fn(Part<'p>, Context<'a>) -> Opened<'p, 'a>,
    /// Whether a smaller formula may well suit it less, with no outlook to tell. It then opens before the part is replaced.
    is_fragile: bool,
}

/// Of those that are due at the same time, the earlier opens first.
fn list<'p, 'a: 'p>() -> [Entry<'p, 'a>; 10] {
    let entry = |names, due, open| Entry { names, due, open, is_fragile: false };
    [
        entry(&["hub"], slices::due, slices::open),
        entry(&["clauses", "enumeration", "blocked", "probing"], clauses::due, clauses::open),
        entry(&["tables", "slices"], tables::due, tables::open),
        entry(&["bitset"], bitset::due, bitset::open),
        entry(&["groups"], listing::due, listing::open_groups),
        entry(&["domains"], listing::due, listing::open_domains),
        Entry { is_fragile: true, ..entry(&["diagrams"], diagrams::due, diagrams::open) },
        entry(&["contraction"], contraction::due, contraction::open),
        entry(&["preprocessing"], preprocessing::due, preprocessing::open),
        entry(&["recount"], recount::due, recount::open),
    ]
}

/// The `outcome` of a kernel's own tables or tensors. That they did not fit stops the job only if the budget says so too.
fn unless_too_large<T>(outcome: Result<T, Limit>, context: Context) -> Result<Option<T>, Limit> {
    match outcome {
        Err(Limit::Memory) => context.budget.check().map(|()| None),
        outcome => outcome.map(Some),
    }
}
