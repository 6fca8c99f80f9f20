//! Plans for the heaviest independent set: reductions, then parts, then the searches.

use krom_core::base::Limit;

use super::general::General;
use super::tuning::stable as tuning;
use super::{Effort, Entry, LOCAL_SEARCH, by_parts, take_turns};
use crate::board::{Bounds, Context};
use crate::forms::{Conflicts, Cost};
use crate::methods::{EdgeWeights, MAX_CLIQUE_VERTICES, MAX_FOLDING_VERTICES, Swaps, clique_search, folding_search};
use crate::reduce::{Folder, Folding, persistent};

/// The least cost of an independent set. It takes no vertex that is worth nothing.
pub(crate) fn minimise(graph: &Conflicts, context: Context) -> Bounds {
    let start = started(graph);
    start.tell(context.report);
    let found = reduce(graph, Folding::Pairs, context).map(|reduced| reduced.solve(graph, context));
    found.into_iter().fold(start, |start, found| found.merged(start))
}

fn started(graph: &Conflicts) -> Bounds {
    let values = graph.greedy();
    Bounds {
        lower: -graph.weights.iter().map(|&weight| weight.max(0)).sum::<Cost>(),
        upper: graph.cost(&values),
        values,
    }
}

struct Reduced {
    folder: Folder,
    kernel: Conflicts,
    kept: Vec<u32>,
    /// The flow bound.
    lower: Cost,
}

fn reduce(graph: &Conflicts, folding: Folding, context: Context) -> Result<Reduced, Limit> {
    let _span = context.budget.span("reductions");
    let (mut folder, mut lower) = (Folder::new(graph, folding, context.budget)?, Cost::MIN);
    let (kernel, kept) = loop {
        folder.run(context.budget)?;
        let (kernel, kept) = folder.kernel();
        if kernel.neighbours.items().len() >= tuning::MAX_FLOW_DEGREE * kept.len() {
            break (kernel, kept);
        }
        let (bound, literals) = persistent(&kernel.to_quadratic(), context.budget)?;
        lower = lower.max(bound - folder.gain);
        if literals.is_empty() {
            break (kernel, kept);
        }
        literals.into_iter().for_each(|literal| folder.fix(kept[literal.variable()], literal.value()));
    };
    Ok(Reduced { folder, kernel, kept, lower })
}

impl Reduced {
    fn solve(self, graph: &Conflicts, context: Context) -> Bounds {
        let Self { folder, kernel, kept, lower } = self;
        log::debug!("reduced to {} vertices and {} edges", kept.len(), kernel.neighbours.items().len() / 2);
        let (partition, parts) = kernel.parts();
        let outside = Bounds { lower: -folder.gain, upper: -folder.gain, values: vec![false; kept.len()] };
        let starts = parts.iter().map(started).collect();
        let solve = |part: usize, start, effort, context: Context| search(&parts[part], start, effort, context);
        let job =
            |context: Context| context.above(lower, |context| by_parts(outside, &partition, starts, context, solve));
        context.through(0, |chosen| folder.lift(&chosen, &kept), |chosen| graph.cost(chosen), job)
    }
}

fn search(graph: &Conflicts, start: Bounds, effort: Effort, context: Context) -> Bounds {
    let (size, seed) = (graph.neighbours.items().len() as f64, context.seed);
    let general = General::new(14 * graph.neighbours.items().len() + 56 * graph.vertices(), || graph.to_clauses());
    let swaps = Entry::new(LOCAL_SEARCH, tuning::local_search(graph.vertices()), |_, _, _| {
        Ok(Box::new(Swaps::new(graph, seed)))
    });
    if effort == Effort::Glance {
        return take_turns(vec![swaps], start, tuning::GLANCE * size, context);
    }
    // Folding cliques blurs the cover that the bounds would find, so it must remove much to be worth it.
    if graph.vertices() > tuning::MAX_UNFOLDED
        && let Ok(reduced) = reduce(graph, Folding::Cliques, context)
        && reduced.kept.len() <= tuning::MAX_UNFOLDED.max(graph.vertices() / 2)
    {
        return reduced.solve(graph, context).merged(start);
    }
    let (vertices, is_weighted) = (graph.vertices(), graph.weights.iter().any(|&weight| weight != graph.weights[0]));
    let is_sparse = size / (vertices as f64) < tuning::MAX_FOLDING_DEGREE;
    let folds = !is_weighted && vertices <= MAX_FOLDING_VERTICES && (is_sparse || context.kernel == Some("folding"));
    let cliques = tuning::cliques(size, vertices, folds).only_if(vertices <= MAX_CLIQUE_VERTICES);
    let entries = vec![
        swaps,
        Entry::new("edge weights", tuning::edge_weights(size).only_if(!is_weighted), |_, board, budget| {
            budget.check_room(24 * graph.neighbours.items().len())?;
            Ok(Box::new(EdgeWeights::new(graph, board, seed)))
        })
        .heuristic(),
        Entry::search("cliques", cliques, |_, _, _| Ok(clique_search(graph))),
        Entry::search("folding", tuning::folding(vertices).only_if(folds), |_, _, _| Ok(folding_search(graph))),
        general.linear(tuning::linear(size, cliques, is_weighted), seed),
        general.cores(tuning::cores(size, cliques), seed),
        general.narrow(tuning::narrow(size, cliques), seed),
    ];
    take_turns(entries, start, f64::INFINITY, context)
}
