//! Works out from its first rows whether a table is a square matrix, and where its labels are.

use krom_core::base::Result;
use rustc_hash::FxHashSet;

use super::labels::{as_r_name, counts_up};
use crate::detect::SAMPLE_LINES;
use crate::numbers::number;
use crate::row::{BLANKS, SEPARATORS, Splitter, is_separator_hint};
use crate::text::{Line, SAMPLE_BYTES, Text, Word};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) separator: u8,
    /// The number of rows, and of columns, without the labels.
    pub(crate) size: usize,
    pub(crate) has_header: bool,
    pub(crate) has_row_labels: bool,
    /// The header has a field above the row labels. R's `write.table` leaves it out.
    pub(super) has_corner: bool,
    /// The rows have the columns' labels, or the corner is empty or left out. Otherwise a short list of edges or terms
    /// can have the same shape.
    pub(crate) is_evident: bool,
}

impl Layout {
    /// The layout of the unread text, if its first rows are those of a square matrix of numbers.
    pub(crate) fn recognise(text: &mut Text) -> Result<Option<Self>> {
        Ok(tables(text)?.iter().find_map(Table::layout))
    }

    /// Failing that, the nearest layout, so that reading finds the place that is at fault.
    pub(super) fn nearest(text: &mut Text) -> Result<Option<Self>> {
        let tables = tables(text)?;
        let split = || tables.iter().find(|table| table.head.len() > 1).or(tables.first());
        Ok(tables.iter().find_map(Table::layout).or_else(|| split().map(Table::guess)))
    }
}

/// A label may start with `c`, so only `#` and `%` start comments. Excel may name its separator first.
pub(super) fn is_row(line: &Line) -> bool {
    let first = line.first_word();
    let is_hint = line.number == 1 && is_separator_hint(*line);
    (!first.is_empty() || line.bytes.contains(&b'\t')) && !first.starts_with_any(b"#%") && !is_hint
}

/// An empty cell, or R's mark for one.
pub(super) fn is_missing(cell: Word) -> bool {
    cell.is_empty() || cell.bytes == b"NA"
}

/// How many cells a row has: its `filled` ones, and the empty ones after them.
pub(super) fn width(line: Line, separator: u8, filled: usize) -> usize {
    if separator == BLANKS {
        return filled;
    }
    let end = line.bytes.iter().rev().take_while(|&&byte| byte == separator || byte == b' ');
    filled.max(1) + end.filter(|&&byte| byte == separator).count()
}

/// pandas' numbering. On one side alone, no other numbers can be told from entries.
fn is_default_index(labels: &[impl AsRef<[u8]>]) -> bool {
    labels.len() > 1 && labels[0].as_ref() == b"0" && counts_up(labels)
}

fn is_cell(cell: Word) -> bool {
    is_missing(cell) || cell.parse().is_some_and(f64::is_finite) || number(cell).is_some()
}

/// The sample, split at each separator that it has.
fn tables(text: &mut Text) -> Result<Vec<Table>> {
    let is_whole =
        text.sample(3..=SAMPLE_LINES, is_row)?.len() < SAMPLE_LINES && text.peek(SAMPLE_BYTES)?.len() < SAMPLE_BYTES;
    let lines = text.sample(3..=SAMPLE_LINES, is_row)?;
    let is_used = |&separator: &u8| separator == BLANKS || lines.iter().take(2).any(|it| it.bytes.contains(&separator));
    Ok(SEPARATORS.into_iter().filter(is_used).filter_map(|it| Table::split(&lines, it, is_whole)).collect())
}

struct Table {
    separator: u8,
    is_whole: bool,
    /// The fields of the first row.
    head: Vec<Vec<u8>>,
    rows: Vec<Row>,
}

struct Row {
    width: usize,
    filled: usize,
    first: Vec<u8>,
    starts_with_text: bool,
    has_later_text: bool,
}

impl Table {
    fn split(lines: &[Line], separator: u8, is_whole: bool) -> Option<Self> {
        let (mut splitter, mut head, mut rows) = (Splitter::new(separator), None, Vec::new());
        for &line in lines {
            let fields = splitter.split(line)?;
            if fields.is_empty() && (separator == BLANKS || !line.bytes.contains(&separator)) {
                continue;
            }
            head.get_or_insert_with(|| fields.iter().map(|field| field.bytes.to_vec()).collect());
            rows.push(Row {
                width: width(line, separator, fields.len()),
                filled: fields.len(),
                first: fields.first().map_or(Vec::new(), |field| field.bytes.to_vec()),
                starts_with_text: fields.first().is_some_and(|&field| !is_cell(field)),
                has_later_text: fields.iter().skip(1).any(|&field| !is_cell(field)),
            });
        }
        Some(Self { separator, is_whole, head: head?, rows })
    }

