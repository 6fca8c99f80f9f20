//! Works out how an edge list is laid out from its first rows: separator, title and header rows, columns.
//!
//! A row is dropped in silence only if it is plainly a header; any other guess is reported.

use krom_core::base::Result;

use super::columns::{Columns, Header};
use super::headings::{end_columns, later_end_columns};
use super::table::{Row, Table, is_hashtag, is_row, is_tagged, running_start};
use super::weights::is_weight;
use super::{Choice, sense};
use crate::report::{Report, quoted};
use crate::row::{BLANKS, SEPARATORS, Splitter, is_separator_hint};
use crate::text::{Line, Word};

/// At most this many rows come before the first edge.
pub(super) const MAX_PREAMBLE: usize = 5;

pub(super) struct Layout {
    pub(super) separator: u8,
    /// The last line of the title and header rows, or 0.
    pub(super) preamble_end: u64,
    pub(super) columns: Columns,
    /// The number of columns, if a header names them.
    pub(super) named_columns: Option<usize>,
    /// Whether the sampled edges are all between numbers, so that `c` starts a comment rather than an edge.
    pub(super) is_numeric: bool,
    /// Whether some vertices are hashtags, so that `#tea` starts an edge rather than a comment.
    pub(super) has_hashtags: bool,
}

/// What precedes the edges.
#[derive(Default)]
struct Preamble<'a> {
    rows: usize,
    header: Option<Header<'a>>,
    /// The ends, if the header names them.
    ends: Option<[usize; 2]>,
    /// The first column labels the rows.
    has_index: bool,
}

impl Layout {
    /// `lines` include those that start with a hashtag. Unless `is_trusted`, the rows must make sense as edges.
    pub(super) fn infer(lines: &[Line], choice: &Choice, is_trusted: bool, report: &mut Report) -> Result<Self> {
        let plain = Vec::from_iter(lines.iter().copied().filter(is_row));
        let separator = separator(if plain.is_empty() { lines } else { &plain });
        let mut table = Table::split(lines, separator);
        // One line `#from #to` above the edges is a comment.
        let is_evidence = |(index, row): (usize, &Row)| {
            is_hashtag(row.field(1)) && (index > 0 || !is_tagged(&row.line) || lines.len() == 1)
        };
        let has_hashtags = table.rows.iter().enumerate().any(is_evidence);
        table.rows.retain(|row| !is_tagged(&row.line) || (has_hashtags && row.len() > 1));

        let numbered = Columns::numbered_ends(choice);
        let ends = numbered.unwrap_or([0, 1]);
        let body = || {
            let rows = table.rows.iter().filter(|row| !row.line.first_word().is("c"));
            rows.enumerate().skip_while(|(index, row)| *index < MAX_PREAMBLE && numbered_ends(row, ends) < 2)
        };
        let is_numeric = body().next().is_some() && body().all(|(_, row)| numbered_ends(row, ends) == 2);
        table.rows.retain(|row| !(is_numeric && row.line.first_word().is("c")));

        let rows = &table.rows[..];
        let preamble = match Columns::find_header(choice, rows, report)? {
            Some(index) => Preamble::with_header(rows, index),
            None => Preamble::find(rows, ends, is_numeric, report),
        };
        let (body, first) = (&rows[preamble.rows..], usize::from(preamble.has_index));
        let named = preamble.ends.or_else(|| preamble.header.as_ref().and_then(|it| later_end_columns(&it.0)));
        if !is_trusted && choice.columns.is_none() {
            preamble.check(named, rows, report)?;
        }
        let width = body.iter().map(Row::len).max().unwrap_or(0);
        let has_attributes = body.iter().all(|row| row.field(2).starts_with_any(b"{"));
        let ends = named.unwrap_or([first, first + 1]);
        Ok(Self {
            separator,
            preamble_end: rows[..preamble.rows].last().map_or(0, |row| row.line.number),
            columns: Columns::choose(choice, preamble.header.as_ref(), ends, width, has_attributes, report)?,
            named_columns: preamble.header.map(|header| header.0.len()),
            is_numeric,
            has_hashtags,
        })
    }
}

fn numbered_ends(row: &Row, ends: [usize; 2]) -> usize {
    ends.iter().filter(|&&end| row.field(end).is_natural()).count()
}

impl<'a> Preamble<'a> {
    fn with_header(rows: &'a [Row], index: usize) -> Self {
        let (row, body) = (&rows[index], &rows[index + 1..]);
        let mut headings = row.words();
        if is_short_header(row, body) {
            headings.insert(0, Word { bytes: &[], ..headings[0] });
        }
        let (ends, has_index) = (end_columns(&headings), headings[0].is_empty());
        Self { rows: index + 1, header: Some(Header(headings)), ends, has_index }
    }

