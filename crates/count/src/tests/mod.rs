//! Each counting kernel and reduction, alone, against brute force.

mod general;
mod large;

use dashu_int::UBig;
use krom_core::base::Budget;
use krom_core::base::product;
use krom_core::formula::{Lit, Network};
use krom_core::tables::plan::Plan;
use krom_core::tables::run;
use krom_core::tables::run::Tuning;
use krom_core::testing::{formula, models, network, plans, seeded, sum};
use proptest::prelude::*;

use super::planner::binary::Counter;
use super::planner::estimate::Tables;
use super::search::{Turn, bitset_search};
use super::simplify::peel_in_blocks;
use crate::testing::count;

/// As shipped; every window sparse and cut into chunks; every window a matrix where it can be; transfer matrices throughout.
fn tunings() -> [Tuning; 4] {
    let tiny =
        |chunk_bytes, max_dense_cost| Tuning { small_table: 1, chunk_bytes, max_dense_cost, ..Tuning::default() };
    [Tuning::default(), tiny(1024, 0), tiny(8192, 1000), Tuning { stretch_limbs: 0, ..Tuning::default() }]
}

fn by_search(network: &Network, budget: &Budget) -> UBig {
    let search = bitset_search(network, budget).unwrap().unwrap();
    // Growing turns, so that the search is paused and resumed.
    let mut turns = (0..).map(|turn| search.resume(f64::from(turn).exp2() * 1e4).unwrap());
    turns.find_map(|turn| if let Turn::Done(sum) = turn { Some(sum) } else { None }).unwrap()
}

