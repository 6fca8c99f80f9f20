//! Counts that are known from elsewhere.

use dashu_int::UBig;
use krom::{Budget, Formula, Graph, Options};

/// The vertices are shuffled, so that their numbers give no order away.
fn independent_sets(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> String {
    let mut names: Vec<usize> = (0..vertices).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut names);
    let mut graph = Graph::new(vertices).unwrap();
    edges.into_iter().for_each(|(a, b)| graph.add_edge(names[a], names[b]).unwrap());
    krom::count_independent_sets(&graph, &Options::default(), &Budget::default()).unwrap().to_string()
}

fn lattice(side: usize, steps: &[(usize, isize)]) -> String {
    let cells = (0..side).flat_map(|row| (0..side).map(move |column| (row, column)));
    let edges = cells.flat_map(|(row, column)| {
        steps.iter().filter_map(move |&(down, right)| {
            let (other_row, other_column) = (row + down, column.checked_add_signed(right)?);
            (other_row < side && other_column < side).then_some((row * side + column, other_row * side + other_column))
        })
    });
    independent_sets(side * side, edges)
}

fn cube_edges(dimension: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..1 << dimension).flat_map(move |low: usize| {
        (0..dimension).filter(move |bit| low >> bit & 1 == 0).map(move |bit| (low, low | 1 << bit))
    })
}

fn fibonacci(index: usize) -> UBig {
    (0..index).fold((UBig::ZERO, UBig::ONE), |(a, b), _| (b.clone(), a + b)).0
}

fn models(variables: usize, clauses: impl Iterator<Item = Vec<i32>>) -> String {
    let mut formula = Formula::new(variables).unwrap();
    clauses.for_each(|clause| formula.add_clause(&clause).unwrap());
    krom::count(&formula, &Options::default(), &Budget::default()).unwrap().to_string()
}

#[test]
fn paths_give_fibonacci_numbers() {
    for length in [0, 1, 2, 3, 10, 91, 92, 93, 1000, 60_000] {
        assert_eq!(independent_sets(length, (1..length).map(|v| (v - 1, v))), fibonacci(length + 2).to_string());
    }
}

#[test]
fn cycles_give_lucas_numbers_and_wheels_one_more() {
    for length in [3, 4, 50, 700, 20_000] {
        let rim = || (0..length).map(|v| (v, (v + 1) % length));
        let lucas = fibonacci(length - 1) + fibonacci(length + 1);
        assert_eq!(independent_sets(length, rim()), lucas.to_string());
        assert_eq!(
            independent_sets(length + 1, rim().chain((0..length).map(|v| (v, length)))),
            (lucas + 1u8).to_string()
        );
    }
}

/// OEIS A006506.
#[test]
fn square_grids() {
    let known = [
        "2",
        "7",
        "63",
        "1234",
        "55447",
        "5598861",
        "1280128950",
        "660647962955",
        "770548397261707",
        "2030049051145980050",
    ];
    for (side, count) in (1..).zip(known) {
        assert_eq!(lattice(side, &[(0, 1), (1, 0)]), count);
    }
    assert_eq!(lattice(16, &[(0, 1), (1, 0)]), "18396766424410124752958806046933947217821482942");
}

/// OEIS A063443.
#[test]
fn non_attacking_kings() {
    for (side, count) in (1..).zip(["2", "5", "35", "314", "6427", "202841", "12727570", "1355115601"]) {
        assert_eq!(lattice(side, &[(0, 1), (1, 0), (1, 1), (1, -1)]), count);
    }
}

/// OEIS A027624.
#[test]
fn hypercubes() {
    for (dimension, count) in ["2", "3", "7", "35", "743", "254475", "19768832143"].into_iter().enumerate() {
        assert_eq!(independent_sets(1 << dimension, cube_edges(dimension)), count);
    }
}

/// OEIS A000372: monotone Boolean functions.
#[test]
fn dedekind_numbers() {
    for (dimension, count) in ["2", "3", "6", "20", "168", "7581", "7828354", "2414682040998"].into_iter().enumerate() {
        let implications = cube_edges(dimension).map(|(low, high)| vec![-(low as i32) - 1, high as i32 + 1]);
        assert_eq!(models(1 << dimension, implications), count);
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    let length = 200_000;
    let chain = || (1..length).map(|variable| vec![-variable, variable + 1]);
    assert_eq!(models(length as usize, chain()), (length + 1).to_string());
    assert_eq!(models(length as usize, chain().chain([vec![-length, 1]])), "2");
}

#[test]
fn one_long_clause() {
    assert_eq!(models(3000, [(1..=3000).collect()].into_iter()), ((UBig::ONE << 3000) - 1u8).to_string());
}
