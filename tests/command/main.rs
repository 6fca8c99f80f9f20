//! The command as scripts see it: output, exit codes, limits and signals.

#![cfg(feature = "cli")]

mod bounds;
mod certificates;
mod check;
mod circuits;
mod digits;
mod evidence;
mod feature_input;
mod features;
mod formulas;
mod limits;
mod linear;
mod manual;
mod outer_limits;
mod probabilities;
mod query;
mod release;
mod report;
mod reporting;
mod space;
mod split;
mod tasks;

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use assert_cmd::Command;
use serde_json::{Value, json};

const KROM: &str = env!("CARGO_BIN_EXE_krom");

/// The exit code, standard output and standard error.
fn krom(arguments: &str, input: &str) -> (i32, String, String) {
    let output = Command::new(KROM).args(arguments.split_whitespace()).write_stdin(input).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[track_caller]
fn assert_prints(arguments: &str, input: &str, code: i32, output: &str) {
    let (status, printed, errors) = krom(arguments, input);
    assert_eq!((status, last_cost_only(&printed), errors.as_str()), (code, last_cost_only(output), ""));
    assert!(printed.ends_with('\n') || output.is_empty());
}

#[track_caller]
fn assert_refuses(arguments: &str, input: &str, message: &str) {
    let (code, output, errors) = krom(arguments, input);
    assert!(code == 1 && output.is_empty() && errors.contains(message), "{input}: {output}{errors}");
}

fn json_of(arguments: &str, input: &str) -> (i32, Value) {
    let (code, output, _) = krom(&format!("{arguments} --json"), input);
    (code, serde_json::from_str(&output).unwrap())
}

/// Random clauses, far beyond any method at the sizes used here.
fn hard_formula(variables: i32, clauses: usize, width: usize, signed: bool) -> String {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(1), format!("p cnf {variables} {clauses}\n"));
    for _ in 0..clauses {
        (0..width).for_each(|_| {
            write!(text, "{} ", rng.i32(1..=variables) * if signed && rng.bool() { 1 } else { -1 }).unwrap()
        });
        text.push_str("0\n");
    }
    text
}

/// The lines of `output`, less each `o` line that another follows: how many there are depends on the search.
fn last_cost_only(output: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = output.trim_end().lines().rev().collect();
    lines.dedup_by(|earlier, later| earlier.starts_with("o ") && later.starts_with("o "));
    lines.reverse();
    lines
}

#[test]
fn solve_speaks_the_sat_competitions_format() {
    assert_prints("solve", "p cnf 2 2\n1 2 0\n-1 0\n", 10, "s SATISFIABLE\nv -1 2 0\n");
    assert_prints("solve -", "p cnf 1 2\n1 0\n-1 0\n", 20, "s UNSATISFIABLE\n");
    let (_, output, _) = krom("solve", "p cnf 500 0\n");
    assert!(output.lines().skip(1).all(|line| line.starts_with("v ") && line.len() <= 78));
    assert_eq!(output.split_whitespace().filter(|word| word.parse::<i32>().is_ok()).count(), 501);
}

#[test]
fn count_speaks_the_counting_competitions_format() {
    assert_prints(
        "count",
        "p cnf 4 1\n1 2 0\n",
        0,
        "s SATISFIABLE\nc s type mc\nc s log10-estimate 1.07918124604762\nc s exact arb int 12\n",
    );
    assert_prints(
        "count",
        "p cnf 1 1\n0\n",
        0,
        "s UNSATISFIABLE\nc s type mc\nc s log10-estimate -inf\nc s exact arb int 0\n",
    );
    assert!(krom("count", "p cnf 5000 0\n").1.contains("log10-estimate 1505.14997831991\n"));
}

#[test]
fn maxsat_speaks_the_evaluations_format() {
    assert_prints("maxsat", "h 1 2 0\n3 -1 0\n5 -2 0\n", 30, "o 3\ns OPTIMUM FOUND\nv 10\n");
    assert_prints("maxsat", "p wcnf 0 0\n", 30, "o 0\ns OPTIMUM FOUND\nv\n");
    assert_prints("maxsat", "h 1 0\nh -1 0\n", 20, "s UNSATISFIABLE\n");
    assert_eq!(krom("maxsat examples/seating.wcnf --at-most 2", "").0, 20);
    assert_eq!(krom("maxsat examples/seating.wcnf --at-most 3", "").0, 30);
}

#[test]
fn compression_finds_a_vertex_cover_and_a_konig_deletion_and_no_other_graph_answer() {
    let triangle = "p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n";
    let (code, answer) = json_of("graph vertex-cover --engine compression", triangle);
    assert_eq!((code, &answer["value"], &answer["statistics"]["matching"]), (0, &"2".into(), &1.into()));
    for engine in ["compression", "auto"] {
        let (code, answer) = json_of(&format!("graph konig-deletion --engine {engine}"), triangle);
        assert_eq!((code, &answer["value"], &answer["engine"]), (0, &"1".into(), &engine.into()));
        assert_eq!(answer["witness"].as_array().unwrap().len(), 1);
    }
    assert_eq!(krom("graph vertex-cover --weighted --engine compression", triangle).0, 1);
    assert_eq!(krom("graph max-cut --engine compression", triangle).0, 2);
}

