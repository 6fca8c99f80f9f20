//! `count` with weights, projections and assumptions, and what each odd line of them gets.

use serde_json::json;

use super::{assert_prints, hard_formula, json_of, krom};

/// x1 or x2, with a third variable free: six models.
const CLAUSE: &str = "p cnf 3 1\n1 2 0\n";

#[test]
fn weighted_counts_are_exact_with_any_sign_or_size() {
    let weighted =
        |weights: [&str; 2]| format!("p cnf 1 0\nc p weight 1 {} 0\nc p weight -1 {} 0\n", weights[0], weights[1]);
    let answer = |lines: &str| format!("s SATISFIABLE\nc s type wmc\nc s {lines}\n");
    assert_prints("count", &weighted(["1/3", "-1/3"]), 0, &answer("log10-estimate -inf\nc s exact arb int 0"));
    let negative = answer("neglog10-estimate 0.397940008672038\nc o decimal -2.5\nc s exact arb frac -5/2");
    assert_prints("count", &weighted(["-3", "5e-1"]), 0, &negative);
    let (_, tiny, _) = krom("count", &weighted(["1e-400", "0"]));
    assert!(tiny.starts_with(answer("log10-estimate -400.000000000000\nc o decimal 1e-400").as_str()), "{tiny}");
    assert_eq!(json_of("count --assume 1 --assume -1", &weighted(["1", "2"])).1["status"], "unsatisfiable");
}

#[test]
fn the_task_comes_from_the_flag_or_the_statement_or_the_lines() {
    let both = "c p show 1 0\nc p weight 1 0.25 0\nc p show 3 1 0\n";
    for (lines, options, task, value, warning) in [
        (both, "", "pwmc", "2", ""),
        (both, "--task mc", "mc", "6", "4:3: `--task mc` drops literal weights (`c p weight`) and a projection"),
        (both, "--task wmc", "wmc", "5/2", "3:3: `--task wmc` drops a projection"),
        (both, "--task pmc", "pmc", "4", "4:3: `--task pmc` drops literal weights"),
        (both, "--assume -2", "pwmc", "1/2", ""),
        ("c ind 1 2 0\n", "", "pmc", "3", ""),
        ("CP SHOW 0\n", "", "pmc", "1", ""),
        ("c t wpmc\n", "", "pwmc", "6", "3:3: the task is projected but no line"),
        ("c t is no task\nc ind is no list\n", "", "mc", "6", ""),
        ("c p weight -1 1 0 c why\nc p weight -1 1.0 0\n", "", "wmc", "2", ""),
        ("c p weight 9 heavy\n", "--task mc", "mc", "6", "3:3: `--task mc` drops"),
        ("c 2 Open roof\n", "--assume=-1,3", "mc", "1", ""),
        ("w 1 0.25\nw 2 -1\nw 3 1\n", "--task wmc", "wmc", "5/4", ""),
        ("w 1 0.25\nw 2 -1\n", "--task wmc", "wmc", "5/4", "3:1: 1 of the 3 variables have no `w` line"),
        ("w 1 0.25\n", "", "mc", "6", "3:1: ignoring Cachet weights"),
        ("w 1 0.5\nc p weight 1 1 0\n", "--task wmc", "wmc", "4", "3:1: ignoring Cachet weights"),
        ("c t mc\nc p show 1 0\n", "", "mc", "6", "4:3: the file has a projection (`c p show`) but states"),
        ("c p show 1\n", "", "pmc", "2", "3:11: this line lacks its closing 0"),
        ("c p show 1 0\nc ind 2 3 0\n", "", "pmc", "2", "4:3: ignoring `c ind`"),
        ("c p show 1 0\nc p weight 2 0.5 0\n", "", "pwmc", "2", "4:3: ignoring the weights of variables that"),
    ] {
        let (_, answer) = json_of(&format!("count {options}"), &format!("{CLAUSE}{lines}"));
        assert_eq!((&answer["task"], &answer["value"]), (&json!(task), &json!(value)), "{lines}{options}");
        let warnings = &answer["warnings"];
        let is_warned = warnings[0].as_str().is_some_and(|first| first.starts_with(&format!("<stdin>:{warning}")));
        assert!(is_warned != warning.is_empty() && warnings[1].is_null(), "{lines}{warnings}");
    }
}

