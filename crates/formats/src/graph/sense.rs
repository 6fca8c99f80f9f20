//! Whether a table makes sense as a list of edges, where no header and no option says which columns are its ends.

use krom_core::base::{Rational, Result};

use super::table::{Row, Table, is_simple, is_whole, overlap, running_start};
use super::weights::is_weight;
use crate::matrix::Layout;
use crate::numbers::number;
use crate::report::{Report, quoted};
use crate::text::Word;

/// A square of numbers with more rows than this is taken for a matrix on its shape alone.
pub(super) const MAX_DOUBTFUL_SIZE: usize = 12;
/// Two ends, a weight and a time stamp. Wider rows without a header are more likely a matrix or adjacency lists.
pub(super) const MAX_UNNAMED_COLUMNS: usize = 4;

/// The numbers in the last rows and columns of a table. An empty cell is 0.
struct Square(Vec<Vec<Rational>>);

impl Square {
    fn of(rows: &[Row], size: usize, first_column: usize) -> Option<Self> {
        let cell = |word: Word| if word.is_empty() || word.is("NA") { Some(0.into()) } else { number(word) };
        let cells = |row: &Row| (first_column..first_column + size).map(|column| cell(row.field(column))).collect();
        rows[rows.len().checked_sub(size)?..].iter().map(cells).collect::<Option<_>>().map(Self)
    }

    fn is_hollow(&self) -> bool {
        self.0.iter().enumerate().all(|(index, row)| row[index].is_zero())
    }

    fn is_symmetric(&self) -> bool {
        (0..self.0.len()).all(|row| (0..row).all(|column| self.0[row][column] == self.0[column][row]))
    }
}

fn is_unit_or_zero(word: Word) -> bool {
    number(word).is_some_and(|number| [-1, 0, 1].map(Rational::from).contains(&number))
}

/// Whether a small table of a matrix's shape is one, or is an edge list; `None` if it could be either.
pub(super) fn is_matrix(table: &Table, layout: Layout) -> Option<bool> {
    let (size, first) = (layout.size, usize::from(layout.has_row_labels));
    if size == 1 {
        return Some(
            matches!(&table.rows[..], [head, row] if head.field(0).is_empty() && head.field(1).bytes == row.field(0).bytes),
        );
    }
    let Some(square) = Square::of(&table.rows, size, first) else { return Some(true) };
    let body = &table.rows[table.rows.len() - size..];
    let (is_hollow, is_symmetric) = (square.is_hollow(), square.is_symmetric());
    if layout.is_evident {
        // An edge list with pandas' index has such a header, but the index does not match named columns.
        let head = &table.rows[0];
        let is_label = |row: &Row| head.words().iter().any(|label| label.bytes == row.field(0).bytes);
        // Filtering a frame leaves gaps in its index.
        let is_number = |row: &Row| row.field(0).is_natural() && !is_label(row);
        let is_indexed = running_start(body, 0).is_some() || body.iter().all(is_number);
        return match () {
            () if !is_indexed || (is_hollow && (is_symmetric || size > 2)) => Some(true),
            () if is_hollow => None,
            () if !body.iter().all(is_label) => (size <= 3 || !is_symmetric).then_some(false),
            () => (size > 3 && is_symmetric || !head.counts_up(head.len() - size)).then_some(true),
        };
    }
    let cells = || body.iter().flat_map(|row| (first..first + size).map(|column| row.field(column)));
    let is_binary = cells().all(|cell| cell.is_empty() || is_unit_or_zero(cell));
    let has_vertices = body.iter().all(|row| (first..2).all(|column| is_whole(row.field(column))));
    let is_list = has_vertices && is_simple(body, [0, 1]);
    match size {
        2 if is_hollow && (is_symmetric || !is_list) => None,
        2 => (has_vertices && (is_list || !is_binary)).then_some(false),
        _ if is_hollow && (is_symmetric || is_binary || !has_vertices) => Some(true),
        _ if size + first > MAX_UNNAMED_COLUMNS => (is_hollow || is_symmetric || is_binary).then_some(true),
        _ if is_symmetric && (is_binary || !has_vertices) => Some(true),
        _ => (!is_hollow && has_vertices && (is_list || !(is_symmetric || is_binary))).then_some(false),
    }
}

