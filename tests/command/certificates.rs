//! `--proof` on the commands that optimise and count. That outside checkers accept the proofs is for `bench/certify.py`.

use std::fs;

use serde_json::json;

use super::{hard_formula, json_of, krom};

const WCNF: &str = "c 1 Rain\nh 1 2 0\n3 -1 0\n5 -2 0\n";

fn complete_graph(vertices: usize) -> String {
    (0..vertices).flat_map(|first| (0..first).map(move |second| format!("v{first} v{second}\n"))).collect()
}

#[test]
fn the_formula_is_written_only_if_the_checker_cannot_read_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, proof, beside] = ["in.wcnf", "out", "out.wcnf"].map(|name| folder.path().join(name));
    let maxsat = format!("maxsat {} --proof {}", input.display(), proof.display());
    fs::write(&input, WCNF).unwrap();
    let (code, answer) = json_of(&maxsat, "");
    assert_eq!((code, &answer["proof"], &answer["proof_formula"]), (30, &json!(proof), &json!(input)));
    assert!(fs::read_to_string(&proof).unwrap().contains("conclusion BOUNDS 3 3;") && !beside.exists());

    assert_eq!(json_of(&format!("{maxsat} --assume 2"), "").1["proof_formula"], json!(beside));
    assert_eq!(fs::read_to_string(&beside).unwrap(), "h 1 2 0\n3 -1 0\n5 -2 0\nh 2 0\n");

    fs::write(&input, "p wcnf 2 3 9\n0.5 -1 0\n9 1 2 0\n1.5 -2 0\n").unwrap();
    assert_eq!(krom(&format!("{maxsat} --at-most 0.4"), "").0, 20);
    assert_eq!(fs::read_to_string(&beside).unwrap(), "c A weight of 1 stands for 1/2.\n1 -1 0\nh 1 2 0\n3 -2 0\n");
    assert!(fs::read_to_string(&proof).unwrap().contains("conclusion BOUNDS 1 :"));
}

#[test]
fn a_count_refers_to_the_input_only_if_cpog_check_reads_it_alike() {
    let folder = tempfile::tempdir().unwrap();
    let [input, proof, beside] = ["in.cnf", "out", "out.cnf"].map(|name| folder.path().join(name));
    let count = format!("count {} --proof {}", input.display(), proof.display());
    let weighted = "p cnf 1 1\nc p weight 1 0.25 0\nc p weight -1 0.75 0\n1 0\n";
    for (text, formula) in [
        ("c\nc 1 Rain\np cnf 2 1\n1 2 0\n", &input),
        ("p cnf 2 1\n1 2 0", &beside),
        ("c-----\np cnf 2 1\n1 2 0\n", &beside),
        (&format!("c t wmc\n{weighted}"), &input),
        (weighted, &beside),
    ] {
        fs::write(&input, text).unwrap();
        assert_eq!(json_of(&count, "").1["proof_formula"], json!(formula), "{text}");
    }
    fs::write(&input, "c t wmc\np cnf 1 1\nc p weight 1 1/6 0\nc p weight -1 1/2 0\n1 0\n").unwrap();
    assert_eq!(json_of(&count, "").1["value"], "1/6");
    let scaled = "c t wmc\np cnf 1 1\nc p weight 1 0.5 0\nc p weight -1 1.5 0\n1 0\n";
    assert_eq!(fs::read_to_string(&beside).unwrap(), format!("c The weighted count is 3 times the answer.\n{scaled}"));
}

#[test]
fn a_vertexs_name_stays_in_its_comment() {
    let folder = tempfile::tempdir().unwrap();
    let command = format!("graph vertex-cover --format graphml --proof {}", folder.path().join("out").display());
    let graph = r#"<graphml><graph><node id="a&#10;h 0"/><node id="b"/><edge source="a&#10;h 0" target="b"/></graph></graphml>"#;
    assert_eq!(krom(&command, graph).0, 0);
    let formula = fs::read_to_string(folder.path().join("out.wcnf")).unwrap();
    assert_eq!(Vec::from_iter(formula.lines().filter(|line| !line.starts_with('c'))), ["h 1 2 0", "1 -1 0", "1 -2 0"]);
}

#[test]
fn a_limit_leaves_the_older_proof_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("out");
    fs::write(&proof, "older").unwrap();
    let (code, answer) =
        json_of(&format!("maxsat --time-limit 0.2 --proof {}", proof.display()), &hard_formula(300, 9000, 3, true));
    assert_eq!((code, &answer["no_proof"]), (10, &json!("time limit reached")));

    // Cycles and cores bound the cuts of a complete graph badly, so its answer comes long before its proof.
    let (code, output, _) =
        krom(&format!("graph max-cut --time-limit 3 --proof {}", proof.display()), &complete_graph(25));
    assert!(
        code == 0 && output.starts_with("no proof was written: time limit reached\nmaximum cut: 156\n"),
        "{output}"
    );
    assert_eq!((fs::read_to_string(&proof).unwrap(), fs::read_dir(&folder).unwrap().count()), ("older".into(), 1));
}

#[test]
fn what_can_have_no_proof_is_refused() {
    for command in ["maxsat --best 2", "maxsat --engine trie", "count --by-size", "qubo --count-optima"] {
        assert_eq!(krom(&format!("{command} --proof out"), WCNF).0, 2, "{command}");
    }
    let (code, output, errors) = krom("count --proof out", "p cnf 2 1\nc p show 1 0\n1 2 0\n");
    assert!(code == 1 && output.is_empty() && errors.contains("a projected count can have no proof"), "{errors}");
    let (code, output, errors) = krom("maxsat --proof no/such/folder/out", WCNF);
    assert!(code == 1 && output.is_empty() && errors.contains("cannot write no/such/folder/out"), "{errors}");
}
