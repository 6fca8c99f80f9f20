//! The bounds of a stopped count.

use std::fmt::Write as _;

use krom::Rational;

use super::{hard_formula, json_of, krom};

/// Far too wide to count. Its independent sets number between 10^640 and 10^641.
fn grid() -> String {
    let mut text = String::new();
    for vertex in 0..60 * 60 {
        let earlier = [(vertex % 60 > 0).then(|| vertex - 1), (vertex >= 60).then(|| vertex - 60)];
        earlier.into_iter().flatten().for_each(|other| writeln!(text, "v{other},v{vertex}").unwrap());
    }
    text
}

fn bounds(arguments: &str, input: &str) -> [Rational; 2] {
    let (code, answer) = json_of(arguments, input);
    assert!(code == 3 && answer["status"] == "unknown" && answer["value"].is_null(), "{answer}");
    ["lower_bound", "upper_bound"].map(|field| answer[field].as_str().unwrap().parse().unwrap())
}

#[test]
fn a_time_limit_leaves_bounds_around_the_count() {
    for threads in [1, 2] {
        let [lower, upper] = bounds(&format!("graph independent-sets --time-limit 1 --threads {threads}"), &grid());
        assert!(lower.log10() < 641.0 && 640.0 < upper.log10(), "{lower} {upper}");
    }
    let (_, output, _) = krom("graph independent-sets --time-limit 1", &grid());
    let starts = ["independent sets: unknown (time", "between ", "lower bound: ", "upper bound: "];
    assert!(output.lines().count() == 4 && output.lines().zip(starts).all(|(line, start)| line.starts_with(start)));
}

#[test]
fn bounds_cover_a_constraint_a_projection_and_an_assumption() {
    // The first three variables are free of the hard clauses, and only two of their assignments are left.
    let shift = |word: &str| word.parse::<i32>().map(|literal| (literal + 3 * literal.signum()).to_string()).unwrap();
    let hard = hard_formula(2000, 8600, 3, true);
    let clauses = hard.lines().skip(1).map(|line| Vec::from_iter(line.split(' ').map(shift)).join(" ") + "\n");
    let text = format!("c t pmc\np cnf 2003 8601\nc p show 1 2 3 0\nx1 2 3 0\n{}", String::from_iter(clauses));
    let [lower, upper] = bounds("count --time-limit 1 --assume 1", &text);
    assert!(lower.is_zero() && Rational::from(2) <= upper && upper <= Rational::from(4), "{lower} {upper}");
}

#[test]
fn a_negative_weight_bounds_only_the_size() {
    let [lower, upper] = bounds("graph independent-sets --time-limit 1 --fugacity -1/3", &grid());
    assert!(lower.is_negative() && lower.parts() == upper.parts() && !upper.is_negative());
}

#[test]
fn a_question_of_many_counts_gives_no_bounds() {
    let (code, answer) = json_of("query - marginals --time-limit 1", &hard_formula(400, 800, 3, true));
    assert!(code == 3 && answer["lower_bound"].is_null() && answer["upper_bound"].is_null(), "{answer}");
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_bounds_as_comments() {
    use std::io::{BufRead, BufReader, Write};

    for signal in ["INT", "TERM"] {
        let mut child = super::spawn(&["count", "--verbose"]);
        child.stdin.take().unwrap().write_all(hard_formula(400, 800, 3, true).as_bytes()).unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("part of")));
        super::send(signal, &child);
        let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
        let bound = |label| output.lines().find_map(|it| it.strip_prefix(label)).unwrap().parse::<Rational>().unwrap();
        assert!(output.starts_with("c o interrupted\ns UNKNOWN\nc s type mc\nc o between "), "{output}");
        assert!(bound("c o lower bound ") < bound("c o upper bound "));
    }
}

#[test]
fn the_helpers_of_parity_constraints_add_nothing_to_the_upper_bound() {
    let (mut rng, mut text) =
        (fastrand::Rng::with_seed(1), hard_formula(300, 500, 3, true).replace(" 500\n", " 560\n"));
    for _ in 0..60 {
        let variables = Vec::from_iter(rng.choose_multiple(1..=300, 30).iter().map(ToString::to_string));
        writeln!(text, "x{} 0", variables.join(" ")).unwrap();
    }
    let [_, upper] = bounds("count --time-limit 0.5", &text);
    assert!(upper.log10() <= 300.0 * 2f64.log10(), "{upper}");
}
