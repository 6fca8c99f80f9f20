//! Graphs in every format.

#![no_main]

use krom::Format::{DimacsGraph, EdgeList, MatrixMarket, Rudy, SignedGraph};
use krom::GraphProblem::{Bipartize, Frustration, MaxCut, VertexCover, WeightedFrustration, WeightedVertexCover};
use krom::Options;
use krom_fuzz::{Case, answered, budget};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut case, options, budget) = (Case::new(bytes), Options::default(), budget());
    let graph = case.read(&[DimacsGraph, Rudy, MatrixMarket, EdgeList, SignedGraph], |reader| reader.graph(&budget));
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
