//! What each odd CNF and WCNF file gets.

use std::io::{Read, Write};

use krom::{Budget, MaxSat, Options, Reader};

/// Six models, and a clause that a misreading of line ends would change.
const PLAIN: &str = "c example\np cnf 4 3\n1 2 0\n-2 3 0\n-1 -3 4 0\n";

fn reader(bytes: &[u8]) -> Reader<'_> {
    Reader::new(bytes, "in")
}

fn count_from(reader: Reader) -> Result<(String, Vec<String>), String> {
    let budget = Budget::default();
    let parsed = reader.formula(&budget).map_err(|error| error.to_string())?;
    let count = krom::count(&parsed.problem, &Options::default(), &budget).map_err(|error| error.to_string())?;
    Ok((count.to_string(), parsed.warnings.iter().map(ToString::to_string).collect()))
}

fn cost(text: &str) -> Result<(u128, usize), String> {
    let parsed = reader(text.as_bytes()).weighted_formula(&Budget::default()).map_err(|error| error.to_string())?;
    match krom::maxsat(&parsed.problem, &Options::default(), &Budget::default()).unwrap() {
        MaxSat::Optimum { cost, .. } => Ok((cost, parsed.warnings.len())),
        other => Err(format!("{other:?}")),
    }
}

#[track_caller]
fn assert_silent(bytes: &[u8], count: &str) {
    assert_eq!(
        count_from(reader(bytes).with_strict(true)),
        Ok((count.into(), vec![])),
        "{}",
        String::from_utf8_lossy(bytes)
    );
}

/// A departure from the format: one warning, or an error when strict.
#[track_caller]
fn assert_warns(text: &str, count: &str, warning: &str) {
    let (counted, warnings) = count_from(reader(text.as_bytes())).unwrap();
    assert_eq!(counted, count);
    assert!(matches!(&warnings[..], [only] if only.starts_with(warning)), "{warnings:?}");
    assert!(count_from(reader(text.as_bytes()).with_strict(true)).unwrap_err().starts_with(warning));
}

#[track_caller]
fn assert_refused(text: &str, message: &str) {
    let error = count_from(reader(text.as_bytes())).unwrap_err();
    assert!(error.starts_with(message), "{error}");
}

#[test]
fn layout_changes_nothing() {
    let variants = [
        PLAIN.into(),
        format!("\u{feff}{PLAIN}"),
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace(' ', "\t"),
        PLAIN.replace(' ', "   ").replace('\n', " \n\n  "),
        PLAIN.trim_end().into(),
        PLAIN.to_uppercase(),
        PLAIN.replace("c example", "cexample"),
        PLAIN.replace("1 2 0\n", "1 2 0 c why\nc between\n"),
        PLAIN.replace("0\n-", "0 -"),
        PLAIN.replace("-1 -3", "-1\n-3"),
        PLAIN.replace(" 0\n", "\n0\n"),
        format!("{PLAIN}%\n0\n\nanything"),
    ];
    variants.iter().for_each(|text| assert_silent(text.as_bytes(), "6"));
    assert_silent(&[b"c caf\xe9 \xff\xfe\n", PLAIN.as_bytes()].concat(), "6");
}

#[test]
fn utf16_with_or_without_a_mark() {
    for text in [PLAIN.into(), format!("\u{feff}{PLAIN}")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_silent(&text.encode_utf16().flat_map(order).collect::<Vec<_>>(), "6");
        }
    }
}

#[test]
fn compression_is_told_from_content_and_a_cut_stream_is_an_error() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(PLAIN.as_bytes()).unwrap();
    let mut bzip2 = Vec::new();
    bzip2::read::BzEncoder::new(PLAIN.as_bytes(), bzip2::Compression::default()).read_to_end(&mut bzip2).unwrap();
    for packed in [
        gzip.finish().unwrap(),
        bzip2,
        liblzma::encode_all(PLAIN.as_bytes(), 1).unwrap(),
        zstd::encode_all(PLAIN.as_bytes(), 1).unwrap(),
    ] {
        assert_silent(&packed, "6");
        assert!(count_from(reader(&packed[..packed.len() - 5])).is_err());
    }
}

