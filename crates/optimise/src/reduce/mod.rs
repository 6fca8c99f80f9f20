//! Steps that shrink an optimisation problem and keep its optimum.

mod at_most_one;
mod blocks;
mod eliminate;
mod flow;
mod goals;
mod penalties;
mod stable;
mod symmetry;

pub(crate) use at_most_one::merge_at_most_ones;
pub(crate) use blocks::blocks;
pub(crate) use eliminate::Eliminator;
pub(crate) use flow::persistent;
pub(crate) use goals::Goals;
pub(crate) use penalties::Penalties;
pub(crate) use stable::{Folder, Folding};
pub(crate) use symmetry::with_symmetries_broken;

use std::collections::VecDeque;

/// The variables to look at again, each queued once.
struct Agenda {
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Agenda {
    fn full(variables: usize) -> Self {
        Self { queue: (0..variables as u32).collect(), is_queued: vec![true; variables] }
    }

    fn push(&mut self, variable: u32) {
        if !std::mem::replace(&mut self.is_queued[variable as usize], true) {
            self.queue.push_back(variable);
        }
    }

    fn pop(&mut self) -> Option<u32> {
        self.queue.pop_front().inspect(|&variable| self.is_queued[variable as usize] = false)
    }
}

/// The variables that are left, and for each of them its number among those.
fn survivors(is_gone: &[bool]) -> (Vec<u32>, Vec<u32>) {
    let kept: Vec<u32> = (0..is_gone.len() as u32).filter(|&variable| !is_gone[variable as usize]).collect();
    let mut numbers = vec![u32::MAX; is_gone.len()];
    kept.iter().zip(0..).for_each(|(&variable, number)| numbers[variable as usize] = number);
    (kept, numbers)
}

/// The values of the chosen variables.
pub(crate) fn restricted(values: &[bool], chosen: &[u32]) -> Vec<bool> {
    chosen.iter().map(|&variable| values[variable as usize]).collect()
}

/// The reverse of [`restricted`].
pub(crate) fn spread(part: &[bool], chosen: &[u32], values: &mut [bool]) {
    chosen.iter().zip(part).for_each(|(&variable, &value)| values[variable as usize] = value);
}
