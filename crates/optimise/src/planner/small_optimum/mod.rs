//! A large 2-CNF with a small optimum, in nearly linear time.
//!
//! The contradictory cycles found so far are a small subformula, whose optimum is a lower bound. If giving up the same
//! clauses leaves the whole formula satisfiable, that is its optimum too. If not, there are more cycles to add.

mod repair;

use std::time::Duration;

use krom_core::base::Limit;
use krom_core::formula::{Lit, satisfies};

use super::clauses;
use crate::board::{Bounds, Context};
use crate::forms::{Cost, HARD, MAX_TOTAL, SoftCnf};
use repair::Repairer;

/// The subformulas together may be this many hundredths of the whole, which is otherwise as quick to solve itself.
const MAX_PERCENT: usize = 30;
/// For each clause that the subformulas may have: the arcs that the searches may follow, and the time to solve one.
const WORK_PER_CLAUSE: usize = 200;
const TIME_PER_CLAUSE: Duration = Duration::from_micros(100);

/// Improves `bounds`, and closes them if the optimum is small. No clause may have more than two literals.
pub(super) fn minimise(formula: &SoftCnf, mut bounds: Bounds, context: Context) -> Bounds {
    if !bounds.is_closed() {
        cycles(formula, &mut bounds, context);
    }
    bounds
}

/// As [`minimise`]. Returns the clauses that gave the lower bound.
pub(crate) fn cycles(formula: &SoftCnf, bounds: &mut Bounds, context: Context) -> Vec<u32> {
    let mut subformula = Vec::new();
    // If it stops early, the caller goes on from the bounds that it left.
    let _ = grow(formula, bounds, &mut subformula, MAX_PERCENT, context);
    subformula
}

pub(crate) fn grow(
    formula: &SoftCnf,
    bounds: &mut Bounds,
    subformula: &mut Vec<u32>,
    max_percent: usize,
    context: Context,
) -> Result<(), Limit> {
    let _span = context.budget.span("small optimum");
    let mut allowance = max_percent * formula.weights.len() / 100;
    let (max_work, max_time) = (WORK_PER_CLAUSE * allowance, TIME_PER_CLAUSE * allowance.max(10_000) as u32);
    let max_soft = max_percent * formula.soft().count() / 100;
    context.budget.check_room(formula.bytes())?;
    let mut repairer = Repairer::new(formula, context.budget);
    let offer = |bounds: &mut Bounds, values: &[bool]| {
        let cost = formula.cost(values);
        if cost < bounds.upper {
            (bounds.upper, bounds.values) = (cost, values.to_vec());
        }
        bounds.tell(context.report);
    };
    repairer.guess()?;
    // Each false clause will bring in a cycle of several.
    if repairer.false_clauses().len() > allowance / 4 {
        offer(bounds, &repairer.values);
        return Ok(());
    }
    repairer.improve(max_work / 2)?;
    offer(bounds, &repairer.values);
    let (mut waived, mut is_first) = (Vec::new(), true);
    while !bounds.is_closed() && repairer.work < max_work {
        repairer.values.clone_from(&bounds.values);
        let packing = repairer.pack(&waived, max_work)?;
        if std::mem::take(&mut is_first) {
            bounds.lower = bounds.lower.max(formula.constant + packing.weight);
        }
        subformula.extend(packing.clauses);
        subformula.sort_unstable();
        subformula.dedup();
        if bounds.is_closed() {
            break;
        }
        repairer.improve(max_work)?;
        offer(bounds, &repairer.values);
        allowance = allowance.saturating_sub(subformula.len().max(1));
        log::debug!(
            "{} clauses in contradictory cycles; optimum from {} to {}",
            subformula.len(),
            bounds.lower,
            bounds.upper
        );
        // However few its hard clauses, a subformula with most of the soft ones is as hard as the whole.
        let soft = subformula.iter().filter(|&&clause| formula.weights[clause as usize] != HARD).count();
        if allowance == 0 || soft > max_soft || bounds.is_closed() {
            break;
        }
        let lower;
        let budget = context.budget.share();
        budget.end_share(max_time);
        (lower, waived) = solve(formula, subformula, &bounds.values, Context { budget: &budget, ..context });
        bounds.lower = bounds.lower.max(formula.constant + lower);
        budget.check()?;
    }
    bounds.tell(context.report);
    Ok(())
}

/// A lower bound for the chosen clauses, and those to give up. Ties go to the clauses that `model` gives up.
fn solve(formula: &SoftCnf, chosen: &[u32], model: &[bool], context: Context) -> (Cost, Vec<u32>) {
    let clause = |index: &u32| (&formula.clauses[*index as usize], formula.weights[*index as usize]);
    let mut variables: Vec<usize> =
        chosen.iter().flat_map(|index| clause(index).0).map(|literal| literal.variable()).collect();
    variables.sort_unstable();
    variables.dedup();
    let total: Cost = chosen.iter().map(|index| clause(index).1).filter(|&weight| weight != HARD).sum();
    let false_clauses = chosen.iter().filter(|index| !satisfies(model, clause(index).0)).count() as Cost;
    let breaks_ties = total < MAX_TOTAL / 8 / (false_clauses + 1);
    let scale = if breaks_ties { false_clauses + 1 } else { 1 };

    let mut part = SoftCnf::new(variables.len());
    for (literals, weight) in chosen.iter().map(clause) {
        let local = |literal: &Lit| literal.on(variables.partition_point(|&other| other < literal.variable()));
        let weight =
            if weight == HARD { HARD } else { weight * scale - Cost::from(breaks_ties && !satisfies(model, literals)) };
        part.add(&literals.iter().map(local).collect::<Vec<_>>(), weight);
    }
    let values: Vec<bool> = variables.iter().map(|&variable| model[variable]).collect();
    let found = clauses::directly(&part, Bounds { lower: 0, upper: part.cost(&values), values }, context.silent());
    let given_up = chosen.iter().zip(part.clauses.iter()).filter(|(_, clause)| !satisfies(&found.values, clause));
    ((found.lower.max(0) + scale - 1) / scale, given_up.map(|(&index, _)| index).collect())
}
