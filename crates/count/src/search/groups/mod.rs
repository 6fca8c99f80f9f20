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

use krom_core::base::Budget;

use super::listing::{Lanes, Listing};
use super::tally::Tally;
use crate::simplify::Scales;
use lane::GroupLane;
pub(crate) use recovery::Groups;
use rules::{Key, Rules};

impl Groups {
    /// `None` if too many variables have weights, or are shown beside hidden ones.
    pub(crate) fn search<'a>(&self, scales: &'a Scales, budget: &'a Budget) -> Option<Box<dyn Listing + 'a>> {
        let is_projected = scales.is_hidden.contains(&true);
        let (mut bits, mut unused) = (vec![0; scales.is_hidden.len()], (0..Key::BITS).rev());
        for (variable, bit) in bits.iter_mut().enumerate() {
            if if is_projected { !scales.is_hidden[variable] } else { scales.weights[variable].is_some() } {
                *bit = 1 << unused.next()?;
            }
        }
        let start = match self.values.iter().map(<[u8]>::len).max() {
            None | Some(..=3) => Self::start_in_planes::<3>,
            Some(4) => Self::start_in_planes::<4>,
            Some(5) => Self::start_in_planes::<5>,
            Some(_) => Self::start_in_planes::<{ recovery::MAX_SIZE }>,
        };
        Some(start(self, bits, scales, budget))
    }

    fn start_in_planes<'a, const PLANES: usize>(
        &self,
        bits: Vec<Key>,
        scales: &'a Scales,
        budget: &'a Budget,
    ) -> Box<dyn Listing + 'a> {
        let start = match self.values.len() {
            ..=64 => Self::start::<PLANES, 1>,
            65..=128 => Self::start::<PLANES, 2>,
            _ => Self::start::<PLANES, { recovery::MAX_GROUPS / 64 }>,
        };
        start(self, bits, scales, budget)
    }

    fn start<'a, const PLANES: usize, const W: usize>(
        &self,
        bits: Vec<Key>,
        scales: &'a Scales,
        budget: &'a Budget,
    ) -> Box<dyn Listing + 'a> {
        let (rules, whole) = Rules::<PLANES, W>::new(self, |variable| bits[variable]);
        let lane = |_: &_| GroupLane::new(bits.clone(), scales.is_hidden.contains(&true), Tally::new(scales), budget);
        Box::new(Lanes::new(rules, whole, lane, budget))
    }
}
