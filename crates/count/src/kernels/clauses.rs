//! The race of clause searches as a kernel. For a plain sum it works out numbers, and for anything else keeps a trace.

use krom_core::base::Limit;

use super::scheduler::Field;
use super::tuning::SEARCH_SHARE;
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::answer::{Answer, Want};
use crate::measure::Measure;
use crate::planner::Context;
use crate::search::{Algebra, Numbers, Race, Style, Tracer};
use crate::simplify::Simplified;

struct Clauses<'p, 'a, A: Algebra> {
    race: Race<'p, A>,
    answer: fn(A::Value, A, &Measure, Context<'a>) -> Result<Answer<'a>, Limit>,
    measure: &'p Measure,
    context: Context<'a>,
}

pub(super) fn due(part: Part, _: Context, _: Field) -> f64 {
    if matches!(part, Part::General(..)) { 0.0 } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, measure) = part else { return Ok(None) };
    Ok(Some(if context.goal.want == Want::Sum {
        let race = race(formula, Numbers { measure, context: context.exactly() }, context);
        Box::new(Clauses { race, answer: |sum, _, _, _| Ok(Answer::of_sum(sum)), measure, context })
    } else {
        let answer = |root, tracer: Tracer<'p, 'a>, measure: &Measure, context: Context<'a>| {
            tracer.into_trace().answer(root, measure, context.goal, context.budget)
        };
        Box::new(Clauses { race: race(formula, Tracer::new(measure, context), context), answer, measure, context })
    }))
}

fn race<'p, A: Algebra>(formula: &'p Simplified, algebra: A, context: Context<'p>) -> Race<'p, A> {
    let mut race = Race::new(formula, algebra, context.seed, context.budget);
    race.favour(Style::forced(context.kernel));
    if context.kernel.is_none() {
        race.allow_probing();
    }
    race
}

impl<'a, A: Algebra> Kernel<'a> for Clauses<'_, 'a, A> {
    fn spent(&self) -> f64 {
        self.race.nanoseconds()
    }

    fn outlook(&self) -> Outlook {
        Outlook::Guess(self.race.forecast().max(self.spent()))
    }

    fn share(&self, rivals: Field) -> f64 {
        SEARCH_SHARE / rivals.discount(self.race.forecast())
    }

    fn as_accompanist(&mut self) -> Option<&mut (dyn Kernel<'a> + Send)> {
        Some(self)
    }

    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        // A trace cannot be evicted, but marginals can do without one.
        let Context { goal, budget, .. } = self.context;
        if goal.want == Want::Gradient && budget.memory_used() > budget.memory_limit() / 4 * 3 {
            return Ok(Step::Declined);
        }
        let Some((value, algebra)) = self.race.turn()? else { return Ok(Step::Paused) };
        self.race.abandon();
        (self.answer)(value, algebra, self.measure, self.context).map(Step::Done)
    }
}
