//! Contraction of a network's own tables, whose variables have any number of states.
//!
//! ```text
//! prune → order the variables → plan the products → a pass forwards → one backwards, or a descent
//! ```
//!
//! The numbers are those of the contraction of clauses: doubles with a proven error, or residues for an exact answer.

mod descent;
mod order;
mod pass;
mod plan;
mod product;
mod pruning;

use std::sync::Arc;

use dashu_int::ops::BitTest;
use krom_core::base::{Budget, Lease, Limit, Real};
use krom_core::formula::{FactorGraph, Lit};

use super::passes::Arithmetic;
use super::residues::{self, MAX_BITS, Moduli, PRIMES_PER_PASS};
use super::rounded::{Doubles, Floats, Rounding};
use crate::answer::{Answer, Goal, Want};
use descent::Kept;
use pass::Heaviest;
use plan::Plan;
use pruning::Pruned;

/// The time for one product, in doubles and in one pass of residues.
const NANOSECONDS_PER_PRODUCT: [f64; 2] = [2.0, 25.0];
/// A pass in both directions takes this many times as long.
const BOTH_WAYS: f64 = 3.0;
/// With more tensors than this, the roundings of doubles would cost the ninth digit.
const MAX_TENSORS_IN_DOUBLES: usize = 100_000;

/// A network with a plan to eliminate its variables. Its sums are of the tables' whole values.
pub struct Elimination<'a> {
    graph: Arc<FactorGraph>,
    /// By the network's variable, the states that are left.
    states: Vec<Vec<usize>>,
    plan: Plan,
    goal: Goal,
    budget: &'a Budget,
}

/// The passes of residues that an exact sum takes.
fn passes(graph: &FactorGraph) -> usize {
    let largest = graph.tables.iter().map(|table| table.values.iter().map(BitTest::bit_len).max().unwrap_or(0));
    residues::passes(largest.chain(graph.states.iter().map(|states| states.len().bit_len())).sum())
}

/// The estimated time for each product of a plan.
fn nanoseconds(graph: &FactorGraph, goal: Goal) -> f64 {
    let passes = if goal.is_exact { passes(graph) as f64 } else { 1.0 };
    passes
        * NANOSECONDS_PER_PRODUCT[usize::from(goal.is_exact)]
        * if goal.want == Want::Gradient { BOTH_WAYS } else { 1.0 }
}

impl<'a> Elimination<'a> {
    /// For the models in which the `evidence` holds. `None` if it is plain that there are none, or the network is too wide
    /// for the memory. For [`Self::heaviest`] the goal is that of samples.
    pub fn new(
        graph: &Arc<FactorGraph>,
        evidence: &[Lit],
        goal: Goal,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Limit> {
        budget.enter("planning");
        let (_span, mut meter) = (budget.span("elimination plans"), budget.meter());
        let Some(pruned) = Pruned::new(graph, evidence, &mut meter)? else { return Ok(None) };
        let (sizes, scopes) =
            (Vec::from_iter(pruned.states.iter().map(Vec::len)), pruned.leaves.iter().map(|it| &it.scope[..]));
        let Some(order) = order::best(&sizes, scopes, nanoseconds(graph, goal), seed, budget)? else { return Ok(None) };
        let plan = Plan::new(&pruned, order, &mut meter)?;
        let it = Self { graph: Arc::clone(graph), states: pruned.states, plan, goal, budget };
        log::debug!("elimination would take {:.3} s", it.quote() / 1e9);
        let keeps = goal.want != Want::Sum;
        let fits = match goal.is_exact {
            true => it.lease::<Moduli>(keeps).is_ok() && passes(graph) <= residues::passes(MAX_BITS),
            false => it.lease::<Doubles>(keeps).is_ok(),
        };
        Ok(fits.then_some(it))
    }

    /// In about nanoseconds.
    pub fn quote(&self) -> f64 {
        self.plan.products * nanoseconds(&self.graph, self.goal)
    }

    fn lease<A: Arithmetic>(&self, keeps: bool) -> Result<Lease<'a>, Limit> {
        self.budget.lease(self.plan.entries(keeps).min(usize::MAX >> 8) * size_of::<A::Entry>())
    }

    fn indicators(&self) -> usize {
        self.graph.states.last().map_or(0, |states| states.end)
    }

