//! Counts and lists against brute force, by the tables, by the optimiser and as planned.

use std::collections::BTreeSet;

use fastrand::Rng;
use krom_core::base::Rational;
use krom_core::formula::assignments;
use krom_core::testing::{seeded, weighted_formula};
use krom_formats::Reader;
use proptest::prelude::*;

use super::*;
use crate::graph::GraphProblem::*;

/// The tables, branching with and without contraction under several methods, and the planner's own choice.
const KERNELS: [&str; 7] = ["narrow", "cycles", "cores", "linear", "cliques", "semidefinite", "none"];

fn settings(kernel: &str) -> (Options, Budget) {
    (Options::default().with_kernel(kernel), Budget::default().with_threads(1))
}

/// `all` has the key of every solution, of which the least is best.
fn check<T: Clone + Send + 'static, K: Ord + std::fmt::Debug>(
    space: &SolutionSpace<T>,
    mut all: Vec<K>,
    parts: impl Fn(T) -> (K, Vec<bool>),
) {
    all.sort();
    let optima = all.iter().filter(|&key| *key == all[0]).count();
    assert_eq!(space.count_optima().unwrap().to_u128(), Some(optima as u128));
    let lists = [2, 7, optima + 3, 40].map(|most| (space.best(most), most));
    for (list, length) in [(space.all_optima(), optima)].into_iter().chain(lists) {
        let proved = list.map(Result::unwrap).inspect(|ranked| assert!(ranked.is_proved));
        let (keys, distinct): (Vec<_>, BTreeSet<_>) = proved.map(|ranked| parts(ranked.solution)).unzip();
        assert_eq!(keys, all[..length.min(all.len())]);
        assert_eq!(distinct.len(), keys.len());
    }
}

fn check_formula(formula: &WeightedFormula, kernel: &str) {
    let (options, budget) = settings(kernel);
    let costs = assignments(formula.variable_count()).filter_map(|values| formula.cost(&values)).collect();
    check(&SolutionSpace::of_maxsat(formula.clone(), &options, &budget).unwrap(), costs, |outcome| match outcome {
        MaxSat::Optimum { cost, model } | MaxSat::Feasible { cost, model, .. } => (cost, model.values),
        other => panic!("{other:?}"),
    });
}

fn check_choices(space: &SolutionSpace<Solution>, values: impl Iterator<Item = Rational>, is_maximum: bool) {
    let key = |value: Rational| if is_maximum { -value.0 } else { value.0 };
    check(space, values.map(key).collect(), |solution| (key(solution.value), solution.chosen));
}

proptest! {
    #![proptest_config(seeded(140))]

    #[test]
    fn formulas(
        formula in prop_oneof![weighted_formula(8, 2), weighted_formula(8, 4)],
        kernel in prop::sample::select(&KERNELS[..]),
    ) {
        check_formula(&formula, kernel);
    }
}

#[test]
fn helper_variables_are_not_counted() {
    let text = "p wcnf+ 9 5 100\n100 1 2 3 4 5 6 7 8 <= 4\n2 1 0\n2 2 -3 0\n1 4 5 6 0\n1 -1 0\n";
    let formula = Reader::new(text.as_bytes(), "in").weighted_formula(&Budget::default()).unwrap().problem;
    assert!(formula.hard.clausal(&Budget::default()).unwrap().variables > 9);
    ["narrow", "cliques", "none"].into_iter().for_each(|kernel| check_formula(&formula, kernel));
}

/// With self-loops, repeated edges, isolated vertices, ties, and zero and negative weights.
fn graph(rng: &mut Rng) -> Graph {
    let (vertices, span) = (rng.usize(1..=8), [1, 2, 30][rng.usize(..3)]);
    let mut graph = Graph::new(vertices).unwrap();
    for _ in 0..rng.usize(..4 * vertices) {
        graph.add_weighted_edge(rng.usize(..vertices), rng.usize(..vertices), rng.i128(-span..=span).into()).unwrap();
    }
    (0..vertices).for_each(|vertex| graph.set_vertex_weight(vertex, rng.i128(-1..=span).into()).unwrap());
    graph
}

