//! Works out how an edge list is laid out from its first rows: separator, title and header rows, columns.
//!
//! A row is dropped in silence only if it names its columns in well-known words; any other guess is reported.

use super::weights::is_weight;
use crate::base::Diagnostic;
use crate::formats::report::{Report, quoted};
use crate::formats::row::{BLANKS, Splitter};
use crate::formats::text::{Line, Word};

/// In order of preference: a comma may be a decimal mark, and a blank or colon part of a name.
const SEPARATORS: [u8; 6] = [b'\t', b';', b'|', b',', BLANKS, b':'];
/// At most this many rows come before the first edge.
const MAX_PREAMBLE: usize = 5;
const FIRST_ENDS: [&str; 9] = ["source", "src", "from", "tail", "start", "origin", "parent", "first", "head"];
const SECOND_ENDS: [&str; 10] =
    ["target", "dst", "dest", "destination", "to", "head", "end", "child", "second", "tail"];
const VERTEX_WORDS: [&str; 5] = ["node", "vertex", "id", "name", "endpoint"];
/// In order of preference.
const WEIGHT_WORDS: [&str; 10] =
    ["weight", "weights", "w", "value", "cost", "strength", "capacity", "rating", "score", "coupling"];
const SIGN_WORDS: [&str; 3] = ["sign", "signs", "polarity"];

pub(super) struct Layout {
    pub(super) separator: u8,
    /// The last line of the title and header rows, or 0.
    pub(super) preamble_end: u64,
    /// The columns of an edge's two ends.
    pub(super) ends: [usize; 2],
    pub(super) columns: WeightColumns,
    /// The number of columns, if a header names them.
    pub(super) named_columns: Option<usize>,
    /// Whether the sampled edges are all between numbers, so that `c` starts a comment rather than an edge.
    pub(super) is_numeric: bool,
}

pub(super) struct WeightColumns {
    pub(super) weight: Option<usize>,
    pub(super) sign: Option<usize>,
    /// A warning, if the header calls the weight's column something else.
    pub(super) doubt: Option<Diagnostic>,
}

/// What matters of a sampled row.
struct Shape {
    fields: usize,
    /// How many of the first two fields are whole numbers.
    numbered_ends: usize,
    has_both_ends: bool,
    has_weight: bool,
    header: Option<[usize; 2]>,
    /// The first two fields.
    names: Vec<Vec<u8>>,
}

impl Layout {
    pub(super) fn infer(lines: &[Line], report: &mut Report) -> Self {
        let separator = separator(lines);
        let mut splitter = Splitter::new(separator);
        let rows: Vec<(Line, Shape)> = (lines.iter())
            .filter_map(|&line| {
                let fields = splitter.split(line).filter(|fields| !fields.is_empty())?;
                Some((line, Shape::of(&fields)))
            })
            .collect();
        let body = || {
            let rows = rows.iter().filter(|(line, _)| !line.first_word().is("c"));
            rows.enumerate().skip_while(|(index, (_, shape))| *index < MAX_PREAMBLE && shape.numbered_ends < 2)
        };
        let is_numeric = body().next().is_some() && body().all(|(_, (_, shape))| shape.numbered_ends == 2);
        let columns = WeightColumns { weight: Some(2), sign: None, doubt: None };
        let mut layout = Self { separator, preamble_end: 0, ends: [0, 1], columns, named_columns: None, is_numeric };
        let Some((_, last)) = rows.last() else { return layout };

        let candidates = rows.iter().filter(|(line, _)| !(is_numeric && line.first_word().is("c")));
        for (line, shape) in candidates.take(MAX_PREAMBLE) {
            // A vertex may well be called `start`, but then it appears in other rows too.
            let is_vertex = |name: &Vec<u8>| {
                rows.iter().any(|(other, shape)| other.bytes != line.bytes && shape.names.contains(name))
            };
            let has_other_names = rows.len() == 1 || rows.iter().any(|(_, other)| other.header.is_none());
            if let Some(ends) = shape.header.filter(|_| has_other_names && !shape.names.iter().any(is_vertex)) {
                (layout.ends, layout.named_columns, layout.preamble_end) = (ends, Some(shape.fields), line.number);
                break;
            }
            let is_unlike_the_edges = !shape.has_both_ends
                || (is_numeric && shape.numbered_ends == 0)
                || (shape.fields > 2 && !shape.has_weight && (last.has_weight || last.fields < shape.fields));
            if !is_unlike_the_edges || !last.has_both_ends || shape.numbered_ends == shape.fields.min(2) {
                break;
            }
            layout.preamble_end = line.number;
            layout.named_columns = (shape.fields == last.fields).then_some(shape.fields);
            if !is_separator_hint(*line) {
                let row = line.whole();
                report.warn(row.place, format!("taking {} as a title or header, not as an edge", quoted(row.bytes)));
            }
        }
        let header = lines.iter().find(|line| line.number == layout.preamble_end && layout.named_columns.is_some());
        if let Some(fields) = header.and_then(|&line| splitter.split(line)) {
            layout.columns = WeightColumns::named(&fields, layout.ends, report);
        }
        layout
    }
}

