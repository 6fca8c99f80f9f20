//! Finds what separates a table's cells.

use krom_core::base::Result;

use super::{BLANKS, MAX_PREAMBLE, Row, Splitter, known_ends};
use crate::numbers::number;
use crate::report::{Place, Report, quoted};
use crate::text::{Line, Word};

/// Each of these goes before blanks, which may be part of a name.
const MARKS: [u8; 4] = *b"\t;|,";

/// The delimiter under which a header names the ends, or else the mark that most rows have outside their quotes.
pub(super) fn find(lines: &[Line], report: &Report) -> Result<u8> {
    let Some(&last) = lines.last() else { return Ok(BLANKS) };
    let names_ends = |&delimiter: &u8| {
        let mut splitter = Splitter::new(delimiter);
        let width = Row::split(last, &mut splitter).map_or(0, |row| row.room);
        let mut top = lines.iter().take(MAX_PREAMBLE).filter_map(|&line| Row::split(line, &mut splitter));
        top.any(|row| row.room == width && known_ends(&row.words()).is_some())
    };
    if let Some(delimiter) = MARKS.into_iter().chain([BLANKS]).find(names_ends) {
        return Ok(delimiter);
    }
    let rows = Vec::from_iter(lines.iter().map(|&line| bare(line)));
    // A title may have any mark, so the later rows decide.
    let body = &rows[MAX_PREAMBLE.min(rows.len() / 2)..];
    let mostly = |test: &dyn Fn(&[u8]) -> bool| {
        2 * body.iter().filter(|row| test(row)).count() + usize::from(test(&body[body.len() - 1])) > body.len()
    };
    let tabs = |row: &[u8]| row.iter().filter(|&&byte| byte == b'\t').count();
    let separates = |mark: u8, row: &[u8]| match mark {
        // Tabs that only indent or align are blanks.
        b'\t' if row.windows(2).any(|pair| pair == b"\t\t") => {
            tabs(row) == tabs(&body[0]) && tabs(row) == tabs(last.bytes)
        }
        b'\t' => row.trim_ascii().contains(&mark) || (row.contains(&mark) && !row.contains(&b' ')),
        b',' => row.contains(&mark) && !has_decimal_commas(row),
        _ => row.contains(&mark),
    };
    let words = |row: &[u8]| Line { bytes: row, number: 0 }.words().take(2).map(Word::is_natural).collect::<Vec<_>>();
    let common = Vec::from_iter(MARKS.into_iter().filter(|&mark| mostly(&|row| separates(mark, row))));
    match common[..] {
        [b'\t', ..] => Ok(b'\t'),
        _ if mostly(&|row| words(row) == [true; 2]) => Ok(BLANKS),
        [] if mostly(&|row| words(row).len() < 2 && row.contains(&b':')) => Ok(b':'),
        [] => Ok(BLANKS),
        [only] => Ok(only),
        [first, second, ..] => {
            // A header has the delimiter alone, and a blank after a mark makes it punctuation, as in `Li, Ann;Wu, Bo`.
            let merits = |mark: u8| {
                let is_tight = mostly(&|row| row.windows(2).any(|pair| pair[0] == mark && pair[1] != b' '));
                (rows.iter().filter(|row| separates(mark, row)).count(), is_tight)
            };
            let beats = |(rows, is_tight), other: (usize, bool)| (rows, is_tight) > other && is_tight >= other.1;
            let best =
                common.iter().find(|&&mark| common.iter().all(|&it| it == mark || beats(merits(mark), merits(it))));
            best.copied().ok_or_else(|| {
                let [first, second] = [first, second].map(|mark| quoted(&[mark]));
                let doubt =
                    format!("either {first} or {second} could separate the columns; say which with `--delimiter`");
                report.error(Place::line_start(last.number), doubt)
            })
        }
    }
}

/// The line without its quoted text, NetworkX's attributes and a closing comment.
fn bare(line: Line) -> Vec<u8> {
    let pieces = Vec::from_iter(line.bytes.split(|&byte| byte == b'"'));
    // A quote that is never closed hides nothing.
    let mut bare = Vec::from_iter(pieces.iter().copied().step_by(1 + pieces.len() % 2)).join(&b'_');
    let ends = |&at: &usize| matches!(bare[at..], [b'{', b'\'' | b'_' | b'}', ..] | [b' ', b'#', b' ', ..]);
    bare.truncate((0..bare.len()).find(ends).unwrap_or(bare.len()));
    bare
}

/// Whether the row's commas are all within numbers that something else separates, as in `a;b;0,5`.
fn has_decimal_commas(row: &[u8]) -> bool {
    let pieces = Vec::from_iter(row.split(|byte| b"\t;| ".contains(byte)).filter(|piece| !piece.is_empty()));
    let is_number =
        |bytes: &&[u8]| !bytes.ends_with(b",") && number(Word { bytes, place: Place::line_start(0) }).is_some();
    (pieces.len() > 2 || row.contains(&b';') || (pieces.len() == 2 && pieces.iter().all(is_number)))
        && pieces.iter().filter(|piece| piece.contains(&b',')).all(is_number)
}
