//! One step of the search: into a component, on to its second branch, out of it, or back from a conflict.
//!
//! A learnt clause follows from the whole formula, not from one component. While some other component has no model it
//! may cut models from this one, whose value is then too small (Sang, Bacchus, Beame, Kautz and Pitassi, "Combining
//! Component Caching and Clause Learning for Effective Model Counting"). Every want of a model ends in a conflict, so
//! a conflict takes back all that was cached on its level.

use krom_core::base::Limit;
use krom_core::formula::Lit;

use super::cache::hash;
use super::components::Component;
use super::truth_table::table_value;
use super::words::{meets, members};
use super::{ClauseSearch, Ending, Frame};
use crate::search::algebra::Algebra;

/// A table this small is quicker to fill again than to look up.
const MAX_UNCACHED: u32 = 5;
/// Conflicts lose half their weight in the choice of pivots over 128 decisions.
const FADING: f32 = 1.0054;
/// The rate of conflicts is an average over about the inverse of this many decisions.
const RATE_STEP: f32 = 1.0 / 256.0;
/// One hard refutation says little about the next branch.
const MAX_COUNTED_CONFLICTS: usize = 64;
/// The steps after which a branch is counted without knowing whether it has a model.
const SCOUTING_WORK: usize = 1_000_000;

impl<A: Algebra> ClauseSearch<'_, A> {
    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<Option<Ending<A::Value>>, Limit> {
        if let Some((depth, _)) = self.handover.filter(|&(_, work)| self.work() >= work && self.projection.is_none()) {
            self.hand_over(depth)?;
        }
        let depth = self.frames.len();
        let Some(frame) = self.frames.last_mut() else { return Ok(Some(Ending::Value(None))) };
        let is_entering = self.waiting.len() > frame.waiting;
        let is_consistent = if self.projection.is_some() {
            if self.project()? {
                return Ok(None);
            }
            false
        } else if is_entering {
            let component = self.waiting.pop().unwrap_or_default();
            let Some(is_consistent) = self.enter(component)? else { return Ok(None) };
            is_consistent
        } else if frame.is_given_away {
            return Ok(Some(Ending::Awaiting));
        } else if let Some(pivot) = frame.pivot.filter(|_| frame.first.is_none()) {
            (frame.first, frame.pivot) = (Some(std::mem::take(&mut frame.product)), Some(!pivot));
            frame.mark = self.store.mark();
            self.cdcl.backtrack(self.cdcl.level() - 1);
            self.cdcl.decide_reimplying(!pivot)
        } else if depth == 1 {
            let value = self.algebra.finish(std::mem::take(&mut frame.product));
            self.share()?;
            return Ok(Some(Ending::Value(Some(value))));
        } else {
            let product = std::mem::take(&mut frame.product);
            let value = match frame.pivot.zip(frame.first.take()) {
                Some((pivot, first)) => self.algebra.either(self.named(pivot), [product, first]),
                None => self.algebra.finish(product),
            };
            self.leave(value);
            return self.share_if_due().map(|()| None);
        };
        // The first branch follows the last model, so it needs no other.
        self.settle(is_consistent, is_entering && is_consistent).map(|()| None)
    }

    /// Recovers from any conflict, and splits the branch that is then new, if there is one.
    #[inline(always)]
    pub(super) fn settle(&mut self, mut is_consistent: bool, mut has_model: bool) -> Result<(), Limit> {
        while is_consistent || self.recover() {
            is_consistent = has_model || !self.is_struggling() || self.seek_model(SCOUTING_WORK)? != Some(false);
            if is_consistent {
                self.split();
                break;
            }
            has_model = false;
        }
        Ok(())
    }

    #[inline(always)]
    fn is_struggling(&self) -> bool {
        self.conflict_rate >= self.shortcuts.conflict_rate
    }

    /// Whether the last frame's component has a model. Free of the decomposition's order and of splitting, this refutes a
    /// branch much sooner than counting does. A refutation ends in a conflict, and a model stays in the phases.
    pub(super) fn seek_model(&mut self, allowance: usize) -> Result<Option<bool>, Limit> {
        let component = self.frames.last().map(|frame| frame.component).unwrap_or_default();
        let (level, conflicts) = (self.cdcl.level(), self.cdcl.conflicts());
        self.cdcl.focus_by_activity(members(self.splitter.variables(component)));
        let answer = self.cdcl.solve(&[], allowance, &mut self.meter)?;
        if answer != Some(false) {
            self.cdcl.retreat(level);
        }
        self.conflict_rate += RATE_STEP * (self.cdcl.conflicts() - conflicts).min(MAX_COUNTED_CONFLICTS) as f32;
        Ok(answer)
    }

    /// Multiplies in the value of `component` if it is quick to find. Otherwise opens a frame for it, and says whether
    /// its first branch is free of conflict.
    #[inline(always)]
    fn enter(&mut self, component: Component) -> Result<Option<bool>, Limit> {
        let key_hash = hash(self.splitter.key(component));
        let has = |set: &[u64]| meets(self.splitter.variables(component), set);
        let is_plain = component.size <= self.shortcuts.table_variables && !has(&self.special);
        let is_small = is_plain || (component.size <= self.shortcuts.weighed_variables && !has(&self.untabulated));
        let (is_cached, outer) =
            (A::RECORDS_TABLES || !is_plain || component.size > MAX_UNCACHED, self.frames.len() - 1);
        self.splitter.work += 25;
        if is_cached && let Some(value) = self.store.get(self.splitter.key(component), key_hash) {
            self.algebra.times(&mut self.frames[outer].product, value);
            return Ok(None);
        }
        if let Some(shared) = self.shared.as_ref().filter(|_| is_cached)
            && let Some(value) = shared.shard(key_hash).get(self.splitter.key(component), key_hash)
        {
            self.algebra.times(&mut self.frames[outer].product, value);
            return Ok(None);
        }
        // Without a model there must be a conflict to learn from, so the search goes on.
        let models = if is_small { self.table.count(component, &self.shown, &mut self.splitter) } else { 0 };
        if models > 0 {
            let value = if is_plain && !A::RECORDS_TABLES {
                self.algebra.weighed(models.into())
            } else {
                let (variables, rows) = self.table.rows();
                table_value(&mut self.algebra, &mut self.weigher, &self.names, variables, rows)
            };
            let value = value.expect("the algebra takes a table of these variables");
            self.splitter.work += std::mem::take(&mut self.weigher.work);
            self.algebra.times(&mut self.frames[outer].product, &value);
            if is_cached {
                self.store.insert(self.splitter.key(component), key_hash, value);
            }
            return Ok(None);
        }
        if self.suits_projection(component) {
            return Ok((!self.start_projection(component, key_hash)?).then_some(false));
        }
        if self.handover.is_none()
            && component.size >= self.shortcuts.binary_variables
            && self.splitter.is_binary(component)
        {
            self.handover = Some((outer + 1, self.work() + self.shortcuts.binary_work));
        }
        let looks_ahead = component.size >= self.shortcuts.probed_variables;
        if looks_ahead
            && !self.frames[outer].is_probed
            && let Some(is_consistent) = self.probe(component, key_hash)
        {
            self.frames[outer + 1].is_probed = true;
            return Ok(Some(is_consistent));
        }
        let shown = self.splitter.variables(component).iter().flat_map(|word| word.within(&self.shown).members());
        let best = self.lookahead.as_ref().filter(|_| looks_ahead).and_then(|lookahead| lookahead.best(shown));
        let pivot = best.unwrap_or_else(|| self.chooser.choose(component, &self.shown, &mut self.splitter, &self.cdcl));
        let pivot =
            Lit::new(pivot, if self.is_struggling() { self.cdcl.phases[pivot] } else { self.first_value(key_hash) });
        // The floor keeps clear of subnormal numbers, which are slow.
        self.conflict_rate = (self.conflict_rate * (1.0 - RATE_STEP)).max(1e-6);
        self.push(component, key_hash, self.cdcl.trail().len(), Some(pivot));
        self.cdcl.fade(FADING);
        Ok(Some(self.cdcl.decide_reimplying(pivot)))
    }

    #[inline(always)]
    pub(super) fn push(&mut self, component: Component, hash: u32, trail: usize, pivot: Option<Lit>) {
        let (waiting, words, mark) = (self.waiting.len(), self.splitter.words.len(), self.store.mark());
        let (product, work, first, is_given_away) = (A::Product::default(), self.work(), None, false);
        self.frames.push(Frame {
            component,
            hash,
            trail,
            pivot,
            first,
            is_probed: false,
            is_given_away,
            product,
            waiting,
            words,
            mark,
            work,
        });
    }

    /// Closes the last frame, whose component has `value`.
    #[inline(always)]
    pub(super) fn leave(&mut self, value: A::Value) {
        let [.., outer, frame] = &mut self.frames[..] else { return };
        self.cdcl.backtrack(self.cdcl.level() - usize::from(frame.pivot.is_some()));
        self.cdcl.undo(frame.trail);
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
        self.cdcl.backtrack(self.cdcl.level() - levels);
        self.cdcl.undo(frame.trail);
        self.waiting.truncate(frame.waiting);
        self.store.roll_back(frame.mark);
    }

    /// Learns from conflicts until there is none. Returns whether the last frame then has a new branch to split.
    fn recover(&mut self) -> bool {
        loop {
            let decided = self.frames.iter().rposition(|frame| frame.pivot.is_some());
            let depth = decided.expect("the clauses have a model, so a conflict needs a decision");
            let learnt = self.cdcl.learn();
            self.conflict_rate += RATE_STEP;
            self.abandon(depth);
            if depth == 0 {
                // The branch that this search was given has no model.
                self.frames.clear();
                return false;
            }
            if self.frames[depth].is_given_away {
                return false;
            }
            if let Some(first) = self.frames[depth].first.take() {
                let value = self.algebra.finish(first);
                self.leave(value);
                return false;
            }
            if self.cdcl.apply(learnt) {
                return true;
            }
        }
    }

    /// Takes the new literals out of the last frame's component, and queues the parts that are left, smallest last.
    #[inline(always)]
    pub(super) fn split(&mut self) {
        let Self { algebra, names, splitter, blocked, .. } = self;
        let Some(frame) = self.frames.last_mut() else { return };
        splitter.words.truncate(frame.words);
        splitter.load(frame.component);
        // A learnt clause may have given a value to a variable of another component.
        for &literal in self.cdcl.trail()[frame.trail..].iter().filter(|literal| literal.variable() < names.len()) {
            if splitter.assign(literal) {
                algebra.times_literal(&mut frame.product, literal.on(names[literal.variable()] as usize));
            }
        }
        splitter.tidy();
        if let Some(blocked) = blocked {
            blocked.remove(frame.component, splitter);
        }
        let free = |variable: usize| algebra.times_free(&mut frame.product, names[variable] as usize);
        splitter.split(frame.component, &mut self.waiting, free);
        self.waiting[frame.waiting..].sort_unstable_by_key(|component| std::cmp::Reverse(component.size));
    }

    pub(super) fn named(&self, literal: Lit) -> Lit {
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