#[test]
fn maxsat_announces_each_better_cost() {
    let (code, output, _) = krom("maxsat --threads 1", &hard_formula(40, 400, 2, true));
    let costs: Vec<u32> = output.lines().filter_map(|line| line.strip_prefix("o ")?.parse().ok()).collect();
    assert!(code == 30 && costs.len() > 1 && costs.is_sorted_by(|earlier, later| earlier > later), "{output}");
}

#[test]
fn culprits_come_with_lines_and_names() {
    let input = "c 1 Rain\nh 1 0\nh -2 0\n4 -1 2 0\n";
    assert_prints(
        "maxsat --culprits",
        input,
        30,
        "o 4\nc culprit clause 3, line 4, weight 4: -1 2 0 (not Rain or 2)\ns OPTIMUM FOUND\nv 10\n",
    );
    let culprit = json!([{"clause": 3, "line": 4, "weight": "4", "literals": [-1, 2], "names": ["Rain", null]}]);
    assert_eq!(json_of("maxsat --culprits", input).1["culprits"], culprit);
}

#[test]
fn json_has_values_as_strings_and_the_warnings() {
    let (code, answer) = json_of("count --quiet", "p cnf 70 2\n1 0\n");
    assert_eq!(
        (code, &answer["status"], &answer["value"]),
        (0, &json!("satisfiable"), &json!("590295810358705651712"))
    );
    assert_eq!(answer["warnings"].as_array().unwrap().len(), 1);
    assert_eq!(json_of("solve", "p cnf 2 2\n1 0\n-2 0\n").1["model"], json!([1, -2]));
    assert_eq!(json_of("graph independent-sets", "a,b\nb,c\n").1["value"], "5");
}

#[test]
fn warnings_go_to_standard_error_unless_quiet() {
    assert!(krom("count", "1 0\n").2.starts_with("krom: warning: <stdin>:1:1: "));
    assert_eq!(krom("count --quiet", "1 0\n").2, "");
}

#[test]
fn input_errors_exit_1_and_usage_errors_2_with_no_answer() {
    let cases = [
        ("solve no-such-file", 1),
        ("solve --strict", 1),
        ("count --task wmc --engine fgpra", 1),
        ("count --format wcnf", 1),
        ("count --threads 0", 2),
        ("count --time-limit soon", 2),
        ("count --memory-limit 2", 2),
        ("count --engine none", 2),
        ("", 2),
    ];
    for (arguments, expected) in cases {
        let (code, output, errors) = krom(arguments, "1 0\n");
        assert_eq!((code, output.as_str(), errors.is_empty()), (expected, "", false), "{arguments}");
    }
}

#[test]
fn a_time_limit_gives_what_is_known() {
    let limited = |command: &str, input: String| json_of(&format!("{command} --time-limit 0.5"), &input);
    for (command, input, code) in [
        ("count", hard_formula(600, 3000, 2, false), 3),
        ("count", hard_formula(400, 800, 3, true), 3),
        ("solve", hard_formula(2000, 8600, 3, true), 0),
    ] {
        let (exit, answer) = limited(command, input);
        assert_eq!((exit, &answer["status"], &answer["value"]), (code, &json!("unknown"), &Value::Null));
    }
    let (exit, answer) = limited("maxsat", hard_formula(400, 8000, 2, true));
    let number = |field: &str| answer[field].as_str().unwrap().parse::<u64>().unwrap();
    assert_eq!((exit, &answer["status"], answer["model"].as_array().unwrap().len()), (10, &json!("feasible"), 400));
    assert!(number("lower_bound") < number("value"));
}

fn spawn(arguments: &[&str]) -> std::process::Child {
    std::process::Command::new(KROM)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[cfg(unix)]
fn send(signal: &str, child: &std::process::Child) {
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).assert().success();
}

#[test]
fn a_time_limit_holds_while_the_input_stalls() {
    let mut child = spawn(&["count", "--time-limit", "0.1"]);
    let _left_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_unknown() {
    for signal in ["INT", "TERM"] {
        let mut child = spawn(&["count"]);
        // Without its header the file draws a warning, which shows that the job is running.
        let text = hard_formula(600, 3000, 2, false);
        child.stdin.take().unwrap().write_all(text.split_once('\n').unwrap().1.as_bytes()).unwrap();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        send(signal, &child);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(3));
        assert!(output.stdout.starts_with(b"c o interrupted\ns UNKNOWN\nc s type mc\n"));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = spawn(&["solve"]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"p cnf 100000 0\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(10), 0));
}

#[test]
fn the_completions_and_the_man_page_cover_nested_commands_and_their_options() {
    for arguments in ["completions bash", "completions zsh", "completions fish", "man"] {
        let (code, output, errors) = krom(arguments, "");
        assert_eq!((code, errors.as_str()), (0, ""));
        let output = output.replace('\\', "");
        assert!(["independent-sets", "fugacity", "time-limit"].iter().all(|word| output.contains(word)), "{arguments}");
    }
    assert!(krom("man", "").1.contains("\n.SS \"krom graph max-cut\"\n"));
}
