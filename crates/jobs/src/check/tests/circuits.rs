use krom_core::base::Budget;
use krom_core::circuit::CircuitFormat;
use krom_core::formula::{Formula, assignments};
use krom_core::testing::{formula, models, seeded};
use krom_formats::Reader;
use proptest::prelude::*;
use proptest::sample::Index;

use super::{EITHER, assert_rejected, assert_unreadable, checked};
use crate::check::Checked;

fn count(problem: &str, circuit: impl AsRef<[u8]>) -> Option<String> {
    match checked(problem, circuit) {
        Ok(Checked::Circuit { count, .. }) => Some(count.to_string()),
        _ => None,
    }
}

fn compiled(formula: &Formula, format: CircuitFormat) -> String {
    let (budget, mut text) = (Budget::default().with_threads(1), Vec::new());
    crate::compile::compile(formula, &Default::default(), &budget).unwrap().write(format, &mut text, &budget).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn other_tools_circuits_are_counted() {
    for circuit in [
        "o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\n",
        "1 2 1 0\n1 2 2 -1 0\nt 2 0\no 1 0\n",
        "nnf 5 4 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n",
        "o 1 0\nt 2 0\n1 2 1 2 0\n1 2 -1 2 0\n1 2 1 -2 0\n",
    ] {
        assert_eq!(count(EITHER, circuit).as_deref(), Some("6"), "{circuit}");
    }
    // The branches, 1 = 2 and 1 != 2, differ in no literal.
    let parity = "o 1 0\no 2 0\no 3 0\nt 4 0\n1 2 0\n1 3 0\n2 4 1 2 0\n2 4 -1 -2 0\n3 4 1 -2 0\n3 4 -1 2 0\n";
    assert_eq!(count("p cnf 2 0\n", parity).as_deref(), Some("4"));
    assert_eq!(count("p cnf 1 2\n1 0\n-1 0\n", "f 1 0\n").as_deref(), Some("0"));
    let weighted = checked("p cnf 2 1\nc p weight 1 0.25 0\n1 0\n", "o 1 0\nt 2 0\n1 2 1 0\n").unwrap();
    assert_eq!(weighted, Checked::Circuit { shown: None, count: 2.into(), weight: "1/2".parse().ok() });
}

#[test]
fn corrupted_circuits_are_rejected() {
    for (circuit, words) in [
        ("o 1 0\nt 2 0\n1 2 1 0\n1 2 2 0\n", "not deterministic: two branches of the disjunction on line 1"),
        ("o 1 0\nt 2 0\n1 2 1 1 0\n1 2 -1 2 0\n", "not decomposable"),
        ("o 1 0\no 2 0\nt 3 0\n1 2 1 0\n1 2 -1 0\n2 3 1 0\n2 3 -1 2 0\n", "not decomposable"),
        ("o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 -2 0\n", "breaks clause 1"),
        ("t 1 0\n", "breaks clause 1"),
        ("o 1 0\nt 2 0\n1 2 1 0\n", "the circuit lacks"),
        ("o 1 0\nt 2 0\n1 2 1 3 0\n1 2 -1 2 0\n", "the circuit lacks"),
        ("o 1 0\nt 2 0\n1 2 1 2 0\n1 2 -1 2 0\n1 2 1 -2 3 0\n", "the circuit lacks"),
        ("f 1 0\n", "the circuit lacks"),
    ] {
        assert_rejected(checked(EITHER, circuit), words);
    }
    assert_unreadable(checked(EITHER, "o 1 0\nt 2 0\n1 2 4 0\n"), "answer:3:5: variable 4 is above");
    assert_unreadable(checked(EITHER, "o 1 0\n1 1 1 0\n"), "answer:2:1: this arc closes a cycle");
}

/// A diagram that owes nothing to the clauses: it shares equal truth tables, and decides variables in order.
fn diagram(formula: &Formula) -> String {
    let whole = Vec::from_iter(assignments(formula.variables).map(|values| formula.is_satisfied_by(&values)));
    let (mut tables, mut text, mut next) = (vec![whole], String::new(), 0);
    while let Some(table) = tables.get(next).cloned() {
        next += 1;
        if let [value] = table[..] {
            text += &format!("{} {next} 0\n", if value { 't' } else { 'f' });
            continue;
        }
        text += &format!("o {next} 0\n");
        let (variable, (low, high)) = (table.len().ilog2(), table.split_at(table.len() / 2));
        let sides = [(low, format!("-{variable}")), (high, variable.to_string())];
        for (half, literal) in if low == high { vec![(low, String::new())] } else { sides.into() } {
            if !tables.iter().any(|table| table == half) {
                tables.push(half.to_vec());
            }
            text += &format!("{next} {} {literal} 0\n", 1 + tables.iter().position(|table| table == half).unwrap());
        }
    }
    text
}

fn circuit_of(formula: &Formula, kind: usize) -> String {
    [CircuitFormat::PlainD4, CircuitFormat::C2d].get(kind).map_or_else(|| diagram(formula), |&to| compiled(formula, to))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_circuit_passes_just_for_formulas_with_its_models(formula in formula(9, 4), kind in 0..3usize, lost: Index) {
        let (circuit, expected) = (circuit_of(&formula, kind), models(&formula));
        prop_assert_eq!(count(&formula.to_string(), &circuit), Some(expected.to_string()));

        let (mut weaker, lost) = (Formula::new(formula.variables).unwrap(), lost.index(formula.clause_count().max(1)));
        let kept = formula.clauses().enumerate().filter(|&(index, _)| index != lost);
        kept.for_each(|(_, clause)| weaker.add_clause(&clause).unwrap());
        let is_same = models(&weaker) == expected;
        prop_assert_eq!(count(&weaker.to_string(), &circuit).is_some(), is_same);
        prop_assert_eq!(count(&formula.to_string(), circuit_of(&weaker, kind)).is_some(), is_same);
    }

    #[test]
    fn a_mutated_circuit_passes_only_with_the_formulas_models(
        formula in formula(7, 3),
        kind in 0..3usize,
        changes: [(Index, Index); 8],
    ) {
        let original = circuit_of(&formula, kind);
        let words = Vec::from_iter(original.split(' '));
        for (to, from) in changes {
            let mut mutant = words.clone();
            *to.get_mut(&mut mutant) = words[from.index(words.len())];
            let text = mutant.join(" ");
            let Some(count) = count(&formula.to_string(), &text) else { continue };
            prop_assert_eq!(count, models(&formula).to_string());
            let circuit = Reader::new(text.as_bytes(), "in").circuit(Some(formula.variables), &Budget::default());
            let circuit = circuit.unwrap().problem;
            prop_assert!(assignments(formula.variables).all(|x| circuit.holds(&x) == formula.is_satisfied_by(&x)));
        }
    }
}
