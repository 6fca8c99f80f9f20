//! The formats of other graph tools: told from their content, and read or refused by name.

use krom::GraphProblem::{MaxCut, WeightedVertexCover};
use krom::{Budget, Format, Options, Reader};

/// The vertices and the edges by name, the maximum cut and the lightest cover; or the error.
pub fn outline(reader: Reader) -> String {
    let budget = Budget::default().with_threads(1);
    let graph = match reader.graph(&budget) {
        Ok(parsed) => parsed.problem,
        Err(error) => return error.to_string(),
    };
    let name = |vertex| graph.vertex_name(vertex);
    let edges = (0..graph.edge_count()).map(|edge| graph.edge(edge).unwrap().map(name).join("-"));
    let [cut, cover] = [MaxCut, WeightedVertexCover].map(|problem| {
        let solution = krom::optimise_graph(&graph, problem, &Options::default(), &budget);
        solution.map_or("?".into(), |solution| solution.value.to_string())
    });
    format!("{}: {}; {cut} {cover}", graph.vertex_count(), Vec::from_iter(edges).join(" "))
}

pub fn piped(text: &str) -> Reader<'_> {
    Reader::new(text.as_bytes(), "in")
}

#[track_caller]
fn assert_reads(format: Format, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(outline(piped(text)), *expected, "{text}");
        assert_eq!(outline(piped(text).with_format(format)), *expected, "{text}");
    }
}

#[track_caller]
pub fn assert_refuses(cases: &[(&str, &str)]) {
    for (text, reason) in cases {
        let error = outline(piped(text));
        assert!(error.starts_with("in:") && error.contains(reason), "{text}: {error}");
    }
}

