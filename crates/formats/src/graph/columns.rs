//! Which columns of an edge list hold the ends, the weight and the sign: as the caller chose, or as the header says.

use krom_core::base::{Diagnostic, Error, Result};

use super::headings::{SIGN_WORDS, WEIGHT_WORDS, plain_names};
use super::layout::MAX_PREAMBLE;
use super::table::Row;
use super::{Choice, is_generic};
use crate::report::{Place, Report, quoted};
use crate::text::Word;

/// A message lists at most this many headings.
const MAX_LISTED: usize = 12;

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    pub(super) sign: Option<usize>,
    /// A warning, if the header calls the weight's column something else.
    pub(super) doubt: Option<Diagnostic>,
}

/// A heading for each column.
pub(super) struct Header<'a>(pub(super) Vec<Word<'a>>);

impl Header<'_> {
    /// The columns with this heading; failing that, with it in another case.
    fn matches(&self, name: &str) -> Vec<usize> {
        let find = |test: &dyn Fn(Word) -> bool| Vec::from_iter((0..self.0.len()).filter(|&it| test(self.0[it])));
        Some(find(&|it| it.bytes == name.as_bytes()))
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| find(&|it| it.is(name)))
    }

    fn column(&self, name: &str, report: &Report) -> Result<usize> {
        match self.matches(name)[..] {
            [column] => Ok(column),
            [] => Err(self.lacks(name, report)),
            [_, second, ..] => Err(report.expected("a heading that no other column has", self.0[second])),
        }
    }

    fn lacks(&self, name: &str, report: &Report) -> Error {
        let known = Vec::from_iter(self.0.iter().take(MAX_LISTED).map(|heading| quoted(heading.bytes))).join(", ");
        report.error(self.0[0].place, format!("no column is headed {}; this row has {known}", quoted(name.as_bytes())))
    }
}

/// A chosen column's place, if it is given by number. Where one of them is `0`, all are pandas' headings.
fn position(name: &str, choice: &Choice) -> Option<usize> {
    let is_heading = choice.columns.iter().flatten().any(|name| name == "0");
    name.parse::<usize>().ok()?.checked_sub(1).filter(|_| !is_heading)
}

impl Columns {
    pub(super) fn numbered_ends(choice: &Choice) -> Option<[usize; 2]> {
        let columns = choice.columns.as_ref()?;
        let ends = [position(&columns[0], choice)?, position(&columns[1], choice)?];
        Some(ends.map(|end| end.min(u32::MAX as usize)))
    }

    /// The row that has the headings which the caller chose, if any column was chosen by its heading.
    pub(super) fn find_header(choice: &Choice, rows: &[Row], report: &Report) -> Result<Option<usize>> {
        let chosen = choice.columns.iter().flatten().filter(|name| position(name, choice).is_none());
        let headers = Vec::from_iter(rows.iter().take(MAX_PREAMBLE).map(|row| Header(row.words())));
        let score = |header: &Header| chosen.clone().filter(|name| !header.matches(name).is_empty()).count();
        // With none of them in any row, the first widest row makes the best message.
        let best = headers.iter().enumerate().rev().max_by_key(|(_, header)| (score(header), header.0.len().min(2)));
        let Some((index, header)) = best.filter(|_| chosen.clone().next().is_some()) else { return Ok(None) };
        chosen.clone().try_for_each(|name| header.column(name, report).map(drop))?;
        Ok(Some(index))
    }

    /// `ends` hold unless the caller chose others. The rows are `width` wide, or end in NetworkX's attributes.
    pub(super) fn choose(
        choice: &Choice,
        header: Option<&Header>,
        ends: [usize; 2],
        width: usize,
        has_attributes: bool,
        report: &Report,
    ) -> Result<Self> {
        let refuse = |fault: String| report.error(Place::line_start(1), fault);
        let headed = |name: &str| match header {
            Some(header) => header.column(name, report),
            None => Err(refuse(format!("the file has no header, so no column is headed {}", quoted(name.as_bytes())))),
        };
        let most = width.max(header.map_or(0, |header| header.0.len()));
        let column = |name: &String| match position(name, choice) {
            Some(column) if column < most => Ok(column),
            Some(_) => Err(refuse(format!("there is no column {name}: the rows have {most}"))),
            None => headed(name),
        };
        let chosen = choice.columns.iter().flatten().map(column).collect::<Result<Vec<_>>>()?;
        let ends = chosen.first_chunk().copied().unwrap_or(ends);
        let weight = match choice.edge_weight.as_deref() {
            _ if chosen.len() > 2 => Some(chosen[2]),
            Some(name) if header.is_some() || !(has_attributes || is_generic(name)) => Some(headed(name)?),
            _ => None,
        };
        if ends[0] == ends[1] || weight.is_some_and(|weight| ends.contains(&weight)) {
            return Err(refuse("one column is chosen twice".into()));
        }
        let mut columns = Self { ends, weight, sign: None, doubt: None };
        if weight.is_none() {
            columns.find_weights(header.map_or(&[], |header| &header.0), !chosen.is_empty(), report);
        }
        Ok(columns)
    }

    /// Takes the columns that a header names in well-known words. Failing that, and unless the caller chose the ends and
    /// no weight, takes the one after the ends.
    fn find_weights(&mut self, header: &[Word], is_chosen: bool, report: &Report) {
        let names = plain_names(header);
        let find = |words: &[&str]| {
            let columns = || (0..names.len()).filter(|column| !self.ends.contains(column));
            words.iter().find_map(|word| columns().find(|&column| names[column].trim_start_matches("edge") == *word))
        };
        (self.weight, self.sign) = (find(&WEIGHT_WORDS), find(&SIGN_WORDS));
        if self.weight.or(self.sign).is_none() && !is_chosen {
            let next = self.ends[0].max(self.ends[1]) + 1;
            self.weight = Some(next);
            self.doubt = header.get(next).map(|name| {
                report.diagnostic(name.place, format!("taking the column {} as the weights", quoted(name.bytes)))
            });
        }
    }
}
