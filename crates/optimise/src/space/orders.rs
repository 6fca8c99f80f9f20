//! The two orders in which a [`Diagram`] is walked: the optima like an odometer, and any solutions by gap.

use std::collections::BTreeSet;
use std::sync::Arc;

use krom_core::base::Limit;

use super::Space;
use super::diagram::{Detour, Diagram};
use crate::forms::Cost;

/// Every optimum once, with no memory of those that have been.
pub(super) struct Optima {
    diagram: Diagram,
    /// Those of the last solution, if there has been one.
    detours: Option<Vec<Detour>>,
}

impl Optima {
    pub(super) fn new(space: &Arc<Space>, most: usize) -> Result<Self, Limit> {
        Ok(Self { diagram: Diagram::new(space, 0, most)?, detours: None })
    }

    pub(super) fn advance(&mut self) -> Result<Option<Vec<bool>>, Limit> {
        let Some(detours) = &mut self.detours else {
            return self.diagram.walk(self.detours.insert(Vec::new()), 0).map(Some);
        };
        for place in (0..self.diagram.choices()).rev() {
            let option = 1 + detours.pop_if(|detour| detour.0 == place).map_or(0, |(_, option)| option);
            if self.diagram.gap((place, option), 0)?.is_some() {
                detours.push((place, option));
                return self.diagram.walk(detours, 0).map(Some);
            }
        }
        Ok(None)
    }
}

/// An earlier solution with one more detour, after all of its own. This is Lawler's partition.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    gap: Cost,
    parent: usize,
    detour: Detour,
}

/// The best solutions within a slack, best first.
pub(super) struct Ranking {
    diagram: Diagram,
    slack: Cost,
    most: usize,
    /// The first takes the first option of the first choice, and is its own parent.
    listed: Vec<Candidate>,
    /// No more than may still be listed.
    waiting: BTreeSet<Candidate>,
}

impl Ranking {
    pub(super) fn new(space: &Arc<Space>, slack: Cost, most: usize) -> Result<Self, Limit> {
        let waiting = BTreeSet::from([Candidate::default()]);
        Ok(Self { diagram: Diagram::new(space, slack, most)?, slack, most, listed: Vec::new(), waiting })
    }

    /// The next solution and its gap.
    pub(super) fn advance(&mut self) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        if let Some(&Candidate { gap, parent, detour: (place, option) }) = self.listed.last() {
            // The last choices are the cheapest to look into, and what they give narrows the slack for the others.
            for later in (place + 1..self.diagram.choices()).rev() {
                self.consider(self.listed.len() - 1, gap, (later, 1))?;
            }
            self.consider(parent, self.listed[parent].gap, (place, option + 1))?;
        }
        let Some(next) = self.waiting.pop_first() else { return Ok(None) };
        self.listed.push(next);
        let line = std::iter::successors(Some(self.listed.len() - 1), |&index| Some(self.listed[index].parent));
        let mut detours = Vec::from_iter(line.take_while(|&index| index > 0).map(|index| self.listed[index].detour));
        detours.reverse();
        Ok(Some((next.gap, self.diagram.walk(&detours, (self.slack - next.gap).max(0))?)))
    }

    /// `base` is the parent's gap.
    fn consider(&mut self, parent: usize, base: Cost, detour: Detour) -> Result<(), Limit> {
        let Some(gap) = self.diagram.gap(detour, self.slack - base)? else { return Ok(()) };
        self.waiting.insert(Candidate { gap: base + gap, parent, detour });
        if self.listed.len() + self.waiting.len() > self.most {
            self.waiting.pop_last();
        }
        if self.listed.len() + self.waiting.len() == self.most {
            self.slack = self.waiting.last().map_or(-1, |worst| worst.gap - 1);
        }
        Ok(())
    }
}
