//! Preprocessing with more effort as a kernel. It ends the turns if what it leaves is worth starting afresh on.

use krom_core::base::Limit;

use super::scheduler::Field;
use super::tuning::{CLEARLY_SMALLER, EFFORT_GROWTH, NANOSECONDS_PER_EFFORT, PREPROCESSING_SHARE};
use super::{Kernel, Opened, Outlook, Part, Shape, Step};
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::{Simplified, preprocess};

struct Preprocessing<'p, 'a> {
    formula: &'p Simplified,
    measure: &'p Measure,
    /// That of its next turn.
    effort: usize,
    context: Context<'a>,
}

pub(super) fn due(part: Part, _: Context, _: Field) -> f64 {
    if matches!(part, Part::General(..)) { NANOSECONDS_PER_EFFORT / PREPROCESSING_SHARE } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, measure) = part else { return Ok(None) };
    Ok(Some(Box::new(Preprocessing { formula, measure, effort: EFFORT_GROWTH * context.effort, context })))
}

impl<'a> Kernel<'a> for Preprocessing<'_, 'a> {
    fn spent(&self) -> f64 {
        NANOSECONDS_PER_EFFORT * self.effort as f64
    }

    fn outlook(&self) -> Outlook {
        Outlook::Unknown
    }

    fn share(&self, rivals: Field) -> f64 {
        PREPROCESSING_SHARE / rivals.discount(rivals.guess)
    }

    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        let Self { formula, measure, effort, context: Context { seed, budget, .. } } = *self;
        let (mut tape, Some(greater)) = (self.context.tape(measure.clone()), effort.checked_mul(EFFORT_GROWTH)) else {
            return Ok(Step::Declined);
        };
        self.effort = greater;
        let Some(smaller) = preprocess(formula.clone(), &mut tape, effort, seed, budget)? else {
            return Ok(Step::Paused);
        };
        let [new, old] = [(&smaller, &tape.measure), (formula, measure)]
            .map(|(formula, measure)| [formula.variables, formula.clauses.items().len(), measure.hidden()]);
        let is_smaller =
            new.into_iter().zip(old).zip(CLEARLY_SMALLER).any(|((new, old), (kept, of))| of * new < kept * old);
        if !is_smaller
            || Shape::of(formula, budget)?.map_or(Ok(false), |shape| shape.is_spoiled(formula, &smaller, budget))?
        {
            return Ok(Step::Paused);
        }
        Ok(Step::Smaller(Box::new((smaller, tape, effort))))
    }
}
