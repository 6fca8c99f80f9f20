//! Edge lists and CSV files: two vertex names a row. The vertices are the names that appear.

use krom_core::base::Result;

use super::first_row::FirstRow;
use super::layout::Layout;
use super::names::Names;
use super::sense::MAX_UNNAMED_COLUMNS;
use super::table::{is_row, is_tagged};
use super::weights::{Spelling, is_weight};
use super::{Choice, Edges};
use crate::detect::SAMPLE_LINES;
use crate::report::{Place, Report, quoted};
use crate::row::{BLANKS, Splitter};
use crate::text::{Line, Text, Word};

/// Splitting a row takes many times its size.
const MAX_ROW_BYTES: usize = 1 << 20;

/// If the text opens as KONECT's files do, whether it is bipartite: its two columns then number different vertices.
pub(super) fn konect_kind(text: &mut Text) -> Result<Option<bool>> {
    let lines = text.sample(1..=1, |line| !line.first_word().is_empty())?;
    let banner = lines.first().and_then(|line| Some(Line { bytes: line.whole().bytes.strip_prefix(b"%")?, ..*line }));
    let kind = banner.map(Line::first_word).filter(|kind| kind.is_any(&["bip", "sym", "asym"]));
    Ok(kind.map(|kind| kind.is("bip")))
}

pub(super) fn read(text: &mut Text, choice: &Choice, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let konect = konect_kind(text)?;
    let is_trusted = choice.is_format_given || konect.is_some() || edges.weights.spelling == Spelling::Parity;
    let wanted = |line: &Line| is_row(line) || (is_tagged(line) && line.bytes.len() <= MAX_ROW_BYTES);
    let mut sample = text.sample(1..=SAMPLE_LINES, wanted)?;
    if sample.iter().all(|line| is_tagged(line) && !line.bytes[1..].contains(&b'#')) {
        sample = text.sample(1..=SAMPLE_LINES, is_row)?;
    }
    sample.iter().try_for_each(|&line| check_length(line, report))?;
    let layout = Layout::infer(&sample, choice, is_trusted, report)?;
    if layout.separator == b',' && edges.weights.spelling == Spelling::Any {
        edges.weights.spelling = Spelling::WithoutCommas;
    }
    edges.weights.notes.doubts.extend(layout.columns.doubt.clone());
    let mut rows = Rows { layout, choice, is_bipartite: konect == Some(true), is_trusted, state: State::default() };
    let mut splitter = Splitter::new(rows.layout.separator);
    while let Some(line) = text.next_line()? {
        if !is_trusted && rows.state.counted_rows >= SAMPLE_LINES && line.whole().is("#") {
            // Only here does a file too long for the sample show what it is.
            let fault = "found a graph in the Trivial Graph Format (TGF), which krom does not read";
            return Err(report.error(line.whole().place, fault));
        }
        let layout = &rows.layout;
        let is_comment = !(is_row(&line) || is_tagged(&line)) || (layout.is_numeric && line.first_word().is("c"));
        if is_comment || line.number <= layout.preamble_end {
            continue;
        }
        if is_tagged(&line) && !layout.has_hashtags {
            rows.pass_over(line, &mut splitter, report);
            continue;
        }
        check_length(line, report)?;
        let fields =
            splitter.split(line).ok_or_else(|| report.expected("a closing quote in this row", line.whole()))?;
        if fields.len() > usize::from(is_tagged(&line)) {
            rows.add(line, &fields, edges, report)?;
        }
    }
    rows.finish(edges, report)
}

struct Rows<'a> {
    layout: Layout,
    choice: &'a Choice,
    is_bipartite: bool,
    is_trusted: bool,
    state: State,
}

#[derive(Default)]
struct State {
    names: Names,
    first_row: Option<FirstRow>,
    /// The number of rows, so long as each has started with its own number.
    counted_rows: usize,
    has_unread_columns: bool,
    has_doubtful_comment: bool,
}

