//! Runs that end well: short of memory, short of disk, killed, or with nobody reading.

#![cfg(target_os = "linux")]

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use assert_cmd::Command;

use super::{KROM, hard_formula, json_of, spawn};

#[test]
fn a_step_that_would_not_fit_is_not_taken() {
    for (command, input) in [
        ("solve", "p cnf 100000000 1\n1 100000000 0\n"),
        ("solve", "p cnf 100000000 1\n1 2 100000000 0\n"),
        ("maxsat", "p cnf 100000000 1\n1 100000000 0\n"),
        ("graph max-cut", "p edge 100000000 1\ne 1 100000000\n"),
    ] {
        let (_, answer) = json_of(&format!("{command} --memory-limit 50M"), input);
        assert!(answer["status"] == "unknown" && answer["reason"] == "memory limit reached", "{answer}");
    }
}

#[test]
fn an_optimiser_short_of_memory_says_so_and_keeps_its_model() {
    for (command, input) in [
        ("maxsat --engine trie --memory-limit 24M", hard_formula(50, 200, 2, true)),
        ("maxsat --memory-limit 40M", hard_formula(30_000, 300_000, 3, true)),
    ] {
        let (_, answer) = json_of(command, &input);
        assert!(answer["status"] == "feasible" && answer["reason"] == "memory limit reached", "{answer}");
    }
}

/// Runs `compile` over an old file, which must be all that is left.
fn interrupted_writing(compile: impl FnOnce(&Path)) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    std::fs::write(&path, "old").unwrap();
    compile(&path);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_full_disk_keeps_the_old_file_and_leaves_no_other() {
    interrupted_writing(|path| {
        let script = "ulimit -f 1; exec \"$0\" compile --to c2d -o \"$1\"";
        let mut shell = Command::new("sh");
        let output = shell.args(["-c", script, KROM]).arg(path).write_stdin("p cnf 1000 0\n").output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    });
}

#[test]
fn a_kill_keeps_the_old_file_and_leaves_no_other() {
    interrupted_writing(|path| {
        let mut child = spawn(&["compile", "--to", "c2d", "-o", path.to_str().unwrap()]);
        child.stdin.take().unwrap().write_all(b"p cnf 3000000 0\n").unwrap();
        let is_writing = || {
            let mut files = std::fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().peekable();
            assert!(files.peek().is_some(), "the run ended too soon");
            files.filter_map(|file| file.path().read_link().ok()).any(|file| file.parent() == path.parent())
        };
        while !is_writing() {
            std::thread::yield_now();
        }
        child.kill().and_then(|()| child.wait()).unwrap();
    });
}

#[test]
fn a_signal_ends_a_run_whose_reader_has_stalled() {
    let mut child = spawn(&["solve"]);
    child.stdin.take().unwrap().write_all(b"p cnf 200000 0\n").unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).assert().success();
    assert_eq!(child.wait().unwrap().signal(), Some(15));
}
