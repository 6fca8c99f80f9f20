use std::collections::{HashMap, HashSet};

use krom_core::base::Limit;
use krom_core::testing::{formula, models, seeded};
use krom_formats::Reader;
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::check::{Checked, check_proof};

fn with_units(formula: &Formula, units: &[i32]) -> Formula {
    let mut formula = formula.clone();
    units.iter().for_each(|&unit| formula.add_clause(&[unit]).unwrap());
    formula
}

pub(crate) fn assert_right(formula: &Formula, assumptions: &[i32], answer: &Sat) {
    match answer {
        Sat::Satisfiable { model } => assert!(with_units(formula, assumptions).is_satisfied_by(&model.values)),
        Sat::Unsatisfiable { core } => {
            assert!(core.iter().all(|literal| assumptions.contains(literal)));
            assert_eq!(core.iter().collect::<HashSet<_>>().len(), core.len());
            assert!(models(&with_units(formula, core)).is_zero());
        }
    }
}

/// One pigeon more than there are holes.
pub(crate) fn pigeons(holes: i32) -> Formula {
    let mut formula = Formula::default();
    for pigeon in 0..=holes {
        formula.add_clause(&(1..=holes).map(|hole| pigeon * holes + hole).collect::<Vec<_>>()).unwrap();
        for (other, hole) in (0..pigeon).flat_map(|other| (1..=holes).map(move |hole| (other, hole))) {
            formula.add_clause(&[-(pigeon * holes + hole), -(other * holes + hole)]).unwrap();
        }
    }
    formula
}

/// Replays a text proof more strictly than `check_proof`: each hint but the last has one open literal, counting repeats, and
/// no true one. Only the assumptions of the core are given.
fn replay(formula: &Formula, assumptions: &[i32], core: &[i32], proof: &[u8]) {
    let mut clauses: HashMap<i32, Vec<i32>> = (1..).zip(with_units(formula, assumptions).clauses()).collect();
    let mut last = clauses.len() as i32;
    clauses.retain(|&number, clause| number as usize <= formula.clause_count() || core.contains(&clause[0]));
    for line in std::str::from_utf8(proof).unwrap().lines() {
        let numbers: Vec<i32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let parts: Vec<_> = numbers[1..].split(|&number| number == 0).collect();
        if line.contains('d') {
            parts[0].iter().for_each(|number| assert!(clauses.remove(number).is_some()));
            continue;
        }
        let mut falsified: HashSet<i32> = parts[0].iter().copied().collect();
        let has_conflict = parts[1].iter().any(|hint| {
            let open: Vec<_> = clauses[hint].iter().filter(|literal| !falsified.contains(literal)).collect();
            assert!(open.len() <= 1 && open.iter().all(|&&unit| falsified.insert(-unit)), "{line}");
            open.is_empty()
        });
        last += 1;
        assert!(has_conflict && numbers[0] == last, "{line}");
        clauses.insert(last, parts[0].to_vec());
    }
    assert!(clauses[&last].is_empty());
}

fn proof_of(formula: &Formula, assumptions: &[i32], format: ProofFormat) -> (Sat, Vec<u8>) {
    let mut proof = Vec::new();
    let answer = solve_with_proof(formula, assumptions, format, &mut proof, &Options::default(), &Budget::default());
    (answer.unwrap(), proof)
}

fn replayed(formula: &Formula, assumptions: &[i32]) -> Sat {
    let (answer, proof) = proof_of(formula, assumptions, ProofFormat::Text);
    if let Sat::Unsatisfiable { core } = &answer {
        replay(formula, assumptions, core, &proof);
        for proof in [proof, proof_of(formula, assumptions, ProofFormat::Binary).1] {
            let checked =
                check_proof(&with_units(formula, assumptions), Reader::new(&proof[..], "proof"), &Budget::default());
            assert_eq!(checked.unwrap(), Checked::Refutation);
        }
    }
    answer
}

/// Some literals are said twice, so that clauses look wider than they are.
fn question(widest: usize) -> impl Strategy<Value = (Formula, Vec<i32>)> {
    formula(9, widest).prop_flat_map(|plain| {
        let literal = (1..=plain.variables as i32, any::<bool>()).prop_map(|(at, sign)| if sign { at } else { -at });
        (vec(0..4usize, plain.clause_count()), vec(literal, 0..5)).prop_map(move |(repeats, assumptions)| {
            let mut formula = Formula::new(plain.variables).unwrap();
            for (mut clause, repeat) in plain.clauses().zip(repeats) {
                clause.extend(clause.get(repeat).copied());
                formula.add_clause(&clause).unwrap();
            }
            (formula, assumptions)
        })
    })
}

