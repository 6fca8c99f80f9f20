//! What the graph and QUBO commands print.

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::{Value, json};

fn run(arguments: &[&str], input: &str) -> Assert {
    Command::new(env!("CARGO_BIN_EXE_krom")).args(arguments).write_stdin(input).assert()
}

fn document(outcome: Assert) -> Value {
    serde_json::from_slice(&outcome.get_output().stdout).unwrap()
}

#[test]
fn witnesses_are_in_the_users_names_and_numbers() {
    let answer = |arguments: &[&str], input| document(run(&[arguments, &["--json"]].concat(), input).success());
    assert_eq!(answer(&["graph", "vertex-cover"], "p edge 3 2\ne 1 2\ne 2 3\n")["witness"], json!(["2"]));
    let cut = answer(&["graph", "max-cut"], "a b 0.5\nb c 1\n");
    assert_eq!(cut["witness"], json!([["a", "c"], ["b"]]));
    assert_eq!(
        ["status", "value", "lower_bound", "upper_bound"].map(|key| &cut[key]),
        ["optimum", "3/2", "3/2", "3/2"]
    );
    let signed = answer(&["graph", "frustration", "--format", "signed-graph"], "a b 1\nb a 1\na b 0\n");
    assert_eq!((&signed["witness"], &signed["sides"]), (&json!([["a", "b"]]), &json!([["a"], ["b"]])));
    assert_eq!(answer(&["qubo"], "3 1\n2 2 -1\n")["witness"], json!([2]));
    assert_eq!(answer(&["qubo"], "p qubo 0 3 1 0\n2 2 -1\n")["witness"], json!([2]));
}

#[test]
fn names_are_quoted_where_they_could_mislead() {
    let input = "from,to\nO'Neil,Old Town\nO'Neil,\"a\"\"b\"\nO'Neil,x\u{9b}\u{202e}\nO'Neil,Zoë\n";
    let sides = "side 1: O'Neil\nside 2: \"Old Town\" \"a\\\"b\" \"x\\u{9b}\\u{202e}\" Zoë\n";
    run(&["graph", "max-cut"], input).success().stdout(format!("maximum cut: 4\n{sides}"));
}

#[test]
fn at_a_limit_the_best_cut_is_unproved() {
    let mut rng = fastrand::Rng::with_seed(1);
    let input: String = (0..3000).map(|_| format!("{} {}\n", rng.u32(..500), rng.u32(..500))).collect();
    let answer = document(run(&["graph", "max-cut", "--json", "--time-limit", "1"], &input).code(3));
    let number = |key: &str| answer[key].as_str().unwrap().parse::<u32>().unwrap();
    assert_eq!((&answer["status"], number("value")), (&json!("feasible"), number("lower_bound")));
    assert!(number("value") < number("upper_bound") && answer["witness"][0].is_array());
}

#[test]
fn a_graph_too_large_to_draw_keeps_its_answer() {
    let folder = tempfile::tempdir().unwrap();
    for (name, vertices, code) in [("small.svg", 9, 0), ("large.svg", 401, 1), ("large.dot", 401, 0)] {
        let path = folder.path().join(name);
        let arguments = ["graph", "vertex-cover", "--picture", path.to_str().unwrap()];
        let input = format!("p edge {vertices} 2\ne 1 2\ne 2 3\n");
        run(&arguments, &input).code(code).stdout("smallest vertex cover: 1\ncover: 2\n");
        assert_eq!(path.exists(), code == 0);
    }
}

#[test]
fn every_graph_command_takes_columns() {
    let table = "when,who,whom,km\n1,a,b,-2\n1,b,c,3\n";
    for (command, value) in
        [("independent-sets", 5), ("vertex-cover", 1), ("max-cut", 3), ("frustration", 0), ("bipartize", 0)]
    {
        let printed = run(&["graph", command, "--columns", "who,whom,4"], table).success().get_output().stdout.clone();
        assert!(String::from_utf8(printed).unwrap().lines().next().unwrap().ends_with(&format!(": {value}")));
    }
    run(&["graph", "max-cut", "--columns", "who"], table).failure().stdout("");
}

#[test]
fn a_table_takes_a_delimiter_a_least_weight_and_no_loops() {
    let value = |arguments: &str, input| {
        document(run(&Vec::from_iter(arguments.split(' ').chain(["--json"])), input).success())["value"].clone()
    };
    let correlations = "+a+b+c\na+1+-0.1+0.8\nb+-0.1+1+-0.7\nc+0.8+-0.7+1\n";
    assert_eq!(value("graph max-clique --delimiter + --no-loops --min-weight -0.5", correlations), "2");
    assert_eq!(value("graph independent-sets --delimiter + --no-loops --min-weight 0.5", correlations), "6");
    assert_eq!(value("qubo --delimiter tab", "-1\t0\n0\t-2\n"), "-3");
}
