//! Component search with clause learning and a cache, for clauses of any width. The stack is explicit, since it can be
//! as deep as the formula is long.

mod branching;
mod cache;
mod components;
mod enumeration;
mod overlaps;
mod projection;
mod steps;
#[cfg(test)]
mod tests;
mod truth_table;
mod walk;
mod words;

use super::Ranking;
use super::algebra::Algebra;
use crate::base::{Budget, Limit, Meter};
use crate::formula::{Clauses, Lit};
use crate::sat::Cdcl;
use branching::Chooser;
use cache::Store;
use components::{Component, Splitter};
use projection::Projection;
use truth_table::Table;
use words::dense;

/// Sizes at which other methods take over from branching. Tests change them, to force or forbid those methods.
#[derive(Clone, Copy)]
pub(crate) struct Shortcuts {
    /// A component of at most this many variables is counted from its truth table.
    pub(crate) table_variables: u32,
    /// One with hidden variables and at most this many shown ones is counted by enumerating their assignments.
    pub(crate) enumerated_variables: u32,
    /// A binary component of at least this many variables is offered to [`Algebra::binary`] ...
    pub(crate) binary_variables: u32,
    /// ... once the search has spent this many steps on it in vain.
    pub(crate) binary_work: usize,
    /// From this many recent conflicts for each decision on, a branch is first searched for one model.
    pub(crate) conflict_rate: f32,
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self {
            table_variables: 13,
            enumerated_variables: 0,
            binary_variables: 32,
            binary_work: 1_000_000,
            conflict_rate: 0.4,
        }
    }
}

/// A component that is being counted, and the branch of it that is open.
struct Frame<P> {
    component: Component,
    hash: u32,
    /// The length of the trail before the branch.
    trail: usize,
    /// The decision of the branch; `None` if there is only one branch, which opens no level.
    pivot: Option<Lit>,
    /// The other branch, if it is done.
    first: Option<P>,
    product: P,
    /// How many components of outer branches are waiting, and where their words end.
    waiting: usize,
    words: usize,
    /// The cache's mark when the branch began.
    mark: u64,
    /// The search's work when the frame was opened.
    work: usize,
}

pub(crate) struct ClauseSearch<'a, A: Algebra> {
    algebra: A,
    /// For each of the search's own variables, that of the formula.
    names: Vec<u32>,
    cdcl: Cdcl,
    splitter: Splitter,
    chooser: Chooser,
    table: Table,
    store: Store<'a, A::Value>,
    /// Dense sets of variables.
    shown: Vec<u64>,
    special: Vec<u64>,
    frames: Vec<Frame<A::Product>>,
    waiting: Vec<Component>,
    /// The outermost frame of a large binary component, and the work at which to hand it over.
    handover: Option<(usize, usize)>,
    /// Under way for the last frame.
    projection: Option<Projection>,
    /// Recent conflicts for each decision.
    conflict_rate: f32,
    shortcuts: Shortcuts,
    meter: Meter<'a>,
}

/// The search's loop, with all its steps inlined, so that it is compiled for each processor's own bit instructions.
struct Stretch<'s, 'a, A: Algebra> {
    search: &'s mut ClauseSearch<'a, A>,
    limit: usize,
}

impl<A: Algebra> pulp::WithSimd for Stretch<'_, '_, A> {
    type Output = Result<Option<A::Value>, Limit>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        while self.search.work() <= self.limit {
            let work = self.search.work();
            if let Some(value) = self.search.step()? {
                return Ok(Some(value));
            }
            self.search.meter.tick(1 + (self.search.work() - work) / 8)?;
        }
        Ok(None)
    }
}

impl<'a, A: Algebra> ClauseSearch<'a, A> {
    /// The `clauses` must have a model, and none may mention a variable twice.
    pub(crate) fn new(
        clauses: &Clauses,
        ranking: &Ranking,
        algebra: A,
        shortcuts: Shortcuts,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (names, variables) = (ranking.order.clone(), ranking.order.len());
        let mut numbers = vec![0; variables];
        names.iter().enumerate().for_each(|(number, &name)| numbers[name as usize] = number);
        let mut clauses = clauses.clone();
        clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.on(numbers[literal.variable()]));
        let (splitter, whole) = Splitter::new(variables, &clauses, budget)?;
        let mut search = Self {
            cdcl: Cdcl::new(variables, &clauses).expect("the clauses have a model"),
            chooser: Chooser::new(names.iter().map(|&name| ranking.priority(name as usize)).collect(), &splitter),
            table: Table::new(variables),
            store: Store::new(A::heap_bytes, budget),
            shown: dense(variables, |variable| !algebra.is_hidden(names[variable] as usize)),
            special: dense(variables, |variable| !algebra.is_plain(names[variable] as usize)),
            frames: Vec::new(),
            waiting: Vec::new(),
            handover: None,
            projection: None,
            conflict_rate: 0.0,
            meter: budget.meter(),
            algebra,
            names,
            splitter,
            shortcuts,
        };
        budget.check()?;
        search.push(whole, 0, 0, None);
        search.split();
        Ok(search)
    }

    pub(crate) fn into_algebra(self) -> A {
        self.algebra
    }

    /// An estimate of the steps that the whole search takes, if each branch not yet begun takes as many as its twin
    /// (Kilby, Slaney, Thiébaux and Walsh, "Estimating Search Tree Size").
    pub(crate) fn forecast(&self) -> f64 {
        let unfinished = self.frames.iter().rev().filter(|frame| frame.pivot.is_some() && frame.first.is_none());
        let projecting = self.projection.as_ref().zip(self.frames.last());
        let rows = projecting
            .map_or(0.0, |(it, frame)| it.enumeration.odds_of_unsettled() * (self.work() - frame.work) as f64);
        let to_come = unfinished.fold(rows, |to_come, frame| 2.0 * to_come + (self.work() - frame.work) as f64);
        (self.work() as f64 + to_come).min(1e300)
    }

    /// Steps so far, each of a few nanoseconds.
    pub(crate) fn work(&self) -> usize {
        self.cdcl.work + self.splitter.work
    }

    /// Goes on for about `allowance` steps. Returns the formula's value if that was enough, and is then spent.
    pub(crate) fn resume(&mut self, allowance: usize) -> Result<Option<A::Value>, Limit> {
        let limit = self.work().saturating_add(allowance);
        pulp::Arch::new().dispatch(Stretch { search: self, limit })
    }
}
