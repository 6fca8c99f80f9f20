//! Plans for the heaviest independent set: reductions, then parts, then the searches.

use super::clauses::Clauses;
use super::{Bounds, Context, Effort, Entry, LOCAL_SEARCH, by_parts, take_turns};
use crate::bound::{MAX_CLIQUE_VERTICES, clique_search};
use crate::error::Limit;
use crate::formula::{Conflicts, Cost};
use crate::local::Swaps;
use crate::reduce::{Folder, persistent};

/// In a denser graph the half-integral relaxation is a half everywhere.
const MAX_FLOW_DEGREE: usize = 30;

/// The least cost of an independent set. It takes no vertex that is worth nothing.
pub(super) fn minimise(graph: &Conflicts, context: Context) -> Bounds {
    let start = started(graph);
    start.tell(context.report);
    reduced(graph, context).into_iter().fold(start, |start, found| found.merged(start))
}

fn started(graph: &Conflicts) -> Bounds {
    let values = graph.greedy();
    Bounds {
        lower: -graph.weights.iter().map(|&weight| weight.max(0)).sum::<Cost>(),
        upper: graph.cost(&values),
        values,
    }
}

fn reduced(graph: &Conflicts, context: Context) -> Result<Bounds, Limit> {
    let (mut folder, mut lower) = (Folder::new(graph, context.budget)?, Cost::MIN);
    let (kernel, kept) = loop {
        folder.run(context.budget)?;
        let (kernel, kept) = folder.kernel();
        if kernel.neighbours.items().len() >= MAX_FLOW_DEGREE * kept.len() {
            break (kernel, kept);
        }
        let (bound, literals) = persistent(&kernel.to_quadratic(), context.budget)?;
        lower = lower.max(bound - folder.gain);
        if literals.is_empty() {
            break (kernel, kept);
        }
        literals.into_iter().for_each(|literal| folder.fix(kept[literal.variable()], literal.value()));
    };
    log::debug!("reduced to {} vertices and {} edges", kept.len(), kernel.neighbours.items().len() / 2);
    let (partition, parts) = kernel.parts();
    let outside = Bounds { lower: -folder.gain, upper: -folder.gain, values: vec![false; kept.len()] };
    let starts = parts.iter().map(started).collect();
    let solve = |part: usize, start, effort, context: Context| search(&parts[part], start, effort, context);
    let job = |context: Context| context.above(lower, |context| by_parts(outside, &partition, starts, context, solve));
    Ok(context.through(0, |chosen| folder.lift(&chosen, &kept), |chosen| graph.cost(chosen), job))
}

fn search(graph: &Conflicts, start: Bounds, effort: Effort, context: Context) -> Bounds {
    let (size, seed) = (graph.neighbours.items().len() as f64, context.seed);
    let is_small = graph.vertices() <= 40;
    let swaps = Entry::new(LOCAL_SEARCH, 0.8, if is_small { 1e5 } else { 0.0 }, |_, _, _| {
        Ok(Box::new(Swaps::new(graph, seed)))
    });
    if effort == Effort::Glance {
        return take_turns(vec![swaps], start, 300.0 * size, context);
    }
    let density = size / (graph.vertices() as f64).powi(2);
    // Cliques win on dense graphs, and on small ones even while their bound trails.
    let appeal = 300.0 * density * density + (300.0 / graph.vertices() as f64).powi(4).min(4.0);
    let share = if graph.vertices() <= MAX_CLIQUE_VERTICES { appeal.clamp(0.02, 8.0) } else { 0.0 };
    let clauses = Clauses::new(14 * graph.neighbours.items().len() + 56 * graph.vertices(), || graph.to_clauses());
    let cliques = Entry::new("cliques", share, 0.0, |_, _, _| Ok(clique_search(graph)));
    let is_weighted = graph.weights.iter().any(|&weight| weight != graph.weights[0]);
    let delay = (1e5 + 200.0 * size) * (1.0 + 5.0 * share);
    take_turns(
        vec![
            swaps,
            cliques,
            clauses.linear(if is_weighted { 1.0 } else { 0.3 }, delay, seed),
            clauses.cores(0.5, delay, seed),
            clauses.narrow(10.0 * delay, seed),
        ],
        start,
        f64::INFINITY,
        context,
    )
}
