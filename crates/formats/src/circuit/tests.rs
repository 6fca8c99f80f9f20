//! What each odd circuit file gets.

use krom_core::base::Budget;

use crate::Reader;

/// x1 or x2.
const D4: &str = "o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\n";
/// The same, not smooth, and with a dead node.
const C2D: &str = "nnf 6 4 3\nL 1\nL -1\nL 2\nL 3\nA 2 1 2\nO 1 2 0 4\n";

fn count(bytes: &[u8], variables: Option<usize>, strict: bool) -> Result<(String, Vec<String>), String> {
    let budget = Budget::default();
    let parsed = Reader::new(bytes, "in").with_strict(strict).circuit(variables, &budget).map_err(|e| e.to_string())?;
    let count = parsed.problem.total(&[], &budget).unwrap().value;
    Ok((count.to_string(), parsed.warnings.iter().map(ToString::to_string).collect()))
}

#[test]
fn other_tools_circuits_are_read_however_they_are_laid_out() {
    let layouts = [
        "1 2 -1 2 0\nt 2 0\n1 2 1 0\no 1 0\n",
        "t 0 0\no 77 0\n77 0 1 0\n77 0 2 -1 0\n",
        "t 1 0\nf 2 0\no 3 0\n3 1 2 0\n3 2 -2 0\no 4 0\n4 1 1 0\n4 3 -1 0\n",
        "o 1 0\nt 2 0\na 3 0\n3 2 3 0\n1 2 1 0\n1 2 -1 2 0\n",
        "o 1 0\na 2 0\nt 3 0\n2 3 -1 0\n2 3 2 0\n1 2 0\n1 3 1 0\n",
        "nnf 8 7 3\nL 1\nL -1\nL 2\nA 0\nO 0 0\nA 2 1 3\nA 2 2 5\nO 0 3 0 4 6\n",
    ];
    for text in [D4, C2D].into_iter().chain(layouts) {
        let respelt =
            format!("\u{feff}c hello\n\n{}", text.trim_end().to_uppercase().replace('\n', " \r\n").replace(' ', "\t"));
        for bytes in [text.into(), respelt.into_bytes(), zstd::encode_all(text.as_bytes(), 1).unwrap()] {
            assert_eq!(count(&bytes, Some(3), true), Ok(("6".into(), vec![])), "{text}");
        }
    }
}

#[test]
fn a_doubt_is_a_warning_or_when_strict_an_error() {
    let parity = "nnf 13 16 2\nL 1\nL -1\nL 2\nL -2\nA 2 0 2\nA 2 1 3\nA 2 0 3\nA 2 1 2\nO 1 2 4 5\nO 1 2 6 7\nA 0\nA 0\nO 0 2 8 9\n";
    for (text, variables, expected, warning) in [
        (D4, None, "3", "in:1:1: a d4 file does not say how many variables"),
        (parity, None, "4", "in:14:1: this disjunction is not a decision"),
        (&format!("{D4}o 3 0\n"), Some(2), "3", "in:5:1: node 3 has no arcs"),
        (&format!("o 5 0\n5 2 1 0\n{D4}"), Some(2), "3", "in:1:1: the root could be node 1 or node 5"),
        (&C2D.replace("6 4", "5 4"), None, "6", "in:1:1: the header declares 5 nodes"),
    ] {
        let (value, warnings) = count(text.as_bytes(), variables, false).unwrap();
        assert!(value == expected && matches!(&warnings[..], [only] if only.starts_with(warning)), "{warnings:?}");
        assert!(count(text.as_bytes(), variables, true).unwrap_err().starts_with(warning));
    }
}

