//! `krom check` on what the other commands print.

use serde_json::json;

use super::{assert_prints, json_of, krom};

#[test]
fn kroms_own_answers_pass_through_a_pipe() {
    for (command, file, status) in [
        ("solve", "bicycle.cnf", "satisfiable"),
        ("solve --json", "bicycle.cnf", "satisfiable"),
        ("maxsat --culprits", "seating.wcnf", "feasible"),
        ("maxsat --json", "bicycle.cnf", "feasible"),
        ("compile -o - --to c2d", "sprinkler.cnf", "satisfiable"),
    ] {
        let (_, answer, _) = krom(&format!("{command} examples/{file}"), "");
        let (code, verdict) = json_of(&format!("check examples/{file}"), &answer);
        assert_eq!((code, &verdict["verified"], &verdict["status"]), (0, &json!(true), &json!(status)), "{command}");
    }
}

#[test]
fn a_proof_needs_no_answer() {
    let verified = "c the proof shows that there is no model\ns VERIFIED\n";
    assert_prints("check examples/triangle.cnf --proof -", "7 1 0 1 3 6 0\n8 0 7 2 4 5 0\n", 0, verified);
    assert_prints("check examples/triangle.cnf - --proof examples/triangle.lrat", "UNSAT\n", 0, verified);
    assert_eq!(krom("check - - --proof examples/triangle.lrat", "").0, 2);
}

#[test]
fn what_is_not_verified_exits_with_1_and_says_why() {
    let (_, count, _) = krom("count examples/bicycle.cnf", "");
    let (code, verdict) = json_of("check examples/bicycle.cnf -", &count);
    assert_eq!((code, &verdict["verified"], &verdict["status"]), (1, &json!(false), &json!("unknown")));
    assert!(verdict["reason"].as_str().unwrap().contains("a count carries no evidence"));
    let stopped = "c time limit reached\ns NOT VERIFIED\n";
    assert_prints("check examples/espresso.cnf examples/espresso.nnf --time-limit 0", "", 1, stopped);
}

#[test]
fn assumptions_are_spelt_and_numbered_as_in_solve() {
    let folder = tempfile::tempdir().unwrap();
    let proof = format!("examples/bicycle.cnf --proof {}", folder.path().join("proof").display());
    let clash = "--assume ChildSeat,Motor --assume CarbonFrame";
    assert_eq!(krom(&format!("solve {proof} {clash}"), "").0, 20);
    let (code, verdict) = json_of(&format!("check {proof} {clash}"), "");
    assert_eq!((code, &verdict["evidence"], &verdict["assumptions"]), (0, &json!("proof"), &json!([6, 1, 7])));
    assert_eq!(krom(&format!("check {proof} --assume ChildSeat,Motor,-CarbonFrame"), "").0, 1);
    assert_eq!(krom(&format!("check {proof}"), "").0, 1);

    let model = krom("solve examples/bicycle.cnf --assume Motor", "").1;
    assert_eq!(krom("check examples/bicycle.cnf --assume Motor", &model).0, 0);
    assert_eq!(krom("check examples/bicycle.cnf --assume -Motor", &model).0, 1);
    // As soft clauses, the assumptions could be given up.
    let costed = format!("o 1\n{model}");
    assert!(krom("check examples/bicycle.cnf --assume -Motor", &costed).1.ends_with("s NOT VERIFIED\n"));
}
