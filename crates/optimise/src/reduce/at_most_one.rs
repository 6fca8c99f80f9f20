//! Finds sets of goals of which at most one can hold. All but one of each set are then paid for at once, where cores
//! would find them a pair at a time (Ignatiev, Morgado and Marques-Silva, "RC2: an Efficient MaxSAT Solver").

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};
use krom_core::sat::Propagator;

use crate::forms::{Conflicts, Cost, Objective};

/// Literals to look at while finding which goals exclude each other, and again while grouping them.
const MAX_WORK: usize = 20_000_000;

/// Takes a weight off each member of such sets, for a constant and the soft clause that one of them holds. Only goals
/// on the first `variables` variables take part.
///
/// Returns each set with its weight, in the order of their fresh goals.
pub(crate) fn merge_at_most_ones(
    objective: &mut Objective,
    variables: usize,
    budget: &Budget,
) -> Result<Vec<(Vec<Lit>, Cost)>, Limit> {
    let literals: Vec<Lit> = objective.goals().take_while(|goal| goal.variable() < variables).collect();
    let weights = literals.iter().map(|goal| objective.weights[goal.index()]).collect();
    let graph = Conflicts::new(weights, rivals(objective.variables(), &objective.hard, &literals, budget)?);
    // Encodings often list their cliques in order; otherwise the goals with few rivals have least choice.
    let listed: Vec<u32> = (0..literals.len() as u32).collect();
    let mut by_degree = listed.clone();
    by_degree.sort_by_key(|&goal| graph.neighbours[goal as usize].len());
    let covers = [cover(&graph, &listed, false, budget)?, cover(&graph, &by_degree, true, budget)?];
    let bound = |cover: &Vec<(Vec<u32>, Cost)>| {
        cover.iter().map(|(clique, weight)| weight * (clique.len() as Cost - 1)).sum::<Cost>()
    };
    let mut merged = Vec::new();
    for (clique, weight) in covers.into_iter().max_by_key(bound).unwrap_or_default() {
        let clique: Vec<Lit> = clique.into_iter().map(|goal| literals[goal as usize]).collect();
        clique.iter().for_each(|goal| objective.weights[goal.index()] -= weight);
        objective.constant += weight * (clique.len() as Cost - 1);
        objective.add(&clique, weight);
        merged.push((clique, weight));
    }
    Ok(merged)
}

/// Grows a clique from each start in turn: by the first candidate, or by the one that keeps most of the others.
fn cover(graph: &Conflicts, starts: &[u32], is_choosy: bool, budget: &Budget) -> Result<Vec<(Vec<u32>, Cost)>, Limit> {
    const COMPARED: usize = 12;
    let (mut weights, mut cliques, mut work, mut meter) = (graph.weights.clone(), Vec::new(), 0, budget.meter());
    let are_rivals = |a: u32, b: &u32| graph.neighbours[a as usize].binary_search(b).is_ok();
    for &start in starts {
        while weights[start as usize] > 0 && work < MAX_WORK {
            let (mut clique, mut candidates) = (vec![start], graph.neighbours[start as usize].to_vec());
            candidates.retain(|&rival| weights[rival as usize] > 0);
            work += graph.neighbours[start as usize].len();
            while !candidates.is_empty() {
                let stride = candidates.len().div_ceil(COMPARED);
                let sample = || candidates.iter().step_by(stride);
                let room = |goal: &&u32| sample().filter(|other| are_rivals(**goal, other)).count();
                let next = *sample().take(if is_choosy { COMPARED } else { 1 }).max_by_key(room).unwrap_or(&start);
                work += candidates.len() + COMPARED * candidates.len().min(COMPARED);
                meter.tick(candidates.len() + COMPARED)?;
                clique.push(next);
                candidates.retain(|other| are_rivals(next, other));
            }
            let least = clique.iter().map(|&goal| weights[goal as usize]).min();
            let Some(weight) = least.filter(|_| clique.len() > 1) else { break };
            clique.iter().for_each(|&goal| weights[goal as usize] -= weight);
            cliques.push((clique, weight));
        }
    }
    Ok(cliques)
}

/// The pairs of `goals` that unit propagation on the hard clauses shows cannot hold together.
fn rivals(variables: usize, hard: &Clauses, goals: &[Lit], budget: &Budget) -> Result<Vec<[u32; 2]>, Limit> {
    let (mut pairs, mut numbers, mut meter) = (Vec::new(), vec![None; 2 * variables], budget.meter());
    let Some(mut propagator) = Propagator::new(variables, hard) else { return Ok(pairs) };
    goals.iter().zip(0..).for_each(|(goal, number)| numbers[goal.index()] = Some(number));
    let fixed = propagator.trail().len();
    for (&goal, number) in goals.iter().zip(0..) {
        let work = propagator.work;
        if work < MAX_WORK && propagator.assume(goal) {
            let rivals = propagator.trail()[fixed..].iter().filter_map(|&implied| numbers[(!implied).index()]);
            pairs.extend(rivals.map(|rival| [number, rival]));
        }
        propagator.undo(fixed);
        meter.tick(1 + propagator.work - work)?;
    }
    Ok(pairs)
}
