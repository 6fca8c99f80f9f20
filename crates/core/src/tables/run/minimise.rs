//! The dynamic programme in (min, +): the cheapest assignment, recovered from each state's best way in.

use super::program::{Action, Program, compile};
use super::rule::{Rule, Transition};
use super::with_key_words;
use crate::base::{Bits, Budget, Lease, Limit};
use crate::formula::Skeleton;
use crate::tables::plan::{Plan, Source};

/// What each value of a variable costs, and each weight of a factor.
pub struct Costs {
    pub variables: Vec<[u128; 2]>,
    pub factors: Vec<[u128; 4]>,
}

/// The least cost and an assignment that has it; `None` if the hard clauses have no model.
///
/// [`Limit::Memory`] means that the tables did not fit.
pub fn minimise(
    skeleton: &Skeleton,
    costs: &Costs,
    plan: &Plan,
    budget: &Budget,
) -> Result<Option<(u128, Vec<bool>)>, Limit> {
    let (programs, slots) = compile(plan, budget)?;
    with_key_words!(slots, cheapest(skeleton, costs, &programs, budget))
}

/// For each state after a step, the state before and the label of its cheapest edge.
struct Choices<'a> {
    best_edges: Vec<(u32, u32)>,
    _lease: Lease<'a>,
}

fn cheapest<const W: usize>(
    skeleton: &Skeleton,
    costs: &Costs,
    programs: &[Program],
    budget: &Budget,
) -> Result<Option<(u128, Vec<bool>)>, Limit> {
    let mut tables: Vec<(Vec<Bits<W>>, Vec<u128>)> = Vec::new();
    let mut history: Vec<Vec<Choices>> = Vec::new();
    let mut transition = Transition::default();
    for program in programs {
        let (mut keys, mut totals, mut choices) = (vec![Bits::EMPTY], vec![0], Vec::new());
        for step in &program.steps {
            budget.check()?;
            let _scratch = budget.lease(keys.len() * (Transition::<W>::BYTES_PER_STATE + 48))?;
            let rule = Rule::new(step, skeleton, programs, |branch| std::mem::take(&mut tables[branch].0));
            let branch_totals;
            let label_costs: &[u128] = match step.action {
                Action::Decide { variable, is_weighed: true, .. } => &costs.variables[variable],
                Action::Decide { .. } => &[0, 0],
                Action::Weigh { source: Source::Factor(factor), .. } => &costs.factors[factor],
                Action::Weigh { source: Source::Branch(branch), .. } => {
                    branch_totals = std::mem::take(&mut tables[branch].1);
                    &branch_totals
                }
            };
            rule.follow(&keys, &mut transition);
            std::mem::swap(&mut keys, &mut transition.states.keys);
            let lease = budget.lease(8 * keys.len())?;
            let (mut next_totals, mut best_edges) = (vec![u128::MAX; keys.len()], vec![(0, 0); keys.len()]);
            for edge in &transition.edges {
                let total = totals[edge.from as usize] + label_costs[edge.label as usize];
                if total < next_totals[edge.to as usize] {
                    (next_totals[edge.to as usize], best_edges[edge.to as usize]) = (total, (edge.from, edge.label));
                }
            }
            totals = next_totals;
            choices.push(Choices { best_edges, _lease: lease });
        }
        keys.shrink_to_fit();
        tables.push((keys, totals));
        history.push(choices);
    }
    let least = tables.last().and_then(|(_, totals)| totals.first());
    Ok(least.map(|&least| (least, trace_back(skeleton.variables(), programs, &history))))
}

fn trace_back(variables: usize, programs: &[Program], history: &[Vec<Choices>]) -> Vec<bool> {
    let mut values = vec![false; variables];
    let mut pending = vec![(programs.len() - 1, 0)];
    while let Some((sweep, mut state)) = pending.pop() {
        for (step, choices) in programs[sweep].steps.iter().zip(&history[sweep]).rev() {
            let label;
            (state, label) = choices.best_edges[state as usize];
            match step.action {
                Action::Decide { variable, .. } => values[variable] = label == 1,
                Action::Weigh { source: Source::Branch(branch), .. } => pending.push((branch, label)),
                Action::Weigh { .. } => {}
            }
        }
    }
    values
}
