//! Each reduction, bound and search of the optimiser, alone, against brute force.

mod rows;
mod sharing;
mod symmetry;

use krom_core::base::{Budget, Options};
use krom_core::formula::{Lit, assignments, satisfies};
use krom_core::testing::{least_cost, plans, seeded, weighted_formula};
use krom_jobs::maxsat::MaxSat;
use krom_jobs::maxsat::maxsat;
use proptest::collection::vec;
use proptest::prelude::*;

use super::board::{Board, Bounds, Context, Method, Recipe};
use super::forms::{Conflicts, Cost, HARD, Objective, Quadratic, SoftCnf};
use super::methods::Factors;
use super::methods::{
    Cores, Cycles, EdgeWeights, Exchanges, Flips, Forcing, Learning, Linear, Semidefinite, Swaps, Walk, clique_search,
    folding_search, lookahead_search,
};
use super::minimise_quadratic;
use super::planner::{Effort, clauses, quadratic, small_optimum};
use super::reduce::{Eliminator, Folder, Folding, Goals, Penalties, merge_at_most_ones, persistent};
use crate::forms::tidied;

/// With ties, zeros and sizes near 2^63.
fn weights() -> impl Strategy<Value = Vec<Cost>> {
    const HUGE: Cost = 1 << 63;
    prop_oneof![
        vec(Just(1), 1),
        vec(prop_oneof![Just(1), Just(-1)], 61),
        vec(-3..=3i128, 61),
        vec(-1000..=1000i128, 61),
        vec(prop_oneof![-2..=2i128, HUGE - 2..HUGE + 2, -HUGE - 2..-HUGE + 2], 61)
    ]
}

/// From forests to complete graphs; as cuts, as cuts in a field, and as plain polynomials.
fn function(variables: std::ops::RangeInclusive<u32>) -> impl Strategy<Value = Quadratic> {
    (variables, 1..7usize, weights(), 0..3).prop_flat_map(|(variables, density, weights, kind)| {
        vec([0..variables, 0..variables], 0..=density * variables as usize).prop_map(move |edges| {
            let (mut function, mut weights) = (Quadratic::new(variables as usize), weights.iter().cycle());
            for ([a, b], &weight) in edges.into_iter().zip(&mut weights) {
                function.add([a, b], 2 * weight);
                [a, b].into_iter().filter(|_| kind < 2).for_each(|end| function.add([end, end], -weight));
            }
            function.linear.iter_mut().zip(weights).filter(|_| kind > 0).for_each(|(own, weight)| *own -= weight);
            Quadratic { constant: function.linear[0], ..function }
        })
    })
}

fn graph(vertices: std::ops::RangeInclusive<u32>, least_weight: Cost) -> impl Strategy<Value = Conflicts> {
    (vertices, 1..7usize, weights()).prop_flat_map(move |(vertices, density, weights)| {
        vec([0..vertices, 0..vertices], 0..=density * vertices as usize).prop_map(move |mut edges| {
            edges.retain(|[a, b]| a != b);
            let weights = weights.iter().cycle().take(vertices as usize).map(|weight| weight.abs().max(least_weight));
            Conflicts::new(weights.collect(), edges)
        })
    })
}

/// With the dearest model of the hard clauses and the least cost.
fn formula(widest: usize) -> impl Strategy<Value = (SoftCnf, Vec<bool>, Cost)> {
    weighted_formula(11, widest).prop_filter_map("no model", |formula| {
        let least = least_cost(&formula)?;
        let model = assignments(formula.variable_count()).max_by_key(|values| formula.cost(values))?;
        Some((tidied(&formula, &Budget::default()).unwrap(), model, least as Cost))
    })
}

