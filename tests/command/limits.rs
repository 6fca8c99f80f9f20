//! Runs that end well: short of memory, short of disk, killed, or with nobody reading.

#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Child;

use assert_cmd::Command;

use super::{KROM, hard_formula, json_of, krom, send, spawn};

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
    fs::write(&path, "old").unwrap();
    compile(&path);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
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
            let mut files = fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().peekable();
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
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
}

/// Makes `path` a named pipe, starts the command, and waits until that opens the pipe. It then gets no byte.
fn stalled_at(path: &Path, arguments: &str) -> (Child, File) {
    _ = fs::remove_file(path);
    Command::new("mkfifo").arg(path).assert().success();
    (spawn(&Vec::from_iter(arguments.split(' '))), File::create(path).unwrap())
}

fn ending(child: Child) -> (i32, String) {
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn a_signal_ends_each_command_while_its_evidence_stalls() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    let unverified = "c interrupted\ns NOT VERIFIED\n";
    for (signal, arguments, code, output) in [
        ("INT", "check examples/bicycle.cnf", 1, unverified),
        ("TERM", "check examples/triangle.cnf --proof", 1, unverified),
        ("INT", "query examples/espresso.nnf count --queries", 3, ""),
        ("TERM", "audit --rerun", 1, ""),
    ] {
        let (child, _open) = stalled_at(&pipe, &format!("{arguments} {}", pipe.display()));
        send(signal, &child);
        assert_eq!(ending(child), (code, output.into()), "{arguments}");
    }
}

#[test]
fn a_check_short_of_memory_verifies_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let formula = folder.path().join("wide.cnf");
    fs::write(&formula, "p cnf 100000000 1\n1 0\n").unwrap();
    for (flag, evidence) in [("", "v 1 0\n"), ("--proof", "2 0 1 0\n"), ("", "o 1 0\nt 2 0\n1 2 1 0\n")] {
        let (code, output, _) = krom(&format!("check {} {flag} - --memory-limit 45M", formula.display()), evidence);
        assert_eq!((code, output.as_str()), (1, "c memory limit reached\ns NOT VERIFIED\n"), "{evidence}");
    }
}

#[test]
fn a_proof_that_deletes_nothing_stops_before_its_table_outgrows_the_limit() {
    let mut child = spawn(&["check", "examples/triangle.cnf", "--proof", "-", "--memory-limit", "45M"]);
    let (mut proof, status) = (child.stdin.take().unwrap(), format!("/proc/{}/status", child.id()));
    let peak = || {
        let status = fs::read_to_string(&status).ok()?;
        let kilobytes = |label| status.split_once(label)?.1.split_whitespace().next()?.parse::<usize>().ok();
        // An unoptimised build maps more code than the limit holds back for it.
        Some(kilobytes("VmHWM:")? - kilobytes("RssFile:")?.saturating_sub(8 << 10))
    };
    let steps = |batch: u64| String::from_iter((0..1000).map(|step| format!("{} 1 -1 0 0\n", 1000 * batch + step)));
    let accepted = (1..).take_while(|&batch| proof.write_all(steps(batch).as_bytes()).is_ok());
    assert!(accepted.filter_map(|_| peak()).max().unwrap() < 45 << 10);
    assert_eq!(ending(child), (1, "c memory limit reached\ns NOT VERIFIED\n".into()));
}

#[test]
fn a_stopped_merge_of_an_optimisation_answers_as_maxsat() {
    let folder = tempfile::tempdir().unwrap();
    let job = folder.path().join("job");
    krom(&format!("split -o {} --parts 3", job.display()), "h 1 2 0\n3 -1 0\n5 -2 0\n7 3 0\n");
    let merge = format!("merge {}", job.display());
    let (code, output, _) = krom(&format!("{merge} --time-limit 0"), "");
    assert_eq!((code, output.as_str()), (0, "c time limit reached\ns UNKNOWN\n"));

    let (child, _open) = stalled_at(&job.join("part-1.json"), &merge);
    send("INT", &child);
    assert_eq!(ending(child), (0, "c interrupted\ns UNKNOWN\n".into()));
}

/// A `split` that has begun to write far more than it will get through.
fn splitting_into(folder: &Path) -> Child {
    let mut child = spawn(&["split", "--parts", "1024", "-o", folder.join("job").to_str().unwrap()]);
    let formula = format!("p cnf 10 100000\n{}", "1 -1 2 3 4 5 6 7 8 9 0\n".repeat(100_000));
    child.stdin.take().unwrap().write_all(formula.as_bytes()).unwrap();
    while !folder.read_dir().unwrap().any(|draft| draft.unwrap().path().join("part-1.cnf").exists()) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended too soon");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(folder.read_dir().unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn a_signal_leaves_nothing_of_a_split() {
    let folder = tempfile::tempdir().unwrap();
    for signal in ["INT", "TERM"] {
        let child = splitting_into(folder.path());
        send(signal, &child);
        assert_eq!(ending(child), (3, "parts: unknown (interrupted)\n".into()));
        assert!(names_in(folder.path()).is_empty());
    }
}

#[test]
fn a_split_clears_the_remains_of_a_killed_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let (job, mut child) = (folder.path().join("job"), splitting_into(folder.path()));
    let draft = names_in(folder.path()).remove(0);
    let split_again = || {
        assert_eq!(krom(&format!("split examples/bicycle.cnf --parts 2 -o {}", job.display()), "").0, 0);
        fs::remove_dir_all(&job).unwrap();
        names_in(folder.path())
    };
    send("STOP", &child);
    let beside_a_live_one = split_again();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(beside_a_live_one, [draft.as_str()]);
    assert_eq!(krom(&format!("merge {}", folder.path().join(draft).display()), "").0, 1);

    fs::create_dir(folder.path().join(".krom-job-2-abcdef")).unwrap();
    assert_eq!(split_again(), [".krom-job-2-abcdef"]);
}
