//! Costs and their models, in the MaxSAT Evaluation's format.

use std::io::{self, Write};

use super::answer::{Answer, Status};
use crate::{MaxSat, Rational};

pub fn exact(cost: u128) -> Rational {
    i128::try_from(cost).unwrap_or(i128::MAX).into()
}

/// `exact` gives what a cost stands for.
pub fn optimised(outcome: MaxSat, exact: impl Fn(u128) -> Rational) -> Answer {
    let with_model = |status, cost: u128, model, lower_bound| Answer {
        status,
        value: Some(exact(cost).to_string()),
        model: Some(model),
        lower_bound: Some(exact(lower_bound)),
        upper_bound: Some(exact(cost)),
        ..Answer::default()
    };
    match outcome {
        MaxSat::Optimum { cost, model, .. } => with_model(Status::Optimum, cost, model, cost),
        MaxSat::Feasible { cost, model, lower_bound, .. } => with_model(Status::Feasible, cost, model, lower_bound),
        MaxSat::Unsatisfiable => Answer { status: Status::Unsatisfiable, ..Answer::default() },
        MaxSat::NoneWithin { lower_bound, .. } => {
            Answer { status: Status::Unsatisfiable, lower_bound: Some(exact(lower_bound)), ..Answer::default() }
        }
        other => unreachable!("{other:?} has no wording"),
    }
}

/// `announced` is the cost on the last `o` line so far, and `at_most` the cost that was asked about.
pub fn write(
    out: &mut dyn Write,
    answer: &Answer,
    announced: Option<Rational>,
    at_most: Option<&Rational>,
) -> io::Result<()> {
    let [reached, bound] = answer.reached_and_bound();
    reached
        .into_iter()
        .filter(|&cost| Some(cost) != announced.as_ref())
        .try_for_each(|cost| writeln!(out, "o {}", cost.to_exact_text()))?;
    if let Some(limit) = at_most.filter(|_| answer.status != Status::Unknown) {
        let not = if answer.status == Status::Unsatisfiable { "not " } else { "" };
        writeln!(out, "c giving up a weight of at most {} is {not}enough", limit.to_exact_text())?;
    }
    if let Some(bound) = bound.filter(|_| answer.status != Status::Optimum) {
        writeln!(out, "c {} bound {}", if answer.is_maximum { "upper" } else { "lower" }, bound.to_exact_text())?;
    }
    answer.write_lines(out)?;
    answer.write_status(out, "c")?;
    write_model(out, answer)
}

pub fn write_model(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    if answer.names.is_some() {
        super::solve::write_model(out, answer)?;
    } else if let Some(model) = &answer.model {
        let digits: String = model.values().iter().map(|&value| if value { '1' } else { '0' }).collect();
        writeln!(out, "v{}{digits}", if digits.is_empty() { "" } else { " " })?;
    }
    Ok(())
}
