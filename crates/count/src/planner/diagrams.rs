//! The decision diagrams' turns on a part, beside the searches.

use dashu_int::IBig;
use krom_core::base::Limit;

use super::numbers::Numbers;
use super::tuning::{LEAST_DIAGRAM_SHARE, NANOSECONDS_PER_DIAGRAM_LITERAL, diagram_share};
use crate::diagrams::{Diagrams, Pace};
use crate::simplify::Simplified;

pub(super) struct DiagramTurns<'a> {
    part: &'a Simplified,
    numbers: Numbers<'a>,
    is_forced: bool,
    is_projected: bool,
    /// The searches' time at which the diagrams start, unless they have.
    opening: Option<f64>,
    diagrams: Option<Diagrams<'a>>,
    /// The searches' time at the last turn, and the diagrams' share of all before it.
    seen: f64,
    earned: f64,
}

impl<'a> DiagramTurns<'a> {
    pub(super) fn new(part: &'a Simplified, numbers: Numbers<'a>) -> Self {
        let is_forced = numbers.counter.is_forced("diagrams");
        let is_projected = numbers.scales.is_hidden.contains(&true);
        let setup = NANOSECONDS_PER_DIAGRAM_LITERAL * part.clauses.items().len() as f64;
        let opening = if is_forced {
            0.0
        } else {
            setup / if is_projected { diagram_share(Pace::default(), setup) } else { LEAST_DIAGRAM_SHARE }
        };
        let opening = (is_forced || !numbers.counter.forces_any()).then_some(opening);
        Self { part, numbers, is_forced, is_projected, opening, diagrams: None, seen: 0.0, earned: 0.0 }
    }

    /// Catches up with its share of the time `spent` by the searches. Returns the sum if it has found it.
    pub(super) fn catch_up(&mut self, spent: f64) -> Result<Option<IBig>, Limit> {
        let Numbers { scales, counter } = self.numbers;
        if self.opening.take_if(|opening| *opening <= spent).is_some() {
            self.diagrams = Some(Diagrams::new(self.part, scales, counter.seed, counter.budget)?);
        }
        let Some(diagrams) = &mut self.diagrams else { return Ok(None) };
        let share = if self.is_projected {
            diagram_share(diagrams.pace(), diagrams.nanoseconds())
        } else {
            LEAST_DIAGRAM_SHARE
        };
        self.earned += share * (spent - std::mem::replace(&mut self.seen, spent));
        diagrams.resume(if self.is_forced { f64::INFINITY } else { self.earned - diagrams.nanoseconds() })
    }
}
