//! Component search with clause learning and a cache, for clauses of any width. The stack is explicit, since it can be
//! as deep as the formula is long.

mod blocked;
mod branching;
mod cache;
mod components;
mod enumeration;
mod overlaps;
mod probing;
mod projection;
mod sharing;
mod steps;
#[cfg(test)]
mod tests;
mod truth_table;
mod walk;
mod weighing;
mod words;

use std::sync::Arc;

use krom_core::base::{Budget, Lease, Limit, Meter};
use krom_core::formula::Lit;
use krom_core::sat::Cdcl;

use super::Ranking;
use super::algebra::Algebra;
use super::lookahead::Lookahead;
use crate::knowledge::Knowledge;
use crate::simplify::Simplified;
use blocked::Blocked;
use branching::Chooser;
use cache::{SharedStore, Store};
use components::{Component, Splitter};
use projection::Projection;
use truth_table::Table;
use weighing::Weigher;
use words::dense;

/// Sizes at which other methods take over from branching. Tests change them, to force or forbid those methods.
#[derive(Clone, Copy)]
pub(crate) struct Shortcuts {
    /// A component of at most this many variables is counted from its truth table.
    pub(crate) table_variables: u32,
    /// The same, if some have weights.
    pub(crate) weighed_variables: u32,
    /// One with hidden variables and at most this many shown ones is counted by enumerating their assignments, ...
    pub(crate) enumerated_variables: u32,
    /// ... once there are this many decisions, whose other branches other threads can take.
    pub(crate) enumerated_level: usize,
    /// Whether clauses go once they are blocked on a hidden variable.
    pub(crate) removes_blocked: bool,
    /// One of at least this many variables gets a lookahead, which then chooses the pivot.
    pub(crate) probed_variables: u32,
    /// A binary component of at least this many variables is offered to [`Algebra::binary`] ...
    pub(crate) binary_variables: u32,
    /// ... once the search has spent this many steps on it in vain.
    pub(crate) binary_work: usize,
    /// From this many recent conflicts for each decision on, a branch is first searched for one model.
    pub(crate) conflict_rate: f32,
    /// A branch is given away if its twin has taken this many steps for each byte of the search's state.
    pub(crate) fork_work_per_byte: f32,
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self {
            table_variables: 13,
            weighed_variables: 12,
            enumerated_variables: 0,
            enumerated_level: 2 * rayon::current_num_threads().ilog2() as usize,
            removes_blocked: false,
            probed_variables: u32::MAX,
            binary_variables: 32,
            binary_work: 1_000_000,
            conflict_rate: 0.4,
            fork_work_per_byte: 0.5,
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
    /// Whether the lookahead has seen its parts as they are.
    is_probed: bool,
    /// Whether another search has the other branch.
    is_given_away: bool,
    product: P,
    /// How many components of outer branches are waiting, and where their words end.
    waiting: usize,
    words: usize,
    /// The cache's mark when the branch began.
    mark: u64,
    /// The search's work when the frame was opened.
    work: usize,
}

impl<P> Frame<P> {
    fn has_branch_to_come(&self) -> bool {
        self.pivot.is_some() && self.first.is_none() && !self.is_given_away
    }
}

/// Why a search cannot go on.
#[derive(Debug, PartialEq)]
pub(crate) enum Ending<V> {
    /// It is spent. Only a branch that was given to it can be without a model, and so without a value.
    Value(Option<V>),
    /// It needs the value of the last branch that it gave away.
    Awaiting,
}

pub(crate) struct ClauseSearch<'a, A: Algebra> {
    algebra: A,
    /// For each of the search's own variables, that of the formula.
    names: Vec<u32>,
    /// The other way round.
    numbers: Vec<usize>,
    /// Where it exchanges lemmas with other searches, and how many of those it has seen.
    known: &'a Knowledge,
    seen_lemmas: usize,
    cdcl: Cdcl,
    splitter: Splitter,
    chooser: Chooser,
    table: Table,
    weigher: Weigher,
    blocked: Option<Blocked>,
    lookahead: Option<Lookahead>,
    /// The values that are not shared, or not yet.
    store: Store<'a, A::Value>,
    shared: Option<Arc<SharedStore<'a, A::Value>>>,
    /// The work at which values are next shared.
    next_sharing: usize,
    /// Dense sets of variables: the shown ones, those of them that do not just count twice, and those that cannot be
    /// weighed.
    shown: Vec<u64>,
    special: Vec<u64>,
    untabulated: Vec<u64>,
    frames: Vec<Frame<A::Product>>,
    waiting: Vec<Component>,
    /// The CDCL core's level in the first frame.
    outer_levels: usize,
    /// The outermost frame of a large binary component, and the work at which to hand it over.
    handover: Option<(usize, usize)>,
    /// Under way for the last frame.
    projection: Option<Projection>,
    /// Recent conflicts for each decision.
    conflict_rate: f32,
    shortcuts: Shortcuts,
    budget: &'a Budget,
    meter: Meter<'a>,
    /// For the state that a search copies when it is given a branch.
    _lease: Option<Lease<'a>>,
}

