//! Both procedures under every reading against brute force, and their limits.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use krom_core::base::{Budget, Error, Limit};
use krom_core::formula::{Clauses, assignments};
use krom_core::testing::{formula, models, seeded};
use krom_formats::Reader;
use proptest::prelude::*;

use super::rules::*;
use super::store::{Key, Store};
use super::*;
use crate::Reading;
use crate::study::{Engine, Study};

const PROCEDURES: [Procedure; 2] = [Procedure::Fgpra, Procedure::Gspra];

fn read(text: &str) -> Formula {
    Reader::new(text.as_bytes(), "test.cnf").formula(&Budget::default()).unwrap().problem
}

fn readings() -> impl Strategy<Value = Vec<Reading>> {
    let one_of = |readings: &[Reading]| prop::sample::subsequence(readings.to_vec(), 0..=1);
    let naming = prop_oneof![2 => Just(Vec::new()), 1 => one_of(&[PLAIN, PLAIN_HEAD])];
    let others = prop::sample::subsequence(vec![SIGNED_RPC, EARLY_STOP, WIDE_CLAUSES], 0..=3);
    (naming, one_of(&[FIRST_CLAUSE, SHORTEST_CLAUSE, LAST_CLAUSE]), one_of(&[AS_2016, K_SAT]), others)
        .prop_map(|(a, b, c, d)| [a, b, c, d].concat())
}

fn agrees(formula: &Formula, readings: &[Reading]) {
    let (budget, expected) = (Budget::default(), models(formula));
    for procedure in PROCEDURES.into_iter().skip(usize::from(readings == [PATTERNS])) {
        let run = &mut Run::new(readings, &budget);
        assert_eq!(count(formula, procedure, run).unwrap(), expected);
        match solve(formula, procedure, run).unwrap() {
            Decision::Model(values) => assert!(formula.confirm(values).is_ok()),
            _ => assert!(expected.is_zero()),
        }
        let fbdd = fbdd(formula, procedure, run).unwrap();
        assert!(assignments(formula.variables).all(|row| fbdd.evaluate(&row) == formula.is_satisfied_by(&row)));
        let mut decided: Vec<u32> = Vec::new();
        for node in &fbdd.nodes {
            let below = |child| if let Child::Node(place) = child { decided[place] } else { 0 };
            let below = below(node.low) | below(node.high);
            assert!(below >> node.variable & 1 == 0 && node.low != node.high);
            decided.push(below | 1 << node.variable);
        }
    }
}

