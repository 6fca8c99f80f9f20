//! Located errors and warnings for one file.

use std::borrow::Borrow;

use krom_core::base::{Diagnostic, Error, Result};
use krom_core::formula::{Lit, MAX_VARIABLES};

use super::text::{Word, Words, is_natural};

const QUOTED_CHARACTERS: usize = 40;
const MAX_LISTED: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) line: u64,
    pub(super) column: u64,
}

impl Place {
    pub(super) fn line_start(line: u64) -> Self {
        Self { line, column: 1 }
    }
}

pub(super) struct Report<'a> {
    pub(super) file: &'a str,
    strict: bool,
    warnings: Vec<Diagnostic>,
}

impl<'a> Report<'a> {
    pub(super) fn new(file: &'a str, strict: bool) -> Self {
        Self { file, strict, warnings: Vec::new() }
    }

    /// Reads another `file` as strictly, and takes over its warnings.
    pub(super) fn nested<T>(&mut self, file: &str, read: impl FnOnce(&mut Report) -> Result<T>) -> Result<T> {
        let mut report = Report::new(file, self.strict);
        read(&mut report).inspect(|_| self.warnings.append(&mut report.warnings))
    }

    pub(super) fn into_warnings(mut self) -> Vec<Diagnostic> {
        self.warnings.sort_by_key(|warning| warning.line);
        self.warnings
    }

    pub(super) fn diagnostic(&self, place: Place, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.file, place.line, place.column, message)
    }

    pub(super) fn error(&self, place: Place, message: impl Into<String>) -> Error {
        self.diagnostic(place, message).into()
    }

    pub(super) fn expected(&self, what: &str, found: Word) -> Error {
        self.mismatch(what, found).into()
    }

    pub(super) fn mismatch(&self, what: &str, found: Word) -> Diagnostic {
        let found_text = if found.is_empty() { "the end of the line".into() } else { quoted(found.bytes) };
        self.diagnostic(found.place, format!("expected {what}, found {found_text}"))
    }

    /// Notes something that the format allows but the user may not have meant.
    pub(super) fn warn(&mut self, place: Place, message: impl Into<String>) {
        self.warnings.push(self.diagnostic(place, message));
    }

    /// Notes a departure from the format and what was done about it. When strict, it is an error instead.
    pub(super) fn tolerate(&mut self, place: Place, fault: String, remedy: &str) -> Result<()> {
        if self.strict {
            return Err(self.error(place, fault));
        }
        self.warn(place, format!("{fault}; {remedy}"));
        Ok(())
    }

    /// Compares a header's number of `things` with the number in the file.
    pub(super) fn compare_counts(&mut self, header: Place, declared: u64, found: usize, things: &str) -> Result<()> {
        if declared == found as u64 {
            return Ok(());
        }
        let fault = format!("the header declares {declared} {things} but the file has {found}");
        self.tolerate(header, fault, "using those in the file")
    }

    pub(super) fn natural(&self, word: Word, what: &str) -> Result<u64> {
        word.parse().ok_or_else(|| self.expected(what, word))
    }

    /// Which of `count` things, numbered from `first`, a word names.
    pub(super) fn index(&self, word: Word, thing: &str, first: usize, count: usize) -> Result<usize> {
        let index = word.parse::<usize>().and_then(|number| number.checked_sub(first)).filter(|&index| index < count);
        index.ok_or_else(|| self.expected(&format!("{thing} from {first} to {}", (first + count) as i64 - 1), word))
    }

    /// A literal, or `None` for a 0.
    pub(super) fn literal(&self, word: Word, what: &str) -> Result<Option<Lit>> {
        let (positive, digits) = match word.bytes {
            [b'-', digits @ ..] => (false, digits),
            [b'+', digits @ ..] | digits => (true, digits),
        };
        match (Word { bytes: digits, ..word }).parse::<usize>() {
            _ if !is_natural(digits) => Err(self.expected(what, word)),
            Some(0) if positive => Ok(None),
            Some(0) => Err(self.expected(what, word)),
            Some(variable @ ..=MAX_VARIABLES) => Ok(Some(Lit::new(variable - 1, positive))),
            _ => Err(self.past_limit(word, "variables")),
        }
    }

    /// A number of variables or vertices, refused before anything is allocated for it.
    pub(super) fn size(&self, word: Word, things: &str) -> Result<usize> {
        match word.parse() {
            Some(size @ ..=MAX_VARIABLES) => Ok(size),
            _ if word.is_natural() => Err(self.past_limit(word, things)),
            _ => Err(self.expected(&format!("the number of {things}"), word)),
        }
    }

    fn past_limit(&self, word: Word, things: &str) -> Error {
        self.error(word.place, format!("{} is past the limit of 100 million {things}", quoted(word.bytes)))
    }

    pub(super) fn end_of_line(&self, mut words: Words) -> Result<()> {
        words.next().map_or(Ok(()), |extra| Err(self.expected("the end of the line", extra)))
    }
}

/// The first of the `names` with commas between them, and the number of the rest.
pub(super) fn listed(names: impl ExactSizeIterator<Item: Borrow<str>>) -> String {
    let rest = names.len().saturating_sub(MAX_LISTED);
    let shown = Vec::from_iter(names.take(MAX_LISTED)).join(", ");
    if rest > 0 { format!("{shown} and {rest} more") } else { shown }
}

/// A user's text, shortened and with control characters escaped so that it is safe on a terminal.
pub(super) fn quoted(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * QUOTED_CHARACTERS + 4)]);
    let mut shown = String::from("`");
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == QUOTED_CHARACTERS => return shown + "...`",
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown + "`"
}
