mod circuits;
mod proofs;

use krom_core::base::{Budget, Result};
use krom_core::formula::assignments;
use krom_core::testing::{formula, seeded, weighted_formula};
use krom_formats::Reader;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Checked, check};

const CNF: &str = "p cnf 3 2\n1 2 0\n-1 3 0\n";
const EITHER: &str = "p cnf 3 1\n1 2 0\n";
const WCNF: &str = "h 1 2 0\n3 -1 0\n5 -2 0\n";

fn checked(problem: &str, answer: impl AsRef<[u8]>) -> Result<Checked> {
    let (problem, answer) = (Reader::new(problem.as_bytes(), "in"), Reader::new(answer.as_ref(), "answer"));
    check(problem, Some(answer), None, &Budget::default()).map(|parsed| parsed.problem)
}

#[track_caller]
fn assert_rejected(outcome: Result<Checked>, words: &str) {
    assert!(matches!(&outcome, Ok(Checked::Rejected { reason }) if reason.contains(words)), "{outcome:?}");
}

#[track_caller]
fn assert_unreadable(outcome: Result<Checked>, start: &str) {
    assert!(outcome.as_ref().is_err_and(|error| error.to_string().starts_with(start)), "{outcome:?}");
}

#[test]
fn models_are_read_in_every_solvers_form() {
    for answer in [
        "c banner\ns SATISFIABLE\nv 1 -2\nc between\nv 3\nv 0\nc time\n",
        "SAT\n1 -2 3 0\n",
        "=====\n| table |\nSATISFIABLE\nv 3 1 0",
        "\u{feff}S satisfiable\r\nV +1 3 0\r\n",
        "v 101\n",
        "-1 2\n",
        "{\n \"status\": \"satisfiable\", \"model\": [1, -2, 3], \"warnings\": []\n}",
    ] {
        assert_eq!(checked(CNF, answer).unwrap(), Checked::Model, "{answer}");
    }
    assert_eq!(checked("p cnf 2 2\n1 0\n2 -2 0\n", "v 1 0\n").unwrap(), Checked::Model);
    assert_eq!(checked("p cnf 0 0\n", "s SATISFIABLE\nv 0\n").unwrap(), Checked::Model);
}

#[test]
fn costs_are_read_in_every_solvers_form() {
    for values in ["v 10", "v 1 0", "v 1\nv 0", "v 1 -2", "v -2 1 0"] {
        for answer in [format!("o 8\no 3\ns OPTIMUM FOUND\n{values}\n"), format!("{values}\ns SATISFIABLE\n")] {
            assert_eq!(checked(WCNF, &answer).unwrap(), Checked::Cost { cost: 3, value: 3.into() }, "{answer}");
        }
    }
    let json = r#"{"status":"optimum","value":"3","model":[1,-2]}"#;
    assert_eq!(checked(WCNF, json).unwrap(), Checked::Cost { cost: 3, value: 3.into() });
    assert_eq!(checked(CNF, "o 1\nv 000\n").unwrap(), Checked::Cost { cost: 1, value: 1.into() });
    assert_eq!(checked("", "o 0\ns OPTIMUM FOUND\nv\n").unwrap(), Checked::Cost { cost: 0, value: 0.into() });
}

