//! A count as a CNF file and a CPOG proof.
//!
//! `cpog-check` works in decimals. It wants weights for every variable and divides each pair by its sum, which it can
//! do only if that is a product of powers of 2 and 5. Other weights move to further variables, whose pairs add to 1.
//! Fractions such as 1/3 are scaled up to decimals, and a remark gives the factor.

use std::io::Write;

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Options, Rational, Result};
use krom_core::formula::{Formula, Lit, Terms, WeightPair};
use krom_formats::Lines;

/// Plain clauses with weights for all variables or none, and how many times the answer their total is; or a refusal.
pub(super) fn plain(formula: &Formula, budget: &Budget) -> Result<(Formula, UBig)> {
    formula.check_well_posed()?;
    if formula.shown().is_some() {
        let fault = "a projected count can have no proof, since CPOG cannot hide variables";
        return Err(Error::Argument(format!("{fault}; `--task mc` or `--task wmc` keeps them all")));
    }
    formula.terms.check_rational()?;
    let mut plain = formula.with_parameters(budget)?.clausal(budget)?.into_owned();
    let Terms { weights, multiplier, .. } = std::mem::take(&mut plain.terms);
    // The checker can state that nothing is a model only with a variable.
    plain.variables = plain.variables.max(usize::from(!plain.clauses.is_empty()));
    if weights.is_empty() && multiplier.is_none() {
        return Ok((plain, UBig::ONE));
    }
    budget.check_room(8 * size_of::<WeightPair>() * plain.variables)?;
    let (ones, mut factor, mut meter) = ([1.into(), 1.into()], UBig::ONE, budget.meter());
    for variable in 0..plain.variables {
        meter.tick(64 + factor.as_words().len())?;
        let mut pair = weights.of(variable).unwrap_or(&ones).clone();
        factor *= scale_to_decimals(&mut pair);
        let sum = &pair[0].0 + &pair[1].0;
        if sum <= RBig::ZERO || !decimal_places(&sum.numerator().unsigned_abs()).1.is_one() {
            for (weight, value) in pair.iter().zip([true, false]) {
                multiply(&mut plain, Some(Lit::new(variable, value)), weight)?;
            }
            pair = ones.clone();
        }
        let [when_true, when_false] = pair;
        plain.set_weights(variable + 1, when_true, when_false)?;
    }
    if let Some(mut multiplier) = multiplier {
        factor *= scale_to_decimals(std::slice::from_mut(&mut multiplier));
        multiply(&mut plain, None, &multiplier)?;
    }
    Ok((plain, factor))
}

/// Multiplies the weight of each model with `condition` by `factor`: a new variable is true in those, and free in others.
fn multiply(formula: &mut Formula, condition: Option<Lit>, factor: &Rational) -> Result<()> {
    if factor.0 == RBig::ONE {
        return Ok(());
    }
    let carrier = Lit::new(formula.variables, true);
    let clause = condition.map(|literal| !literal).into_iter().chain([carrier]);
    formula.add_clause(&Vec::from_iter(clause.map(Lit::to_dimacs)))?;
    formula.set_weights(formula.variables, factor.clone(), Rational(RBig::ONE - &factor.0))
}

/// Multiplies all `numbers` by the least whole number that makes finite decimals of them, and returns it.
fn scale_to_decimals(numbers: &mut [Rational]) -> UBig {
    let mut factor = UBig::ONE;
    for index in 0..numbers.len() {
        let (_, rest) = decimal_places(numbers[index].0.denominator());
        numbers.iter_mut().for_each(|number| number.0 *= RBig::from(rest.clone()));
        factor *= rest;
    }
    factor
}

/// For a positive `number`: the places that its factors 2 and 5 give its reciprocal, and the product of its other factors.
fn decimal_places(number: &UBig) -> (usize, UBig) {
    let twos = number.trailing_zeros().unwrap_or(0);
    let mut rest = number >> twos;
    let fives = rest.remove(&UBig::from(5u8)).unwrap_or(0);
    (twos.max(fives), rest)
}

/// With every digit, and no exponent.
fn exact_decimal(number: &Rational) -> String {
    let (places, _) = decimal_places(number.0.denominator());
    let digits =
        (number.0.numerator().unsigned_abs() * UBig::from(10u8).pow(places) / number.0.denominator()).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}{}{fraction}", if number.is_negative() { "-" } else { "" }, if places > 0 { "." } else { "" })
}

pub(super) fn write_formula(formula: &Formula, lines: &mut Lines) -> Result<()> {
    let weights = &formula.terms.weights.given;
    let task = if weights.is_empty() { "" } else { "c t wmc\n" };
    lines.put(format_args!("{task}p cnf {} {}\n", formula.variables, formula.clauses.len()))?;
    for (variable, pair) in weights {
        for (weight, sign) in pair.iter().zip(["", "-"]) {
            lines.put(format_args!("c p weight {sign}{} {} 0\n", variable + 1, exact_decimal(weight)))?;
        }
    }
    formula.clauses.iter().try_for_each(|clause| lines.clause("", clause.iter().copied()))
}

pub(super) fn prove(formula: &Formula, out: &mut dyn Write, options: &Options, budget: &Budget) -> Result<()> {
    krom_count::prove(formula, out, options.seed, budget)
}

#[cfg(test)]
mod tests {
    use krom_core::testing::{seeded, weighted};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_written_weights_suit_the_checker_and_keep_the_total(
            (mut formula, _) in weighted::question(3),
            multiplier in prop::option::of((-3..4, 1..4)),
        ) {
            formula.terms.multiplier = multiplier.map(|(above, below)| format!("{above}/{below}").parse().unwrap());
            let (budget, mut text) = (Budget::default(), Vec::new());
            let (plain, factor) = plain(&formula, &budget).unwrap();
            write_formula(&plain, &mut Lines::new(&mut text, "out", &budget)).unwrap();
            let read = krom_formats::Reader::new(&text[..], "in").formula(&budget).unwrap().problem;
            for [high, low] in read.terms.weights.given.values() {
                let sum = &high.0 + &low.0;
                prop_assert!(sum > RBig::ZERO && decimal_places((RBig::ONE / sum).denominator()).1.is_one());
            }
            let [written, given] = [&read, &formula].map(|it| weighted::sum(&weighted::models(it, &[])));
            prop_assert_eq!(written.0, formula.terms.multiplied(given).0 * RBig::from(factor));
        }
    }

    #[test]
    fn only_a_projection_that_hides_something_is_refused() {
        let mut formula = Formula::new(2).unwrap();
        formula.set_projection(&[2, 1]).unwrap();
        assert!(plain(&formula, &Budget::default()).is_ok());
        formula.set_projection(&[2]).unwrap();
        assert!(matches!(plain(&formula, &Budget::default()), Err(Error::Argument(_))));
    }
}
