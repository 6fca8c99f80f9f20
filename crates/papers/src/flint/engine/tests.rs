//! The engine against brute force, and its shared sequences against one sequence for each pair of positions.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use krom_core::base::{Budget, Limit};
use krom_core::testing::{formula, models, seeded};
use proptest::prelude::*;

use super::*;
use crate::study::{Engine, Study};

fn studies() -> [Study; 4] {
    let study = |readings: &[Reading]| {
        readings.iter().fold(Study::new(Engine::Sequences), |study, reading| study.with_reading(reading.name).unwrap())
    };
    [&[][..], &[NO_PREPROCESSING], &[PHI_RULE], READINGS].map(study)
}

fn formula_of<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Formula {
    let mut formula = Formula::default();
    clauses.into_iter().for_each(|clause| formula.add_clause(clause.as_ref()).unwrap());
    formula
}

/// Random clauses of three literals, which may repeat a variable.
fn three_sat(seed: u64, variables: i32, clauses: usize) -> Formula {
    let mut rng = fastrand::Rng::with_seed(seed);
    formula_of((0..clauses).map(|_| [(); 3].map(|()| rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 })))
}

/// The paper read literally, for at most 64 positions: an edge-sequence for each pair of them.
struct ByPosition {
    /// Each position's literal, and the positions of its cell.
    positions: Vec<(Lit, u64)>,
    /// The pairs and triples of literals that rules 1 to 3 keep out of every sequence.
    ruled_out: BTreeSet<BTreeSet<Lit>>,
}

impl ByPosition {
    fn select(&self, is_wanted: impl Fn(Lit) -> bool) -> u64 {
        self.positions.iter().enumerate().map(|(at, &(literal, _))| u64::from(is_wanted(literal)) << at).sum()
    }

    fn compliant(&self, mut sequence: u64) -> u64 {
        loop {
            let before = sequence;
            for (at, &(literal, cell)) in self.positions.iter().enumerate() {
                match sequence & cell {
                    0 => return 0,
                    entries if entries == 1 << at => sequence &= !self.select(|other| other == !literal),
                    _ => {}
                }
            }
            if sequence == before {
                return sequence;
            }
        }
    }

    /// An edge before LCR and the K-rule.
    fn edge(&self, [p, q]: [usize; 2]) -> u64 {
        let ((x, first), (y, second)) = (self.positions[p], self.positions[q]);
        let is_out = |z| [[x, y, z], [x, x, z], [y, y, z]].iter().any(|&set| self.ruled_out.contains(&set.into()));
        self.select(|z| z != !x && z != !y && !is_out(z)) & (!(first | second) | 1 << p | 1 << q)
    }

    /// Each edge's positions and its sequence once the S-sets are equivalent.
    fn equivalent(clauses: &Clauses) -> Vec<([usize; 2], u64)> {
        let cell = |index| ((1 << clauses[index].len()) - 1) << clauses.start(index);
        let positions = (0..clauses.len()).flat_map(|index| clauses[index].iter().map(move |&x| (x, cell(index))));
        let mut state = Self { positions: positions.collect(), ruled_out: BTreeSet::new() };
        let span = |index| clauses.start(index)..clauses.start(index + 1);
        let s_set = |i, j| span(i).flat_map(|p| span(j).map(move |q| [p, q])).collect::<Vec<_>>();
        let s_sets: Vec<_> = (0..clauses.len()).flat_map(|j| (0..j).map(move |i| s_set(i, j))).collect();
        loop {
            let compliant = |&ends| (ends, state.compliant(state.edge(ends)));
            let edges: Vec<Vec<_>> = s_sets.iter().map(|s_set| s_set.iter().map(compliant).collect()).collect();
            let mut found = Vec::new();
            for (own, s_set) in edges.iter().enumerate() {
                for &([p, q], sequence) in s_set {
                    let union = |other: &Vec<(_, u64)>| {
                        other.iter().fold(0, |union, &(_, other)| union | state.compliant(sequence & other))
                    };
                    let others = edges[..own].iter().chain(&edges[own + 1..]);
                    let lost = state.edge([p, q]) & !others.fold(sequence, |kept, other| kept & union(other));
                    let lost = (0..state.positions.len()).filter(|at| lost >> at & 1 == 1);
                    found.extend(lost.map(|at| BTreeSet::from([p, q, at].map(|at| state.positions[at].0))));
                }
            }
            let known = state.ruled_out.len();
            state.ruled_out.extend(found);
            if state.ruled_out.len() == known {
                return edges.concat();
            }
        }
    }
}

