//! The limits that all formats share.

use std::io::{Read, repeat};

use krom_core::base::Budget;

use crate::Reader;

fn refusal(source: impl Read) -> String {
    Reader::new(source, "in").graph(&Budget::default()).unwrap_err().to_string()
}

#[test]
fn an_endless_line_is_refused() {
    assert_eq!(refusal(b"p edge 2 1\n\n".chain(repeat(b'1'))), "in:3:1: this line is past the limit of 128 MiB");
}

#[test]
fn a_row_too_long_for_an_edge_is_refused_within_the_sample_and_after_it() {
    for rows in [1, 2000] {
        let text = "a,b\n".repeat(rows) + &",".repeat(2 << 20);
        assert!(refusal(text.as_bytes()).starts_with(&format!("in:{}:1: this row is past the limit", rows + 1)));
    }
}

#[test]
fn a_stream_may_expand_only_so_far() {
    let comment = zstd::encode_all(b"# ".chain(repeat(b'x').take(1 << 20)).chain(&b"\n"[..]), 1).unwrap();
    assert!(Reader::new(&comment.repeat(3)[..], "in").graph(&Budget::default()).is_ok());
    assert!(refusal(&comment.repeat(70)[..]).starts_with("in: this expands past the limit of 500 times"));
}

#[test]
fn a_format_is_told_however_many_comments_come_first() {
    let comments = format!("c {}\n", "x".repeat(1000)).repeat(5000);
    let text = format!("{comments}p edge 9 1\n{comments}e 1 2\n");
    assert_eq!(Reader::new(text.as_bytes(), "in").graph(&Budget::default()).unwrap().problem.vertex_count(), 9);
    let text = format!("{comments}p cnf 9 1\n1 2 0\n");
    assert_eq!(Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem.variable_count(), 9);
}

#[test]
fn a_circuits_weight_has_a_limit_too() {
    let text = format!("t 1 0 c krom 1 variables 1 lines 1 weights 1 1 {} end\n", "7".repeat(100_001));
    let error = Reader::new(text.as_bytes(), "in").circuit(None, &Budget::default()).unwrap_err();
    assert!(error.to_string().starts_with("in:1:48: expected an integer or P/Q of up to 100,000"), "{error}");
}