/// Refuses `rows` if the two columns from `first` on are unlikely to be their ends. `has_header` says that the columns
/// are named, though not in known words.
pub(super) fn check(rows: &[Row], first: usize, has_header: bool, report: &Report) -> Result<()> {
    let Some(top) = rows.first() else { return Ok(()) };
    let [left, middle, right] = [first, first + 1, first + 2];
    let all = |column: usize, test: &dyn Fn(Word) -> bool| rows.iter().all(|row| test(row.field(column)));
    let refuse = |column: usize, doubt: &str, ends: [usize; 2]| {
        let (field, [from, to]) = (top.field(column), ends.map(|end| end + 1));
        let advice = format!("choose the two ends, as in `--columns {from},{to}`");
        Err(report.error(field.place, format!("the column of {} {doubt}; {advice}", quoted(field.bytes))))
    };
    let is_wide = all(right, &|word| !word.is_empty() && !word.starts_with_any(b"{"));
    let is_arrow = |word: Word| !word.is_empty() && word.bytes.iter().all(|byte| b"-<>=|~".contains(byte));
    if is_wide && all(middle, &|word| is_arrow(word) || word.is_any(&["→", "←", "↔", "–", "—"])) {
        return refuse(middle, "holds arrows, not vertices", [left, right]);
    }
    if let Some(doubt) = first_oddity(rows, first) {
        return Err(report.error(top.field(left).place, doubt));
    }
    if !is_wide || (!has_header && top.len() > MAX_UNNAMED_COLUMNS) {
        return Ok(());
    }
    let (shared, is_text) = (overlap(rows, [left, middle]), all(right, &|word| !is_weight(word)));
    if first == 0 && may_be_indexed(rows, is_text) {
        return refuse(left, "counts the rows, so it may be an index and not vertices", [middle, right]);
    }
    let is_constant = rows.len() > 1 && all(middle, &|word| word.bytes == top.field(middle).bytes);
    let is_signed = all(middle, &is_weight) && !all(left, &is_weight);
    if shared == 0 && is_text && (overlap(rows, [left, right]) > 0 || is_constant || is_signed) {
        return refuse(middle, "may hold relations, as in the format `sif`, and not vertices", [left, right]);
    }
    let is_numbered = all(middle, &is_whole) && all(right, &is_whole);
    let is_other_kind = is_text && all(left, &is_weight) && !all(middle, &is_weight);
    let has_fourth = has_header && top.len() > first + 3;
    if shared == 0
        && (is_other_kind || (overlap(rows, [middle, right]) > 0 && (is_text || (is_numbered && has_fourth))))
    {
        return refuse(left, "shares no vertex with the next, so it may not be an end", [middle, right]);
    }
    if shared == 0 && is_numbered && all(left, &|word| number(word).is_some()) && !all(left, &is_whole) {
        return refuse(left, "looks like weights, not vertices", [middle, right]);
    }
    Ok(())
}

/// Tables of numbers that are neither square matrices nor edges.
fn first_oddity(rows: &[Row], first: usize) -> Option<&'static str> {
    let width = rows.iter().map(Row::len).max()?;
    // Labels that are numbers in no order make a matrix one row or column too large to be recognised.
    let is_labelled = |(size, column): (usize, usize)| {
        size > 1
            && rows.len() + width == 2 * size + 1
            && Square::of(rows, size, column).is_some_and(|it| it.is_hollow() && (size > 2 || it.is_symmetric()))
    };
    if width <= MAX_DOUBTFUL_SIZE && first == 0 && [(width, 0), (width - 1, 1)].into_iter().any(is_labelled) {
        return Some(
            "this may be an adjacency matrix with numbers for labels on one side; label both sides or neither, or give \
             the format `edge-list`",
        );
    }
    let is_binary = |from: usize| rows.iter().all(|row| (from..width).all(|it| is_unit_or_zero(row.field(it))));
    let has_loop = rows.iter().any(|row| row.field(first).bytes == row.field(first + 1).bytes);
    let has_zero = rows.iter().any(|row| number(row.field(first + 1)).is_some_and(|it| it.is_zero()));
    let is_incidence = rows.len() > 1
        && ((has_loop && is_binary(first))
            || (width > first + 2
                && has_zero
                && is_binary(first + 1)
                && rows.iter().all(|row| !is_weight(row.field(first)))));
    (is_incidence && rows.len() + width > 4).then_some(
        "this looks like an incidence or biadjacency matrix, and krom reads only square adjacency matrices; if its rows \
         are edges, give the format `edge-list`",
    )
}

/// Whether three columns of numbers under two headings may be R's row names and two ends.
pub(super) fn may_have_row_names(rows: &[Row]) -> bool {
    running_start(rows, 0).is_some()
        && rows.iter().all(|row| row.len() == 3 && is_whole(row.field(1)) && is_whole(row.field(2)))
        && (is_simple(rows, [1, 2]) || may_be_indexed(rows, false))
}

/// Whether the first column counts the rows while the next two make as good a graph. A path or a tree with weights
/// counts its rows too.
fn may_be_indexed(rows: &[Row], is_text: bool) -> bool {
    let Some(start) = running_start(rows, 0) else { return false };
    let are_whole = |column| rows.iter().all(|row| is_whole(row.field(column)));
    if is_text || !are_whole(1) || !are_whole(2) {
        return is_text && !are_whole(1);
    }
    let is_quoted = |column| rows[0].line.bytes.get(rows[0].field(column).place.column as usize - 1) == Some(&b'"');
    if is_quoted(0) && !is_quoted(1) {
        return true;
    }
    let (as_ends, as_index) = (overlap(rows, [0, 1]), overlap(rows, [1, 2]));
    let is_graph = is_simple(rows, [1, 2]);
    let steps = rows.iter().zip(start + 1..).filter(|(row, next)| row.field(1).parse() == Some(*next)).count();
    match () {
        () if !is_simple(rows, [0, 1]) => is_graph || as_index > 0,
        () if rows.len() == 1 => start == 0 && is_graph && rows[0].len() > 3,
        () if start == 1 => {
            is_graph && (as_index > as_ends || (as_index > 0 && rows.len() > 8 && 2 * steps < rows.len()))
        }
        () => is_graph && (as_index >= as_ends || steps + 1 < rows.len() || rows[0].len() > 3),
    }
}
