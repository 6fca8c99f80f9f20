//! Edge lists and CSV files: two vertex names a row. The vertices are the names that appear.

use super::Edges;
use super::layout::Layout;
use super::names::Names;
use super::weights::{Spelling, is_weight};
use crate::base::Result;
use crate::formats::detect::SAMPLE_LINES;
use crate::formats::report::{Place, Report, quoted};
use crate::formats::row::{BLANKS, Splitter};
use crate::formats::text::{Line, Text, Word};

/// Splitting a row takes many times its size.
const MAX_ROW_BYTES: usize = 1 << 20;
/// Two ends, a weight and a time stamp. Wider rows without a header are more likely a matrix or adjacency lists.
const MAX_UNNAMED_COLUMNS: usize = 4;

pub(super) fn read(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let sample = text.sample(1..=SAMPLE_LINES, is_row)?;
    sample.iter().try_for_each(|&line| check_length(line, report))?;
    let layout = Layout::infer(&sample, report);
    if layout.separator == b',' && edges.weights.spelling == Spelling::Any {
        edges.weights.spelling = Spelling::WithoutCommas;
    }
    edges.weights.notes.doubts.extend(layout.columns.doubt.clone());
    let mut splitter = Splitter::new(layout.separator);
    let mut names = Names::default();
    let mut first_row = None;
    let mut has_unread_columns = false;
    while let Some(line) = text.next_line()? {
        if !is_row(&line) || line.number <= layout.preamble_end || (layout.is_numeric && line.first_word().is("c")) {
            continue;
        }
        check_length(line, report)?;
        let fields =
            splitter.split(line).ok_or_else(|| report.expected("a closing quote in this row", line.whole()))?;
        if fields.is_empty() {
            continue;
        }
        let mut ends = [0; 2];
        for (end, column) in ends.iter_mut().zip(layout.ends) {
            *end = names.number(vertex_name(&fields, column, line, report)?, report);
        }
        let has_attributes = fields.get(2).is_some_and(|field| field.starts_with_any(b"{"));
        let columns = layout.named_columns.map_or(MAX_UNNAMED_COLUMNS, |named| named.max(3));
        if let Some(&extra) = fields.get(columns).filter(|_| !has_attributes) {
            return Err(report.expected("the end of a row that gives one edge", extra));
        }
        let is_plain = fields.len() == 2 || has_attributes || (fields.len() == 3 && is_weight(fields[2]));
        if !is_plain && layout.named_columns.is_none() && !std::mem::replace(&mut has_unread_columns, true) {
            let advice = if layout.separator == BLANKS { "; quote names that contain blanks" } else { "" };
            let message = if is_weight(fields[2]) {
                format!("taking the first three columns as the edge and its weight, and ignoring the rest{advice}")
            } else {
                format!("taking the first two columns as the edge; the rest is not a weight{advice}")
            };
            report.warn(fields[2].place, message);
        }
        first_row.get_or_insert_with(|| FirstRow::new(line, &fields));
        let weight = if has_attributes {
            edges.weights.of_attributes(line, fields[2], report)
        } else {
            let left_out = Word { bytes: &[], place: Place { line: line.number, column: line.bytes.len() as u64 + 1 } };
            let field = |column: Option<usize>| column.map(|column| fields.get(column).copied().unwrap_or(left_out));
            edges.weights.of_edge(field(layout.columns.weight), field(layout.columns.sign), report)
        };
        edges.add(ends, weight, fields[layout.ends[0]], report)?;
    }
    edges.graph.names = names.into_list();
    match first_row {
        Some(row) if layout.named_columns.is_none() => row.warn_if_it_may_be_a_header(edges, report),
        Some(_) => {}
        None => report.tolerate(Place::line_start(1), "the file lists no edges".into(), "using the empty graph")?,
    }
    Ok(())
}

fn is_row(line: &Line) -> bool {
    let first = line.first_word();
    !first.is_empty() && !first.starts_with_any(b"#%") && !first.bytes.starts_with(b"//")
}

fn check_length(row: Line, report: &Report) -> Result<()> {
    if row.bytes.len() <= MAX_ROW_BYTES {
        return Ok(());
    }
    let fault = format!("this row is past the limit of {} MiB for one edge", MAX_ROW_BYTES >> 20);
    Err(report.error(Place::line_start(row.number), fault))
}

fn vertex_name<'a>(fields: &[Word<'a>], column: usize, line: Line, report: &Report) -> Result<Word<'a>> {
    match fields.get(column) {
        Some(&name) if name.bytes.iter().any(|&byte| byte < b' ' && byte != b'\t') => {
            Err(report.expected("a vertex name", name))
        }
        Some(&name) if !name.is_empty() => Ok(name),
        _ => Err(report.expected("two vertices in this row", line.whole())),
    }
}

/// The first edge, which could have been meant as a header.
struct FirstRow {
    place: Place,
    text: String,
    /// Its two fields, if they are numbers.
    numbers: Option<(usize, usize)>,
    has_weight: bool,
}

impl FirstRow {
    fn new(line: Line, fields: &[Word]) -> Self {
        Self {
            place: line.whole().place,
            text: quoted(line.whole().bytes),
            numbers: fields[0].parse().zip(fields[1].parse()),
            has_weight: fields.get(2).is_some_and(|&field| is_weight(field)),
        }
    }

    fn warn_if_it_may_be_a_header(self, edges: &Edges, report: &mut Report) {
        let Some((first, others)) = edges.graph.edges.split_first().filter(|(_, others)| !others.is_empty()) else {
            return;
        };
        let advice = match self.numbers {
            _ if self.has_weight => return,
            Some((vertices, count)) if count == others.len() && vertices + 2 >= edges.graph.vertices => {
                "if it gives the numbers of vertices and edges, use the format `rudy`"
            }
            None if !others.as_flattened().iter().any(|end| first.contains(end)) => {
                "its names appear nowhere else, so if it is a header, start it with `#`"
            }
            _ => return,
        };
        report.warn(self.place, format!("taking {} as an edge; {advice}", self.text));
    }
}
