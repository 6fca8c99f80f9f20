//! Steps with their numbers, and the loop that takes states through them.

use super::limbs::{Numbers, Weights};
use super::rule::{Rule, Transition};
use crate::base::{Bits, Budget, Limit};

/// How many numbers ride side by side in a vector.
pub(super) const LANES: usize = 8;

pub(super) struct Stage<const W: usize> {
    pub(super) rule: Rule<W>,
    /// `None` where every weight is one.
    pub(super) weights: Option<Weights>,
    pub(super) log_states: f32,
}

/// Scratch space for following steps.
#[derive(Default)]
pub(super) struct Follower<const W: usize, const L: usize> {
    transition: Transition<W>,
    next: Numbers<L>,
}

impl<const W: usize, const L: usize> Follower<W, L> {
    /// Takes the first of `stages`, and more while `goes_on` says so of the states' number and width. Returns how many.
    pub(super) fn follow(
        &mut self,
        keys: &mut Vec<Bits<W>>,
        numbers: &mut Numbers<L>,
        stages: &[Stage<W>],
        goes_on: impl Fn(usize, usize) -> bool,
        budget: &Budget,
    ) -> Result<usize, Limit> {
        let (Self { transition, next }, mut meter) = (self, budget.meter());
        // The lease grows in large steps, since threads contend for the budget.
        let (mut leased, mut lease) = (0, None);
        budget.check()?;
        for (stage, taken) in stages.iter().zip(1..) {
            let limbs = numbers.width + stage.weights.as_ref().map_or(0, |weights| weights.limbs() as usize);
            let bytes = keys.len() * (Transition::<W>::BYTES_PER_STATE + 24 * L * numbers.blocks * limbs);
            if bytes > leased {
                drop(lease.take());
                leased = bytes + bytes / 4;
                lease = Some(budget.lease(leased)?);
            }
            meter.tick(16 + bytes / 64)?;
            stage.rule.follow(keys, transition);
            next.carry_along(numbers, &transition.edges, transition.states.keys.len(), stage.weights.as_ref());
            std::mem::swap(keys, &mut transition.states.keys);
            std::mem::swap(numbers, next);
            if !goes_on(keys.len(), numbers.width) {
                return Ok(taken);
            }
        }
        Ok(stages.len())
    }
}
