//! The WCNF of each problem against that problem's own definition, by brute force.

use krom_core::base::Rational;
use krom_core::formula::assignments;
use krom_formats::Reader;

use super::*;
use crate::graph::GraphProblem::*;
use crate::graph::optimise_graph;
use crate::qubo::{maximise_qubo, minimise_qubo};

/// The written formula, and the values of the costs 0 and 1 by its first remark.
fn read_back(certificate: &Certificate) -> (WeightedFormula, [Rational; 2]) {
    let (mut text, budget) = (Vec::new(), Budget::default());
    certificate.write_formula(&mut text, &budget).unwrap();
    let text = String::from_utf8(text).unwrap();
    let words: Vec<&str> = text.lines().next().unwrap().split([' ', '(', ')']).filter(|it| !it.is_empty()).collect();
    let law = [words[words.len() - 5], words[words.len() - 3]].map(|word| word.parse().unwrap());
    let reader = Reader::new(text.as_bytes(), "in").with_format(krom_formats::Format::Wcnf);
    (reader.weighted_formula(&budget).unwrap().problem, law)
}

fn assert_restates(certificate: &Certificate, variables: usize, value: impl Fn(Vec<bool>) -> Option<Rational>) {
    let (formula, [base, unit]) = read_back(certificate);
    for chosen in assignments(variables) {
        let cost = formula.cost(&chosen).map(|cost| Rational(&base.0 + &unit.0 * Rational::from(cost as i128).0));
        assert_eq!(cost, value(chosen));
    }
    certificate.write_proof(std::io::sink(), &Options::default(), &Budget::default().with_threads(1)).unwrap();
}

#[test]
fn every_solution_of_a_graph_or_qubo_keeps_its_value() {
    let (options, budget) = (Options::default(), Budget::default().with_threads(1));
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let vertices = rng.usize(1..=6);
        let (mut graph, mut qubo) =
            (Graph::new(vertices).unwrap(), Qubo::new(vertices).unwrap().with_ising(rng.bool()));
        for _ in 0..rng.usize(..12) {
            let weight: Rational = format!("{}/{}", rng.i32(-4..5), rng.i32(1..4)).parse().unwrap();
            let (from, to) = (rng.usize(..vertices), rng.usize(..vertices));
            graph.add_weighted_edge(from, to, weight.clone()).unwrap();
            graph.set_vertex_weight(from, rng.i128(0..5).into()).unwrap();
            qubo.add_term(from, to, weight).unwrap();
        }
        let unweighted = [VertexCover, MaxCut, Frustration, Bipartize, MaxIndependentSet, MaxClique];
        let weighted = [WeightedVertexCover, WeightedFrustration, WeightedMaxIndependentSet, WeightedMaxClique];
        for problem in unweighted.into_iter().chain(weighted) {
            let solution = optimise_graph(&graph, problem, &options, &budget).unwrap();
            let certificate = Certificate::of_graph(&graph, problem, &solution, &budget).unwrap();
            assert_restates(&certificate, vertices, |chosen| Some(problem.evaluate(&graph, chosen).ok()?.value));
        }
        for (is_maximum, optimise) in [(false, minimise_qubo as fn(_, _, _) -> _), (true, maximise_qubo)] {
            let solution = optimise(&qubo, &options, &budget).unwrap();
            let certificate = Certificate::of_qubo(&qubo, is_maximum, &solution, &budget).unwrap();
            assert_restates(&certificate, vertices, |chosen| Some(qubo::evaluate(&qubo, chosen).value));
        }
    }
}

#[test]
fn the_answer_to_another_problem_is_refused() {
    let (options, budget, mut graph) = (Options::default(), Budget::default(), Graph::new(2).unwrap());
    let cover = optimise_graph(&graph, VertexCover, &options, &budget).unwrap();
    graph.add_edge(0, 1).unwrap();
    assert!(matches!(Certificate::of_graph(&graph, VertexCover, &cover, &budget), Err(Error::Argument(_))));
}
