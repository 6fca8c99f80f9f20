//! Random fault trees, written as Open-PSA and read back, against their truth tables.

use dashu_ratio::RBig;
use fastrand::Rng;
use krom_core::base::{Budget, Estimate, Options, Rational};
use krom_core::formula::Formula;
use krom_core::testing::seeded;
use krom_formats::Reader;
use proptest::prelude::*;

use crate::count::total;
use crate::estimate::estimate_marginals;
use crate::faults::{cut_sets, exact_importance, importance};
use crate::heaviest::most_probable;
use crate::query::marginals_assuming;

const EVENTS: usize = 9;

struct Case {
    tree: Formula,
    /// By the set of the formula's variables that are true.
    occurs: Vec<bool>,
    probabilities: Vec<RBig>,
}

fn case(seed: u64) -> Case {
    let (mut rng, mut text) = (Rng::with_seed(seed), String::from("<opsa-mef><define-fault-tree name='t'>"));
    let (mut nodes, mut probabilities) = (Vec::<(String, Vec<bool>)>::new(), Vec::new());
    for event in 0..EVENTS {
        let probability = *rng.choice(&["0.5", "0.1", "0.1", "0.25", "0.9", "1e-30", "0.3", "0", "1"]).unwrap();
        text += &format!("<define-basic-event name='{event}'><float value='{probability}'/></define-basic-event>");
        nodes.push((
            format!("<basic-event name='{event}'/>"),
            (0..1 << EVENTS).map(|set| set >> event & 1 == 1).collect(),
        ));
        probabilities.push(probability.parse::<Rational>().unwrap().0);
    }
    let (gates, kinds, mut unread) = (rng.usize(1..12), if rng.bool() { 6 } else { 14 }, Vec::from_iter(0..EVENTS));
    for gate in 0..gates {
        let kind = rng.usize(..kinds);
        let size = match kind {
            9 => 1,
            10 | 11 => 2,
            _ => rng.usize(1..5),
        };
        // Inputs that nothing has read yet make modules.
        let mut input = || {
            if rng.u8(..3) > 0 && !unread.is_empty() {
                unread.swap_remove(rng.usize(..unread.len()))
            } else {
                rng.usize(..nodes.len())
            }
        };
        let inputs = Vec::from_iter((0..size).map(|_| &nodes[input()]));
        let least = rng.usize(..=size);
        let most = rng.usize(least..=size);
        let (tag, holds): (_, &dyn Fn(usize, bool) -> bool) = match kind {
            0 | 1 => ("and", &|count, _| count == size),
            2..5 => ("or", &|count, _| count > 0),
            5 => ("atleast", &|count, _| count >= least),
            6 => ("nand", &|count, _| count < size),
            7 => ("nor", &|count, _| count == 0),
            8 => ("xor", &|count, _| count % 2 == 1),
            9 => ("not", &|count, _| count == 0),
            10 => ("iff", &|count, _| count != 1),
            11 => ("imply", &|count, first| !first || count == 2),
            _ => ("cardinality", &|count, _| (least..=most).contains(&count)),
        };
        let table =
            (0..1 << EVENTS).map(|set| holds(inputs.iter().filter(|it| it.1[set]).count(), inputs[0].1[set])).collect();
        let inputs = String::from_iter(inputs.iter().map(|it| &it.0[..]));
        text +=
            &format!("<define-gate name='g{gate}'><{tag} min='{least}' max='{most}'>{inputs}</{tag}></define-gate>");
        unread.push(nodes.len());
        nodes.push((format!("<gate name='g{gate}'/>"), table));
    }
    text += "</define-fault-tree></opsa-mef>";
    let tree = Reader::new(text.as_bytes(), "in")
        .with_top(format!("g{}", gates - 1))
        .formula(&Budget::default())
        .unwrap()
        .problem;
    let events = Vec::from_iter(tree.names.values().map(|name| name.parse::<usize>().unwrap()));
    let spread =
        |set: usize| events.iter().enumerate().map(|(variable, event)| (set >> variable & 1) << event).sum::<usize>();
    let occurs = (0..1 << events.len()).map(|set| nodes[nodes.len() - 1].1[spread(set)]).collect();
    Case { tree, occurs, probabilities: events.iter().map(|&event| probabilities[event].clone()).collect() }
}

