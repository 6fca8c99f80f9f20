//! Graph formats that declare their size and number their vertices from 1.

use super::Edges;
use crate::base::{Error, Result};
use crate::formats::report::{Place, Report};
use crate::formats::text::{Text, Word, Words};
use crate::formula::MAX_VARIABLES;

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
            read_edge(if first.is_any(&["e", "a"]) { words } else { line.words() }, header, edges, report)?;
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

/// `N M`, then `U V WEIGHT`.
pub(super) fn read_rudy(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    read_sized(text, edges, report, |mut words, report| read_sizes(words.take_word(), words, report))
}

/// A banner, `ROWS COLUMNS ENTRIES`, then `ROW COLUMN VALUE`. Every stored entry is an edge.
pub(super) fn read_matrix_market(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    if let [banner] = text.sample(1..=1, |line| !line.first_word().is_empty())?[..]
        && let Some(dense) = banner.words().find(|word| word.is("array"))
    {
        return Err(report.expected("a `coordinate` matrix", dense));
    }
    read_sized(text, edges, report, |mut words, report| {
        let (rows, columns) = (words.take_word(), words.take_word());
        if report.size(rows, "vertices")? != report.size(columns, "vertices")? {
            return Err(report.expected("as many columns as rows in an adjacency matrix", columns));
        }
        read_sizes(rows, words, report)
    })
}

fn read_sized(
    text: &mut Text,
    edges: &mut Edges,
    report: &mut Report,
    read_header: impl Fn(Words, &Report) -> Result<Header>,
) -> Result<()> {
    let mut header = None;
    while let Some(line) = text.next_line()? {
        match header {
            _ if line.is_blank_or_comment() => {}
            None => header = Some(read_header(line.words(), report)?),
            Some(_) => read_edge(line.words(), header, edges, report)?,
        }
    }
    let end = Place::line_start(text.lines_read().max(1));
    let header = header.ok_or_else(|| report.error(end, "expected the graph's size, found the end of the file"))?;
    finish(header, edges, report)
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

fn read_edge(mut words: Words, header: Option<Header>, edges: &mut Edges, report: &Report) -> Result<()> {
    let first = words.take_word();
    let ends = [vertex(first, header, report)?, vertex(words.take_word(), header, report)?];
    let weight = edges.weights.read(words.take_word(), report);
    report.end_of_line(words)?;
    edges.add(ends, weight, first, report)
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
