//! The costly passes as a kernel, with more effort in each turn. It hands back what they leave if that is clearly
//! smaller, and declines once they have nothing left to try.

use krom_core::base::Limit;

use super::scheduler::Field;
use super::tuning::{CLEARLY_SMALLER, EFFORT_GROWTH, FIRST_PREPROCESSING, PREPROCESSING_SHARE, preprocessing_share};
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::{Effort, Prover, Simplified, deepen};

struct Preprocessing<'p, 'a> {
    formula: &'p Simplified,
    measure: &'p Measure,
    /// The effort of its next turn.
    effort: usize,
    /// The work of its turns so far.
    work: f64,
    /// Kept between turns, with all that it has learned of the formula.
    prover: Option<Prover<'a>>,
    context: Context<'a>,
}

pub(super) fn due(part: Part, _: Context, _: Field) -> f64 {
    if matches!(part, Part::General(..)) { FIRST_PREPROCESSING / PREPROCESSING_SHARE } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, measure) = part else { return Ok(None) };
    let effort = context.effort.checked_mul(EFFORT_GROWTH);
    Ok(effort.map(|effort| Box::new(Preprocessing { formula, measure, effort, work: 0.0, prover: None, context }) as _))
}

impl<'a> Kernel<'a> for Preprocessing<'_, 'a> {
    fn spent(&self) -> f64 {
        self.work + Effort::new(self.effort, 0).for_a_pass(self.formula, 1) as f64
    }

    fn outlook(&self) -> Outlook {
        Outlook::Unknown
    }

    fn share(&self, rivals: Field) -> f64 {
        preprocessing_share(rivals.best(), rivals.spent) / rivals.discount(rivals.guess)
    }

    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        let Self { formula, measure, context: Context { seed, budget, .. }, .. } = *self;
        let (mut tape, mut effort) = (self.context.tape(measure.clone()), Effort::new(self.effort, seed));
        let prover = self.prover.take().map_or_else(|| Prover::new(formula, seed, budget), Ok)?;
        let smaller = deepen(formula.clone(), self.prover.insert(prover), &mut tape, &mut effort, budget)?;
        let level = if effort.has_left_work { self.effort } else { usize::MAX };
        (self.work, self.effort) = (self.work + effort.work as f64, self.effort * EFFORT_GROWTH);
        let [new, old] = [(&smaller, &tape.measure), (formula, measure)]
            .map(|(formula, measure)| [formula.variables, formula.clauses.items().len(), measure.hidden()]);
        let is_smaller =
            new.into_iter().zip(old).zip(CLEARLY_SMALLER).any(|((new, old), (kept, of))| of * new < kept * old);
        if !is_smaller {
            return Ok(if effort.has_left_work { Step::Paused } else { Step::Declined });
        }
        Ok(Step::Smaller(Box::new((smaller, tape, level))))
    }
}
