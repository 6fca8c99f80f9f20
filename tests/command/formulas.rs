//! Formulas in the spellings of other tools: each is honoured, or refused by name.

use std::fs;
use std::io::Write;

use assert_cmd::Command;
use serde_json::json;

use super::{KROM, assert_prints, assert_refuses, json_of, krom};

/// The value, and that there is just the `warning`, if any.
#[track_caller]
fn assert_gives(arguments: &str, input: &str, value: &str, warning: Option<&str>) {
    let answer = json_of(arguments, input).1;
    let warnings = answer["warnings"].as_array().unwrap();
    assert_eq!(
        (&answer["value"], warnings.len()),
        (&json!(value), usize::from(warning.is_some())),
        "{input}: {answer}"
    );
    assert!(warning.is_none_or(|warning| warnings[0].as_str().unwrap().contains(warning)), "{answer}");
}

#[test]
fn weights_in_every_spelling() {
    for (arguments, header, lines) in [
        ("count --task wmc", "p cnf", "c weights 0.25 0.75 2 3\n"),
        ("count --task wmc", "p cnf", "c weights 0.25 0.75\nc weights 2 3 0\n"),
        ("count --task wmc", "p cnf", "w 1 0.25\nw -1 0.75\nw 2 2\nw -2 3\n"),
        ("count", "c t wmc\np cnf", "w 1 0.25\nw -1 0.75\nw 2 2\nw -2 3\n"),
        ("count", "p wcnf", "w 1 0.25 0\nw -1 0.75 0\nw 2 2 0\nw -2 3 0\n"),
        ("query count", "p wpcnf", "vp 1 2 0\nw 1 0.25\nw -1 0.75\nw 2 2\nw -2 3\n"),
    ] {
        assert_gives(arguments, &format!("{header} 2 1\n-1 2 0\n{lines}"), "17/4", None);
    }
    assert_gives("count", "p cnf 1 0\nc weights 0.25 0.75\n", "2", Some("only under `--task wmc`"));
    assert_gives("count", "p wcnf 1 0\nw 1 0.25 0\n", "5/4", Some("literal -1 has no `w` line"));
    assert_gives("count", "c weights are given elsewhere\np cnf 1 0\n", "2", None);
    assert_refuses("count --task wmc", "p cnf 2 0\nc weights 0.25 0.75 1\n", "two weights for each");
    assert_refuses("count", "p wcnf 2 1\n1 2 0\n", "which `maxsat` reads");
    assert_refuses("maxsat", "p wcnf 2 1\nw 1 0.5 0\n1 2 0\n", "which `count` reads");
}

#[test]
fn projections_and_headers_in_every_spelling() {
    for head in ["p pcnf 3 1 2\nvp 1 2 0", "p cnf 3 1 2\nc p show 1 2 0", "p cnf 3 1\nc ind 1 2 0\np cnf 3 1"] {
        assert_gives("count", &format!("{head}\n1 -2 3 0\n"), "4", None);
    }
    assert_gives("count", "p cnf 2 2\n1 0\np cnf 2 2\n-2 0\n", "1", None);
    assert_gives("count", "p cnf 2 1 9\n1 0\n", "2", Some("third number"));
    assert_gives("count", "c t pmc\np cnf 2 1\n1 0\n", "2", Some("some counters show none"));
    assert_gives("count", "p cnf 2 1\nc max 1 0\n1 0\n", "2", Some("another tool may give a meaning"));
    assert_refuses("count", "p cnf 2 1\np cnf 3 1\n1 0\n", "differs from that on line 1");
    assert_refuses("count", "p cnf 2 2\n1 0\np cnf 2 2\n1 0\n2 0\n", "found a header");
}

#[test]
fn a_task_that_drops_something_says_so() {
    let text = "p cnf 2 1\nc ind 2 0\nw 1 -1\nw 2 0.125\n1 -2 0\n";
    assert_gives("count", text, "2", Some("only under `--task pwmc`"));
    assert_gives("count --task pwmc", text, "1", None);
    assert_gives("count --task wmc", text, "15/8", Some("drops a projection"));
    assert_gives("count --task pmc", text, "2", Some("drops Cachet weights"));
}

#[test]
fn a_multiplier_is_part_of_every_count() {
    for spelling in ["32 0", "32", "2**5"] {
        let text = format!("p cnf 2 1\n1 -2 0\nc MUST MULTIPLY BY {spelling}\n");
        for arguments in ["count", "count --engine fgpra", "query count", "query marginals"] {
            assert_gives(arguments, &text, "96", None);
        }
        assert_gives("query count", &krom("compile -o -", &text).1, "96", None);
    }
    assert_gives("count", "c t wmc\np cnf 1 0\nc MUST MULTIPLY BY 0.3 0\n", "3/5", None);
    assert_refuses("count", "p cnf 1 0\nc MUST MULTIPLY BY 0.3 0\n", "only a weighted count");
    assert_refuses("count", "p cnf 1 0\nc MUST MULTIPLY BY many\n", "expected a multiplier");

    let folder = tempfile::tempdir().unwrap();
    let job = folder.path().join("job");
    krom(&format!("split --parts 1 -o {}", job.display()), "p cnf 2 0\nc MUST MULTIPLY BY 3 0\n");
    fs::write(job.join("part-1.json"), krom(&format!("count --json {}/part-1.cnf", job.display()), "").1).unwrap();
    assert_gives(&format!("merge {}", job.display()), "", "12", None);
}

