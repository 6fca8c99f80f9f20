//! What the command says of itself: its help, and where the time and memory went.

use serde_json::Value;

use super::{json_of, krom};

#[test]
fn a_commands_help_shows_only_the_options_that_it_uses() {
    for (command, shown, hidden) in [
        ("query", &["--seed", "--format"][..], &["--picture", "--trace", "--engine", "--reading"][..]),
        ("count", &["--engine", "fgpra", "--trace", "--threads"], &["compression", "--kernel"]),
        ("maxsat", &["compression", "--picture"], &["fgpra"]),
        ("graph max-cut", &["--picture", "--threads"], &["--engine", "--trace"]),
        ("graph independent-sets", &["--threads"], &["--picture"]),
        ("merge", &["--json", "--time-limit"], &["--format", "--strict", "--seed"]),
        ("man", &["--help"], &["--json", "Common options"]),
    ] {
        let help = krom(&format!("{command} --help"), "").1;
        assert!(shown.iter().all(|word| help.contains(word)), "{help}");
        assert!(!hidden.iter().any(|word| help.contains(word)), "{help}");
    }
}

fn names(rows: &Value) -> Vec<&str> {
    rows.as_array().unwrap().iter().map(|row| row["name"].as_str().unwrap()).collect()
}

#[test]
fn statistics_and_verbose_say_where_the_time_went() {
    for (command, phase, method) in [
        ("count examples/grid.cnf --kernel tables", "counting", "tables"),
        ("maxsat examples/seating.wcnf", "optimising", "reductions"),
        ("solve examples/bicycle.cnf", "solving", "cadical"),
    ] {
        let (_, output, errors) = krom(&format!("{command} --verbose --json"), "");
        let statistics = serde_json::from_str::<Value>(&output).unwrap()["statistics"].take();
        let (phases, methods) = (names(&statistics["phases"]), names(&statistics["methods"]));
        assert!(phases[0] == "reading" && phases.contains(&phase) && methods.contains(&method), "{statistics}");
        let rows = statistics["phases"].as_array().unwrap();
        assert!(rows.iter().all(|row| row["peak_bytes"].is_u64() && row["seconds"].is_f64()));

        let table = errors.lines().map(|line| line["krom: ".len()..].trim()).skip_while(|it| !it.starts_with("phase"));
        let titles: Vec<_> = table.map(|line| line.split("  ").next().unwrap()).collect();
        assert_eq!(titles, [&["phase"], &phases[..], &["method"], &methods].concat());
    }
}

#[test]
fn a_stopped_job_has_statistics_too() {
    let (code, answer) = json_of("count --time-limit 0.5", &super::hard_formula(400, 900, 3, true));
    assert_eq!((code, names(&answer["statistics"]["phases"])[0]), (3, "reading"));
}
