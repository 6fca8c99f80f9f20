//! A row that is kept, so that the columns of a sample can be compared.

use super::split::{BLANKS, Splitter};
use crate::report::Place;
use crate::text::{Line, Word};

/// A line with its cells, which end at the last that is filled.
pub(super) struct Row {
    pub(super) number: u64,
    pub(super) text: Vec<u8>,
    /// The cells' bytes, and where each starts and ends among those, with its column in the line.
    bytes: Vec<u8>,
    cells: Vec<[u32; 3]>,
    /// The number of cells with the empty ones at the end.
    pub(super) room: usize,
}

impl Row {
    /// `None` if a quote is left open.
    pub(super) fn split(line: Line, splitter: &mut Splitter) -> Option<Self> {
        let delimiter = splitter.delimiter;
        splitter.split(line).map(|cells| Self::new(line, &cells, room(line, delimiter, cells.len())))
    }

    pub(super) fn new(line: Line, words: &[Word], room: usize) -> Self {
        let (mut bytes, mut cells) = (Vec::new(), Vec::new());
        for word in words {
            cells.push([bytes.len(), bytes.len() + word.bytes.len(), word.place.column as usize].map(|it| it as u32));
            bytes.extend(word.bytes);
        }
        Self { number: line.number, text: line.bytes.to_vec(), bytes, cells, room }
    }

    pub(super) fn line(&self) -> Line<'_> {
        Line { bytes: &self.text, number: self.number }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Empty past the end of the row.
    pub(super) fn cell(&self, column: usize) -> Word<'_> {
        let [start, end, column] = self.cells.get(column).copied().unwrap_or([0, 0, 1]);
        Word {
            bytes: &self.bytes[start as usize..end as usize],
            place: Place { line: self.number, column: column.into() },
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Word<'_>> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub(super) fn words(&self) -> Vec<Word<'_>> {
        self.cells().collect()
    }
}

pub(super) fn column(rows: &[Row], column: usize) -> impl Iterator<Item = Word<'_>> + Clone {
    rows.iter().map(move |row| row.cell(column))
}

pub(super) fn width(rows: &[Row]) -> usize {
    rows.iter().map(Row::len).max().unwrap_or(0)
}

/// How many cells a row has: its `filled` ones, and the empty ones after them.
pub(crate) fn room(line: Line, delimiter: u8, filled: usize) -> usize {
    let end = line.bytes.iter().rev().take_while(|&&byte| byte == delimiter || byte == b' ');
    if delimiter == BLANKS { filled } else { filled.max(1) + end.filter(|&&byte| byte == delimiter).count() }
}
