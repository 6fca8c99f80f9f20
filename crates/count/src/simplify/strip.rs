//! Carries one long link along a ladder, a fan or any other strip that peels only from its end.
//!
//! Each step is linear in the link's entries. Applying the steps one by one would take quadratic time, so they are
//! multiplied together first, in a balanced order.

use dashu_int::UBig;
use krom_core::base::{Limit, each_entry, words};

use super::peel::Peeler;

/// A shorter link is as quickly updated step by step.
const LONG_WORDS: usize = 64;

/// Entry `4 * old + new` is what a link's entry `old` adds to its entry `new`.
type Step = [UBig; 16];

impl Peeler<'_> {
    /// Adds a link. If it is long and doubles another, first sums out its ends for as long as one has no fork ahead.
    pub(super) fn connect(&mut self, mut ends: [u32; 2], mut entries: [UBig; 4]) -> Result<(), Limit> {
        if words(&entries) >= LONG_WORDS && self.graph.are_linked(ends) {
            // A tape would have to hold a long link for every step, so the strip is left to the tables.
            if self.tape.is_on() {
                ends.iter().for_each(|&end| self.graph.nodes[end as usize].is_pinned = true);
            }
            // In order, each under half the size of the one before.
            let mut waiting: Vec<Step> = Vec::new();
            while let Some(mut step) = self.advance(&mut ends)? {
                while let Some(earlier) = waiting.pop_if(|earlier| words(earlier) <= 2 * words(&step)) {
                    self.meter.tick(words(&earlier))?;
                    step = followed_by(&earlier, &step);
                }
                waiting.push(step);
            }
            entries = waiting.iter().fold(entries, |entries, step| followed_by(&entries, step));
        }
        self.graph.connect(ends, entries);
        Ok(())
    }

    /// Sums out one of `ends`, and puts in its place its only neighbour besides the other.
    fn advance(&mut self, ends: &mut [u32; 2]) -> Result<Option<Step>, Limit> {
        let degree = 1 + u32::from(self.graph.are_linked(*ends));
        let nodes = ends.map(|end| &self.graph.nodes[end as usize]);
        let Some(side) = nodes.iter().position(|node| node.degree == degree && !node.is_pinned) else {
            return Ok(None);
        };
        let variable = ends[side] as usize;
        self.graph.nodes[variable].is_removed = true;
        let (weights, [mut across, mut onward]) = (self.graph.take_weights(variable), [[UBig::ONE; 4], [UBig::ONE; 4]]);
        while let Some((neighbour, entries)) = self.take_link(variable)? {
            if neighbour == ends[1 - side] {
                across = entries;
            } else {
                (ends[side], onward) = (neighbour, entries);
            }
        }
        Ok(Some(std::array::from_fn(|index| {
            let values = |entry: usize| (entry >> (1 - side) & 1, entry >> side & 1);
            match (values(index / 4), values(index % 4)) {
                ((old, kept), (new, same)) if kept == same => {
                    &weights[old] * &across[2 * old + kept] * &onward[2 * old + new]
                }
                _ => UBig::ZERO,
            }
        })))
    }
}

/// The matrix product, for `rows` of four entries.
fn followed_by<const N: usize>(rows: &[UBig; N], step: &Step) -> [UBig; N] {
    each_entry(rows, |index| {
        let pairs = (0..4).map(|middle| (&rows[index / 4 * 4 + middle], &step[4 * middle + index % 4]));
        pairs.filter(|(left, right)| !left.is_zero() && !right.is_zero()).map(|(left, right)| left * right).sum()
    })
}
