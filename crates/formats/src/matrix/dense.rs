//! A square matrix as a table, a row a line, with or without labels.

use krom_core::base::Result;

use super::Entry;
use super::labels::Labels;
use super::layout::{Layout, is_missing, is_row, width};
use crate::numbers::{Numbers, number};
use crate::report::{Place, Report};
use crate::row::{BLANKS, Splitter};
use crate::text::{Text, Word};

pub(crate) struct Dense {
    pub(crate) size: usize,
    pub(crate) labels: Option<Vec<String>>,
}

/// Hands `add` each entry that is not zero.
pub(crate) fn read_dense(
    text: &mut Text,
    report: &mut Report,
    mut add: impl FnMut(Entry, &mut Report) -> Result<()>,
) -> Result<Dense> {
    let Some(layout) = Layout::nearest(text)? else {
        return Err(report.error(Place::line_start(1), "expected the rows of a square matrix"));
    };
    let Layout { separator, size, .. } = layout;
    let (mut splitter, mut numbers, mut labels) = (Splitter::new(separator), Numbers::default(), Labels::default());
    let (mut awaits_header, mut rows, mut gaps) = (layout.has_header, 0, Gaps::default());
    let mut header = None;
    while let Some(line) = text.next_line()? {
        if !is_row(&line) {
            continue;
        }
        let start = Place::line_start(line.number);
        let mut fields = splitter.split(line).ok_or_else(|| report.error(start, "a quote in this row is left open"))?;
        if fields.is_empty() && (rows == size || separator == BLANKS || !line.bytes.contains(&separator)) {
            continue;
        }
        let skipped = usize::from(if awaits_header { layout.has_corner } else { layout.has_row_labels });
        let room = width(line, separator, fields.len());
        if !(fields.len()..=room).contains(&(size + skipped)) {
            let found = room.saturating_sub(skipped);
            return Err(
                report.error(start, format!("expected {size} entries in each row of the matrix, found {found}"))
            );
        }
        fields.resize(size + skipped, Word { bytes: &[], place: line.whole().end() });
        if std::mem::take(&mut awaits_header) {
            fields[skipped..].iter().try_for_each(|&label| labels.add_column(label, report))?;
            let is_numeric = fields[skipped..].iter().all(|&label| number(label).is_some());
            header = (is_numeric && (!layout.has_row_labels || fields[0].is_empty())).then_some(start);
            continue;
        }
        if rows == size {
            return Err(
                report.error(start, format!("expected a square matrix, found more rows than its {size} columns"))
            );
        }
        let row = if layout.has_row_labels { labels.add_row(fields[0], report)? } else { rows };
        for (column, &cell) in fields[skipped..].iter().enumerate() {
            if is_missing(cell) {
                gaps.note(rows, column, cell.place);
            } else if cell.bytes != b"0" {
                let value = numbers.read(cell).ok_or_else(|| report.expected("a number such as 2 or -0.5", cell))?;
                if !value.is_zero() {
                    add(Entry { row, column, value, place: cell.place }, report)?;
                }
            }
        }
        rows += 1;
    }
    if rows < size {
        let fault = format!("expected a square matrix, found {size} columns and {rows} rows");
        return Err(report.error(Place::line_start(text.lines_read().max(1)), fault));
    }
    // With the corner, an empty diagonal would be that of a larger matrix without labels.
    if let Some(place) = header.filter(|_| !layout.has_row_labels || gaps.on_diagonal == size) {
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