#[test]
fn exclusive_ors_are_honoured_or_refused_by_every_command() {
    let text = "p cnf 5 3\nx1 -2 3 4 5 0\nx 1 2 0\n1 0\n";
    assert_gives("count", text, "4", None);
    assert_gives("count", &text.replace("5 3", "5 1"), "4", None);
    assert_gives("query count", &krom("compile -o -", text).1, "4", None);
    assert_prints("solve --assume=3,-4", text, 10, "s SATISFIABLE\nv 1 -2 3 -4 -5 0\n");
    for arguments in ["maxsat", "count --engine fgpra", "solve --proof /dev/null", "split --parts 2 -o /nowhere"] {
        assert_refuses(arguments, text, ":2:1: this is an exclusive or");
    }
    assert_refuses("count", "p cnf 2 1\nx1 2\n", "the closing 0");

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    for (model, code) in [("1 -2 3 -4 -5", 0), ("1 -2 3 -4 5", 1), ("1 -2 3 -4", 1)] {
        assert_eq!(krom(&format!("check {}", file.path().display()), &format!("s SATISFIABLE\nv {model} 0\n")).0, code);
    }
}

#[test]
fn cardinality_constraints_and_decimal_weights() {
    assert_gives("count", "p cnf+ 4 2\n1 2 3 4 >= 2\nw 2*1 2*2 1*3 <= 2\n", "3", None);
    assert_gives("maxsat", "p wcnf+ 3 4 50\n50 1 2 3 <= 1\n4 1 0\n5 2 0\n6 3 0\n", "9", None);
    assert_gives("maxsat --assume=-3", "h 1 2 3 <= 1\n4 1 0\n5 2 0\n6 3 0\n", "10", None);
    assert_refuses("maxsat", "p wcnf+ 2 1 50\n3 1 2 <= 1\n", "cannot be soft");

    let text = "p wcnf 2 4 9.5\n9.5 1 2 0\n2 -1 0\n0.0010005003335835344 -2 0\n2.25 -2 0\n";
    assert_gives("maxsat", text, "2", Some("not whole numbers"));
    assert_prints(
        "maxsat -q --at-most 0.4",
        "0.5 1 0\n0.75 -1 0\n",
        20,
        "c giving up a weight of at most 0.4 is not enough\nc lower bound 0.5\ns UNSATISFIABLE\n",
    );
    assert_refuses("maxsat --strict", text, ":2:1: weights are not whole");
    assert_refuses("maxsat", "1e-40 1 0\n1 -1 0\n", "round them");
}