#[test]
fn faults_are_located() {
    for (text, message) in [
        ("", "in:1:1: expected a circuit"),
        ("p cnf 1 1\n1 0\n", "in:1:1: expected a circuit in the d4 or c2d format"),
        ("o 1 0\no 2 0\n1 2 1 0\n2 1 2 0\n", "in:4:1: this arc closes a cycle"),
        ("o 1 0\n1 1 0\n", "in:2:1: this arc closes a cycle"),
        ("o 1 0\n1 9 1 0\n", "in:2:3: node 9 is never declared"),
        ("o 1 0\nt 1 0\n", "in:2:1: node 1 is already declared on line 1"),
        ("t 1 0\nt 2 0\n1 2 0\n", "in:3:1: node 1 is a constant"),
        ("o 1 0\nt 2 0\n", "in:1:1: node 1 has no arcs; the file looks cut off"),
        ("o 1 0\nt 2 0\n1 2 -1", "in:3:7: expected a literal or the closing 0"),
        ("o 1 0\nt 2 0\n1 2 4 0\n", "in:3:5: variable 4 is above the 3"),
        ("t 9 0\no 7 0\no 8 0\n7 9 1 0\n8 9 2 0\n", "in:3:1: no arc leads to node 7 or to node 8"),
        ("o 1 0\nt 2 0\n1 2 1 -1 0\n", "in:1:1: two parts of a conjunction here mention variable 1"),
        ("o 1 0\nt 2 0\n1 2 1 0\n1 2 2 0\n", "in:1:1: two branches of this disjunction share a model"),
        ("o 1 0\nt 2 0\n1 2 0\n1 2 0\n", "in:1:1: two branches of this disjunction share a model"),
        ("t 1 0 c krom 3 more\n", "in:1:14: expected version 1 or 2 (a later krom"),
        ("t 1 0 c krom 2 variables 3 lines 1 hidden 1 end\n", "in:1:1: the note hides variable 1, which is not false"),
        ("t 1 0 c krom 1 variables 4 lines 1 end\n", "in:1:9: the file states 4 variables here, not 3"),
        ("t 1 0 c krom 1 variables 3 lines 1 name 4 X end\n", "in:1:41: expected a variable from 1 to 3"),
        ("t 1 0 c krom 1 variables 3 lines 1 weights 1 1/0 1 end\n", "in:1:46: expected an integer or P/Q"),
        ("nnf 2 1 3\nL 1\nA 1 1\n", "in:3:5: expected a child that comes before this node"),
        ("nnf 2 2 3\nL 1\nA 2 0\n", "in:3:6: expected a child"),
        ("nnf 2 1 3\nL 1\nA 1 0 0\n", "in:3:7: expected the end of the line"),
        ("nnf 1 0 3\nL -4\n", "in:2:3: variable 4 is above the 3"),
        ("nnf 1 0 3\nL 0\n", "in:2:3: expected a literal"),
        ("nnf 0 1 3\n", "in:1:1: the header declares 0 nodes"),
        ("nnf 1 0 100000001\n", "in:1:9: `100000001` is past the limit"),
        ("nnf 3 2 3\nL 1\nL -1\nA 2 0 1\n", "in:4:1: two parts of a conjunction here mention variable 1"),
        ("nnf 3 2 3\nL 1\nL 2\nO 1 2 0 1\n", "in:4:1: two branches of this disjunction share a model"),
    ] {
        let error = count(text.as_bytes(), Some(3), false).unwrap_err();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

/// These files were written by the first release and must never be written again: every release must read them.
const VERSION_1: [&str; 2] = [
    include_str!("../../../../tests/fixtures/version-1.d4.nnf"),
    include_str!("../../../../tests/fixtures/version-1.c2d.nnf"),
];

#[test]
fn version_1_of_the_note_is_read() {
    for text in VERSION_1 {
        let budget = Budget::default();
        let circuit = Reader::new(text.as_bytes(), "in").with_strict(true).circuit(None, &budget).unwrap().problem;
        assert!(circuit.names().values().eq(["Rain", "Open roof, 100%", "Café"]));
        assert_eq!(circuit.total(&[1], &budget).unwrap().value.to_string(), "3/10");
        assert_eq!(circuit.without_weights().total(&[], &budget).unwrap().value.to_string(), "16");
    }
}

#[test]
fn a_file_from_krom_that_is_cut_anywhere_gives_no_silent_count() {
    for text in VERSION_1 {
        for length in 0..text.len() - 1 {
            assert!(count(&text.as_bytes()[..length], None, false).is_err(), "{}", &text[..length]);
        }
    }
}

#[test]
fn a_changed_byte_never_panics() {
    let mut rng = fastrand::Rng::with_seed(1);
    for text in VERSION_1.into_iter().chain([D4, C2D]) {
        let refused = (0..300).filter(|_| {
            let mut bytes = text.as_bytes().to_vec();
            bytes[rng.usize(..text.len())] = *rng.choice(b"0123456789 -\natofLAO%/").unwrap();
            count(&bytes, None, false).is_err()
        });
        assert!((1..300).contains(&refused.count()));
    }
}

#[test]
fn version_2_of_the_note_is_read() {
    let (text, budget) = (include_str!("../../../../tests/fixtures/version-2.d4.nnf"), Budget::default());
    let circuit = Reader::new(text.as_bytes(), "in").with_strict(true).circuit(None, &budget).unwrap().problem;
    assert_eq!([1, 2, 3].map(|variable| circuit.is_shown(variable)), [true, false, true]);
    assert_eq!(circuit.total(&[], &budget).unwrap().value.to_string(), "3");
    assert_eq!(circuit.backbone(&[-1], &budget).unwrap(), Some(vec![-1, 3]));
    assert!(circuit.total(&[-2], &budget).unwrap_err().to_string().contains("hides variable 2"));
}
