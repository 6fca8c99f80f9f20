//! QUBO and Ising files.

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
        ("1 1 -2 5\n", "in:1:1: expected a header"),
        ("2 1\n0 1 1\n", "in:2:1: expected a variable from 1 to 2, found `0`"),
        ("p qubo 0 2 0 1\n0 2 1\n", "in:2:3: expected a variable from 0 to 1, found `2`"),
        ("p qubo chimera 2 0 0\n", "in:1:8: expected `0`"),
        ("2 2\n1 1 1\n1 2\n", "in:3:4: expected a coefficient"),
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

#[test]
fn matrices_and_dimods_terms_are_told_from_their_content() {
    for (text, value, warnings) in [
        ("-4,3\n0,-2\n", "-4", 0),
        ("# saved\n-1.0e+00 -2.0e+00\n-2.0e+00 1.0e+00\n", "-4", 0),
        ("3 1\n-9 1\n", "-4", 0),
        ("Costs in euros\n-4,3\n0,-2\n", "-4", 1),
        ("c1,c2\n-4,3\n0,-2\n", "-4", 0),
        (",cat,cow\ncow,0,-2\ncat,-4,3\n", "-4", 0),
        ("p q\np -4 3\nq 0 -2\n", "-4", 0),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 3\n1 2 -3\n2 1 1\n1 2 -2\n", "-4", 0),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 -2.5\n2 2 1\n", "-4", 0),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n0\n-2.5\n1\n", "-4", 0),
        ("%%MatrixMarket matrix array real skew-symmetric\n2 2\n-5\n", "0", 1),
        ("# vartype=BINARY\n0 0 1.0\n0 1 -6.0\n1 1 1.0\n", "-4", 0),
        ("# vartype=SPIN\n0 0 0.5\n0 7 3.5\n", "-4", 0),
        ("0 0 2.000000\n0 1 -6.000000\n", "-4", 1),
        ("3 2\n3 3 -1\n2 2 -3\n", "-4", 0),
    ] {
        assert_eq!(minimum(text, true), Ok((value.into(), warnings)), "{text}");
    }
}

#[test]
fn comments_with_a_meaning_are_honoured_or_reported() {
    for (text, value, warnings) in [
        ("# ObjectiveOffset 2.5\n1 1\n1 1 -1\n", "3/2", 0),
        ("p qubo 0 1 1 0\n0 0 -1\nc ObjectiveOffset -2\n", "-3", 0),
        ("-1,0\n0,0\n#ObjectiveOffset: 4\n", "3", 0),
        ("# offset=3\n1 1\n1 1 -1\n", "-1", 1),
        ("c scale : 2\np qubo 0 1 1 0\n0 0 -1\n", "-1", 1),
        ("c scale : 2\nc offset : 3\nc scale : 2\np qubo 0 1 1 0\n0 0 -1\n", "-1", 2),
        ("# Maximize\n1 1\n1 1 -1\n", "-1", 1),
        ("# offset 0\n# constant weights\n# max cut\n1 1\n1 1 -1\n", "-1", 0),
    ] {
        assert_eq!(minimum(text, true), Ok((value.into(), warnings)), "{text}");
    }
}

#[test]
fn a_file_with_two_readings_or_a_contradiction_is_refused() {
    for (text, message) in [
        ("0 0 1\n0 1 -2\n1 1 3\n", "`--format matrix` or `--format coo`"),
        ("2 1\n1 2\n", "`--format matrix` or `--format biqmac`"),
        ("5 5 1\n1 2 -1\n", "without its banner"),
        ("4 2 1\n2 3 1\n", "`--format coo`"),
        ("i,j,value\n0,0,1\n0,1,-2\n1,1,3\n", "a table of terms"),
        ("1,2,3\n4,5\n6,7,8\n", "in:2:1: expected 3 entries"),
        ("4 2\n1 1 0.5\n1 2 -1\n", "`--format biqmac` or `--format qubist`"),
        ("{\"type\": \"BinaryQuadraticModel\", \"offset\": 0.0}\n", "dimod's JSON"),
        ("DIMODBQM\u{2}\0F\0\0\0{}\n", "dimod's binary"),
        ("NAME q\nROWS\n N cost\nCOLUMNS\n", "MPS"),
        ("# vartype=SPIN\n", "expected terms"),
        ("# vartype=INTEGER\n0 1 1\n", "in:1:11: expected the vartype"),
        ("# vartype=SPIN\n0 1 1\n# vartype=BINARY\n", "contradicts"),
        ("# ObjectiveOffset x\n1 0\n", "in:1:19: expected an offset"),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "in:4:1: this entry's mirror"),
    ] {
        let error = minimum(text, false).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_format_or_the_extension_settles_a_doubt() {
    let (text, budget) = ("0 0 1\n0 1 -2\n1 1 3\n".as_bytes(), Budget::default());
    let variables = |reader: Reader| reader.qubo(&budget).unwrap().problem.variable_count();
    assert_eq!(variables(Reader::new(text, "in.coo")), 2);
    assert_eq!(variables(Reader::new(text, "in").with_format(krom::Format::Coo)), 2);
    assert_eq!(variables(Reader::new(text, "in.coo").with_format(krom::Format::Matrix)), 3);
    assert!(Reader::new("# vartype=BINARY\n0 1 1\n".as_bytes(), "in").ising(&budget).is_err());
}

#[test]
fn a_number_that_no_term_has_is_no_spin() {
    let (options, budget) = (Options::default(), Budget::default().with_threads(1));
    for (name, text) in [("in.qh", "8 2\n1 2 1\n2 5 1\n"), ("in", "# vartype=SPIN\n1 2 1\n2 5 1\n")] {
        let model = Reader::new(text.as_bytes(), name).qubo(&budget).unwrap().problem;
        let space = krom::SolutionSpace::of_qubo(model, false, &options, &budget).unwrap();
        assert_eq!(space.optimum().value, (-2).into());
        assert_eq!(space.count_optima().unwrap().to_u128(), Some(2));
    }
}
