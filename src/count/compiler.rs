//! Compiles by component search with a cache, keyed by the clauses that are left.

use std::collections::HashMap;

use crate::budget::Budget;
use crate::circuit::{Builder, Circuit, NodeId};
use crate::error::Limit;
use crate::formula::{Clauses, Lit, Partition, tidy};
use crate::sat::Propagator;

type Component = Vec<Vec<Lit>>;

enum Step {
    Compile(Component),
    /// Assumes the literal, and compiles what is left of the component.
    Branch(Component, Option<Lit>),
    /// Joins the literals of the trail from `trail` on with the last `parts` results, and undoes them.
    Conjoin {
        trail: usize,
        implied: usize,
        parts: usize,
    },
    /// Joins the last two results.
    Decide(Component, usize),
}

pub(crate) fn compile(variables: usize, clauses: &Clauses, _seed: u64, budget: &Budget) -> Result<Circuit, Limit> {
    let mut builder = Builder::new(variables);
    let all: Component = clauses.iter().map(<[Lit]>::to_vec).filter_map(|mut c| tidy(&mut c).then_some(c)).collect();
    let Some(mut propagator) = Propagator::new(variables, &all.iter().cloned().collect()) else {
        return builder.finish(NodeId::FALSE);
    };
    let (mut steps, mut results, mut cache) = (vec![Step::Branch(all, None)], Vec::new(), HashMap::new());
    while let Some(step) = steps.pop() {
        budget.check()?;
        match step {
            Step::Compile(component) if cache.contains_key(&component) => results.push(cache[&component]),
            Step::Compile(component) => {
                let mut uses = vec![0; variables];
                component.iter().flatten().for_each(|literal| uses[literal.variable()] += 1);
                let pivot = (0..variables).max_by_key(|&variable| uses[variable]).unwrap_or(0);
                steps.push(Step::Decide(component.clone(), pivot));
                steps.extend(Lit::both(pivot).map(|literal| Step::Branch(component.clone(), Some(!literal))));
            }
            Step::Branch(component, literal) => {
                let trail = literal.map_or(0, |_| propagator.trail().len());
                if !literal.is_none_or(|literal| propagator.assume(literal)) {
                    propagator.undo(trail);
                    results.push(NodeId::FALSE);
                    continue;
                }
                let left: Clauses = (component.iter())
                    .filter(|clause| !clause.iter().any(|&literal| propagator.holds(literal)))
                    .map(|clause| clause.iter().copied().filter(|literal| !propagator.is_assigned(literal.variable())))
                    .collect();
                let groups = Partition::of_clauses(variables, left.iter()).group(&left);
                steps.push(Step::Conjoin { trail, implied: trail + literal.iter().len(), parts: groups.len() });
                let part = |group: &[u32]| group.iter().map(|&index| left[index as usize].to_vec()).collect();
                steps.extend(groups.iter().map(part).map(Step::Compile));
            }
            Step::Conjoin { trail, implied, parts } => {
                let children = results.split_off(results.len() - parts);
                results.push(builder.and(&propagator.trail()[implied..], &children));
                propagator.undo(trail);
            }
            Step::Decide(component, pivot) => {
                let branches = results.split_off(results.len() - 2);
                let node = builder.decision(pivot, branches[0], branches[1]);
                cache.insert(component, node);
                results.push(node);
            }
        }
    }
    builder.finish(results[0])
}
