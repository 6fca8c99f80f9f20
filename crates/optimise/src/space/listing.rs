//! A list of solutions, best first: the known optimum, the other optima, then dearer ones.

use std::sync::Arc;

use krom_core::base::Limit;

use super::nearby::Nearby;
use super::orders::{Optima, Ranking};
use super::tuning::PARTING_STEPS;
use super::{Domain, Space, UNBOUNDED};
use crate::forms::Cost;

pub struct Listed {
    pub cost: Cost,
    pub values: Vec<bool>,
    /// Whether every cheaper solution has been listed.
    pub is_proved: bool,
}

/// At a limit it gives the other solutions that it knows, and then that limit.
pub struct Listing {
    space: Arc<Space>,
    /// How many are wanted; `None` for all the optima.
    most: Option<usize>,
    left: usize,
    stage: Stage,
    /// Every solution of less gap has been listed.
    floor: Cost,
    nearby: Option<Nearby>,
    stop: Option<Limit>,
}

enum Stage {
    Known,
    Begun,
    Optima(Box<Optima>),
    Dearer(Box<Ranking>),
    /// Only what local search has found is left.
    Rest,
}

impl Listing {
    pub fn new(space: Arc<Space>, most: Option<usize>) -> Self {
        space.budget.enter("listing solutions");
        let (nearby, left) = (most.and_then(|most| Nearby::new(&space, most)), most.unwrap_or(usize::MAX));
        Self { space, most, left, stage: Stage::Known, floor: 0, nearby, stop: None }
    }

    /// The next solution and its gap.
    fn advance(&mut self) -> Result<Option<(Cost, Vec<bool>)>, Limit> {
        let most = self.most.unwrap_or(usize::MAX);
        let (gap, values) = loop {
            self.stage = match &mut self.stage {
                Stage::Known => {
                    self.stage = Stage::Begun;
                    break (0, self.space.optimum.clone());
                }
                Stage::Begun => match self.enough()? {
                    0 => Stage::Rest,
                    _ => Stage::Optima(Box::new(Optima::new(&self.space, most)?)),
                },
                Stage::Optima(optima) => match optima.advance()? {
                    Some(values) if values == self.space.optimum => continue,
                    Some(values) => break (0, values),
                    None if self.most.is_none() => Stage::Rest,
                    // Local search has enough solutions for the last level, so only those below it need a proof.
                    None => match self.enough()? {
                        enough @ ..=1 => {
                            self.floor = enough;
                            Stage::Rest
                        }
                        enough => Stage::Dearer(Box::new(Ranking::new(&self.space, enough - 1, most)?)),
                    },
                },
                Stage::Dearer(ranking) => match ranking.advance()? {
                    Some((0, _)) => continue,
                    Some(found) => break found,
                    None => {
                        self.floor = UNBOUNDED;
                        Stage::Rest
                    }
                },
                Stage::Rest => {
                    if self.stop.is_none() && self.nearby.is_some() {
                        self.space.budget.check()?;
                    }
                    return Ok(self.nearby.as_mut().and_then(Nearby::take));
                }
            };
        };
        self.floor = gap;
        self.nearby.iter_mut().for_each(|nearby| nearby.note(gap, &values));
        Ok(Some((gap, values)))
    }

    /// A gap that the last wanted solution does not exceed.
    fn enough(&mut self) -> Result<Cost, Limit> {
        let Some(nearby) = &mut self.nearby else { return Ok(UNBOUNDED) };
        nearby.search(&self.space.budget)?;
        Ok(nearby.enough().unwrap_or(UNBOUNDED))
    }
}

impl Iterator for Listing {
    type Item = Result<Listed, Limit>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.left > 0 {
            match self.advance() {
                Ok(Some((gap, values))) => {
                    self.left -= 1;
                    return Some(Ok(Listed { cost: self.space.least + gap, values, is_proved: gap <= self.floor }));
                }
                Ok(None) => self.left = 0,
                Err(limit) => {
                    (self.stop, self.stage) = (Some(limit), Stage::Rest);
                    if let Domain::Whole(problem) = &self.space.domain {
                        self.left = self.left.min(PARTING_STEPS / (problem.size() + 100));
                    }
                }
            }
        }
        self.stop.take().map(Err)
    }
}