#[test]
fn metis_lists_each_edge_at_both_ends() {
    assert_reads(
        Format::Metis,
        &[
            ("% note\n4 2\n2\n1 4\n\n2\n", "4: 1-2 2-4; 2 1"),
            ("4 4\n2 4\n1 3\n2 4\n1 3\n", "4: 1-2 1-4 2-3 3-4; 4 2"),
            ("4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "4: 1-2 1-3 1-4 2-3 2-4 3-4; 4 3"),
            ("3 2 1\n2 5\n1 5 3 7\n2 7\n", "3: 1-2 2-3; 12 1"),
            ("3 2 010\n2 2\n9 1 3\n3 2\n", "3: 1-2 2-3; 2 5"),
            ("2 1 100\n8 2\n9 1\n", "2: 1-2; 1 1"),
            ("2 1 111 2\n1 6 1 2 3\n1 4 1 1 3\n", "2: 1-2; 3 4"),
        ],
    );
    assert_refuses(&[
        ("3 2\n2 3\n1\n\n", "in:2:3: in this METIS graph, vertex 1 lists 3, but 3 does not list 1"),
        ("2 1 1\n2 5\n1 6\n", "with that weight"),
    ]);
}

#[test]
fn a_long_regular_metis_graph_is_no_edge_list() {
    let size = 3000;
    let rows =
        String::from_iter((0..size).map(|it| format!("{} {}\n", (it + 1) % size + 1, (it + size - 1) % size + 1)));
    let edges = |text: String| piped(&text).graph(&Budget::default()).unwrap().problem.edge_count();
    assert_eq!(edges(format!("{size} {size}\n{rows}")), size);
    assert_eq!(edges(format!("{size} {size}\n{rows}1 2\n")), size + 2);
}

#[test]
fn pajek_has_pairs_lists_and_matrices() {
    assert_reads(
        Format::Pajek,
        &[
            ("*Network x\n*vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n*arcs\n1 2 4\n*Edges\n2 3 c Red\n", "3: a b-c c-3; 5 1"),
            ("% note\n*Vertices 4\n*Edgeslist\n1 2 3\n*Arcslist\n2 3\n", "4: 1-2 1-3 2-3; 2 2"),
            ("*Vertices 3\n*Matrix\n0 2 0\n2 0 3\n0 3 0\n", "3: 1-2 2-3; 5 1"),
            ("*Vertices 4 2\n*Matrix\n0 1\n1 0\n", "4: 1-4 2-3; 2 2"),
            ("Who knows whom\n\n*Vertices 3\n*Arcslist\n-1 -2 3\n", "3: 1-2 1-3; 2 1"),
            (
                "*Vector v\n*Vertices 1\n7\n*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n",
                "2: 1-2; 1 1",
            ),
            ("*Vertices 2\n1 x\n2 x\n*Edges\n1 2\n", "2: 1-2; 1 1"),
        ],
    );
    assert_refuses(&[
        ("*Vertices 2\n*Edges\n1 3\n", "in:3:3: expected a vertex from 1 to 2"),
        ("*Vertices 2\n*Edges\n*Vertices 2\n", "one Pajek network"),
        ("*Network a\n*Vertices 1\n*Cluster c\n1\n*Network b\n*Vertices 1\n", "one Pajek network"),
        ("*Vertices 90000000\n*Matrix\n0 1\n", "the matrix has 2 entries"),
    ]);
}

#[test]
fn gml_has_labels_and_attributes() {
    let nodes =
        "node [ id 7 label \"Zo&#235; & Z&uuml; ]\" weight 3 graphics [ id 1 ] ] node[id 8 weight 4]\nnode [ id 9 ]";
    assert_reads(
        Format::Gml,
        &[
            (
                &format!("Creator \"me\"\ngraph\n[ {nodes} # note\nedge [ source 7 target 8 value 2.5 ] ]"),
                "3: Zoë & Zü ]-8; 5/2 3",
            ),
            (&format!("graph [ edge [ target 7 source 9 weight 2 sign -1 ] {nodes} ]"), "3: 9-Zoë & Zü ]; 0 1"),
        ],
    );
    assert_refuses(&[
        ("graph [ node [ id 1 ]", "in:1:1: this list has no closing"),
        ("graph [ ] graph [ ]", "several graphs"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "an id that no other node has"),
        ("graph [ edge [ source 1 ] ]", "lacks its"),
        (&format!("graph [ {}", "a [ ".repeat(100_000)), "past the limit of 100 levels"),
    ]);
}

#[test]
fn graphml_has_keys_with_defaults() {
    let keys = "<key id='w' for='edge' attr.name='weight'><default>5</default></key><key id='n' attr.name='name'/>";
    let file = |graph: &str| format!("<?xml version='1.0'?>\n<graphml>{keys}\n<graph>{graph}</graph></graphml>");
    let graph = "<node id='a&amp;'/><node id='b'><data key='n'>B&#111;<![CDATA[<]]></data></node><node id='c'/>\
                 <!-- <edge source='b' target='c'/> --><edge source='a&amp;' target='b'/>\
                 <edge source='b' target='c'><data key='w'>\n0.5\n</data></edge><node id='d'/>";
    assert_reads(Format::GraphMl, &[(&file(graph), "4: a&-Bo< Bo<-c; 11/2 1")]);
    assert_refuses(&[
        (&file("<hyperedge/>"), "in:3:8: found a hyperedge"),
        (&file("<node id='a'><graph/></node>"), "nested"),
        (&file("</graph><graph>"), "several graphs"),
        (&file("<node id='&own;'/>"), "not well-formed"),
        (&file("<node id='a'>"), "not well-formed"),
        (&file(&"<a>".repeat(100_000)), "past the limit of 100 levels"),
        ("<!DOCTYPE graphml [<!ENTITY a 'b'>]>\n<graphml/>", "entities"),
        ("<graphml><graph>", "not closed"),
    ]);
}

#[test]
fn graph6_holds_one_graph() {
    let path = "4: 0-1 1-2 2-3; 3 2";
    assert_reads(Format::Graph6, &[("Ch\n", path), (">>graph6<<Ch", path), (":Cdv\n", path), ("B?\n", "3: ; 0 0")]);
    assert_refuses(&[("Ch\nBw\n", "several graphs"), ("&AG\n", "digraph6"), (":~~~~~~~~\n", "past the limit")]);
}

#[test]
fn sif_has_a_relation_between_its_vertices() {
    assert_reads(
        Format::Sif,
        &[
            ("a pp b c\nd\n", "4: a-b a-c; 2 1"),
            ("a pp b\na pp b b\na pd b\n", "2: a-b a-b; 2 1"),
            ("p 53\t-1\tq\nq\t2\tr\nr\t2\tp 53\n", "3: p 53-q q-r r-p 53; 4 2"),
            ("x activates y\ny inhibits z\nz inhibits x\n", "3: x-y y-z z-x; 0 2"),
        ],
    );
}

#[test]
fn one_late_tab_makes_tabs_separate_a_whole_sif_file() {
    let text = "heat shock protein\n".repeat(2000) + "p 53\tpp\theat shock protein\n";
    assert_eq!(outline(Reader::new(text.as_bytes(), "in.sif")), "2: p 53-heat shock protein; 1 1");
}

#[test]
fn konects_header_gives_the_vertices_and_the_meaning_of_a_row() {
    assert_refuses(&[
        ("% sym unweighted\n% 3 3 3\n1 2\n2 3\n", "in:2:1: the header declares 3 rows but the file has 2"),
        ("% sym dynamic\n1 2 5\n", "expected +1 or -1"),
        ("% sym dynamic\n1 2 +1 nan\n", "expected a time"),
    ]);
    assert_reads(
        Format::EdgeList,
        &[
            ("% sym unweighted\n% 1 4 4\n2 4\n", "4: 2-4; 1 1"),
            ("% bip unweighted\n% 1 2 3\n1 1\n", "5: L1-R1; 1 1"),
            ("% sym dynamic\n1 2 +1\n1 3 +1\n3 1 -1\n", "3: 1-2; 1 1"),
            ("% asym dynamic\n1 2 -1 20\n1 2 +1 10\n2 1 +1 10\n", "2: 2-1; 1 1"),
        ],
    );
    assert_reads(
        Format::EdgeList,
        &[("% bip unweighted\n% 2 2 2\n1 1\n2 2\n", "4: L1-R1 L2-R2; 2 2"), ("% sym positive\n1 2 3\n", "2: 1-2; 3 1")],
    );
}

#[test]
fn a_symmetric_matrix_gives_each_edge_once() {
    assert_reads(
        Format::Matrix,
        &[
            ("0 2 0\n2 0 3\n0 3 0\n", "3: 1-2 2-3; 5 1"),
            (",cat,cow,dog\ncat,0,2,0\ncow,2,0,0\ndog,0,0,0\n", "3: cat-cow; 2 1"),
            ("0,1,1,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n", "4: 1-2 1-3 2-3; 2 2"),
            ("0 1 0\n1 0 1\n0 0 0\n", "3: 1-2 2-1 2-3; 3 1"),
        ],
    );
    assert_reads(
        Format::MatrixMarket,
        &[
            ("%%MatrixMarket matrix array real general\n2 2\n0\n4\n4\n0\n", "2: 1-2; 4 1"),
            ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 4\n2 1 4\n", "3: 1-2; 4 1"),
            ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 4\n", "2: 2-1; ? 1"),
        ],
    );
}

#[test]
fn a_size_line_may_have_vertices_from_0() {
    assert_reads(Format::Rudy, &[("4 2\n1 2 5\n0 2 1\n", "4: 1-2 0-2; 6 1")]);
    assert_refuses(&[
        ("2 2\n0 1 1\n1 2 1\n", "from 0 to 1, found `2`"),
        ("2 2\n1 2 1\n0 1 1\n", "from 1 to 2, found `0`"),
    ]);
}

#[test]
fn other_formats_are_refused_by_name() {
    let long_tgf = String::from_iter((1..1500).map(|it| format!("{it} v{it}\n"))) + "#\n1 2\n";
    assert_refuses(&[
        ("strict graph {\na -- b\n}\n", "DOT"),
        ("/* made */\ndigraph G{a->b}\n", "DOT"),
        ("<?xml version='1.0'?>\n<gexf>\n</gexf>\n", "GEXF"),
        ("{\"nodes\": [1, 2]}\n", "JSON"),
        ("[[1, 2], [2, 3]]\n", "JSON"),
        ("LEDA.GRAPH\nvoid\n", "LEDA"),
        ("# a\nb 2\nc 3\n# b\nc 1\n", "LGL"),
        ("dl n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        ("#x\n# GMT today\n# \n1 2 3\n", "adjacency list"),
        ("a b c\nb c\nc\n", "adjacency list"),
        ("1 one\n2 two\n#\n1 2\n", "TGF"),
        (&long_tgf, "TGF"),
        ("NAME : t\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 0\n", "TSPLIB"),
        ("a b\0c\n", "binary"),
        ("| a | b |\n|---|---|\n| 1 | 2 |\n", "Markdown"),
        ("21\nc made\np edge 3 2\n\u{80}\u{40}", "binary DIMACS"),
        ("Maximize\n x + y\nSubject To\n x + y <= 1\nEnd\n", "LP format"),
        ("h 1 2 0\n3 -1 0\n", "found a formula"),
    ]);
}
