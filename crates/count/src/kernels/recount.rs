//! Marginals by one more count for each variable. That wins where only a plain sum is quick: because the diagrams do it, or
//! because it may eliminate the defined variables that are asked about.
//!
//! Its turns are attempts at the plain sum, each twice as long as the last. They go by the clock, since a whole count
//! cannot be paused. That can change which kernel finds the marginals, but not what they are.

use std::time::{Duration, Instant};

use dashu_int::IBig;
use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;

use super::scheduler::Field;
use super::tuning::{FIRST_RECOUNT, RECOUNT_SHARE};
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::answer::{Answer, Goal, Want};
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::Simplified;

struct Recount<'p, 'a> {
    formula: &'p Simplified,
    measure: &'p Measure,
    /// The time for the next attempt, or that of the one that has found the `sum`.
    nanoseconds: f64,
    sum: Option<IBig>,
    context: Context<'a>,
}

pub(super) fn due(part: Part, context: Context, _: Field) -> f64 {
    let is_wanted = matches!((part, context.goal.want), (Part::General(..), Want::Gradient));
    if is_wanted { FIRST_RECOUNT / RECOUNT_SHARE } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, measure) = part else { return Ok(None) };
    Ok(Some(Box::new(Recount { formula, measure, nanoseconds: FIRST_RECOUNT, sum: None, context })))
}

impl Recount<'_, '_> {
    fn asked(&self) -> impl Iterator<Item = usize> {
        (0..self.formula.variables).filter(|&it| self.measure.is_asked[it] && !self.measure.is_hidden[it])
    }

    fn sum_with(&self, unit: Option<Lit>, budget: &Budget) -> Result<IBig, Limit> {
        let (context, mut clauses) =
            (Context { goal: Goal::SUM, effort: 1, budget, ..self.context }, self.formula.clauses.clone());
        unit.into_iter().for_each(|unit| clauses.push([unit]));
        let measure = Measure { is_asked: vec![false; self.formula.variables], ..self.measure.clone() };
        Ok(context.answer(&clauses, context.tape(measure))?.map_or(IBig::ZERO, |answer| answer.sum.exact().clone()))
    }
}

impl<'a> Kernel<'a> for Recount<'_, 'a> {
    fn spent(&self) -> f64 {
        2.0 * self.nanoseconds
    }

    fn outlook(&self) -> Outlook {
        self.sum.as_ref().map_or(Outlook::Unknown, |_| Outlook::Quote(self.nanoseconds * self.asked().count() as f64))
    }

    fn share(&self, rivals: Field) -> f64 {
        if self.sum.is_some() { 0.0 } else { RECOUNT_SHARE / rivals.discount(rivals.guess) }
    }

    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        let budget = self.context.budget;
        let Some(sum) = &self.sum else {
            let (share, start) = (budget.share(), Instant::now());
            share.end_share(Duration::from_nanos(self.nanoseconds as u64));
            match self.sum_with(None, &share) {
                Ok(sum) => (self.sum, self.nanoseconds) = (Some(sum), start.elapsed().as_nanos() as f64),
                Err(Limit::Memory) => return Ok(Step::Declined),
                Err(_) => self.nanoseconds *= 2.0,
            }
            return Ok(Step::Paused);
        };
        let mut answer = Answer::constant(sum.clone().into(), self.formula.variables, Want::Gradient);
        for variable in self.asked() {
            let mass = self.sum_with(Some(Lit::new(variable, true)), budget)?;
            answer.masses[variable] = [sum - &mass, mass].map(Into::into);
        }
        Ok(Step::Done(answer))
    }
}
