//! Feature models. A reader for each format fills a draft, which then becomes a formula over the features.

mod draft;
mod encode;
mod featureide;
mod splot;
mod sums;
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
    let xml =
        featureide::is_shown(lines).then_some(Format::FeatureIde).or(splot::is_shown(lines).then_some(Format::Splot));
    uvl::is_shown(lines).then_some(Format::Uvl).or(xml)
}

/// The formula, and the line that each of its clauses stands for.
pub(super) fn read(
    format: Format,
    path: Option<&Path>,
    text: &mut Text,
    report: &mut Report,
    purpose: Purpose,
) -> Result<(Formula, Vec<u64>)> {
    let draft = match format {
        Format::Uvl => uvl::read(path, text, report)?,
        Format::Splot => splot::read(text, report)?,
        _ => featureide::read(text, report)?,
    };
    let (mut formula, lines) = encode::formula(draft, report, text.budget())?;
    if let Purpose::Count(Some(task)) = purpose {
        formula.terms.task = task;
    }
    Ok((formula, lines))
}