/// Each node's clause set and the renamings on its edges, in topological order.
fn outline(formula: &Formula, method: Method, readings: &[Reading]) -> Vec<(Clauses, [Vec<u32>; 2])> {
    let budget = Budget::default();
    let diagram = resolve(formula, method, &mut Run::new(readings, &budget)).unwrap();
    let describe = |node| {
        (diagram.set(node), diagram.edges[node as usize].map(|edge| diagram.renamings.read_names(edge.renaming)))
    };
    diagram.topological_order(&budget).unwrap().into_iter().map(describe).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn binary_formulas_agree_with_brute_force(formula in formula(9, 2), readings in readings()) {
        agrees(&formula, &readings);
    }

    #[test]
    fn wider_formulas_agree_with_brute_force(formula in formula(6, 5), readings in readings()) {
        agrees(&formula, &readings);
    }

    #[test]
    fn compressed_patterns_agree_with_brute_force(formula in formula(8, 5)) {
        agrees(&formula, &[PATTERNS]);
    }

    #[test]
    fn on_binary_clauses_the_k_sat_procedures_are_the_papers_own(formula in formula(8, 2)) {
        for method in PROCEDURES.map(Method::of) {
            prop_assert_eq!(outline(&formula, method, &[K_SAT]), outline(&formula, method, &[]));
        }
    }

    #[test]
    fn the_printed_aligns_agree_with_brute_force(formula in formula(6, 3), readings in readings(), erases: bool) {
        let renaming = readings.into_iter().filter(|reading| ![PLAIN, PLAIN_HEAD].contains(reading));
        agrees(&formula, &Vec::from_iter(renaming.chain([if erases { ERASING_ALIGN } else { ALIGN_2016 }])));
    }

    #[test]
    fn without_renaming_align_builds_what_instantiation_does(formula in formula(8, 3), is_by_head: bool) {
        let readings = [if is_by_head { PLAIN_HEAD } else { PLAIN }];
        let [whole, stepwise] = PROCEDURES.map(|procedure| outline(&formula, Method::of(procedure), &readings));
        prop_assert_eq!(whole, stepwise);
    }

    #[test]
    fn putting_align_off_changes_nothing(formula in formula(8, 3), readings in readings(), eager_nodes in 0..20usize) {
        let method = Method { eager_nodes, ..Method::of(Procedure::Gspra) };
        let eager = [&readings[..], &[EAGER_ALIGN]].concat();
        prop_assert_eq!(outline(&formula, method, &readings), outline(&formula, method, &eager));
    }

    #[test]
    fn the_store_keeps_its_keys(lists in prop::collection::vec(prop::collection::vec(any::<u32>(), 0..3), 0..40)) {
        let (mut store, mut key, budget) = (Store::default(), Key::default(), Budget::default());
        let numbers: Vec<_> = lists.iter().map(|list| store.number(key.of_names(list), &budget).unwrap()).collect();
        for (list, number) in lists.iter().zip(numbers) {
            prop_assert_eq!((&store.read_names(number), store.find(key.of_names(list))), (list, Some(number)));
        }
    }
}

fn trace(study: Study, text: &str) -> String {
    let lines = Arc::new(Mutex::new(String::new()));
    let sink = lines.clone();
    let mut study = study.with_trace(move |line| *sink.lock().unwrap() += &format!("{line}\n"));
    study.count(&read(text), &Budget::default()).unwrap();
    lines.lock().unwrap().clone()
}

#[test]
fn the_trace_has_the_passes_of_definition_9() {
    let lines = trace(Study::new(Engine::Fgpra), "p cnf 6 5\n1 6 0\n1 3 0\n2 4 0\n2 5 0\n3 4 0\n");
    let passes = "CRA+ pass 1: CRA gives {0,1}{0,2}{3,4}{3,5}{2,4} by 5>1 1>3 3>4 4>5\n\
        CRA+ pass 1: the sort gives {0,1}{0,2}{2,4}{3,4}{3,5}\n\
        CRA+ pass 2: CRA gives {0,1}{0,2}{2,3}{3,4}{4,5} by 4>3 3>4\n";
    assert!(lines.contains(passes), "{lines}");
}

#[test]
fn only_definition_14_erases_entries() {
    let text = "p cnf 7 6\n1 2 0\n1 3 0\n2 4 0\n3 5 0\n4 6 0\n5 6 0\n";
    for (reading, erases) in [("erasing-align", true), ("align-2016", false)] {
        let lines = trace(Study::new(Engine::Gspra).with_reading(reading).unwrap(), text);
        assert!(lines.contains("GSPRA+(") && lines.contains("erase") == erases, "{lines}");
    }
}

#[test]
fn a_picture_of_clause_sets_has_the_papers_nodes() {
    let mut study = Study::new(Engine::Fgpra).with_reading("clause-sets").unwrap().with_picture().unwrap();
    study.count(&read("p cnf 3 2\n1 2 0\n1 3 0\n"), &Budget::default()).unwrap();
    let labels: Vec<_> = study.picture().unwrap().nodes.iter().map(|node| node.label.as_str()).collect();
    assert_eq!(labels, ["n0\n{0,1}{0,2}", "n1\n{0}{1}", "n2\n{0}", "FALSE", "TRUE"]);
}

#[test]
fn the_trace_has_the_levels_and_counts_of_section_iii_6() {
    let lines = trace(Study::new(Engine::Fgpra), "p cnf 5 3\n1 2 0\n1 3 0\n4 5 0\n");
    for (level, count) in [(1, 1), (2, 1), (3, 5), (4, 5), (4, 10), (5, 5)] {
        assert!(lines.contains(&format!("has level {level} and count {count}\n")), "{lines}");
    }
}

