//! The two orders in which a [`Diagram`] is walked: the optima like an odometer, and any solutions by gap. Either
//! can go on after a limit.

use std::collections::BTreeSet;
use std::sync::Arc;

use krom_core::base::{Budget, Limit};

use super::Space;
use super::diagram::{Detour, Diagram};
use crate::forms::Cost;

/// Every optimum once, with no memory of those that have been.
pub(super) struct Optima {
    diagram: Diagram,
    detours: Vec<Detour>,
    /// The choices of the last solution that may have another option; `None` once the detours name the next.
    open: Option<usize>,
}

impl Optima {
    pub(super) fn new(space: &Arc<Space>, most: usize) -> Result<Self, Limit> {
        Ok(Self { diagram: Diagram::new(space, 0, most)?, detours: Vec::new(), open: None })
    }

    pub(super) fn advance(&mut self, budget: &Budget) -> Result<Option<Vec<bool>>, Limit> {
        while let Some(open) = self.open {
            let Some(place) = open.checked_sub(1) else { return Ok(None) };
            let option = 1 + self.detours.last().filter(|detour| detour.0 == place).map_or(0, |&(_, option)| option);
            let has_option = self.diagram.gap((place, option), 0, budget)?.is_some();
            self.detours.pop_if(|detour| detour.0 == place);
            self.detours.extend(has_option.then_some((place, option)));
            self.open = (!has_option).then_some(place);
        }
        let values = self.diagram.walk(&self.detours, 0, budget)?;
        self.open = Some(self.diagram.choices());
        Ok(Some(values))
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
    /// The choices of the last solution from this one on have been looked into.
    considered: usize,
}

impl Ranking {
    pub(super) fn new(space: &Arc<Space>, slack: Cost, most: usize) -> Result<Self, Limit> {
        let (diagram, waiting) = (Diagram::new(space, slack, most)?, BTreeSet::from([Candidate::default()]));
        Ok(Self { diagram, slack, most, listed: Vec::new(), waiting, considered: 0 })
    }

    /// The next solution and its gap.
    pub(super) fn advance(&mut self, budget: &Budget) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        if let Some(&Candidate { parent, detour: (place, option), .. }) = self.listed.last() {
            // The last choices are the cheapest to look into, and what they give narrows the slack for the others.
            for later in (place..self.considered).rev() {
                let (parent, option) = if later == place { (parent, option + 1) } else { (self.listed.len() - 1, 1) };
                self.consider(parent, (later, option), budget)?;
                self.considered = later;
            }
        }
        let Some(&next) = self.waiting.first() else { return Ok(None) };
        let earlier = std::iter::successors(Some(next.parent), |&index| Some(self.listed.get(index)?.parent));
        let mut detours = Vec::from_iter(earlier.take_while(|&index| index > 0).map(|index| self.listed[index].detour));
        detours.reverse();
        detours.push(next.detour);
        let values = self.diagram.walk(&detours, (self.slack - next.gap).max(0), budget)?;
        self.listed.extend(self.waiting.pop_first());
        self.considered = self.diagram.choices();
        Ok(Some((next.gap, values)))
    }

    fn consider(&mut self, parent: usize, detour: Detour, budget: &Budget) -> Result<(), Limit> {
        let base = self.listed[parent].gap;
        let Some(gap) = self.diagram.gap(detour, self.slack - base, budget)? else { return Ok(()) };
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
