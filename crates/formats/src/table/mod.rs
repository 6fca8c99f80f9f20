//! Tables: rows of cells that may be a list of edges or a square matrix.
//!
//! A table is judged by its first rows, and is read only in a shape that leaves no doubt. [`List`] has those of a list, and
//! [`Square`] those of a matrix. Any other is refused with its columns and the option that settles it.

mod columns;
mod delimiter;
mod doubts;
mod header;
mod headings;
mod list;
mod row;
mod split;
mod square;

use krom_core::base::{Error, Result};

use crate::choice::Choice;
use crate::detect::SAMPLE_LINES;
use crate::report::{Place, Report, quoted};
use crate::text::{Line, SAMPLE_BYTES, Text, Word};
pub use columns::Columns;
pub(crate) use doubts::is_matrix;
pub(crate) use headings::{is_total, known_ends};
pub(crate) use list::List;
pub(crate) use row::room;
use row::{Row, column, width};
use split::Splitter;
pub(crate) use split::{BLANKS, plain_cells};
pub(crate) use square::{Square, as_r_name, cell_value, counts_up, is_missing};

/// At most this many rows come before the first edge or entry.
const MAX_PREAMBLE: usize = 5;
/// Splitting a row takes many times its size.
const MAX_ROW_BYTES: usize = 1 << 20;

/// The first rows of a table, less those without a filled cell.
pub(crate) struct Table {
    pub(crate) delimiter: u8,
    rows: Vec<Row>,
    empty_rows: usize,
    /// The comment just above the rows, where PLINK and NumPy put the header.
    comment: Option<Row>,
    /// The sample holds every row of the file.
    is_whole: bool,
    /// Some vertices are hashtags, so `#tea` starts a row and not a comment.
    has_hashtags: bool,
    /// The edges are between numbers, so `c` starts a comment and not a row.
    is_numeric: bool,
}

impl Table {
    /// Leaves the text unread.
    pub(crate) fn sample(text: &mut Text, choice: &Choice, report: &Report) -> Result<Self> {
        let delimiter = choice.delimiter.map(|given| match given {
            '\t' | ' ' | '!' | '#'..='~' => Ok(given as u8),
            _ => Err(Error::Argument(format!(
                "a delimiter is a tab or a printable ASCII character other than `\"`, not {given:?}"
            ))),
        });
        let delimiter = delimiter.transpose()?;
        let is_wanted = |line: &Line| is_row(line) || (is_tagged(line) && line.bytes.len() <= MAX_ROW_BYTES);
        let is_whole = text.sample(3..=SAMPLE_LINES, is_wanted)?.len() < SAMPLE_LINES
            && text.peek(SAMPLE_BYTES)?.len() < SAMPLE_BYTES;
        let opening = text.sample(1..=SAMPLE_LINES, |line| !line.first_word().is_empty())?;
        let hint = opening.first().and_then(|&line| delimiter_hint(line));
        let comment = opening.iter().take_while(|line| !is_row(line)).last().map(|it| (it.bytes.to_vec(), it.number));
        let mut lines = text.sample(3..=SAMPLE_LINES, is_wanted)?;
        if lines.iter().all(|line| is_tagged(line) && !line.bytes[1..].contains(&b'#')) {
            lines = text.sample(3..=SAMPLE_LINES, is_row)?;
        }
        lines.iter().try_for_each(|&line| check_length(line, report))?;
        let plain = Vec::from_iter(lines.iter().copied().filter(|line| is_row(line) && !line.whole().is_empty()));
        let found = || delimiter::find(if plain.is_empty() { &lines } else { &plain }, report);
        let delimiter = delimiter.or(hint).map_or_else(found, Ok)?;

        let mut splitter = Splitter::new(delimiter);
        let mut rows = Vec::from_iter(lines.iter().filter_map(|&line| Row::split(line, &mut splitter)));
        let empty_rows = rows.extract_if(.., |row| row.len() == 0).count();
        // One line `#from #to` above the edges is a comment.
        let is_evidence = |(index, row): (usize, &Row)| {
            is_hashtag(row.cell(1)) && (index > 0 || !is_tagged(&row.line()) || lines.len() == 1)
        };
        let has_hashtags = rows.iter().enumerate().any(is_evidence);
        rows.retain(|row| !is_tagged(&row.line()) || (has_hashtags && row.len() > 1));
        let is_remark = |row: &Row| row.line().first_word().is("c");
        let others = rows.iter().filter(|row| !is_remark(row)).map(|row| (0..2).all(|it| row.cell(it).is_natural()));
        let mut body =
            others.enumerate().skip_while(|&(index, is_numbers)| index < MAX_PREAMBLE && !is_numbers).peekable();
        let is_numeric = body.peek().is_some() && body.all(|(_, is_numbers)| is_numbers);
        rows.retain(|row| !(is_numeric && is_remark(row)));
        let comment = comment.filter(|(bytes, _)| bytes.len() <= MAX_ROW_BYTES).and_then(|(bytes, number)| {
            let marks = bytes.iter().take_while(|byte| b"#%/ ".contains(byte)).count();
            Row::split(Line { bytes: &bytes[marks..], number }, &mut splitter)
        });
        Ok(Self { delimiter, rows, empty_rows, comment, is_whole, has_hashtags, is_numeric })
    }