/// Hard clauses that a hidden model satisfies, a wish for each variable and a few wider ones; and that model.
fn planted(seed: u64, heaviest: Cost) -> (SoftCnf, Vec<bool>) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let variables = rng.usize(20..36);
    let (model, mut formula): (Vec<bool>, _) = ((0..variables).map(|_| rng.bool()).collect(), SoftCnf::new(variables));
    for index in 0..rng.usize(3 * variables..6 * variables) {
        let width = if index < variables { 1 } else { rng.usize(2..5) };
        let mut clause: Vec<Lit> = (0..width).map(|_| Lit::from_index(rng.usize(..2 * variables))).collect();
        let is_hard = width > 1 && rng.u8(..4) > 0 && satisfies(&model, &clause);
        if krom_core::formula::tidy(&mut clause) {
            formula.add(&clause, if is_hard { HARD } else { rng.i128(1..=heaviest) });
        }
    }
    (formula, model)
}

fn minimum(function: &Quadratic) -> (Cost, Vec<bool>) {
    assignments(function.variables()).map(|values| (function.cost(&values), values)).min().unwrap()
}

fn set_cost(graph: &Conflicts, chosen: &[bool]) -> Cost {
    let is_independent = graph.edges().all(|[a, b]| !(chosen[a as usize] && chosen[b as usize]));
    if is_independent { graph.cost(chosen) } else { HARD }
}

fn heaviest(graph: &Conflicts) -> (Cost, Vec<bool>) {
    assignments(graph.vertices()).map(|chosen| (set_cost(graph, &chosen), chosen)).min().unwrap()
}

/// Runs `job` on one thread or more, checking every bound and assignment that it reports, and the cost of what it returns.
fn checked(
    least: Cost,
    threads: usize,
    cost: impl Fn(&[bool]) -> Cost + Sync,
    job: impl FnOnce(Context) -> Bounds + Send,
) -> Bounds {
    let budget = Budget::default().with_threads(threads);
    let report = |lower, upper, recipe: Recipe| {
        assert!(lower <= least && cost(&recipe()) <= upper, "{lower} <= {least} <= {upper}");
    };
    let found = budget.on_threads(|| Ok(job(Context { report: &report, ..Context::new(&budget) }))).unwrap();
    assert_eq!(cost(&found.values), found.upper);
    found.tell(&report);
    found
}

/// Gives one method up to `steps` turns from `start`.
fn alone<'a>(
    start: &[bool],
    steps: usize,
    cost: impl Fn(&[bool]) -> Cost,
    make: impl FnOnce(&Board) -> Box<dyn Method + 'a>,
) -> Bounds {
    let bounds = Bounds { lower: Cost::MIN, upper: cost(start), values: start.to_vec() };
    let budget = Budget::default();
    let board = Board::new(bounds, Context::new(&budget));
    let mut method = make(&board);
    for _ in (0..steps).take_while(|_| !board.bounds().is_closed()) {
        board.prove(method.step(&board).unwrap().lower);
    }
    let found = board.bounds().clone();
    assert_eq!(cost(&found.values), found.upper);
    found
}

/// Whether a search that is told of a cost just above `least` stays at or below `least` until it has found it.
fn bounds_never_pass(least: Cost, variables: usize, mut method: Box<dyn Method + '_>) -> bool {
    let (budget, bounds) =
        (Budget::default(), Bounds { lower: Cost::MIN, upper: least + 1, values: vec![false; variables] });
    let board = Board::new(bounds, Context::new(&budget));
    while board.upper() > least && method.step(&board).unwrap().lower <= Some(least) {}
    board.upper() == least
}

