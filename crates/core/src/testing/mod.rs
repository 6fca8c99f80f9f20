//! Seeded generators and brute force, for the tests of every kernel.

pub mod weighted;

use dashu_int::UBig;
use dashu_ratio::RBig;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::base::{Budget, Float};
use crate::formula::{Formula, Link, Network, Skeleton, WeightedFormula, assignments};
use crate::tables::plan::{Plan, Planner, decomposition, primal_graph};

/// `KROM_TEST_SEED` picks other cases than the usual ones.
pub fn seeded(cases: u32) -> ProptestConfig {
    let seed = std::env::var("KROM_TEST_SEED").map_or(1, |seed| seed.parse().unwrap());
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..ProptestConfig::default() }
}

/// The number that a `float` stands for.
pub fn value_of(float: Float) -> RBig {
    let (mantissa, exponent) = float.parts();
    RBig::from_parts((mantissa << exponent.max(0) as usize).into(), UBig::ONE << (-exponent).max(0) as usize)
}

pub fn models(formula: &Formula) -> UBig {
    assignments(formula.variables).filter(|values| formula.is_satisfied_by(values)).count().into()
}

pub fn least_cost(formula: &WeightedFormula) -> Option<u128> {
    assignments(formula.variable_count()).filter_map(|values| formula.cost(&values)).min()
}

pub fn sum(network: &Network) -> UBig {
    let weight = |values: Vec<bool>| {
        let mut factors = Vec::new();
        for link in &network.links {
            let entry = 2 * usize::from(values[link.ends[0] as usize]) + usize::from(values[link.ends[1] as usize]);
            if link.allowed >> entry & 1 == 0 {
                return UBig::ZERO;
            }
            factors.extend(link.weights.as_ref().map(|weights| &weights[entry]));
        }
        factors.extend(
            network
                .weights
                .iter()
                .zip(values)
                .filter_map(|(weights, value)| Some(&weights.as_ref()?[usize::from(value)])),
        );
        factors.into_iter().product()
    };
    assignments(network.variables()).map(weight).sum()
}

/// Clauses with repeated and opposite literals, mostly binary, of one sign or of both.
fn clauses(variables: usize, widest: usize, most: usize) -> impl Strategy<Value = Vec<Vec<i32>>> {
    prop_oneof![Just(0.0), Just(0.15), Just(0.5)].prop_flat_map(move |positive| {
        let literal = (1..=variables as i32, prop::bool::weighted(positive))
            .prop_map(|(variable, sign)| if sign { variable } else { -variable });
        let width = prop_oneof![1 => Just(0), 20 => Just(1), 300 => Just(2), 200 => 2..=widest];
        vec(width.prop_flat_map(move |width| vec(literal.clone(), width)), 0..=most)
    })
}

pub fn formula(most_variables: usize, widest: usize) -> impl Strategy<Value = Formula> {
    (1..=most_variables).prop_flat_map(move |variables| {
        clauses(variables, widest, 3 * variables).prop_map(move |clauses| {
            let mut formula = Formula::new(variables).unwrap();
            clauses.iter().for_each(|clause| formula.add_clause(clause).unwrap());
            formula
        })
    })
}

/// With ties, zero weights and weights near 2^64.
pub fn weighted_formula(most_variables: usize, widest: usize) -> impl Strategy<Value = WeightedFormula> {
    let weights = prop_oneof![
        vec(Just(1), 1),
        vec(0..4u64, 7),
        vec(0..1000u64, 31),
        vec(prop_oneof![0..3u64, u64::MAX - 2.., (1 << 63) - 2..1u64 << 63], 11)
    ];
    (1..=most_variables, weights).prop_flat_map(move |(variables, weights)| {
        let units = vec(any::<Option<bool>>(), variables);
        (clauses(variables, widest, 2 * variables), clauses(variables, widest, 5 * variables), units).prop_map(
            move |(hard, mut soft, units)| {
                let mut formula = WeightedFormula::new(variables).unwrap();
                hard.iter().for_each(|clause| formula.add_hard(clause).unwrap());
                soft.extend(
                    units
                        .iter()
                        .zip(1..)
                        .filter_map(|(sign, variable)| Some(vec![if (*sign)? { variable } else { -variable }])),
                );
                soft.iter()
                    .zip(weights.iter().cycle())
                    .for_each(|(clause, &weight)| formula.add_soft(weight, clause).unwrap());
                formula
            },
        )
    })
}

/// Numbers of up to `limbs` words, often with every bit set so that sums carry.
fn number(limbs: usize) -> impl Strategy<Value = UBig> + Clone {
    let word = prop_oneof![Just(u64::MAX), any::<u64>()];
    let long = vec(word, 0..=limbs)
        .prop_map(|words| words.into_iter().fold(UBig::ZERO, |number, word| (number << 64) + word) + 1u8);
    prop_oneof![1 => Just(UBig::ZERO), 12 => (1..6u8).prop_map(UBig::from), 6 => long]
}

/// With parallel links, equivalences, forced variables and weights of many lengths.
pub fn network(variables: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Network> {
    let shares = prop_oneof![Just(0.001), Just(0.3)];
    let masks =
        prop_oneof![Just(vec![0b0111u8]), Just(vec![7, 7, 7, 11, 13, 14, 15]), Just((1..16).chain([7; 30]).collect())];
    (variables, shares, prop_oneof![Just(0), Just(2), Just(30)], masks).prop_flat_map(
        |(variables, weighted, limbs, masks)| {
            let size = variables as u32;
            let weights = prop::option::weighted(weighted, prop::array::uniform4(number(limbs)));
            let link = (0..size, 1..size, prop::sample::select(masks), weights).prop_map(
                move |(first, step, mut allowed, mut weights)| {
                    for (index, weight) in weights.iter_mut().flatten().enumerate() {
                        allowed &= !(u8::from(weight.is_zero()) << index);
                        *weight *= allowed >> index & 1;
                    }
                    Link { ends: [first, (first + step) % size], allowed, weights: weights.map(Box::new) }
                },
            );
            let weights = prop::option::weighted(weighted, prop::array::uniform2(number(limbs)).prop_map(Box::new));
            (vec(weights, variables), vec(link, 0..=5 * variables / 2))
                .prop_map(|(weights, links)| Network { weights, links })
        },
    )
}

/// One plan of each shape, whether or not the planner would pick it.
pub fn plans(skeleton: &Skeleton, budget: &Budget) -> Vec<Plan> {
    let tree = decomposition(&primal_graph(skeleton), goatd::elimination::Order::MinFill, 0, 1e9, &mut 0.0).unwrap();
    let mut planner = Planner::new(skeleton, 0, budget);
    (0..3).for_each(|_| planner.improve().unwrap());
    vec![planner.best().clone(), tree.plan(skeleton, budget).unwrap().unwrap(), Plan::single_sweep(skeleton)]
}

/// Weights of both signs, with ties, zeros, fractions and sizes past a double's.
pub fn fraction() -> impl Strategy<Value = crate::base::Rational> {
    let numerator = prop_oneof![12 => -3..=3i64, 4 => -999..999i64, 1 => (1i64 << 54)..(1 << 54) + 3];
    (numerator, prop::sample::select(vec![1, 1, 1, 3, 10]))
        .prop_map(|(numerator, denominator)| format!("{numerator}/{denominator}").parse().unwrap())
}
