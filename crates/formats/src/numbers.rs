//! Exact numbers as people write them in a column: with a decimal point or comma, or as a bare sign.

use krom_core::base::{Diagnostic, Rational};

use super::report::{Place, Report, quoted};
use super::text::{Word, is_natural};

/// Reads one file's numbers, and notes whether its decimal mark is in doubt.
#[derive(Default)]
pub(super) struct Numbers {
    first_point: Option<(Place, String)>,
    first_comma: Option<(Place, String)>,
    /// Some comma cannot be one that groups thousands.
    has_decimal_comma: bool,
}

impl Numbers {
    pub(super) fn read(&mut self, word: Word) -> Option<Rational> {
        if let Some(integer) = word.parse::<i64>() {
            return Some(i128::from(integer).into());
        }
        let number = number(word)?;
        if let Some(comma) = memchr::memchr(b',', word.bytes) {
            self.first_comma.get_or_insert_with(|| (word.place, quoted(word.bytes)));
            let (whole, fraction) = (&word.bytes[..comma], &word.bytes[comma + 1..]);
            let digits = whole.iter().filter(|byte| byte.is_ascii_digit());
            let may_group = matches!(digits.clone().next(), Some(b'1'..=b'9')) && digits.count() <= 3;
            self.has_decimal_comma |= !(may_group && fraction.len() == 3 && is_natural(fraction));
        } else if word.bytes.contains(&b'.') {
            self.first_point.get_or_insert_with(|| (word.place, quoted(word.bytes)));
        }
        Some(number)
    }

    /// Reports [`Self::doubt`].
    pub(super) fn settle(&self, report: &mut Report) -> Result<(), Diagnostic> {
        if let Some(doubt) = self.doubt(report)? {
            report.warn(Place { line: doubt.line, column: doubt.column }, doubt.message);
        }
        Ok(())
    }

    /// A warning if the commas could group thousands, and an error if either they or the points must.
    pub(super) fn doubt(&self, report: &Report) -> Result<Option<Diagnostic>, Diagnostic> {
        let Some((place, comma)) = &self.first_comma else { return Ok(None) };
        let advice = "write numbers with one decimal mark and no thousands separator";
        if let Some((Place { line, .. }, point)) = &self.first_point {
            let message = format!("{comma} has a comma, but {point} on line {line} has a point; {advice}");
            return Err(report.diagnostic(*place, message));
        }
        let message = format!("taking the comma in {comma} as a decimal mark; if it groups thousands, remove it");
        Ok((!self.has_decimal_comma).then(|| report.diagnostic(*place, message)))
    }
}

/// Word processors turn a hyphen into a minus sign or a dash.
pub(super) fn number(word: Word) -> Option<Rational> {
    let text = std::str::from_utf8(word.bytes).ok()?;
    text.parse().or_else(|_| text.replace(['−', '–'], "-").replace(',', ".").parse()).ok()
}

/// A bare `+` or `-`, or a word for one, as 1 or -1.
pub(super) fn sign(word: Word) -> Option<Rational> {
    let is_negative = word.is_any(&["-", "−", "–", "negative", "neg", "inhibits", "inhibition"]);
    let is_sign = is_negative || word.is_any(&["+", "positive", "pos", "activates", "activation"]);
    is_sign.then(|| if is_negative { -1 } else { 1 }.into())
}

/// A number, a sign, or NetworkX's dictionary of attributes.
pub(super) fn is_weight(cell: Word) -> bool {
    cell.parse().is_some_and(f64::is_finite)
        || cell.starts_with_any(b"{")
        || sign(cell).or_else(|| number(cell)).is_some()
}