#[test]
fn a_faulty_line_stops_a_count_and_nothing_else() {
    for (lines, options, message) in [
        ("c p weight 1 1.5 0\n", "", "3:14: literal 1 has a weight outside 0 to 1, so -1 needs one too"),
        ("c p weight 1 0,5 0\n", "", "3:14: expected a weight such as"),
        ("c p weight 1 0\n", "", "3:14: expected a weight and then the closing 0"),
        ("c p weight 1 0.5 0.5 0\n", "", "3:18: expected the closing 0"),
        ("c p weight 4 0.5 0\n", "", "3:12: variable 4 is above the 3"),
        ("c p weight 1 0.5 0\nc p weight 1 0.6 0\n", "", "4:14: literal 1 has another weight on line 3"),
        ("c p show 1 -2 0\n", "", "3:12: expected a variable"),
        ("c ind 1 0 2 0\n", "", "3:11: expected the end of the line"),
        ("c t amc\n", "", "3:5: expected the task"),
        ("c t mc\nc t wmc\n", "", "4:5: expected the task `mc` of an earlier line"),
        ("c p show 1\n", "--strict", "3:11: this line lacks its closing 0"),
        ("w 1 2\n", "--task wmc", "3:5: expected a weight from 0 to 1, or -1"),
        ("c p weight 1 0.5 0\n", "--engine fgpra", "3:3: this file has literal weights"),
        ("c ind 1 0\n", "--engine gspra", "3:3: this file has a projection"),
        ("", "--assume 4", "--assume:1:1: expected a literal of a variable from 1 to 3"),
        ("c 1 A\nc 2 A\n", "--assume=3,-A", "--assume:1:3: several variables are called `-A`"),
        ("", "--assume c", "--assume: expected literals"),
    ] {
        let text = format!("{CLAUSE}{lines}");
        let (code, output, errors) = krom(&format!("count {options}"), &text);
        assert!(code == 1 && output.is_empty() && errors.contains(message), "{lines}{errors}");
        assert_eq!(krom("solve", &text).0, 10);
    }
}

#[test]
fn a_limit_still_names_the_files_task() {
    let text = format!("c t wmc\nc p weight 1 0.5 0\n{}", hard_formula(400, 800, 3, true));
    let (code, output, _) = krom("count --time-limit 1", &text);
    assert!(code == 3 && output.starts_with("c o time limit reached\ns UNKNOWN\nc s type wmc\n"), "{output}");
}

#[test]
fn a_fugacity_weighs_independent_sets() {
    assert_eq!(json_of("graph independent-sets --fugacity -1/2", "a,b\nb,c\n").1["value"], "-1/4");
    assert_eq!(krom("graph independent-sets --fugacity hot", "a,b\n").0, 2);
}

#[test]
fn a_count_by_size_is_over_the_shown_variables() {
    let text = "p cnf 4 2\n1 2 0\n-1 -3 0\n";
    for (options, value, by_size) in [
        ("", "8", &["0", "2", "4", "2"][..]),
        ("--show 1,3", "3", &["1", "2"]),
        ("--assume 3", "2", &["0", "0", "1", "1"]),
        ("--assume 1,3", "0", &[]),
    ] {
        let (code, answer) = json_of(&format!("count --by-size {options}"), text);
        assert_eq!((code, &answer["value"], &answer["by_size"]), (0, &value.into(), &by_size.into()), "{options}");
    }
    assert!(krom("count --by-size", "p cnf 1 0\nc p weight 1 1/3 0\n").1.ends_with("c o size 0 2/3\nc o size 1 1/3\n"));
    assert_eq!(krom("count --by-size --engine gspra", text).0, 2);
}

#[test]
fn the_size_of_a_product_is_its_features() {
    let text = "features\n\tA\n\t\t[2..3]\n\t\t\tB\n\t\t\tC\n\t\t\tD\n\t\t\tE\n\t\t\tF\nconstraints\n\t(B & C) | (D & E) | F\n";
    assert_eq!(json_of("count --by-size", text).1["by_size"], serde_json::json!(["0", "0", "0", "6", "10"]));
}

#[test]
fn independent_sets_are_counted_by_size() {
    let expected = "independent sets: 5\nsize 0: 1\nsize 1: 3\nsize 2: 1\n";
    assert_eq!(krom("graph independent-sets --by-size", "a,b\nb,c\n").1, expected);
    assert_eq!(krom("graph independent-sets --by-size --fugacity 2", "a,b\n").0, 2);
}
