//! The answer to each question, as rows of text or JSON.

use serde_json::json;

use super::subject::Subject;
use super::why::Why;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::count::decimal;
use crate::cli::output::explanation::{between_commas, refusal_json};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Model, Result};

pub type Queries<'a> = Box<dyn Iterator<Item = Result<Vec<i32>>> + 'a>;

pub fn models<'a>(
    models: impl Iterator<Item = Result<Model>> + 'a,
    most: usize,
    by_name: bool,
    subject: &'a Subject,
    session: &Session,
) -> Table<'a> {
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

pub fn decided(is_satisfiable: bool) -> Answer {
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

/// The exact value, and after a fraction its decimal; or just the decimal, if `digits` were asked for.
fn count_line(answer: &Answer, digits: Option<usize>) -> String {
    Vec::from_iter(answer.value.as_deref().filter(|_| digits.is_none()).into_iter().chain(decimal(answer))).join(" ")
}

pub fn count<'a>(answer: Answer, digits: Option<usize>) -> Table<'a> {
    let line = count_line(&answer, digits);
    Table::new(answer, None, [Ok(line)].into_iter())
}

/// `queries` may wait for each item; its size hint tells how many are known to follow.
pub fn counts<'a>(
    subject: &'a Subject,
    mut queries: Queries<'a>,
    digits: Option<usize>,
    mut why: Option<Why<'a>>,
    session: &Session<'a>,
) -> Result<Table<'a>> {
    let (budget, is_json, mut counter) = (session.budget, session.common.json, subject.counter(digits));
    // The text has no line for the count without a query, which may be the hardest.
    let overall = is_json.then(|| counter(&[], 0, budget)).transpose()?;
    let mut row = move |query: Vec<i32>, later: usize| {
        budget.check()?;
        let mut answer = counter(&query, later, budget)?;
        let (mut line, is_satisfiable) = (count_line(&answer, digits), answer.status == Status::Satisfiable);
        if let Some(why) = why.as_mut().filter(|_| !is_satisfiable) {
            let refusal = why.refusal(&query)?;
            line.extend(why.lines(&refusal).iter().flat_map(|reason| ["\t", reason]));
            answer.fields.insert("refusal".into(), refusal_json(&refusal));
        }
        if !is_json {
            return Ok(line);
        }
        let status = if is_satisfiable { "satisfiable" } else { "unsatisfiable" };
        let fields = [("assumptions", json!(query)), ("status", json!(status))]
            .into_iter()
            .chain(answer.value.map(|value| ("value", json!(value))));
        answer.fields.extend(fields.map(|(name, value)| (name.into(), value)));
        Ok(json!(answer.fields).to_string())
    };
    let rows = std::iter::from_fn(move || Some(queries.next()?.and_then(|query| row(query, queries.size_hint().0))));
    Ok(Table::new(overall.unwrap_or_default(), Some("counts"), rows))
}
