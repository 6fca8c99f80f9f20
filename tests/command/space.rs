//! `--count-optima`, `--all-optima` and `--best`, and the core of `maxsat --assume`.

use super::*;

const CHOICE: &str = "h 1 2 0\n3 -1 0\n5 -2 0\n";

#[test]
fn lists_and_counts_have_their_fields_and_lines() {
    let lines = "c solution 1: cost 3\nv 10\nc solution 2: cost 5\nv 01\no 3\nc solutions: 2\ns OPTIMUM FOUND\n";
    assert_prints("maxsat --best 2", CHOICE, 30, lines);
    assert_prints("maxsat --count-optima", CHOICE, 30, "o 3\nc optima: 1\ns OPTIMUM FOUND\nv 10\n");
    let (code, answer) = json_of("graph max-clique --all-optima --count-optima", "a b\nb c\n");
    assert_eq!((code, &answer["optima"], &answer["complete"]), (0, &json!("2"), &json!(true)));
    let witnesses = Vec::from_iter(answer["solutions"].as_array().unwrap().iter().map(|it| &it["witness"]));
    assert!(witnesses.len() == 2 && witnesses.contains(&&json!(["a", "b"])) && witnesses.contains(&&json!(["b", "c"])));
    let (code, answer) = json_of("maxsat --best 3 --count-optima", "h 1 0\nh -1 0\n");
    assert_eq!((code, &answer["optima"], &answer["solutions"]), (20, &json!("0"), &json!([])));
}

#[test]
fn an_endless_list_ends_at_a_limit_and_says_so() {
    let (code, answer) = json_of("maxsat --all-optima --time-limit 0.3", "p cnf 80 0\n");
    assert_eq!((code, &answer["complete"]), (10, &json!(false)));
    assert_eq!(answer["proved"], answer["solutions"].as_array().unwrap().len());
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    for options in ["--best 0", "--best 2 --all-optima", "--count-optima --at-most 3", "--all-optima --engine trie"] {
        assert_eq!(krom(&format!("maxsat examples/seating.wcnf {options}"), "").0, 2, "{options}");
    }
}

#[test]
fn refused_assumptions_have_a_core() {
    let (code, answer) = json_of("maxsat --assume=-1,-2", CHOICE);
    assert_eq!((code, answer["core"].as_array().unwrap().len()), (20, 2));
}