    /// Hands `visit` each line past those that are `skipped`, with its cells. A comment has none.
    pub(crate) fn read(
        &self,
        text: &mut Text,
        skipped: u64,
        report: &mut Report,
        mut visit: impl FnMut(Line, Vec<Word>, &mut Report) -> Result<()>,
    ) -> Result<()> {
        let mut splitter = Splitter::new(self.delimiter);
        let mut doubtful_width = self.rows.last().filter(|_| !self.is_numeric).map(Row::len);
        while let Some(line) = text.next_line()? {
            if line.number <= skipped {
                continue;
            }
            let is_tagged = is_tagged(&line) && line.bytes.len() <= MAX_ROW_BYTES;
            let mut cells = Vec::new();
            if is_tagged || (is_row(&line) && !(self.is_numeric && line.first_word().is("c"))) {
                check_length(line, report)?;
                let split = splitter.split(line).or_else(|| (is_tagged && !self.has_hashtags).then(Vec::new));
                cells = split.ok_or_else(|| report.expected("a closing quote in this row", line.whole()))?;
            }
            if is_tagged && !(self.has_hashtags && cells.len() > 1) {
                let is_among_rows = self.rows.first().is_some_and(|first| first.number < line.number);
                if doubtful_width.take_if(|&mut width| is_among_rows && width == cells.len()).is_some() {
                    let (place, row) = (line.whole().place, quoted(line.whole().bytes));
                    report.warn(place, format!("taking {row} as a comment; quote a name that starts with `#`"));
                }
                cells.clear();
            }
            visit(line, cells, report)?;
        }
        Ok(())
    }

    /// Reports that the first `count` rows are left out.
    fn report_titles(&self, count: usize, report: &mut Report) {
        for row in self.rows[..count].iter().map(|row| row.line().whole()) {
            report.warn(row.place, format!("taking {} as a title or header", quoted(row.bytes)));
        }
    }
}

/// Whether the line is neither blank nor a comment. Tabs alone make a row of empty cells.
pub(crate) fn is_row(line: &Line) -> bool {
    let first = line.first_word();
    let is_comment = first.starts_with_any(b"#%") || first.bytes.starts_with(b"//") || delimiter_hint(*line).is_some();
    (!first.is_empty() || line.bytes.contains(&b'\t')) && !is_comment
}

/// Excel's `sep=;` line.
fn delimiter_hint(line: Line) -> Option<u8> {
    if let [b's', b'e', b'p', b'=', delimiter] = *line.bytes { Some(delimiter) } else { None }
}

/// Whether the line starts as a hashtag does, which may also be a comment.
fn is_tagged(line: &Line) -> bool {
    is_hashtag(line.first_word())
}

fn is_hashtag(word: Word) -> bool {
    matches!(word.bytes, [b'#', next, ..] if next.is_ascii_alphanumeric() || *next == b'_' || !next.is_ascii())
}

pub(crate) fn check_length(row: Line, report: &Report) -> Result<()> {
    if row.bytes.len() <= MAX_ROW_BYTES {
        return Ok(());
    }
    let fault = format!("this row is past the limit of {} MiB for a row of a table", MAX_ROW_BYTES >> 20);
    Err(report.error(Place::line_start(row.number), fault))
}
