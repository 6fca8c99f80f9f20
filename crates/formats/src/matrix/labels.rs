//! Pairs the rows of a matrix with its columns, by their labels.

use krom_core::base::Result;
use rustc_hash::FxHashMap;

use crate::report::{Place, Report, quoted};
use crate::table::{as_r_name, counts_up};
use crate::text::{Word, is_natural, printable};

#[derive(Default)]
pub(super) struct Labels {
    columns: Vec<Vec<u8>>,
    column_numbers: FxHashMap<Vec<u8>, usize>,
    /// Each row's label, and the number that it was given.
    rows: FxHashMap<Vec<u8>, usize>,
    is_paired: Vec<bool>,
    /// The first row, if no column has its label. Rows are then taken in order.
    stranger: Option<(Place, Vec<u8>)>,
}

impl Labels {
    pub(super) fn add_column(&mut self, label: Word, report: &Report) -> Result<()> {
        if label.is_empty() || self.column_numbers.insert(label.bytes.to_vec(), self.columns.len()).is_some() {
            return Err(report.expected("a label that no other column has", label));
        }
        self.columns.push(label.bytes.to_vec());
        self.is_paired.push(false);
        Ok(())
    }

    /// The number of the next row.
    pub(super) fn add_row(&mut self, label: Word, report: &Report) -> Result<usize> {
        let find = |label: &[u8]| self.column_numbers.get(label).copied();
        let column = find(label.bytes).or_else(|| find(&as_r_name(label.bytes)));
        if self.rows.is_empty() && column.is_none() {
            self.stranger = Some((label.place, label.bytes.to_vec()));
        }
        let number = match (column, &self.stranger) {
            (None, Some(_)) => self.rows.len(),
            (Some(column), None) => column,
            (None, None) => return Err(report.error(label.place, no_column(label.bytes))),
            (Some(_), Some((place, stranger))) => return Err(report.error(*place, no_column(stranger))),
        };
        let is_taken = column.is_some_and(|column| std::mem::replace(&mut self.is_paired[column], true));
        if label.is_empty() || is_taken || self.rows.insert(label.bytes.to_vec(), number).is_some() {
            return Err(report.expected("a label that no other row has", label));
        }
        Ok(number)
    }

    /// The labels in order. Rows and columns may differ only where one of them has a tool's default numbering.
    pub(super) fn finish(self, report: &mut Report) -> Result<Option<Vec<String>>> {
        let mut rows = vec![Vec::new(); self.rows.len()];
        self.rows.into_iter().for_each(|(label, number)| rows[number] = label);
        let labels = match self.stranger {
            Some((place, stranger)) if !self.columns.is_empty() => {
                let are_names = |labels: &[Vec<u8>]| !labels.iter().all(|label| is_natural(label));
                let unprefixed = self.columns.iter().map(|label| label.strip_prefix(b"V").unwrap_or(label));
                let are_columns_numbered = is_numbering(unprefixed);
                let (labels, side) = match (is_numbering(rows.iter()), are_columns_numbered) {
                    (true, _) if are_names(&self.columns) => (self.columns, "columns"),
                    (false, true) if are_names(&rows) => (rows, "rows"),
                    _ => return Err(report.error(place, no_column(&stranger))),
                };
                if !(are_columns_numbered && side == "columns") {
                    report.warn(place, format!("only the {side} have names; pairing rows with columns in order"));
                }
                labels
            }
            _ if rows.is_empty() => self.columns,
            _ => rows,
        };
        Ok((!labels.is_empty()).then(|| labels.into_iter().map(printable).collect()))
    }
}

fn no_column(label: &[u8]) -> String {
    format!("no column has this row's label {}; rows and columns must have the same labels", quoted(label))
}

fn is_numbering(labels: impl Iterator<Item: AsRef<[u8]>>) -> bool {
    let labels = Vec::from_iter(labels);
    counts_up(labels.iter().map(|label| Word { bytes: label.as_ref(), place: Place::line_start(1) }))
}
