//! The shape of a square matrix: its size, and where its labels are.

use krom_core::base::Rational;
use rustc_hash::FxHashSet;

use super::{MAX_PREAMBLE, Row, Table, column, width};
use crate::numbers::number;
use crate::report::Report;
use crate::text::Word;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Square {
    /// The number of rows, and of columns, without the labels.
    pub(crate) size: usize,
    pub(crate) has_header: bool,
    pub(crate) has_row_labels: bool,
    /// The header has a cell above the row labels. R's `write.table` leaves it out.
    pub(crate) has_corner: bool,
    /// The rows have the labels of the columns.
    pub(crate) labels_agree: bool,
    /// A row without a filled cell is one of the matrix, as in a triangle without labels.
    pub(crate) counts_empty_rows: bool,
    pub(super) titles: usize,
}

impl Square {
    /// The shape of the table, if its first rows are those of a square matrix.
    pub(crate) fn of(table: &Table) -> Option<Self> {
        let last = table.rows.last()?;
        let is_title = |row: &&Row| is_text(row.cell(0)) && (row.len() == 1 || row.cells().skip(1).any(is_text));
        let most_titles = table.rows.iter().take(MAX_PREAMBLE.min(table.rows.len() - 1)).take_while(is_title).count();
        // Labels are tried first, since numbers pass for labels only with good reason. A delimiter may end every row.
        let shapes = |titles: usize| {
            let labellings = [[true, true], [true, false], [false, true], [false, false]];
            let widths = [last.room, width(&table.rows[titles..])].into_iter();
            widths.flat_map(move |width| labellings.map(|labels| Self::shaped(table, titles, width, labels)))
        };
        (0..=most_titles).flat_map(shapes).find(|square| square.has_cells(table) && square.has_labels(table))
    }

    /// Failing that, the nearest shape, so that reading finds the place that is at fault.
    pub(crate) fn nearest(table: &Table) -> Option<Self> {
        let (first, last) = (table.rows.first()?, table.rows.last()?);
        let has_empty_corner = first.cell(0).is_empty() && !last.cell(0).is_empty();
        let labels = [first.cells().skip(1).any(is_text), is_text(last.cell(0))].map(|it| it || has_empty_corner);
        let mut widths = Vec::from_iter(table.rows.iter().map(|row| row.room));
        widths.sort_unstable();
        Self::of(table).or(Some(Self::shaped(table, 0, widths[widths.len() / 2], labels)))
    }

    /// Reports the titles, and gives the line of the last.
    pub(crate) fn skip_titles(&self, table: &Table, report: &mut Report) -> u64 {
        table.report_titles(self.titles, report);
        self.titles.checked_sub(1).map_or(0, |last| table.rows[last].number)
    }

    fn shaped(table: &Table, titles: usize, width: usize, [has_header, has_row_labels]: [bool; 2]) -> Self {
        let (head, size) = (&table.rows[titles], width.saturating_sub(has_row_labels.into()));
        let body = &table.rows[titles + usize::from(has_header)..];
        let has_corner = has_header && has_row_labels && head.len() > size;
        let labels = FxHashSet::from_iter(head.cells().skip(has_corner.into()).map(|label| label.bytes));
        let is_label = |label: Word| labels.contains(label.bytes) || labels.contains(&*as_r_name(label.bytes));
        let labels_agree = has_header && has_row_labels && labels.len() == size && column(body, 0).all(is_label);
        let counts_empty_rows = !has_row_labels && body.iter().any(|row| row.len() < size || row.cell(0).is_empty());
        Self { size, has_header, has_row_labels, has_corner, labels_agree, counts_empty_rows, titles }
    }

    pub(super) fn body<'a>(&self, table: &'a Table) -> &'a [Row] {
        &table.rows[self.titles + usize::from(self.has_header)..]
    }

    /// A few cells of text do not count against it, so that the reader can name them.
    fn has_cells(&self, table: &Table) -> bool {
        let (body, first) = (self.body(table), usize::from(self.has_row_labels));
        let spare = if self.counts_empty_rows { table.empty_rows } else { 0 };
        let mut texts = body.iter().flat_map(|row| row.cells().skip(first)).filter(|&cell| is_text(cell));
        (1..=self.size).contains(&body.len())
            && (body.len() + spare >= self.size || !table.is_whole)
            && body.iter().all(|row| (row.len()..=row.room).contains(&(first + self.size)))
            && texts.nth((body.len() / 2).saturating_sub(1)).is_none()
    }

    fn has_labels(&self, table: &Table) -> bool {
        let head = &table.rows[self.titles];
        let (columns, rows) = (head.cells().skip(self.has_corner.into()), column(self.body(table), 0));
        let has_header = columns.clone().filter(|label| !label.is_empty()).count() == self.size;
        let has_row_labels = rows.clone().all(|label| !label.is_empty());
        // On one side alone, only pandas' numbering can be told from entries.
        let are_columns_labels = columns.clone().any(is_text) || is_default_index(columns.clone());
        let are_rows_labels = rows.clone().any(is_text) || is_default_index(rows.clone());
        match (self.has_header, self.has_row_labels) {
            (false, false) => true,
            (true, false) => has_header && are_columns_labels,
            (false, true) => has_row_labels && are_rows_labels,
            (true, true) => {
                let is_bare = !self.has_corner || head.cell(0).is_empty();
                let are_labels = columns.clone().any(is_text)
                    || self.labels_agree
                    || (is_bare && (rows.clone().any(is_text) || counts_up(columns)));
                has_header && has_row_labels && (is_bare || is_text(head.cell(0))) && are_labels
            }
        }
    }
}

/// An empty cell, or R's mark for one.
pub(crate) fn is_missing(cell: Word) -> bool {
    cell.is_empty() || cell.bytes == b"NA"
}

/// The value of a cell that is missing, true or false.
pub(crate) fn cell_value(cell: Word) -> Option<Rational> {
    if is_missing(cell) || cell.is("false") { Some(0.into()) } else { cell.is("true").then(|| 1.into()) }
}

/// `NaN` and `inf` are no text: they are entries, which the reader refuses.
fn is_text(cell: Word) -> bool {
    cell.parse::<f64>().is_none() && cell_value(cell).or_else(|| number(cell)).is_none()
}

fn is_default_index<'a>(labels: impl Iterator<Item = Word<'a>> + Clone) -> bool {
    labels.clone().nth(1).is_some_and(|second| second.is("1")) && counts_up(labels)
}

/// Whether these are the numbers from 0 or from 1, in order.
pub(crate) fn counts_up<'a>(labels: impl Iterator<Item = Word<'a>> + Clone) -> bool {
    (0..2usize).any(|first| labels.clone().zip(first..).all(|(label, it)| label.parse() == Some(it)))
}

/// What R makes of a label when it heads a data frame's column: `X7` of `7`, and `New.York` of `New York`.
pub(crate) fn as_r_name(label: &[u8]) -> Vec<u8> {
    let prefix = label.first().filter(|first| first.is_ascii() && !first.is_ascii_alphabetic()).map(|_| b'X');
    let dotted =
        |&byte: &u8| if byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii() { byte } else { b'.' };
    prefix.into_iter().chain(label.iter().map(dotted)).collect()
}
