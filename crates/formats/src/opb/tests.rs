use krom_core::base::Budget;
use krom_core::formula::{WeightedFormula, assignments};

use crate::Reader;

fn read(text: &str) -> Result<WeightedFormula, String> {
    let parsed = Reader::new(text.as_bytes(), "in").with_strict(true).weighted_formula(&Budget::default());
    parsed.map(|parsed| parsed.problem).map_err(|error| error.to_string())
}

/// The value of each assignment, with the first variable changing fastest; `-` where it is no model.
fn values(text: &str) -> String {
    let formula = read(text).unwrap();
    let value = |values: Vec<bool>| formula.cost(&values).map_or("-".into(), |it| formula.value_of(it).to_string());
    Vec::from_iter(assignments(formula.variable_count()).map(value)).join(" ")
}

#[test]
fn every_spelling_gives_the_same_problem() {
    for text in [
        "* #variable= 2 #constraint= 1\nmin: -3 x1 +2 x2 ;\n-2 x1 -1 x2 >= -2 ;\n",
        "min:-3*x1 +2*x2;\n* a comment?\n-2*x1 -1*x2 >= -2;",
        "min: -3x1+2x2; 2 x1 + x2 <= +2; * the rest is a comment",
        "MIN: 2 x2\n - 3 x1 ;\n+2 ~x1\n+1 ~x2\n≥ 1 ;",
        "min: -3 rain +2 snow[1] ;\n0.5 rain + 2.5e-1 snow[1] < 7.5E-01 ;",
        "min: 3 ~x1 +2 x2 -3 ;\n+1 x1 x2 = 0 ;",
        "min: -3 x1 +2 x2 ;\n+1 x1 +1 x2 != 2 ;",
        "min: -3 x1 +2 x2 ;\n-100000000000000000000000000000000000000000 x1 + -1 x2 > -100000000000000000000000000000000000000001;",
    ] {
        assert_eq!(values(text), "0 -3 2 -", "{text}");
    }
}

#[test]
fn objectives_and_soft_constraints_have_their_values() {
    assert_eq!(values("max: +2 x1 x2 -1 x1 ~x2 +0.5 x2 ;"), "0 -1 1/2 5/2");
    assert_eq!(values("* #variable= 2 #constraint= 0\nmin: ;"), "0 0 0 0");
    assert_eq!(values("soft: ;\n[2] +1 x1 >= 1 ;\n[3] +1 x1 +1 x2 = 1 ;"), "5 0 2 3");
    assert_eq!(values("soft: 3 ;\n[2] +1 x1 >= 1 ;\n[3] +1 x1 +1 x2 = 1 ;"), "- 0 2 -");
    assert_eq!(values("soft: 0 ;\n[2] +1 x1 >= 1 ;"), "- -");
}

#[test]
fn a_fault_is_located() {
    for (text, message) in [
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", "2:1: expected the closing `;`, found `+`"),
        ("min: +1 x1\n+1 x2 >= 1 ;", "2:7: expected a term or the objective's closing `;`"),
        ("+1 x1 +2 >= 1 ;", "1:10: expected a variable"),
        ("+1 x1 >= x2 ;", "1:10: expected a number as the bound"),
        ("+1 x1 => 1 ;", "1:8: expected a number as the bound"),
        ("+1 x1 ;", "1:7: expected a term, `>=`"),
        ("+1,5 x1 >= 1 ;", "1:2: expected a number, found `1,5`"),
        ("+1 x1 \u{2212}2 x2 >= 1 ;", "1:7: expected a variable's name"),
        ("+1 x1 >= 1 ;\n+1 x1 +2", "2:9: expected a variable; the file looks cut off"),
        ("soft: - ;\n[1] +1 x1 >= 1 ;", "1:9: expected a number as the bound"),
        ("min: +2e1 +3e2 ;\n+1 e1 +1 e2 >= 1 ;", "1:7: `e1` may be an exponent here, or the variable"),
        ("soft: ;\n[-1] +1 x1 >= 1 ;", "2:2: expected a weight that is not negative"),
        ("min: ;\nc1: +1 x1 >= 1 ;", "2:1: expected `min:`, `max:`, `soft:` or a constraint without a label"),
        ("min: ;\nmin: ;", "2:1: a file has at most one"),
        ("+1 x100000001 >= 1 ;", "1:4: `100000001` is past the limit"),
        ("* #variable= 1 #constraint= 2\n+1 x1 >= 1 ;", "1:29: the header declares 2 constraints"),
        ("* #variable= 1 #constraint= 1\n+1 x2 >= 1 ;", "1:14: the header declares 1 variables"),
        ("min: 1e40 x1 ;", "1:1: as whole numbers, the objective's coefficients"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.starts_with(&format!("in:{message}")), "{text}: {error}");
    }
}
