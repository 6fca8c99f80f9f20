//! `compile` and `query`.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use super::{assert_prints, hard_formula, json_of, krom, spawn};

/// A circuit with 2^200 models.
const FREE: &str = "nnf 1 0 200\nA 0\n";

#[test]
fn a_compiled_file_answers_as_its_formula_does() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["circuit.nnf", "circuit.c2d"] {
        let path = folder.path().join(name).display().to_string();
        assert!(krom(&format!("compile examples/espresso.cnf -o {path}"), "").1.starts_with("variables: 11\nnodes: "));
        assert_eq!(std::fs::read_to_string(&path).unwrap().starts_with("nnf"), name.ends_with("c2d"));
        assert_eq!(krom(&format!("query {path} marginals"), ""), krom("query examples/espresso.nnf marginals", ""));
        assert_prints(&format!("query {path} count --queries - --assume Milk"), "0\nBoiler -8\n", 0, "11\n4\n");
    }
    for (format, start) in [("dot", "digraph"), ("svg", "<?xml")] {
        let (_, picture, _) = krom(&format!("compile examples/espresso.cnf -o - --to {format}"), "");
        assert!(picture.starts_with(start) && picture.contains("not CupWarmer"));
    }
}

#[test]
fn a_projection_holds_from_the_count_to_the_check() {
    let (model, show) = ("examples/espresso.cnf", "--show Milk,Carafe,2");
    assert_eq!(json_of(&format!("count {model} {show}"), "").1["value"], "3");
    let (_, circuit, _) = krom(&format!("compile {model} {show} -o -"), "");
    for subject in [format!("{model} {show}"), "-".into()] {
        assert_prints(&format!("query {subject} count"), &circuit, 0, "3\n");
        assert_prints(&format!("query {subject} backbone"), &circuit, 0, "core 2 Heater\n");
        assert_prints(&format!("query {subject} enumerate --assume Carafe"), &circuit, 0, "2 6 8\n");
    }
    let (code, output, _) = krom(&format!("check {model} -"), &circuit);
    assert!(code == 0 && output.contains("projection on the 3 variables"), "{output}");
    assert_eq!(krom(&format!("check {model} - --assume Milk"), &circuit).0, 1);
    assert_eq!(krom("query count --show 1", &circuit).0, 2);
}

#[test]
fn weights_travel_in_the_note_or_come_from_the_source() {
    let (_, noted, _) = krom("compile examples/sprinkler.cnf -o -", "");
    assert_prints("query count --assume Rain", &noted, 0, "1/5 0.2\n");
    assert_prints("query count --unweighted", &noted, 0, "4\n");
    let rain = json!({"variable": 1, "name": "Rain", "value": "1/5", "probability": "1/5", "decimal": "0.2"});
    assert_eq!(json_of("query marginals", &noted).1["marginals"][0], rain);
    let (_, plain, _) = krom("compile examples/sprinkler.cnf -o - --plain", "");
    assert!(!plain.contains("krom"));
    assert_prints("query count --variables 4", &plain, 0, "8\n");
    assert_prints("query count --assume Rain --source examples/sprinkler.cnf", &plain, 0, "1/5 0.2\n");
}

#[test]
fn a_failure_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    std::fs::write(&path, "old").unwrap();
    let pairs: String = (1..=900).map(|pair| format!("{} {} 0\n", 2 * pair - 1, 2 * pair)).collect();
    for (options, input, code, message) in [
        ("--time-limit 0.2", hard_formula(400, 800, 3, true), 3, "circuit: unknown (time limit reached)"),
        ("--to svg", pairs, 1, "ask for DOT instead"),
        ("--show 3", "p cnf 2 0\n".into(), 1, "--show:1:1: expected a literal of a variable from 1 to 2"),
        ("", "p cnf 1 1\n2 0\n".into(), 1, "so a count would be a guess"),
    ] {
        let (exit, output, errors) = krom(&format!("compile -o {} {options}", path.display()), &input);
        assert!(exit == code && (output + &errors).contains(message), "{errors}");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_circuit_with_no_model_answers_every_question() {
    for question in ["count", "marginals", "backbone", "sample", "enumerate"] {
        let (code, answer) = json_of(&format!("query {question}"), "nnf 1 0 2\nO 0 0\n");
        assert_eq!((code, &answer["status"]), (0, &json!("unsatisfiable")));
        assert_eq!(krom(&format!("query {question}"), "f 1 0\n").0, 0);
    }
}

#[test]
fn options_for_another_question_are_usage_errors() {
    for arguments in ["query count --count 2", "query sample --queries x", "query count --queries -", "compile"] {
        assert_eq!(krom(arguments, FREE).0, 2, "{arguments}");
    }
    assert!(krom("count", FREE).2.contains("found a circuit"));
}

#[test]
fn a_limit_ends_enumeration_after_a_whole_model() {
    let (code, output, errors) = krom("query enumerate --time-limit 0.2", FREE);
    assert!(code == 3 && errors.contains("time limit reached"));
    assert!(output.lines().all(|line| line.split(' ').count() == 200));
    let (code, answer) = json_of("query enumerate --time-limit 0.1", FREE);
    assert_eq!((code, &answer["status"], &answer["reason"]), (3, &json!("unknown"), &json!("time limit reached")));
}

#[test]
fn enumeration_ends_when_its_reader_leaves_or_stalls_past_the_limit() {
    for (limit, code) in [("600", 0), ("0.2", 3)] {
        let mut child = spawn(&["query", "enumerate", "--time-limit", limit, "--quiet"]);
        child.stdin.take().unwrap().write_all(FREE.as_bytes()).unwrap();
        let mut pipe = BufReader::new(child.stdout.take().unwrap());
        pipe.read_line(&mut String::new()).unwrap();
        let _left_open = (code != 0).then_some(pipe);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(code), 0));
    }
}
