//! A t-wise sample, with its coverage if it is not complete.

use serde_json::json;

use super::answers;
use super::subject::Subject;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::running::job::Session;
use crate::cli::running::rows::Table;
use crate::{Coverage, TWiseSample};

pub fn table<'a>(found: TWiseSample, by_name: bool, subject: &'a Subject, session: &Session) -> Table<'a> {
    let TWiseSample { models, is_complete, coverage, stopped, .. } = found;
    let mut table = match models.is_empty() && !is_complete {
        true => Table::new(Answer::decided(true), Some("models"), std::iter::empty()),
        false => answers::models(models.into_iter().map(Ok), usize::MAX, by_name, subject, session),
    };
    let share = if is_complete { Some("1".into()) } else { coverage.map(|coverage| coverage.share().to_decimal()) };
    let is_sampled = coverage.is_some_and(|coverage| coverage.is_sampled);
    let fields =
        [("coverage", json!(share)), ("coverage_sampled", json!(is_sampled)), ("complete", json!(is_complete))];
    table.answer.fields.extend(fields.map(|(name, value)| (name.into(), value)));
    if let Some(Coverage { covered, possible, .. }) = coverage {
        table
            .answer
            .fields
            .extend([("covered", covered), ("possible", possible)].map(|(it, n)| (it.into(), n.to_string().into())));
        // Rounded down, so that it reads 100% only if none of those that were looked at is missing.
        let hundredths = 10_000 * covered / possible.max(1);
        let (about, which) = if is_sampled { ("about ", "sampled at random") } else { ("", "in all") };
        let percent = format!("{about}{}.{:02}%", hundredths / 100, hundredths % 100);
        session
            .messages
            .remark(&format_args!("coverage {percent}: {covered} of {possible} possible combinations, {which}"));
    }
    if stopped.is_some() {
        (table.answer.status, table.answer.stopped) = (Status::Unknown, stopped);
    }
    table
}
