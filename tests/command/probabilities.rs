//! Fault trees and networks as inputs of `count`, `query` and `report`.

use serde_json::json;

use super::{assert_refuses, json_of, krom};

const COOLING: &str = include_str!("../../examples/cooling.xml");
const LAWN: &str = include_str!("../../examples/lawn.bif");
const CHAIN: &str = "BAYES\n2\n2 3\n2\n1 0\n2 0 1\n2\n0.25 0.75\n6\n0.5 0.5 0\n0.1 0.2 0.7\n";

/// A tree whose top is the event `e` alone, with this expression for its probability.
fn single(expression: &str) -> String {
    let gate = "<define-gate name='top'><basic-event name='e'/></define-gate>";
    format!(
        "<opsa-mef>\n<define-fault-tree name='t'>{gate}\n<define-basic-event name='e'>{expression}</define-basic-event></define-fault-tree></opsa-mef>"
    )
}

#[test]
fn a_tree_has_nine_digits_unless_it_is_asked_for_a_fraction() {
    let answer = json_of("count", COOLING).1;
    assert_eq!((&answer["decimal"], answer.get("value")), (&json!("0.00159131565"), None));
    assert_eq!(json_of("count --exact --top no-power", COOLING).1["value"], "3/5000");
    assert_eq!(json_of("count --task mc", COOLING).1["value"], "52");
    let in_maintenance = COOLING.replace("\"false\"", "\"true\"");
    assert_eq!(json_of("query cut-sets --max-order 1", &in_maintenance).1["value"], "3");
}

#[test]
fn laws_of_failure_have_proven_digits_and_no_fraction() {
    let law =
        single("<exponential><mul><int value='2'/><float value='5e-6'/></mul><system-mission-time/></exponential>");
    let (_, answer) = json_of("count --digits 15", &law);
    assert_eq!(answer["decimal"], "0.0838727456553458");
    assert!(answer["warnings"][0].as_str().unwrap().contains("taking 8760"));
    assert_eq!(json_of("count --mission-time 1e-90", &law).1["decimal"], "1e-95");
    assert_eq!(json_of("count --mission-time 0 --exact", &law).1["value"], "0");
    for arguments in ["count --exact", "count --by-size", "query marginals --exact", "query most-probable --exact"] {
        assert_refuses(arguments, &law, ":3:2: the probability of `e` is irrational");
    }
    assert_refuses("count --strict", &law, "needs a mission time");
    assert_refuses("count --mission-time -1", &law, "cannot be negative");
    let repaired =
        single("<GLM><float value='0.1'/><float value='0.01'/><float value='0.04'/><float value='20'/></GLM>");
    assert_eq!(json_of("count", &repaired).1["decimal"], "0.163212056");
}

#[test]
fn private_names_are_found_by_their_paths_and_files_can_be_joined() {
    let part = |name: &str, probability: &str| {
        let event = format!("<define-basic-event name='e'><float value='{probability}'/></define-basic-event>");
        format!(
            "<define-component name='{name}' role='private'><define-gate name='g'><event name='e'/></define-gate>{event}</define-component>"
        )
    };
    let top =
        "<define-gate name='top'><and><gate name='a.g'/><gate name='t.b.g'/><event name='e'/></and></define-gate>";
    let data = "<?xml version='1.0'?><opsa-mef><model-data><define-basic-event name='e'><float value='0.1'/></define-basic-event></model-data></opsa-mef>";
    let text = format!(
        "<opsa-mef><define-fault-tree name='t'>{top}{}{}</define-fault-tree></opsa-mef>\n{data}",
        part("a", "0.5"),
        part("b", "0.2")
    );
    let answer = json_of("query cut-sets", &text).1;
    assert_eq!((&answer["cut_sets"], &answer["probabilities"]), (&json!([["t.a.e", "t.b.e", "e"]]), &json!(["0.01"])));
}

