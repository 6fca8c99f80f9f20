//! The questions that go to the optimiser.

use std::convert::identity;
use std::time::Duration;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::{Oracle, Propagator};

use super::problem::{Image, Problem};
use super::tuning::{SETUP_WORK, TILT};
use crate::board::{Bounds, Context, Recipe};
use crate::forms::{Conflicts, Cost, HARD, MAX_TOTAL};
use crate::planner::{minimise_clauses, minimise_quadratic, stable};

/// A cost, and an assignment that has it.
type Found = Option<(Cost, Vec<bool>)>;

/// What the optimiser's bounds say of the optimum below `ceiling`.
fn concluded(found: Bounds, ceiling: Cost, budget: &Budget) -> Result<Found, Limit> {
    match () {
        () if found.lower >= ceiling => Ok(None),
        () if found.is_closed() => Ok(Some((found.upper, found.values))),
        () => Err(budget.limit_met()),
    }
}

impl Problem {
    /// The optimum, if it is below `ceiling`.
    fn cheapest(&self, ceiling: Cost, context: Context) -> Result<Found, Limit> {
        let (budget, cost, constant) = (context.budget, |values: &[bool]| self.cost(values), || ceiling);
        budget.spend(SETUP_WORK * self.size())?;
        let context = context.below(&constant);
        let found = if self.clauses.weights.is_empty() {
            minimise_quadratic(&self.function, context)
        } else if let Some((graph, side)) = self.as_graph() {
            let lift = |chosen: Vec<bool>| chosen.into_iter().map(|is_chosen| is_chosen == side).collect();
            let offset = self.function.cost(&vec![!side; self.variables()]);
            context.through(offset, lift, cost, |context| stable::minimise(&graph, context))
        } else {
            let Some(found) = self.by_clauses(&[], context)? else { return Ok(None) };
            found
        };
        concluded(found, ceiling, budget)
    }

    /// As [`Self::cheapest`], where nothing is below `floor`. The search starts near `values`, and ends at that cost.
    pub(super) fn cheapest_near(
        &self,
        values: &[bool],
        [floor, ceiling]: [Cost; 2],
        context: Context,
    ) -> Result<Found, Limit> {
        context.budget.spend(SETUP_WORK * self.size())?;
        let (budget, constant) = (&context.budget.share(), || ceiling);
        let report = |_, upper, _: Recipe| {
            if upper <= floor {
                budget.end_share(Duration::ZERO);
            }
        };
        let start = Vec::from_iter(values.iter().enumerate().map(|(variable, &value)| Lit::new(variable, value)));
        let found = self.by_clauses(&start, Context { budget, report: &report, ceiling: &constant, ..context })?;
        found.map_or(Ok(None), |it| concluded(Bounds { lower: it.lower.max(floor), ..it }, ceiling, context.budget))
    }

    /// From a model that has as many of `wishes` as come easily; `None` if there is no model.
    fn by_clauses(&self, wishes: &[Lit], context: Context) -> Result<Option<Bounds>, Limit> {
        let mut solver = Oracle::within_memory(self.variables(), self.clauses.hard(), context.seed, context.budget)?;
        solver.steer(wishes);
        let (model, work) = (solver.decide(&[])?.then(|| solver.model(self.variables())), solver.work());
        drop(solver);
        let found = model.map(|model| {
            let (formula, offset) = self.to_clauses(context.budget);
            context.through(offset, identity, |it| self.cost(it), |context| minimise_clauses(&formula, model, context))
        });
        // The answer is kept, whatever it has cost.
        _ = context.budget.spend(work);
        Ok(found)
    }