    fn find(rows: &'a [Row], ends: [usize; 2], is_numeric: bool, report: &mut Report) -> Self {
        let (mut preamble, Some(last)) = (Self::default(), rows.last()) else { return Self::default() };
        let has_both_ends = |row: &Row| ends.iter().all(|&end| !row.field(end).is_empty());
        let has_weight = |row: &Row| is_weight(row.field(ends[0].max(ends[1]) + 1));
        let has_other_names = rows.len() == 1 || rows.iter().any(|row| end_columns(&row.words()).is_none());
        for (index, row) in rows.iter().enumerate().take(MAX_PREAMBLE) {
            let body = &rows[index + 1..];
            // A vertex may well be called `start`, but then it appears in other rows too.
            let is_vertex = |end: usize| {
                let (name, mut others) =
                    (row.field(end).bytes, rows.iter().filter(|it| it.line.bytes != row.line.bytes));
                !name.is_empty() && others.any(|other| (0..2).any(|end| other.field(end).bytes == name))
            };
            let is_known = has_other_names && end_columns(&row.words()).is_some() && !(0..2).any(is_vertex);
            let has_corner = row.field(0).is_empty() && row.len() > 2 && row.len() >= last.len() && !body.is_empty();
            if is_known || has_corner || is_short_header(row, body) {
                return Self::with_header(rows, index);
            }
            let is_pandas = row.counts_up(0) && !body.is_empty() && body.iter().all(|it| numbered_ends(it, ends) == 0);
            let is_heading = |column: usize| !is_weight(row.field(column)) && is_weight(last.field(column));
            let is_unlike_the_edges = !has_both_ends(row)
                || (is_numeric && numbered_ends(row, ends) == 0)
                || (row.len() > 2 && !has_weight(row) && (has_weight(last) || last.len() < row.len()))
                || (row.len() > 2 && !row.words().into_iter().any(is_weight) && (0..row.len()).any(is_heading));
            let is_numbered = numbered_ends(row, ends) == row.len().min(2);
            if !is_pandas && (!is_unlike_the_edges || !has_both_ends(last) || is_numbered) {
                break;
            }
            preamble =
                Self { rows: index + 1, header: (row.len() == last.len()).then(|| Header(row.words())), ..preamble };
            if !is_separator_hint(row.line) {
                let row = row.line.whole();
                report.warn(row.place, format!("taking {} as a title or header, not as an edge", quoted(row.bytes)));
            }
        }
        preamble
    }

    /// Refuses `rows` if their ends are in doubt. They are `named` if the header says which they are.
    fn check(&self, named: Option<[usize; 2]>, rows: &[Row], report: &Report) -> Result<()> {
        let (preamble, body) = rows.split_at(self.rows);
        let Some(top) = body.first() else { return Ok(()) };
        let width = self.header.as_ref().map(|header| header.0.len());
        let heads_a_row = |heading: &&Word| body.iter().any(|row| row.field(0).bytes == heading.bytes);
        let labels = self.header.as_ref().map_or(0, |header| header.0[1..].iter().filter(heads_a_row).count());
        let doubt = match named {
            _ if !self.has_index
                && preamble.last().is_some_and(|row| row.len() == 2)
                && sense::may_have_row_names(body) =>
            {
                "this column has no heading and counts the rows, as R's row names do; choose `--columns 2,3` if it is \
                 those, or `--columns 1,2,3`"
            }
            Some(_) => return Ok(()),
            None if (self.has_index || labels > 1) && !body.iter().all(|row| row.field(0).is_natural()) => {
                "this table labels its rows and its columns, but is no square adjacency matrix; if its rows are edges, \
                 choose their ends with `--columns`"
            }
            None => return sense::check(body, usize::from(self.has_index), width.is_some(), report),
        };
        Err(report.error(top.field(0).place, doubt))
    }
}

/// Whether `row` heads every column but a first that labels the rows, as R's `write.table` and pandas' printed tables
/// have it. Under two headings, three columns of numbers may as well be edges with weights.
fn is_short_header(row: &Row, body: &[Row]) -> bool {
    let is_quoted = |row: &Row| row.line.first_word().starts_with_any(b"\"") && row.field(0).is_natural();
    let has_text = |row: &Row| !is_weight(row.field(2));
    let is_indented = matches!(row.line.bytes, [b' ' | b'\t', ..]) && running_start(body, 0) == Some(0);
    row.len() > 1
        && body.iter().map(Row::len).max() == Some(row.len() + 1)
        && (row.counts_up(0) && is_indented || !row.words().into_iter().any(is_weight))
        && (body.iter().all(is_quoted) && !is_quoted(row)
            || running_start(body, 0).is_some() && (row.len() > 2 || is_indented || body.iter().all(has_text)))
}

/// The first separator that gives two fields in most rows. Numbers between blanks settle it at once.
pub(super) fn separator(lines: &[Line]) -> u8 {
    // With a title and one edge, the edge decides.
    let holds_mostly = |test: &mut dyn FnMut(Line) -> bool| {
        let passes: Vec<bool> = lines.iter().map(|&line| test(line)).collect();
        2 * passes.iter().filter(|&&passed| passed).count() + usize::from(passes.last() == Some(&true)) > passes.len()
    };
    let has_no_other_separator = |line: Line| {
        let mut words = line.words();
        let (ends, third) = ([words.take_word(), words.take_word()], words.take_word());
        // In `a b 0,5` and `a b {'weight': 2, 'sign': 1}` the commas separate nothing.
        let is_weighted_edge = || {
            !line.bytes.contains(&b'\t')
                && !ends.iter().any(|end| end.bytes.iter().any(|byte| b";|,\"".contains(byte)))
                && (third.starts_with_any(b"{") || (is_weight(third) && words.clone().next().is_none()))
        };
        ends.iter().all(|end| end.is_natural()) || is_weighted_edge()
    };
    if holds_mostly(&mut { has_no_other_separator }) {
        return BLANKS;
    }
    let splits = |&separator: &u8| {
        let mut splitter = Splitter::new(separator);
        holds_mostly(&mut |line| {
            // A tab among blanks is just another blank.
            let is_mixed = separator == b'\t' && line.bytes.windows(2).any(|pair| pair == b"\t\t");
            !is_mixed
                && splitter
                    .split(line)
                    .is_some_and(|fields| fields.iter().filter(|field| !field.is_empty()).count() >= 2)
        })
    };
    SEPARATORS.into_iter().find(splits).unwrap_or(BLANKS)
}
