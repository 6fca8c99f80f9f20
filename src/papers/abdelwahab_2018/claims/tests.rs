//! Pins the papers' examples, and the findings that are cheap to show.

use super::examples::parsed;
use super::*;
use crate::base::Budget;
use crate::papers::audit::{Audit, Paper, Verdict, claims};

fn claim(id: &str) -> (Paper, &'static Claim) {
    claims(Paper::ALL).find(|(_, claim)| claim.id == format!("abdelwahab-{id}")).unwrap()
}

fn finding(id: &str) -> crate::Finding {
    let ((paper, claim), budget) = (claim(id), Budget::default());
    let mut lab = crate::papers::audit::lab::Lab::new(paper, claim, false, 0, &budget);
    lab.experiment().unwrap();
    lab.into_finding()
}

#[test]
fn the_worked_examples_come_out_as_printed() {
    for year in ["2018", "2016"] {
        for kind in ["renaming", "diagram"] {
            let finding = finding(&format!("{year}-{kind}-examples"));
            assert_eq!(finding.verdict, Verdict::Held, "{}", finding.evidence);
        }
    }
    assert_eq!(finding("2016-pattern-examples").verdict, Verdict::Held);
}

#[test]
fn the_slips_in_the_examples_have_witnesses_that_rerun() {
    for (id, evidence) in [
        ("2018-pattern-examples", "4 of 5"),
        ("2016-lemma-6-example", "{3,4,9}"),
        ("2016-gspra-example", "7 for 9"),
        ("2016-plane-encoding", "8191"),
    ] {
        let (found, budget) = (finding(id), Budget::default());
        assert!(found.evidence.contains(evidence), "{}", found.evidence);
        let witness = crate::Reader::new(found.witness.unwrap().as_bytes(), id).formula(&budget).unwrap().problem;
        assert_eq!(Audit::rerun(&witness, &budget).unwrap().verdict, Verdict::Refuted);
    }
}

#[test]
fn small_sets_refute_the_lemmas() {
    let fails = |id, set| (claim(id).1.check)(&parsed(set), &Budget::default()).unwrap().is_some();
    for (set, strict, charitable) in [
        ("{0,¬1}{¬0,1}{¬0,¬1}", "2018-cra-plus-signed", "2018-cra-plus"),
        ("{0,1}{2,3}{0,4}", "2018-cra-plus-stop", "2018-cra-plus"),
        (crate::papers::abdelwahab_2016::claims::FAR_FROM_MINIMAL, "2016-approximation", "2016-correct"),
    ] {
        assert!(fails(strict, set) && !fails(charitable, set), "{strict}");
    }
    assert_eq!(finding("2018-same-diagram").verdict, Verdict::Refuted);
}

#[test]
fn combs_and_disjoint_clauses_grow_exponentially() {
    let nodes = |readings, formula| Scope { readings, ..SCOPE }.nodes(Fgpra, &formula, &Budget::default()).unwrap();
    for teeth in 1..=8 {
        assert_eq!(nodes(&[], growth::comb(teeth)), (13 << (teeth - 1)) - 6);
    }
    let fibonacci = |index| (0..index).fold((0, 1), |(a, b), _| (b, a + b)).0;
    for clauses in 2..=15 {
        assert_eq!(nodes(&[LAST_CLAUSE], growth::alternating(clauses)), fibonacci(clauses + 5) - clauses - 5);
    }
    assert_eq!(BOUND.at(33), 38_093_222);
}