/// The search's loop, with all its steps inlined, so that it is compiled for each processor's own bit instructions.
struct Stretch<'s, 'a, A: Algebra> {
    search: &'s mut ClauseSearch<'a, A>,
    limit: usize,
}

impl<A: Algebra> pulp::WithSimd for Stretch<'_, '_, A> {
    type Output = Result<Option<Ending<A::Value>>, Limit>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        while self.search.work() <= self.limit {
            let work = self.search.work();
            if let Some(ending) = self.search.step()? {
                return Ok(Some(ending));
            }
            self.search.meter.tick(1 + (self.search.work() - work) / 8)?;
        }
        Ok(None)
    }
}

impl<'a, A: Algebra> ClauseSearch<'a, A> {
    /// The `formula` must have a model.
    pub(crate) fn new(
        formula: &'a Simplified,
        ranking: &Ranking,
        algebra: A,
        shortcuts: Shortcuts,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (names, variables) = (ranking.order.clone(), ranking.order.len());
        let mut numbers = vec![0; variables];
        names.iter().enumerate().for_each(|(number, &name)| numbers[name as usize] = number);
        let mut clauses = formula.clauses.clone();
        clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.on(numbers[literal.variable()]));
        let mut cdcl = Cdcl::new(variables, &clauses).expect("the clauses have a model");
        cdcl.start_keeping();
        for unit in formula.known.lemmas().iter().filter(|lemma| lemma.len() == 1).flatten() {
            cdcl.require(unit.on(numbers[unit.variable()]));
        }
        formula.known.literals().for_each(|literal| cdcl.phases[numbers[literal.variable()]] = literal.value());
        let (splitter, whole) = Splitter::new(variables, &clauses, budget)?;
        let is_hidden = |variable: usize| algebra.is_hidden(names[variable] as usize);
        let weigher = Weigher::new(names.iter().map(|&name| algebra.weights(name as usize)));
        let mut search = Self {
            cdcl,
            chooser: Chooser::new(
                names
                    .iter()
                    .map(|&name| ranking.priority(name as usize) + algebra.preference(name as usize) as f32)
                    .collect(),
                &splitter,
            ),
            table: Table::new(variables),
            store: Store::new(A::heap_bytes, budget),
            shared: None,
            next_sharing: 0,
            blocked: shortcuts.removes_blocked.then(|| Blocked::new(dense(variables, is_hidden), &splitter)),
            lookahead: (shortcuts.probed_variables as usize <= variables).then(|| Lookahead::new(variables)),
            shown: dense(variables, |variable| !is_hidden(variable)),
            special: dense(variables, |variable| !weigher.is_plain(variable) && !is_hidden(variable)),
            untabulated: dense(variables, |variable| !weigher.can_weigh(variable) && !is_hidden(variable)),
            outer_levels: 0,
            _lease: None,
            frames: Vec::new(),
            waiting: Vec::new(),
            handover: None,
            projection: None,
            conflict_rate: 0.0,
            meter: budget.meter(),
            algebra,
            names,
            numbers,
            known: &formula.known,
            seen_lemmas: 0,
            splitter,
            weigher,
            shortcuts,
            budget,
        };
        budget.check()?;
        search.exchange_lemmas();
        search.push(whole, 0, 0, None);
        search.split();
        Ok(search)
    }

    pub(crate) fn into_algebra(self) -> A {
        self.algebra
    }

    /// An estimate of the steps that it has yet to take, if each branch not yet begun takes as many as its twin
    /// (Kilby, Slaney, Thiébaux and Walsh, "Estimating Search Tree Size").
    pub(crate) fn work_to_come(&self) -> f64 {
        let unfinished = self.frames.iter().rev().filter(|frame| frame.has_branch_to_come());
        let projecting = self.projection.as_ref().zip(self.frames.last());
        let rows = projecting
            .map_or(0.0, |(it, frame)| it.enumeration.odds_of_unsettled() * (self.work() - frame.work) as f64);
        unfinished.fold(rows, |to_come, frame| 2.0 * to_come + (self.work() - frame.work) as f64)
    }

    /// Steps so far, each of a few nanoseconds.
    pub(crate) fn work(&self) -> usize {
        self.cdcl.work + self.splitter.work
    }

    /// Goes on for about `allowance` steps, or to an ending.
    pub(crate) fn resume(&mut self, allowance: usize) -> Result<Option<Ending<A::Value>>, Limit> {
        if self.algebra.is_full() {
            return Err(Limit::Memory);
        }
        self.exchange_lemmas();
        let limit = self.work().saturating_add(allowance);
        pulp::Arch::new().dispatch(Stretch { search: self, limit })
    }
}