#[test]
fn faults_in_a_tree_are_located_and_what_is_not_modelled_is_named() {
    for (old, new, expected) in [
        (
            "<basic-event name=\"grid\"/>",
            "<gate name=\"no-flow\"/>",
            "cycle: `no-flow` refers to `train-a`, which refers to `no-power`",
        ),
        (
            "<basic-event name=\"grid\"/>",
            "<basic-event name=\"gird\"/>",
            ":29:12: the basic event `gird` is not defined",
        ),
        ("<basic-event name=\"grid\"/>", "<gate name=\"grid\"/>", "`grid` is used as a gate"),
        ("<gate name=\"no-flow\"/>", "<event name='pump-failure' type='parameter'/>", "as the type"),
        ("<gate name=\"no-flow\"/>", "", ":11:6: there are 2 top gates: `no-cooling`, `no-flow`"),
        ("\"0.04\"", "\"1.04\"", ":37:40: expected a probability from 0 to 1, found 1.04"),
        ("\"0.04\"", "\"0,04\"", "`0,04`, which is no number"),
        ("<float value=\"0.04\"/>", "", ":37:6: the basic event `turbine` has no probability"),
        ("<float value=\"0.04\"/>", "<Weibull/>", "`<Weibull>` is a law or an operation that krom does not model"),
        ("<float value=\"0.04\"/>", "<div><int value='1'/><int value='0'/></div>", "divides by zero"),
        ("<float value=\"0.04\"/>", "<beta-deviate/>", "does not model uncertain parameters"),
        ("min=\"2\"", "min=\"4\"", "from 0 to 3"),
        ("name=\"pump-b\"><", "name=\"pump-a\"><", "`pump-a` is defined already, on line 35"),
        ("<model-data>", "<define-CCF-group name='c'/><model-data>", "does not model common-cause groups"),
        ("<model-data>", "<define-event-tree name='c'/><model-data>", "does not model event trees"),
        ("<gate name=\"train-c\"/>", "<pand/>", "does not model dynamic gates"),
        ("</opsa-mef>", "", "the file ends before `<opsa-mef>` is closed"),
    ] {
        assert_refuses("count", &COOLING.replace(old, new), expected);
    }
    assert_refuses("count --top pumps", COOLING, "no gate is called `pumps`");
    assert_refuses("count --top x", LAWN, "go with a fault tree");
    assert_refuses("query importance --assume tank", COOLING, "no assumption");
    assert_eq!(json_of("query cut-sets", &single("")).1["probabilities"], json!([null]));
}

#[test]
fn an_infinite_or_undefined_measure_is_told_apart() {
    let measures = |probability| {
        json_of("query importance", &single(&format!("<float value='{probability}'/>"))).1["importance"][0].clone()
    };
    assert_eq!([&measures("0.5")["raw"], &measures("0.5")["rrw"]], ["2", "inf"]);
    assert_eq!([&measures("0")["birnbaum"], &measures("0")["rrw"]], [&json!("1"), &json!(null)]);
}

/// Each gate has two of many events, at random, so no order suits it.
fn hard_tree() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let pairs = String::from_iter(
        (0..1500).map(|_| format!("<and><event name='e{}'/><event name='e{}'/></and>", rng.u32(..400), rng.u32(..400))),
    );
    let events = String::from_iter(
        (0..400).map(|it| format!("<define-basic-event name='e{it}'><float value='0.03'/></define-basic-event>")),
    );
    format!("<opsa-mef><define-gate name='top'><or>{pairs}</or></define-gate>{events}</opsa-mef>")
}

#[test]
fn a_tree_that_is_stopped_has_bounds_between_zero_and_one() {
    let (code, answer) = json_of("count --time-limit 0.3", &hard_tree());
    let [lower, upper] =
        ["lower_bound", "upper_bound"].map(|key| answer[key].as_str().unwrap().parse::<krom::Rational>().unwrap());
    assert!(code == 3 && !lower.is_negative() && lower <= upper && upper <= 1.into());
}

#[test]
fn a_trees_page_keeps_names_as_text_and_says_what_a_limit_has_left_open() {
    let directory = tempfile::tempdir().unwrap();
    let page = directory.path().join("page.html");
    let hostile = COOLING.replace("\"tank\"", "\"&lt;img src=x>\"").replace("The tank leaks", "&lt;script>&quot;");
    let (code, output, _) = krom(&format!("report --html {}", page.display()), &hostile);
    assert_eq!((code, output.as_str()), (0, "probability: 0.00159131565\nminimal cut sets: 5\n"));
    let text = std::fs::read_to_string(&page).unwrap();
    assert!(
        text.matches("&lt;img src=x&gt;").count() == 3
            && !text.contains("<img")
            && text.matches("<script>").count() == 1
    );
    assert!(text.contains("at least 2 of 3") && text.contains("as above") && text.contains("width:100.0%"));
    assert_eq!(krom(&format!("report --time-limit 0.3 --html {}", page.display()), &hard_tree()).0, 3);
    assert!(std::fs::read_to_string(&page).unwrap().contains("Not known: the probability, importance, cut sets."));
}

#[test]
fn evidence_comes_by_name_or_by_number() {
    let directory = tempfile::tempdir().unwrap();
    let with = |evidence: &str| {
        std::fs::write(directory.path().join("seen"), evidence).unwrap();
        format!("count --exact --evidence {}", directory.path().join("seen").display())
    };
    for evidence in ["1 1 2\n", "1\n1 1 2\n", "# seen\n1 = 2\n"] {
        assert_eq!(json_of(&with(evidence), CHAIN).1["value"], "21/40");
    }
    assert_eq!(json_of(&with("Rain=yes\n"), LAWN).1["value"], "1/4");
    assert_eq!(json_of(&with("Rain=>=7.5\n"), &LAWN.replace("yes", ">=7.5")).1["value"], "1/4");
    assert_refuses(&with("\nRain=maybe\n"), LAWN, "seen:2:1: variable `Rain` has no state `maybe`; it has `no`, `yes`");
    assert_refuses(&with("1 1 3\n"), CHAIN, "seen:1:5: expected a state of variable 1, from 0 to 2");
    assert_refuses(&with("2 1 2\n"), CHAIN, "declares 2 observations");
    assert_refuses(&with("0"), COOLING, "evidence goes with a network");
    assert_refuses("count --assume Sun=out", LAWN, "no variable with states is called `Sun`");
}

