//! A report as one page. All of it is in the markup, where the user's words are escaped; the script only hides rows.

use std::fmt::{self, Formatter};

use krom_core::base::Rational;
use krom_core::picture::as_markup;

use super::{Anomaly, Report, faults, reasons, tree};
use crate::query::shown_variables;

/// The policy has the browser refuse any request that the page might make.
const HEAD: &str = concat!(
    r#"<!DOCTYPE html>
<html lang="en" data-krom-report="1">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
"#,
    include_str!("page.css"),
    "</style>\n"
);
const FOOT: &str = concat!(
    "</main>\n<footer>Written by krom ",
    env!("CARGO_PKG_VERSION"),
    ".</footer>\n<script>\n",
    include_str!("page.js"),
    "</script>\n</body>\n</html>\n"
);
pub(super) const UNKNOWN: &str = r#"<span class="unknown">not known</span>"#;
/// A longer list of faults starts folded, so that the tree stays near.
const MOST_UNFOLDED: usize = 5;
/// A longer count is shown by its first digits, and in full below.
const MOST_DIGITS: usize = 15;

pub(super) struct Page<'a> {
    pub(super) report: &'a Report,
    pub(super) title: &'a str,
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let title = as_markup(self.title);
        writeln!(f, "{HEAD}<title>{title}: krom report</title>\n</head>\n<body>\n<main>\n<h1>{title}</h1>")?;
        let report = self.report;
        if let Some(limit) = report.stopped {
            let unknown = report.unknown().join(", ");
            writeln!(
                f,
                r#"<p class="notice"><b>Incomplete: {limit}.</b> Not known: {unknown}. The rest is exact.</p>"#
            )?;
        }
        match report.faults.as_ref().zip(report.formula.fault_tree.as_ref()) {
            Some((found, tree)) => faults::write(f, report, found, tree)?,
            None => {
                self.summary(f)?;
                self.anomalies(f)?;
                tree::write(f, report)?;
            }
        }
        f.write_str(FOOT)
    }
}

