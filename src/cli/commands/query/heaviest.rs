//! The heaviest model, as text or JSON.

use serde_json::json;

use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::count::counted;
use crate::cli::output::explanation::{between_commas, printable};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Estimate, Formula, Heaviest, Rational, Result};

/// The digits of the bounds where the weight is exact.
const BOUND_DIGITS: usize = 20;

pub fn table<'a>(formula: &Formula, digits: Option<usize>, session: &Session) -> Result<Table<'a>> {
    let Some(best) = crate::most_probable(formula, &[], digits, &session.common.options(), session.budget)? else {
        session.messages.remark(&if formula.terms.tables.is_some() {
            "the evidence is impossible"
        } else {
            "there is no model"
        });
        return Ok(Table::new(Answer::decided(false), None, std::iter::empty()));
    };
    let Heaviest { model, weight, upper_bound, stopped, .. } = best;
    let is_rational = formula.terms.irrational.is_none();
    let is_exact = is_rational && (digits.is_none() || weight == upper_bound);
    let mut answer = if is_exact { counted(&weight, true) } else { Answer::default() };
    (answer.status, answer.stopped) = (if stopped.is_some() { Status::Feasible } else { Status::Optimum }, stopped);
    let mut lines = vec![format!(
        "weight: {}",
        digits.map_or_else(|| weight.to_string(), |it| Estimate::of(&weight, it).to_string())
    )];
    if digits.is_some() || stopped.is_some() {
        let places = digits.unwrap_or(BOUND_DIGITS);
        // Irrational weights are out in their fiftieth digit.
        let [less, more] = [-1, 1].map(|sign| {
            Rational::new((10i128.pow(38) + sign * i128::from(!is_rational)).into(), 10u128.pow(38).into())
        });
        let [lower, _] = Estimate::of(&Rational(&weight.0 * less.0), places).bounds_to_decimal();
        let [_, upper] = Estimate::of(&Rational(&upper_bound.0 * more.0), places).bounds_to_decimal();
        lines.extend(stopped.map(|_| format!("upper bound: {upper}")));
        let fields =
            [("decimal", Estimate::of(&weight, places).to_string()), ("lower_bound", lower), ("upper_bound", upper)];
        answer.fields.extend(fields.map(|(key, text)| (key.into(), text.into())));
    }
    let literals = Vec::from_iter(model.literals_of(&crate::shown_variables(formula)));
    let names =
        Vec::from_iter(literals.iter().filter_map(|&it| formula.names().get(&usize::try_from(it).ok()?).cloned()));
    if formula.terms.tables.is_some() {
        lines.extend(names.iter().map(|name| printable(name).to_string()));
        answer.fields.insert("states".into(), json!(names));
    } else {
        lines.push(match formula.fault_tree {
            Some(_) => format!("failed: {}", between_commas(names.iter().cloned())),
            None => Vec::from_iter(literals.iter().map(ToString::to_string)).join(" "),
        });
        answer.fields.insert("model".into(), json!(literals));
        answer.fields.extend(formula.fault_tree.as_ref().map(|_| ("failed".into(), json!(names))));
    }
    Ok(Table::new(answer, None, lines.into_iter().map(Ok)))
}