impl Rows<'_> {
    /// Skips a comment that starts like a hashtag, and says so once if it could be an edge.
    fn pass_over(&mut self, line: Line, splitter: &mut Splitter, report: &mut Report) {
        let (layout, state) = (&self.layout, &mut self.state);
        let width = layout.named_columns.or(state.first_row.as_ref().map(|row| row.width));
        if width.is_some()
            && !(layout.is_numeric || state.has_doubtful_comment || line.bytes.len() > MAX_ROW_BYTES)
            && splitter.split(line).map(|fields| fields.len()) == width
        {
            state.has_doubtful_comment = true;
            let row = line.whole();
            report.warn(
                row.place,
                format!("taking {} as a comment; quote a name that starts with `#`", quoted(row.bytes)),
            );
        }
    }

    fn add(&mut self, line: Line, fields: &[Word], edges: &mut Edges, report: &mut Report) -> Result<()> {
        let (columns, next) = (&self.layout.columns, edges.graph.edges.len() + 1);
        let is_counting = self.state.counted_rows + 1 == next && fields[0].parse() == Some(next);
        self.state.counted_rows = if is_counting { next } else { 0 };
        let mut ends = [0; 2];
        for ((end, column), side) in ends.iter_mut().zip(columns.ends).zip([b"L", b"R"]) {
            let name = vertex_name(fields, column, line, report)?;
            if !self.is_trusted && self.layout.named_columns.is_none() && is_fragment(name) {
                let what = "a vertex name, not a piece of a tuple, list or dictionary (if it is a name, give the format \
                            `edge-list`)";
                return Err(report.expected(what, name));
            }
            let sided = self.is_bipartite.then(|| [side, name.bytes].concat());
            *end = self.state.names.number(Word { bytes: sided.as_deref().unwrap_or(name.bytes), ..name }, report);
        }
        let has_attributes = columns.ends == [0, 1] && fields.get(2).is_some_and(|field| field.starts_with_any(b"{"));
        let weight = if has_attributes {
            edges.weights.of_attributes(line, fields[2], self.choice.edge_weight.as_deref(), report)
        } else {
            let left_out = Word { bytes: &[], place: Place { line: line.number, column: line.bytes.len() as u64 + 1 } };
            let field = |column: Option<usize>| column.map(|column| fields.get(column).copied().unwrap_or(left_out));
            edges.weights.of_edge(field(columns.weight), field(columns.sign), report)
        };
        let place = fields[columns.ends[0]].place;
        if !has_attributes {
            self.check_width(fields, report)?;
        }
        self.state.first_row.get_or_insert_with(|| FirstRow::new(line, fields, self.layout.columns.ends));
        edges.add(ends, weight, place, report)
    }

    /// Refuses or reports the fields that neither a header nor the caller accounts for.
    fn check_width(&mut self, fields: &[Word], report: &mut Report) -> Result<()> {
        let Layout { named_columns, separator, .. } = self.layout;
        let is_chosen = self.choice.columns.is_some();
        let most = named_columns.map_or(if is_chosen { usize::MAX } else { MAX_UNNAMED_COLUMNS }, |named| named.max(3));
        if let Some(&extra) = fields.get(most) {
            return Err(report.expected(
                "the end of a row that gives one edge (adjacency lists are not read; a wider table needs `--columns`)",
                extra,
            ));
        }
        if is_chosen || named_columns.is_some() || fields.len() == 2 || (fields.len() == 3 && is_weight(fields[2])) {
            return Ok(());
        }
        if let Some(late) = fields.get(3).filter(|late| late.starts_with_any(b"{")) {
            return Err(
                report.error(late.place, "three words come before these attributes; quote names that contain blanks")
            );
        }
        if !std::mem::replace(&mut self.state.has_unread_columns, true) {
            let advice = if separator == BLANKS { "; quote names that contain blanks" } else { "" };
            let message = if is_weight(fields[2]) {
                format!("taking the first three columns as the edge and its weight, and ignoring the rest{advice}")
            } else {
                format!("taking the first two columns as the edge; the rest is not a weight{advice}")
            };
            report.warn(fields[2].place, message);
        }
        Ok(())
    }

    fn finish(self, edges: &mut Edges, report: &mut Report) -> Result<()> {
        edges.graph.names = self.state.names.into_list();
        let Some(row) = self.state.first_row else {
            return report.tolerate(Place::line_start(1), "the file lists no edges".into(), "using the empty graph");
        };
        if let Some(name) = self.choice.edge_weight.as_ref().filter(|_| edges.weights.notes.first.is_none()) {
            return Err(report.error(row.place, format!("no edge has the attribute {}", quoted(name.as_bytes()))));
        }
        if self.layout.named_columns.is_none() && !self.is_bipartite {
            row.warn_if_it_may_be_a_header(self.layout.separator, edges, report);
        }
        Ok(())
    }
}

/// Whether a name opens or closes a bracket without the other, or is a dictionary: `(0,` is half of the node `(0, 1)`.
fn is_fragment(name: Word) -> bool {
    let lacks = |bracket| !name.bytes.contains(&bracket);
    match name.bytes {
        [b'{', b'}' | b'\'' | b'"', ..] => true,
        [b'(', ..] => lacks(b')'),
        [b'[', ..] => lacks(b']'),
        [b'{', ..] => lacks(b'}'),
        _ => false,
    }
}

pub(super) fn check_length(row: Line, report: &Report) -> Result<()> {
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
        _ => Err(report.expected("two vertices in this row (adjacency lists are not read)", line.whole())),
    }
}
