//! The comments that tools give a meaning: an offset and the type of the variables are honoured, the rest reported.

use krom_core::base::{Rational, Result};
use krom_core::formula::Qubo;

use crate::numbers::number;
use crate::report::{Report, quoted};
use crate::text::{Line, Word};

pub(super) struct Notes {
    /// As the caller or the file has said.
    pub(super) is_ising: Option<bool>,
    offset: Option<Rational>,
    pub(super) has_comments: bool,
    /// The advice that warnings have given. Each is given once, since a file may have the same comment on every line.
    given: Vec<&'static str>,
}

impl Notes {
    pub(super) fn new(is_ising: bool) -> Self {
        Self { is_ising: is_ising.then_some(true), offset: None, has_comments: false, given: Vec::new() }
    }

    pub(super) fn read(&mut self, comment: Line, report: &mut Report) -> Result<()> {
        self.has_comments |= !comment.whole().is_empty();
        if let Some(vartype) = vartype(comment) {
            let is_ising = vartype.is("SPIN");
            if !is_ising && !vartype.is("BINARY") {
                return Err(report.expected("the vartype `BINARY` or `SPIN`", vartype));
            }
            if self.is_ising.replace(is_ising) == Some(!is_ising) {
                let fault = format!("the vartype {} contradicts `--ising` or an earlier line", quoted(vartype.bytes));
                return Err(report.error(vartype.place, fault));
            }
            return Ok(());
        }
        let mut words = words(comment);
        let Some(key) = words.next() else { return Ok(()) };
        let value = words.next().unwrap_or(Word { bytes: &[], place: key.end() });
        if key.is("ObjectiveOffset") {
            let offset = number(value).ok_or_else(|| report.expected("an offset such as 2 or -0.5", value))?;
            if self.offset.replace(offset).is_some() {
                return Err(report.error(key.place, "the offset was already given"));
            }
            return Ok(());
        }
        let is_other_than = |neutral: i128| number(value).is_some_and(|value| value != neutral.into());
        let is_maximum = |word: Word| word.is_any(&["max", "maximize", "maximise", "maximization", "maximisation"]);
        let remedy = if key.is_any(&["offset", "constant"]) && is_other_than(0) {
            "`# ObjectiveOffset N` adds a constant"
        } else if key.is("scale") && is_other_than(1) {
            "the coefficients are taken as they stand"
        } else if (is_maximum(key) && !key.is("max")) || (key.is_any(&["sense", "ObjectiveSense"]) && is_maximum(value))
        {
            "only `--maximize` asks for the maximum"
        } else {
            return Ok(());
        };
        if !self.given.contains(&remedy) {
            self.given.push(remedy);
            report.warn(key.place, format!("ignoring the comment {}; {remedy}", quoted(comment.whole().bytes)));
        }
        Ok(())
    }

    pub(super) fn apply(self, qubo: Qubo) -> Qubo {
        Qubo { is_ising: self.is_ising == Some(true), offset: self.offset.unwrap_or_default(), ..qubo }
    }
}

/// What follows `vartype=` or `vartype:`, anywhere in a comment.
pub(super) fn vartype(comment: Line<'_>) -> Option<Word<'_>> {
    let is_key = |word: &Word| {
        let rest = &comment.bytes[word.end().column as usize - 1..];
        word.is("vartype") && matches!(rest.trim_ascii_start(), [b'=' | b':', ..])
    };
    words(comment).skip_while(|word| !is_key(word)).nth(1)
}

/// The words of a comment without its mark. `=` and `:` part them too.
fn words(comment: Line<'_>) -> impl Iterator<Item = Word<'_>> {
    let pieces = comment.words().flat_map(|word| {
        word.bytes.split(|byte| b"#%=:".contains(byte)).scan(word.place, |place, bytes| {
            let piece = Word { bytes, place: *place };
            place.column += bytes.len() as u64 + 1;
            Some(piece)
        })
    });
    pieces.filter(|word| !word.is_empty()).skip_while(|word| word.is("c"))
}
