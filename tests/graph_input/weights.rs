//! Names, weights and signs, and the warnings that depend on the problem.

use krom::GraphProblem::{self, *};
use krom::{Budget, Options, Reader};

/// The value, and the warnings for the file and then for the problem.
fn solve(problem: GraphProblem, name: &str, text: &str) -> Result<(String, Vec<String>), String> {
    let budget = Budget::default().with_threads(1);
    let run = || {
        let parsed = Reader::new(text.as_bytes(), name).graph(&budget)?;
        let solution = krom::optimise_graph(&parsed.problem, problem, &Options::default(), &budget)?;
        let warnings = parsed.warnings.into_iter().chain(problem.warnings(&parsed.problem, &budget)?);
        Ok((solution.value.to_string(), warnings.map(|warning| warning.to_string()).collect()))
    };
    run().map_err(|error: krom::Error| error.to_string())
}

#[track_caller]
fn assert_gives(problem: GraphProblem, text: &str, value: &str, warning: Option<&str>) {
    let (found, warnings) = solve(problem, "in", text).unwrap();
    assert_eq!((&found[..], warnings.len()), (value, usize::from(warning.is_some())), "{text} {warnings:?}");
    assert!(warning.is_none_or(|warning| warnings[0].contains(warning)), "{warnings:?}");
}

#[test]
fn a_triangle_of_weights_in_every_spelling() {
    for text in [
        "3 3\n1 2 2.5\n2 3 -0.1\n1 3 1\n",
        "p edge 3 3\ne 1 2 25e-1\ne 2 3 -1/10\ne 1 3 +1\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 2.5E+00\n3 2 -.1\n3 1 1.\n",
        "a b 2.5\nb c −0.1\na c +\n",
        "a b 2,5\nb c -0,1\na c 1\n",
        "a;b;2,500\nb;c;-0,100\na;c;1,000\n",
        "New York\tb\t2,5\nb\tc\t-0,1\nNew York\tc\t1\n",
        "a, b, 2.5\nb, c, -0.1\na, c, 1\n",
        "Source,Target,Type,Id,Weight\na,b,Undirected,7,2.5\nb,c,Undirected,8,-0.1\na,c,Undirected,9,1\n",
        "edge_weight,from,to\n2.5,a,b\n-0.1,b,c\n1,a,c\n",
        "from,to,sign,weight\na,b,+,2.5\nb,c,-,0.1\na,c,1,1\n",
        "a b {'weight': 2.5, 'k': 1}\nb c {'note': \"it's, 'weight': 9\", 'weight': -0.1}\na c {'x': [1, 2], 'weight': 1}\n",
        "1 2 {'weight': np.float64(2.5)}\n2 3 {'old': {'weight': 7}, 'weight': 0.1, 'sign': -1}\n1 3 {\"weight\": 1}\n",
    ] {
        assert_gives(MaxCut, text, "7/2", None);
        assert_gives(WeightedFrustration, text, "1/10", None);
        assert_gives(Frustration, text, "1", None);
    }
}

#[test]
fn an_exactly_spelt_weight_wins() {
    let keys = "<key id='a' attr.name='weight'/><key id='b' attr.name='Weight'/>";
    let edge = "<edge source='x' target='y'><data key='a'>5</data><data key='b'>7</data></edge>";
    for text in [
        "from,to,Weight,weight\na,b,7,5\n",
        "a b {'Weight': 7, 'weight': 5}\n",
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight NP.FLOAT64(5.0) Weight 7 Source \"x\" ] ]",
        &format!("<graphml>{keys}<graph><node id='x'/><node id='y'/>{edge}</graph></graphml>"),
    ] {
        assert_gives(MaxCut, text, "5", None);
    }
}

#[test]
fn in_a_signed_graph_zero_is_equal_and_one_unequal() {
    let text = "a b 0\nb c 0\na c 1\n";
    assert_eq!(solve(Frustration, "in.signed-graph", text), Ok(("1".into(), vec![])));
    assert_gives(Frustration, text, "0", Some("in:1:5: every weight is 0 or 1"));
    let error = solve(Frustration, "in.signed-graph", "a b 0\nb c -1\n").unwrap_err();
    assert!(error.ends_with(":2:5: expected 0 for equal or 1 for unequal, found `-1`"), "{error}");
}

