//! Feature models. A reader for each format fills a draft, which then becomes a formula over the features.

mod draft;
mod encode;
mod featureide;
#[cfg(test)]
mod tests;
mod uvl;

use std::path::Path;

use krom_core::base::Result;
use krom_core::formula::Formula;

use super::Format;
use super::report::Report;
use super::terms::Purpose;
use super::text::{Line, Text};

/// The format of the feature model that these lines start, if any. None of them is blank.
pub(super) fn shown(lines: &[Line]) -> Option<Format> {
    uvl::is_shown(lines).then_some(Format::Uvl).or_else(|| featureide::is_shown(lines).then_some(Format::FeatureIde))
}

/// The formula, and the line that each of its clauses stands for.
pub(super) fn read(
    format: Format,
    path: Option<&Path>,
    text: &mut Text,
    report: &mut Report,
    purpose: Purpose,
) -> Result<(Formula, Vec<u64>)> {
    let draft = if format == Format::Uvl { uvl::read(path, text, report)? } else { featureide::read(text, report)? };
    let (mut formula, lines) = encode::formula(draft, report, text.budget())?;
    if let Purpose::Count(Some(task)) = purpose {
        formula.terms.task = task;
    }
    Ok((formula, lines))
}
