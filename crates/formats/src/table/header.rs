//! Finds the titles and the header of an edge list.

use super::columns::matches;
use super::{BLANKS, MAX_PREAMBLE, Row, Table, column, counts_up, known_ends, width};
use crate::choice::Choice;
use crate::numbers::is_weight;

/// The row that has the chosen headings, or names the ends in known words, and how many rows there are up to it.
pub(super) fn named<'a>(table: &'a Table, choice: &Choice) -> Option<(usize, &'a Row)> {
    let rows = &table.rows[..];
    let is_heading = |comment: &&Row| comment.len() == width(rows) && !comment.text.contains(&b':');
    let top =
        (1..).zip(rows.iter().take(MAX_PREAMBLE)).chain(table.comment.iter().filter(is_heading).map(|it| (0, it)));
    let chosen = Vec::from_iter(choice.columns.iter().flatten().filter(|name| choice.position(name).is_none()));
    if !chosen.is_empty() {
        // With none of them in any row, the first that is no title makes the best message.
        let score = |row: &Row| chosen.iter().filter(|name| !matches(&row.words(), name).is_empty()).count();
        return top.min_by_key(|(_, row)| std::cmp::Reverse((score(row), row.len().min(2))));
    }
    // A vertex may well be called `start`, but then it is in other rows too. A title may have any words.
    let mut named = top.filter(|&(count, row)| {
        let room = rows[count..].iter().map(|row| row.room).max().unwrap_or(row.len());
        let is_prose = |[from, to]: [usize; 2]| table.delimiter == BLANKS && from + 1 != to && row.len() != room;
        known_ends(&row.words()).is_some_and(|ends| ends.iter().all(|&end| end < room) && !is_prose(ends))
            && !rows[..count].iter().any(|row| row.len() > 1 && has_vertex(row, &rows[count..]))
    });
    named.clone().filter(|&(count, _)| count > 0).last().or_else(|| named.next())
}

/// How many of the first rows are unlike the edges below them, and the last of those if it is as wide as the edges.
pub(super) fn evident<'a>(rows: &'a [Row], choice: &Choice) -> (usize, Option<&'a Row>) {
    let chosen = |end: usize| choice.columns.as_ref().and_then(|names| choice.position(&names[end]));
    let ends = [0, 1].map(|end| chosen(end).unwrap_or(end));
    let is_unlike = |row: &Row, body: &[Row]| {
        let filled = |it: usize| column(body, it).filter(|cell| !cell.is_empty());
        let heads_numbers = |it: usize| !is_weight(row.cell(it)) && filled(it).all(is_weight);
        let numbers = ends.iter().filter(|&&end| is_weight(row.cell(end))).count();
        let has_corner = row.cell(0).is_empty() && row.len() > 2 && filled(0).count() == body.len();
        let is_pandas = row.cell(0).is("0") && counts_up(row.cells()) && !filled(0).chain(filled(1)).any(is_weight);
        let is_title = row.cells().filter(|cell| !cell.is_empty()).count() < 2;
        let has_heading =
            (0..row.len()).any(|it| !row.cell(it).is_empty() && heads_numbers(it)) && !has_vertex(row, body);
        (numbers == 0 && (is_title || has_heading)) || has_corner || is_pandas || has_row_names(row, body)
    };
    let is_preamble = |&count: &usize| {
        let (preamble, body) = rows.split_at(count);
        width(body) > 1 && preamble.iter().all(|row| is_unlike(row, body))
    };
    let count = (1..rows.len().min(MAX_PREAMBLE + 1)).rfind(is_preamble).unwrap_or(0);
    let (preamble, body) = rows.split_at(count);
    let spans = |row: &&Row| row.len() > 1 && row.room + 1 >= width(body) && body.iter().any(|it| row.len() <= it.room);
    (count, preamble.last().filter(spans))
}

/// Whether one of the first two cells of `row` is among those of `others` that are no copy of it.
fn has_vertex(row: &Row, others: &[Row]) -> bool {
    let names = others.iter().filter(|other| other.text != row.text).flat_map(|other| other.cells().take(2));
    names.filter(|name| !name.is_empty()).any(|name| row.cells().take(2).any(|cell| cell.bytes == name.bytes))
}

/// Whether `header` leaves out a first column that labels the rows, as R's `write.table` and pandas' printed tables do.
/// Under two headings, three columns of numbers may as well be edges with weights.
pub(super) fn has_row_names(header: &Row, body: &[Row]) -> bool {
    let is_quoted = |row: &Row| row.text.starts_with(b"\"") && row.cell(0).is_natural();
    let is_indented = matches!(header.text[..], [b' ' | b'\t', ..]);
    header.len() > 1
        && width(body) == header.room + 1
        && (!header.cells().any(is_weight) || (is_indented && counts_up(header.cells())))
        && (body.iter().all(is_quoted)
            || counts_up(column(body, 0)) && (header.len() > 2 || is_indented || !column(body, 2).any(is_weight)))
}
