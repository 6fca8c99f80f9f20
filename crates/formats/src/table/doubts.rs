//! Tables of a few columns that have the shape of an edge list, and yet could be something else.

use krom_core::base::{Rational, Result};
use rustc_hash::FxHashSet;

use super::{Columns, List, Row, Square, Table, cell_value, column, counts_up, width};
use crate::choice::Choice;
use crate::numbers::number;
use crate::report::{Report, quoted};
use crate::text::Word;

/// A square of numbers with more rows than this is a matrix on its shape alone.
const MAX_DOUBTFUL_SIZE: usize = 12;

/// Whether the table is an adjacency matrix. A few edges can form a square too, and one that could be either is refused.
pub(crate) fn is_matrix(table: &Table, report: &Report) -> Result<bool> {
    let Some(square @ Square { size, labels_agree, .. }) = Square::of(table) else { return Ok(false) };
    let (head, body) = (&table.rows[square.titles], square.body(table));
    let list = List::of(table, &Choice::default(), false, &mut Report::new("", false)).ok();
    if size == 1 || (labels_agree && !counts_up(column(body, 0))) {
        return Ok(labels_agree && (size > 1 || head.cell(0).is_empty()));
    }
    let is_named = list.as_ref().is_some_and(|list| list.columns.named_width.is_some());
    let cells = if size > MAX_DOUBTFUL_SIZE { None } else { Cells::of(body, square.has_row_labels.into()) };
    let Some(cells) = cells else { return Ok(!is_named) };
    let is_plain = cells.is_hollow() || cells.is_symmetric() || cells.is_binary();
    let is_vertex = |cell: Word| !cell.is_empty() && (is_whole(cell) || cell_value(cell).or(number(cell)).is_none());
    let is_indexed_list = list.is_none() && size == 2 && square.has_row_labels && !labels_agree;
    let ends =
        list.map(|list| list.columns.ends).filter(|ends| ends.iter().all(|&end| column(body, end).all(is_vertex)));
    // Without such ends the table is no list. With them, a matrix has a loop or an edge in both directions.
    let verdict = match ends {
        None if is_indexed_list && !cells.is_hollow() => Some(false),
        None if is_plain => Some(true),
        None => (size > 3 && !labels_agree).then_some(false),
        Some(_) if is_named && size > 3 => Some(false),
        Some(_) if labels_agree => (cells.is_hollow() && (size > 2 || cells.is_symmetric())).then_some(true),
        Some(_) if size == 2 && cells.is_hollow() && cells.is_symmetric() => None,
        Some(ends) if is_simple(body, ends) => (size == 2 || !cells.is_hollow()).then_some(false),
        Some(_) if size == 2 => (!cells.is_hollow() && !cells.is_binary()).then_some(false),
        Some(_) => Some(is_plain),
    };
    let doubt = "this square of numbers could be an adjacency matrix or a list of edges; give the format `matrix` or \
                 `edge-list`, or choose the columns";
    verdict.ok_or_else(|| report.error(head.cell(0).place, doubt))
}

/// Refuses a list whose `columns` may not be what their order suggests.
pub(super) fn check(headings: &[Word], body: &[Row], columns: &Columns, report: &Report) -> Result<()> {
    let (Some(top), [left, middle]) = (body.first(), columns.ends) else { return Ok(()) };
    let (right, is_known) = (middle + 1, super::known_ends(headings).is_some());
    let are_whole = |it: usize| column(body, it).all(is_whole);
    let refuse = |odd: usize, doubt: &str, ends: [usize; 2]| {
        let (cell, [from, to]) = (top.cell(odd), ends.map(|end| end + 1));
        let advice = format!("choose the two ends, as in `--columns {from},{to}`");
        Err(report.error(cell.place, format!("the column of {} {doubt}; {advice}", quoted(cell.bytes))))
    };
    let is_hollow =
        |rows: &[Row], first: usize| Cells::of(rows, first).is_some_and(|it| it.is_hollow() && it.is_symmetric());
    let is_bit = |cell: Word| cell.is_any(&["0", "1", "true", "false"]);
    let is_binary = body.iter().all(|row| row.cells().skip(left).all(is_bit)) && body.len() + width(body) > 4 + left;
    let has_index = headings.first().is_some_and(|it| it.is_empty());
    let has_named_rows = has_index && column(body, 0).any(|it| !it.is_empty() && !is_whole(it));
    if !is_known && (has_named_rows || is_binary || is_hollow(&body[1..], 0) || is_hollow(body, 1)) {
        let doubt = "this may be an incidence or biadjacency matrix, or one with numbers for labels on one side, and not a \
                     square adjacency matrix; if its rows are edges, choose their ends with `--columns`";
        return Err(report.error(top.cell(0).place, doubt));
    }
    if columns.named_width > Some(right) || !are_whole(right) {
        return Ok(());
    }
    if left == 0 && are_whole(middle) && may_be_indexed(body, headings.len() == 2) {
        return refuse(left, "counts the rows, so it may be an index and not vertices", [middle, right]);
    }
    // Of two columns that hold whole numbers and a third that does not, those two are the likelier ends.
    let (odd, other) = if are_whole(left) { (middle, left) } else { (left, middle) };
    let is_no_name =
        |cell: Word| number(cell).is_some() || !String::from_utf8_lossy(cell.bytes).contains(char::is_alphanumeric);
    let is_odd = are_whole(other) && !column(body, odd).any(is_whole);
    if is_odd && (overlap(body, [other, right]) > 0 || column(body, odd).all(is_no_name)) {
        return refuse(odd, "is unlike the two others, so it may not hold vertices", [other, right]);
    }
    Ok(())
}

