//! What each graph or QUBO file gets.

#[cfg(feature = "cli")]
mod answers;
mod formats;
mod qubo;
mod tables;
mod weights;

use krom::{Budget, Format, Options, Reader};

fn read(reader: Reader) -> Result<(u128, Vec<String>), String> {
    let budget = Budget::default();
    let parsed = reader.graph(&budget).map_err(|error| error.to_string())?;
    let count = krom::count_independent_sets(&parsed.problem, &Options::default(), &budget).unwrap();
    Ok((count.to_u128().unwrap(), parsed.warnings.iter().map(ToString::to_string).collect()))
}

fn count(text: &str) -> Result<(u128, Vec<String>), String> {
    read(Reader::new(text.as_bytes(), "in"))
}

#[track_caller]
fn assert_warns(text: &str, expected: u128, warning: &str) {
    let (counted, warnings) = count(text).unwrap();
    assert!(counted == expected && matches!(&warnings[..], [only] if only.contains(warning)), "{counted} {warnings:?}");
}

#[test]
fn a_path_of_four_vertices_in_every_format() {
    let files = [
        "c note\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\n",
        "P COL 4 3\nn 1 5\nE 1 2\nE 2 3\nE 3 4",
        "p edge 4 6\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\n",
        "p td 4 3\n1 2\nc note\n2 3\n3 4\n",
        "4 3\n1 2 1\n2 3 -5\n3 4 0.5\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n4 4 3\n2 1\n3 2\n4 3\n",
        "%%MatrixMarket matrix coordinate real general\n4 4 3\n2 1 1e-3\n3 2 -1\n4 3 2\n",
        "0 1\n1 2\n2 3\n",
        "# FromNodeId\tToNodeId\n10\t20\n20\t30\n30\t40\n",
        "c note\n1 2 0\n2 3 1\n3 4 1\n",
        "a b\nb c\nc d\n",
        "c d\nb c\ne b\n",
        "p q\nq r\nr s\n",
        "start a\na b\nb end\n",
        "start end\nend b\nb c\n",
        "node1 node2\nnode2 node3\nnode3 node4\n",
        "\u{feff}source,target\r\nAnn,Bo\r\nBo,Cy\r\nCy,Di\r\n,\r\n",
        "Node 1;Node 2;Weight\nAnn;Bo;0,5\nBo;Cy;1,5\nCy;Di;2,5\n",
        ",Source,Target,Type\n0,Ann,Bo,x\n1,Bo,Cy,x\n2,Cy,Di,x\n",
        "sep=;\nfrom;to\n1;2\n2;3\n3;4\n",
        "\"Li, Ann\", Bo\nBo, \"C \"\"y\"\"\"\n\"C \"\"y\"\"\", Di\n",
        "New York\tBoston\nBoston\tSan Jose\nSan Jose\tNew Haven\n",
        "\"New York\" Boston\nBoston Rome\nRome Oslo\n",
        "a|b\nb|c\nc|d\n",
        "1 2 {}\n2 3 {'weight': 4, 'colour': 'red'}\n3 4 {}\n",
    ];
    for text in files {
        assert_eq!(count(text), Ok((8, vec![])), "{text}");
    }
}

#[test]
fn declared_vertices_count_even_without_edges() {
    for text in ["p edge 3 1\ne 1 2\n", "p tw 3 1\n1 2\n", "3 1\n1 2 1\n"] {
        assert_eq!(count(text), Ok((6, vec![])));
    }
}

#[test]
fn guesses_are_reported() {
    assert_warns("Friends of 2020\n1,2\n2,3\n3,4\n", 8, "in:1:1: taking `Friends of 2020` as a title");
    assert_warns("left,right\n1,2\n2,3\n3,4\n", 8, "as a title or header");
    assert_warns("who,whom,strength\na,b,1\nb,c,2\nc,d,1\n", 8, "as a title or header");
    assert_warns("who,whom\na,b\nb,c\nc,d\n", 24, "if it is a header, start it with `#`");
    assert_warns("1,2,5,1289241911\n2,3,1,1289241941\n3,4,2,1289243140\n", 8, "ignoring the rest");
    for (text, warning) in
        [("a b friend\nb c foe\nc d foe\n", "not a weight"), ("a b 1 9\nb c 1 9\nc d 1 9\n", "the rest")]
    {
        let (counted, warnings) = read(Reader::new(text.as_bytes(), "in").with_format(Format::EdgeList)).unwrap();
        assert!(counted == 8 && warnings[0].contains(warning), "{warnings:?}");
    }
    assert_warns("from,to,km\na,b,1\nb,c,2\nTotal,2,3\n", 15, "if it holds totals");
    assert_warns("from,to\n1,2\n2,3\nSumme,5\n", 15, "if it holds totals");
    let sized = "5 3\n1 2\n2 3\n3 4\n";
    assert_warns(sized, 14, "use the format `rudy`");
    assert_eq!(read(Reader::new(sized.as_bytes(), "in").with_format(Format::Rudy)), Ok((16, vec![])));
}

#[test]
fn names_that_look_alike_are_kept_apart_with_a_warning() {
    for (name, twin) in [
        ("Zoë", "Zoe\u{308}"),
        ("Old Town", "Old\u{a0}Town"),
        ("ann", "Ann."),
        ("Bo", "bo"),
        ("7", "07"),
        ("20", "2.0E+01"),
    ] {
        assert_warns(&format!("{name},9\n9,{twin}\n"), 5, "look alike");
    }
}

#[test]
fn a_self_loop_keeps_its_vertex_out() {
    assert_warns("a b\nb b\nb c\n", 4, "in:2:1: vertex `b` has a self-loop");
}

#[test]
fn a_wrong_edge_count_is_a_warning_unless_strict() {
    let text = "p edge 2 5\ne 1 2\n";
    assert_warns(text, 3, "declares 5 edges but the file has 1");
    assert!(read(Reader::new(text.as_bytes(), "in").with_strict(true)).is_err());
}

#[test]
fn unreadable_text_is_located() {
    let cases = [
        ("p edge 2 1\ne 1 3\n", "in:2:5: expected a vertex from 1 to 2, found `3`"),
        ("p edge 2 1\ne 0 1\n", "in:2:3: expected a vertex from 1 to 2, found `0`"),
        ("p edge 2 1\ne 1\n", "in:2:4: expected a vertex from 1 to 2, found the end of the line"),
        ("p edge 200000000 1\n", "in:1:8: `200000000` is past the limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "in:2:3: expected as many columns as rows"),
        ("a,b\nc\nb,d\n", "in:2:1: expected two vertices in this row"),
        ("a,b\nb,d\nd,e\n\"c,d\n", "in:4:1: expected a closing quote"),
        ("0 1 0 0 1\n1 0 1 0 0\n", "in:1:1: nothing says which of the columns `0`, `1`, `0`, `0`, `1` are"),
        ("from,to\na,b\nLi, Ann,b\n", "in:3:9: expected the end of the row, as the header has it"),
        ("p cnf 2 1\n1 2 0\n", "in:1:1: expected a graph, found a formula"),
    ];
    for (text, message) in cases {
        let error = count(text).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
