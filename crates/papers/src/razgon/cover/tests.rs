//! The matching and the cover against brute force.

use krom_core::base::{Budget, Rational};
use krom_core::formula::Graph;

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
        let mates = super::matching::maximum(&graph, &Budget::default()).unwrap();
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
