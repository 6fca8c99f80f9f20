//! The answer to each question, as rows of text or JSON.

use serde_json::json;

use super::subject::Subject;
use super::why::Why;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::count::{counted, decimal};
use crate::cli::output::explanation::{printable, refusal_json};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Model, Result, Total};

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
            (true, false) => printable(&Vec::from_iter(names).join(", ")),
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

/// The exact value, and after a fraction its decimal.
fn count_line(answer: &Answer) -> String {
    Vec::from_iter(answer.value.as_deref().into_iter().chain(decimal(answer))).join(" ")
}

pub fn count<'a>(total: &Total) -> Table<'a> {
    let answer = counted(&total.value, total.is_satisfiable);
    let line = count_line(&answer);
    Table::new(answer, None, [Ok(line)].into_iter())
}

/// `queries` may wait for each item; its size hint tells how many are known to follow.
pub fn counts<'a>(
    subject: &'a Subject,
    mut queries: Queries<'a>,
    mut why: Option<Why<'a>>,
    session: &Session<'a>,
) -> Result<Table<'a>> {
    let (budget, is_json, mut counter) = (session.budget, session.common.json, subject.counter());
    // The text has no line for the count without a query, which may be the hardest.
    let overall = is_json.then(|| counter(&[], 0, budget)).transpose()?;
    let mut row = move |query: Vec<i32>, later: usize| {
        budget.check()?;
        let total = counter(&query, later, budget)?;
        let mut answer = counted(&total.value, total.is_satisfiable);
        let mut line = count_line(&answer);
        if let Some(why) = why.as_mut().filter(|_| !total.is_satisfiable) {
            let refusal = why.refusal(&query)?;
            line.extend(why.lines(&refusal).iter().flat_map(|reason| ["\t", reason]));
            answer.fields.insert("refusal".into(), refusal_json(&refusal));
        }
        if !is_json {
            return Ok(line);
        }
        let status = if total.is_satisfiable { "satisfiable" } else { "unsatisfiable" };
        let fields = [("assumptions", json!(query)), ("status", json!(status)), ("value", json!(answer.value))];
        answer.fields.extend(fields.map(|(name, value)| (name.into(), value)));
        Ok(json!(answer.fields).to_string())
    };
    let rows = std::iter::from_fn(move || Some(queries.next()?.and_then(|query| row(query, queries.size_hint().0))));
    let answer = overall.map_or_else(Answer::default, |total| counted(&total.value, total.is_satisfiable));
    Ok(Table::new(answer, Some("counts"), rows))
}

pub fn marginals<'a>(subject: &'a Subject, session: &Session) -> Result<Table<'a>> {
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
    Ok(Table::new(answer, Some("marginals"), heading.into_iter().chain(rows)))
}
