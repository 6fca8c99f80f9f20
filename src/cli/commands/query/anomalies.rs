//! The answers about what all models agree on: the backbone, atomic sets, false-optional features and redundancy.

use serde_json::{Map, Value, json};

use super::subject::Subject;
use super::why::Why;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::explanation::{between_commas, located, printable, reason_json, refusal_json};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Error, Formula, Refusal, Result};

pub const CORE: &str = "core";
pub const DEAD: &str = "dead";
const FALSE_OPTIONAL: &str = "false-optional";

/// Its kind, and its variable.
pub type Finding = (&'static str, usize);

pub fn core_and_dead(backbone: &[i32]) -> Vec<Finding> {
    let side = |kind, sign| {
        backbone.iter().filter(move |it| it.signum() == sign).map(move |it| (kind, it.unsigned_abs() as usize))
    };
    side(CORE, 1).chain(side(DEAD, -1)).collect()
}

pub fn backbone_fields(backbone: &[i32], subject: &Subject) -> Map<String, Value> {
    let findings = core_and_dead(backbone);
    let named = |kind| {
        let variables = findings.iter().filter(|finding| finding.0 == kind).map(|finding| finding.1);
        variables.map(|variable| json!({"variable": variable, "name": subject.names().get(&variable)})).collect()
    };
    Map::from_iter([(CORE.into(), named(CORE)), (DEAD.into(), named(DEAD)), ("backbone".into(), backbone.into())])
}

/// Why it is so under the `selection`.
pub fn explained((kind, variable): Finding, selection: &[i32], why: &mut Why) -> Result<Refusal> {
    why.forced(selection, if kind == DEAD { -(variable as i32) } else { variable as i32 }, kind == FALSE_OPTIONAL)
}

/// The dead features come first, so that a limit leaves them explained.
pub fn add_explanations(
    fields: &mut Map<String, Value>,
    findings: &[Finding],
    selection: &[i32],
    why: &mut Why,
    subject: &Subject,
) -> Result<()> {
    for (field, kind) in [("explanations", DEAD), ("core_explanations", CORE)] {
        let mut rows = Vec::new();
        let outcome = findings.iter().filter(|finding| finding.0 == kind).try_for_each(|&finding| {
            explained(finding, selection, why).map(|refusal| rows.push(explanation_json(finding, &refusal, subject)))
        });
        fields.insert(field.into(), rows.into());
        outcome?;
    }
    Ok(())
}

fn explanation_json((kind, variable): Finding, refusal: &Refusal, subject: &Subject) -> Value {
    let mut row = refusal_json(refusal);
    (row["kind"], row["variable"], row["name"]) = (json!(kind), json!(variable), json!(subject.names().get(&variable)));
    row
}

pub fn backbone<'a>(subject: &'a Subject, mut why: Option<Why<'a>>, session: &Session) -> Result<Table<'a>> {
    let Some(literals) = subject.forcer(session.budget)?(&[], session.budget)? else { return Ok(no_model()) };
    let (findings, mut answer) = (core_and_dead(&literals), Answer::decided(true));
    if session.common.json {
        answer.fields = backbone_fields(&literals, subject);
        match why.as_mut().map(|why| add_explanations(&mut answer.fields, &findings, &[], why, subject)) {
            Some(Err(Error::Stopped(limit))) => (answer.status, answer.stopped) = (Status::Unknown, Some(limit)),
            outcome => outcome.unwrap_or(Ok(()))?,
        }
        return Ok(Table::new(answer, None, std::iter::empty()));
    }
    Ok(or_else(listed(answer, findings, subject, why, session), "no variable is core or dead", session))
}

pub fn false_optional<'a>(subject: &'a Subject, why: Option<Why<'a>>, session: &Session) -> Result<Table<'a>> {
    let Some(features) = subject.false_optional(session.budget)? else { return Ok(no_model()) };
    let mut answer = Answer::decided(true);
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
    Ok(or_else(
        Table::new(Answer::decided(true), Some("atomic_sets"), rows),
        "no two variables are always equal",
        session,
    ))
}

pub fn redundant<'a>(formula: &Formula, session: &Session) -> Result<Table<'a>> {
    let Some(found) = crate::redundant(formula, &session.common.options(), session.budget)? else {
        return Ok(no_model());
    };
    let is_json = session.common.json;
    let rows = found.into_iter().map(move |it| Ok(if is_json { reason_json(&it).to_string() } else { located(&it) }));
    Ok(or_else(Table::new(Answer::decided(true), Some("redundant"), rows), "no constraint is redundant", session))
}

fn no_model<'a>() -> Table<'a> {
    Table::new(Answer::decided(false), None, [Ok("there is no model".into())].into_iter())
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
    findings: Vec<Finding>,
    subject: &'a Subject,
    mut why: Option<Why<'a>>,
    session: &Session,
) -> Table<'a> {
    let is_json = session.common.json;
    let field = why.is_some().then_some("explanations");
    let rows = findings.into_iter().map(move |finding @ (kind, variable)| {
        let name = subject.names().get(&variable);
        let line = format!("{kind} {variable}{}", name.map_or(String::new(), |name| format!(" {}", printable(name))));
        let Some(why) = &mut why else { return Ok(line) };
        let refusal = explained(finding, &[], why)?;
        Ok(if is_json {
            explanation_json(finding, &refusal, subject).to_string()
        } else {
            why.paragraph(line, &refusal)
        })
    });
    Table::new(answer, field, rows)
}