    /// The formula's variable for a `state` of the plan's `variable`.
    fn indicator(&self, variable: usize, state: usize) -> usize {
        let variable = self.plan.order[variable];
        self.graph.states[variable].start + self.states[variable][state]
    }

    /// `None` if there is no model. [`Limit::Memory`] while the budget holds means that the tables did not fit.
    pub fn answer(self) -> Result<Option<Answer<'a>>, Limit> {
        let (budget, differentiates) = (self.budget, self.goal.want == Want::Gradient);
        budget.enter("counting");
        let _span = budget.span("elimination");
        if self.goal.want == Want::Samples {
            let kept = self.in_range(|| self.kept::<Doubles>(&Doubles), || self.kept::<Floats>(&Floats))?;
            let mut answer = Answer::of_sum(kept.sum());
            answer.sampler = Some(Box::new(move |count, rng| self.draw(&kept, count, rng)));
            return Ok(answer.unless_zero());
        }
        let mut sums = match self.goal.is_exact {
            true => self.exact_sums(differentiates)?,
            false => self.in_range(
                || self.rounded_sums(&Doubles, differentiates),
                || self.rounded_sums(&Floats, differentiates),
            )?,
        };
        let (mut answer, mut rest) = (Answer::of_sum(sums.pop().unwrap_or_default()), &sums[..]);
        answer.masses = vec![[answer.sum.clone(), Real::ZERO]; if differentiates { self.indicators() } else { 0 }];
        for (variable, &size) in self.plan.sizes.iter().enumerate().filter(|_| differentiates) {
            let masses = rest.split_off(..size).unwrap_or_default();
            // The mass of a state's negation is that of the states before it and after it.
            let (mut before, mut after) = (Real::ZERO, Real::ZERO);
            for (state, mass) in masses.iter().enumerate() {
                answer.masses[self.indicator(variable, state)] = [before.clone(), mass.clone()];
                before += mass;
            }
            for (state, mass) in masses.iter().enumerate().rev() {
                answer.masses[self.indicator(variable, state)][0] += &after;
                after += mass;
            }
        }
        Ok(answer.unless_zero())
    }

    /// The values of the formula's variables in a model of the greatest weight; `None` if there is none.
    pub fn heaviest(&self) -> Result<Option<Vec<bool>>, Limit> {
        self.budget.enter("optimising");
        let _span = self.budget.span("elimination");
        let kept: Kept =
            self.in_range(|| self.kept::<Doubles>(&Heaviest(Doubles)), || self.kept::<Floats>(&Heaviest(Floats)))?;
        (!kept.sum().is_zero()).then(|| self.heaviest_of(&kept)).transpose()
    }

    /// A pass in doubles, or if they will not do, with an exponent for each entry.
    fn in_range<T>(
        &self,
        in_doubles: impl FnOnce() -> Result<Option<T>, Limit>,
        in_floats: impl FnOnce() -> Result<Option<T>, Limit>,
    ) -> Result<T, Limit> {
        match (self.plan.tensors.len() <= MAX_TENSORS_IN_DOUBLES).then(in_doubles).transpose()?.flatten() {
            Some(outcome) => Ok(outcome),
            None => Ok(in_floats()?.expect("floats have any range")),
        }
    }

    fn rounded_sums<A: Rounding>(&self, arithmetic: &A, differentiates: bool) -> Result<Option<Vec<Real>>, Limit> {
        let (_lease, sums) = (self.lease::<A>(differentiates)?, self.sums(arithmetic, differentiates)?);
        let real = |entry: A::Entry, scale| Real::below(A::upper(entry, scale), scale.roundings);
        Ok(sums
            .map(|sums| sums.iter().flat_map(|(entries, scale)| entries.iter().map(|&it| real(it, *scale))).collect()))
    }

    fn exact_sums(&self, differentiates: bool) -> Result<Vec<Real>, Limit> {
        let (_lease, primes) =
            (self.lease::<Moduli>(differentiates)?, residues::primes(passes(&self.graph) * PRIMES_PER_PASS));
        let pass = |primes| {
            Ok(self.sums(&Moduli::new(primes), differentiates)?.into_iter().flatten().flat_map(|it| it.0).collect())
        };
        let passes = primes.chunks(PRIMES_PER_PASS).map(pass).collect::<Result<Vec<_>, Limit>>()?;
        Ok(residues::combined(&passes, &primes, self.budget)?.into_iter().map(Real::from).collect())
    }
}
