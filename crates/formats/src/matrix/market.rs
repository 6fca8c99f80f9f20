//! Matrix Market: a banner, the size, then entries by their coordinates or column by column.

use krom_core::base::Result;

use super::Entry;
use crate::numbers::Numbers;
use crate::report::{Place, Report};
use crate::text::{Text, Words};

/// What an entry off the diagonal says of its mirror image: nothing, that it is the same, or that it is the opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

/// The banner and the size line of a square matrix.
pub(crate) struct Market {
    pub(crate) size: usize,
    pub(crate) symmetry: Symmetry,
    /// Every entry is 1.
    pub(crate) is_pattern: bool,
    pub(crate) is_array: bool,
    declared: u64,
    place: Place,
}

impl Market {
    pub(crate) fn read_header(text: &mut Text, report: &Report) -> Result<Self> {
        let mut banner = None;
        while let Some(line) = text.next_line()? {
            match banner.take() {
                None if line.first_word().is_empty() => {}
                None => banner = Some(Self::from_banner(line.words(), report)?),
                Some(market) if line.is_blank_or_comment() => banner = Some(market),
                Some(market) => return market.with_size(line.words(), report),
            }
        }
        let end = Place::line_start(text.lines_read().max(1));
        Err(report.error(end, "expected the matrix's size, found the end of the file"))
    }

    fn from_banner(mut words: Words, report: &Report) -> Result<Self> {
        let mut choose = |what: &str, keywords: &[&'static str]| {
            let word = words.take_word();
            keywords.iter().copied().find(|keyword| word.is(keyword)).ok_or_else(|| report.expected(what, word))
        };
        choose("the banner `%%MatrixMarket`", &["%%MatrixMarket", "%MatrixMarket"])?;
        choose("`matrix`", &["matrix"])?;
        let is_array = choose("`coordinate` or `array`", &["coordinate", "array"])? == "array";
        let fields = ["pattern", "real", "double", "integer", "unsigned-integer"];
        let is_pattern = choose("a matrix of real numbers", &fields[usize::from(is_array)..])? == "pattern";
        let symmetries = ["general", "symmetric", "hermitian", "skew-symmetric"];
        let symmetry = match choose("`general`, `symmetric` or `skew-symmetric`", &symmetries)? {
            "general" => Symmetry::General,
            "skew-symmetric" => Symmetry::Skew,
            _ => Symmetry::Symmetric,
        };
        Ok(Self { size: 0, symmetry, is_pattern, is_array, declared: 0, place: Place::line_start(1) })
    }

    fn with_size(self, mut words: Words, report: &Report) -> Result<Self> {
        let (rows, columns) = (words.take_word(), words.take_word());
        let size = report.size(rows, "rows")?;
        if report.size(columns, "columns")? != size {
            return Err(report.expected("as many columns as rows", columns));
        }
        let side = size as u64;
        let declared = match self.symmetry {
            _ if !self.is_array => report.natural(words.take_word(), "the number of entries")?,
            Symmetry::General => side * side,
            Symmetry::Symmetric => side * (side + 1) / 2,
            Symmetry::Skew => side * side.saturating_sub(1) / 2,
        };
        report.end_of_line(words)?;
        Ok(Self { size, declared, place: rows.place, ..self })
    }

    /// Hands `add` each entry as it is stored, without its mirror image. An array's zeros are left out.
    pub(crate) fn read_entries(
        &self,
        text: &mut Text,
        report: &mut Report,
        mut add: impl FnMut(Entry, &mut Report) -> Result<()>,
    ) -> Result<()> {
        let (mut numbers, mut found, mut next) = (Numbers::default(), 0, [self.first_row(0), 0]);
        while let Some(line) = text.next_line()? {
            if line.is_blank_or_comment() {
                continue;
            }
            let (mut words, place) = (line.words(), line.first_word().place);
            let [row, column] = if !self.is_array {
                let mut index = |thing| report.index(words.take_word(), thing, 1, self.size);
                [index("a row")?, index("a column")?]
            } else if (found as u64) < self.declared {
                let [row, column] = next;
                next = if row + 1 < self.size { [row + 1, column] } else { [self.first_row(column + 1), column + 1] };
                [row, column]
            } else {
                return Err(report.expected("the end of the array", line.first_word()));
            };
            let value = if self.is_pattern {
                1.into()
            } else {
                let word = words.take_word();
                numbers.read(word).ok_or_else(|| report.expected("a number such as 2 or -0.5", word))?
            };
            report.end_of_line(words)?;
            if self.symmetry == Symmetry::Skew && row == column && !value.is_zero() {
                return Err(report.error(place, "a skew-symmetric matrix has no entry on its diagonal"));
            }
            found += 1;
            if !(self.is_array && value.is_zero()) {
                add(Entry { row, column, value, place }, report)?;
            }
        }
        if self.is_array && (found as u64) < self.declared {
            let fault = format!("the array needs {} entries but the file has {found}", self.declared);
            return Err(report.error(self.place, fault));
        }
        numbers.settle(report)?;
        report.compare_counts(self.place, self.declared, found, "entries")
    }

    /// Where an array's column starts.
    fn first_row(&self, column: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        }
    }
}
