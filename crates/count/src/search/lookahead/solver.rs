//! Looks for one model by depth-first search with a lookahead at every node, and no learning. On formulas that are much
//! like random ones, this is often several times quicker than a clause-learning solver.

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::sat::Propagator;

use super::Lookahead;
use crate::simplify::Simplified;

/// About how long a step takes.
const STEP_NANOSECONDS: f64 = 5.0;

/// A literal to assume on the first so many of the trail, below so many decisions.
struct Branch {
    literal: Option<Lit>,
    trail: usize,
    depth: i32,
}

pub(crate) struct LookaheadSolver<'a> {
    formula: &'a Simplified,
    propagator: Option<Propagator>,
    lookahead: Lookahead,
    /// The last is next.
    branches: Vec<Branch>,
}

impl<'a> LookaheadSolver<'a> {
    pub(crate) fn new(formula: &'a Simplified) -> Self {
        let propagator = Propagator::new(formula.variables, &formula.clauses);
        let branches =
            Vec::from_iter(propagator.iter().map(|it| Branch { literal: None, trail: it.trail().len(), depth: 0 }));
        Self { formula, propagator, lookahead: Lookahead::new(formula.variables), branches }
    }

    pub(crate) fn nanoseconds(&self) -> f64 {
        STEP_NANOSECONDS * self.lookahead.work as f64
    }

    /// About how long refuting every branch would take.
    pub(crate) fn forecast(&self) -> f64 {
        let unfinished: f64 = self.branches.iter().map(|branch| 0.5f64.powi(branch.depth)).sum();
        self.nanoseconds() / (1.0 - unfinished).max(1e-15)
    }

    /// Goes on until it has worked for about this many `nanoseconds` in all, or has a model or knows that there is none.
    pub(crate) fn resume(&mut self, nanoseconds: f64, budget: &Budget) -> Result<Option<Option<Vec<Lit>>>, Limit> {
        let (_span, mut meter) = (budget.span("lookahead"), budget.meter());
        while self.nanoseconds() < nanoseconds {
            meter.tick(self.formula.clauses.len())?;
            let (Some(propagator), Some(branch)) = (&mut self.propagator, self.branches.pop()) else {
                return Ok(Some(None));
            };
            let (lookahead, variables) = (&mut self.lookahead, 0..self.formula.variables);
            propagator.undo(branch.trail);
            if !branch.literal.is_none_or(|literal| propagator.assume(literal)) {
                continue;
            }
            lookahead.load(variables.clone().filter(|&variable| !propagator.is_assigned(variable)));
            let is_open = |clause: &&[Lit]| !clause.iter().any(|&literal| propagator.holds(literal));
            self.formula.clauses.iter().filter(is_open).for_each(|clause| lookahead.add(clause));
            lookahead.work += self.formula.clauses.len();
            if !lookahead.probe() || !lookahead.forced.iter().all(|&literal| propagator.assume(literal)) {
                continue;
            }
            let Some(pivot) = lookahead.best(variables.filter(|&variable| !propagator.is_assigned(variable))) else {
                return Ok(Some(Some(propagator.trail().to_vec())));
            };
            // The value that constrains less is the likelier to have a model.
            let mut sides = Lit::both(pivot);
            sides.sort_by_key(|side| std::cmp::Reverse(lookahead.reductions[side.index()]));
            let (trail, depth) = (propagator.trail().len(), branch.depth + 1);
            self.branches.extend(sides.map(|side| Branch { literal: Some(side), trail, depth }));
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use krom_core::testing::seeded;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{all_models, case};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn it_finds_a_model_if_there_is_one(case in case(3..=12)) {
            let formula = case.formula();
            let found = LookaheadSolver::new(&formula).resume(f64::INFINITY, &Budget::default()).unwrap().unwrap();
            prop_assert_eq!(found.is_none(), all_models(&formula).is_empty());
            let holds = |model: &Vec<Lit>| formula.clauses.iter().all(|clause| clause.iter().any(|it| model.contains(it)));
            prop_assert!(found.iter().all(holds));
        }
    }
}
