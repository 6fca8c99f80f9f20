//! Finds sets of goals of which at most one can hold. All but one of each set are then paid for at once, where cores
//! would find them a pair at a time (Ignatiev, Morgado and Marques-Silva, "RC2: an Efficient MaxSAT Solver").

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::Budget;
use crate::error::Limit;
use crate::formula::{Clauses, Cost, Lit};
use crate::sat::Propagator;

/// Literals to look at while finding which goals exclude each other, and again while grouping them.
const MAX_WORK: usize = 20_000_000;

/// Sets of two or more goals, each with a weight that has been taken off every member.
pub(super) fn extract(
    variables: usize, hard: &Clauses,
    goals: &mut BTreeMap<Lit, Cost>,
    budget: &Budget,
) -> Result<Vec<(Vec<Lit>, Cost)>, Limit> {
    let rivals = rivals(variables, hard, goals, budget)?;
    let mut starts: Vec<Lit> = rivals.keys().copied().collect();
    starts.sort_by_key(|goal| rivals[goal].len());
    let (mut cliques, mut work) = (Vec::new(), 0);
    for start in starts {
        budget.check()?;
        while goals.contains_key(&start) && work < MAX_WORK {
            let mut candidates: Vec<Lit> =
                rivals[&start].iter().copied().filter(|rival| goals.contains_key(rival)).collect();
            let mut clique = vec![start];
            work += rivals[&start].len();
            // The candidate with most rivals among the others leaves most room to grow.
            let room = |goal: &Lit, candidates: &[Lit]| {
                candidates.iter().take(64).filter(|other| rivals[goal].contains(other)).count()
            };
            while let Some(next) = candidates.iter().copied().max_by_key(|goal| room(goal, &candidates)) {
                work += candidates.len() * candidates.len().min(64);
                clique.push(next);
                candidates.retain(|other| rivals[&next].contains(other));
            }
            let Some(weight) = clique.iter().map(|goal| goals[goal]).min().filter(|_| clique.len() > 1) else { break };
            for goal in &clique {
                match goals[goal] - weight {
                    0 => goals.remove(goal),
                    rest => goals.insert(*goal, rest),
                };
            }
            cliques.push((clique, weight));
        }
    }
    Ok(cliques)
}

/// For each goal, those that unit propagation on the hard clauses shows cannot hold with it.
fn rivals(variables: usize, hard: &Clauses, goals: &BTreeMap<Lit, Cost>, budget: &Budget) -> Result<BTreeMap<Lit, BTreeSet<Lit>>, Limit> {
    let mut rivals = BTreeMap::<Lit, BTreeSet<Lit>>::new();
    let Some(mut propagator) = Propagator::new(variables, hard) else { return Ok(rivals) };
    let fixed = propagator.trail().len();
    for &goal in goals.keys().filter(|goal| goal.variable() < variables) {
        budget.check()?;
        if propagator.work > MAX_WORK {
            break;
        }
        if propagator.assume(goal) {
            for rival in
                propagator.trail()[fixed..].iter().map(|&implied| !implied).filter(|rival| goals.contains_key(rival))
            {
                rivals.entry(goal).or_default().insert(rival);
                rivals.entry(rival).or_default().insert(goal);
            }
        }
        propagator.undo(fixed);
    }
    Ok(rivals)
}