#[test]
fn an_unreadable_weight_stops_only_the_problems_that_need_it() {
    for (text, message) in [
        ("3 2\n1 2 1\n2 3 heavy\n", "in:3:5: expected a weight"),
        ("from,to,sign\na,b,friend\nb,c,foe\n", "in:2:5: expected a weight"),
        ("a,b,1\nb,c,\"1,234\"\n", "in:2:5: expected a weight without a comma"),
        ("a;b;0,5\nb;c;1.234\n", "in:1:5: `0,5` has a comma, but `1.234` on line 2 has a point"),
        ("a b {'weight': nan}\nb c {}\n", "in:1:16: expected a weight"),
        ("a b {'weight': 1}\nb c {'weight': 1\n", "in:2:5: the attributes"),
    ] {
        for problem in [MaxCut, Frustration] {
            let error = solve(problem, "in", text).unwrap_err();
            assert!(error.starts_with(message), "{error}");
        }
        assert_eq!(solve(VertexCover, "in", text).unwrap().0, "1");
        assert_eq!(solve(Bipartize, "in", text).unwrap().0, "0");
    }
}

#[test]
fn a_repeated_edge_counts_twice_except_in_a_cover() {
    let doubled = "a b\nb a\nb c\nc b\na c\nc a\n";
    assert_gives(MaxCut, doubled, "4", Some("every edge is listed at least twice"));
    assert_gives(Bipartize, doubled, "2", Some("every edge is listed at least twice"));
    assert_gives(VertexCover, doubled, "2", None);
    assert_gives(MaxCut, "a b\nb a\nb c\n", "3", None);
}

#[test]
fn a_self_loop_is_covered_and_never_cut() {
    for (problem, value) in [(VertexCover, "1"), (MaxCut, "0"), (Frustration, "1"), (WeightedFrustration, "3")] {
        assert_gives(problem, "a a -3\n", value, Some("has a self-loop"));
    }
}

#[test]
fn surprises_are_announced() {
    assert_gives(Frustration, "a b\nb c\nc a\n", "0", Some("no edge is negative"));
    assert_gives(Bipartize, "a b 2\nb c 3\nc a 4\n", "1", Some("weights and signs are not used"));
    assert_gives(MaxCut, "a b 2\nb c\nc d 2\n", "5", Some("in:2:4: some weights are missing"));
    assert_gives(MaxCut, "from,to,year\na,b,2020\n", "2020", Some("in:1:9: taking the column `year` as the weights"));
    assert_gives(MaxCut, "Source,Target,Type\na,b,Directed\n", "1", None);
    assert_gives(
        MaxCut,
        "<graphml><graph><node id='a'/><node id='b'/><edge source='a' target='b' weight='5'/></graph></graphml>",
        "1",
        Some("`weight` is not used"),
    );
    assert_gives(MaxCut, "a;b;1,250\n", "5/4", Some("as a decimal mark"));
}

#[test]
fn vertex_weights_count_only_when_asked_for() {
    let star = "p edge 3 2\nn 1 5\nn 2 0.5\ne 1 2\ne 1 3\n";
    assert_gives(WeightedVertexCover, star, "3/2", None);
    assert_gives(VertexCover, star, "1", Some("in:2:5: vertex weights are used only by"));
    assert_gives(WeightedVertexCover, "a b\n", "1", Some("no vertex weights"));
    for (line, message) in [("n 4 1", "in:6:3: expected a vertex from 1 to 3"), ("n 1 2", "no weight yet")] {
        assert!(solve(WeightedVertexCover, "in", &format!("{star}{line}")).unwrap_err().contains(message));
        assert!(solve(VertexCover, "in", &format!("{star}{line}")).is_ok());
    }
}

#[test]
fn names_that_are_not_utf8_stay_apart() {
    let graph = Reader::new(&b"Ren\xe9,Ren\xe8\n"[..], "in").graph(&Budget::default()).unwrap().problem;
    assert_eq!([0, 1].map(|vertex| graph.vertex_name(vertex)), ["Ren\\xe9", "Ren\\xe8"]);
}
