//! Graphs in every format.

#![no_main]

use krom::Format;
use krom::GraphProblem::{Bipartize, Frustration, MaxCut, VertexCover, WeightedFrustration, WeightedVertexCover};
use krom::Options;
use krom_fuzz::{Case, answered, budget};

const GRAPHS: [Format; 12] = {
    use Format::*;
    [DimacsGraph, Rudy, MatrixMarket, EdgeList, SignedGraph, Metis, Pajek, Gml, GraphMl, Graph6, Sif, Matrix]
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut case, options, budget) = (Case::new(bytes), Options::default(), budget());
    let choice = case.choose(&[0, 1, 2, 3]);
    let graph = case.read(&GRAPHS, |reader| {
        let reader = match choice {
            1 => reader.with_columns(["2", "3"]),
            2 => reader.with_columns(["from", "to", "3"]),
            3 => reader.with_edge_weight("km").with_vertex_weight("cost"),
            _ => reader,
        };
        reader.graph(&budget)
    });
    if let Some(graph) = graph.filter(|graph| case.runs_jobs(graph.vertex_count())) {
        let problem =
            case.choose(&[MaxCut, VertexCover, WeightedVertexCover, Frustration, WeightedFrustration, Bipartize]);
        answered(problem.warnings(&graph, &budget));
        if let Some(solution) = answered(krom::optimise_graph(&graph, problem, &options, &budget)) {
            assert_eq!(solution.chosen.len(), graph.vertex_count());
            problem.picture(&graph, &solution).to_dot();
        }
    }
});
