//! Razgon and O'Sullivan, "Almost 2-SAT is Fixed-Parameter Tractable".
//!
//! From the outside in: `input` makes the clauses distinct, `compression` adds them one at a time, `reductions` turns
//! Problem I2 into Problem I1 and that into the annotated problem, and `find_cs` solves that with `digraph` and `flow`.
//!
//! A clause of weight w stands for w occurrences that are removed together, so the size of a set is its weight.

mod compression;
mod digraph;
mod find_cs;
mod flow;
mod input;
mod journal;
mod reductions;
#[cfg(test)]
mod tests;

use krom_core::base::Result;
use krom_core::formula::WeightedFormula;

use crate::{Reading, Repair, Run};
use compression::Bounds;
pub(crate) use find_cs::{Call, Instance, Step};
pub(crate) use input::{Clause, Input};
use input::{HARD, satisfying_assignment};
use journal::{Counts, Journal};

pub(crate) const NO_SHORTCUTS: Reading = Reading {
    name: "no-shortcuts",
    meaning: "every new clause joins the culprit set, and every pair (E, L) goes to Problem I1",
};
pub(crate) const READINGS: &[Reading] = &[NO_SHORTCUTS];

/// A culprit set, and an assignment that satisfies every clause outside it.
pub(crate) struct Solution {
    pub(crate) culprits: Vec<usize>,
    pub(crate) values: Vec<bool>,
}

/// The parameterized 2-ASAT problem if the run has a k, and otherwise the 2-ASAT problem.
pub(crate) fn maxsat(formula: &WeightedFormula, run: &mut Run) -> Result<Repair> {
    let mut counts = Counts::default();
    let repair = repair(formula, run, &mut counts);
    counts.record(run);
    repair
}

fn repair(formula: &WeightedFormula, run: &Run, counts: &mut Counts) -> Result<Repair> {
    let budget = run.budget;
    let _lease = Input::lease(formula.clause_count(), budget)?;
    let input = Input::of_weighted(formula, budget)?;
    if input.empty_weight >= HARD {
        return Ok(Repair::Unsatisfiable);
    }
    let Some(start) = satisfying_assignment(input.variables(), input.hard_clauses(), &[], budget)? else {
        return Ok(Repair::Unsatisfiable);
    };
    if run.at_most.is_some_and(|k| k < input.empty_weight) {
        return Ok(Repair::NoneWithin(input.empty_weight));
    }
    let k = run.at_most.map(|k| k - input.empty_weight);
    let mut bounds = Bounds::new(&input, start, budget);
    let outcome = compression::solve(k, &mut bounds, &mut Journal { run, input: &input, counts });
    let lower_bound = bounds.lower + input.empty_weight;
    if k.is_some_and(|k| bounds.upper > k) {
        outcome?;
        return Ok(Repair::NoneWithin(lower_bound));
    }
    Ok(Repair::Model { values: input.restore(&bounds.values, formula.variable_count()), lower_bound })
}
