//! Each graph problem against brute force, from its definition.

use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Options, Rational};
use krom_core::formula::Graph;
use krom_core::formula::assignments;
use krom_core::testing::{fraction, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use super::GraphProblem::*;
use super::{GraphProblem, optimise_graph};
use crate::solution::Solution;

const PROBLEMS: [GraphProblem; 6] =
    [VertexCover, WeightedVertexCover, MaxCut, Frustration, WeightedFrustration, Bipartize];

/// With self-loops, repeated edges and isolated vertices.
fn graph() -> impl Strategy<Value = Graph> {
    (1..=8usize).prop_flat_map(|vertices| {
        let edges = vec((0..vertices, 0..vertices, fraction()), 0..3 * vertices);
        (edges, vec(fraction(), 0..=vertices)).prop_map(move |(edges, weights)| {
            let mut graph = Graph::new(vertices).unwrap();
            edges.into_iter().for_each(|(from, to, weight)| graph.add_weighted_edge(from, to, weight).unwrap());
            (0..).zip(weights).for_each(|(vertex, weight)| graph.set_vertex_weight(vertex, weight).unwrap());
            graph
        })
    })
}

/// The value of a choice of vertices and the edges that make it up; `None` if it should be a cover and is not.
fn worth(graph: &Graph, problem: GraphProblem, chosen: &[bool]) -> Option<(Rational, Vec<usize>)> {
    let (mut value, mut edges) = (RBig::ZERO, Vec::new());
    for edge in 0..graph.edge_count() {
        let [from, to] = graph.edge(edge)?.map(|end| chosen[end]);
        let weight = graph.edge_weight(edge).0.clone();
        let against = if from == to { -weight.clone() } else { weight.clone() };
        value += match problem {
            VertexCover | WeightedVertexCover if !from && !to => return None,
            MaxCut if from != to => weight,
            Bipartize if from == to => RBig::ONE,
            Frustration if against > RBig::ZERO => RBig::ONE,
            WeightedFrustration if against > RBig::ZERO => against,
            _ => continue,
        };
        edges.push(edge);
    }
    for vertex in (0..chosen.len()).filter(|&vertex| chosen[vertex] && problem.is_cover()) {
        value += if problem == VertexCover { RBig::ONE } else { graph.vertex_weight(vertex).0.clone() };
    }
    Some((Rational(value), edges))
}

fn check(graph: &Graph, problem: GraphProblem, solution: &Solution) {
    let values = assignments(graph.vertices).filter_map(|chosen| Some(worth(graph, problem, &chosen)?.0));
    let best = if problem == MaxCut { values.max() } else { values.min() }.unwrap();
    assert!(solution.lower_bound <= best && best <= solution.upper_bound, "{problem:?}: {best} {solution:?}");
    assert_eq!(&solution.value, if problem == MaxCut { &solution.lower_bound } else { &solution.upper_bound });
    assert_eq!(worth(graph, problem, &solution.chosen), Some((solution.value.clone(), solution.edges.clone())));
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_problem_agrees_with_brute_force(graph in graph()) {
        for problem in PROBLEMS {
            let budget = Budget::default().with_threads(1);
            let solution = optimise_graph(&graph, problem, &Options::default(), &budget).unwrap();
            check(&graph, problem, &solution);
            prop_assert!(solution.is_optimal() && (problem.is_cover() || !solution.chosen[0]));
            prop_assert_eq!(budget.progress().lower_bound, Some(solution.value));
        }
    }

    #[test]
    fn a_stopped_search_gives_a_witness_and_true_bounds(graph in graph()) {
        for problem in PROBLEMS {
            let budget = Budget::default().with_threads(1);
            budget.cancel();
            check(&graph, problem, &optimise_graph(&graph, problem, &Options::default(), &budget).unwrap());
        }
    }
}

#[test]
fn weights_past_the_optimisers_range_are_cut_exactly() {
    for weights in [["1e36", "1"], ["1e40", "1"], ["1e-40", "1"], ["1e-9000", "1/3"]] {
        let mut graph = Graph::default();
        weights.iter().for_each(|weight| graph.add_weighted_edge(0, 1, weight.parse().unwrap()).unwrap());
        let solve = |problem| optimise_graph(&graph, problem, &Options::default(), &Budget::default());
        let (cut, total) = (solve(MaxCut).unwrap(), &graph.edge_weight(0).0 + &graph.edge_weight(1).0);
        assert!(cut.is_optimal() && cut.value.0 == total, "{weights:?}");
        assert!(solve(Frustration).unwrap().value.is_zero());
    }
}

#[test]
fn an_empty_graph_is_solved_and_a_huge_one_refused_before_it_is_encoded() {
    for problem in PROBLEMS {
        let budget = Budget::default().with_memory_limit(1 << 30);
        let solve = |vertices| optimise_graph(&Graph::new(vertices).unwrap(), problem, &Options::default(), &budget);
        assert!(solve(0).unwrap().value.is_zero());
        assert!(matches!(solve(100_000_000), Err(Error::Stopped(krom_core::base::Limit::Memory))));
    }
}

#[test]
fn a_picture_shows_the_solution_and_keeps_names_as_text() {
    let mut graph = Graph::with_names(vec!["<script>\u{1}".into(), "a & b".into(), "alone".into()]).unwrap();
    for (from, to, weight) in [(0, 1, 5), (1, 0, -2), (1, 1, 1)] {
        graph.add_weighted_edge(from, to, weight.into()).unwrap();
    }
    let solution = optimise_graph(&graph, WeightedFrustration, &Options::default(), &Budget::default()).unwrap();
    let picture = WeightedFrustration.picture(&graph, &solution);
    let (svg, dot) = (picture.to_svg().unwrap(), picture.to_dot());
    assert!(svg.contains(">&lt;script&gt; </text>") && svg.contains(">a &amp; b</text>") && !svg.contains("NaN"));
    assert_eq!((svg.matches("<path").count(), svg.matches("stroke-width=\"3\"").count()), (3, 1));
    assert!(dot.starts_with("graph {") && dot.contains("n1 -- n0 [label=\"-2\", style=dashed, color=\"#c2410c\"]"));
}