impl Case {
    /// Of the `set`, without the factor of an event that is `given`.
    fn weight(&self, set: usize, given: Option<usize>) -> RBig {
        let factors = self.probabilities.iter().enumerate().filter(|(event, _)| given != Some(*event));
        factors.fold(RBig::ONE, |product, (event, it)| {
            product * if set >> event & 1 == 1 { it.clone() } else { RBig::ONE - it }
        })
    }

    fn sum(&self, given: Option<usize>, keeps: impl Fn(usize) -> bool) -> RBig {
        let sets = (0..self.occurs.len()).filter(|&set| self.occurs[set] && keeps(set));
        sets.fold(RBig::ZERO, |sum, set| sum + self.weight(set, given))
    }
}

pub(super) fn holds(estimate: &Estimate, exact: &RBig) -> bool {
    estimate.lower_bound().0 <= *exact && *exact <= estimate.upper_bound().0
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn gates_and_clauses_give_the_probability_and_the_marginals(seed: u64, assumed in -1..2i32) {
        let (case, budget) = (case(seed), Budget::default().with_threads(1));
        let keeps = |set: usize| assumed == 0 || (set % 2 == 1) == (assumed > 0);
        let (assumed, sum) = (Vec::from_iter((assumed != 0).then_some(assumed)), case.sum(None, keeps));
        for options in ["gates", "clauses"].map(|kernel| Options::default().with_kernel(kernel)) {
            let found = total(&case.tree, &assumed, &options, &budget).unwrap();
            prop_assert_eq!((&found.value.0, found.is_satisfiable), (&sum, (0..case.occurs.len()).any(|set| case.occurs[set] && keeps(set))));
            let exact = marginals_assuming(&case.tree, &assumed, &options, &budget).unwrap();
            let (top, rounded) = estimate_marginals(&case.tree, &assumed, 9, &options, &budget).unwrap();
            prop_assert!(holds(&top.value, &sum) && top.value.upper_bound() <= 1.into());
            for (event, rounded) in rounded.iter().enumerate() {
                let expected = case.sum(None, |set| keeps(set) && set >> event & 1 == 1);
                prop_assert!(holds(&rounded.value, &expected) && exact.value(event + 1).unwrap().0 == expected);
            }
        }
    }

    #[test]
    fn importance_follows_its_definitions(seed: u64) {
        let (case, budget) = (case(seed), Budget::default().with_threads(1));
        let ((top, exact), (_, rounded)) = (exact_importance(&case.tree, &budget).unwrap(), importance(&case.tree, 9, &budget).unwrap());
        prop_assert_eq!((&top.0, exact.len()), (&case.sum(None, |_| true), case.probabilities.len()));
        for (event, (exact, rounded)) in exact.into_iter().zip(rounded).enumerate() {
            let [without, with] = [0, 1].map(|value| case.sum(Some(event), |set| set >> event & 1 == value));
            let (own, slope) = (&case.probabilities[event], &with - &without);
            let over = |above: RBig, below: &RBig| (!below.is_zero()).then(|| above / below);
            let expected = [Some(own.clone()), Some(slope.clone()), over(own * slope, &top.0), over(own * &with, &top.0), over(with, &top.0), over(top.0.clone(), &without)];
            prop_assert_eq!(&exact.measures().map(|it| it.map(|it| it.0.clone())), &expected);
            for (rounded, expected) in rounded.measures().iter().zip(&expected) {
                prop_assert!(rounded.as_ref().zip(expected.as_ref()).map_or(rounded.is_none() && expected.is_none(), |(a, b)| holds(a, b)));
            }
        }
    }

    #[test]
    fn cut_sets_are_the_minimal_ones_in_order(seed: u64, max_order in prop::option::of(0..4usize), count in 0..12usize) {
        let (case, budget) = (case(seed), Budget::default().with_threads(1));
        let is_minimal = |&set: &usize| case.occurs[set] && (0..set).all(|part| part & !set != 0 || !case.occurs[part]);
        let sets = (0..case.occurs.len()).filter(is_minimal).filter(|set| max_order.is_none_or(|most| set.count_ones() as usize <= most));
        let members = |set: usize| Vec::from_iter((1..=EVENTS).filter(|event| set >> (event - 1) & 1 == 1));
        let probability = |set: &[usize]| Rational(set.iter().fold(RBig::ONE, |product, event| product * &case.probabilities[event - 1]));
        let (mut sets, found) = (Vec::from_iter(sets.map(members)), cut_sets(&case.tree, max_order, count, &budget).unwrap());
        let by_size = (0..sets.iter().map(|set| set.len() + 1).max().unwrap_or(0)).map(|size| sets.iter().filter(|set| set.len() == size).count());
        prop_assert!(found.by_size.iter().map(|count| count.to_u128().unwrap() as usize).eq(by_size));
        prop_assert_eq!((found.count.to_u128(), found.likeliest.len()), (Some(sets.len() as u128), count.min(sets.len())));
        for set in found.likeliest {
            let best = sets.iter().map(|set| probability(set)).max();
            prop_assert!(set.probability == best && best == Some(probability(&set.events)));
            sets.remove(sets.iter().position(|it| *it == set.events).unwrap());
        }
    }

    #[test]
    fn the_likeliest_failure_is_found(seed: u64) {
        let (case, budget) = (case(seed), Budget::default().with_threads(1));
        let expected = (0..case.occurs.len()).filter(|&set| case.occurs[set]).map(|set| case.weight(set, None)).max();
        let found = most_probable(&case.tree, &[], None, &Options::default(), &budget).unwrap();
        prop_assert_eq!(found.map(|it| [it.weight.0, it.upper_bound.0]), expected.map(|it| [it.clone(), it]));
    }
}