    /// Labels are tried first, since numbers pass for labels only with good reason.
    fn layout(&self) -> Option<Layout> {
        let shapes = [(true, true), (true, false), (false, true), (false, false)];
        // A separator may end every row.
        let widths = [self.rows.last()?.width, self.rows.iter().map(|row| row.filled).max()?];
        let mut layouts = widths.into_iter().flat_map(|width| shapes.map(|shape| self.shaped(width, shape)));
        layouts.find(|layout| self.is_square(layout) && self.has_labels(layout))
    }

    fn guess(&self) -> Layout {
        let (first, second) = (&self.rows[0], self.rows.get(1).unwrap_or(&self.rows[0]));
        let has_empty_corner = first.first.is_empty() && !second.first.is_empty();
        let has_header = first.has_later_text || has_empty_corner;
        let mut widths = Vec::from_iter(self.rows.iter().map(|row| row.width));
        widths.sort_unstable();
        self.shaped(widths[widths.len() / 2], (has_header, second.starts_with_text || has_empty_corner))
    }

    fn shaped(&self, width: usize, (has_header, has_row_labels): (bool, bool)) -> Layout {
        let size = width.saturating_sub(usize::from(has_row_labels));
        let has_both = has_header && has_row_labels;
        let has_corner = has_both && self.head.len() > size;
        let is_evident = has_both && (!has_corner || self.head[0].is_empty() || self.labels_agree(has_corner));
        Layout { separator: self.separator, size, has_header, has_row_labels, has_corner, is_evident }
    }

    fn is_square(&self, layout: &Layout) -> bool {
        let body = &self.rows[usize::from(layout.has_header)..];
        let width = layout.size + usize::from(layout.has_row_labels);
        let fits = |row: &Row| {
            (row.filled..=row.width).contains(&width)
                && !row.has_later_text
                && (layout.has_row_labels || !row.starts_with_text)
        };
        layout.size > 0
            && (body.len() >= layout.size || !self.is_whole)
            && body.iter().take(layout.size).all(fits)
            && body.iter().skip(layout.size).all(|row| row.filled == 0)
    }

    fn has_labels(&self, layout: &Layout) -> bool {
        let columns = &self.head[usize::from(layout.has_corner)..];
        let body = || self.rows.iter().skip(usize::from(layout.has_header)).take(layout.size);
        let rows = Vec::from_iter(body().map(|row| &row.first));
        let first = &self.rows[0];
        let are_columns_named = first.has_later_text || (!layout.has_corner && first.starts_with_text);
        let are_rows_named = body().any(|row| row.starts_with_text);
        let has_header = columns.len() == layout.size && columns.iter().all(|label| !label.is_empty());
        let has_row_labels = rows.iter().all(|label| !label.is_empty());
        match (layout.has_header, layout.has_row_labels) {
            (false, false) => true,
            (true, false) => has_header && (are_columns_named || is_default_index(columns)),
            (false, true) => has_row_labels && (are_rows_named || is_default_index(&rows)),
            (true, true) => {
                let is_corner_a_number = layout.has_corner && !first.first.is_empty() && !first.starts_with_text;
                let are_distinct = || FxHashSet::from_iter(columns).len() == columns.len();
                let are_numbers_labels = || {
                    are_distinct()
                        && (self.labels_agree(layout.has_corner)
                            || (layout.is_evident && (are_rows_named || counts_up(columns))))
                };
                has_header && has_row_labels && !is_corner_a_number && (are_columns_named || are_numbers_labels())
            }
        }
    }

    fn labels_agree(&self, has_corner: bool) -> bool {
        let columns = FxHashSet::from_iter(&self.head[usize::from(has_corner)..]);
        let mut rows = self.rows[1..].iter().filter(|row| row.filled > 0);
        rows.all(|row| columns.contains(&row.first) || columns.contains(&as_r_name(&row.first)))
    }
}
