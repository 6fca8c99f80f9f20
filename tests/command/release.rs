//! What release 0.1.0 accepted, printed and wrote. Its fixtures were made by that release, and are never edited.

use std::fs;

use serde_json::Value;

use super::{json_of, krom};

const RELEASE: &str = "tests/fixtures/release-0.1.0";

/// A line is a command or `*` for all, then an option and the values that it took.
#[test]
fn every_released_option_is_accepted() {
    let text = fs::read_to_string(format!("{RELEASE}/options.txt")).unwrap();
    let rows: Vec<_> = text.lines().map(|line| line.split_once(": ").unwrap()).collect();
    for (command, _) in rows.iter().filter(|(_, option)| *option == "--help") {
        for (_, row) in rows.iter().filter(|(owner, _)| ["*", command].contains(owner)) {
            let (option, values) = row.split_once(' ').unwrap_or((row, ""));
            for value in values.split(' ') {
                // The help is printed only if all before it parses.
                let (code, _, errors) = krom(&format!("{command} {option} {value} --help"), "");
                assert_eq!((code, errors.as_str()), (0, ""), "{command} {option} {value}");
            }
        }
    }
}

#[test]
fn a_common_option_holds_wherever_it_stands_and_whether_or_not_the_help_shows_it() {
    for line in ["--json graph bipartize", "graph --json bipartize", "graph bipartize --json --engine auto"] {
        assert!(krom(line, "a b\n").1.starts_with(r#"{"status":"optimum""#), "{line}");
    }
    assert_eq!(krom("--engine fgpra count --json", "p cnf 1 0\n").1.matches(r#""engine":"fgpra""#).count(), 1);
    assert_eq!(krom("query examples/espresso.nnf count --threads 1", "").0, 0);
}

/// Whether `now` has every field of `then`, with the same type.
fn extends(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(name, then)| now.get(name).is_some_and(|now| extends(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => now.iter().zip(then).all(|(now, then)| extends(now, then)),
        _ => std::mem::discriminant(now) == std::mem::discriminant(then),
    }
}

#[test]
fn every_released_answer_keeps_its_fields_its_value_and_its_exit_code() {
    for line in fs::read_to_string(format!("{RELEASE}/answers.jsonl")).unwrap().lines() {
        let (released, folder): (Value, _) = (serde_json::from_str(line).unwrap(), tempfile::tempdir().unwrap());
        let command = released["command"].as_str().unwrap().replace("OUT", folder.path().join("out").to_str().unwrap());
        let ((code, now), then) = (json_of(&command, ""), &released["answer"]);
        assert!(extends(&now, then), "{command}: {now}");
        assert_eq!((&code.into(), &now["status"], &now["value"]), (&released["code"], &then["status"], &then["value"]));
    }
}

#[test]
fn every_released_witness_still_fails_its_claim() {
    let files: Vec<_> =
        fs::read_dir("tests/fixtures/witnesses-1").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 26);
    for file in files {
        let (code, answer) = json_of(&format!("audit --rerun {}", file.display()), "");
        let claim = &answer["claims"][0];
        assert_eq!((code, claim["id"].as_str()), (0, file.file_stem().unwrap().to_str()));
        assert_eq!(claim["witness"].as_str(), file.to_str());
        for field in ["paper", "claim", "place", "reading", "evidence", "extrapolation", "verdict"] {
            assert!(claim.get(field).is_some(), "{field}");
        }
    }
}
