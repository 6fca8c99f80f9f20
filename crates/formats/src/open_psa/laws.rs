//! The numbers of an Open-PSA file: constants, arithmetic on them, and the laws of failure with a constant rate.

use dashu_ratio::RBig;
use krom_core::base::{Rational, Result};

use super::document::Element;
use super::interval::Interval;
use crate::report::{Report, quoted};

/// Parameters that square one another would otherwise fill the memory.
const MAX_BITS: usize = 1 << 19;
/// The rest of what the format has.
const UNSUPPORTED: [&str; 29] = [
    "Weibull",
    "periodic-test",
    "pi",
    "abs",
    "acos",
    "asin",
    "atan",
    "cos",
    "cosh",
    "log",
    "log10",
    "mod",
    "pow",
    "sin",
    "sinh",
    "tan",
    "tanh",
    "sqrt",
    "ceil",
    "floor",
    "ite",
    "switch",
    "case",
    "eq",
    "df",
    "lt",
    "gt",
    "leq",
    "geq",
];

pub(super) fn boolean(element: &Element, report: &Report) -> Result<bool> {
    element.check_inputs(0, 0, report)?;
    match element.required("value", report)? {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        other => {
            Err(report.error(element.place, format!("expected `true` or `false`, found {}", quoted(other.as_bytes()))))
        }
    }
}

/// The value of an `element` whose inputs have these `values`.
pub(super) fn value(element: &Element, values: &[&Interval], mission_time: &RBig, report: &Report) -> Result<Interval> {
    let (fault, one) =
        (|fault: &str| report.error(element.place, format!("{} {fault}", element.quoted())), RBig::ONE.into());
    let taking = |count: usize| element.check_inputs(count, count, report);
    let folded = |operation: fn(&RBig, &RBig) -> RBig| {
        element.check_inputs(1, usize::MAX, report)?;
        let next = |sum: Interval, term: &&Interval| Some(sum.with(term, operation)).filter(|it| it.bits() <= MAX_BITS);
        values[1..].iter().try_fold(values[0].clone(), next).ok_or_else(|| fault("has too many digits"))
    };
    let decay = |power: Interval| power.decay().ok_or_else(|| fault("is too large"));
    let quotient = |above: Interval, below: &Interval| {
        above
            .over(below)
            .filter(|it| it.bits() <= MAX_BITS)
            .ok_or_else(|| fault("divides by zero, or has too many digits"))
    };
    let law = |count: usize| {
        taking(count)?;
        if values.iter().any(|it| it.low < RBig::ZERO) {
            Err(fault("has a negative rate, time or probability"))
        } else {
            Ok(())
        }
    };
    match &element.tag[..] {
        "float" | "int" => {
            let text = taking(0).and_then(|()| element.required("value", report))?;
            let number = text
                .parse::<Rational>()
                .map_err(|_| fault(&format!("has the value {}, which is no number", quoted(text.as_bytes()))));
            Ok(number?.0.into())
        }
        "bool" => Ok(RBig::from(u8::from(boolean(element, report)?)).into()),
        "system-mission-time" | "mission-time" => taking(0).map(|()| mission_time.clone().into()),
        "parameter" | "define-parameter" | "define-basic-event" => taking(1).map(|()| values[0].clone()),
        "neg" => taking(1).map(|()| values[0].with(&one, |it, _| -it)),
        "add" => folded(|a, b| a + b),
        "sub" => folded(|a, b| a - b),
        "mul" => folded(|a, b| a * b),
        "min" => folded(|a, b| a.min(b).clone()),
        "max" => folded(|a, b| a.max(b).clone()),
        "mean" => quotient(folded(|a, b| a + b)?, &RBig::from(values.len()).into()),
        "div" => values.iter().skip(1).try_fold(folded(|a, _| a.clone())?, |above, below| quotient(above, below)),
        "exp" => taking(1).and_then(|()| decay(values[0].with(&one, |it, _| -it))),
        "exponential" => Ok(one.with(&law(2).and_then(|()| decay(folded(|a, b| a * b)?))?, |a, b| a - b)),
        // A component that may fail on demand and at one rate, and is repaired at another, tends to a steady state.
        "GLM" => {
            let [on_demand, failure, repair, time] = law(4).map(|()| [0, 1, 2, 3].map(|it| values[it]))?;
            let rate = failure.with(repair, |a, b| a + b);
            let steady = if rate.high.is_zero() { on_demand.clone() } else { quotient(failure.clone(), &rate)? };
            let passing =
                on_demand.with(&steady, |a, b| a - b).with(&decay(rate.with(time, |a, b| a * b))?, |a, b| a * b);
            Ok(steady.with(&passing, |a, b| a + b))
        }
        tag if UNSUPPORTED.contains(&tag) => Err(fault("is a law or an operation that krom does not model")),
        _ => Err(element.unexpected("a number, a parameter, arithmetic or a law of failure", report)),
    }
}
