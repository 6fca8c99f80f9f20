//! Every question against brute force, on circuits as compiled and as read back from each format.

use std::collections::BTreeMap;

use krom_core::base::Rational;
use krom_core::base::{Budget, Error, Limit, Options};
use krom_core::circuit::CircuitFormat;
use krom_core::circuit::{Builder, Circuit, Evaluator, NodeId};
use krom_core::formula::{Formula, Lit, assignments};
use krom_core::testing::{seeded, weighted};
use krom_formats::Reader;
use proptest::prelude::*;

fn compiled(formula: &Formula) -> Circuit {
    crate::compile::compile(formula, &Options::default(), &Budget::default()).unwrap()
}

fn read_back(circuit: &Circuit, format: CircuitFormat) -> Circuit {
    let (mut file, budget) = (Vec::new(), Budget::default());
    circuit.write(format, &mut file, &budget).unwrap();
    let parsed = Reader::new(&file[..], "in").with_strict(true).circuit(None, &budget).unwrap();
    assert_eq!(parsed.warnings, []);
    parsed.problem
}

fn check_questions(circuit: &Circuit, formula: &Formula, assumptions: &[i32], budget: &Budget) {
    let models = weighted::models(formula, assumptions);
    let (total, sum) = (circuit.total(assumptions, budget).unwrap(), weighted::sum(&models));
    assert_eq!((&total.value, total.is_satisfiable), (&sum, !models.is_empty()));

    let marginals = circuit.marginals(assumptions, budget).unwrap();
    assert_eq!(marginals.total(), &total);
    for variable in 1..=formula.variables {
        let part = weighted::sum(models.iter().filter(|(model, _)| model[variable - 1] > 0));
        assert_eq!(marginals.probability(variable), (!sum.is_zero()).then(|| Rational(&part.0 / &sum.0)));
        assert_eq!(marginals.value(variable), Some(part));
    }

    let is_common = |literal: &i32| models.keys().all(|model| model.contains(literal));
    let backbone = models.keys().next().map(|first| first.iter().copied().filter(is_common).collect());
    assert_eq!(circuit.backbone(assumptions, budget).unwrap(), backbone);

    let literals = |model: Result<krom_core::formula::Model, Error>| Vec::from_iter(model.unwrap().literals());
    let mut listed = Vec::from_iter(circuit.models(assumptions, budget).unwrap().map(literals));
    listed.sort();
    assert!(listed.iter().eq(models.keys()));

    let has_negative = formula.terms.weights.given.values().flatten().any(Rational::is_negative);
    let samples = circuit.samples(assumptions, 1, budget).map(|samples| Vec::from_iter(samples.take(5).map(literals)));
    assert_eq!(samples.is_err(), has_negative || sum.is_zero() && !models.is_empty());
    if let Ok(samples) = samples {
        assert_eq!(samples.len(), if models.is_empty() { 0 } else { 5 });
        assert!(samples.iter().all(|sample| !models[sample].is_zero()));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn questions_agree_with_brute_force_in_every_format((mut formula, assumptions) in weighted::question(9)) {
        formula.names.insert(1, "100% a\u{a0}naïve\tname c 0".into());
        let (circuit, budget) = (compiled(&formula), Budget::default());
        let (d4, c2d) = (read_back(&circuit, CircuitFormat::D4), read_back(&circuit, CircuitFormat::C2d));
        let crossed = [read_back(&d4, CircuitFormat::C2d), read_back(&c2d, CircuitFormat::D4)];
        for circuit in [circuit, d4, c2d].iter().chain(&crossed) {
            prop_assert_eq!(circuit.names(), formula.names());
            prop_assert!(assignments(formula.variables).all(|x| circuit.holds(&x) == formula.is_satisfied_by(&x)));
            check_questions(circuit, &formula, &assumptions, &budget);
            // Only the first few values are kept, as in a circuit too large for all of them.
            let mut evaluator = Evaluator::new(circuit.smooth(&budget).ok().unwrap(), &circuit.weights, &budget).unwrap();
            evaluator.kept.truncate(5);
            let value = evaluator.root_value(&circuit.excluded(&assumptions).unwrap(), &budget).unwrap();
            prop_assert_eq!(evaluator.unscaled(&value), circuit.total(&assumptions, &budget).unwrap().value);
            prop_assert_eq!(circuit.total(&[], &budget).unwrap().value, weighted::sum(&weighted::models(&formula, &[])));
            let picture = circuit.picture(&budget).unwrap();
            prop_assert!(picture.edges.iter().all(|edge| edge.from < edge.to && edge.to < picture.nodes.len()));
        }
    }
}

/// Pearson's statistic for 20,000 samples, over the degrees of freedom: about 1 if they follow the weights.
fn misfit(formula: &Formula, assumptions: &[i32], seed: u64) -> f64 {
    const SAMPLES: usize = 20_000;
    let mut seen = BTreeMap::new();
    for model in compiled(formula).samples(assumptions, seed, &Budget::default()).unwrap().take(SAMPLES) {
        *seen.entry(Vec::from_iter(model.unwrap().literals())).or_insert(0.0) += 1.0;
    }
    let models = weighted::models(formula, assumptions);
    let sum = weighted::sum(&models);
    let square = |(model, weight): (&Vec<i32>, &Rational)| {
        let expected = (&weight.0 / &sum.0).to_f64().value() * SAMPLES as f64;
        (seen.get(model).unwrap_or(&0.0) - expected).powi(2) / expected
    };
    assert!(models.len() > 60);
    models.iter().map(square).sum::<f64>() / (models.len() - 1) as f64
}

/// With over 60 degrees of freedom, a fair sampler leaves these bounds less than once in a thousand.
#[test]
fn samples_are_uniform_and_follow_weights() {
    let mut formula = Formula::new(9).unwrap();
    [&[1, 2, 3, 4][..], &[-1, 5], &[-2, -5, 6], &[7, 8]].iter().for_each(|clause| formula.add_clause(clause).unwrap());
    let mut loaded = formula.clone();
    for (variable, when_true, when_false) in
        [(1, "0.3", "0.7"), (5, "2", "3"), (8, "1e-400", "2e-400"), (9, "1/3", "1")]
    {
        loaded.set_weights(variable, when_true.parse().unwrap(), when_false.parse().unwrap()).unwrap();
    }
    for (formula, assumptions) in [(&formula, &[][..]), (&formula, &[-3]), (&loaded, &[]), (&loaded, &[6])] {
        let misfit = misfit(formula, assumptions, 1);
        assert!((0.45..1.75).contains(&misfit), "{misfit}");
    }
}

#[test]
fn a_seed_fixes_the_samples() {
    let (circuit, budget) = (compiled(&Formula::new(200).unwrap()), Budget::default());
    let first = |seed| circuit.samples(&[], seed, &budget).unwrap().next().unwrap().unwrap();
    assert!(first(1) == first(1) && first(1) != first(2));
}

#[test]
fn constant_circuits_keep_their_variables() {
    for (variables, clauses, count) in [(0, 0, 1), (0, 1, 0), (70, 0, 1 << 70), (70, 1, 0)] {
        let mut formula = Formula::new(variables).unwrap();
        (0..clauses).for_each(|_| formula.add_clause(&[]).unwrap());
        for format in [CircuitFormat::D4, CircuitFormat::C2d, CircuitFormat::PlainC2d] {
            let (circuit, budget) = (read_back(&compiled(&formula), format), Budget::default());
            assert_eq!((circuit.variables, circuit.total(&[], &budget).unwrap().value), (variables, count.into()));
            assert_eq!(circuit.models(&[], &budget).unwrap().take(2).count() as i128, count.min(2));
            assert!(circuit.picture(&budget).unwrap().to_dot().contains(&(count > 0).to_string()));
        }
    }
}

/// One long clause, as a chain of decisions in which each leaves all the rest free.
fn chain(variables: usize) -> Circuit {
    let mut builder = Builder::new(variables);
    let root = (0..variables).fold(NodeId::FALSE, |rest, variable| builder.decision(variable, rest, NodeId::TRUE));
    builder.finish(root).unwrap()
}

#[test]
fn a_deep_circuit_needs_no_deep_stack_and_smooths_to_a_small_one() {
    const DEPTH: usize = 20_000;
    let work = || {
        for format in [CircuitFormat::D4, CircuitFormat::C2d] {
            let (circuit, budget) = (read_back(&chain(DEPTH), format), Budget::default());
            let half = dashu_int::IBig::ONE << (DEPTH - 1);
            assert_eq!(circuit.total(&[-7], &budget).unwrap().value, Rational((&half - 1u8).into()));
            assert!(circuit.smooth(&budget).ok().unwrap().nodes.all_edges().len() < 20 * DEPTH);
            assert_eq!(circuit.marginals(&[], &budget).unwrap().value(1), Some(Rational(half.into())));
            assert_eq!(circuit.backbone(&[], &budget).unwrap(), Some(vec![]));
            assert!(circuit.models(&[], &budget).unwrap().next().unwrap().unwrap().values.contains(&true));
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_cancelled_budget_ends_streams_and_writing() {
    let (circuit, budget) = (chain(20_000), Budget::default());
    let (models, samples) = (circuit.models(&[], &budget).unwrap(), circuit.samples(&[], 0, &budget).unwrap());
    budget.cancel();
    let written = circuit.write(CircuitFormat::D4, std::io::sink(), &budget).err();
    let errors = Vec::from_iter(models.chain(samples).map(Result::err).chain([written]));
    assert!(errors.len() == 3 && errors.iter().all(|error| matches!(error, Some(Error::Stopped(Limit::Cancelled)))));
}

#[test]
fn a_builder_that_is_misused_gives_an_error_and_no_count() {
    let mut builder = Builder::new(1);
    let root = builder.and(&Lit::both(0), &[]);
    assert!(matches!(builder.finish(root).unwrap().total(&[], &Budget::default()), Err(Error::Internal(_))));
}
