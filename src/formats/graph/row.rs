//! Splits one row of an edge list into fields, with CSV quoting.

use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::formats::report::Place;
use crate::formats::text::{Line, Word};

/// As a separator, this stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';

pub(super) struct Splitter {
    separator: u8,
    reader: csv_core::Reader,
    input: Vec<u8>,
    unquoted: Vec<u8>,
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self {
            separator,
            reader: ReaderBuilder::new().delimiter(separator).build(),
            input: Vec::new(),
            unquoted: Vec::new(),
        }
    }

    /// The trimmed fields, less any empty ones at the end; `None` if a quote is left open.
    pub(super) fn split<'a>(&'a mut self, line: Line<'a>) -> Option<Vec<Word<'a>>> {
        let by_blanks = self.separator == BLANKS;
        if by_blanks && !line.bytes.contains(&b'"') {
            return Some(line.words().take_while(|word| !word.is("#")).collect());
        }
        self.input.clear();
        self.input.extend(line.bytes.iter().map(|&byte| if by_blanks && byte == b'\t' { BLANKS } else { byte }));
        self.input.push(b'\n');
        self.unquoted.resize(self.input.len(), 0);
        self.reader.reset();
        let (mut fields, mut offset, mut room) = (Vec::new(), 0, &mut self.unquoted[..]);
        loop {
            // A quote opens a field only as its first byte.
            offset += self.input[offset..].iter().take_while(|&&byte| byte == b' ').count();
            let (result, read, written) = self.reader.read_field(&self.input[offset..], room);
            let ReadFieldResult::Field { record_end } = result else { return None };
            let (field, rest) = room.split_at_mut(written);
            let place = Place { line: line.number, column: offset as u64 + 1 };
            fields.push(Word { bytes: Line { bytes: field, number: line.number }.whole().bytes, place });
            (offset, room) = (offset + read, rest);
            if record_end {
                break;
            }
        }
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Some(fields)
    }
}