#[test]
fn check_reads_a_file_as_the_job_that_answered_it() {
    let answer = tempfile::NamedTempFile::new().unwrap();
    let check = |problem: &str, text: &str| {
        fs::write(&answer, text).unwrap();
        let (code, output, _) = krom(&format!("check - {}", answer.path().display()), problem);
        (code, output.lines().next().unwrap().to_owned())
    };
    let soft_only = "2 1 0\n2 -1 0\n2 2 0\n";
    assert_eq!(check(soft_only, "o 0\ns OPTIMUM FOUND\nv 11\n"), (1, "c the model costs 2, not the stated 0".into()));
    assert_eq!(check(soft_only, r#"{"status":"optimum","value":"0","model":[1,2]}"#).0, 1);
    for problem in [soft_only, "0.5 1 0\n1.25 -1 0\n"] {
        assert_eq!(check(problem, &krom("maxsat", problem).1).0, 0);
        assert_eq!(check(problem, &krom("maxsat --json", problem).1).0, 0);
    }
    assert_gives("count", soft_only, "2", Some("this is WCNF"));
}

#[test]
fn names_may_hold_commas_be_numbers_or_carry_a_type() {
    let names = "c 1 edge(u,v)\nc 2 2,5 mm jack\nc 3 CONFIG_USB tristate\nc 4 1\nc 5 64\nc 6 HZ int 250\nc 1 -2 0\n";
    let text = format!("{names}p cnf 6 1\n1 4 0\n");
    let assuming = |list: &str| {
        let output =
            Command::new(KROM).args(["count", "--json", "--assume", list]).write_stdin(&*text).output().unwrap();
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        (answer["value"].as_str().unwrap().to_owned(), answer["warnings"].as_array().unwrap().len())
    };
    assert_eq!(assuming("-edge(u,v), 2,5 mm jack, CONFIG_USB -HZ 64"), ("1".into(), 0));
    assert_eq!(assuming("-1 4"), ("16".into(), 1));
    assert_eq!(assuming("-\"1\" -edge(u,v)"), ("0".into(), 0));
    let model = &json_of("query enumerate --names --assume=-1,-2,3,5,-6", &text).1["models"];
    assert_eq!(model, &json!([["CONFIG_USB", "1", "64"]]));
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, name) in [
        ("p inccnf\n1 0\na 1 0\n", "iCNF"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QDIMACS"),
        ("net\n{\n}\npotential (a)\n", "Hugin"),
        ("aag 1 1 0 1 0\n2\n2\n", "AIGER"),
        ("(set-logic QF_UF)\n", "SMT-LIB"),
        ("<!DOCTYPE html>\n", "HTML"),
        ("\\ made\nMinimize\n obj: x\nSubject To\n c1: x + y >= 1\nBinary\n x y\nEnd\n", "LP format"),
        ("* made\nNAME m\nROWS\n N obj\nCOLUMNS\n", "MPS"),
        ("%Relationships\nCar: Engine [Radio];\n", "AFM"),
        ("abstract Car\n  xor Engine\n    Gas\n  Radio ?\n", "Clafer"),
        ("<?xml version='1.0'?>\n<feature-model>\n</feature-model>\n", "FaMa"),
        ("cat dog\ncow pig\n", "found n"),
    ] {
        ["solve", "count", "maxsat"].into_iter().for_each(|command| assert_refuses(command, text, name));
    }
    assert_refuses("count", "", "found neither");
}

#[test]
fn a_dnf_is_read_by_maxsat_alone() {
    let text = "p dnf 3 3\n1 2 3 0\n1 2 0\n2 -1 0\n";
    for command in ["solve", "count", "graph max-cut", "maxsat --format cnf", "maxsat --format wcnf"] {
        assert_refuses(command, text, "DNF");
    }
    for command in ["maxsat --culprits", "maxsat --culprits --engine trie"] {
        let culprits = &json_of(command, text).1["culprits"];
        assert_eq!(culprits.as_array().unwrap().len(), 1);
        assert_eq!((&culprits[0]["line"], &culprits[0]["literals"]), (&json!(4), &json!([2, -1])));
    }
}

#[test]
fn lzma_and_whatever_gzip_reads() {
    let count = |bytes: Vec<u8>| {
        let output = Command::new(KROM).args(["query", "count"]).write_stdin(bytes).output().unwrap();
        (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap().lines().count())
    };
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).unwrap()
    };
    let members = [gzip("p cnf 3 1\n1 -"), gzip(""), gzip("2 0\n")].concat();
    for (trailer, warnings) in [(&b""[..], 0), (&[0; 600], 0), (b"\nsignature", 1)] {
        assert_eq!(count([&members, trailer].concat()), ("6\n".into(), warnings));
    }
    let stream = liblzma::stream::Stream::new_lzma_encoder(&liblzma::stream::LzmaOptions::new_preset(0).unwrap());
    let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), stream.unwrap());
    encoder.write_all(b"p cnf 3 1\n1 -2 0\n").unwrap();
    assert_eq!(count(encoder.finish().unwrap()), ("6\n".into(), 0));
}

#[test]
fn a_logarithm_near_zero_keeps_its_digits() {
    let output = krom("count", "p cnf 1 1\nc p weight 1 1.000000000002 0\nc p weight -1 1 0\n1 0\n").1;
    assert!(output.contains("log10-estimate 0.000000000000868588963805635\n"), "{output}");
}

#[test]
fn a_circuit_of_no_nodes_is_true() {
    assert_prints("query count", "nnf 0 0 5\n", 0, "32\n");
}

#[test]
fn a_query_to_a_formula_is_about_its_shown_variables() {
    let text = "p cnf 4 2\nc p show 2 4 0\n1 2 3 0\n-4 0\n";
    assert_prints("query enumerate", text, 0, "-2 -4\n2 -4\n");
    assert_prints("query enumerate --assume=-1,-3", text, 0, "2 -4\n");
    assert_prints("query backbone", text, 0, "dead 4\n");
    assert_prints("query marginals", text, 0, "variable\tmodels\tprobability\n2\t1\t0.5\n4\t0\t0\n");
    let samples = krom("query sample --count 1000", text).1;
    assert!((430..570).contains(&samples.lines().filter(|&line| line == "2 -4").count()));
}

/// The circuit of so many gates is too large to make, and nothing reads them.
#[test]
fn marginals_need_no_circuit() {
    let mut rng = fastrand::Rng::with_seed(1);
    let gate = |output: i32| {
        let (a, b) = (rng.i32(1..=30), rng.i32(31..=60));
        format!("{output} -{a} 0\n{output} -{b} 0\n-{output} {a} {b} 0\n")
    };
    let text = format!("p cnf 210 450\n{}", String::from_iter((61..=210).map(gate)));
    let rows = json_of("query marginals --threads 1", &text).1["marginals"].take();
    assert_eq!([&rows[0]["probability"], &rows[209]["probability"]], ["1/2", "3/4"]);
}
