//! Pins the papers' examples, and the findings that are cheap to show.

use std::collections::BTreeSet;

use krom_core::base::Budget;

use super::examples::parsed;
use super::stars::LAW as STARS;
use super::*;
use crate::abdelwahab_2016::claims as claims_2016;
use crate::audit::{Audit, Paper, Verdict, claims};

fn claim(id: &str) -> (Paper, &'static Claim) {
    claims(Paper::ALL).find(|(_, claim)| claim.id == format!("abdelwahab-{id}")).unwrap()
}

fn finding(id: &str) -> crate::audit::Finding {
    let ((paper, claim), budget) = (claim(id), Budget::default());
    let mut lab = crate::audit::lab::Lab::new(paper, claim, false, 0, &budget);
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
fn the_slips_and_the_general_laws_have_witnesses_that_rerun() {
    for (id, evidence, verdict) in [
        ("2018-pattern-examples", "4 of 5", Verdict::Misprint),
        ("2016-lemma-6-example", "{3,4,9}", Verdict::Misprint),
        ("2016-gspra-example", "7 for 9", Verdict::NotReproduced),
        ("2016-gspra-bound", "every child is an instantiation", Verdict::Refuted),
        ("2016-plane-bound", "2-mixed", Verdict::Refuted),
        ("2016-plane-encoding", "8191", Verdict::Misprint),
    ] {
        let (found, budget) = (finding(id), Budget::default());
        assert!(found.evidence.contains(evidence), "{}", found.evidence);
        let witness =
            krom_formats::Reader::new(found.witness.unwrap().as_bytes(), id).formula(&budget).unwrap().problem;
        assert_eq!(Audit::rerun(&witness, &budget).unwrap().verdict, verdict);
    }
}

#[test]
fn small_sets_refute_the_lemmas() {
    let fails = |id, set| (claim(id).1.check)(&parsed(set), &Budget::default()).unwrap().is_some();
    for (set, strict, charitable) in [
        ("{0,¬1}{¬0,1}{¬0,¬1}", "2018-cra-plus-signed", "2018-cra-plus"),
        ("{0,1}{2,3}{0,4}", "2018-cra-plus-stop", "2018-cra-plus"),
        (claims_2016::FAR_FROM_MINIMAL, "2016-approximation", "2016-correct"),
        (SPLITTING, "2018-splits", "2018-simulation"),
        (claims_2016::SPLITTING, "2016-splits", "2016-simulation"),
        (claims_2016::BETTER_UNRENAMED, "2016-minimal", "2016-simulation"),
    ] {
        assert!(fails(strict, set) && !fails(charitable, set), "{strict}");
    }
    assert_eq!(finding("2018-same-diagram").verdict, Verdict::FailsOtherReading);
}

#[test]
fn combs_double() {
    for teeth in 1..=8 {
        assert_eq!(SCOPE.nodes(Fgpra, &growth::comb(teeth), &Budget::default()).unwrap(), (13 << (teeth - 1)) - 6);
    }
}

#[test]
fn the_engines_obey_the_proved_laws() {
    let budget = Budget::default();
    for (law, largest) in [(STARS, 6), (ALTERNATING, 14), (claims_2016::windmills::LAW, 3)] {
        for (size, &procedure) in (1..=largest).flat_map(|size| law.procedures.iter().map(move |it| (size, it))) {
            assert!(law.measure(procedure, size, &budget).unwrap() >= size);
        }
    }
    assert_eq!((growth::alternating_nodes(33), BOUND.at(33)), (39_088_131, 38_093_222));
    assert_eq!([STARS, claims_2016::windmills::LAW].map(|law| (law.make)(7).clause_count()), [69, 77]);
}

#[test]
fn a_law_has_a_witness_that_reruns_but_a_small_member_is_none() {
    let (check, budget) = (claim("2018-node-bound").1.check, Budget::default());
    assert!(check(&(STARS.make)(STARS.quick), &budget).unwrap().unwrap().contains("M = 1409"));
    assert_eq!(check(&(STARS.make)(3), &budget).unwrap(), None);
}

#[test]
fn a_law_that_the_engine_breaks_refutes_nothing() {
    let budget = Budget::default();
    assert!(Law { scope: SCOPE, ..ALTERNATING }.measure(Fgpra, 6, &budget).is_err());
    assert!(Law { scope: ALTERNATING.scope, ..STARS }.measure(Fgpra, 4, &budget).is_err());
    assert!(Law { other_readings: &[&[AS_2016]], ..STARS }.measure(Fgpra, 4, &budget).is_err());
}

#[test]
fn the_example_files_are_the_sets_that_the_audit_uses() {
    let ours = [RENAMINGS, DIAGRAMS, PATTERNS].into_iter().flatten().map(|example| example.1).collect();
    for (year, sets) in [("2018", ours), ("2016", Vec::from_iter(claims_2016::printed::sets()))] {
        let paths = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/papers"))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let read = |path| {
            let text = std::fs::read(path).unwrap();
            krom_formats::Reader::new(&text[..], year).formula(&Budget::default()).unwrap().problem.clauses().collect()
        };
        let is_ours = |path: &std::path::PathBuf| path.to_string_lossy().contains(&format!("abdelwahab-{year}-"));
        let files: BTreeSet<Vec<Vec<i32>>> = paths.filter(is_ours).map(read).collect();
        assert_eq!(files, sets.into_iter().map(|set| parsed(set).clauses().collect()).collect());
    }
}
