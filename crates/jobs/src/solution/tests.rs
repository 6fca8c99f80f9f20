//! Weights from 1e-300 to 1e300, against brute force.

use dashu_ratio::RBig;
use krom_core::base::{Budget, Options, Rational};
use krom_core::formula::assignments;
use krom_core::formula::{Graph, Qubo};
use krom_core::testing::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::graph::GraphProblem::{MaxCut, WeightedFrustration, WeightedVertexCover};
use crate::graph::optimise_graph;
use crate::qubo::{maximise_qubo, minimise_qubo};
use crate::solution::Solution;

const SIZE: usize = 6;

/// Drawn from a few doubles, so that there are ties, and in a narrow or a wide range.
fn terms() -> impl Strategy<Value = Vec<(usize, usize, Rational)>> {
    let digits = prop_oneof![1..4i64, 1..100_000_000_000_000_000i64];
    let doubles = vec((digits, prop_oneof![-300..284, -40..0]), 1..16);
    (doubles, vec((0..SIZE, 0..SIZE, any::<bool>(), any::<prop::sample::Index>()), 0..20)).prop_map(
        |(doubles, terms)| {
            let term = |(from, to, is_negative, index): (_, _, bool, prop::sample::Index)| {
                let (digits, exponent) = index.get(&doubles);
                (from, to, format!("{}{digits}e{exponent}", if is_negative { "-" } else { "" }).parse().unwrap())
            };
            terms.into_iter().map(term).collect()
        },
    )
}

fn check(solution: &Solution, is_maximum: bool, value: impl Fn(&[bool]) -> Option<RBig>) {
    let values = assignments(SIZE).filter_map(|x| value(&x));
    assert_eq!(Some(solution.value.0.clone()), if is_maximum { values.max() } else { values.min() });
    assert_eq!(Some(solution.value.0.clone()), value(&solution.chosen));
    assert!(solution.is_optimal() && !solution.is_rounded);
}

fn total(numbers: impl Iterator<Item = RBig>) -> Option<RBig> {
    Some(numbers.fold(RBig::ZERO, |total, number| total + number))
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_qubo_of_any_doubles_is_solved_exactly(terms in terms(), is_ising: bool, is_maximum: bool) {
        let mut qubo = Qubo::new(SIZE).unwrap().with_ising(is_ising).with_offset(7.into());
        terms.iter().cloned().for_each(|(i, j, coefficient)| qubo.add_term(i, j, coefficient).unwrap());
        let job = if is_maximum { maximise_qubo } else { minimise_qubo };
        let solution = job(&qubo, &Options::default(), &Budget::default().with_threads(1)).unwrap();
        check(&solution, is_maximum, |x| {
            let level = |i: usize| if x[i] { 1 } else { -i8::from(is_ising) };
            let product = |i, j| RBig::from(if i == j { level(i) } else { level(i) * level(j) });
            total(terms.iter().map(|(i, j, weight)| &weight.0 * product(*i, *j)).chain([7.into()]))
        });
    }

    #[test]
    fn cuts_and_covers_of_any_doubles_are_solved_exactly(edges in terms()) {
        let mut graph = Graph::new(SIZE).unwrap();
        for (index, (from, to, weight)) in edges.iter().cloned().enumerate() {
            graph.set_vertex_weight(index % SIZE, weight.clone()).unwrap();
            graph.add_weighted_edge(from, to, weight).unwrap();
        }
        let solve = |it| optimise_graph(&graph, it, &Options::default(), &Budget::default().with_threads(1)).unwrap();
        check(&solve(MaxCut), true, |x| total(edges.iter().filter(|(u, v, _)| x[*u] != x[*v]).map(|it| it.2.0.clone())));
        check(&solve(WeightedFrustration), false, |x| {
            let frustrated = edges.iter().filter(|(u, v, weight)| (x[*u] == x[*v]) == weight.is_negative());
            total(frustrated.map(|(_, _, weight)| weight.0.clone().max(-&weight.0)))
        });
        check(&solve(WeightedVertexCover), false, |x| {
            let weights = (0..SIZE).filter(|&vertex| x[vertex]).map(|vertex| graph.vertex_weight(vertex).0.clone());
            total(weights).filter(|_| edges.iter().all(|(u, v, _)| x[*u] || x[*v]))
        });
    }
}

#[test]
fn many_ties_at_many_scales_leave_true_bounds_and_say_why() {
    let (mut graph, mut rng, mut optimum) = (Graph::default(), fastrand::Rng::with_seed(1), RBig::ZERO);
    for triangle in 0..24 {
        let weight: Rational = format!("{}e-{}", rng.u64(1 << 56..1 << 57), triangle / 3 * 10).parse().unwrap();
        optimum += &weight.0 * RBig::from(2);
        for (from, to) in [(0, 1), (1, 2), (0, 2)] {
            graph.add_weighted_edge(3 * triangle + from, 3 * triangle + to, weight.clone()).unwrap();
        }
    }
    let found = optimise_graph(&graph, MaxCut, &Options::default(), &Budget::default().with_threads(1)).unwrap();
    assert!(found.is_rounded && found.value.0 <= optimum && optimum < found.upper_bound.0);
    assert!(Rational((found.upper_bound.0 - found.value.0) / optimum).log10() < -25.0);
}
