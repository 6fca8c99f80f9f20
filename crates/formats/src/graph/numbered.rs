//! Graph formats that declare their size and number their vertices from 1.

use krom_core::base::{Error, Result};
use krom_core::formula::MAX_VARIABLES;

use super::Edges;
use crate::report::{Place, Report};
use crate::text::{Text, Word, Words};

#[derive(Clone, Copy)]
struct Header {
    place: Place,
    vertices: usize,
    edges: u64,
}

/// DIMACS (`p edge N M`, `e U V`) and PACE (`p tw N M`, `U V`).
pub(super) fn read_dimacs(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let mut header = None;
    while let Some(line) = text.next_line()? {
        let mut words = line.words();
        let first = words.take_word();
        if line.is_blank_or_comment() {
            continue;
        }
        if first.is("n") {
            if let Err(Error::Input(fault)) = read_vertex_weight(words, header, edges, report) {
                edges.vertex_weights.refuse(|| *fault);
            }
        } else if !first.is("p") {
            let words = if first.is_any(&["e", "a"]) { words } else { line.words() };
            read_edge(words, edges, report, |word| vertex(word, header, report))?;
        } else if header.is_none() && edges.graph.edges.is_empty() {
            words.take_word();
            header = Some(read_sizes(words.take_word(), words, report)?);
        } else {
            return Err(report.error(first.place, "expected an edge, found a header; one header goes before all edges"));
        }
    }
    match header {
        Some(header) => finish(header, edges, report),
        None => {
            let remedy =
                format!("using the {} vertices and {} edges found", edges.graph.vertices, edges.graph.edges.len());
            report.tolerate(Place::line_start(1), "there is no `p` header".into(), &remedy)
        }
    }
}

/// `N M`, then `U V WEIGHT`. Some programs number the vertices from 0, which shows only when a 0 turns up.
pub(super) fn read_rudy(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    // Until the end, a vertex keeps its number in the file.
    let (mut zero, mut has_last) = (None, false);
    let header = read_sized(
        text,
        |mut words, report| read_sizes(words.take_word(), words, report),
        report,
        |words, header, report| {
            read_edge(words, edges, report, |word| {
                let first = usize::from(has_last);
                let count = header.vertices + usize::from(zero.is_none() && !has_last && header.vertices > 0);
                let number = first
                    + report
                        .index(word, "a vertex", first, count)
                        .or_else(|_| report.index(word, "a vertex", usize::from(zero.is_none()), header.vertices))?;
                has_last |= number == header.vertices;
                zero = zero.or((number == 0).then_some(word.place));
                Ok(number)
            })
        },
    )?;
    if let Some(place) = zero {
        edges.graph.first_number = 0;
        report.tolerate(place, "there is a vertex 0".into(), "taking the vertices as numbered from 0")?;
    } else {
        edges.graph.edges.as_flattened_mut().iter_mut().for_each(|end| *end -= 1);
    }
    finish(header, edges, report)
}

/// Matrix Market's `ROWS COLUMNS ENTRIES`, then `ROW COLUMN VALUE`. Every stored entry is an edge.
pub(super) fn read_coordinates(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let read_header = |mut words: Words, report: &Report| {
        let (rows, columns) = (words.take_word(), words.take_word());
        if report.size(rows, "vertices")? != report.size(columns, "vertices")? {
            return Err(report.expected("as many columns as rows in an adjacency matrix", columns));
        }
        read_sizes(rows, words, report)
    };
    let header = read_sized(text, read_header, report, |words, header, report| {
        read_edge(words, edges, report, |word| vertex(word, Some(header), report))
    })?;
    finish(header, edges, report)
}

fn read_sized(
    text: &mut Text,
    read_header: impl Fn(Words, &Report) -> Result<Header>,
    report: &Report,
    mut read_row: impl FnMut(Words, Header, &Report) -> Result<()>,
) -> Result<Header> {
    let mut header = None;
    while let Some(line) = text.next_line()? {
        match header {
            _ if line.is_blank_or_comment() => {}
            None => header = Some(read_header(line.words(), report)?),
            Some(header) => read_row(line.words(), header, report)?,
        }
    }
    let end = Place::line_start(text.lines_read().max(1));
    header.ok_or_else(|| report.error(end, "expected the graph's size, found the end of the file"))
}

fn read_sizes(vertices: Word, mut words: Words, report: &Report) -> Result<Header> {
    let header = Header {
        place: Place::line_start(vertices.place.line),
        vertices: report.size(vertices, "vertices")?,
        edges: report.natural(words.take_word(), "the number of edges")?,
    };
    report.end_of_line(words).map(|()| header)
}

fn vertex(word: Word, header: Option<Header>, report: &Report) -> Result<usize> {
    report.index(word, "a vertex", 1, header.map_or(MAX_VARIABLES, |header| header.vertices))
}

fn read_edge(
    mut words: Words,
    edges: &mut Edges,
    report: &Report,
    mut vertex: impl FnMut(Word) -> Result<usize>,
) -> Result<()> {
    let first = words.take_word();
    let ends = [vertex(first)?, vertex(words.take_word())?];
    let weight = edges.weights.read(words.take_word(), report);
    report.end_of_line(words)?;
    edges.add(ends, weight, first.place, report)
}

/// `n VERTEX WEIGHT`, from after the `n`.
fn read_vertex_weight(mut words: Words, header: Option<Header>, edges: &mut Edges, report: &Report) -> Result<()> {
    let name = words.take_word();
    let weight = edges.vertex_weights.read(words.take_word(), report);
    if edges.graph.vertex_weights.insert(vertex(name, header, report)?, weight).is_some() {
        return Err(report.expected("a vertex that has no weight yet", name));
    }
    report.end_of_line(words)
}

fn finish(header: Header, edges: &mut Edges, report: &mut Report) -> Result<()> {
    edges.graph.vertices = header.vertices;
    report.compare_counts(header.place, header.edges, edges.graph.edges.len(), "edges")
}