fn on_function(function: &Quadratic, is_semidefinite: bool, budget: &Budget) -> Bounds {
    alone(
        &vec![false; function.variables()],
        usize::MAX,
        |values| function.cost(values),
        |_| match is_semidefinite {
            true => Box::new(Semidefinite::new(function, 0, budget).unwrap().with_pentagons()),
            false => Box::new(Cycles::new(function, budget).unwrap()),
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn whole_optimum(formula in prop_oneof![weighted_formula(12, 2), weighted_formula(10, 4)], threads in 1..4usize) {
        match maxsat(&formula, &Options::default(), &Budget::default().with_threads(threads)).unwrap() {
            MaxSat::Optimum { cost, model, .. } => {
                prop_assert_eq!(Some(cost), least_cost(&formula));
                prop_assert_eq!(formula.culprits(&model).iter().map(|clause| u128::from(clause.weight)).sum::<u128>(), cost);
            }
            other => prop_assert_eq!((other, least_cost(&formula)), (MaxSat::Unsatisfiable, None)),
        }
    }

    #[test]
    fn at_most_is_answered_on_both_sides_of_the_optimum(formula in prop_oneof![weighted_formula(9, 2), weighted_formula(9, 3)]) {
        let ask = |cost| maxsat(&formula, &Options::default().with_cost_at_most(cost), &Budget::default()).unwrap();
        if let Some(least) = least_cost(&formula).filter(|&least| least > 0) {
            prop_assert!(matches!(ask(least), MaxSat::Optimum { cost, .. } if cost == least), "at the optimum");
            prop_assert_eq!(ask(least - 1), MaxSat::none_within(least));
        }
    }

    #[test]
    fn whole_minimum_of_a_function(function in function(1..=13), threads in 1..3usize) {
        let least = minimum(&function).0;
        let found = checked(least, threads, |values| function.cost(values), |context| minimise_quadratic(&function, context));
        prop_assert!(found.is_closed());
    }

    #[test]
    fn whole_minimum_of_clauses((formula, model, least) in prop_oneof![formula(2), formula(4)]) {
        let job = |context: Context| clauses::minimise_clauses(&formula, model, context);
        prop_assert!(checked(least, 1, |values| formula.cost(values), job).is_closed());
    }

    #[test]
    fn clauses_and_functions_convert_both_ways(function in function(1..=7)) {
        let (formula, offset) = SoftCnf::from_quadratic(&function, &krom_core::base::Budget::default());
        for values in assignments(function.variables()) {
            prop_assert_eq!(formula.cost(&values) + offset, function.cost(&values));
            prop_assert_eq!(formula.to_quadratic(&formula.weights).cost(&values), formula.cost(&values));
            prop_assert!(function.floor() <= function.cost(&values));
        }
    }

    #[test]
    fn elimination_keeps_the_minimum(function in function(1..=12)) {
        let mut eliminator = Eliminator::new(&function, &Budget::default()).unwrap();
        eliminator.run(&Budget::default()).unwrap();
        let (kernel, kept) = eliminator.kernel();
        prop_assert!(kernel.adjacency(|_| ()).iter().all(|partners| partners.len() >= 3));
        let (least, values) = minimum(&kernel);
        prop_assert_eq!((least, function.cost(&eliminator.lift(&values, &kept))), (minimum(&function).0, least));
    }

    #[test]
    fn the_flow_bounds_and_its_literals_never_cost(function in function(1..=10)) {
        let (bound, literals) = persistent(&function, &Budget::default()).unwrap();
        for mut values in assignments(function.variables()) {
            let before = function.cost(&values);
            literals.iter().for_each(|literal| values[literal.variable()] = literal.value());
            prop_assert!((bound..=before).contains(&function.cost(&values)));
            prop_assert!(literals.len() < values.len() || function.cost(&values) == bound);
        }
    }

    #[test]
    fn blocks_fold_into_their_joints(pieces in vec(function(3..=5), 2..=3), joints: [usize; 3]) {
        let mut function = Quadratic::new(1);
        for (piece, joint) in pieces.iter().zip(joints) {
            let (joint, shift) = ((joint % function.variables()) as u32, function.variables() as u32 - 1);
            function.linear.extend(&piece.linear[1..]);
            // A path through the piece keeps it connected.
            let path = (1..piece.variables() as u32).map(|end| ([end - 1, end], 1));
            for (ends, weight) in piece.pairs.iter().copied().chain(path) {
                function.add(ends.map(|end| if end == 0 { joint } else { end + shift }), weight);
            }
        }
        let values = vec![false; function.variables()];
        let start = Bounds { lower: function.floor(), upper: 0, values };
        let job = |context: Context| quadratic::by_blocks(&function, start, Effort::Full, context);
        prop_assert!(checked(minimum(&function).0, 1, |values| function.cost(values), job).is_closed());
    }

    #[test]
    fn folding_keeps_the_heaviest_set(graph in graph(1..=13, 0), folding in prop_oneof![Just(Folding::Pairs), Just(Folding::Cliques)]) {
        let mut folder = Folder::new(&graph, folding, &Budget::default()).unwrap();
        folder.run(&Budget::default()).unwrap();
        let (kernel, kept) = folder.kernel();
        let (least, chosen) = heaviest(&kernel);
        let whole = heaviest(&graph).0;
        prop_assert_eq!((least - folder.gain, set_cost(&graph, &folder.lift(&chosen, &kept))), (whole, whole));
    }

    #[test]
    fn goals_are_an_independent_set_problem((formula, model, _) in formula(2)) {
        let mut units = SoftCnf::new(formula.variables);
        formula.iter().filter(|&(clause, weight)| weight == HARD || clause.len() == 1).for_each(|(clause, weight)| units.add(clause, weight));
        let least = assignments(units.variables).map(|values| units.cost(&values)).min().unwrap();
        let units = clauses::settled(&units, &Bounds { lower: 0, upper: Cost::MAX, values: Vec::new() });
        let goals = Goals::of(&units, &Budget::default()).unwrap().unwrap();
        let job = |context: Context| super::planner::stable::minimise(&goals.conflicts, context);
        let found = checked(least - goals.offset, 1, |chosen| set_cost(&goals.conflicts, chosen), job);
        prop_assert_eq!((found.lower + goals.offset, units.cost(&goals.lift(&found.values, model))), (least, least));
    }

    #[test]
    fn mending_costs_no_more_than_the_penalties((formula, model, _) in formula(2)) {
        let upper = formula.cost(&model);
        let formula = clauses::settled(&formula, &Bounds { lower: 0, upper, values: model });
        if let Some(penalties) = Penalties::of(&formula, upper + 1, &Budget::default()).unwrap() {
            let function = formula.to_quadratic(&penalties.weights);
            for values in assignments(formula.variables) {
                let cost = function.cost(&values);
                prop_assert!([cost, HARD].contains(&formula.cost(&values)));
                prop_assert!(penalties.mended(values).map_or(upper + 1, |model| formula.cost(&model)) <= cost);
            }
        }
    }

    #[test]
    fn hardening_and_propagation_keep_the_minimum((formula, model, least) in formula(3)) {
        let best = assignments(formula.variables).min_by_key(|values| formula.cost(values)).unwrap();
        for values in [model, best] {
            let rest = clauses::settled(&formula, &Bounds { lower: 0, upper: formula.cost(&values), values });
            prop_assert_eq!(assignments(rest.variables).map(|values| rest.cost(&values)).min(), Some(least));
        }
    }

    #[test]
    fn growth_alone((formula, values, least) in formula(2)) {
        let mut bounds = Bounds { lower: 0, upper: formula.cost(&values), values };
        let job = |context: Context| small_optimum::grow(&formula, &mut bounds, &mut Vec::new(), 100_000, context).map(|()| bounds).unwrap();
        prop_assert!(checked(least, 1, |values| formula.cost(values), job).is_closed());
    }

    #[test]
    fn cycles_alone(function in function(1..=13)) {
        let (budget, least) = (Budget::default(), minimum(&function).0);
        prop_assert_eq!(on_function(&function, false, &budget).upper, least);
        prop_assert!(bounds_never_pass(least, function.variables(), Box::new(Cycles::new(&function, &budget).unwrap())));
    }

    #[test]
    fn forcing_alone(function in function(1..=12)) {
        prop_assert!(bounds_never_pass(minimum(&function).0, function.variables(), Box::new(Forcing::new(&function))));
    }

    #[test]
    fn cliques_alone(graph in graph(1..=14, 1)) {
        let found = alone(&vec![false; graph.vertices()], usize::MAX, |chosen| set_cost(&graph, chosen), |_| clique_search(&graph));
        prop_assert_eq!(found.upper, heaviest(&graph).0);
        prop_assert!(bounds_never_pass(found.upper, graph.vertices(), clique_search(&graph)));
    }

    #[test]
    fn folding_alone(graph in graph(1..=14, 1)) {
        let graph = Conflicts { weights: vec![graph.weights[0]; graph.vertices()], ..graph };
        let found = alone(&vec![false; graph.vertices()], usize::MAX, |chosen| set_cost(&graph, chosen), |_| folding_search(&graph));
        prop_assert_eq!(found.upper, heaviest(&graph).0);
        prop_assert!(bounds_never_pass(found.upper, graph.vertices(), folding_search(&graph)));
    }

    #[test]
    fn lookahead_alone((formula, model, least) in prop_oneof![formula(2), formula(7)]) {
        prop_assert_eq!(alone(&model, usize::MAX, |values| formula.cost(values), |_| lookahead_search(&formula)).upper, least);
        prop_assert!(bounds_never_pass(least, formula.variables, lookahead_search(&formula)));
    }

    #[test]
    fn cores_alone((formula, model, least) in prop_oneof![formula(2), formula(4)]) {
        let budget = Budget::default();
        let cores = || Box::new(Cores::new(&formula, 0, 0, &budget).unwrap());
        prop_assert_eq!(alone(&model, usize::MAX, |values| formula.cost(values), |_| cores()).upper, least);
        prop_assert!(bounds_never_pass(least, formula.variables, cores()));
    }

    #[test]
    fn linear_alone((formula, model, least) in prop_oneof![formula(2), formula(4)]) {
        let budget = Budget::default();
        let linear = || Box::new(Linear::new(&formula, &[], 0, 0, &budget).unwrap());
        prop_assert_eq!(alone(&model, usize::MAX, |values| formula.cost(values), |_| linear()).upper, least);
        prop_assert!(bounds_never_pass(least, formula.variables, linear()));
    }

    #[test]
    fn learning_alone((formula, model, least) in prop_oneof![formula(2), formula(4)]) {
        let learning = || Box::new(Learning::new(&formula, 0, &Budget::default()).unwrap());
        prop_assert_eq!(alone(&model, usize::MAX, |values| formula.cost(values), |_| learning()).upper, least);
        prop_assert!(bounds_never_pass(least, formula.variables, learning()));
    }

    #[test]
    fn merging_at_most_ones_keeps_the_minimum(graph in graph(1..=5, 1)) {
        let (formula, offset) = graph.to_clauses();
        let mut objective = Objective::new(&formula);
        merge_at_most_ones(&mut objective, formula.variables, &Budget::default()).unwrap();
        let models = assignments(objective.variables()).filter(|values| objective.hard.iter().all(|clause| satisfies(values, clause)));
        let cost = |values: Vec<bool>| objective.goals().filter(|goal| !goal.holds(&values)).map(|goal| objective.weights[goal.index()]).sum::<Cost>();
        prop_assert_eq!(models.map(cost).min(), Some(heaviest(&graph).0 - offset - objective.constant));
    }

    #[test]
    fn dynamic_programme_alone((formula, _, least) in prop_oneof![formula(2), formula(4)]) {
        let budget = Budget::default();
        let factors = Factors::new(&formula, 0, &budget).unwrap();
        for plan in plans(&factors.skeleton, &budget) {
            let (cost, values) = factors.minimum(&plan, &budget).unwrap().unwrap();
            prop_assert_eq!((cost, formula.cost(&values)), (least, least));
        }
    }

    #[test]
    fn a_spent_budget_leaves_true_bounds((formula, model, least) in prop_oneof![formula(2), formula(4)], reports in 0..4) {
        let (budget, seen) = (Budget::default().with_threads(1), std::sync::atomic::AtomicI32::new(0));
        let report = |_, _, _: Recipe| if seen.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == reports { budget.cancel() };
        let context = Context { report: &report, ..Context::new(&budget) };
        let found = budget.on_threads(|| Ok(clauses::minimise_clauses(&formula, model, context))).unwrap();
        prop_assert!(found.lower <= least && found.upper == formula.cost(&found.values) && found.upper < HARD);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn semidefinite_alone(function in function(1..=11)) {
        let (budget, least) = (Budget::default(), minimum(&function).0);
        prop_assert_eq!(on_function(&function, true, &budget).upper, least);
        prop_assert!(bounds_never_pass(least, function.variables(), Box::new(Semidefinite::new(&function, 0, &budget).unwrap())));
    }

    #[test]
    fn local_search_finds_small_optima(function in function(1..=6), graph in graph(1..=6, 1), (formula, model, least) in formula(3)) {
        let start = vec![false; function.variables()];
        let flips = alone(&start, 3, |values| function.cost(values), |board| Box::new(Flips::new(&function, board, 0)));
        prop_assert!((minimum(&function).0..=function.cost(&start)).contains(&flips.upper));
        let swaps = alone(&vec![false; graph.vertices()], 3, |chosen| set_cost(&graph, chosen), |_| Box::new(Swaps::new(&graph, 0)));
        prop_assert!((heaviest(&graph).0..0).contains(&swaps.upper));
        let even = Conflicts { weights: vec![1; graph.vertices()], neighbours: graph.neighbours.clone() };
        let edges = alone(&vec![false; even.vertices()], 3, |chosen| set_cost(&even, chosen), |board| Box::new(EdgeWeights::new(&even, board, 0)));
        prop_assert_eq!(edges.upper, heaviest(&even).0);
        let walk = alone(&model, 3, |values| formula.cost(values), |_| Box::new(Walk::new(&formula, &[], 0)));
        prop_assert!(walk.upper < formula.cost(&model) || walk.upper == least);
        let budget = Budget::default();
        let exchanges = alone(&model, 100, |values| formula.cost(values), |_| Box::new(Exchanges::new(&formula, 0, 0, &budget)));
        prop_assert!(exchanges.upper < formula.cost(&model) || exchanges.upper == least);
    }

    #[test]
    fn clause_kernels_agree_beyond_brute_force(seed: u64, heaviest in prop_oneof![Just(1i128), Just(30), Just(1 << 63)]) {
        let (formula, model) = planted(seed, heaviest);
        let (budget, cost) = (Budget::default(), |values: &[bool]| formula.cost(values));
        let least = alone(&model, usize::MAX, cost, |_| lookahead_search(&formula)).upper;
        let methods: [Box<dyn Method>; 3] = [
            Box::new(Linear::new(&formula, &[], 0, seed, &budget).unwrap()),
            Box::new(Learning::new(&formula, 0, &budget).unwrap()),
            Box::new(Cores::new(&formula, 0, seed, &budget).unwrap()),
        ];
        for method in methods {
            prop_assert_eq!(alone(&model, usize::MAX, cost, |_| method).upper, least);
        }
    }

    #[test]
    fn kernels_agree_beyond_brute_force(function in function(25..=36), graph in graph(30..=60, 1)) {
        let budget = Budget::default();
        // Floating point cannot tell such costs apart, so the searches would enumerate.
        if function.linear.iter().chain(function.pairs.iter().map(|(_, weight)| weight)).all(|weight| weight.abs() < 1 << 40) {
            let least = on_function(&function, true, &budget).upper;
            prop_assert_eq!(on_function(&function, false, &budget).upper, least);
            prop_assert!(checked(least, 2, |values| function.cost(values), |context| minimise_quadratic(&function, context)).is_closed());
        }
        let cost = |chosen: &[bool]| set_cost(&graph, chosen);
        let least = alone(&vec![false; graph.vertices()], usize::MAX, cost, |_| clique_search(&graph)).upper;
        prop_assert!(checked(least, 1, cost, |context| super::planner::stable::minimise(&graph, context)).is_closed());
        let mut folder = Folder::new(&graph, Folding::Cliques, &budget).unwrap();
        folder.run(&budget).unwrap();
        let (kernel, kept) = folder.kernel();
        let found = alone(&vec![false; kept.len()], usize::MAX, |chosen| set_cost(&kernel, chosen), |_| clique_search(&kernel));
        prop_assert_eq!((found.upper - folder.gain, cost(&folder.lift(&found.values, &kept))), (least, least));
        let plain = Conflicts { weights: vec![1; graph.vertices()], ..graph.clone() };
        let [by_cliques, by_folding] = [clique_search(&plain), folding_search(&plain)]
            .map(|method| alone(&vec![false; plain.vertices()], usize::MAX, |chosen| set_cost(&plain, chosen), |_| method).upper);
        prop_assert_eq!(by_cliques, by_folding);
    }
}
