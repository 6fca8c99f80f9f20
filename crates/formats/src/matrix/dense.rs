//! A square matrix as a table, a row a line, with or without labels.

use krom_core::base::Result;

use super::Entry;
use super::labels::Labels;
use crate::choice::Choice;
use crate::numbers::{Numbers, number};
use crate::report::{Place, Report};
use crate::table::{Square, Table, cell_value, is_missing, is_row, is_total, room};
use crate::text::{Text, Word};

pub(crate) struct Dense {
    pub(crate) size: usize,
    pub(crate) labels: Option<Vec<String>>,
}

/// Hands `add` each entry that is not zero.
pub(crate) fn read_dense(
    text: &mut Text,
    choice: &Choice,
    report: &mut Report,
    mut add: impl FnMut(Entry, &mut Report) -> Result<()>,
) -> Result<Dense> {
    let table = Table::sample(text, choice, report)?;
    let Some(square @ Square { size, has_row_labels, .. }) = Square::nearest(&table) else {
        return Err(report.error(Place::line_start(1), "expected the rows of a square matrix"));
    };
    let (mut numbers, mut labels, mut gaps) = (Numbers::default(), Labels::default(), Gaps::default());
    let (mut awaits_header, mut rows, mut numeric_header) = (square.has_header, 0, None);
    table.read(text, square.skip_titles(&table, report), report, |line, mut cells, report| {
        let is_empty_row = is_row(&line) && line.bytes.contains(&table.delimiter) && !awaits_header && rows < size;
        if cells.is_empty() && !(square.counts_empty_rows && is_empty_row) {
            return Ok(());
        }
        let (start, room) = (Place::line_start(line.number), room(line, table.delimiter, cells.len()));
        let skipped = usize::from(if awaits_header { square.has_corner } else { has_row_labels });
        if !(cells.len()..=room).contains(&(size + skipped)) {
            let found = room.saturating_sub(skipped);
            return Err(
                report.error(start, format!("expected {size} entries in each row of the matrix, found {found}"))
            );
        }
        cells.resize(size + skipped, Word { bytes: &[], place: line.whole().end() });
        if std::mem::take(&mut awaits_header) {
            let is_numeric = cells[skipped..].iter().all(|&label| number(label).is_some());
            numeric_header = (is_numeric && (!has_row_labels || cells[0].is_empty())).then_some(start);
            return cells[skipped..].iter().try_for_each(|&label| labels.add_column(label, report));
        }
        if rows == size {
            return Err(
                report.error(start, format!("expected a square matrix, found more rows than its {size} columns"))
            );
        }
        let row = if has_row_labels { labels.add_row(cells[0], report)? } else { rows };
        if has_row_labels && rows + 1 == size && is_total(cells[0]) {
            report
                .warn(start, "taking this last row as one of the matrix; if it holds totals, remove it and its column");
        }
        for (column, &cell) in cells[skipped..].iter().enumerate() {
            if is_missing(cell) || (row == column && (choice.drops_loops || cell.is("nan"))) {
                gaps.note(row, column, cell.place);
            } else if cell.bytes != b"0" {
                let value = numbers.read(cell).or_else(|| cell_value(cell));
                let value = value.ok_or_else(|| report.expected("a number such as 2 or -0.5", cell))?;
                if !value.is_zero() {
                    add(Entry { row, column, value, place: cell.place }, report)?;
                }
            }
        }
        rows += 1;
        Ok(())
    })?;
    if rows < size {
        let fault = format!("expected a square matrix, found {size} columns and {rows} rows");
        return Err(report.error(Place::line_start(text.lines_read().max(1)), fault));
    }
    // With the corner, an empty diagonal would be that of a larger matrix without labels.
    if let Some(place) = numeric_header.filter(|_| !has_row_labels || (gaps.on_diagonal == size && !choice.drops_loops))
    {
        report.warn(place, "taking the numbers in this row as labels, not as entries");
    }
    gaps.warn(size, report);
    numbers.settle(report)?;
    Ok(Dense { size, labels: labels.finish(report)? })
}

/// The empty cells. A whole triangle of them is a way to write a matrix, and others may be data that are missing.
#[derive(Default)]
struct Gaps {
    on_diagonal: usize,
    /// Below the diagonal, and above it.
    sides: [usize; 2],
    first: Option<Place>,
}

impl Gaps {
    fn note(&mut self, row: usize, column: usize, place: Place) {
        *if row == column { &mut self.on_diagonal } else { &mut self.sides[usize::from(row < column)] } += 1;
        self.first.get_or_insert(place);
    }

    fn warn(&self, size: usize, report: &mut Report) {
        let triangle = size * size.saturating_sub(1) / 2;
        let is_regular =
            [0, size].contains(&self.on_diagonal) && [[0, 0], [0, triangle], [triangle, 0]].contains(&self.sides);
        if let Some(place) = self.first.filter(|_| !is_regular) {
            report.warn(place, "taking cells without a value as 0, first here");
        }
    }
}
