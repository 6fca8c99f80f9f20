//! Splits one row of a table into cells, with CSV quoting.

use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::report::Place;
use crate::text::{Line, Word};

/// As a delimiter, this stands for any run of blanks.
pub(crate) const BLANKS: u8 = b' ';

pub(super) struct Splitter {
    pub(super) delimiter: u8,
    /// Built at the first row that needs it, since that takes longer than splitting a short file.
    reader: Option<csv_core::Reader>,
    input: Vec<u8>,
    unquoted: Vec<u8>,
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Self {
        Self { delimiter, reader: None, input: Vec::new(), unquoted: Vec::new() }
    }

    /// The trimmed cells, less any empty ones at the end; `None` if a quote is left open.
    pub(super) fn split<'a>(&'a mut self, line: Line<'a>) -> Option<Vec<Word<'a>>> {
        let has_quote = line.bytes.contains(&b'"');
        if self.delimiter == BLANKS && !has_quote {
            return Some(line.words().take_while(|word| !word.is("#")).collect());
        }
        // The CSV reader also drops the byte-order mark that joining two files leaves.
        let is_plain = !has_quote && !line.whole().bytes.starts_with("\u{feff}".as_bytes());
        let mut cells = if is_plain { plain_cells(line, self.delimiter) } else { self.csv_cells(line)? };
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Some(cells)
    }

    fn csv_cells<'a>(&'a mut self, line: Line) -> Option<Vec<Word<'a>>> {
        let by_blanks = self.delimiter == BLANKS;
        self.input.clear();
        self.input.extend(line.bytes.iter().map(|&byte| if by_blanks && byte == b'\t' { BLANKS } else { byte }));
        self.input.push(b'\n');
        self.unquoted.resize(self.input.len(), 0);
        let reader = self.reader.get_or_insert_with(|| ReaderBuilder::new().delimiter(self.delimiter).build());
        reader.reset();
        let (mut cells, mut offset, mut room) = (Vec::new(), 0, &mut self.unquoted[..]);
        loop {
            // A quote opens a cell only as its first byte.
            offset += leading_spaces(&self.input[offset..]);
            let (result, read, written) = reader.read_field(&self.input[offset..], room);
            let ReadFieldResult::Field { record_end } = result else { return None };
            let (cell, rest) = room.split_at_mut(written);
            cells.push(trimmed(cell, line, offset));
            (offset, room) = (offset + read, rest);
            if record_end {
                return Some(cells);
            }
        }
    }
}

pub(crate) fn plain_cells(line: Line<'_>, delimiter: u8) -> Vec<Word<'_>> {
    let (mut cells, mut offset) = (Vec::new(), 0);
    for cell in line.bytes.split(|&byte| byte == delimiter) {
        cells.push(trimmed(cell, line, offset + leading_spaces(cell)));
        offset += cell.len() + 1;
    }
    cells
}

fn leading_spaces(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == b' ').count()
}

/// A cell that starts at `offset` in `line`.
fn trimmed<'a>(cell: &'a [u8], Line { number, .. }: Line, offset: usize) -> Word<'a> {
    let place = Place { line: number, column: offset as u64 + 1 };
    Word { bytes: Line { bytes: cell, number }.whole().bytes, place }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(krom_core::testing::seeded(300))]

        #[test]
        fn a_row_without_quotes_splits_as_csv_does(row in "[a#é ,;\t]{0,6}[a,;\t][a ,;\t]{0,6}", delimiter in "[,;\t]") {
            let (line, delimiter) = (Line { bytes: row.as_bytes(), number: 1 }, delimiter.as_bytes()[0]);
            let placed = |cells: Vec<Word>| Vec::from_iter(cells.iter().map(|it| (it.bytes.to_vec(), it.place.column)));
            let expected = placed(Splitter::new(delimiter).csv_cells(line).unwrap());
            prop_assert_eq!(placed(plain_cells(line, delimiter)), expected);
        }
    }
}
