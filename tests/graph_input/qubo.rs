//! Biq Mac and qbsolv files.

use krom::{Budget, Options, Reader};

fn minimum(text: &str, strict: bool) -> Result<(String, usize), String> {
    let budget = Budget::default().with_threads(1);
    let parsed = Reader::new(text.as_bytes(), "in").with_strict(strict).qubo(&budget).map_err(|e| e.to_string())?;
    let solution = krom::minimise_qubo(&parsed.problem, &Options::default(), &budget).unwrap();
    Ok((solution.value.to_string(), parsed.warnings.len()))
}

#[test]
fn an_entry_off_the_diagonal_enters_twice_only_for_biq_mac() {
    for text in [
        "# note\n2 3\n1 1 0.1\n2 2 0.2\n1 2 -0.25\n",
        "2 3\r\n1\t1\t0,1\r\n2 2 2e-1\r\n2 1 -1/4",
        "c note\np qubo 0 2 2 1\n0 0 0.1\n1 1 0.2\n0 1 -0.5\n",
        "P QUBO unconstrained 9 2 1\n3 3 0.1\n8 3 -0.5\n8 8 0.2\n",
    ] {
        assert_eq!(minimum(text, true), Ok(("-1/5".into(), 0)), "{text}");
    }
}

#[test]
fn departures_are_warnings_unless_strict() {
    for text in ["2 2\n1 2 -1\n2 1 -1\n", "2 5\n1 2 -1\n", "p qubo 0 2 1 1\n0 1 -2\n"] {
        assert_eq!(minimum(text, false), Ok(("-2".into(), 1)), "{text}");
        assert!(minimum(text, true).is_err());
    }
}

#[test]
fn unreadable_text_is_located() {
    for (text, message) in [
        ("", "in:1:1: expected the QUBO's size"),
        ("1 1 -2\n", "in:1:1: expected a header"),
        ("2 1\n0 1 1\n", "in:2:1: expected a variable from 1 to 2, found `0`"),
        ("p qubo 0 2 0 1\n0 2 1\n", "in:2:3: expected a variable from 0 to 1, found `2`"),
        ("p qubo chimera 2 0 0\n", "in:1:8: expected `0`"),
        ("2 1\n1 2\n", "in:2:4: expected a coefficient"),
        ("2 2\n1 2 1\n2 1 3\n", "in:3:1: the entry for 2 and 1 was already given on line 2"),
        ("2 3\n1 2 1\n2 1 1\n2 1 1\n", "in:4:1: the entry for 2 and 1 was already given"),
        ("p qubo 0 2 0 2\n0 1 1\n1 0 1\n", "in:3:1: the entry for 1 and 0 was already given"),
        ("200000000 0\n", "in:1:1: `200000000` is past the limit"),
        ("p cnf 1 1\n1 0\n", "in:1:1: expected a QUBO"),
    ] {
        let error = minimum(text, false).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
