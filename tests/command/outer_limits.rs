//! Limits that a shell or a batch system sets, and the signals that come with them.

#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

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
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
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
