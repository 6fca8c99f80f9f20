//! Problems that are built from conditions, against their plain evaluation on every assignment.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Duration;

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Options, Rational};
use krom_core::formula::{Condition, Problem, Relation, assignments};
use krom_core::testing::{seeded, weighted};
use proptest::prelude::*;

use crate::count::count;
use crate::guidance::Guidance;
use crate::maxsat::{MaxSat, maxsat, maxsat_guided};
use crate::solve::solve;
use crate::space::SolutionSpace;

const VARIABLES: usize = 9;

/// A problem, with the value of each assignment that is a solution.
struct Case {
    problem: Problem,
    values: Vec<Option<IBig>>,
    is_maximum: bool,
}

/// Makes conditions at random, each with its truth table.
struct Maker {
    problem: Problem,
    variables: Vec<(Condition, Vec<bool>)>,
    rng: Rng,
}

impl Maker {
    fn literal(&mut self) -> (Condition, Vec<bool>) {
        let (variable, table) = &self.variables[self.rng.usize(..VARIABLES)];
        if self.rng.u8(..4) > 0 {
            (*variable, table.clone())
        } else {
            (!*variable, table.iter().map(|it| !it).collect())
        }
    }

    /// Its coefficients are 1, or are small multiples of two to the power `shift` with a little added.
    fn sum(&mut self, shift: Option<usize>, depth: usize) -> (Vec<(Rational, Condition)>, Vec<IBig>) {
        let (mut terms, mut table) = (Vec::new(), vec![IBig::ZERO; 1 << VARIABLES]);
        for _ in 0..self.rng.usize(1..10) {
            let (condition, holds) =
                if depth > 0 && self.rng.u8(..8) == 0 { self.condition(depth - 1) } else { self.literal() };
            let size = shift.map_or(IBig::ONE, |shift| (IBig::from(self.rng.i8(-4..12)) << shift) + self.rng.u8(..3));
            table.iter_mut().zip(holds).filter(|(_, holds)| *holds).for_each(|(sum, _)| *sum += &size);
            terms.push((Rational(size.into()), condition));
        }
        (terms, table)
    }

    fn condition(&mut self, depth: usize) -> (Condition, Vec<bool>) {
        if depth > 0 && self.rng.u8(..4) == 0 {
            let [(one, left), (other, right)] = [self.condition(depth - 1), self.literal()];
            let pairs = left.into_iter().zip(right);
            return match self.rng.u8(..3) {
                0 => (self.problem.any([one, other]).unwrap(), pairs.map(|(a, b)| a || b).collect()),
                1 => (!self.problem.all([one, other]).unwrap(), pairs.map(|(a, b)| !(a && b)).collect()),
                _ => (self.problem.same(one, other).unwrap(), pairs.map(|(a, b)| a == b).collect()),
            };
        }
        let shift = [None, None, Some(0), Some(3), Some(62), Some(130)][self.rng.usize(..6)];
        let (terms, sums) = self.sum(shift, depth);
        let bound =
            if shift.is_none() && self.rng.bool() { IBig::ONE } else { self.rng.choice(&sums).unwrap().clone() };
        let (relation, table) = match self.rng.u8(..7) {
            0..3 => (Relation::AtMost, sums.iter().map(|sum| *sum <= bound).collect()),
            3..6 => (Relation::AtLeast, sums.iter().map(|sum| *sum >= bound).collect()),
            _ => (Relation::Equal, sums.iter().map(|sum| *sum == bound).collect()),
        };
        (self.problem.compare(terms, relation, Rational(bound.into())).unwrap(), table)
    }
}

fn case(seed: u64) -> Case {
    let mut problem = Problem::default();
    let table = |place| assignments(VARIABLES).map(|values| values[place]).collect();
    let variables = (0..VARIABLES).map(|place| (problem.variable(&place.to_string()).unwrap(), table(place))).collect();
    let mut maker = Maker { problem, variables, rng: Rng::with_seed(seed) };
    let (is_maximum, shift) = (maker.rng.bool(), if maker.rng.u8(..5) == 0 { 70 } else { 1 });
    let (terms, sums) = maker.sum(Some(shift), 1);
    let objective = if is_maximum { Problem::maximise } else { Problem::minimise };
    objective(&mut maker.problem, terms, (-5).into()).unwrap();
    let mut values = Vec::from_iter(sums.into_iter().map(|sum| Some(sum - 5)));
    for _ in 0..maker.rng.usize(1..7) {
        let ((condition, holds), weight) =
            (maker.condition(2), (maker.rng.u8(..4) == 0).then(|| maker.rng.i128(0..20)));
        match weight {
            Some(weight) => maker.problem.prefer(condition, weight).unwrap(),
            None => maker.problem.require(condition, None).unwrap(),
        }
        for (value, _) in values.iter_mut().zip(holds).filter(|(_, holds)| !holds) {
            *value = value.take().zip(weight).map(|(value, weight)| value + if is_maximum { -weight } else { weight });
        }
    }
    Case { problem: maker.problem, values, is_maximum }
}

