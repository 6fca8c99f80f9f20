//! Component search with clause learning and a cache, for clauses of any width. The stack is explicit, since it can be
//! as deep as the formula is long.
//!
//! A learned clause follows from the whole formula, not from one component. While some other component has no model it
//! may cut models from this one, whose value is then too small (Sang, Bacchus, Beame, Kautz and Pitassi, "Combining
//! Component Caching and Clause Learning for Effective Model Counting"). Every want of a model ends in a conflict, so
//! a conflict takes back all that was cached on its level.

use super::algebra::Algebra;
use super::components::{Component, Splitter};
use super::pivot::Chooser;
use super::store::{Store, hash};
use super::table::{MAX_TABLE_VARIABLES, Table};
use super::words::{dense, meets, members};
use crate::budget::{Budget, Meter};
use crate::decompose::Ranking;
use crate::error::Limit;
use crate::formula::{Clauses, Lit};
use crate::sat::Learner;

/// A table this small is quicker to fill again than to look up.
const MAX_UNCACHED: u32 = 5;
/// Conflicts lose half their weight in the choice of pivots over 128 decisions.
const FADING: f32 = 1.0054;

/// Sizes at which other methods take over from branching. Tests change them, to force or forbid those methods.
#[derive(Clone, Copy)]
pub(crate) struct Shortcuts {
    /// A component of at most this many variables is counted from its truth table.
    pub(crate) table_variables: u32,
    /// A binary component of at least this many variables is offered to [`Algebra::binary`] ...
    pub(crate) binary_variables: u32,
    /// ... once the search has spent this many steps on it in vain.
    pub(crate) binary_work: usize,
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self {
            table_variables: (crate::knob("TABLE", 12.0) as u32).min(MAX_TABLE_VARIABLES),
            binary_variables: 32,
            binary_work: crate::knob("BINWORK", 1e6) as usize,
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
}

pub(crate) struct ClauseSearch<'a, A: Algebra> {
    algebra: A,
    /// For each of the search's own variables, that of the formula.
    names: Vec<u32>,
    learner: Learner,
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
    shortcuts: Shortcuts,
    meter: Meter<'a>,
    pub(crate) stats: [usize; 4],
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
        let (splitter, whole) = Splitter::new(variables, &clauses);
        budget.check()?;
        let mut search = Self {
            learner: Learner::new(variables, &clauses).expect("the clauses have a model"),
            chooser: Chooser::new(names.iter().map(|&name| ranking.priority(name as usize)).collect(), &splitter),
            table: Table::new(variables),
            store: Store::new(A::heap_bytes, budget),
            shown: dense(variables, |variable| !algebra.is_hidden(names[variable] as usize)),
            special: dense(variables, |variable| !algebra.is_plain(names[variable] as usize)),
            frames: Vec::new(),
            waiting: Vec::new(),
            handover: None,
            meter: budget.meter(),
            stats: [0; 4],
            algebra,
            names,
            splitter,
            shortcuts,
        };
        search.push(whole, 0, 0, None);
        search.split();
        Ok(search)
    }

    pub(crate) fn into_algebra(self) -> A {
        self.algebra
    }

    /// The share of the search that is done, if both branches of a decision take equally long, and the largest of
    /// several components takes all their time.
    pub(crate) fn progress(&self) -> f64 {
        let (mut done, mut share) = (0.0, 1.0);
        for frame in self.frames.iter().take_while(|frame| frame.waiting == 0).filter(|frame| frame.pivot.is_some()) {
            share /= 2.0;
            done += if frame.first.is_some() { share } else { 0.0 };
        }
        if done > 0.0 { done } else { share / 1024.0 }
    }

    /// Steps so far, each of a few nanoseconds.
    pub(crate) fn work(&self) -> usize {
        self.learner.work + self.splitter.work
    }

    /// Goes on for about `allowance` steps. Returns the formula's value if that was enough, and is then spent.
    pub(crate) fn resume(&mut self, allowance: usize) -> Result<Option<A::Value>, Limit> {
        let limit = self.work().saturating_add(allowance);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                while self.work() <= limit {
                    let work = self.work();
                    if let Some(value) = self.step()? {
                        return Ok(Some(value));
                    }
                    self.meter.tick(1 + (self.work() - work) / 8)?;
                }
                Ok(None)
            },
        )
    }

    #[inline(always)]
    fn step(&mut self) -> Result<Option<A::Value>, Limit> {
        if let Some((depth, _)) = self.handover.filter(|&(_, work)| self.work() >= work) {
            self.hand_over(depth)?;
        }
        let (outer, frame) = (self.frames.len() - 1, self.frames.last_mut().expect("the search is not spent"));
        let is_consistent = if self.waiting.len() > frame.waiting {
            let component = self.waiting.pop().unwrap_or_default();
            let Some(is_consistent) = self.enter(component)? else { return Ok(None) };
            is_consistent
        } else if let Some(pivot) = frame.pivot.filter(|_| frame.first.is_none()) {
            (frame.first, frame.pivot) = (Some(std::mem::take(&mut frame.product)), Some(!pivot));
            frame.mark = self.store.mark();
            self.learner.backtrack(self.learner.level() - 1);
            self.learner.decide(!pivot)
        } else if outer == 0 {
            return Ok(Some(self.algebra.finish(std::mem::take(&mut frame.product))));
        } else {
            let product = std::mem::take(&mut frame.product);
            let value = match frame.pivot.zip(frame.first.take()) {
                Some((pivot, first)) => self.algebra.either(self.named(pivot), [product, first]),
                None => self.algebra.finish(product),
            };
            self.leave(value);
            return Ok(None);
        };
        if is_consistent || self.recover() {
            self.split();
        }
        Ok(None)
    }

    /// Multiplies in the value of `component` if it is quick to find. Otherwise opens a frame for it, and says whether
    /// its first branch is free of conflict.
    #[inline(always)]
    fn enter(&mut self, component: Component) -> Result<Option<bool>, Limit> {
        let key_hash = hash(self.splitter.key(component));
        let is_small = component.size <= self.shortcuts.table_variables
            && !meets(self.splitter.variables(component), &self.special);
        let (is_cached, outer) = (!is_small || component.size > MAX_UNCACHED, self.frames.len() - 1);
        self.splitter.work += 25;
        if is_cached && let Some(value) = self.store.get(self.splitter.key(component), key_hash) {
            self.algebra.times(&mut self.frames[outer].product, value);
            self.stats[1] += 1;
            return Ok(None);
        }
        // Without a model there must be a conflict to learn from, so the search goes on.
        let models = if is_small { self.table.count(component, &mut self.splitter) } else { 0 };
        if let Some(value) = self.algebra.plain_count(models).filter(|_| models > 0) {
            self.algebra.times(&mut self.frames[outer].product, &value);
            if is_cached {
                self.store.insert(self.splitter.key(component), key_hash, value);
            }
            self.stats[3] += 1;
            return Ok(None);
        }
        if !meets(self.splitter.variables(component), &self.shown) {
            return self.find_witness(component, key_hash);
        }
        if self.handover.is_none()
            && component.size >= self.shortcuts.binary_variables
            && self.splitter.is_binary(component)
        {
            self.handover = Some((outer + 1, self.work() + self.shortcuts.binary_work));
        }
        self.stats[0] += 1;
        let pivot = self.chooser.choose(component, &self.shown, &mut self.splitter, &self.learner);
        self.push(component, key_hash, self.learner.trail().len(), Some(pivot));
        self.learner.fade(FADING);
        Ok(Some(self.learner.decide(pivot)))
    }

    /// A component with nothing shown has the value one if it has a model.
    fn find_witness(&mut self, component: Component, hash: u32) -> Result<Option<bool>, Limit> {
        let level = self.learner.level();
        self.push(component, hash, self.learner.trail().len(), None);
        self.learner.focus(members(self.splitter.variables(component)));
        if self.learner.solve(&[], usize::MAX, &mut self.meter)? != Some(true) {
            return Ok(Some(false));
        }
        self.learner.retreat(level);
        let one = self.algebra.finish(A::Product::default());
        self.leave(one);
        Ok(None)
    }

    #[inline(always)]
    fn push(&mut self, component: Component, hash: u32, trail: usize, pivot: Option<Lit>) {
        let (waiting, words, mark) = (self.waiting.len(), self.splitter.words.len(), self.store.mark());
        let product = A::Product::default();
        self.frames.push(Frame { component, hash, trail, pivot, first: None, product, waiting, words, mark });
    }

    /// Closes the last frame, whose component has `value`.
    #[inline(always)]
    fn leave(&mut self, value: A::Value) {
        let [.., outer, frame] = &mut self.frames[..] else { return };
        self.learner.backtrack(self.learner.level() - usize::from(frame.pivot.is_some()));
        self.learner.undo(frame.trail);
        self.splitter.words.truncate(frame.words);
        self.algebra.times(&mut outer.product, &value);
        self.store.insert(self.splitter.key(frame.component), frame.hash, value);
        self.cut(self.frames.len() - 1);
    }

    /// Keeps only the first `depth` frames.
    #[inline(always)]
    fn cut(&mut self, depth: usize) {
        self.frames.truncate(depth);
        self.handover = self.handover.filter(|&(binary, _)| binary < depth);
    }

    /// Gives up the open branch of the frame at `depth` and all inside it, with what they cached.
    fn abandon(&mut self, depth: usize) {
        let levels = self.frames[depth..].iter().filter(|frame| frame.pivot.is_some()).count();
        self.cut(depth + 1);
        let frame = &mut self.frames[depth];
        (frame.pivot, frame.product) = (None, A::Product::default());
        self.learner.backtrack(self.learner.level() - levels);
        self.learner.undo(frame.trail);
        self.waiting.truncate(frame.waiting);
        self.store.roll_back(frame.mark);
    }

    /// Learns from conflicts until there is none. Returns whether the last frame then has a new branch to split.
    fn recover(&mut self) -> bool {
        loop {
            self.stats[2] += 1;
            let decided = self.frames.iter().rposition(|frame| frame.pivot.is_some());
            let depth = decided.expect("the clauses have a model, so a conflict needs a decision");
            let lesson = self.learner.learn();
            self.abandon(depth);
            if let Some(first) = self.frames[depth].first.take() {
                let value = self.algebra.finish(first);
                self.leave(value);
                return false;
            }
            if self.learner.apply(lesson) {
                return true;
            }
        }
    }

    /// Takes the new literals out of the last frame's component, and queues the parts that are left, smallest last.
    #[inline(always)]
    fn split(&mut self) {
        let Self { algebra, names, splitter, .. } = self;
        let Some(frame) = self.frames.last_mut() else { return };
        splitter.words.truncate(frame.words);
        splitter.load(frame.component);
        // A learned clause may have given a value to a variable of another component.
        for &literal in self.learner.trail()[frame.trail..].iter().filter(|literal| literal.variable() < names.len()) {
            if splitter.assign(literal) {
                algebra.times_literal(&mut frame.product, literal.on(names[literal.variable()] as usize));
            }
        }
        let free = |variable: usize| algebra.times_free(&mut frame.product, names[variable] as usize);
        splitter.split(frame.component, &mut self.waiting, free);
        self.waiting[frame.waiting..].sort_unstable_by_key(|component| std::cmp::Reverse(component.size));
    }

    fn named(&self, literal: Lit) -> Lit {
        literal.on(self.names[literal.variable()] as usize)
    }

    /// Offers the binary component of the frame at `depth` to the algebra. If that declines, the search goes on.
    fn hand_over(&mut self, depth: usize) -> Result<(), Limit> {
        self.handover = Some((depth, usize::MAX));
        let (variables, clauses) = self.splitter.formula(self.frames[depth].component);
        let names: Vec<u32> = variables.iter().map(|&variable| self.names[variable]).collect();
        if let Some(value) = self.algebra.binary(&names, &clauses)? {
            self.abandon(depth);
            self.leave(value);
        }
        Ok(())
    }
}