impl WeightColumns {
    /// The columns that a header names in well-known words, or else the one after the ends.
    fn named(header: &[Word], ends: [usize; 2], report: &Report) -> Self {
        let names = plain_names(header);
        let find = |words: &[&str]| {
            let columns = || (0..names.len()).filter(|column| !ends.contains(column));
            words.iter().find_map(|word| columns().find(|&column| names[column].trim_start_matches("edge") == *word))
        };
        let (weight, sign) = (find(&WEIGHT_WORDS), find(&SIGN_WORDS));
        if weight.or(sign).is_some() {
            return Self { weight, sign, doubt: None };
        }
        let next = ends[0].max(ends[1]) + 1;
        let doubt = header.get(next).map(|name| {
            report.diagnostic(name.place, format!("taking the column {} as the weights", quoted(name.bytes)))
        });
        Self { weight: Some(next), sign, doubt }
    }
}

impl Shape {
    fn of(fields: &[Word]) -> Self {
        Self {
            fields: fields.len(),
            numbered_ends: fields.iter().take(2).filter(|field| field.is_natural()).count(),
            has_both_ends: fields.len() >= 2 && fields[..2].iter().all(|field| !field.is_empty()),
            has_weight: fields.get(2).is_some_and(|&field| is_weight(field)),
            header: end_columns(fields),
            names: fields.iter().take(2).filter(|field| !field.is_empty()).map(|field| field.bytes.to_vec()).collect(),
        }
    }
}

/// Excel's `sep=;` line.
fn is_separator_hint(line: Line) -> bool {
    matches!(line.bytes, [b's', b'e', b'p', b'=', _])
}

/// The first separator that gives two fields in most rows. Numbers between blanks settle it at once.
fn separator(lines: &[Line]) -> u8 {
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

/// The letters and digits of each field, in lower case.
fn plain_names(fields: &[Word]) -> Vec<String> {
    (fields.iter())
        .map(|field| {
            field.bytes.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(|&byte| char::from(byte)).collect()
        })
        .map(|name: String| name.to_ascii_lowercase())
        .collect()
}

/// The columns of the two ends, if this row names them in well-known words.
fn end_columns(fields: &[Word]) -> Option<[usize; 2]> {
    fields.iter().filter(|field| field.bytes.iter().any(u8::is_ascii_alphabetic)).nth(1)?;
    let names = plain_names(fields);
    let without_vertex_words =
        |name: &str| VERTEX_WORDS.iter().fold(name.to_owned(), |name, word| name.replace(word, ""));
    let find = |words: &[&str], except: Option<usize>| {
        (0..names.len())
            .find(|&column| Some(column) != except && words.contains(&without_vertex_words(&names[column]).as_str()))
    };
    // As in `node1,node2` or `Vertex A,Vertex B`.
    let is_numbered = |column: usize, marks: [&str; 2]| {
        names.get(column).is_some_and(|name| name.len() > 1 && marks.contains(&without_vertex_words(name).as_str()))
    };
    if is_numbered(0, ["1", "a"]) && is_numbered(1, ["2", "b"]) {
        return Some([0, 1]);
    }
    let first = find(&FIRST_ENDS, None)?;
    Some([first, find(&SECOND_ENDS, Some(first))?])
}