impl Case {
    /// Whether its coefficients are so long that sums have become adders, whose relaxation tells nothing.
    fn has_adders(&self) -> bool {
        self.problem.formula().unwrap().lowered(&Budget::default()).unwrap().0.variable_count() > 100
    }

    fn best(&self) -> Option<Rational> {
        let values = self.values.iter().flatten();
        if self.is_maximum { values.max() } else { values.min() }.map(|best| Rational(best.clone().into()))
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_kernel_finds_the_optimum(seed: u64, threads in 1..3usize) {
        let (case, budget) = (case(seed), Budget::default().with_threads(threads).with_time_limit(Duration::from_secs(60)));
        let formula = case.problem.formula().unwrap();
        for kernel in ["linear", "auto", "cores", "learning"].into_iter().skip(case.has_adders().into()) {
            let options = Options::default().with_kernel(kernel);
            let found = match maxsat(&formula, &options, &budget).unwrap() {
                MaxSat::Optimum { cost, .. } => Some(formula.value_of(cost)),
                other => { prop_assert_eq!(other, MaxSat::Unsatisfiable); None }
            };
            prop_assert_eq!(&found, &case.best(), "{}", kernel);
            prop_assert_eq!(solve(formula.hard_part(), &options, &budget).unwrap().is_some(), found.is_some());
        }
    }

    #[test]
    fn solutions_and_optima_are_counted(seed: u64) {
        let (case, budget) = (case(seed), Budget::default().with_threads(1));
        let options = Options::default().with_kernel("clauses");
        let (formula, best) = (case.problem.formula().unwrap(), case.best());
        let counted = |formula| count(&formula, &options, &budget).unwrap().to_u128().unwrap() as usize;
        prop_assert_eq!(counted(formula.hard_part().clone()), case.values.iter().flatten().count());
        if let Some(best) = best {
            let optima = case.values.iter().flatten().filter(|&value| best.0 == value.clone().into()).count();
            prop_assert_eq!(counted(formula.costing_at_most(formula.cost_within(&best).unwrap())), optima);
        }
    }

    #[test]
    fn the_frontier_answers_every_question(seed: u64, weights in [-1..4i128, 1..4i128], assumed in -3..3i32) {
        prop_assume!(!case(seed).has_adders());
        let (options, budget) = (Options::default().with_kernel("frontier"), Budget::default().with_threads(1));
        let (mut formula, assumed) = (case(seed).problem.formula().unwrap().hard, Vec::from_iter((assumed != 0).then_some(assumed)));
        formula.set_weights(4, weights[0].into(), weights[1].into()).unwrap();
        let models = weighted::models(&formula, &assumed);
        let marginals = crate::query::marginals_assuming(&formula, &assumed, &options, &budget).unwrap();
        prop_assert_eq!((&marginals.total().value, marginals.total().is_satisfiable), (&weighted::sum(&models), !models.is_empty()));
        for variable in 1..=VARIABLES {
            let with_it = weighted::sum(models.iter().filter(|(model, _)| model.contains(&(variable as i32))));
            prop_assert_eq!(marginals.value(variable), Some(with_it));
        }
        let circuit = crate::compile::compile(&formula, &options, &budget).unwrap();
        prop_assert_eq!(circuit.total(&assumed, &budget).unwrap().value, weighted::sum(&models));
        for sample in crate::samples::samples(&formula, &assumed, 5, &options, &budget).into_iter().flatten() {
            prop_assert!(!models[&Vec::from_iter(sample.unwrap().literals())].is_zero());
        }
    }

    #[test]
    fn a_listener_hears_the_way_from_a_start_to_within_the_gap(seed: u64, tenths in 0..4) {
        let (case, (sender, heard)) = (case(seed), mpsc::channel());
        let formula = case.problem.formula().unwrap();
        let Some((start, first)) = assignments(VARIABLES).zip(&case.values).find_map(|(it, value)| Some((it, value.clone()?))) else { return Ok(()) };
        let start = Vec::from_iter(start.iter().zip(1..).map(|(&value, number)| if value { number } else { -number }));
        let gap: Rational = format!("0.{tenths}").parse().unwrap();
        let guidance = Guidance::default().with_start(&start).with_gap(gap.clone()).with_listener(move |cost, _| _ = sender.send(cost));
        let outcome = maxsat_guided(&formula, &guidance, &Options::default(), &Budget::default()).unwrap();
        let (MaxSat::Optimum { cost, .. } | MaxSat::Feasible { cost, .. }) = outcome else { panic!("{outcome:?}") };
        let (heard, value) = (Vec::from_iter(heard.try_iter()), formula.value_of(cost).0);
        prop_assert_eq!((formula.value_of(heard[0]).0, heard.last()), (first.into(), Some(&cost)));
        prop_assert!(heard.is_sorted_by(|earlier, later| earlier > later));
        prop_assert!((&value - case.best().unwrap().0).sqr() <= (gap.0 * value).sqr());
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn solutions_are_listed_best_first(seed: u64, shown in prop_oneof![Just(3), Just(7), Just(VARIABLES)], most in 0..100usize) {
        let (case, options, budget) = (case(seed), Options::default(), Budget::default().with_threads(1));
        prop_assume!(!case.has_adders());
        let (formula, mut least) = (case.problem.formula().unwrap(), BTreeMap::new());
        for values in assignments(VARIABLES) {
            let Some(cost) = formula.cost(&values) else { continue };
            least.entry(values[..shown].to_vec()).and_modify(|it: &mut u128| *it = cost.min(*it)).or_insert(cost);
        }
        let space = match shown {
            VARIABLES => SolutionSpace::of_maxsat(formula, &options, &budget).unwrap(),
            _ => SolutionSpace::of_maxsat_on(formula, &Vec::from_iter(1..=shown), &options, &budget).unwrap(),
        };
        let mut costs = Vec::from_iter(least.values().copied());
        costs.sort_unstable();
        let optima = costs.iter().filter(|&&cost| cost == costs[0]).count();
        prop_assert_eq!((space.count_optima().unwrap().to_u128(), space.all_optima().count()), (Some(optima as u128), optima));
        let listed = space.best(most).map(|ranked| match ranked.unwrap().solution {
            MaxSat::Optimum { model, .. } | MaxSat::Feasible { model, .. } => least.remove(&model.values[..shown]).unwrap(),
            other => panic!("{other:?}"),
        });
        prop_assert!(listed.eq(costs.into_iter().take(most)));
    }
}

#[test]
fn the_frontier_samples_evenly() {
    let (formula, (options, budget)) =
        (super::constraints::read("p cnf+ 3 1\nw 3*1 4*2 5*3 <= 8\n"), (Options::default(), Budget::default()));
    let mut seen = BTreeMap::<_, usize>::new();
    for model in crate::samples::samples(&formula, &[], 6000, &options.with_kernel("frontier"), &budget).unwrap() {
        *seen.entry(model.unwrap().values).or_default() += 1;
    }
    assert!(seen.len() == 6 && seen.values().all(|count| (880..1120).contains(count)), "{seen:?}");
}

/// Coefficients that are all different, so that a decision diagram would be too large.
#[test]
fn a_knapsack_of_long_coefficients_is_counted() {
    let (mut rng, mut problem, (options, budget)) = (Rng::with_seed(1), Problem::default(), Default::default());
    let sizes = Vec::from_iter((0..16).map(|_| rng.i128(1 << 90..1 << 100)));
    let terms = Vec::from_iter(sizes.iter().map(|&size| (size, problem.variable(&size.to_string()).unwrap())));
    let capacity = sizes.iter().sum::<i128>() / 2;
    let fits = problem.compare(terms, Relation::AtMost, capacity).unwrap();
    problem.require(fits, None).unwrap();
    let load = |values: Vec<bool>| sizes.iter().zip(values).map(|(size, is_in)| size * i128::from(is_in)).sum::<i128>();
    let expected = assignments(16).map(load).filter(|&load| load <= capacity).count() as u128;
    for options in [options, Options::default().with_kernel("clauses")] {
        assert_eq!(count(problem.formula().unwrap().hard_part(), &options, &budget).unwrap().to_u128(), Some(expected));
    }
}

#[test]
fn a_shortage_of_holes_is_found_and_explained_by_counting() {
    for holes in [12, 30] {
        let (mut problem, (options, budget)) = (Problem::default(), Default::default());
        let mut pigeon =
            |number| Vec::from_iter((0..holes).map(|hole| problem.variable(&format!("{number} {hole}")).unwrap()));
        let pigeons = Vec::from_iter((0..holes + 3).map(&mut pigeon));
        for places in &pigeons {
            let is_placed = problem.any(places.iter().copied()).unwrap();
            problem.require(is_placed, Some("pigeon")).unwrap();
        }
        for hole in 0..holes {
            let is_alone =
                problem.compare(pigeons.iter().map(|places| (1, places[hole])), Relation::AtMost, 1).unwrap();
            problem.require(is_alone, Some("hole")).unwrap();
        }
        let formula = problem.formula().unwrap();
        assert_eq!(maxsat(&formula, &options, &budget).unwrap(), MaxSat::Unsatisfiable);
        let answer = crate::evidence::solve_assuming(formula.hard_part(), &[1], &options, &budget).unwrap();
        assert!(matches!(answer, crate::evidence::Sat::Unsatisfiable { .. }));
        let reasons = crate::evidence::why_not(formula.hard_part(), &[], &options, &budget).unwrap().unwrap();
        let named = ["pigeon", "hole"].map(|text| reasons.iter().filter(|reason| reason.text == text).count());
        assert_eq!(named, [holes + 1, holes]);
    }
}
