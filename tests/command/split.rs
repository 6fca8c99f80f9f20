//! `split` and `merge`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{hard_formula, json_of, krom, last_cost_only};

struct Job {
    scratch: tempfile::TempDir,
    directory: PathBuf,
}

impl Job {
    fn new(arguments: &str, input: &str) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let directory = scratch.path().join("job");
        let (code, _, errors) = krom(&format!("split {arguments} -o {}", directory.display()), input);
        assert_eq!(code, 0, "{errors}");
        Self { scratch, directory }
    }

    fn file(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    fn run(&self, command: &str) -> &Self {
        let files = fs::read_dir(&self.directory).unwrap().map(|entry| entry.unwrap().path());
        files
            .filter(|path| path.extension().is_some_and(|end| end != "json"))
            .for_each(|path| run_part(command, &path));
        self
    }

    fn merge(&self) -> (i32, String, String) {
        krom(&format!("merge {}", self.directory.display()), "")
    }

    fn merge_json(&self) -> (i32, Value) {
        json_of(&format!("merge {}", self.directory.display()), "")
    }
}

fn run_part(command: &str, path: &Path) {
    fs::write(path.with_extension("json"), krom(&format!("{command} {} --json", path.display()), "").1).unwrap();
}

#[test]
fn merge_prints_what_the_whole_job_prints() {
    for (command, file) in [
        ("count", "examples/bicycle.cnf"),
        ("count", "examples/sprinkler.cnf"),
        ("count", "examples/sprinkler.cnf --task mc --quiet"),
        ("count", "tests/fixtures/split-1/count/whole"),
    ] {
        let merged = Job::new(&format!("{file} --parts 3"), "").run(command).merge();
        assert_eq!(merged, krom(&format!("{command} {file}"), ""), "{file}");
    }
    let (code, output, _) = Job::new("--parts 3", "h 1 2 0\n3 -1 0\n5 -2 0\n").run("maxsat").merge();
    assert_eq!((code, last_cost_only(&output)), (30, vec!["o 3", "s OPTIMUM FOUND", "v 10"]));
    let soft = hard_formula(8, 60, 2, true);
    let merged = Job::new("--parts 2 --maxsat", &soft).run("maxsat").merge_json();
    assert_eq!((merged.0, &merged.1["value"]), (30, &json_of("maxsat", &soft).1["value"]));
}

#[test]
fn the_same_parts_serve_count_and_solve() {
    let job = Job::new("--parts 2", "p cnf 2 3\n1 2 0\n-1 2 0\n1 -2 0\n");
    assert_eq!(job.run("count").merge_json().1["value"], "1");
    assert_eq!(job.run("solve").merge(), (10, "s SATISFIABLE\nv 1 2 0\n".into(), String::new()));
    let job = Job::new("--parts 2", &hard_formula(12, 200, 3, true));
    assert_eq!(job.run("solve").merge(), (20, "s UNSATISFIABLE\n".into(), String::new()));
    run_part("solve --assume 1", &job.file("part-1.cnf"));
    assert!(job.merge().2.contains("part-1 is from another job"));
}

#[test]
fn one_model_settles_a_solve_if_it_holds() {
    let job = Job::new("--parts 4", "p cnf 4 1\n1 2 3 4 0\n");
    run_part("solve", &job.file("part-2.cnf"));
    assert_eq!(job.merge().0, 10);
    let mut answer: Value = serde_json::from_slice(&fs::read(job.file("part-2.json")).unwrap()).unwrap();
    answer["model"] = json!([-1, -2, -3, -4]);
    fs::write(job.file("part-2.json"), answer.to_string()).unwrap();
    let (code, output, errors) = job.merge();
    assert_eq!((code, output.as_str()), (0, "s UNKNOWN\n"));
    assert!(errors.contains("part-2 is wrong: its model breaks a clause"), "{errors}");
}

#[test]
fn every_part_without_its_own_answer_is_named() {
    let formula = hard_formula(20, 20, 3, true);
    let (job, other) = (Job::new("--parts 12", &formula), Job::new("--parts 11", &formula));
    job.run("count");
    let result = |part: u32| job.file(&format!("part-{part}.json"));
    let text = |name: &str| fs::read_to_string(job.file(name)).unwrap();
    fs::remove_file(result(1)).unwrap();
    fs::write(result(2), "").unwrap();
    fs::write(result(3), &text("part-3.json")[..40]).unwrap();
    fs::copy(result(12), result(4)).unwrap();
    fs::copy(other.run("count").file("part-5.json"), result(5)).unwrap();
    run_part("solve", &job.file("part-6.cnf"));
    run_part("count --time-limit 0", &job.file("part-7.cnf"));
    run_part("count --assume 1", &job.file("part-8.cnf"));
    fs::write(job.file("part-9.cnf"), text("part-9.cnf").trim_end().rsplit_once('\n').unwrap().0).unwrap();
    run_part("count", &job.file("part-9.cnf"));
    fs::write(result(10), krom("count --json", &formula).1).unwrap();
    fs::write(result(11), "s SATISFIABLE\n").unwrap();

    let (code, output, errors) = job.merge();
    assert_eq!((code, output.as_str()), (3, "s UNKNOWN\nc s type mc\n"));
    let reasons = "missing;unfinished;cut off;from another part, part-12;from another job;from another job: it ran `solve`;\
                   unfinished: time;from another job: its formula;from another job: its formula;from another job;not the";
    assert_eq!(errors.lines().count(), 11, "{errors}");
    for ((line, reason), part) in errors.lines().zip(reasons.split(';')).zip(1..) {
        assert!(line.starts_with(&format!("krom: error: part-{part} is {reason}")), "{line}");
    }
    assert_eq!(job.merge_json().1["open_parts"][0], json!({ "name": "part-1", "reason": "is missing" }));
}