#[test]
fn impossible_evidence_has_no_posteriors() {
    let (code, answer) = json_of("count --assume 0=0,1=2", CHAIN);
    assert_eq!((code, &answer["decimal"], &answer["status"]), (0, &json!("0"), &json!("unsatisfiable")));
    assert_refuses("query marginals --assume 0=0,1=2", CHAIN, "the evidence has probability 0");
    assert_eq!(json_of("query most-probable --assume 0=0,1=2", CHAIN).1["status"], "unsatisfiable");
    let posterior = &json_of("query marginals --exact --assume 1=0", CHAIN).1["marginals"][0];
    assert_eq!([&posterior["name"], &posterior["probability"]], ["0=0", "5/8"]);
    assert_eq!(json_of("query most-probable", CHAIN).1["states"], json!(["0=1", "1=2"]));
}

#[test]
fn the_dialects_of_bif_agree() {
    let variables =
        "variable \"a b\" { type discrete[2] { \"x y\" \"z\" }; property \"position = (1, 2)\" ; } /* two\nlines */
        variable c { type discrete [ 2 ] { very low, high }; } // one\n";
    for tables in [
        "probability ( \"a b\" ) { table 0.25 0.75 ; } probability ( \"c\" \"a b\" ) { table 0.1 0.4 0.9 0.6 ; }",
        "probability ( a b ) { default 0.25 0.75; } probability ( c | a b ) { (z) 0.4, 0.6; (x y) 0.1, 0.9; }",
        "probability ( c | a b ) { default 4e-1, .6; (\"x y\") 0.1, 0.9; } probability(a b){table 0.25,0.75;}",
    ] {
        for text in [
            format!("network n {{ property x = {{}}; }} {variables}{tables}"),
            format!("network n {{}} {tables} {variables}"),
        ] {
            let (_, answer) = json_of("count --exact --assume c=high", &text);
            assert_eq!((&answer["value"], &answer["warnings"]), (&json!("27/40"), &json!([])));
        }
    }
}

#[test]
fn faults_in_a_network_are_located() {
    for (text, old, new, expected) in [
        (
            LAWN,
            "( Sky ) {\n  table",
            "( Sky | Grass ) {\n  default",
            "cycle: `Sky` has the parent `Grass`, which has the parent `Sprinkler`",
        ),
        (
            LAWN,
            "(cloudy) 0.8, 0.2;",
            "(cloudy) 0.8, 0.1, 0.1;",
            ":20:3: this row should have 2 probabilities, but has 3",
        ),
        (LAWN, "(cloudy) 0.8, 0.2;", "", ":18:1: the table of `Sprinkler` should have 3 rows, but has 2"),
        (LAWN, "(cloudy) 0.8", "(clear) 0.8", "have been given already"),
        (LAWN, "(cloudy) 0.8", "(foggy) 0.8", ":20:4: variable `Sky` has no state `foggy`"),
        (LAWN, "0.8, 0.2", "1.8, -0.8", ":20:12: expected a probability from 0 to 1, found `1.8`"),
        (LAWN, "Rain | Sky", "Rain | Sea", "variable `Sea` is not declared"),
        (LAWN, "probability ( Sky ) {\n  table 0.5, 0.4, 0.1;\n}", "", ":3:10: variable `Sky` has no table"),
        (LAWN, "discrete [ 3 ]", "continuous", "a continuous variable"),
        (LAWN, "[ 3 ]", "[ 4 ]", "declares 4 states, but 3 are listed"),
        (LAWN, "0.99;\n}", "0.99;", "found the end of the file"),
        (CHAIN, "6\n", "5\n", ":9:1: expected 6, the length of the table whose variables are on line 6"),
        (CHAIN, " 0.7\n", "\n", "the file ends after 5"),
        (CHAIN, " 0.7\n", " 0.7 0\n", "expected the end of the file"),
        (CHAIN, "2 0 1", "2 0 2", ":6:5: expected a variable from 0 to 1"),
        (CHAIN, "2 0 1", "2 1 1", "on variable `1` twice"),
        (CHAIN, "2 3\n", "2 999999999999\n", "past the limit"),
        (CHAIN, "0.25", "nan", "found `nan`"),
    ] {
        assert_refuses("count", &text.replace(old, new), expected);
    }
    let (code, answer) = json_of("count --exact", &CHAIN.replace("0.7\n", "0.6\n"));
    assert!(
        code == 0
            && answer["value"] == "37/40"
            && answer["warnings"][0].as_str().unwrap().contains(":11:1: this row of probabilities sums to 0.9")
    );
    assert_refuses("count --show 1", LAWN, "cannot be projected");
}
