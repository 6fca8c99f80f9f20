//! The examples and the main refutations, without the long experiments.

use krom_core::base::{Budget, Error};

use super::families::{Cubic, thirteen_clauses};
use super::*;
use crate::audit::{Paper, Verdict};
use crate::study::{Engine, Study};

fn failure(claim: &Claim, formula: &Formula) -> Option<String> {
    (claim.check)(formula, &Budget::default()).unwrap()
}

#[test]
fn the_worked_examples_are_reproduced() {
    let budget = Budget::default();
    for claim in [&examples::SEQUENCES, &examples::PREPROCESSING, &examples::COMPARING] {
        let mut lab = Lab::new(Paper::Flint, claim, false, 0, &budget);
        lab.experiment().unwrap();
        let finding = lab.into_finding();
        assert_eq!(finding.verdict, Verdict::Held, "{}", finding.evidence);
        assert!(matches!((claim.check)(&thirteen_clauses(), &budget), Err(Error::Argument(_))));
    }
}

#[test]
fn growth_is_told_from_the_claimed_rate() {
    let curve = |law: fn(f64) -> f64| [96.0, 144.0, 192.0, 288.0].map(|n| (n, law(n)));
    assert!((work::exponent(&curve(|n| 1e6 * n.powi(5))) - 5.0).abs() < 1e-6);
    assert!(work::exponent(&curve(|n| (n / 12.0).exp2())) > 7.0);
}

#[test]
fn every_run_keeps_to_the_papers_count_of_comparings() {
    for seed in 0..60 {
        let formula = super::families::random_formula(&mut fastrand::Rng::with_seed(seed), 6);
        assert_eq!(failure(&work::BOUND, &formula), None);
    }
}

#[test]
fn the_trace_starts_with_the_s_sets_as_the_paper_prints_them() {
    let text = include_str!("../../../../../examples/papers/flint-figure-1.cnf");
    let formula = krom_formats::Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem;
    let (sender, lines) = std::sync::mpsc::channel();
    let study = Study::new(Engine::Sequences).with_reading("no-preprocessing").unwrap();
    study.with_trace(move |line| _ = sender.send(line.to_owned())).solve(&formula, &Budget::default()).unwrap();
    let lines: Vec<String> = lines.try_iter().collect();
    assert!(lines.iter().any(|line| line == "S(1,2) has I(1, 2) = 100|010|011|001|001"), "{lines:?}");
}

#[test]
fn the_cube_is_called_satisfiable_but_never_confirmed() {
    let (cube, mut study) = (Cubic::cube().tseitin(), Study::new(Engine::Sequences));
    assert!(krom_core::testing::models(&cube).is_zero());
    assert!(matches!(study.solve(&cube, &Budget::default()), Err(Error::Unconfirmed)));
    assert_eq!(study.paper_verdict(), Some("satisfiable"));
    assert!(failure(&verdicts::COMPLETENESS, &cube).is_some());
    assert_eq!(failure(&verdicts::COMPLETENESS, &Cubic::from_shifts(6, &[3]).tseitin()), None);
}

#[test]
fn theorem_4_1_fails_on_a_satisfiable_formula_where_lemma_4_1_holds() {
    let formula = thirteen_clauses();
    assert!(!krom_core::testing::models(&formula).is_zero());
    assert!(failure(&edges::THEOREM_4_1, &formula).is_some());
    assert_eq!(failure(&edges::LEMMA_4_1, &formula), None);
}

#[test]
fn a_dead_end_on_a_satisfiable_formula_is_not_called_unsatisfiable() {
    let formula = Cubic::cube().guarded_tseitin();
    assert!(matches!(Study::new(Engine::Sequences).solve(&formula, &Budget::default()), Err(Error::Unconfirmed)));
    assert!(failure(&verdicts::CONSTRUCTION, &formula).unwrap().contains("dead end"));
    assert!(failure(&edges::LEMMA_4_3, &formula).unwrap().starts_with("1, 2, 3 "));
}
