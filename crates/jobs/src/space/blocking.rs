//! Lists solutions by optimising again and again, each time with a clause that rules out the last. Unlike a search of the
//! clauses' whole space, this keeps linear constraints as rows, and can tell solutions apart by some variables only.

use std::sync::Arc;

use krom_core::base::{Budget, Count, Error, Options, Result};
use krom_core::formula::{Model, WeightedFormula};

use super::{Ranked, SolutionSpace, Solutions};
use crate::count::total;
use crate::guidance::Guidance;
use crate::maxsat::{MaxSat, maxsat_guided};

/// Each solution takes a whole search, so past this many the counter's methods take over where they can.
const FEW: usize = 64;

/// The solutions of a formula that has been optimised.
#[derive(Clone)]
pub(super) struct Blocking {
    pub(super) formula: Arc<WeightedFormula>,
    /// The variables on which solutions differ, from 1; all if `None`.
    pub(super) shown: Option<Arc<[usize]>>,
    pub(super) least: u128,
    pub(super) optimum: Model,
    pub(super) options: Options,
    pub(super) budget: Budget,
}

impl Blocking {
    pub(super) fn count(&self) -> Result<Count> {
        let listed = self.one_by_one(None).take(FEW).try_fold(0, |count, ranked| ranked.map(|_| count + 1))?;
        let Some(shown) = self.shown.as_ref().filter(|_| listed == FEW) else {
            return if listed < FEW { Ok(Count(listed.into())) } else { self.by_clauses()?.count_optima() };
        };
        let mut optima = self.formula.costing_at_most(self.least);
        optima.set_projection(shown)?;
        Ok(total(&optima, &[], &self.options, &self.budget)?.value.parts().0)
    }

    /// The `most` best, or else every optimum.
    pub(super) fn list(&self, most: Option<usize>) -> Solutions<MaxSat> {
        let (own, mut given) = (self.clone(), self.shown.is_none().then(Vec::new));
        let mut source: Box<dyn Iterator<Item = _> + Send> = Box::new(self.one_by_one(most));
        let solutions = std::iter::from_fn(move || {
            if let Some(given) = given.take_if(|given| given.len() == FEW) {
                let is_new =
                    move |it: &Result<Ranked<MaxSat>>| !it.as_ref().is_ok_and(|it| given.contains(&it.solution));
                source = match own.by_clauses() {
                    Ok(space) => Box::new(space.list(most).filter(is_new)),
                    Err(error) => Box::new(std::iter::once(Err(error))),
                };
            }
            let next = source.next()?;
            given.iter_mut().zip(&next).for_each(|(given, ranked)| given.push(ranked.solution.clone()));
            Some(next)
        });
        Solutions(Box::new(solutions.take(most.unwrap_or(usize::MAX))))
    }

    fn by_clauses(&self) -> Result<SolutionSpace<MaxSat>> {
        let (costs, values) = ([self.least; 2], self.optimum.values.clone());
        SolutionSpace::of_clauses(Arc::clone(&self.formula), costs, values, &self.options, &self.budget)
    }

    fn one_by_one(&self, most: Option<usize>) -> impl Iterator<Item = Result<Ranked<MaxSat>>> + Send + use<> {
        let (Self { shown, least, options, budget, .. }, mut formula) = (self.clone(), (*self.formula).clone());
        let options = if most.is_none() { options.with_cost_at_most(least) } else { options };
        let solution = move |cost, model| match cost == least {
            true => MaxSat::Optimum { cost, model },
            false => MaxSat::Feasible { cost, model, lower_bound: least },
        };
        let first = Ok(Ranked { solution: solution(least, self.optimum.clone()), is_proved: true });
        let mut last = Some((least, self.optimum.clone(), true));
        let mut next = move || -> Result<Option<Ranked<MaxSat>>> {
            let Some((floor, model, is_proved)) = last.take() else { return Ok(None) };
            is_proved.then_some(()).ok_or_else(|| budget.limit_met())?;
            let literals = Vec::from_iter(model.literals().map(|literal| -literal));
            let clause = shown.as_ref().map(|shown| shown.iter().map(|variable| literals[variable - 1]).collect());
            formula.add_hard(&clause.unwrap_or(literals))?;
            let (cost, model, is_proved) = match maxsat_guided(&formula, &Guidance::above(floor), &options, &budget)? {
                MaxSat::Optimum { cost, model } => (cost, model, true),
                MaxSat::Feasible { cost, model, .. } => (cost, model, cost == floor),
                _ => return Ok(None),
            };
            (cost >= floor).then_some(()).ok_or_else(|| Error::Internal("solutions came out of order".into()))?;
            last = Some((cost, model.clone(), is_proved));
            Ok(Some(Ranked { solution: solution(cost, model), is_proved }))
        };
        std::iter::once(first).chain(std::iter::from_fn(move || next().transpose()))
    }
}
