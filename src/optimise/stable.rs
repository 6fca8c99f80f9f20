//! Plans for the heaviest independent set: reductions, then parts, then the searches.

use super::general::General;
use super::{Bounds, Context, Effort, Entry, LOCAL_SEARCH, by_parts, take_turns};
use crate::bound::{MAX_CLIQUE_VERTICES, MAX_FOLDING_VERTICES, clique_search, folding_search};
use crate::error::Limit;
use crate::formula::{Conflicts, Cost};
use crate::local::Swaps;
use crate::reduce::{Folder, persistent};

/// In a denser graph the half-integral relaxation is a half everywhere.
const MAX_FLOW_DEGREE: usize = 30;
/// In a denser graph few vertices fold.
const MAX_FOLDING_DEGREE: f64 = 10.0;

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
    let (vertices, is_weighted) = (graph.vertices(), graph.weights.iter().any(|&weight| weight != graph.weights[0]));
    let (degree, density) = (size / vertices as f64, size / (vertices as f64).powi(2));
    // On a small graph one of the two searches wins, even while its bound trails.
    let by_size = (300.0 / vertices as f64).powi(4).min(4.0);
    let can_fold = !is_weighted && vertices <= MAX_FOLDING_VERTICES;
    let (folding_share, appeal) = match can_fold && (degree < MAX_FOLDING_DEGREE || context.kernel == Some("folding")) {
        true => (1.0 + 1.5 * by_size, 300.0 * density * density),
        false => (0.0, 300.0 * density * density + by_size),
    };
    let share = if vertices <= MAX_CLIQUE_VERTICES { appeal.clamp(0.02, 8.0) } else { 0.0 };
    let general = General::new(14 * graph.neighbours.items().len() + 56 * vertices, || graph.to_clauses());
    let delay = (1e5 + 200.0 * size) * (1.0 + 5.0 * share);
    // Without weights the relaxation is near a half everywhere, unless the graph is made of cliques.
    let (linear_share, linear_delay) = if is_weighted { (2.0, 1e5 + 300.0 * size) } else { (0.3, delay) };
    let entries = vec![
        swaps,
        Entry::new("cliques", share, 0.0, |_, _, _| Ok(clique_search(graph))),
        Entry::new("folding", folding_share, 0.0, |_, _, _| Ok(folding_search(graph))),
        general.linear(linear_share, linear_delay, seed),
        general.cores(0.5, delay, seed),
        general.narrow(10.0 * delay, seed),
    ];
    take_turns(entries, start, f64::INFINITY, context)
}