#[test]
fn a_stream_may_arrive_a_byte_at_a_time() {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let text = format!("{PLAIN}x").replace('\n', "\r\n");
    assert!(count_from(Reader::new(Trickle(text.as_bytes()), "in")).unwrap_err().starts_with("in:6:1:"));
}

#[test]
fn lines_are_numbered_across_many_buffers() {
    let text = format!("p cnf 99999999 50001\n{}1 2x 0\n", "-12345678 87654321 0\n".repeat(50_000));
    assert_refused(&text, "in:50002:3: expected a literal or the closing 0, found `2x`");
}

#[test]
fn redundant_clauses_and_unused_variables() {
    assert_silent(b"p cnf 3 4\n1 1 2 0\n1 2 0\n1 2 0\n3 -3 0\n", "6");
    assert_silent(b"p cnf 0 0\n", "1");
    assert_eq!(cost("p cnf 1 5\n1 0\n1 0\n-1 0\n-1 0\n-1 0\n"), Ok((2, 0)));
}

#[test]
fn a_lone_zero_is_a_clause_only_within_the_declared_number() {
    assert_silent(b"p cnf 2 2\n1 2 0\n0\n", "0");
    assert_warns("p cnf 2 1\n1 2 0\n0\n", "3", "in:3:1: a lone 0");
    assert_eq!(cost("p wcnf 1 1\n4 1 0\n0\n"), Ok((0, 1)));
}

#[test]
fn a_header_that_disagrees_or_is_missing() {
    assert_warns("p cnf 2 5\n1 2 0\n", "3", "in:1:1: the header declares 5 clauses but the file has 1");
    assert_warns("p cnf 2 1\n1 2 0\n-1 0\n", "1", "in:1:1: the header declares 1 clauses but the file has 2");
    assert_warns("1 2 0\n-3 0\n", "3", "in:1:1: there is no `p cnf` header");
}

#[test]
fn missing_zeros() {
    assert_warns("p cnf 2 2\n1 2 0\n-1 2", "2", "in:3:5: the last clause lacks its closing 0");
    assert_refused(
        "p cnf 2 3\n1 2 0\n-1 2",
        "in:3:5: expected the closing 0 after `2` in clause 2 of 3; the file looks cut off",
    );
    assert_refused("1 2 0\n-1 2", "in:2:5: expected the closing 0");
    // Read as a stream, the first two lines would be one tautology and the formula satisfiable.
    assert_warns("p cnf 2 4\n1 2\n-1 -2 0\n1 -2\n-1 2 0\n", "0", "in:2:4: lines lack their closing 0");
    assert_warns("p cnf 2 2\n1 2\n-1 -2\n", "2", "in:2:4: lines lack their closing 0");
    assert_eq!(cost("p wcnf 1 3\n3 1\n5 -1 0\n1 1\n"), Ok((4, 1)));
    assert_eq!(cost("p wcnf 2 2\n3 1\n2 0\n5 -1 0\n"), Ok((0, 0)));
    assert!(cost("h 1 0\n3 -1").unwrap_err().contains("cut off"));
}

#[test]
fn an_undeclared_variable_stops_only_a_count() {
    let text = "p cnf 2 1\n1 7 0\n";
    assert_refused(text, "in:2:3: variable 7 is above the 2 that the header declares, so a count would be a guess");
    let parsed = reader(text.as_bytes()).formula(&Budget::default()).unwrap();
    assert_eq!((parsed.problem.variable_count(), parsed.warnings.len()), (7, 1));
}

#[test]
fn weights_and_projections_are_refused_by_name() {
    for (line, name) in [
        ("c p weight 1 0.5 0", "literal weights"),
        ("c p show 1 0", "a projection"),
        ("c ind 1 0", "a projection"),
        ("c t wmc", "the task `wmc`"),
    ] {
        assert_refused(&format!("{PLAIN}{line}\n"), &format!("in:6:3: this file has {name}"));
    }
    assert_silent(format!("c t mc\nc ind is short for independent\n{PLAIN}").as_bytes(), "6");
    let (count, warnings) = count_from(reader(format!("{PLAIN}w 1 0.5\nw 2 -1\n").as_bytes())).unwrap();
    assert!(count == "6" && matches!(&warnings[..], [only] if only.contains("--task wmc")));
}

