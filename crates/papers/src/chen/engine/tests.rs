//! The engine against brute force, and on the edges of its problem. The paper's examples are tested with the audit.

use std::sync::{Arc, Mutex};

use krom_core::base::{Budget, Error, Limit, Options, Result};
use krom_core::formula::WeightedFormula;
use krom_core::testing::{formula, least_cost, seeded};
use krom_formats::Reader;
use krom_jobs::maxsat::MaxSat;
use proptest::prelude::*;

use super::READINGS;
use crate::study::{Engine, Study};

const EXAMPLE: &str = include_str!("../../../../../examples/papers/chen-formula-1.cnf");
const ALL_FOUR: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

fn read(text: &str) -> WeightedFormula {
    Reader::new(text.as_bytes(), "test").weighted_formula(&Budget::default()).unwrap().problem
}

fn trie(readings: &[&str]) -> Study {
    readings.iter().fold(Study::new(Engine::Trie), |study, name| study.with_reading(name).unwrap())
}

fn optimise(study: &mut Study, formula: &WeightedFormula) -> Result<MaxSat> {
    study.maxsat(formula, &Options::default(), &Budget::default())
}

fn bounds(outcome: Result<MaxSat>) -> (u128, u128) {
    match outcome.unwrap() {
        MaxSat::Optimum { cost, .. } => (cost, cost),
        MaxSat::Feasible { cost, lower_bound, .. } => (lower_bound, cost),
        other => panic!("{other:?}"),
    }
}

