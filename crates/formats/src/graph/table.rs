//! The first rows of an edge list, split into fields so that its columns can be judged.

use rustc_hash::FxHashSet;

use crate::numbers::number;
use crate::report::Place;
use crate::row::Splitter;
use crate::text::{Line, Word};

pub(super) fn is_row(line: &Line) -> bool {
    let first = line.first_word();
    !first.is_empty() && !first.starts_with_any(b"#%") && !first.bytes.starts_with(b"//")
}

/// Whether the line starts as a hashtag does, which may also be a comment.
pub(super) fn is_tagged(line: &Line) -> bool {
    is_hashtag(line.first_word())
}

pub(super) fn is_hashtag(word: Word) -> bool {
    matches!(word.bytes, [b'#', next, ..] if next.is_ascii_alphanumeric() || *next == b'_' || !next.is_ascii())
}

pub(super) struct Table<'a> {
    pub(super) rows: Vec<Row<'a>>,
}

pub(super) struct Row<'a> {
    pub(super) line: Line<'a>,
    fields: Vec<(Vec<u8>, Place)>,
}

impl<'a> Table<'a> {
    /// Rows without a field, or with an open quote, are left out.
    pub(super) fn split(lines: &[Line<'a>], separator: u8) -> Self {
        let mut splitter = Splitter::new(separator);
        let row = |&line: &Line<'a>| {
            let fields = splitter.split(line).filter(|fields| !fields.is_empty())?;
            Some(Row { line, fields: fields.iter().map(|field| (field.bytes.to_vec(), field.place)).collect() })
        };
        Self { rows: lines.iter().filter_map(row).collect() }
    }
}

impl Row<'_> {
    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    /// Empty past the end of the row.
    pub(super) fn field(&self, column: usize) -> Word<'_> {
        let left_out = || Word { bytes: &[], place: Place::line_start(self.line.number) };
        self.fields.get(column).map_or_else(left_out, |(bytes, place)| Word { bytes, place: *place })
    }

    pub(super) fn words(&self) -> Vec<Word<'_>> {
        (0..self.len()).map(|column| self.field(column)).collect()
    }

    /// Whether the fields from `first` on are 0, 1 and so on, as pandas heads columns that have no names.
    pub(super) fn counts_up(&self, first: usize) -> bool {
        self.len() >= first + 2 && (first..self.len()).all(|it| self.field(it).parse() == Some(it - first))
    }
}

/// A whole number without a sign, in any notation: NumPy writes `1.000e+00`.
pub(super) fn is_whole(word: Word) -> bool {
    word.is_natural() || number(word).is_some_and(|number| number.0.is_int() && !number.is_negative())
}

/// Where a column starts, if it counts the rows from 0 or from 1.
pub(super) fn running_start(rows: &[Row], column: usize) -> Option<usize> {
    (0..2).find(|&start| rows.iter().zip(start..).all(|(row, index)| row.field(column).parse() == Some(index)))
}

/// How many values two columns have in common.
pub(super) fn overlap(rows: &[Row], columns: [usize; 2]) -> usize {
    let [first, second] = columns.map(|column| FxHashSet::from_iter(rows.iter().map(|row| row.field(column).bytes)));
    first.intersection(&second).filter(|value| !value.is_empty()).count()
}

/// Whether two columns make a graph without a self-loop or a repeated edge.
pub(super) fn is_simple(rows: &[Row], columns: [usize; 2]) -> bool {
    let mut seen = FxHashSet::default();
    let mut pairs = rows.iter().map(|row| columns.map(|column| row.field(column).bytes));
    pairs.all(|[from, to]| from != to && seen.insert([from.min(to), from.max(to)]))
}
