//! The answers about what all models agree on: the backbone, atomic sets and false-optional features.

use serde_json::json;

use super::answers::decided;
use super::subject::Subject;
use super::why::Why;
use crate::Result;
use crate::cli::output::answer::Answer;
use crate::cli::output::explanation::{between_commas, printable, refusal_json};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;

const CORE: &str = "core";
const DEAD: &str = "dead";
const FALSE_OPTIONAL: &str = "false-optional";

pub fn backbone<'a>(subject: &'a Subject, why: Option<Why<'a>>, session: &Session) -> Result<Table<'a>> {
    let Some(literals) = subject.backbone(session.budget)? else { return Ok(no_model()) };
    let (mut answer, mut findings) = (decided(true), Vec::new());
    for (kind, value) in [(CORE, true), (DEAD, false)] {
        let variables = literals.iter().filter(|&&literal| (literal > 0) == value).map(|x| x.unsigned_abs() as usize);
        findings.extend(variables.clone().map(|variable| (kind, variable)));
        if session.common.json {
            let named = variables.map(|variable| json!({"variable": variable, "name": subject.names().get(&variable)}));
            answer.fields.insert(kind.into(), named.collect());
        }
    }
    answer.fields.insert("backbone".into(), literals.into());
    Ok(or_else(listed(answer, findings, subject, why, session), "no variable is core or dead", session))
}

pub fn false_optional<'a>(subject: &'a Subject, why: Option<Why<'a>>, session: &Session) -> Result<Table<'a>> {
    let Some(features) = subject.false_optional(session.budget)? else { return Ok(no_model()) };
    let mut answer = decided(true);
    answer.fields.insert("false_optional".into(), features.iter().map(|&feature| subject.name(feature)).collect());
    let findings = features.into_iter().map(|feature| (FALSE_OPTIONAL, feature)).collect();
    Ok(or_else(listed(answer, findings, subject, why, session), "no feature is false-optional", session))
}

pub fn atomic_sets<'a>(subject: &'a Subject, session: &Session) -> Result<Table<'a>> {
    let Some(classes) = subject.atomic_sets(session.budget)? else { return Ok(no_model()) };
    let is_json = session.common.json;
    let rows = classes.into_iter().map(move |class| {
        let names = Vec::from_iter(class.into_iter().map(|variable| subject.name(variable)));
        Ok(if is_json { json!(names).to_string() } else { between_commas(names) })
    });
    Ok(or_else(Table::new(decided(true), Some("atomic_sets"), rows), "no two variables are always equal", session))
}

fn no_model<'a>() -> Table<'a> {
    Table::new(decided(false), None, [Ok("there is no model".into())].into_iter())
}

/// Says so in the text if there are no rows.
fn or_else<'a>(mut table: Table<'a>, remark: &str, session: &Session) -> Table<'a> {
    if !session.common.json && table.rows.size_hint() == (0, Some(0)) {
        table.rows = Box::new([Ok(remark.into())].into_iter());
    }
    table
}

/// A row for each finding. Each is explained when its row is reached, so a limit costs only the later ones.
fn listed<'a>(
    answer: Answer,
    mut findings: Vec<(&'static str, usize)>,
    subject: &'a Subject,
    mut why: Option<Why<'a>>,
    session: &Session,
) -> Table<'a> {
    let is_json = session.common.json;
    findings.retain(|&(kind, _)| !is_json || kind != CORE);
    let field = why.is_some().then_some("explanations");
    let rows = findings.into_iter().map(move |(kind, variable)| {
        let name = subject.names().get(&variable);
        let line = format!("{kind} {variable}{}", name.map_or(String::new(), |name| format!(" {}", printable(name))));
        let Some(why) = why.as_mut().filter(|_| kind != CORE) else { return Ok(line) };
        let refusal = why.anomaly(variable, kind == DEAD)?;
        if !is_json {
            return Ok(why.paragraph(line, &refusal));
        }
        let mut row = refusal_json(&refusal);
        (row["kind"], row["variable"], row["name"]) = (json!(kind), json!(variable), json!(name));
        Ok(row.to_string())
    });
    Table::new(answer, field, rows)
}