#[test]
fn graphs() {
    let least = [VertexCover, WeightedVertexCover, Frustration, WeightedFrustration, Bipartize];
    let greatest = [MaxCut, MaxIndependentSet, WeightedMaxIndependentSet, MaxClique, WeightedMaxClique];
    let mut rng = Rng::with_seed(1);
    for kernel in KERNELS.repeat(3) {
        for problem in least.into_iter().chain(greatest) {
            let (graph, (options, budget)) = (graph(&mut rng), settings(kernel));
            // A cut is evaluated as the one of its two images that has vertex 0 on the first side.
            let values = assignments(graph.vertices).filter_map(|chosen| {
                problem.evaluate(&graph, chosen.clone()).ok().filter(|it| it.chosen == chosen).map(|it| it.value)
            });
            let space = SolutionSpace::of_graph(graph.clone(), problem, &options, &budget).unwrap();
            check_choices(&space, values, greatest.contains(&problem));
        }
    }
}

#[test]
fn functions_of_bits_and_of_spins() {
    let mut rng = Rng::with_seed(2);
    for kernel in KERNELS.repeat(8) {
        let (graph, is_maximum, (options, budget)) = (graph(&mut rng), rng.bool(), settings(kernel));
        let mut function = Qubo::new(graph.vertices).unwrap().with_ising(rng.bool()).with_offset(7.into());
        function.terms.extend(graph.edges.iter().zip(0..).map(|(&ends, edge)| (ends, graph.edge_weight(edge).clone())));
        let values = assignments(graph.vertices).map(|chosen| qubo::evaluate(&function, chosen).value);
        let space = SolutionSpace::of_qubo(function.clone(), is_maximum, &options, &budget).unwrap();
        check_choices(&space, values, is_maximum);
    }
}

#[test]
fn the_routes_agree_on_a_spin_glass_past_brute_force() {
    let (mut rng, mut glass) = (Rng::with_seed(3), Graph::new(36).unwrap());
    for (from, to) in (0..36).flat_map(|it| [(it, it / 6 * 6 + (it + 1) % 6), (it, (it + 6) % 36)]) {
        glass.add_weighted_edge(from, to, if rng.bool() { 1.into() } else { (-1).into() }).unwrap();
    }
    let [first, second] = ["narrow", "cycles"].map(|kernel| {
        let (options, budget) = settings(kernel);
        let space = SolutionSpace::of_graph(glass.clone(), MaxCut, &options, &budget).unwrap();
        let optima: BTreeSet<_> = space.all_optima().map(|ranked| ranked.unwrap().solution.chosen).collect();
        assert_eq!(space.count_optima().unwrap().to_u128(), Some(optima.len() as u128));
        optima
    });
    assert_eq!(first, second);
}

#[test]
fn a_stop_leaves_no_count_and_marks_what_is_unproved() {
    let (mut function, (options, budget)) = (Qubo::new(6).unwrap(), settings("none"));
    (0..6).for_each(|variable| function.add_term(variable, variable, (2 << variable).into()).unwrap());
    let space = SolutionSpace::of_qubo(function, false, &options, &budget).unwrap();
    let mut list = space.best(10);
    assert!(list.by_ref().take(2).all(|ranked| ranked.unwrap().is_proved));
    budget.cancel();
    let mut rest = Vec::from_iter(list);
    assert!(matches!(rest.pop(), Some(Err(Error::Stopped(Limit::Cancelled)))));
    assert!(rest.len() == 8 && rest.into_iter().all(|ranked| !ranked.unwrap().is_proved));
    assert!(matches!(space.count_optima(), Err(Error::Stopped(Limit::Cancelled))));
}

#[test]
fn weights_that_would_be_rounded_are_refused() {
    let (mut function, (options, budget)) = (Qubo::new(1).unwrap(), settings("none"));
    ["1e-40", "1"].iter().for_each(|weight| function.add_term(0, 0, weight.parse().unwrap()).unwrap());
    assert!(matches!(SolutionSpace::of_qubo(function, false, &options, &budget), Err(Error::Argument(_))));
}
