//! The shapes of an edge list: two columns, three with a number last, or any under a header that names the ends.

use krom_core::base::Result;

use super::columns::{Columns, in_doubt};
use super::{Row, Table, column, doubts, header};
use crate::choice::Choice;
use crate::numbers::is_weight;
use crate::report::Report;
use crate::text::{Line, Word};

/// A number this large, after two ends and a weight, is a Unix time.
const LEAST_TIME: f64 = 1e8;

pub(crate) struct List<'a> {
    /// The last line of the titles and the header, or 0.
    pub(crate) preamble_end: u64,
    pub(crate) header: Option<Line<'a>>,
    pub(crate) columns: Columns,
    /// Rows of up to so many cells are edges, whatever their later cells hold.
    sure_width: usize,
}

impl<'a> List<'a> {
    /// If `is_trusted`, the format says that the rows are edges: they may then have a fourth column, and raise no doubts.
    /// A row is dropped in silence only if it is plainly a header.
    pub(crate) fn of(table: &'a Table, choice: &Choice, is_trusted: bool, report: &mut Report) -> Result<Self> {
        let named = header::named(table, choice).map(|(count, header)| (count, Some(header)));
        let (count, header) = named.unwrap_or_else(|| header::evident(&table.rows, choice));
        let (preamble, body) = table.rows.split_at(count);
        let mut headings = header.map_or(Vec::new(), Row::words);
        if header.is_some_and(|header| header::has_row_names(header, body)) {
            headings.insert(0, Word { bytes: &[], ..headings[0] });
        }
        let is_plain = named.is_some() || headings.first().is_some_and(|it| it.is_empty());
        table.report_titles(count.saturating_sub(is_plain.into()), report);
        let columns = Columns::choose(&headings, body, choice, report)?;
        let is_time = |cell: Word| cell.parse().is_some_and(|it: f64| it >= LEAST_TIME);
        let has_times = column(body, 3).all(is_time) && column(body, 2).all(is_weight) && !column(body, 1).any(is_time);
        let sure_width = match header {
            None if choice.columns.is_some() => usize::MAX,
            None if is_trusted || has_times => 4,
            _ => 3 * usize::from(is_trusted),
        };
        let preamble_end = preamble.last().map_or(0, |row| row.number);
        let list = Self { preamble_end, header: header.map(Row::line), columns, sure_width };
        if let Some(row) = body.iter().find(|row| !list.columns.fits(&row.words())) {
            let shown = header.or(table.comment.as_ref()).filter(|it| it.len() >= row.len()).unwrap_or(row);
            list.check(&row.words(), &shown.words(), report)?;
            if choice.columns.is_none() {
                let message = match is_weight(row.cell(2)) {
                    true => "taking the first three columns as the edge and its weight, and ignoring the rest",
                    false => "taking the first two columns as the edge; the rest is not a weight",
                };
                report.warn(row.cell(2).place, message);
            }
        }
        if !is_trusted && choice.columns.is_none() {
            doubts::check(&headings, body, &list.columns, report)?;
        }
        Ok(list)
    }

    /// Refuses a row whose `cells` leave a doubt, and says that the columns are those `shown`.
    pub(crate) fn check(&self, cells: &[Word], shown: &[Word], report: &Report) -> Result<()> {
        match self.columns.named_width {
            _ if cells.len() <= self.sure_width || self.columns.fits(cells) => Ok(()),
            Some(width @ 1..) => Err(report.expected(
                "the end of the row, as the header has it; quote a name that holds the delimiter",
                cells[width],
            )),
            _ if shown[0].starts_with_any(b"([") => {
                Err(in_doubt(shown, "; the first may be a piece of a tuple or list, which needs quotes", report))
            }
            _ => Err(in_doubt(
                shown,
                "; adjacency lists are not read, and a name with the delimiter needs quotes",
                report,
            )),
        }
    }
}
