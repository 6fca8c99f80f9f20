//! Marginals by counting again, for a few variables at a time. That wins where a plain sum is far quicker than the whole
//! gradient: because it may eliminate the defined variables that are not asked about, or because the diagrams do it.
//!
//! Each turn is one attempt, at the gradient for a batch or at the sum with one variable true. Batches grow while they cost
//! little more than the plain sum, and shrink when one takes too long. Attempts go by the clock, since a whole count cannot
//! be paused. That can change which kernel finds the marginals, but not what they are.

use std::time::{Duration, Instant};

use krom_core::base::{Limit, Real};
use krom_core::formula::Lit;

use super::scheduler::Field;
use super::tuning::{BATCH_GROWTH, BATCH_LIMIT, FIRST_RECOUNT, SEARCH_SHARE, listing_share};
use super::{Kernel, Opened, Outlook, Part, Step};
use crate::answer::{Answer, Goal, Want};
use crate::measure::Measure;
use crate::planner::Context;
use crate::simplify::Simplified;

/// A sum and its masses.
type Found = (Real, Vec<[Real; 2]>);

struct Recount<'p, 'a> {
    formula: &'p Simplified,
    measure: &'p Measure,
    /// The variables that are asked about, those with weights first, and how many of them have their masses.
    asked: Vec<usize>,
    done: usize,
    /// With the sum, once that is known.
    answer: Option<Answer<'a>>,
    /// How many variables without weights the next batch has. Below two, variables go one by one until it has grown.
    batch: f64,
    /// The time for one attempt, and that of all so far.
    limit: f64,
    spent: f64,
    context: Context<'a>,
}

pub(super) fn due(part: Part, context: Context, _: Field) -> f64 {
    let is_wanted = matches!((part, context.goal.want), (Part::General(..), Want::Gradient)) && !context.is_recounting;
    if is_wanted { FIRST_RECOUNT / SEARCH_SHARE } else { f64::INFINITY }
}

pub(super) fn open<'p, 'a: 'p>(part: Part<'p>, context: Context<'a>) -> Opened<'p, 'a> {
    let Part::General(formula, measure) = part else { return Ok(None) };
    let mut asked = Vec::from_iter((0..formula.variables).filter(|&it| measure.is_asked[it] && !measure.is_hidden[it]));
    asked.sort_by_key(|&variable| measure.weights[variable].is_none());
    let (batch, limit) = (1.0 + asked.len() as f64 / 8.0, FIRST_RECOUNT);
    Ok(Some(Box::new(Recount { formula, measure, asked, done: 0, answer: None, batch, limit, spent: 0.0, context })))
}

impl Recount<'_, '_> {
    /// The sum under the assumption `unit`, with the masses of `asked` if there are any. `None` if that takes too long.
    fn attempt(&self, asked: &[usize], unit: Option<Lit>) -> Result<Option<Found>, Limit> {
        let (budget, goal) =
            (&self.context.budget.share(), if asked.is_empty() { Goal::SUM } else { self.context.goal });
        budget.end_share(Duration::from_nanos(self.limit as u64));
        let context = Context { goal, budget, effort: 1, is_recounting: true, ..self.context };
        let mut measure = Measure { is_asked: vec![false; self.formula.variables], ..self.measure.clone() };
        asked.iter().for_each(|&variable| measure.is_asked[variable] = true);
        let mut clauses = self.formula.clauses.clone();
        unit.into_iter().for_each(|unit| clauses.push([unit]));
        match context.answer(&clauses, context.tape(measure)).map(Option::unwrap_or_default) {
            Ok(Answer { sum, masses, .. }) => Ok(Some((sum, masses))),
            Err(Limit::Memory) if asked.is_empty() => Err(Limit::Memory),
            Err(_) => self.context.budget.check().map(|()| None),
        }
    }

    fn advance(&mut self, start: Instant) -> Result<(), Limit> {
        let Some(sum) = self.answer.as_ref().map(|answer| answer.sum.exact().clone()) else {
            self.answer =
                self.attempt(&[], None)?.map(|(sum, _)| Answer::constant(sum, self.formula.variables, Want::Gradient));
            let elapsed = start.elapsed().as_nanos() as f64;
            self.limit =
                if self.answer.is_some() { FIRST_RECOUNT.max(BATCH_LIMIT * elapsed) } else { 2.0 * self.limit };
            return Ok(());
        };
        let left = &self.asked[self.done..];
        // A variable with weights is never eliminated, so asking about it costs nothing.
        let length = left.partition_point(|&variable| self.measure.weights[variable].is_some()) + self.batch as usize;
        let found = if self.batch >= 2.0 {
            let batch = &left[..length.min(left.len())];
            self.attempt(batch, None)?
                .map(|(_, masses)| batch.iter().map(|&variable| masses[variable].clone()).collect())
        } else {
            let mass = self.attempt(&[], Some(Lit::new(left[0], true)))?;
            mass.map(|(mass, _)| vec![[(sum - mass.exact()).into(), mass]])
        };
        match found.zip(self.answer.as_mut()) {
            Some((masses, answer)) => {
                self.done += masses.len();
                left.iter().zip::<Vec<_>>(masses).for_each(|(&variable, masses)| answer.masses[variable] = masses);
                let is_quick = 2.0 * (start.elapsed().as_nanos() as f64) < self.limit;
                self.batch *= if is_quick { BATCH_GROWTH } else { 1.0 };
            }
            None if self.batch >= 2.0 => self.batch = self.batch.min(left.len() as f64) / 4.0,
            None => self.limit *= 2.0,
        }
        Ok(())
    }

    /// At its pace so far, as if one more variable were done.
    fn forecast(&self) -> Option<f64> {
        self.answer.as_ref().map(|_| self.spent * (1 + self.asked.len()) as f64 / (1 + self.done) as f64)
    }
}

impl<'a> Kernel<'a> for Recount<'_, 'a> {
    fn spent(&self) -> f64 {
        self.spent + self.limit
    }

    fn outlook(&self) -> Outlook {
        self.forecast().map_or(Outlook::Unknown, Outlook::Guess)
    }

    /// It gets the share of a listing, since it too goes through its work at a steady pace.
    fn share(&self, rivals: Field) -> f64 {
        let forecast = self.forecast().unwrap_or(BATCH_LIMIT * rivals.guess.min(1e100));
        SEARCH_SHARE * listing_share(forecast, rivals.best(), rivals.spent) / rivals.discount(forecast)
    }

    fn resume(&mut self, _: f64) -> Result<Step<'a>, Limit> {
        let start = Instant::now();
        self.advance(start)?;
        self.spent += start.elapsed().as_nanos() as f64;
        Ok(self.answer.take_if(|_| self.done == self.asked.len()).map_or(Step::Paused, Step::Done))
    }
}