/// Whether the first column counts the rows while the next two make as good a graph. A path or a tree with weights counts
/// its rows too. `is_headless` says that a header has no heading to spare for it.
fn may_be_indexed(rows: &[Row], is_headless: bool) -> bool {
    if !counts_up(column(rows, 0)) {
        return false;
    }
    let (as_ends, as_index, is_graph) = (overlap(rows, [0, 1]), overlap(rows, [1, 2]), is_simple(rows, [1, 2]));
    let steps = rows.windows(2).filter(|pair| pair[0].cell(1).bytes == pair[1].cell(0).bytes).count();
    match () {
        () if !is_simple(rows, [0, 1]) => is_graph || as_index > 0,
        () if !is_graph || is_headless || rows.len() == 1 => is_graph && is_headless,
        () if rows[0].cell(0).is("0") => as_index >= as_ends || steps + 1 < rows.len(),
        () => as_index > as_ends || (as_index > 0 && rows.len() > 8 && 2 * steps < rows.len()),
    }
}

/// The numbers of a small square.
struct Cells(Vec<Vec<Rational>>);

impl Cells {
    /// `None` unless the `rows` are a square of numbers from their `first` column on.
    fn of(rows: &[Row], first: usize) -> Option<Self> {
        let cell = |row: &Row, it: usize| cell_value(row.cell(first + it)).or_else(|| number(row.cell(first + it)));
        let is_square = rows.len() > 1 && rows.iter().all(|row| (row.len()..=row.room).contains(&(first + rows.len())));
        let cells = || rows.iter().map(|row| (0..rows.len()).map(|it| cell(row, it)).collect()).collect::<Option<_>>();
        is_square.then(cells).flatten().map(Self)
    }

    /// Whether the diagonal is all zero, as in a graph without loops.
    fn is_hollow(&self) -> bool {
        self.0.iter().enumerate().all(|(index, row)| row[index].is_zero())
    }

    fn is_symmetric(&self) -> bool {
        (0..self.0.len()).all(|row| (0..row).all(|column| self.0[row][column] == self.0[column][row]))
    }

    fn is_binary(&self) -> bool {
        self.0.iter().flatten().all(|cell| [-1, 0, 1].map(Rational::from).contains(cell))
    }
}

/// A whole number without a sign, in any notation: NumPy writes `1.000e+00`.
fn is_whole(word: Word) -> bool {
    word.is_natural() || number(word).is_some_and(|number| number.0.is_int() && !number.is_negative())
}

/// How many values two columns have in common.
fn overlap(rows: &[Row], columns: [usize; 2]) -> usize {
    let [first, second] = columns.map(|it| FxHashSet::from_iter(column(rows, it).map(|cell| cell.bytes)));
    first.intersection(&second).count()
}

/// Whether two columns make a graph without a self-loop or a repeated edge.
fn is_simple(rows: &[Row], columns: [usize; 2]) -> bool {
    let mut seen = FxHashSet::default();
    let mut pairs = rows.iter().map(|row| columns.map(|column| row.cell(column).bytes));
    pairs.all(|[from, to]| from != to && seen.insert([from.min(to), from.max(to)]))
}
