//! The answer to each question, as rows of text or JSON.

use serde_json::json;

use super::subject::Subject;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::count::{counted, decimal};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Model, Result, Total};

pub fn models(
    models: impl Iterator<Item = Result<Model>> + 'static,
    most: usize,
    by_name: bool,
    subject: Subject,
    session: &Session,
) -> Table {
    let (mut models, is_json, shown) = (models.peekable(), session.common.json, subject.shown());
    let answer = decided(models.peek().is_some());
    if answer.status == Status::Unsatisfiable {
        session.messages.remark(&"there is no model");
    }
    let row = move |model: Model| {
        let literals = shown
            .iter()
            .map(|&variable| if model.values()[variable - 1] { variable as i32 } else { -(variable as i32) });
        let chosen = literals.clone().filter(|&literal| literal > 0).map(|literal| literal as usize);
        let names =
            chosen.map(|variable| subject.names().get(&variable).cloned().unwrap_or_else(|| variable.to_string()));
        match (by_name, is_json) {
            (true, true) => json!(Vec::from_iter(names)).to_string(),
            (true, false) => printable(&Vec::from_iter(names).join(", ")),
            (false, true) => format!("[{}]", joined(literals, ',')),
            (false, false) => joined(literals, ' '),
        }
    };
    Table { answer, field: Some("models"), rows: Box::new(models.take(most).map(move |model| model.map(&row))) }
}

fn decided(is_satisfiable: bool) -> Answer {
    Answer { status: if is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable }, ..Answer::default() }
}

fn joined(literals: impl Iterator<Item = i32>, separator: char) -> String {
    let (mut digits, mut text) = (itoa::Buffer::new(), String::new());
    for literal in literals {
        text.push_str(digits.format(literal));
        text.push(separator);
    }
    text.pop();
    text
}

/// Names come from a file, and must not steer the terminal or add a line or a column.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The exact value, and after a fraction its decimal.
fn count_line(answer: &Answer) -> String {
    Vec::from_iter(answer.value.as_deref().into_iter().chain(decimal(answer))).join(" ")
}

pub fn count(total: &Total) -> Table {
    let answer = counted(&total.value, total.is_satisfiable);
    Table { rows: Box::new([Ok(count_line(&answer))].into_iter()), answer, field: None }
}

pub fn counts(subject: Subject, queries: Vec<Vec<i32>>, session: &Session) -> Result<Table> {
    let (budget, is_json) = (session.budget.clone(), session.common.json);
    let overall = subject.total(&[], &budget)?;
    let rows = queries.into_iter().map(move |query| {
        budget.check()?;
        let total = subject.total(&query, &budget)?;
        let mut answer = counted(&total.value, total.is_satisfiable);
        if !is_json {
            return Ok(count_line(&answer));
        }
        let status = if total.is_satisfiable { "satisfiable" } else { "unsatisfiable" };
        let fields = [("assumptions", json!(query)), ("status", json!(status)), ("value", json!(answer.value))];
        answer.fields.extend(fields.map(|(name, value)| (name.into(), value)));
        Ok(json!(answer.fields).to_string())
    });
    Ok(Table { answer: counted(&overall.value, overall.is_satisfiable), field: Some("counts"), rows: Box::new(rows) })
}

pub fn marginals(subject: Subject, session: &Session) -> Result<Table> {
    let (budget, is_json) = (session.budget.clone(), session.common.json);
    let (total, shares) = subject.marginals(&budget)?;
    let answer = counted(&total.value, total.is_satisfiable);
    let has_names = !subject.names().is_empty();
    let heading = format!("variable\tmodels\tprobability{}", if has_names { "\tname" } else { "" });
    let rows = subject.shown().into_iter().zip(shares).map(move |(variable, (value, probability))| {
        budget.check()?;
        let (name, decimal) = (subject.names().get(&variable), probability.as_ref().map(crate::Rational::to_decimal));
        if is_json {
            let (value, probability) = (value.to_string(), probability.map(|exact| exact.to_string()));
            let row = json!({"variable": variable, "name": name, "value": value, "probability": probability, "decimal": decimal});
            return Ok(row.to_string());
        }
        let name = name.map_or(String::new(), |name| format!("\t{}", printable(name)));
        Ok(format!("{variable}\t{}\t{}{name}", value.to_decimal(), decimal.as_deref().unwrap_or("-")))
    });
    let heading = (!is_json).then_some(Ok(heading));
    Ok(Table { answer, field: Some("marginals"), rows: Box::new(heading.into_iter().chain(rows)) })
}

pub fn backbone(subject: &Subject, session: &Session) -> Result<Table> {
    let literals = subject.backbone(session.budget)?;
    let mut answer = decided(literals.is_some());
    let Some(literals) = literals else {
        return Ok(Table { answer, field: None, rows: Box::new([Ok("there is no model".into())].into_iter()) });
    };
    let mut lines = Vec::new();
    for (kind, value) in [("core", true), ("dead", false)] {
        let variables = literals.iter().filter(|&&literal| (literal > 0) == value).map(|x| x.unsigned_abs() as usize);
        let named = variables.map(|variable| (variable, subject.names().get(&variable)));
        if session.common.json {
            answer.fields.insert(
                kind.into(),
                named.map(|(variable, name)| json!({"variable": variable, "name": name})).collect(),
            );
        } else {
            let shown = |name: Option<&String>| name.map_or(String::new(), |name| format!(" {}", printable(name)));
            lines.extend(named.map(|(variable, name)| format!("{kind} {variable}{}", shown(name))));
        }
    }
    if literals.is_empty() {
        lines.push("no variable is core or dead".into());
    }
    answer.fields.insert("backbone".into(), literals.into());
    Ok(Table { answer, field: None, rows: Box::new(lines.into_iter().map(Ok)) })
}
