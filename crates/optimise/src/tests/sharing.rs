//! Searches that hand branches to each other, and ceilings.

use super::*;
use crate::planner::stable;

/// Two copies of a search swap branches at every chance. Returns the least cost below `start`, and the swaps.
fn in_pair<'a>(variables: usize, start: Cost, make: impl Fn() -> Box<dyn Method + 'a>) -> (Cost, usize) {
    let budget = Budget::default();
    let board =
        Board::new(Bounds { lower: Cost::MIN, upper: start, values: vec![false; variables] }, Context::new(&budget));
    let (mut methods, mut is_busy, mut spare, mut swaps) = ([make(), make()], [true, false], Vec::new(), 0);
    while is_busy != [false; 2] || !spare.is_empty() {
        for (method, is_busy) in methods.iter_mut().zip(&mut is_busy) {
            if let Some(branch) = spare.pop_if(|_| !*is_busy) {
                method.take(branch).unwrap();
                (*is_busy, swaps) = (true, swaps + 1);
            }
            *is_busy = *is_busy && method.step(&board).unwrap().lower != Some(Cost::MAX);
            spare.extend((*is_busy && spare.len() < 3).then(|| method.give()).flatten());
        }
    }
    (board.upper(), swaps)
}

fn random_pairs(seed: u64, variables: u32, count: usize) -> impl Iterator<Item = ([u32; 2], Cost)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let drawn = std::iter::repeat_with(move || ([rng.u32(..variables), rng.u32(..variables)], rng.i128(-9..=9)));
    drawn.filter(|([a, b], _)| a != b).take(count)
}

/// Each search finds the same optimum alone, in a pair, and on 16 threads.
fn agree<'a>(
    kernel: &'static str,
    start: Bounds,
    make: impl Fn() -> Box<dyn Method + 'a>,
    cost: impl Fn(&[bool]) -> Cost + Sync,
    job: impl FnOnce(Context) -> Bounds + Send,
) -> usize {
    let least = alone(&start.values, usize::MAX, &cost, |_| make()).upper;
    let (shared, swaps) = in_pair(start.values.len(), least + 1, make);
    assert_eq!(shared, least, "{kernel}");
    assert!(
        checked(least, 16, cost, |context| job(Context { kernel: Some(kernel), ..context })).is_closed(),
        "{kernel}"
    );
    swaps
}

#[test]
fn every_search_can_be_shared() {
    let (budget, mut swaps) = (Budget::default(), [0; 8]);
    for seed in 0..4 {
        let blank = |variables| Bounds { lower: 0, upper: 0, values: vec![false; variables] };
        for (place, kernel, variables) in [(0, "forcing", 22), (1, "cycles", 30), (2, "semidefinite", 60)] {
            let mut function = Quadratic::new(variables);
            random_pairs(seed, variables as u32, variables.pow(2) / 2)
                .for_each(|(ends, weight)| crate::forms::add_difference(&mut function, ends, weight));
            let make = || -> Box<dyn Method> {
                match kernel {
                    "forcing" => Box::new(Forcing::new(&function)),
                    "cycles" => Box::new(Cycles::new(&function, &budget).unwrap()),
                    _ => Box::new(Semidefinite::new(&function, seed, &budget).unwrap()),
                }
            };
            swaps[place] +=
                agree(kernel, blank(variables), make, |it| function.cost(it), |it| minimise_quadratic(&function, it));
        }
        let graph = Conflicts::new(vec![1; 100], random_pairs(seed, 100, 700).map(|(ends, _)| ends).collect());
        for (place, kernel) in [(3, "cliques"), (4, "folding")] {
            let make = || if kernel == "cliques" { clique_search(&graph) } else { folding_search(&graph) };
            swaps[place] +=
                agree(kernel, blank(100), make, |it| set_cost(&graph, it), |it| stable::minimise(&graph, it));
        }
        for (place, kernel, variables, count) in
            [(5, "lookahead", 28, 300), (6, "linear", 14, 110), (7, "learning", 28, 330)]
        {
            let (mut formula, mut rng) = (SoftCnf::new(variables), fastrand::Rng::with_seed(seed));
            for _ in 0..count {
                let chosen = rng.choose_multiple(0..variables, 3);
                formula.add(&Vec::from_iter(chosen.into_iter().map(|it| Lit::new(it, rng.bool()))), rng.i128(1..4));
            }
            let make = || -> Box<dyn Method> {
                match kernel {
                    "lookahead" => lookahead_search(&formula),
                    "linear" => Box::new(Linear::new(&formula, &[], 0, seed, &budget).unwrap()),
                    _ => Box::new(Learning::new(&formula, 0, &budget).unwrap()),
                }
            };
            let job = |context: Context| clauses::minimise_clauses(&formula, vec![false; variables], context);
            swaps[place] += agree(kernel, blank(variables), make, |it| formula.cost(it), job);
        }
    }
    assert!(swaps.iter().all(|&swaps| swaps > 0), "{swaps:?}");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_ceiling_hides_only_what_it_is_below(
        (formula, model, least) in prop_oneof![formula(2), formula(4)],
        function in function(1..=13),
        margin in -2..=2i128,
        kernel in proptest::sample::select(Options::KERNELS),
    ) {
        let job = |context: Context| clauses::minimise_clauses(&formula, model, Context { kernel: Some(kernel), ..context }.below(&|| least + margin));
        let found = checked(least, 1, |values| formula.cost(values), job);
        prop_assert!(found.lower >= least + margin.min(0) && (margin <= 0 || found.is_closed()));
        let least = minimum(&function).0;
        let job = |context: Context| minimise_quadratic(&function, Context { kernel: Some(kernel), ..context }.below(&|| least + margin));
        let found = checked(least, 1, |values| function.cost(values), job);
        prop_assert!(found.lower >= least + margin.min(0) && (margin <= 0 || found.is_closed()));
    }
}

#[test]
fn a_cost_from_elsewhere_ends_a_search_that_cannot_beat_it() {
    let (mut formula, budget) =
        (krom_core::formula::WeightedFormula::new(300).unwrap(), Budget::default().with_threads(1));
    for ([a, b], _) in random_pairs(1, 300, 9000) {
        [1, -1]
            .into_iter()
            .for_each(|sign| formula.add_soft(1, &[sign * (a as i32 + 1), sign * (b as i32 + 1)]).unwrap());
    }
    budget.hear_of_cost(1000);
    let outcome = maxsat(&formula, &Options::default(), &budget).unwrap();
    assert!(matches!(outcome, MaxSat::Feasible { lower_bound: 1000.., .. }));
}
