//! Counts, in the Model Counting Competition's format.

use std::io::{self, Write};

use super::answer::{Answer, Status};
use crate::{Rational, Task};

pub fn answer(value: &Rational, is_satisfiable: bool, task: Task) -> Answer {
    let mut answer = counted(value, is_satisfiable);
    answer.fields.insert("task".into(), task.to_string().into());
    answer.lines = competition_lines(value, &answer);
    answer
}

pub fn write(out: &mut dyn Write, answer: &Answer, task: Task) -> io::Result<()> {
    answer.write_status(out, "c o")?;
    writeln!(out, "c s type {task}")?;
    answer.write_lines(out)
}

/// The answer of any command that counts. A fraction also gets the field `decimal`.
pub fn counted(value: &Rational, is_satisfiable: bool) -> Answer {
    let exact = value.to_string();
    let fields = exact.contains('/').then(|| ("decimal".into(), value.to_decimal().into())).into_iter().collect();
    let status = if is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable };
    Answer { status, value: Some(exact), fields, ..Answer::default() }
}

pub fn decimal(answer: &Answer) -> Option<&str> {
    answer.fields.get("decimal")?.as_str()
}

/// The decimal is rounded, so it is a comment and not an `exact` line.
fn competition_lines(value: &Rational, answer: &Answer) -> Vec<String> {
    let (log10, exact) = (value.log10(), answer.value.as_deref().unwrap_or_default());
    // Fifteen significant digits.
    let decimals = if log10.is_normal() { (14.0 - log10.abs().log10().floor()) as usize } else { 0 };
    let estimate = format!("c s {}log10-estimate {log10:.decimals$}", if value.is_negative() { "neg" } else { "" });
    match decimal(answer) {
        Some(decimal) => vec![estimate, format!("c o decimal {decimal}"), format!("c s exact arb frac {exact}")],
        None => vec![estimate, format!("c s exact arb int {exact}")],
    }
}