fn assert_follows(formula: &Formula, assumptions: &[i32], explanation: &Explanation) {
    let clauses: Vec<HashSet<i32>> = formula.clauses().map(HashSet::from_iter).collect();
    for step in explanation.chains.iter().flatten() {
        let literals: HashSet<i32> = step.premise.map(|premise| -premise).into_iter().chain(step.conclusion).collect();
        match step.clause {
            Some(number) => assert_eq!(literals, clauses[number - 1]),
            None => assert!(step.premise.is_none() && assumptions.contains(&step.conclusion.unwrap())),
        }
    }
    let ends = |path: &[Step]| {
        assert!(path.windows(2).all(|pair| pair[0].conclusion == pair[1].premise));
        (path[0].premise, path[path.len() - 1].conclusion)
    };
    match &explanation.chains[..] {
        [there, back] => {
            let start = there[0].premise.unwrap();
            assert_eq!([ends(there), ends(back)], [(Some(start), Some(-start)), (Some(-start), Some(start))]);
        }
        [chain] if chain.len() == 1 => assert_eq!(ends(chain), (None, None)),
        [chain] => {
            let (last, path) = chain.split_last().unwrap();
            assert_eq!((ends(path), last.premise), ((None, Some(-last.conclusion.unwrap())), None));
        }
        chains => panic!("{} chains", chains.len()),
    }
}

proptest! {
    #![proptest_config(seeded(800))]

    #[test]
    fn cores_and_proofs_are_right((formula, assumptions) in prop_oneof![question(2), question(4)]) {
        assert_right(&formula, &assumptions, &replayed(&formula, &assumptions));
        let answer = solve_assuming(&formula, &assumptions, &Options::default(), &Budget::default()).unwrap();
        assert_right(&formula, &assumptions, &answer);
    }

    #[test]
    fn every_contradictory_2_cnf_is_explained((formula, assumptions) in question(2)) {
        let explanation = explain(&formula, &assumptions, &Budget::default()).unwrap();
        prop_assert_eq!(explanation.is_some(), models(&with_units(&formula, &assumptions)).is_zero());
        explanation.iter().for_each(|explanation| assert_follows(&formula, &assumptions, explanation));
    }
}

/// Large enough for cycles without units, and for CaDiCaL to learn, simplify and delete.
#[test]
fn proofs_of_larger_formulas_replay() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (variables, clauses, width, rounds) in [(40, 70, 2, 100), (70, 300, 3, 20)] {
        let mut refuted = 0;
        for round in 0..rounds {
            let mut formula = Formula::new(variables).unwrap();
            let mut literals = |count| {
                let chosen = rng.choose_multiple(1..=variables as i32, count);
                chosen.into_iter().map(|variable| if rng.bool() { variable } else { -variable }).collect::<Vec<_>>()
            };
            (0..clauses).for_each(|_| formula.add_clause(&literals(width)).unwrap());
            let assumptions = literals(round % 2 * width);
            refuted += usize::from(matches!(replayed(&formula, &assumptions), Sat::Unsatisfiable { .. }));
            if let Some(explanation) = explain(&formula, &assumptions, &Budget::default()).unwrap() {
                assert_follows(&formula, &assumptions, &explanation);
            }
        }
        assert!(refuted > rounds / 4);
    }
    assert_eq!(replayed(&pigeons(6), &[]), Sat::Unsatisfiable { core: Vec::new() });
}

#[test]
fn a_long_cycle_is_proved_and_a_short_one_preferred() {
    let (mut formula, length) = (Formula::default(), 30_000);
    (1..length).for_each(|at| formula.add_clause(&[-at, at + 1]).unwrap());
    (1..length).for_each(|at| formula.add_clause(&[at, -(at + 1)]).unwrap());
    [[1, length], [-1, -length]].iter().for_each(|clause| formula.add_clause(clause).unwrap());
    assert_eq!(replayed(&formula, &[]), Sat::Unsatisfiable { core: Vec::new() });

    let mut formula = Formula::default();
    let clauses = [[-1, 2], [-2, 3], [-3, 4], [-4, 1], [4, 5], [4, -5], [-4, 6], [-4, -6]];
    clauses.iter().for_each(|clause| formula.add_clause(clause).unwrap());
    let chains = explain(&formula, &[], &Budget::default()).unwrap().unwrap().chains;
    assert_eq!((chains[0][0].premise, chains[0].len(), chains[1].len()), (Some(4), 2, 2));
}

#[test]
fn a_full_writer_or_a_spent_budget_ends_the_search() {
    let (options, budget) = (Options::default(), Budget::default());
    for formula in [pigeons(1), pigeons(14)] {
        let outcome = solve_with_proof(&formula, &[], ProofFormat::Text, &mut [0u8; 3][..], &options, &budget);
        assert!(matches!(outcome, Err(Error::Io { .. })));
    }
    budget.cancel();
    let outcome = solve_with_proof(&pigeons(14), &[], ProofFormat::Text, Vec::new(), &options, &budget);
    assert!(matches!(outcome, Err(Error::Stopped(Limit::Cancelled))));
}
