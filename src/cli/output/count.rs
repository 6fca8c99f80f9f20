//! Counts, in the Model Counting Competition's format.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::Value;

use super::answer::Answer;
use crate::{Budget, Estimate, EstimatedTotal, Rational, Task};

pub fn answer(value: &Rational, is_satisfiable: bool, task: Task) -> Answer {
    let mut answer = counted(value, is_satisfiable);
    answer.fields.insert("task".into(), task.to_string().into());
    answer.lines = competition_lines(value, &answer);
    answer
}

/// As [`answer`], to some digits. The competition's line for an approximate count takes the place of the exact one.
pub fn estimated_answer(total: &EstimatedTotal, digits: usize, task: Task) -> Answer {
    let (mut answer, [lower, upper]) = (estimated(total), total.value.bounds_to_decimal());
    answer.fields.insert("task".into(), task.to_string().into());
    answer.lines = vec![
        format!("c o lower bound {lower}"),
        format!("c o upper bound {upper}"),
        log10_line(&total.value.lower_bound(), digits),
        format!("c s approx arb prec-sci {}", total.value),
    ];
    answer
}

pub fn write(out: &mut dyn Write, answer: &Answer, task: Task) -> io::Result<()> {
    answer.write_status(out, "c o")?;
    writeln!(out, "c s type {task}")?;
    write_bounds(out, answer, "c o ", "")?;
    answer.write_lines(out)?;
    write_sizes(out, answer, "c o ", "")
}

/// `answer` with the count for each size.
pub fn with_sizes(mut answer: Answer, by_size: &[impl Display], budget: &Budget) -> crate::Result<Answer> {
    let texts = by_size.iter().map(|count| budget.check().map(|()| count.to_string()));
    answer.fields.insert("by_size".into(), texts.collect::<Result<_, _>>()?);
    Ok(answer)
}

/// A line for each size, if the answer has them. Each starts with `prefix`, and `mark` ends its label.
pub fn write_sizes(out: &mut dyn Write, answer: &Answer, prefix: &str, mark: &str) -> io::Result<()> {
    let counts = answer.fields.get("by_size").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
    counts.enumerate().try_for_each(|(size, count)| writeln!(out, "{prefix}size {size}{mark} {count}"))
}

/// The bounds of a stopped count, at a glance and then exactly. Each line starts with `prefix`, and `mark` ends a label.
pub fn write_bounds(out: &mut dyn Write, answer: &Answer, prefix: &str, mark: &str) -> io::Result<()> {
    let Some((lower, upper)) = answer.lower_bound.as_ref().zip(answer.upper_bound.as_ref()) else { return Ok(()) };
    writeln!(out, "{prefix}{}", between(lower, upper))?;
    writeln!(out, "{prefix}lower bound{mark} {lower}\n{prefix}upper bound{mark} {upper}")
}

/// Bounds in a few characters, rounded outwards.
pub fn between(lower: &Rational, upper: &Rational) -> String {
    format!("between {} and {}", shortened(lower, lower.is_negative()), shortened(upper, !upper.is_negative()))
}

/// A short integer in full, and any other number to three digits, rounded away from zero or towards it.
fn shortened(number: &Rational, is_away: bool) -> String {
    let log10 = number.log10();
    if number.0.is_int() && log10 < 9.0 {
        return number.to_string();
    }
    // The margin is far above the error of the logarithm.
    let log10 = log10 + if is_away { 1e-7 } else { -1e-7 };
    let (exponent, digits) = (log10.floor() as i64, 10f64.powf(2.0 + log10 - log10.floor()));
    let digits = if is_away { digits.ceil() } else { digits.floor() } as u32;
    let (exponent, digits) = if digits < 1000 { (exponent, digits) } else { (exponent + 1, 100) };
    format!("{}{}.{:02}e{exponent}", if number.is_negative() { "-" } else { "" }, digits / 100, digits % 100)
}

/// The answer of any command that counts. A fraction also gets the field `decimal`.
pub fn counted(value: &Rational, is_satisfiable: bool) -> Answer {
    let exact = value.to_string();
    let fields = exact.contains('/').then(|| ("decimal".into(), value.to_decimal().into())).into_iter().collect();
    Answer { value: Some(exact), fields, ..Answer::decided(is_satisfiable) }
}

/// As [`counted`], to some digits.
pub fn estimated(total: &EstimatedTotal) -> Answer {
    Answer { value: total.exact.as_ref().map(Rational::to_string), ..bounded(&total.value, total.is_satisfiable) }
}

pub fn bounded(value: &Estimate, is_satisfiable: bool) -> Answer {
    let [lower, upper] = value.bounds_to_decimal();
    let fields = [("decimal", value.to_string()), ("lower_bound", lower), ("upper_bound", upper)];
    Answer {
        fields: fields.into_iter().map(|(name, text)| (name.into(), text.into())).collect(),
        ..Answer::decided(is_satisfiable)
    }
}

pub fn decimal(answer: &Answer) -> Option<&str> {
    answer.fields.get("decimal")?.as_str()
}

/// To fifteen significant digits, or to as many decimals as the value has `known_digits`.
fn log10_line(value: &Rational, known_digits: usize) -> String {
    let log10 = value.log10();
    let decimals = if log10.is_normal() { (14.0 - log10.abs().log10().floor()) as usize } else { 0 };
    let decimals = decimals.min(known_digits);
    // A bound just below one would read as minus zero.
    let log10 = if log10.abs() * 10f64.powi(decimals as i32) < 0.5 { 0.0 } else { log10 };
    format!("c s {}log10-estimate {log10:.decimals$}", if value.is_negative() { "neg" } else { "" })
}

/// The decimal is rounded, so it is a comment and not an `exact` line.
fn competition_lines(value: &Rational, answer: &Answer) -> Vec<String> {
    let (estimate, exact) = (log10_line(value, usize::MAX), answer.value.as_deref().unwrap_or_default());
    match decimal(answer) {
        Some(decimal) => vec![estimate, format!("c o decimal {decimal}"), format!("c s exact arb frac {exact}")],
        None => vec![estimate, format!("c s exact arb int {exact}")],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithm_that_rounds_to_zero_has_no_sign() {
        let almost_one = "0.999999999999".parse().unwrap();
        assert_eq!(log10_line(&almost_one, 9), "c s log10-estimate 0.000000000");
        assert!(log10_line(&almost_one, usize::MAX).starts_with("c s log10-estimate -0.000000000000434"));
    }

    #[test]
    fn short_bounds_are_rounded_outwards() {
        for (lower, upper, expected) in [
            ("0", "123456", "between 0 and 123456"),
            ("1.239e400", "9.991e400", "between 1.23e400 and 1.00e401"),
            ("-1/3", "1/3", "between -3.34e-1 and 3.34e-1"),
            ("-2.345e-500", "-2.345e-500", "between -2.35e-500 and -2.34e-500"),
        ] {
            assert_eq!(between(&lower.parse().unwrap(), &upper.parse().unwrap()), expected);
        }
    }
}