#[test]
fn wrong_or_missing_evidence_is_rejected() {
    for (problem, answer, words) in [
        (CNF, "v 1 2 -3 0", "clause 2, `-1 3 0`"),
        (CNF, "v 1 0", "variable 3 has no value"),
        (CNF, "v 1 -1 3 0", "both true and false"),
        (CNF, "v 1 3 4 0", "only 3"),
        (CNF, "s SATISFIABLE", "`v` lines"),
        (CNF, "s UNSATISFIABLE", "--proof"),
        (CNF, "UNSAT\nv 1 3 0", "gives a model"),
        (CNF, "s UNKNOWN\nv 1 3 0", "claims nothing"),
        (CNF, "c nothing", "empty"),
        (CNF, "s SATISFIABLE\nc s exact arb int 4", "krom compile"),
        (EITHER, "2\n", "krom compile"),
        (CNF, "s mc 4", "krom compile"),
        (CNF, r#"{"status":"satisfiable","value":"4"}"#, "krom compile"),
        (WCNF, "o 2\nv 10", "costs 3, not the stated 2"),
        (WCNF, "o 0\nv 00", "hard clause 1"),
        (WCNF, "o 3\nv 1", "cost is open"),
        (WCNF, "o 3\nv 101", "only 2"),
        (WCNF, "t 1 0", "WCNF"),
    ] {
        assert_rejected(checked(problem, answer), words);
    }
}

#[test]
fn malformed_answers_get_located_errors() {
    for (answer, start) in [
        ("s SATISFIABLE\nv 1 x 0", "answer:2:5: expected a literal"),
        ("v 1 3 0\nv 2 0", "answer:2:3: expected nothing after"),
        ("s SATISFIABLE\ns UNSATISFIABLE", "answer:2:1: this status differs"),
        ("s MAYBE", "answer:1:3: expected SATISFIABLE"),
        ("o one", "answer:1:3: expected a whole cost"),
        (CNF, "answer:1:1: expected a line of an answer"),
        ("{\"status\":\n7}", "answer:2:1: expected krom's JSON"),
        (r#"{"status":"satisfiable","model":[0]}"#, "answer:1:1: expected literals"),
    ] {
        assert_unreadable(checked(CNF, answer), start);
    }
}

fn listed(literals: &[i32]) -> String {
    literals.iter().map(|literal| format!("{literal} ")).chain(["0\n".into()]).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_partial_model_passes_just_if_every_completion_does(
        formula in formula(6, 3),
        values in vec(prop::option::weighted(0.85, any::<bool>()), 6),
    ) {
        let values = &values[..formula.variables];
        let literals = Vec::from_iter(values.iter().zip(1..).filter_map(|(value, x)| Some(if (*value)? { x } else { -x })));
        let is_true = assignments(formula.variables)
            .filter(|full| full.iter().zip(values).all(|(&full, value)| value.is_none_or(|value| value == full)))
            .all(|full| formula.is_satisfied_by(&full));
        let outcome = checked(&formula.to_string(), format!("s SATISFIABLE\nv {}", listed(&literals))).unwrap();
        prop_assert_eq!(outcome.is_verified(), is_true);
    }

    #[test]
    fn a_cost_passes_just_if_it_is_the_models(
        formula in weighted_formula(5, 3),
        values in vec(any::<bool>(), 5),
        error in 0..2u128,
    ) {
        let values = &values[..formula.variable_count()];
        let line = |weight: String, clause: &[krom_core::formula::Lit]| {
            weight + " " + &listed(&Vec::from_iter(clause.iter().map(|literal| literal.to_dimacs())))
        };
        let mut text = format!("p wcnf {} {}\n", values.len(), formula.clause_count());
        text.extend(formula.hard.clauses.iter().map(|clause| line("h".into(), clause)));
        text.extend(formula.soft.iter().zip(&formula.notes).map(|(clause, note)| line(note.weight.to_string(), clause)));
        let (cost, bits) = (formula.cost(values), String::from_iter(values.iter().map(|&value| if value { '1' } else { '0' })));
        let outcome = checked(&text, format!("o {}\nv {bits}\n", cost.unwrap_or(0) + error)).unwrap();
        prop_assert_eq!(outcome.is_verified(), cost.is_some() && error == 0);
    }

    #[test]
    fn no_text_is_evidence_for_a_model_of_a_contradiction(answer in "([svotafcLAO{}]|SAT|nnf|-?[0-3]|[ \n]{1,2}){0,30}") {
        let outcome = checked("p cnf 2 2\n1 0\n-1 0\n", answer);
        prop_assert!(!matches!(outcome, Ok(Checked::Model | Checked::Cost { cost: 0, .. })), "{outcome:?}");
    }
}