fn by_plans(network: &Network, how_many: usize, budget: &Budget) -> Vec<UBig> {
    let skeleton = Tables::new(network.clone(), budget).unwrap().skeleton;
    let run = |plan: &Plan| tunings().map(|tuning| run::count(network, &skeleton, plan, tuning, budget).unwrap());
    plans(&skeleton, budget).iter().take(how_many).flat_map(run).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn whole_count_of_binary_formulas(formula in formula(13, 2), threads in 1..4usize, seed: u64) {
        let counted = count(&formula, seed, &Budget::default().with_threads(threads));
        prop_assert_eq!(counted.unwrap(), models(&formula));
    }

    #[test]
    fn whole_count_of_wider_formulas(formula in formula(13, 5)) {
        prop_assert_eq!(count(&formula, 0, &Budget::default()).unwrap(), models(&formula));
    }

    #[test]
    fn peeling_keeps_the_sum(network in network(2..=11), block_size in 1..8usize) {
        let mut peeled = peel_in_blocks(network.clone(), block_size, &Budget::default()).unwrap();
        for core in &peeled.cores {
            let degree = |variable| core.links.iter().filter(|link| link.ends.contains(&variable)).count();
            prop_assert!((0..core.variables() as u32).all(|variable| degree(variable) >= 3));
        }
        peeled.factors.extend(peeled.cores.iter().map(sum));
        prop_assert_eq!(product(&peeled.factors), sum(&network));
    }

    /// Long numbers make the peeling follow strips.
    #[test]
    fn peeling_keeps_a_long_sum(mut network in network(4..=9), block_size in 3..6usize) {
        network.weights.iter_mut().flatten().for_each(|weights| weights[1] <<= 4200);
        let mut peeled = peel_in_blocks(network.clone(), block_size, &Budget::default()).unwrap();
        peeled.factors.extend(peeled.cores.iter().map(sum));
        prop_assert_eq!(product(&peeled.factors), sum(&network));
    }

    #[test]
    fn dynamic_programme_alone(network in network(2..=11)) {
        prop_assert_eq!(by_plans(&network, 3, &Budget::default()), vec![sum(&network); 12]);
    }

    #[test]
    fn bitset_search_alone(network in network(2..=12)) {
        prop_assert_eq!(by_search(&network, &Budget::default()), sum(&network));
    }

    #[test]
    fn slicing_alone(network in network(2..=11), variable in 0..11usize) {
        let sliced = Counter::new(0, &Budget::default()).slice(network.clone(), variable % network.variables());
        prop_assert_eq!(sliced.unwrap(), sum(&network));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn kernels_agree_beyond_brute_force(network in network(25..=45)) {
        let budget = Budget::default();
        let whole = Counter::new(0, &budget).sum(network.clone()).unwrap();
        prop_assert_eq!(by_plans(&network, 2, &budget), vec![whole.clone(); 8]);
        prop_assert_eq!(by_search(&network, &budget), whole);
    }
}

/// Independent sets of a graph.
fn graph(vertices: usize, edges: impl Iterator<Item = (usize, usize)>) -> Network {
    Network::new(vertices, &edges.map(|(a, b)| [Lit::new(a, false), Lit::new(b, false)]).collect())
}

fn in_one_sweep(network: &Network) -> UBig {
    let budget = Budget::default();
    let skeleton = Tables::new(network.clone(), &budget).unwrap().skeleton;
    run::count(network, &skeleton, &Plan::single_sweep(&skeleton), Tuning::default(), &budget).unwrap()
}

#[test]
fn every_key_width_and_a_hub_too_large_to_force() {
    for leaves in [40, 100, 200, 400, 1000, 2000] {
        let star = graph(leaves + 1, (1..=leaves).map(|leaf| (0, leaf)));
        let expected = (UBig::ONE << leaves) + 1u8;
        assert_eq!(in_one_sweep(&star), expected);
        assert_eq!(by_search(&star, &Budget::default()), expected);
    }
}

#[test]
fn peeling_merges_the_links_between_two_hubs() {
    let middle = 500;
    let network = graph(middle + 2, (2..middle + 2).flat_map(|vertex| [(0, vertex), (vertex, 1)]));
    let peeled = peel_in_blocks(network, 1000, &Budget::default()).unwrap();
    assert!(peeled.cores.is_empty());
    assert_eq!(product(&peeled.factors), (UBig::ONE << middle) + 3u8);
}

#[test]
fn a_search_with_no_room_for_its_cache_is_still_right() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = (0..50).flat_map(|a| (0..a).map(move |b| (a, b)));
    let network = graph(50, pairs.filter(|_| rng.f32() < 0.2));
    let starved = Budget::default().with_memory_limit(1 << 40);
    let _everything = starved.lease(starved.leasable()).unwrap();
    assert_eq!(by_search(&network, &starved), by_plans(&network, 1, &Budget::default())[0]);
}

#[test]
fn tables_that_do_not_fit_are_sliced() {
    let side = 14;
    let cells = 0..side * side;
    let network = graph(
        side * side,
        cells
            .clone()
            .filter(|cell| cell % side > 0)
            .map(|cell| (cell - 1, cell))
            .chain(cells.skip(side).map(|cell| (cell - side, cell))),
    );
    let tight = Budget::default().with_memory_limit(1 << 40);
    let _nearly_everything = tight.lease(tight.leasable() - 60_000).unwrap();
    let skeleton = Tables::new(network.clone(), &tight).unwrap().skeleton;
    let unsliced = run::count(&network, &skeleton, &plans(&skeleton, &tight)[0], Tuning::default(), &tight);
    assert_eq!(unsliced, Err(krom_core::base::Limit::Memory));
    assert_eq!(Counter::new(0, &tight).sum(network.clone()).unwrap(), in_one_sweep(&network));
}

#[test]
fn a_long_ladder_follows_its_recurrence() {
    let rungs = (0..20_000).step_by(2).map(|left| (left, left + 1));
    let ladder = graph(20_000, rungs.chain((2..20_000).map(|vertex| (vertex - 2, vertex))));
    let [_, expected] = (0..10_000).fold([UBig::ONE; 2], |[before, last], _| [last.clone(), before + last * 2u8]);
    assert_eq!(Counter::new(0, &Budget::default()).sum(ladder).unwrap(), expected);
}
