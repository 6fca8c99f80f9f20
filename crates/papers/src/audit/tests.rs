//! The audit's own machinery, on a claim made up for it.

use std::collections::BTreeSet;

use krom_formats::Reader;

use super::lab::{Role, cnf, random_cnf};
use super::*;

const NO_NEGATIVE_CLAUSE: Claim = Claim {
    id: "test",
    role: Role::Supporting,
    statement: "No clause is <all> negative.",
    place: "here",
    reading: None,
    check: |formula, _| {
        let found = formula.clauses().find(|clause| !clause.is_empty() && clause.iter().all(|&literal| literal < 0));
        Ok(found.map(|clause| format!("{clause:?}")))
    },
    experiment: |lab| lab.test(&cnf([[1, -2]])).map(|_| "One formula.".into()),
    candidate: Some(|rng| random_cnf(rng, 9, 60, 3..=3)),
};

fn finding(budget: &Budget, then: impl FnOnce(&mut Lab)) -> Finding {
    let mut lab = Lab::new(Paper::Chen, &NO_NEGATIVE_CLAUSE, false, 0, budget);
    lab.experiment().unwrap();
    then(&mut lab);
    lab.into_finding()
}

#[test]
fn the_verdict_follows_from_what_was_tested() {
    let budget = Budget::default();
    assert_eq!(finding(&budget, |_| {}).verdict, Verdict::Held);
    let refuted = finding(&budget, |lab| assert!(!lab.test(&cnf([[-1, -3]])).unwrap()));
    assert_eq!(refuted.verdict, Verdict::Refuted);
    let witness =
        Reader::new(refuted.witness.as_ref().unwrap().as_bytes(), "witness").formula(&budget).unwrap().problem;
    assert_eq!((witness.claim.as_deref(), witness.clauses().collect()), (Some("test"), vec![vec![-1, -3]]));
    assert!(Audit::html(&[refuted]).contains("&lt;all&gt;"));
    budget.cancel();
    assert_eq!(finding(&budget, |_| {}).verdict, Verdict::Unsettled);
}

#[test]
fn a_counterexample_shrinks_to_its_core() {
    let formula = NO_NEGATIVE_CLAUSE.candidate.unwrap()(&mut fastrand::Rng::with_seed(1));
    let (formula, _) = hunt::shrunk(NO_NEGATIVE_CLAUSE.check, (formula, String::new()), &Budget::default()).unwrap();
    assert_eq!(formula.to_string(), "p cnf 1 1\n-1 0\n");
}

#[test]
fn every_claim_has_an_id_of_its_own() {
    let ids: BTreeSet<_> = claims(Paper::ALL).map(|(_, claim)| claim.id).collect();
    assert_eq!(ids.len(), claims(Paper::ALL).count());
    assert!(claims(Paper::ALL).all(|(paper, claim)| claim.id.starts_with(paper.name())));
}

#[test]
fn every_paper_has_a_central_claim() {
    assert!(Paper::ALL.iter().all(|paper| paper.claims().iter().any(|claim| claim.role == Role::Central)));
}

#[test]
fn the_shipped_examples_of_flint_and_razgon_are_the_audits_own() {
    let budget = Budget::default();
    for name in ["flint-figure-1", "flint-comparing", "razgon-walk"] {
        let path = format!("{}/../../examples/papers/{name}.cnf", env!("CARGO_MANIFEST_DIR"));
        let example = Reader::open(&path).unwrap().formula(&budget).unwrap().problem;
        assert_eq!(Audit::rerun(&example, &budget).unwrap().verdict, Verdict::Held, "{name}");
    }
}
