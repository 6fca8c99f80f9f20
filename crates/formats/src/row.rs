//! Splits one row of a table into fields, with CSV quoting.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::report::Place;
use super::text::{Line, Word};

/// As a separator, this stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';
/// In order of preference: a comma may be a decimal mark, and a blank or colon part of a name.
pub(super) const SEPARATORS: [u8; 6] = [b'\t', b';', b'|', b',', BLANKS, b':'];

/// Excel's `sep=;` line.
pub(super) fn is_separator_hint(line: Line) -> bool {
    matches!(line.bytes, [b's', b'e', b'p', b'=', _])
}

pub(super) struct Splitter {
    separator: u8,
    /// Built at the first row that needs it, since that takes longer than splitting a short file.
    reader: Option<csv_core::Reader>,
    input: Vec<u8>,
    unquoted: Vec<u8>,
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self { separator, reader: None, input: Vec::new(), unquoted: Vec::new() }
    }

    /// The trimmed fields, less any empty ones at the end; `None` if a quote is left open.
    pub(super) fn split<'a>(&'a mut self, line: Line<'a>) -> Option<Vec<Word<'a>>> {
        let has_quote = line.bytes.contains(&b'"');
        if self.separator == BLANKS && !has_quote {
            return Some(line.words().take_while(|word| !word.is("#")).collect());
        }
        // The CSV reader also drops the byte-order mark that joining two files leaves.
        let is_plain = !has_quote && !line.whole().bytes.starts_with("\u{feff}".as_bytes());
        let mut fields = if is_plain { plain_fields(line, self.separator) } else { self.csv_fields(line)? };
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Some(fields)
    }

    fn csv_fields<'a>(&'a mut self, line: Line) -> Option<Vec<Word<'a>>> {
        let by_blanks = self.separator == BLANKS;
        self.input.clear();
        self.input.extend(line.bytes.iter().map(|&byte| if by_blanks && byte == b'\t' { BLANKS } else { byte }));
        self.input.push(b'\n');
        self.unquoted.resize(self.input.len(), 0);
        let reader = self.reader.get_or_insert_with(|| ReaderBuilder::new().delimiter(self.separator).build());
        reader.reset();
        let (mut fields, mut offset, mut room) = (Vec::new(), 0, &mut self.unquoted[..]);
        loop {
            // A quote opens a field only as its first byte.
            offset += leading_spaces(&self.input[offset..]);
            let (result, read, written) = reader.read_field(&self.input[offset..], room);
            let ReadFieldResult::Field { record_end } = result else { return None };
            let (field, rest) = room.split_at_mut(written);
            fields.push(trimmed(field, line, offset));
            (offset, room) = (offset + read, rest);
            if record_end {
                return Some(fields);
            }
        }
    }
}

pub(super) fn plain_fields(line: Line<'_>, separator: u8) -> Vec<Word<'_>> {
    let (mut fields, mut offset) = (Vec::new(), 0);
    for field in line.bytes.split(|&byte| byte == separator) {
        fields.push(trimmed(field, line, offset + leading_spaces(field)));
        offset += field.len() + 1;
    }
    fields
}

fn leading_spaces(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == b' ').count()
}

/// A field that starts at `offset` in `line`.
fn trimmed<'a>(field: &'a [u8], Line { number, .. }: Line, offset: usize) -> Word<'a> {
    let place = Place { line: number, column: offset as u64 + 1 };
    Word { bytes: Line { bytes: field, number }.whole().bytes, place }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(krom_core::testing::seeded(300))]

        #[test]
        fn a_row_without_quotes_splits_as_csv_does(row in "[a#é ,;\t]{0,6}[a,;\t][a ,;\t]{0,6}", separator in "[,;\t]") {
            let (line, separator) = (Line { bytes: row.as_bytes(), number: 1 }, separator.as_bytes()[0]);
            let placed = |fields: Vec<Word>| Vec::from_iter(fields.iter().map(|it| (it.bytes.to_vec(), it.place.column)));
            let expected = placed(Splitter::new(separator).csv_fields(line).unwrap());
            prop_assert_eq!(placed(plain_fields(line, separator)), expected);
        }
    }
}
