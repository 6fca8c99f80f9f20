//! How a search gives away a branch, takes back its value, and shares its cache.
//!
//! A branch goes to a copy of the search, which so inherits the trail and the learnt clauses. A cached value may be too
//! small while some other component has no model, so values are shared only at moments when all are known to have one.

use std::sync::Arc;

use krom_core::base::Limit;

use super::cache::SharedStore;
use super::words::members;
use super::{ClauseSearch, Frame};
use crate::search::algebra::Algebra;

/// Values are shared after this many steps, ...
const SHARING_PERIOD: usize = 20_000;
/// ... or this many times the steps that it last took to find the waiting components' models.
const PERIOD_PER_PROOF: usize = 24;

impl<'a, A: Algebra> ClauseSearch<'a, A> {
    /// A search of the outermost branch that is not yet begun, if it seems worth the copy. This search then stops
    /// at that frame until [`Self::join`].
    pub(in crate::search) fn fork(&mut self) -> Option<Self> {
        let depth = self.frames.iter().position(Frame::has_branch_to_come).filter(|&depth| depth > 0)?;
        let bytes = self.cdcl.bytes() + self.splitter.bytes();
        let is_binary = self.handover.is_some_and(|(binary, work)| binary <= depth && work != usize::MAX);
        let price = (self.shortcuts.fork_work_per_byte * bytes as f32) as usize;
        if is_binary || self.work() - self.frames[depth].work < price {
            return None;
        }
        let (algebra, lease) = (self.algebra.partner()?, self.budget.lease(bytes).ok()?);
        let shared = self.shared.get_or_insert_with(|| Arc::new(SharedStore::new(A::heap_bytes, self.budget)));
        let mut cdcl = self.cdcl.clone();
        cdcl.harvest();
        let outer = self.frames[1..=depth].iter().filter(|frame| frame.pivot.is_some()).count();
        cdcl.backtrack(self.outer_levels + outer);
        self.frames[depth].is_given_away = true;
        let Frame { component, hash, trail, pivot, waiting, words, .. } = self.frames[depth];
        let mut partner = Self {
            algebra,
            names: self.names.clone(),
            numbers: self.numbers.clone(),
            splitter: self.splitter.clone(),
            chooser: self.chooser.clone(),
            table: self.table.clone(),
            weigher: self.weigher.clone(),
            blocked: self.blocked.clone(),
            lookahead: self.lookahead.clone(),
            store: self.store.emptied(),
            shared: Some(shared.clone()),
            shown: self.shown.clone(),
            special: self.special.clone(),
            untabulated: self.untabulated.clone(),
            frames: Vec::new(),
            waiting: self.waiting[..waiting].to_vec(),
            outer_levels: cdcl.level(),
            handover: None,
            projection: None,
            meter: self.budget.meter(),
            _lease: Some(lease),
            cdcl,
            ..*self
        };
        // As if its first branch had just ended, and counted for nothing.
        partner.splitter.words.truncate(words);
        partner.push(component, hash, trail, pivot);
        Some(partner)
    }

    /// Takes over the CDCL core of the `spent` search that it has waited for, which has gone on learning meanwhile. Their
    /// trails agree up to the last frame.
    pub(in crate::search) fn inherit(&mut self, spent: Self) {
        let (mut cdcl, Some(frame)) = (spent.cdcl, self.frames.last()) else { return };
        cdcl.backtrack(spent.outer_levels - 1);
        cdcl.undo(frame.trail);
        if frame.pivot.is_some() {
            cdcl.open_level();
        }
        cdcl.work = self.cdcl.work;
        (self.cdcl, self.seen_lemmas) = (cdcl, spent.seen_lemmas);
    }

    /// Closes the last frame with the value of the branch that was given away; `None` if that has no model.
    pub(in crate::search) fn join(&mut self, second: Option<A::Value>) -> Result<(), Limit> {
        let Some(frame) = self.frames.last_mut() else { return Ok(()) };
        let first = frame.pivot.map(|pivot| (pivot, std::mem::take(&mut frame.product)));
        let value = match (first, second) {
            (Some((pivot, first)), Some(value)) => {
                let mut second = A::Product::default();
                self.algebra.times(&mut second, &value);
                self.algebra.either(self.named(pivot), [first, second])
            }
            (Some((_, first)), None) => self.algebra.finish(first),
            (None, Some(value)) => value,
            (None, None) => {
                self.cdcl.refute_decisions();
                return self.settle(false, false);
            }
        };
        self.leave(value);
        Ok(())
    }

    /// Publishes its best learnt clauses, and adopts those of the formula's other searches, on any thread.
    pub(super) fn exchange_lemmas(&mut self) {
        let (mut harvest, mut own) = (self.cdcl.harvest(), Vec::new());
        harvest.items_mut().iter_mut().for_each(|literal| *literal = self.named(*literal));
        self.known.exchange(&mut self.seen_lemmas, &harvest, |lemma| {
            own.clear();
            own.extend(lemma.iter().map(|literal| literal.on(self.numbers[literal.variable()])));
            self.cdcl.adopt(&own);
        });
    }

    /// The value to try first in the component with this `hash`. Threads that meet in one start from different ends, and
    /// so each finds much of its second branch in the cache.
    #[inline(always)]
    pub(super) fn first_value(&self, hash: u32) -> bool {
        let Some(thread) = self.shared.as_ref().and_then(|_| rayon::current_thread_index()) else { return true };
        thread >> (hash % rayon::current_num_threads().next_power_of_two().ilog2().max(1)) & 1 == 0
    }

    /// Shares what is cached, if that is due. A component must have just been counted, so that only those waiting may
    /// lack a model.
    #[inline(always)]
    pub(super) fn share_if_due(&mut self) -> Result<(), Limit> {
        if self.shared.is_some() && self.work() >= self.next_sharing { self.share() } else { Ok(()) }
    }

    pub(super) fn share(&mut self) -> Result<(), Limit> {
        let (Some(shared), before) = (&self.shared, self.work()) else { return Ok(()) };
        let variables = self.waiting.iter().flat_map(|&component| members(self.splitter.variables(component)));
        let allowance = SHARING_PERIOD + 64 * self.names.len();
        if self.waiting.is_empty() || self.cdcl.surely_extends(variables, allowance, &mut self.meter)? {
            self.store.move_to(shared);
        }
        self.next_sharing = self.work() + SHARING_PERIOD.max(PERIOD_PER_PROOF * (self.work() - before));
        Ok(())
    }
}
