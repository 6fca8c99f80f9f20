//! An explanation on the page: its statements in the order of the reasoning, with the features that matter marked.

use std::fmt::{self, Formatter};
use std::ops::Range;

use krom_core::picture::as_markup;

use super::Report;
use crate::evidence::{Deduction, Outcome, Reason};

/// A longer statement is cut down to what is near its marks, and unfolds.
const MOST_BYTES: usize = 140;
/// Between two marks, a longer stretch keeps only the signs next to them.
const MOST_BETWEEN: usize = 12;

pub(super) fn write(f: &mut Formatter, report: &Report, deductions: &[Deduction]) -> fmt::Result {
    f.write_str(r#"<ul class="reasons">"#)?;
    let said = |&literal: &i32| {
        let name = as_markup(&report.name(literal.unsigned_abs() as usize));
        format!("{}{name}", if literal < 0 { "not " } else { "" })
    };
    for (index, Deduction { supposed, reason, variables, outcome }) in deductions.iter().enumerate() {
        supposed.iter().try_for_each(|literal| write!(f, r#"<li class="so">Suppose {}.</li>"#, said(literal)))?;
        if *outcome == Outcome::Cases && deductions[..index].last().is_none_or(|it| it.outcome != Outcome::Cases) {
            f.write_str(r#"<li class="so">Every case that is left breaks one of these:</li>"#)?;
        }
        let conclusion = match outcome {
            Outcome::Literals(literals) => format!("so {}", Vec::from_iter(literals.iter().map(said)).join(", ")),
            Outcome::Contradiction => "cannot hold then".into(),
            Outcome::Cases => String::new(),
        };
        let marks = marks(&reason.text, variables.iter().map(|&variable| report.name(variable)));
        write!(f, r#"<li>{} <span class="so">{conclusion}</span></li>"#, statement(report, reason, &marks))?;
    }
    f.write_str("</ul>")
}

/// With its place.
pub(super) fn statement(report: &Report, reason: &Reason, marks: &[Range<usize>]) -> String {
    let has_imports = report.formula.features.as_ref().is_some_and(|model| model.files.len() > 1);
    let file = reason.file.as_deref().filter(|_| has_imports).map(as_markup);
    let line = reason.line.map(|line| format!("line {line}"));
    let line = line.or_else(|| reason.clause.map(|clause| format!("clause {clause}")));
    let (place, whole) = (Vec::from_iter(file.into_iter().chain(line)).join(", "), marked(&reason.text, marks, false));
    let text = match reason.text.len() > MOST_BYTES && !marks.is_empty() {
        true => format!("<details><summary>{}</summary><p>{whole}</p></details>", marked(&reason.text, marks, true)),
        false => format!("<span>{whole}</span>"),
    };
    format!(r#"<span class="place">{place}</span> {text}"#)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Where `text` first has each of the `names` as a whole word, in order. An imported file writes them without their aliases.
fn marks(text: &str, names: impl Iterator<Item = String>) -> Vec<Range<usize>> {
    let find = |name: &str| {
        let mut places = text.match_indices(name).map(|(start, _)| start..start + name.len());
        places.find(|it| !text[..it.start].ends_with(is_in_word) && !text[it.end..].starts_with(is_in_word))
    };
    let spellings =
        |name: String| std::iter::successors(Some(&name[..]), |it| Some(it.split_once('.')?.1)).find_map(find);
    let mut marks = Vec::from_iter(names.filter_map(spellings));
    marks.sort_by_key(|mark| mark.start);
    marks.dedup_by(|later, earlier| later.start < earlier.end);
    marks
}

fn marked(text: &str, marks: &[Range<usize>], is_cut: bool) -> String {
    let between = |stretch: &str| match stretch.find(is_in_word).filter(|_| is_cut && stretch.len() > MOST_BETWEEN) {
        Some(start) => {
            let end = stretch.trim_end_matches(|character| !is_in_word(character)).len();
            format!("{}…{}", as_markup(stretch[..start].trim_end_matches(['!', '"'])), as_markup(&stretch[end..]))
        }
        None => as_markup(stretch),
    };
    let (mut markup, mut done) = (String::new(), 0);
    for mark in marks {
        markup += &format!("{}<mark>{}</mark>", between(&text[done..mark.start]), as_markup(&text[mark.clone()]));
        done = mark.end;
    }
    markup + &between(&text[done..])
}
