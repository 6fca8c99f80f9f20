//! The branches of one method's search that are on offer to other threads, and what each thread has proved of its own.
//!
//! Invariant: the threads' branches and the spare ones cover the whole problem. A thread comes here once in a turn.

use std::sync::Mutex;

use krom_core::base::{Limit, lock};

use crate::board::{Branch, Method};
use crate::forms::Cost;

/// The bound of a thread that has nothing open. `None`, which is no bound at all, is below every other.
const IDLE: Option<Cost> = Some(Cost::MAX);

pub(super) struct Pool(Mutex<State>);

struct State {
    /// The oldest first, each with its bound. At the start it is the root, which every method is made with.
    spare: Vec<(Option<Branch>, Option<Cost>)>,
    /// For each thread, the bound on what it has open.
    lowers: Vec<Option<Cost>>,
    /// A thread has failed, and its branches will never be searched.
    is_broken: bool,
}

impl Pool {
    pub(super) fn new(threads: usize) -> Self {
        Self(Mutex::new(State { spare: vec![(None, None)], lowers: vec![IDLE; threads], is_broken: false }))
    }

    /// Whether `thread` has something open or could take something. An error if the search is not worth going on with.
    pub(super) fn has_work(&self, thread: usize) -> Result<bool, Limit> {
        let state = lock(&self.0);
        if state.is_broken { Err(Limit::Memory) } else { Ok(state.lowers[thread] != IDLE || !state.spare.is_empty()) }
    }

    /// Gives the thread's method a branch if it has none. Returns whether it has one then.
    pub(super) fn supply(&self, thread: usize, method: &mut dyn Method) -> Result<bool, Limit> {
        let mut state = lock(&self.0);
        if state.lowers[thread] != IDLE || state.spare.is_empty() {
            return Ok(state.lowers[thread] != IDLE);
        }
        let branch;
        (branch, state.lowers[thread]) = state.spare.remove(0);
        drop(state);
        branch.map_or(Ok(()), |branch| method.take(branch)).map(|()| true)
    }

    /// Records the bound of a turn, and returns that of the whole search. With `method`, it keeps a branch ready for
    /// each idle thread, or for the next to become so.
    pub(super) fn settle(&self, thread: usize, lower: Option<Cost>, method: Option<&mut dyn Method>) -> Option<Cost> {
        let mut state = lock(&self.0);
        state.lowers[thread] = lower;
        if let Some(method) = method.filter(|_| lower != IDLE) {
            let wanted = state.lowers.iter().filter(|&&lower| lower == IDLE).count().max(1);
            if state.spare.len() < wanted {
                state.spare.extend(method.give().map(|branch| (Some(branch), lower)));
            }
        }
        state.lowers.iter().copied().chain(state.spare.iter().map(|&(_, lower)| lower)).min().flatten()
    }

    /// The thread leaves the search.
    pub(super) fn abandon(&self, thread: usize) {
        let mut state = lock(&self.0);
        state.is_broken |= state.lowers[thread] != IDLE;
    }
}
