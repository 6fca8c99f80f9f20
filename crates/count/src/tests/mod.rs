//! Each counting kernel and reduction, alone, against brute force.

pub(crate) mod answers;
mod general;
mod large;
pub(crate) mod oracle;

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use krom_core::base::Budget;
use krom_core::formula::{Lit, Network};
use krom_core::tables::plan::Plan;
use krom_core::tables::run;
use krom_core::tables::run::Tuning;
use krom_core::testing::{formula, models, network, plans, seeded, sum};
use proptest::prelude::*;

use crate::kernels::skeleton;
use crate::planner::Context;
use crate::search::bitset::{self, Turn};
use crate::simplify::peel_in_blocks;
use crate::tape::Tape;
use crate::testing::count;
use crate::{Goal, Want};

fn by_planner(network: &Network, budget: &Budget) -> UBig {
    let answer = Context::new(Goal::SUM, 0, budget).answer_network(network.clone()).unwrap();
    answer.unwrap_or_default().sum.exact().unsigned_abs()
}

/// The sum that peeling accounts for, and what it leaves.
fn peeled(network: &Network, block_size: usize) -> (UBig, Network) {
    let mut tape = Tape::default();
    let rest = peel_in_blocks(network.clone(), block_size, &mut tape, &Budget::default()).unwrap();
    (tape.into_factor().unsigned_abs(), rest.unwrap_or_default())
}

/// As shipped; every window sparse and cut into chunks; every window a matrix where it can be; transfer matrices throughout.
fn tunings() -> [Tuning; 4] {
    let tiny =
        |chunk_bytes, max_dense_cost| Tuning { small_table: 1, chunk_bytes, max_dense_cost, ..Tuning::default() };
    [Tuning::default(), tiny(1024, 0), tiny(8192, 1000), Tuning { stretch_limbs: 0, ..Tuning::default() }]
}

fn by_search(network: &Network, budget: &Budget) -> UBig {
    let search = bitset::search(network, Want::Sum, budget).unwrap().unwrap();
    // Growing turns, so that the search is paused and resumed.
    let mut turns = (0..).map(|turn| search.resume(f64::from(turn).exp2() * 1e4).unwrap());
    turns.find_map(|turn| if let Turn::Done(sum) = turn { Some(sum) } else { None }).unwrap()
}

fn by_plans(network: &Network, how_many: usize, budget: &Budget) -> Vec<UBig> {
    let skeleton = skeleton(network, std::iter::empty(), budget).unwrap();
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
        let (factor, rest) = peeled(&network, block_size);
        let degree = |variable| rest.links.iter().filter(|link| link.ends.contains(&variable)).count();
        prop_assert!((0..rest.variables() as u32).all(|variable| degree(variable) >= 3));
        prop_assert_eq!(factor * sum(&rest), sum(&network));
    }

    /// Long numbers make the peeling follow strips.
    #[test]
    fn peeling_keeps_a_long_sum(mut network in network(4..=9), block_size in 3..6usize) {
        network.weights.iter_mut().flatten().for_each(|weights| weights[1] <<= 4200);
        let (factor, rest) = peeled(&network, block_size);
        prop_assert_eq!(factor * sum(&rest), sum(&network));
    }

    #[test]
    fn dynamic_programme_alone(network in network(2..=11)) {
        prop_assert_eq!(by_plans(&network, 3, &Budget::default()), vec![sum(&network); 12]);
    }

    #[test]
    fn bitset_search_alone(network in network(2..=12)) {
        prop_assert_eq!(by_search(&network, &Budget::default()), sum(&network));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn kernels_agree_beyond_brute_force(network in network(25..=45)) {
        let budget = Budget::default();
        let whole = by_planner(&network, &budget);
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
    let skeleton = skeleton(network, std::iter::empty(), &budget).unwrap();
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
    let (factor, rest) = peeled(&network, 1000);
    assert_eq!((factor, rest.variables()), ((UBig::ONE << middle) + 3u8, 0));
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
    let skeleton = skeleton(&network, std::iter::empty(), &tight).unwrap();
    let unsliced = run::count(&network, &skeleton, &plans(&skeleton, &tight)[0], Tuning::default(), &tight);
    assert_eq!(unsliced, Err(krom_core::base::Limit::Memory));
    assert_eq!(by_planner(&network, &tight), in_one_sweep(&network));
}

#[test]
fn a_long_ladder_follows_its_recurrence() {
    let rungs = (0..20_000).step_by(2).map(|left| (left, left + 1));
    let ladder = graph(20_000, rungs.chain((2..20_000).map(|vertex| (vertex - 2, vertex))));
    let [_, expected] = (0..10_000).fold([UBig::ONE; 2], |[before, last], _| [last.clone(), before + last * 2u8]);
    assert_eq!(by_planner(&ladder, &Budget::default()), expected);
}
