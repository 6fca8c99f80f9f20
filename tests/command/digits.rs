//! `--digits`, and the marginals and samples of formulas that are too hard to compile.

use std::collections::BTreeSet;

use krom::{Options, Rational};
use serde_json::Value;

use super::{assert_prints, hard_formula, json_of, krom};

const GRID: &str = "examples/grid.cnf";

fn number(field: &Value) -> Rational {
    field.as_str().unwrap().parse().unwrap()
}

/// The fields of `estimate` hold `exact`, and are as close as promised.
#[track_caller]
fn assert_encloses(estimate: &Value, exact: &Value, digits: f64) {
    let [lower, decimal, upper] = ["lower_bound", "decimal", "upper_bound"].map(|field| number(&estimate[field]));
    assert!(lower <= number(exact) && number(exact) <= upper, "{estimate} {exact}");
    let is_within =
        |other: &Rational, digits: f64| lower == *other || (lower.log10() - other.log10()).abs() < 10f64.powf(-digits);
    assert!(is_within(&upper, digits) && is_within(&decimal, digits - 1.0), "{estimate}");
}

/// Random clauses with `weights` on every variable.
fn weighted(width: usize, weights: [&str; 2]) -> String {
    let lines =
        (1..=24).map(|it| format!("c p weight {it} {} 0\nc p weight -{it} {} 0\n", weights[it % 2], weights[1]));
    hard_formula(24, 40, width, width > 2) + &lines.collect::<String>()
}

#[test]
fn digits_are_printed_in_place_of_the_exact_answer() {
    let lines = "s SATISFIABLE\nc s type mc\nc o lower bound 2.60245856e58\nc o upper bound 2.60245857e58\n";
    let (code, output, _) = krom(&format!("count {GRID} --digits 6"), "");
    assert!(
        code == 0 && output.starts_with(lines) && output.ends_with("c s approx arb prec-sci 2.60246e58\n"),
        "{output}"
    );
    assert_prints("query examples/sprinkler.cnf count --assume Wet --digits 3", "", 0, "0.467");
    assert_prints(
        "query marginals --digits 2",
        "p cnf 2 1\n1 2 0\n",
        0,
        "variable\tmodels\tprobability\n1\t2\t0.67\n2\t2\t0.67",
    );
    assert_prints("query examples/espresso.nnf count --queries examples/espresso.queries --digits 2", "", 0, "3\n2\n0");
    let (_, none) = json_of("query marginals --digits 4", "p cnf 1 2\n1 0\n-1 0\n");
    assert!(none["status"] == "unsatisfiable" && none["decimal"] == "0" && none["marginals"][0]["decimal"].is_null());
    for arguments in
        ["count --digits 0", "count --digits 10001", "count --digits 3 --by-size", "query sample --digits 3"]
    {
        let (code, output, errors) = krom(arguments, "p cnf 1 0\n");
        assert!(code != 0 && output.is_empty() && errors.contains("--digits"), "{arguments}: {errors}");
    }
}

/// The weights cancel, or are so small that doubles would underflow.
#[test]
fn every_kernel_encloses_the_exact_marginals() {
    for input in [2, 3]
        .into_iter()
        .flat_map(|width| [["0.3", "1/7"], ["1e-900", "1"], ["-1.000001", "1"]].map(|it| weighted(width, it)))
    {
        let (_, exact) = json_of("query marginals --assume 3", &input);
        let kernels = Options::KERNELS.iter().take_while(|&&kernel| kernel != "cliques");
        for (kernel, digits) in kernels.zip([9, 12, 9, 30].into_iter().cycle()) {
            let (code, rounded) =
                json_of(&format!("query marginals --assume 3 --digits {digits} --kernel {kernel}"), &input);
            assert_eq!(code, 0);
            assert_encloses(&rounded, &exact["value"], f64::from(digits).min(11.0));
            for (row, exact) in
                rounded["marginals"].as_array().unwrap().iter().zip(exact["marginals"].as_array().unwrap())
            {
                assert_encloses(row, &exact["probability"], f64::from(digits).min(11.0));
            }
        }
    }
}

#[test]
fn the_grids_marginals_are_its_counts_under_an_assumption() {
    let (_, answer) = json_of(&format!("query {GRID} marginals"), "");
    for variable in [1, 170] {
        assert_eq!(
            answer["marginals"][variable - 1]["value"],
            json_of(&format!("count {GRID} --assume {variable}"), "").1["value"]
        );
    }
}

#[test]
fn a_seed_gives_the_same_samples_on_any_number_of_threads() {
    for input in [hard_formula(90, 400, 2, false), hard_formula(60, 150, 3, true)] {
        let drawn = |options: &str| krom(&format!("query sample --count 20 {options}"), &input).1;
        let first = drawn("--seed 5 --threads 1");
        assert_eq!(BTreeSet::from_iter(first.lines()).len(), 20);
        assert!(first == drawn("--seed 5 --threads 4") && first != drawn("--seed 6 --threads 1"));
    }
}

#[test]
fn endless_samples_end_after_a_whole_one() {
    let (code, answer) = json_of("query examples/espresso.cnf sample --count 1000000000000 --time-limit 1", "");
    let models = answer["models"].as_array().unwrap();
    assert!(code == 3 && !models.is_empty() && models.iter().all(|model| model.as_array().unwrap().len() == 11));
}

#[test]
fn weights_that_are_negative_or_all_zero_cannot_be_sampled() {
    for (weights, reason) in
        [(["-1", "1"], "variable 2 has a negative weight"), (["0", "0"], "every model has weight 0")]
    {
        let (code, output, errors) = krom("query sample", &weighted(2, weights));
        assert!(code == 1 && output.is_empty() && errors.contains(reason), "{errors}");
    }
}
