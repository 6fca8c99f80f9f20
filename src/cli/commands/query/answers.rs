//! The answer to each question, as rows of text or JSON.

use serde_json::json;

use super::subject::Subject;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::count::decimal;
use crate::cli::output::explanation::{between_commas, printable};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Attribute, Formula, Model, Result};

pub fn models<'a>(
    models: impl Iterator<Item = Result<Model>> + 'a,
    most: usize,
    by_name: bool,
    subject: &'a Subject,
    session: &Session,
) -> Table<'a> {
    let (mut models, is_json, shown) = (models.peekable(), session.common.json, subject.shown());
    let answer = Answer::decided(models.peek().is_some());
    if answer.status == Status::Unsatisfiable {
        session.messages.remark(&"there is no model");
    }
    let row = move |model: Model| {
        let literals = model.literals_of(&shown);
        let chosen = literals.clone().filter(|&literal| literal > 0).map(|literal| literal as usize);
        let names = chosen.map(|variable| subject.name(variable));
        match (by_name, is_json) {
            (true, true) => json!(Vec::from_iter(names)).to_string(),
            (true, false) => between_commas(names),
            (false, true) => format!("[{}]", joined(literals, ',')),
            (false, false) => joined(literals, ' '),
        }
    };
    Table::new(answer, Some("models"), models.take(most).map(move |model| model.map(&row)))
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

/// The exact value, and after a fraction its decimal; or just the decimal, if `digits` were asked for.
pub fn count_line(answer: &Answer, digits: Option<usize>) -> String {
    Vec::from_iter(answer.value.as_deref().filter(|_| digits.is_none()).into_iter().chain(decimal(answer))).join(" ")
}

pub fn count<'a>(answer: Answer, digits: Option<usize>) -> Table<'a> {
    let line = count_line(&answer, digits);
    Table::new(answer, None, [Ok(line)].into_iter())
}

/// A row for each value.
pub fn attributes<'a>(formula: &'a Formula, session: &Session) -> Result<Table<'a>> {
    formula.feature_model("an attribute")?;
    let is_json = session.common.json;
    let rows = formula.attributes().into_iter().map(move |(variable, attribute, value)| {
        let name = &formula.names()[&variable];
        let (kind, content) = match value {
            _ if !is_json => return Ok([name, attribute, &value.to_string()].map(printable).join("\t")),
            Attribute::Flag(flag) => ("boolean", json!(flag)),
            Attribute::Text(text) => ("text", json!(text)),
            number => ("number", json!(number.to_string())),
        };
        Ok(json!({"variable": variable, "name": name, "attribute": attribute, "type": kind, "value": content})
            .to_string())
    });
    Ok(Table::new(Answer { status: Status::Done, ..Answer::default() }, Some("attributes"), rows))
}
