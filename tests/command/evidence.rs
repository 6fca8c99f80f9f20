//! `solve` with `--proof`, `--assume` and `--explain`.

use std::fs;

use serde_json::json;

use super::{assert_prints, hard_formula, json_of, krom};

const CYCLE: &str = "c 1 Rain\np cnf 3 4\n-1 2 0\n-1 -2 0\n\n1 3 0\n1 -3 0\n";

#[test]
fn a_proof_file_appears_only_when_it_is_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.lrat");
    let solve = format!("solve --proof {}", path.display());
    assert_prints(&solve, CYCLE, 20, "s UNSATISFIABLE\n");
    assert_prints(&solve, "p cnf 1 1\n1 0\n", 10, "c no proof was written\ns SATISFIABLE\nv 1 0\n");
    let stopped = "c no proof was written\nc time limit reached\ns UNKNOWN\n";
    assert_prints(&format!("{solve} --time-limit 0.2"), &hard_formula(900, 4200, 3, true), 0, stopped);
    assert_eq!(fs::read_to_string(&path).unwrap(), "5 -1 0 1 2 0\n6 0 5 3 4 0\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(json_of(&format!("{solve} --binary-proof"), CYCLE).1["proof"], json!(path));
    assert_eq!(fs::read(&path).unwrap(), b"a\x0a\x03\0\x02\x04\0a\x0c\0\x0a\x06\x08\0");
    assert_eq!(krom(&format!("{solve} {}", path.display()), "").0, 2);
}

#[test]
fn a_proof_that_cannot_be_written_is_an_error() {
    let (code, output, errors) = krom("solve --proof no/such/folder/out.lrat", CYCLE);
    assert!(code == 1 && output.is_empty() && errors.contains("cannot write no/such/folder/out.lrat"), "{errors}");
    for misuse in ["--proof no/such/out.lrat --engine fgpra", "--proof -", "--binary-proof"] {
        assert_eq!(krom(&format!("solve {misuse}"), CYCLE).0, 2);
    }
}

#[test]
fn assumptions_give_a_model_or_a_core() {
    let input = "c 1 Rain\np cnf 3 1\n-1 2 0\n";
    assert_prints("solve --assume Rain,-3", input, 10, "s SATISFIABLE\nv 1 2 -3 0\n");
    assert_prints("solve --assume Rain,3,-2", input, 20, "c core 1 -2 0 (Rain, not 2)\ns UNSATISFIABLE\n");
    assert_prints("solve --assume 2", "p cnf 2 2\n1 0\n-1 0\n", 20, "c core 0\ns UNSATISFIABLE\n");
    let (_, answer) = json_of("solve --assume 1,3,-2", input);
    assert_eq!((&answer["core"], &answer["names"]), (&json!([1, -2]), &json!({"1": "Rain"})));
    assert_eq!(json_of("solve --assume 1,3,-2 --engine fgpra", input).1["core"], json!([1, 3, -2]));
    assert_eq!(krom("solve --assume 4", input).0, 1);
}

#[test]
fn an_explanation_has_names_clauses_and_lines() {
    let text = "c suppose Rain:
c   Rain implies 2 (clause 1, line 3)
c   2 implies not Rain (clause 2, line 4)
c suppose not Rain:
c   not Rain implies 3 (clause 3, line 6)
c   3 implies Rain (clause 4, line 7)
c so Rain can be neither true nor false
s UNSATISFIABLE
";
    assert_prints("solve --explain", CYCLE, 20, text);
    let step = json!({"from": -1, "to": 3, "clause": 3, "line": 6});
    assert_eq!(json_of("solve --explain", CYCLE).1["explanation"][1][0], step);
    let empty = "c an empty clause cannot hold (clause 2, line 3)\ns UNSATISFIABLE\n";
    assert_prints("solve --explain", "p cnf 1 2\n1 0\n0\n", 20, empty);
}

#[test]
fn explain_says_where_it_does_not_apply() {
    let input = "p cnf 3 1\n1 2 3 0\n";
    assert_eq!(json_of("solve --explain", input).1["no_explanation"], "there is a model");
}

#[test]
fn wider_clauses_are_explained_by_a_minimal_set() {
    let input = "c 1 Rain\np cnf 4 3\n1 2 3 0\n3 4 0\nx2 3 -4 0\n";
    let (code, output, _) = krom("solve --explain --assume -1,-2,-3", input);
    assert!(code == 20 && output.starts_with("c these cannot hold together:\nc   assumed: not "), "{output}");
    let reason = json!({"text": "x2 3 -4 0", "file": null, "line": 5, "clause": null});
    let refusal = json!({"assumptions": [2, 3, 4], "reasons": [reason]});
    assert_eq!(json_of("solve --explain --assume 2,3,4", input).1["refusal"], refusal);
}