    /// The graph whose independent sets are the variables that have the value returned, if the problem is just that.
    fn as_graph(&self) -> Option<(Conflicts, bool)> {
        let side = !self.clauses.clauses.items().first().filter(|_| self.function.pairs.is_empty())?.value();
        let edge = |(clause, weight): (&[Lit], Cost)| match *clause {
            [a, b] if weight == HARD && a.value() != side && b.value() != side => {
                Some([a, b].map(|end| end.variable() as u32))
            }
            _ => None,
        };
        let edges = self.clauses.iter().map(edge).collect::<Option<_>>()?;
        let weights = self.function.linear.iter().map(|&weight| if side { -weight } else { weight });
        Some((Conflicts::new(weights.collect(), edges), side))
    }

    /// The best assignment that has `literal`, if it is below `ceiling`.
    pub(super) fn cheapest_with(&self, literal: Lit, ceiling: Cost, context: Context) -> Result<Found, Limit> {
        let Some(mut implied) = Propagator::new(self.variables(), &self.clauses.hard()) else { return Ok(None) };
        if !implied.assume(literal) {
            return Ok(None);
        }
        let image = |variable| match Lit::new(variable, true) {
            positive if implied.is_assigned(variable) => Image::Fixed(implied.holds(positive)),
            positive => Image::Same(positive),
        };
        let mut found = self.substituted(image, context.budget)?.cheapest(ceiling, context)?;
        if let Some((_, values)) = &mut found {
            implied.trail().iter().for_each(|literal| values[literal.variable()] = literal.value());
        }
        Ok(found)
    }

    /// Keeps those of `links` whose variables differ, or do not, in every solution within `slack` just as they do in
    /// `optimum`. The variable past the last stands for a constant.
    ///
    /// Each departure from `optimum` is rewarded with a little more than the slack. If it is still the best, no departure
    /// is within the slack. Otherwise those of the winner are no longer rewarded, and the rest are tried again.
    pub(super) fn keep_rigid(
        &self,
        links: &mut Vec<[usize; 2]>,
        optimum: &[bool],
        slack: Cost,
        context: Context,
    ) -> Result<(), Limit> {
        let constant = self.variables();
        let total = self.weights().fold(self.function.constant.abs(), Cost::saturating_add);
        if total.saturating_add((slack + 1).saturating_mul(4 * links.len() as Cost)) >= MAX_TOTAL / TILT {
            links.clear();
        }
        let held = |variable: usize| Lit::new(variable, optimum[variable]);
        while !links.is_empty() {
            context.budget.check_room(4 * self.bytes())?;
            let mut tilted = self.clone();
            let pairs = tilted.function.pairs.iter_mut().map(|(_, weight)| weight);
            let clauses = tilted.clauses.weights.iter_mut().filter(|weight| **weight != HARD);
            tilted.function.linear.iter_mut().chain(pairs).chain(clauses).for_each(|weight| *weight *= TILT);
            let mut reward = |literals| tilted.function.add_term(literals, -(TILT * slack + 1));
            for &[a, b] in &*links {
                if b == constant {
                    reward([!held(a); 2]);
                } else {
                    reward([held(a), !held(b)]);
                    reward([!held(a), held(b)]);
                }
            }
            tilted.merge_pairs();
            let Some((_, rival)) = tilted.cheapest(tilted.cost(optimum), context)? else { break };
            let has_moved = |variable: usize| rival.get(variable) != optimum.get(variable);
            links.retain(|&[a, b]| has_moved(a) == has_moved(b));
        }
        Ok(())
    }

    /// What may be rigid. In a cut whole clusters turn over, so there it is the edges; elsewhere, the variables.
    pub(super) fn links(&self) -> Vec<[usize; 2]> {
        let (constant, fields) = (self.variables(), self.function.fields());
        let pulled = || (0..constant).filter(|&variable| fields[variable] != 0);
        if !self.clauses.weights.is_empty() || 2 * pulled().count() > constant {
            return (0..constant).map(|variable| [variable, constant]).collect();
        }
        let edges = self.function.pairs.iter().map(|(ends, _)| ends.map(|end| end as usize));
        edges.chain(pulled().map(|variable| [variable, constant])).collect()
    }
}
