//! The bounds against brute force after every step, and against the known count of a grid.

use krom_core::formula::{Clauses, Formula, Lit};
use krom_core::testing::{seeded, weighted};
use proptest::prelude::*;

use super::*;

const NO_HURRY: Duration = Duration::from_secs(600);

/// The interval before the first step and after each. Steps for which `is_rushed` have no time for their block.
fn intervals(formula: &Formula, is_rushed: &[bool]) -> Vec<[Rational; 2]> {
    let (budget, shown) = (Budget::default(), formula.shown());
    let whole = formula.terms.weights.whole(formula.variables, shown.as_deref(), &budget).unwrap();
    let (weights, scale) = whole.as_ref().map_or((None, UBig::ONE), |it| (Some(&it.literals[..]), it.scale.clone()));
    let Formula { variables, ref clauses, .. } = *formula;
    let question = Question { variables, helpers: 0, clauses, weights, shown: shown.as_deref(), kernel: None };
    let target = Target {
        question,
        scale: &scale,
        multiplier: formula.terms.multiplier.as_ref(),
        seed: 0,
        is_probability: false,
    };
    let (mut bounds, spent) = (Bounds::new(target, Effort { size: 2, allowance: NO_HURRY }), budget.share());
    spent.end_share(Duration::ZERO);
    let (mut intervals, mut is_rushed) = (vec![bounds.interval()], is_rushed.iter());
    while bounds.next_step().is_some() {
        match &mut bounds.state {
            State::Open(sides) if is_rushed.next() == Some(&true) => {
                _ = sides.upper.step(&sides.residual, 0, &spent);
                if let Lower::Blocks(lower) = &mut sides.lower {
                    _ = lower.step(&sides.residual, 0, &spent);
                }
            }
            _ => bounds.step(&budget).unwrap(),
        }
        intervals.push(bounds.interval());
    }
    intervals
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_step_of_every_task_brackets_brute_force(
        (mut formula, assumptions) in weighted::question(10),
        shown in prop::option::of(any::<[bool; 10]>()),
        multiplier in prop::option::of(krom_core::testing::fraction()),
        is_rushed in prop::collection::vec(prop::bool::weighted(0.3), 0..20),
    ) {
        if let Some(shown) = shown {
            formula.set_projection(&Vec::from_iter((1..=formula.variables).filter(|&x| shown[x - 1]))).unwrap();
        }
        formula.terms.multiplier = multiplier;
        let truth = formula.terms.multiplied(weighted::sum(&weighted::models(&formula, &assumptions)));
        assumptions.iter().for_each(|&literal| formula.add_clause(&[literal]).unwrap());
        let intervals = intervals(&formula, &is_rushed);
        for [lower, upper] in &intervals {
            prop_assert!(*lower <= truth && truth <= *upper, "{lower} {truth} {upper}");
        }
        prop_assert!(intervals.is_sorted_by(|earlier, later| earlier[0] <= later[0] && later[1] <= earlier[1]));
        if !formula.terms.weights.given.values().flatten().any(Rational::is_negative) {
            prop_assert_eq!(intervals.last(), Some(&[truth.clone(), truth]));
        }
    }

    #[test]
    fn long_products_are_rounded_outwards(factors in prop::collection::vec(any::<u128>(), 0..60)) {
        let factors = Vec::from_iter(factors.into_iter().map(UBig::from));
        let exact = Rational::new(factors.iter().product::<UBig>().into(), UBig::ONE);
        let [lower, upper] = [Direction::Down, Direction::Up]
            .map(|direction| Rounded::product(&factors, direction).over(Rounded::product([UBig::ONE], direction)));
        prop_assert!(lower <= exact && exact <= upper);
        prop_assert!((upper.0 - lower.0) * (UBig::ONE << 2000) <= exact.0);
    }
}

/// The independent sets of a square grid, with its vertices numbered by `names`.
fn grid(side: usize, names: &[usize]) -> Clauses {
    let across = (0..side * side).filter(|vertex| vertex % side > 0).map(|vertex| [vertex - 1, vertex]);
    let down = (side..side * side).map(|vertex| [vertex - side, vertex]);
    across.chain(down).map(|ends| ends.map(|vertex| Lit::new(names[vertex], false))).collect()
}

#[test]
fn three_rounds_come_within_twenty_digits_on_a_grid_however_it_is_numbered() {
    // The logarithm is quadratic in the side, to far more digits than these.
    const LOG10_OF_THE_COUNT: f64 = 171.9;
    let (budget, mut names) = (Budget::default(), Vec::from_iter(0..31 * 31));
    for seed in 0..3 {
        let clauses = &grid(31, &names);
        let question =
            Question { variables: names.len(), helpers: 0, clauses, weights: None, shown: None, kernel: None };
        let (residual, effort) =
            (Residual::new(question, &budget).unwrap().unwrap(), Effort { allowance: NO_HURRY, ..Effort::FIRST });
        let Ok(Searched::Witnesses(witnesses)) = ModelSearch::new(&residual).unwrap().resume(&residual, &budget) else {
            panic!("the empty set is a model");
        };
        let sides = [Blocks::tightened(&residual, &witnesses, effort), Blocks::relaxed(&residual, effort)];
        let [lower, upper] = sides.map(|mut blocks| {
            while blocks.size() <= 256 {
                blocks.step(&residual, 0, &budget).unwrap();
            }
            krom_core::base::Count(blocks.sums().iter().product()).log10() - LOG10_OF_THE_COUNT
        });
        assert!((-20.0..0.0).contains(&lower) && (0.0..20.0).contains(&upper), "{lower} {upper}");
        fastrand::Rng::with_seed(seed).shuffle(&mut names);
    }
}

/// A fault tree: events of probability a tenth under random gates, numbered at random, whose last must hold.
#[test]
fn gates_add_nothing_to_the_upper_bound() {
    let (events, variables, mut rng) = (40, 400, fastrand::Rng::with_seed(1));
    let (mut formula, mut names) = (Formula::new(variables).unwrap(), Vec::from_iter(1..=variables as i32));
    rng.shuffle(&mut names);
    for &event in &names[..events] {
        formula.set_weights(event as usize, "0.1".parse().unwrap(), "0.9".parse().unwrap()).unwrap();
    }
    for (place, &gate) in names.iter().enumerate().skip(events) {
        let [a, b, c] = <[i32; 3]>::try_from(rng.choose_multiple(names[..place].iter().copied(), 3)).unwrap();
        let clauses = match rng.u8(..3) {
            0 => vec![vec![-gate, a, b, c], vec![gate, -a], vec![gate, -b], vec![gate, -c]],
            1 => vec![vec![gate, -a, -b], vec![-gate, a], vec![-gate, b]],
            _ => [[a, b], [a, c], [b, c]].iter().flat_map(|&[x, y]| [vec![gate, -x, -y], vec![-gate, x, y]]).collect(),
        };
        clauses.iter().for_each(|clause| formula.add_clause(clause).unwrap());
    }
    formula.add_clause(&[names[variables - 1]]).unwrap();
    let budget = Budget::default();
    let whole = formula.terms.weights.whole(variables, None, &budget).unwrap().unwrap();
    let (clauses, weights) = (&formula.clauses, Some(&whole.literals[..]));
    let question = Question { variables, helpers: 0, clauses, weights, shown: None, kernel: None };
    let mut bounds = Bounds::new(
        Target { question, scale: &whole.scale, multiplier: None, seed: 0, is_probability: false },
        Effort::FIRST,
    );
    bounds.step(&budget).unwrap();
    assert!(bounds.interval()[1] <= 1.into());
}