/// With a law of failure there is no exact answer to fall back on.
#[test]
fn a_slope_far_below_the_probability_keeps_its_digits() {
    let event = |name: &str, law: &str| format!("<define-basic-event name='{name}'>{law}</define-basic-event>");
    let text = [
        "<opsa-mef><define-fault-tree name='t'><define-gate name='top'><or><and><event name='a'/><event name='b'/></and>",
        "<and><event name='a'/><event name='c'/><event name='z'/></and><and><event name='b'/><event name='c'/></and><event name='w'/></or></define-gate>",
        &event("a", "<float value='0.5'/>"),
        &event("b", "<float value='1e-40'/>"),
        &event("c", "<float value='0.5'/>"),
        &event("z", "<float value='0'/>"),
        &event("w", "<exponential><float value='1'/><int value='1'/></exponential>"),
        "</define-fault-tree></opsa-mef>",
    ];
    let tree = Reader::new(text.concat().as_bytes(), "in").formula(&Budget::default()).unwrap().problem;
    let (top, events) = importance(&tree, 9, &Budget::default()).unwrap();
    assert_eq!([top.to_string(), events[0].birnbaum.to_string()], ["0.632120559", "1.83939721e-41"]);
}

#[test]
fn a_large_vote_is_added_up_in_binary() {
    let events = String::from_iter(
        (0..1101).map(|it| format!("<define-basic-event name='e{it}'><float value='0.5'/></define-basic-event>")),
    );
    let inputs = String::from_iter((0..1101).map(|it| format!("<event name='e{it}'/>")));
    let text = format!(
        "<opsa-mef>{events}<define-gate name='top'><atleast min='551'>{inputs}</atleast></define-gate></opsa-mef>"
    );
    let tree = Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem;
    for occurring in [0, 550, 551, 1101] {
        assert_eq!(tree.is_satisfied_by(&Vec::from_iter((0..1101).map(|event| event < occurring))), occurring > 550);
    }
}

#[test]
fn samples_come_in_proportion_to_their_weights() {
    const SAMPLES: usize = 2000;
    let (options, budget) = (Options::default().with_kernel("gates"), Budget::default().with_threads(1));
    for case in (0..60).map(case).filter(|case| !case.sum(None, |_| true).is_zero()) {
        let (mut seen, sum) = (vec![0.0; case.occurs.len()], case.sum(None, |_| true));
        for sample in crate::samples::samples(&case.tree, &[], SAMPLES, &options, &budget).unwrap() {
            seen[sample.unwrap().values().iter().rev().fold(0, |set, &occurs| set << 1 | usize::from(occurs))] += 1.0;
        }
        for (set, seen) in seen.into_iter().enumerate() {
            let expected =
                if case.occurs[set] { (case.weight(set, None) / &sum).to_f64().value() * SAMPLES as f64 } else { 0.0 };
            assert!(
                (seen - expected).abs() <= if expected == 0.0 { 0.0 } else { 5.0 * expected.sqrt() + 3.0 },
                "{seen} for {expected}"
            );
        }
    }
}