#[test]
fn a_cycle_of_cra_plus_is_reported_and_does_no_harm() {
    let mut study = Study::new(Engine::Fgpra).with_reading("signed-rpc").unwrap().with_reading("as-2016").unwrap();
    let count = study.count(&read("p cnf 2 3\n1 -2 0\n-1 2 0\n-1 -2 0\n"), &Budget::default()).unwrap();
    assert_eq!(count.to_u128(), Some(1));
    assert!(study.statistics().iter().any(|&(name, _)| name == "cra_cycles"));
}

#[test]
fn unused_variables_cost_nothing_and_readings_may_not_clash() {
    let (formula, budget) = (read("p cnf 5000000 1\n7 -4999999 0\n"), Budget::default());
    let run = &mut Run::new(&[], &budget);
    assert_eq!(count(&formula, Procedure::Gspra, run).unwrap(), UBig::from(3u8) << 4_999_998);
    let clash = count(&formula, Procedure::Fgpra, &mut Run::new(&[PLAIN, PLAIN_HEAD], &budget));
    assert!(matches!(clash, Err(Error::Argument(_))));
}

#[test]
fn a_limit_stops_the_run_and_keeps_the_node_count() {
    let mut formula = Formula::default();
    (1..=60).for_each(|variable| formula.add_clause(&[variable, variable + 60]).unwrap());
    let limits = || {
        let hurried = Budget::default().with_time_limit(Duration::from_millis(50));
        [(hurried, Limit::Time), (Budget::default().with_memory_limit(1 << 20), Limit::Memory)]
    };
    for engine in [Engine::Fgpra, Engine::Gspra] {
        for (budget, limit) in limits() {
            let mut study = Study::new(engine).with_reading("plain").unwrap();
            assert!(matches!(study.count(&formula, &budget), Err(Error::Stopped(reached)) if reached == limit));
            assert!(study.statistics().iter().any(|&(name, _)| name == "nodes"));
        }
    }
}

#[test]
fn the_picture_has_the_users_variables_and_names_only() {
    let mut study = Study::new(Engine::Gspra).with_picture().unwrap();
    study.count(&read("c 2 rain\np cnf 6 1\n2 3 -4 6 0\n"), &Budget::default()).unwrap();
    let labels: Vec<_> = study.picture().unwrap().nodes.iter().map(|node| node.label.as_str()).collect();
    assert_eq!(labels, ["rain", "x3", "x4", "x6", "false", "true"]);
    assert!(study.statistics().contains(&("fbdd_nodes", 4)));
}

#[test]
fn the_k_sat_procedures_rank_only_head_literals() {
    let text = "p cnf 5 3\n1 2 3 0\n1 3 4 0\n1 5 0\n";
    let base = |reading| trace(Study::new(Engine::Fgpra).with_reading(reading).unwrap(), text);
    assert!(base("k-sat").contains("base clause set: {0,1,2}{0,2,3}{0,4}"));
    assert!(base("first-clause").contains("base clause set: {0,1,2}{0,1,3}{0,4}"));
}

#[test]
fn patterns_are_traced_in_the_papers_notation_and_may_be_deep() {
    let study = || Study::new(Engine::Gspra).with_reading("patterns").unwrap();
    assert!(trace(study(), "p cnf 6 2\n2 3 0\n4 5 0\n").contains("PatternAnd = 2(8(0)2(0)2(1)4(1)2(2(0)2(1)4(1)))"));
    let wide = String::from_iter((1..=50_000).map(|variable| format!("{variable} ")));
    let deep = read(&format!("p cnf 50000 2\n{wide}0\n-50000 0\n"));
    assert!(study().solve(&deep, &Budget::default()).unwrap().is_some());
    assert!(study().with_reading("plain").unwrap().count(&deep, &Budget::default()).is_err());
}
