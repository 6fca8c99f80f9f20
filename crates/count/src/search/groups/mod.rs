//! Lists the models of a formula that encodes constraints between pairs of variables with a few values each, such as a
//! colouring.
//!
//! Propagation on the clauses misses much of what the values imply, above all where they are written in binary digits.
//! On the values themselves a node takes some tens of nanoseconds, and a leaf stands for many models.

mod lane;
mod recovery;
mod rules;
#[cfg(test)]
mod tests;

use krom_core::base::{Budget, Limit};

use super::listing::{Lanes, Listing};
use super::tally::Tally;
use crate::measure::Measure;
use crate::simplify::Simplified;
use lane::GroupLane;
pub(crate) use recovery::Groups;
use rules::{Key, Rules};

/// `None` if the formula has no groups, or if too many variables would have to be in a key.
pub(crate) fn search<'a>(
    formula: &Simplified,
    measure: &Measure,
    tally: Tally,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Listing + 'a>>, Limit> {
    let is_projected = measure.hidden() > 0;
    let shown = (0..formula.variables).filter(|&variable| !measure.is_hidden[variable]);
    let keyed: Vec<usize> = if is_projected { shown.collect() } else { tally.variables().collect() };
    if keyed.len() > Key::BITS as usize {
        return Ok(None);
    }
    let mut bits = vec![0; formula.variables];
    keyed.into_iter().zip((0..Key::BITS).rev()).for_each(|(variable, bit)| bits[variable] = 1 << bit);
    Ok(Groups::of(formula, &mut budget.meter())?.map(|groups| {
        let start = match groups.values.iter().map(<[u8]>::len).max() {
            None | Some(..=3) => Start::in_planes::<3>,
            Some(4) => Start::in_planes::<4>,
            Some(5) => Start::in_planes::<5>,
            Some(_) => Start::in_planes::<{ recovery::MAX_SIZE }>,
        };
        start(Start { groups, bits, is_projected, tally, budget })
    }))
}

/// All that a search needs but the sizes of its matrices.
struct Start<'a> {
    groups: Groups,
    /// By variable, its bit in a key, or zero.
    bits: Vec<Key>,
    is_projected: bool,
    tally: Tally,
    budget: &'a Budget,
}

impl<'a> Start<'a> {
    fn in_planes<const PLANES: usize>(self) -> Box<dyn Listing + 'a> {
        match self.groups.values.len() {
            ..=64 => self.in_words::<PLANES, 1>(),
            65..=128 => self.in_words::<PLANES, 2>(),
            _ => self.in_words::<PLANES, { recovery::MAX_GROUPS / 64 }>(),
        }
    }

    fn in_words<const PLANES: usize, const W: usize>(self) -> Box<dyn Listing + 'a> {
        let Self { groups, bits, is_projected, tally, budget } = self;
        let (rules, whole) = Rules::<PLANES, W>::new(&groups, |variable| bits[variable]);
        let lane = |_: &_, tally| GroupLane::new(bits.clone(), is_projected, tally, budget);
        Box::new(Lanes::new(rules, whole, tally, lane, budget))
    }
}