fn assert_same_entries(formula: &Formula) {
    let budget = Budget::default();
    let run = Run::new(&[NO_PREPROCESSING], &budget);
    let Some(table) = first_round(formula, &run, &mut Work::default()).unwrap() else {
        return assert!(models(formula).is_zero(), "{formula}");
    };
    let clauses = &table.layout.collection.clauses;
    let cell_of = |position| (0..clauses.len()).rfind(|&cell| clauses.start(cell) <= position).unwrap();
    for (ends, expected) in ByPosition::equivalent(clauses) {
        let endpoints = ends.map(|position| (clauses.items()[position], cell_of(position)));
        let sequence = table.get(Name::Edge(endpoints[0].0, endpoints[1].0));
        let shown = sequence.map_or_else(String::new, |sequence| table.layout.show(sequence, &endpoints));
        let found =
            shown.bytes().rev().filter(u8::is_ascii_digit).fold(0, |bits, digit| 2 * bits + u64::from(digit & 1));
        assert_eq!(found, expected, "positions {ends:?} of {formula}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Up to 50 clauses, so that sequences take several words.
    #[test]
    fn agrees_with_brute_force(formula in prop_oneof![
        formula(9, 3),
        (any::<u64>(), 3..=9, 0..=50usize).prop_map(|(seed, variables, clauses)| three_sat(seed, variables, clauses)),
    ]) {
        let is_satisfiable = !models(&formula).is_zero();
        for mut study in studies() {
            prop_assert_eq!(study.solve(&formula, &Budget::default()).unwrap().is_some(), is_satisfiable);
            prop_assert_eq!(study.paper_verdict(), Some(if is_satisfiable { "satisfiable" } else { "unsatisfiable" }));
        }
    }
}

#[test]
fn shared_sequences_have_the_entries_of_separate_ones() {
    (0..33).for_each(|seed| assert_same_entries(&three_sat(seed, 3 + seed as i32 % 7, 2 + seed as usize % 11)));
}

/// Most small formulas are settled as their sequences are constructed, so these are picked out.
#[test]
fn comparing_refines_shared_sequences_as_it_does_separate_ones() {
    let budget = Budget::default();
    let is_refined = |formula: &Formula| {
        let mut work = Work::default();
        first_round(formula, &Run::new(&[NO_PREPROCESSING], &budget), &mut work).unwrap();
        work.runs > 1
    };
    let formulas = (0..5000).map(|seed| three_sat(seed, 5 + seed as i32 % 4, 8 + seed as usize % 5));
    assert_eq!(formulas.filter(is_refined).take(10).inspect(assert_same_entries).count(), 10);
}

#[test]
fn odd_formulas_are_decided() {
    let cases: [(&[&[i32]], bool); 8] = [
        (&[], true),
        (&[&[1, 2], &[]], false),
        (&[&[-1]], true),
        (&[&[1], &[-1]], false),
        (&[&[1, -1, 2]], true),
        (&[&[1, 2], &[-1, -2]], true),
        (&[&[1, 1, 2, 2, 3], &[3, 2, 1], &[-1, -1], &[-2], &[-3]], false),
        (&[&[5_000_000, 1], &[-5_000_000, -1], &[1, -5_000_000]], true),
    ];
    for (clauses, is_satisfiable) in cases {
        for mut study in studies() {
            let model = study.solve(&formula_of(clauses), &Budget::default()).unwrap();
            assert_eq!(model.is_some(), is_satisfiable, "{clauses:?}");
        }
    }
}

#[test]
fn a_wide_clause_is_refused_by_number() {
    let outcome = Study::new(Engine::Sequences).solve(&formula_of([&[][..], &[1, 2, 3, 4]]), &Budget::default());
    assert!(matches!(outcome, Err(Error::Argument(message)) if message.starts_with("clause 2 ")));
}

#[test]
fn limits_stop_it_without_a_verdict() {
    let cancelled = Budget::default();
    cancelled.cancel();
    for (formula, budget, limit) in [
        (three_sat(1, 5_000, 20_000), Budget::default().with_memory_limit(1 << 30), Limit::Memory),
        (three_sat(1, 30, 120), cancelled, Limit::Cancelled),
    ] {
        let mut study = Study::new(Engine::Sequences);
        assert!(matches!(study.solve(&formula, &budget), Err(Error::Stopped(found)) if found == limit));
        assert!(study.statistics().contains(&("intersections", 0)));
        assert_eq!(study.paper_verdict(), None);
    }
}

#[test]
fn the_trace_names_the_users_literals() {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&lines);
    let mut study = Study::new(Engine::Sequences).with_trace(move |line| sink.lock().unwrap().push(line.to_owned()));
    let formula = formula_of([[7, 9], [7, -9], [-7, 9], [-7, -9], [3, 7]]);
    assert_eq!(study.solve(&formula, &Budget::default()).unwrap(), None);
    let lines = lines.lock().unwrap();
    for expected in ["pre-processing: 3 is pure", "cell C2 is [7, -9]", "V(7) = 0 by the K-rule; rule 4"] {
        assert!(lines.iter().any(|line| line == expected), "{lines:?}");
    }
}
