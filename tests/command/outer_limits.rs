//! Limits that a shell or a batch system sets, and the signals that come with them.

#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use super::{KROM, hard_formula, send};

/// Starts the command from a shell that has run `setting`. The time limit is reached only if a test is failing.
fn start(setting: &str, arguments: &str, input: &str) -> Child {
    let script = format!("{setting}; exec \"$0\" {arguments} --time-limit 120");
    let mut shell = Command::new("sh");
    let mut child = shell.args(["-c", &script, KROM]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // A job that stops early leaves the rest unread.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

#[track_caller]
fn answer(setting: &str, arguments: &str, input: &str) -> Value {
    let output = start(setting, &format!("{arguments} --json"), input).wait_with_output().unwrap();
    assert!(output.status.code().is_some(), "{setting}; {arguments}: {}", output.status);
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_small_job_starts_the_threads_that_fit() {
    for setting in ["ulimit -v 100000", "ulimit -v 200000", "ulimit -v 500000", "ulimit -v 4000000", "ulimit -d 50000"]
    {
        assert_eq!(answer(setting, "count --threads 64", "p cnf 4 1\n1 2 3 0\n")["value"], "14", "{setting}");
        assert_eq!(answer(setting, "maxsat --threads 64", "h 1 2 0\n3 -1 0\n5 -2 0\n")["value"], "3", "{setting}");
    }
}

#[test]
fn a_job_that_outgrows_the_address_space_ends_as_at_a_memory_limit() {
    let long = format!("p cnf 3 3000000\n{}", "1 2 3 -1 -2 -3 1 2 0\n".repeat(3_000_000));
    for setting in ["ulimit -v 100000", "ulimit -d 60000"] {
        for (command, input) in [
            ("solve", "p cnf 3000000 1\n1 2 3000000 0\n"),
            ("solve --memory-limit 10G", "p cnf 3000000 1\n1 2 3000000 0\n"),
            ("graph max-cut", "p edge 30000000 1\ne 1 30000000\n"),
            ("count", "p cnf 100000000 1\n1 2 100000000 0\n"),
            ("count", &long),
        ] {
            assert_eq!(answer(setting, command, input)["reason"], "memory limit reached", "{setting}; {command}");
        }
    }
}

/// No job has a time limit here, since that would also wake one that hangs. The watchdog kills it instead.
#[test]
fn every_job_ends_at_its_memory_limit() {
    let folder = tempfile::tempdir().unwrap();
    let (mut rng, formula) = (fastrand::Rng::with_seed(1), hard_formula(30_000, 126_000, 3, true));
    let edges = (0..150_000)
        .map(|_| format!("{} {} -1\n", rng.usize(1..=15_000), rng.usize(15_001..=30_000) - rng.usize(..2) * 7_500));
    fs::write(folder.path().join("in.cnf"), formula).unwrap();
    fs::write(folder.path().join("in.rudy"), format!("30000 150000\n{}", String::from_iter(edges))).unwrap();
    let on_formula = "solve, solve --proof out, count, count --digits 5, count --by-size, count --proof out, \
        compile -o out.nnf, report --html out.html, maxsat, maxsat --best 3, maxsat --count-optima, maxsat --proof out";
    let questions = ["count", "marginals", "sample", "enumerate", "backbone", "atomic-sets", "t-wise"];
    let on_graph = ["graph independent-sets", "graph vertex-cover", "graph frustration", "graph bipartize"];
    let jobs = (on_formula.split(", ").map(|job| format!("{job} in.cnf")))
        .chain(questions.map(|question| format!("query in.cnf {question}")))
        .chain(on_graph.map(|job| format!("{job} in.rudy")));
    for job in jobs {
        for setting in [":", "ulimit -v 3000000"] {
            let script = format!("{setting}; exec \"$0\" {job} --memory-limit 26M --json");
            let mut shell = assert_cmd::Command::new("sh");
            shell.args(["-c", &script, KROM]).current_dir(folder.path()).timeout(Duration::from_secs(120));
            let output = shell.output().unwrap();
            assert!(output.status.code().is_some(), "{script}: {}", output.status);
            let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(answer["reason"], "memory limit reached", "{script}");
        }
    }
}

#[test]
fn an_optimiser_short_of_address_space_keeps_its_model() {
    let answer = answer("ulimit -d 70000", "maxsat", &hard_formula(30_000, 300_000, 3, true));
    assert!(answer["status"] == "feasible" && answer["reason"] == "memory limit reached", "{}", answer["reason"]);
}

/// Starts an optimisation that does not end, and calls `stop` once it has a model, which it must then print.
fn stop_optimiser(setting: &str, stop: impl FnOnce(&Child)) {
    let mut child = start(setting, "maxsat", &hard_formula(400, 8000, 2, true));
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    stop(&child);
    output.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(10));
    assert!(text.contains("interrupted") && text.contains("\nv "), "{text}");
}

fn ignores_hangup(process: &str) -> bool {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    u128::from_str_radix(mask.trim(), 16).unwrap() & 1 == 1
}

#[test]
fn the_end_of_its_processor_time_keeps_an_optimisers_model() {
    stop_optimiser(":", |child| send("XCPU", child));
}

#[test]
fn a_hangup_keeps_an_optimisers_model() {
    // Tests that run under `nohup` pass it on, and no shell can undo that.
    stop_optimiser(":", |child| send(if ignores_hangup("self") { "TERM" } else { "HUP" }, child));
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    stop_optimiser("trap '' HUP", |child| {
        let is_ignored = ignores_hangup(&child.id().to_string());
        send("TERM", child);
        assert!(is_ignored);
    });
}