fn small_formula() -> impl Strategy<Value = WeightedFormula> {
    (formula(4, 2), 1..4u64).prop_map(|(plain, weight)| {
        let mut formula = WeightedFormula::new(plain.variable_count()).unwrap();
        plain.clauses().take(8).for_each(|clause| formula.add_soft(weight, &clause).unwrap());
        formula
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn exhaustive_readings_prove_the_optimum_and_the_others_claim_nothing_false(formula in small_formula()) {
        let least = least_cost(&formula).unwrap();
        prop_assert_eq!(bounds(optimise(&mut trie(&[]), &formula)), (least, least));
        for reading in READINGS {
            let mut study = trie(&[reading.name]);
            let (lower, cost) = bounds(optimise(&mut study, &formula));
            let is_exhaustive = super::EXHAUSTIVE.contains(reading);
            prop_assert!(lower <= least && (lower == cost || !is_exhaustive), "{}", reading.name);
            prop_assert_eq!(study.paper_verdict().is_none(), is_exhaustive);
        }
    }

    #[test]
    fn a_dnf_costs_its_false_conjunctions(plain in formula(5, 5)) {
        let (variables, conjunctions) = (plain.variable_count(), Vec::from_iter(plain.clauses().take(8)));
        let words = conjunctions.iter().flat_map(|it| it.iter().chain(&[0]));
        let lines: String = words.map(|word| format!("{word} ")).collect();
        let dnf = read(&format!("p dnf {variables} {}\n{lines}\n", conjunctions.len()));
        let false_under = |values: &[bool]| {
            let is_false = |&literal: &i32| values[literal.unsigned_abs() as usize - 1] != (literal > 0);
            Vec::from_iter((1..).zip(conjunctions.clone()).filter(|(_, it)| it.iter().any(is_false)))
        };
        let least = krom_core::formula::assignments(variables).map(|values| false_under(&values).len()).min().unwrap();
        let studied = [&[][..], &["algorithm-1"], &["no-precheck"]].map(|readings| optimise(&mut trie(readings), &dnf));
        for outcome in studied.into_iter().chain([krom_jobs::maxsat::maxsat(&dnf, &Options::default(), &Budget::default())]) {
            let Ok(MaxSat::Optimum { cost, model, .. }) = outcome else { panic!("{outcome:?}") };
            let culprits = Vec::from_iter(dnf.culprits(&model).into_iter().map(|it| (it.number, it.literals)));
            prop_assert_eq!((cost, culprits.len()), (least as u128, least));
            prop_assert_eq!(culprits, false_under(model.values()));
        }
    }

    #[test]
    fn a_cost_that_is_asked_for_is_met_or_ruled_out(formula in small_formula(), at_most in 0..4u128) {
        let least = least_cost(&formula).unwrap();
        let options = Options::default().with_cost_at_most(at_most);
        match trie(&[]).maxsat(&formula, &options, &Budget::default()) {
            Ok(MaxSat::NoneWithin { lower_bound, .. }) => prop_assert!(at_most < lower_bound && lower_bound <= least),
            outcome => {
                let (lower, cost) = bounds(outcome);
                prop_assert!(lower <= least && cost <= at_most);
            }
        }
    }
}

#[test]
fn odd_clauses_and_unused_variables_are_taken() {
    for (text, cost) in [
        ("p cnf 0 0\n", 0),
        ("p cnf 2 2\n0\n0\n", 2),
        ("p dnf 0 1\n0\n", 0),
        ("p dnf 2 3\n1 -1 1 0\n2 2 0\n0\n", 1),
        ("p cnf 5000000 5\n7 0\n-7 -7 0\n-7 0\n4999999 -4999999 0\n3 4 3 0\n", 1),
        ("5 1 0\n5 -1 0\n0 1 2 3 0\n9 0\n2 2 -2 0\n", 14),
    ] {
        assert_eq!(bounds(optimise(&mut trie(&[]), &read(text))), (cost, cost), "{text}");
    }
}

#[test]
fn what_is_outside_the_problem_is_refused() {
    for (readings, text, fault) in [
        (&[][..], "1 1 0\nh 1 2 0\n", "clause 2 is hard"),
        (&[], "p cnf 3 2\n1 0\n1 2 3 0\n", "clause 2 (line 3) has more than two"),
        (&[], "2 1 0\n3 -1 0\nc end\n0 1 0\n", "clause 2 (line 2) weighs 3 and an earlier one 2"),
        (&["merged", "algorithm-1"], EXAMPLE, "choose one algorithm"),
    ] {
        let outcome = optimise(&mut trie(readings), &read(text));
        assert!(matches!(&outcome, Err(Error::Argument(message)) if message.contains(fault)), "{outcome:?}");
    }
}

#[test]
fn a_dnf_needs_its_header_and_takes_added_clauses_into_account() {
    let headless = Reader::new("1 2 0\n".as_bytes(), "in.dnf").weighted_formula(&Budget::default());
    assert!(headless.unwrap_err().to_string().contains("`p dnf"));
    let mut formula = read("p dnf 2 1\n1 2 0\n");
    formula.add_soft(1, &[-1]).unwrap();
    assert_eq!(bounds(optimise(&mut trie(&[]), &formula)), (1, 1));
}

#[test]
fn an_overcount_is_reported_as_the_papers_verdict_and_proves_nothing() {
    let mut study = trie(&["merged"]);
    assert_eq!(bounds(optimise(&mut study, &read(ALL_FOUR))), (0, 1));
    let claimed: usize = study.paper_verdict().unwrap().split(' ').find_map(|word| word.parse().ok()).unwrap();
    assert!(claimed > 3);
}

#[test]
fn a_run_that_is_stopped_keeps_its_best_model_and_its_count() {
    let formula = read(&format!("p cnf 2 40\n{}", "1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n".repeat(10)));
    for (readings, last_line) in [(&[][..], "call SEARCH on G5"), (&["algorithm-1"], "s-root")] {
        let budget = Budget::default();
        let switch = budget.clone();
        let mut study = trie(readings).with_trace(move |line| {
            if line.contains(last_line) {
                switch.cancel()
            }
        });
        assert_eq!(bounds(study.maxsat(&formula, &Options::default(), &budget)), (0, 10));
        assert!(study.statistics().contains(&("calls", if readings.is_empty() { 6 } else { 1 })));
        assert_eq!(study.paper_verdict(), None);
    }
}

#[test]
fn sequences_that_cannot_fit_are_not_built() {
    let formula = read(&format!("p cnf 2 50000\n{}", "1 2 0\n".repeat(50_000)));
    let outcome = trie(&[]).maxsat(&formula, &Options::default(), &Budget::default().with_memory_limit(1 << 32));
    assert!(matches!(outcome, Err(Error::Stopped(Limit::Memory))));
}

#[test]
fn the_picture_and_the_trace_show_the_papers_graph_with_the_users_names() {
    let lines = Arc::new(Mutex::new(String::new()));
    let sink = lines.clone();
    let study = trie(&["no-precheck"]).with_trace(move |line| *sink.lock().unwrap() += &format!("{line}\n"));
    let mut study = study.with_picture().unwrap();
    assert_eq!(bounds(optimise(&mut study, &read(&format!("c 2 rain\n{EXAMPLE}")))), (0, 0));
    let picture = study.picture().unwrap();
    assert_eq!((picture.nodes.len(), picture.edges.iter().filter(|edge| !edge.is_dashed).count()), (18, 17));
    assert_eq!((&*picture.nodes[1].label, &*picture.nodes[7].label), ("v1: rain", "v7: $\n{1,3,5}"));
    assert!(picture.to_dot().contains("n0 -> n2 [label=\"{1,5,6}\", style=dashed"));
    for line in [
        "D2 = rain & -c4: #.rain.(c3,*).(c1,*).(c5,*).(c6,*).$",
        "upBound {v4,v8,v11}",
        "upBound {v5,v8}",
        "upBound {v5-12,v8}",
        "v3:c1 v5-8:c5 v6-9:c6 v7-10:$",
    ] {
        assert!(lines.lock().unwrap().contains(line), "{line}");
    }
}

#[test]
fn case_2_drops_an_edge_only_if_no_rival_has_a_like_parent() {
    let (formula, budget) = (read(EXAMPLE), Budget::default());
    let instance = super::Instance::new(&formula, &budget).unwrap();
    let graph = super::TrieGraph::whole(&instance).unwrap();
    // v3 to v6 lie on one path. v16 has the label of v6, and a parent with that of v4.
    let pruned =
        |level: &[usize], parent, child| super::layered::is_pruned(&graph, level.iter().copied(), parent, child);
    assert_eq!([4, 5].map(|child| pruned(&[4, 5], 3, child)), [false, true]);
    assert!(!pruned(&[4, 5, 8], 3, 5), "v8 is on another path, so this is not Case 2");
    assert!(pruned(&[5, 6], 4, 6) && !pruned(&[5, 6, 16], 4, 6));
}