impl Page<'_> {
    fn summary(&self, f: &mut Formatter) -> fmt::Result {
        let report = self.report;
        let size = |length: Option<usize>| length.map(|length| grouped(&length.to_string()));
        let has_tree = report.has_tree();
        let known = [
            Some(("Products", report.count.as_ref().map(at_a_glance))),
            Some(("Features", size(Some(shown_variables(&report.formula).len())))),
            Some(("Core", size(report.core.as_ref().map(Vec::len)))),
            Some(("Dead", size(report.dead.as_ref().map(Vec::len)))),
            has_tree.then(|| ("False-optional", size(report.false_optional.as_ref().map(Vec::len)))),
            Some(("Atomic sets", size(report.atomic_sets.as_ref().map(Vec::len)))),
        ];
        // Without a product, no feature is core or dead in a useful sense.
        let meaningful = if report.is_void == Some(true) { 2 } else { known.len() };
        figures(f, known.into_iter().take(meaningful).flatten())?;
        // Also where it is short, since the figure's commas do not paste into a program.
        if let Some(count) = report.count.as_ref().map(Rational::to_string).filter(|count| count.len() > 3) {
            writeln!(f, "<details><summary>The exact count</summary><p><code>{count}</code></p></details>")?;
        }
        if report.formula.shown().is_some() {
            f.write_str("<p><small>Products that differ only in hidden variables count as one.</small></p>\n")?;
        }
        if report.had_weights {
            f.write_str("<p><small>The formula's weights are ignored.</small></p>\n")?;
        }
        Ok(())
    }

    fn anomalies(&self, f: &mut Formatter) -> fmt::Result {
        let report = self.report;
        f.write_str("<h2>Anomalies</h2>\n")?;
        if report.is_void == Some(true) {
            f.write_str(
                r#"<p class="notice"><b>The model is void:</b> it has no product. These cannot all hold:</p>"#,
            )?;
            return self.reasons(f, Anomaly::Void);
        }
        let explained = |anomaly: fn(usize) -> Anomaly| {
            move |f: &mut Formatter, &feature: &usize| {
                write!(f, r#"<li id="why{feature}"><b>{}</b>"#, self.link(feature))?;
                self.reasons(f, anomaly(feature))
            }
        };
        let is_short = |list: &Option<Vec<usize>>| list.as_ref().is_some_and(|list| list.len() <= MOST_UNFOLDED);
        section(f, ["Dead features", "in no product"], &report.dead, is_short(&report.dead), explained(Anomaly::Dead))?;
        if report.has_tree() {
            let (words, list) =
                (["False-optional features", "optional, yet forced by their parent"], &report.false_optional);
            // It may be core as well, so its anchor has another name.
            section(f, words, list, is_short(list), |f, &feature| {
                write!(f, r#"<li id="forced{feature}"><b>{}</b>"#, self.link(feature))?;
                self.reasons(f, Anomaly::FalseOptional(feature))
            })?;
            let (words, list) =
                (["Redundant constraints", "can all go without changing the products"], &report.redundant);
            let is_few = list.as_ref().is_some_and(|list| list.len() <= MOST_UNFOLDED);
            section(f, words, list, is_few, |f, it| {
                write!(f, r#"<li class="stated">{}"#, reasons::statement(report, it, &[]))
            })?;
        }
        section(f, ["Core features", "in every product"], &report.core, false, explained(Anomaly::Core))?;
        section(f, ["Atomic sets", "chosen together or not at all"], &report.atomic_sets, false, |f, set| {
            write!(f, "<li>{}", Vec::from_iter(set.iter().map(|&feature| self.link(feature))).join(", "))
        })
    }

    fn link(&self, feature: usize) -> String {
        format!(r##"<a href="#f{feature}">{}</a>"##, as_markup(&self.report.name(feature)))
    }

    fn reasons(&self, f: &mut Formatter, anomaly: Anomaly) -> fmt::Result {
        let Some(deductions) = self.report.reasons.get(&anomaly) else {
            return write!(f, r#"<p class="reasons unknown">The explanation is not known.</p>"#);
        };
        reasons::write(f, self.report, deductions)
    }
}

/// A list that folds, under its heading and the meaning of that. `item` opens each `li`.
fn section<T>(
    f: &mut Formatter,
    [heading, meaning]: [&str; 2],
    list: &Option<Vec<T>>,
    is_open: bool,
    item: impl Fn(&mut Formatter, &T) -> fmt::Result,
) -> fmt::Result {
    let Some(list) = list.as_ref().filter(|list| !list.is_empty()) else {
        return writeln!(
            f,
            r#"<p class="empty"><b>{heading}:</b> {}</p>"#,
            if list.is_some() { "none" } else { UNKNOWN }
        );
    };
    let (open, size) = (if is_open { " open" } else { "" }, grouped(&list.len().to_string()));
    writeln!(
        f,
        r#"<details{open}><summary><b>{heading}:</b> {size} <small>({meaning})</small></summary><ul class="findings">"#
    )?;
    list.iter().try_for_each(|entry| item(f, entry).and_then(|()| f.write_str("</li>\n")))?;
    f.write_str("</ul></details>\n")
}

/// A row of labelled figures.
pub(super) fn figures(f: &mut Formatter, known: impl Iterator<Item = (&'static str, Option<String>)>) -> fmt::Result {
    f.write_str(r#"<dl class="figures">"#)?;
    for (label, figure) in known {
        writeln!(f, "<div><dt>{label}</dt><dd>{}</dd></div>", figure.as_deref().unwrap_or(UNKNOWN))?;
    }
    f.write_str("</dl>\n")
}

pub(super) fn at_a_glance(count: &Rational) -> String {
    let digits = count.to_string();
    match digits.len() {
        _ if !count.0.is_int() || count.is_negative() => count.to_decimal(),
        ..=MOST_DIGITS => grouped(&digits),
        length => format!("{}.{}… × 10<sup>{}</sup>", &digits[..1], &digits[1..3], length - 1),
    }
}

/// With a comma between thousands.
pub(super) fn grouped(digits: &str) -> String {
    Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy)).join(",")
}