#[test]
fn unreadable_text_is_located() {
    assert_refused("p cnf 2 1\n1 two 0\n", "in:2:3: expected a literal or the closing 0, found `two`");
    assert_refused("p cnf 2 1\n1 -0\n", "in:2:3: expected a literal or the closing 0, found `-0`");
    assert_refused("p cnf 2 1\n1.5 0\n", "in:2:1: expected a literal");
    assert_refused("p cnf 2\n", "in:1:8: expected the number of clauses, found the end of the line");
    assert_refused("p cnf -2 1\n", "in:1:7: expected the number of variables");
    assert_refused("p cnf 2 1\n1 0\np cnf 2 1\n", "in:3:1: expected a clause, found a header");
    assert_refused("p cnf 2 1\n\x1b[2J 0\n", "in:2:1: expected a literal or the closing 0, found `\\u{1b}[2J`");
    assert_refused("p edge 2 1\ne 1 2\n", "in:1:1: expected a formula, found a graph");
    assert_refused("h 1 0\n", "in:1:1: expected a CNF formula, found a weighted one");
}

#[test]
fn sizes_past_the_limit_are_refused_and_a_boastful_header_costs_nothing() {
    assert_refused("p cnf 100000001 1\n", "in:1:7: `100000001` is past the limit");
    assert_refused("p cnf 2 1\n99999999999999999999999 0\n", "in:2:1: `99999999999999999999999` is past the limit");
    assert_warns("p cnf 1 18446744073709551615\n1 0\n", "1", "in:1:1: the header declares");
}

#[test]
fn both_forms_of_wcnf() {
    assert_eq!(cost("p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n4 -2 0\n"), Ok((3, 0)));
    assert_eq!(cost("c new\nh 1 2 0\n3 -1 0\n4 -2 0\n"), Ok((3, 0)));
    assert_eq!(cost("p wcnf 1 2\n500 1 0\n300 -1 0\n"), Ok((300, 0)));
    assert_eq!(cost("0 1 0\n0 -1 0\n7 0\n"), Ok((7, 0)));
    assert_eq!(cost(""), Ok((0, 1)));
    assert_eq!(cost("h 0\n"), Err("Unsatisfiable".into()));
    assert_eq!(cost("h 1 0\n9223372036854775808 -1 0\n9223372036854775808 -1 0\n"), Ok((1 << 64, 0)));
    assert_eq!(cost("h 1 0\n-3 1 0\n"), Err("in:2:1: expected a weight that is not negative, found `-3`".into()));
    assert!(cost("18446744073709551616 1 0\n").unwrap_err().contains("below 2^64"));
}

#[test]
fn culprits_keep_their_lines_and_names() {
    let text = "c 1 Rain\nc 2 Open roof\np cnf 2 5\n1\nc aside\n1\n2 0\n\n2\n-1 -2\n";
    let formula = reader(text.as_bytes()).weighted_formula(&Budget::default()).unwrap().problem;
    let MaxSat::Optimum { model, .. } = krom::maxsat(&formula, &Options::default(), &Budget::default()).unwrap() else {
        panic!()
    };
    let culprits = formula.culprits(&model);
    assert!(matches!(&culprits[..], [only] if only.line == Some(10) && only.number == 5 && only.literals == [-1, -2]));
    assert_eq!(formula.variable_name(2), Some("Open roof"));
}

#[test]
fn a_wcnf_file_that_leaves_nothing_to_optimise_gets_a_warning() {
    assert_eq!(cost(""), Ok((0, 1)));
    assert_eq!(cost("p wcnf 2 2 1\n1 1 0\n2 2 0\n"), Ok((0, 1)));
    assert_eq!(cost("p wcnf 2 2 9\n9 1 0\n9 2 0\n"), Ok((0, 0)));
}
