//! The matching, the cover and the König deletion against brute force.

use krom_core::base::{Budget, Rational};
use krom_core::formula::Graph;
use krom_jobs::graph::GraphProblem::VertexCover;
use krom_jobs::graph::konig::{self, konig_deletion};
use krom_jobs::solution::Solution;

use crate::study::{Engine, Study};

/// With self-loops, repeated edges and isolated vertices.
fn random_graph(seed: u64, most_vertices: usize) -> Graph {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut graph = Graph::new(rng.usize(0..=most_vertices)).unwrap();
    for _ in 0..rng.usize(0..=2 * graph.vertices) {
        graph.add_edge(rng.usize(..graph.vertices), rng.usize(..graph.vertices)).unwrap();
    }
    graph
}

fn largest_matching(edges: &[[u32; 2]], used: u32) -> usize {
    let Some((&[from, to], rest)) = edges.split_first() else { return 0 };
    let ends = 1 << from | 1 << to;
    let with = if from != to && used & ends == 0 { 1 + largest_matching(rest, used | ends) } else { 0 };
    with.max(largest_matching(rest, used))
}

#[test]
fn the_matching_is_a_largest_one() {
    for graph in (0..2000).map(|seed| random_graph(seed, 13)) {
        let mates = krom_jobs::graph::matching::maximum(&graph, &Budget::default()).unwrap();
        for (vertex, mate) in (0..).zip(&mates).filter_map(|(vertex, mate)| Some((vertex, (*mate)? as u32))) {
            assert!(mate != vertex && mates[mate as usize] == Some(vertex as usize));
            assert!(graph.edges.contains(&[vertex, mate]) || graph.edges.contains(&[mate, vertex]));
        }
        assert_eq!(mates.iter().flatten().count(), 2 * largest_matching(&graph.edges, 0), "{:?}", graph.edges);
    }
}

#[test]
fn the_cover_is_a_smallest_one_under_both_readings() {
    for graph in (0..300).map(|seed| random_graph(seed, 9)) {
        let is_cover = |set: &u32| graph.edges.iter().all(|ends| ends.iter().any(|end| set >> end & 1 == 1));
        let least = (0..1 << graph.vertices).filter(is_cover).map(u32::count_ones).min().unwrap();
        let study = || Study::new(Engine::Compression);
        for mut study in [study(), study().with_reading("no-shortcuts").unwrap()] {
            let found = study.vertex_cover(&graph, &Budget::default()).unwrap();
            assert!(found.is_optimal() && found.value == Rational::from(i128::from(least)), "{:?}", graph.edges);
            assert!(study.statistics().contains(&("matching", largest_matching(&graph.edges, 0) as u64)));
        }
    }
}

/// Whether the subgraph on the vertices `kept` has a cover as small as its largest matching.
fn is_konig(graph: &Graph, kept: u32) -> bool {
    let edges = Vec::from_iter(graph.edges.iter().copied().filter(|ends| ends.iter().all(|end| kept >> end & 1 == 1)));
    let is_cover = |set: &u32| edges.iter().all(|ends| ends.iter().any(|end| set >> end & 1 == 1));
    let size = largest_matching(&edges, 0) as u32;
    (0..=kept).filter(|set| set.count_ones() == size).any(|set| is_cover(&set))
}

#[test]
fn a_konig_deletion_is_a_smallest_one_and_a_poor_cover_still_gives_bounds() {
    let budget = Budget::default();
    for graph in (0..600).map(|seed| random_graph(seed, 8)) {
        let all = (1u32 << graph.vertices) - 1;
        let least = (0..=all).filter(|set| is_konig(&graph, all ^ set)).map(u32::count_ones).min().unwrap();
        let poor = Solution::at_least(0.into(), VertexCover.evaluate(&graph, vec![true; graph.vertices]).unwrap());
        for (found, is_finished) in [
            (Study::new(Engine::Compression).konig_deletion(&graph, &budget).unwrap(), true),
            (konig_deletion(&graph, &Default::default(), &budget).unwrap(), true),
            (konig::from_cover(&graph, &budget, |_| Ok(poor)).unwrap(), false),
        ] {
            let deleted: u32 = (0..).zip(&found.chosen).map(|(vertex, &is_in)| u32::from(is_in) << vertex).sum();
            assert!(is_konig(&graph, all ^ deleted) && found.value == i128::from(deleted.count_ones()).into());
            assert!(found.lower_bound <= i128::from(least).into(), "{:?}", graph.edges);
            assert!(found.is_optimal() || !is_finished, "{:?}", graph.edges);
        }
    }
}
