//! `query` on formulas and feature models: anomalies, explanations, and queries through a pipe.

use std::io::{BufRead, BufReader, Read, Write};

use serde_json::{Value, json};

use super::{assert_prints, json_of, krom, spawn};

const CAMERA: &str = "query examples/camera.uvl";

#[test]
fn a_circuit_and_its_formula_have_the_same_atomic_sets() {
    for file in ["examples/espresso.cnf", "examples/espresso.nnf"] {
        assert_prints(&format!("query {file} atomic-sets"), "", 0, "Machine, Heater\n");
        let (_, answer) = json_of(&format!("query {file} atomic-sets --assume Compact"), "");
        assert_eq!(answer["atomic_sets"][0], json!(["Machine", "Heater", "Thermoblock", "Compact"]));
    }
    let chain = "p cnf 3 3\n-1 2 0\n-2 3 0\n-3 1 0\n";
    assert_eq!(json_of("query atomic-sets --show 1,3", chain).1["atomic_sets"], json!([["1", "3"]]));
    assert_prints("query atomic-sets", "p cnf 2 0\n", 0, "no two variables are always equal\n");
    assert_eq!(json_of("query atomic-sets", "p cnf 2 0\n").1["atomic_sets"], json!([]));
}

#[test]
fn the_members_of_a_group_are_optional_unless_it_needs_them_all() {
    let groups = "\t\tor\n\t\t\tA\n\t\t\tB\n\t\tor\n\t\t\tOnly\n\t\t[2..2]\n\t\t\tLeft\n\t\t\tRight\n";
    let (_, answer) = json_of("query false-optional", &format!("features\n\tRoot\n{groups}constraints\n\tB => A\n"));
    assert_eq!(answer["false_optional"], json!(["A"]));
}

#[test]
fn anomalies_come_with_the_users_statements() {
    let (_, answer) = json_of(&format!("{CAMERA} false-optional --explain"), "");
    let reason = json!({"text": "Video => Cooling", "file": "examples/camera.uvl", "line": 25, "clause": null});
    assert_eq!(answer["false_optional"], json!(["Cooling"]));
    assert_eq!(answer["explanations"][0]["reasons"], json!([reason]));
    let (_, answer) = json_of(&format!("{CAMERA} backbone --explain --assume Sealed,WiFi"), "");
    let flash = answer["explanations"].as_array().unwrap().iter().find(|it| it["name"] == "Flash").unwrap();
    assert_eq!((flash["assumptions"].as_array().unwrap().len(), &flash["reasons"][0]["line"]), (1, &json!(27)));
    assert_eq!(answer["explanations"].as_array().unwrap().len(), answer["dead"].as_array().unwrap().len());
}

#[test]
fn every_question_explains_a_refused_selection() {
    let text = "these cannot hold together:\n  assumed: Video\n  assumed: not Cooling\n  examples/camera.uvl:25: Video => Cooling\n";
    for question in ["count", "marginals", "backbone", "atomic-sets", "false-optional", "sample", "enumerate", "t-wise"]
    {
        let arguments = format!("{CAMERA} {question} --explain --assume Video,WiFi,-Cooling");
        assert!(krom(&arguments, "").1.ends_with(text), "{question}");
        let (code, answer) = json_of(&arguments, "");
        assert_eq!((code, &answer["status"]), (0, &json!("unsatisfiable")));
        assert_eq!(answer["refusal"]["reasons"][0]["line"], 25);
    }
    let void = "0\nthese cannot hold together:\n  clause 1, line 2: 1\n  clause 3, line 4: not 1\n";
    assert_prints("query count --explain", "p cnf 2 3\n1 0\n2 0\n-1 0\n", 0, void);
}

#[test]
fn a_question_says_what_it_needs() {
    for (arguments, code, message) in [
        ("espresso.cnf false-optional", 1, "need a feature tree"),
        ("espresso.nnf false-optional", 1, "need a feature tree"),
        ("espresso.nnf t-wise", 1, "in place of its circuit"),
        ("espresso.nnf backbone --explain", 1, "in place of its circuit"),
        ("espresso.nnf count --show 1", 2, "--show projects a formula"),
        ("espresso.cnf", 2, "expected a question: count, "),
        ("espresso.cnf --seed 1 t-wise --strength 4", 2, "1..=3"),
        ("espresso.cnf count --strength 2", 2, "goes with `t-wise`"),
    ] {
        let (exit, output, errors) = krom(&format!("query examples/{arguments}"), "");
        assert!(exit == code && output.is_empty() && errors.contains(message), "{arguments}: {errors}");
    }
}

#[test]
fn a_t_wise_sample_is_listed_as_models() {
    let (_, output, _) = krom("query t-wise --names", "c 1 A\nc 2 B\np cnf 2 1\n1 2 0\n");
    let mut lines = Vec::from_iter(output.lines());
    lines.sort_unstable();
    assert_eq!(lines, ["A", "A, B", "B"]);
    assert_eq!(json_of("query t-wise --strength 3", "p cnf 3 0\n").1["models"].as_array().unwrap().len(), 8);
}

/// Sends each query only once the last has been answered, and then a bad one. Returns the lines of the output.
fn converse(arguments: &str) -> Vec<String> {
    let arguments = format!("query {arguments} count --queries - --time-limit 20");
    let mut child = spawn(&Vec::from_iter(arguments.split(' ')));
    let (mut queries, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut lines = Vec::new();
    for query in ["0\n", "# none\nCompact\r\n", "11\n", "Milk\n", "Milk -Display\n"] {
        queries.write_all(query.as_bytes()).unwrap();
        lines.push(answers.next().unwrap().unwrap());
    }
    queries.write_all(b"Milk Tea\n").unwrap();
    lines.extend(answers.map(Result::unwrap));
    let mut errors = String::new();
    child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    assert!(child.wait().unwrap().code() == Some(1) && errors.contains("<stdin>:7:6: expected a literal"), "{errors}");
    lines
}

#[test]
fn each_query_of_a_pipe_is_answered_as_it_arrives() {
    for file in ["examples/espresso.cnf", "examples/espresso.nnf"] {
        assert_eq!(converse(file), ["21", "3", "0", "11", "2"]);
        let lines = converse(&format!("--json {file}"));
        let answer: Value = serde_json::from_str(&lines.concat()).unwrap();
        assert!(lines[1].contains(r#""value":"3""#) && answer["error"].as_str().unwrap().starts_with("<stdin>:7:6"));
        assert_eq!((&answer["counts"][4]["value"], &answer["status"]), (&json!("2"), &json!("unknown")));
    }
    assert!(converse("--explain examples/espresso.cnf")[2].starts_with("0\tassumed: CupWarmer\tclause "));
}