#[test]
fn the_bounds_of_a_stopped_count_leave_its_part_unfinished() {
    let job = Job::new("--parts 2", &hard_formula(900, 1800, 3, true));
    let (code, _, errors) = job.run("count --time-limit 1").merge();
    assert!(fs::read_to_string(job.file("part-1.json")).unwrap().contains("lower_bound"));
    assert!(code == 3 && errors.contains("part-1 is unfinished: time"), "{errors}");
}

#[test]
fn an_optimum_needs_a_bound_from_every_part() {
    let job = Job::new("--parts 2 --maxsat", "3 1 0\n5 -1 0\n");
    let part = |unit: &str| {
        let mut files = ["part-1.wcnf", "part-2.wcnf"].into_iter().map(|name| job.file(name));
        files.find(|path| fs::read_to_string(path).unwrap().contains(unit)).unwrap()
    };
    run_part("maxsat", &part("h -1 0"));
    let (code, answer) = job.merge_json();
    assert_eq!((code, &answer["value"], &answer["lower_bound"]), (10, &json!("3"), &json!("0")));
    run_part("maxsat --at-most 2", &part("h 1 0"));
    assert_eq!(job.merge().0, 30);
}

#[test]
fn a_part_can_be_split_again() {
    let job = Job::new("examples/bicycle.cnf --parts 2", "");
    let inner = Job::new(&format!("{} --parts 2", job.run("count").file("part-1.cnf").display()), "");
    fs::write(job.file("part-1.json"), inner.run("count").merge_json().1.to_string()).unwrap();
    assert_eq!(job.merge(), krom("count examples/bicycle.cnf", ""));
}

#[test]
fn nothing_is_overwritten_or_left_half_written() {
    let job = Job::new("examples/bicycle.cnf --parts 2", "");
    let (before, scratch) = (fs::read(job.file("manifest")).unwrap(), job.scratch.path());
    let split =
        |rest: &str, to: &Path| krom(&format!("split --parts 3 {rest} -o {}", to.display()), "p cnf 2 1\n1 x 0").0;
    for taken in [&job.directory, &job.file("manifest"), scratch] {
        assert_eq!(split("examples/bicycle.cnf", taken), 1);
    }
    assert_eq!(split("-", &scratch.join("new")), 1);
    assert_eq!(split("examples/bicycle.cnf --time-limit 0", &scratch.join("new")), 3);
    assert_eq!((fs::read_dir(scratch).unwrap().count(), fs::read(job.file("manifest")).unwrap()), (1, before));
    fs::create_dir(scratch.join("empty")).unwrap();
    assert_eq!(split("examples/bicycle.cnf", &scratch.join("empty")), 0);
}

#[test]
fn a_changed_directory_or_a_later_version_is_refused() {
    let job = Job::new("examples/bicycle.cnf --parts 2", "");
    job.run("count");
    for (name, old, new, message) in [
        ("manifest", "\"version\":1", "\"version\":2", "version 1, not 2"),
        ("manifest", "\"cube\":[", "\"cube\":[1,", "have changed"),
        ("manifest", "}]}", "", "not a manifest"),
        ("whole", "\n-", "\n", "have changed"),
    ] {
        let text = fs::read_to_string(job.file(name)).unwrap();
        fs::write(job.file(name), text.replacen(old, new, 1)).unwrap();
        let (code, output, errors) = job.merge();
        assert!(code == 1 && output.is_empty() && errors.contains(message), "{errors}");
        fs::write(job.file(name), text).unwrap();
    }
}

/// These files must never be written again: they stand for the jobs that users have on disk.
#[test]
fn directories_of_version_1_still_merge_and_their_parts_still_run() {
    for (command, extension, value) in [("count", "cnf", "13/20"), ("maxsat", "wcnf", "3")] {
        let directory = format!("tests/fixtures/split-1/{command}");
        assert_eq!(json_of(&format!("merge {directory}"), "").1["value"], value);
        let stored: Value = serde_json::from_slice(&fs::read(format!("{directory}/part-1.json")).unwrap()).unwrap();
        assert_eq!(json_of(&format!("{command} {directory}/part-1.{extension}"), "").1["part"], stored["part"]);
    }
}
