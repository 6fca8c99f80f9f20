//! Pseudo-Boolean files, with the competitions' answer lines.

use super::*;

const PACK: &str =
    "* #variable= 3 #constraint= 2\nmin: -6 x1 -8 x2 -1 x3 ;\n-5 x1 -3 x2 -2 x3 >= -7 ;\n+1 ~x2 +1 x3 >= 1 ;\n";

#[test]
fn an_objective_is_optimised_and_may_be_negative() {
    assert_prints("maxsat", PACK, 30, "o -9\ns OPTIMUM FOUND\nv -x1 x2 x3\n");
    let (_, answer) = json_of("maxsat --assume 1", PACK);
    assert_eq!((&answer["value"], &answer["model"]), (&json!("-7"), &json!([1, -2, 3])));
    assert_eq!([krom("maxsat --at-most=-9", PACK).0, krom("maxsat --at-most=-10", PACK).0], [30, 20]);
    assert_prints("maxsat", "max: 2 a 3 b ;\n1 a 1 b = 1 ;", 30, "o 3\ns OPTIMUM FOUND\nv -a b\n");
    assert_prints("maxsat", "soft: 2 ;\n[2] 1 x1 >= 1 ;\n[3] 1 x1 = 0 ;", 20, "s UNSATISFIABLE\n");
}

#[test]
fn the_other_jobs_take_the_constraints_alone() {
    assert_eq!(json_of("count", PACK).1["value"], "5");
    assert!(krom("count", PACK).2.contains("ignores the objective"));
    assert_prints("solve", "+1 x1 ~x2 +1 x3 >= 2 ;", 10, "s SATISFIABLE\nv x1 -x2 x3\n");
    let explained = krom("solve --explain", "1 a 1 b 1 c >= 2 ;\n1 c 1 d 1 e = 1 ;\n2 a 3 b 2 c <= 3 ;").1;
    assert!(explained.contains("+2 a +3 b +2 c <= 3") && !explained.contains("+1 d"), "{explained}");
}

#[test]
fn an_answer_is_checked_on_the_rows() {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("pack.opb");
    std::fs::write(&file, PACK).unwrap();
    let code = |answer: &str| krom(&format!("check {} -", file.display()), answer).0;
    assert_eq!(
        [code(&krom("maxsat", PACK).1), code(&krom("solve", PACK).1), code(&krom("maxsat --json", PACK).1)],
        [0; 3]
    );
    assert_ne!(code("o -15\ns OPTIMUM FOUND\nv x1 x2 x3\n"), 0);
    assert_ne!(code("o -10\ns OPTIMUM FOUND\nv -x1 x2 x3\n"), 0);
}

#[test]
fn a_certificate_is_of_the_rows_as_clauses_or_is_refused_by_name() {
    let directory = tempfile::tempdir().unwrap();
    let proved = |command| krom(&format!("{command} --proof {}", directory.path().join("proof").display()), PACK);
    assert_eq!(proved("maxsat").0, 30);
    let formula = std::fs::read_to_string(directory.path().join("proof.wcnf")).unwrap();
    assert!(
        formula.starts_with("c The objective is -15 plus the cost.") && krom("maxsat", &formula).1.contains("o 6\n")
    );
    let (code, _, error) = proved("solve");
    assert!(code == 1 && error.contains("a linear constraint"), "{error}");
}
