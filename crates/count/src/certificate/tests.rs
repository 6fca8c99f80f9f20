//! Replays the written text by the rules of CPOG, and holds the graph's count against brute force.

use std::collections::{BTreeMap, BTreeSet};

use krom_core::base::{Error, Limit};
use krom_core::formula::assignments;

use super::*;

#[derive(Default)]
struct Replay {
    clauses: BTreeMap<i32, Vec<i32>>,
    defining: BTreeSet<i32>,
    /// By variable or node: the variables below it, and the share of assignments that make it true.
    values: BTreeMap<i32, (u64, f64)>,
}

impl Replay {
    fn assert_follows(&self, clause: &[i32], hints: &[i32]) {
        let mut false_literals = BTreeSet::from_iter(clause.iter().copied());
        if clause.iter().any(|literal| false_literals.contains(&-literal)) {
            return;
        }
        for hint in hints {
            let mut left = BTreeSet::from_iter(self.clauses[hint].iter().filter(|it| !false_literals.contains(it)));
            let Some(unit) = left.pop_first() else { return };
            assert!(left.is_empty() && false_literals.insert(-unit), "hint {hint} for {clause:?} is not unit");
        }
        panic!("no conflict for {clause:?}");
    }

    fn define(&mut self, id: i32, node: i32, children: &[i32], is_sum: bool) {
        let (sign, mut below, mut share) = if is_sum { (-1, 0, 0.0) } else { (1, 0, 1.0) };
        let mut clauses = vec![vec![sign * node]];
        for &child in children {
            let (variables, value) = self.values[&child.abs()];
            let value = if child < 0 { 1.0 - value } else { value };
            assert!(is_sum || below & variables == 0);
            (below, share) = (below | variables, if is_sum { share + value } else { share * value });
            clauses[0].push(-sign * child);
            clauses.push(vec![-sign * node, sign * child]);
        }
        assert!(self.values.insert(node, (below, share)).is_none());
        for (id, clause) in (id..).zip(clauses) {
            assert!(self.defining.insert(id) && self.clauses.insert(id, clause).is_none());
        }
    }
}

/// Exact for up to 53 variables.
fn certified_count(formula: &Formula) -> f64 {
    let (mut text, mut root, mut replay) = (Vec::new(), 0, Replay::default());
    prove(formula, &mut text, 0, &Budget::default()).unwrap();
    replay.clauses.extend((1..).zip(formula.clauses()));
    replay.values.extend((1..=formula.variables as i32).map(|variable| (variable, (1 << variable, 0.5))));
    for line in String::from_utf8(text).unwrap().lines() {
        let numbers = Vec::from_iter(line.split(' ').filter_map(|word| word.parse::<i32>().ok()));
        let lists = Vec::from_iter(numbers[1..].split(|&number| number == 0));
        let (id, list) = (numbers[0], lists[0]);
        match line.chars().find(char::is_ascii_alphabetic).unwrap() {
            'r' => root = id,
            'p' => replay.define(id, list[0], &list[1..], false),
            's' => {
                assert!(list[3..].iter().all(|hint| replay.defining.contains(hint)));
                replay.assert_follows(&[-list[1], -list[2]], &list[3..]);
                replay.define(id, list[0], &list[1..3], true);
            }
            'a' => {
                replay.assert_follows(list, lists[1]);
                assert!(replay.clauses.insert(id, list.to_vec()).is_none());
            }
            command => {
                let clause = replay.clauses.remove(&id).unwrap();
                assert!(command == 'd' && !replay.defining.contains(&id));
                replay.assert_follows(&clause, list);
            }
        }
    }
    replay.clauses.retain(|id, _| !replay.defining.contains(id));
    assert_eq!(Vec::from_iter(replay.clauses.into_values()), [[root]]);
    replay.values[&root].1 * 2f64.powi(formula.variables as i32)
}

fn random_formula(rng: &mut fastrand::Rng, variables: usize, clauses: usize, widths: &[usize]) -> Formula {
    let mut formula = Formula::new(variables).unwrap();
    for _ in 0..clauses {
        let width = *rng.choice(widths).unwrap();
        let literal = |_| rng.i32(1..=variables as i32) * if rng.bool() { 1 } else { -1 };
        formula.add_clause(&Vec::from_iter((0..width).map(literal))).unwrap();
    }
    formula
}

#[test]
fn small_proofs_replay_and_agree_with_brute_force() {
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let variables = rng.usize(1..=10);
        let widths = rng.choice([&[0, 1, 2, 3, 4, 5][..], &[1, 2, 3], &[2], &[3], &[2, 3, 6], &[4]]).unwrap();
        let clauses = rng.usize(..=variables << (seed % 4));
        let formula = random_formula(&mut rng, variables, clauses, widths);
        let models = assignments(variables).filter(|values| formula.is_satisfied_by(values)).count();
        assert_eq!(certified_count(&formula), models as f64, "seed {seed}");
    }
}

/// These have failed branches, and components that recur.
#[test]
fn larger_proofs_replay_and_agree_with_the_counter() {
    for seed in 0..30 {
        let (clauses, widths) = [(40, &[2, 3][..]), (110, &[3]), (140, &[3])][seed as usize % 3];
        let formula = random_formula(&mut fastrand::Rng::with_seed(seed), 30, clauses, widths);
        let count = crate::testing::count(&formula, 0, &Budget::default().with_threads(1)).unwrap();
        assert_eq!(dashu_int::UBig::from(certified_count(&formula) as u128), count, "seed {seed}");
    }
}

#[test]
fn a_hard_proof_stops_at_the_memory_limit() {
    let formula = random_formula(&mut fastrand::Rng::with_seed(1), 150, 300, &[3]);
    let outcome = prove(&formula, &mut std::io::sink(), 0, &Budget::default().with_portion(1 << 19));
    assert!(matches!(outcome, Err(Error::Stopped(Limit::Memory))));
}
