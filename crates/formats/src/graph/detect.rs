//! Tells a graph file's format: by a mark that it carries, by its shape, by its extension, and last as an edge list.

use krom_core::base::{Error, Result};

use super::konect::Konect;
use super::{foreign, gml, graph6, metis, sif};
use crate::detect::{SAMPLE_LINES, extension};
use crate::report::{Place, Report};
use crate::table::{Table, is_matrix, is_row};
use crate::text::{Line, Text, Word};
use crate::{Choice, Format};

/// The format, which is a formula's or a QUBO's if the file holds one. An error names a format that is not read, or
/// the two between which the file leaves the choice open.
pub(crate) fn detect(text: &mut Text, choice: &Choice, report: &Report) -> Result<Format> {
    if let Some(format) = by_mark(text, report)? {
        return Ok(format);
    }
    let extension = extension(report.file);
    let named = by_extension(&extension);
    // Choosing columns or a delimiter says that the file is a table, unless it is plainly something else.
    let is_table = choice.columns.is_some() || choice.delimiter.is_some();
    let named = named.filter(|&format| !is_table || format != Format::Sif);
    if let Some(format @ (Format::Metis | Format::Sif)) = named {
        return Ok(format);
    }
    if Konect::of(text, report)?.is_some() || (named == Some(Format::EdgeList) && choice.columns.is_some()) {
        return Ok(Format::EdgeList);
    }
    if metis::is_shown(text, report)? {
        return Ok(Format::Metis);
    }
    let is_content = |line: &Line| if is_table { is_filled(line) && is_row(line) } else { !line.is_blank_or_comment() };
    if let Some(format) = by_numbered_rows(&text.sample(1..=SAMPLE_LINES, is_content)?) {
        return Ok(format);
    }
    if let Some(format) = named.filter(|&format| format != Format::EdgeList) {
        return Ok(format);
    }
    if choice.columns.is_some() {
        return Ok(Format::EdgeList);
    }
    if let Some(name) = foreign::by_extension(&extension) {
        return Err(refusal(name, report));
    }
    if foreign::may_be_lgl(&text.sample(1..=SAMPLE_LINES, is_filled)?) {
        let doubt = "this looks like an LGL graph, which krom does not read; if its `#` lines are only comments, use \
                     the format `edge-list`";
        return Err(report.error(Place::line_start(1), doubt));
    }
    if named.is_none() && !is_table && sif::is_shown(&text.sample(1..=SAMPLE_LINES, sif::is_row)?) {
        return Ok(Format::Sif);
    }
    Ok(if is_matrix(&Table::sample(text, choice, report)?, report)? { Format::Matrix } else { Format::EdgeList })
}

fn is_filled(line: &Line) -> bool {
    !line.first_word().is_empty()
}

fn refusal(name: &str, report: &Report) -> Error {
    let advice = "save the graph as an edge list, GraphML or GML";
    report.error(Place::line_start(1), format!("found {name}, which krom does not read; {advice}"))
}

/// The formats that announce themselves.
fn by_mark(text: &mut Text, report: &Report) -> Result<Option<Format>> {
    let lines = text.sample(1..=SAMPLE_LINES, is_filled)?;
    let rows = Vec::from_iter(lines.iter().copied().filter(|line| !line.first_word().starts_with_any(b"#%")));
    let starts = |lines: &[Line], marks| lines.first().is_some_and(|line| line.first_word().is_any(marks));
    let format = match foreign::xml_kind(&lines) {
        Some("GraphML") => Format::GraphMl,
        Some(name) => return Err(refusal(name, report)),
        None if starts(&lines, &["%%MatrixMarket", "%MatrixMarket"]) => Format::MatrixMarket,
        None if rows.iter().any(|row| row.first_word().is_any(&["*Vertices", "*Network"])) => Format::Pajek,
        None if gml::is_shown(&rows) => Format::Gml,
        None if !lines.is_empty() && lines.iter().all(|&line| graph6::is_shown(line)) => Format::Graph6,
        None => {
            crate::foreign::refuse(crate::foreign::model(&lines), &lines, report)?;
            let foreign = foreign::by_content(&lines);
            let header = text.sample(1..=1, |line| !line.is_blank_or_comment())?.first().and_then(|&it| by_header(it));
            return foreign.filter(|_| header.is_none()).map_or(Ok(header), |name| Err(refusal(name, report)));
        }
    };
    Ok(Some(format))
}

/// In an edge list `p` may be the name of a vertex, so that keyword alone proves nothing.
fn by_header(line: Line) -> Option<Format> {
    match line.words().take(5).collect::<Vec<_>>()[..] {
        [nnf, nodes, edges, _, ..] if nnf.is("nnf") && nodes.is_natural() && edges.is_natural() => Some(Format::C2d),
        [p, ..] if !p.is("p") => None,
        [_, kind, ..] if kind.is_any(&["cnf", "cnf+", "inccnf", "pcnf", "knf"]) => Some(Format::Cnf),
        [_, kind, ..] if kind.is_any(&["wcnf", "wcnf+", "wpcnf"]) => Some(Format::Wcnf),
        [_, kind, ..] if kind.is("dnf") => Some(Format::Dnf),
        [_, kind, ..] if kind.is("qubo") => Some(Format::Qbsolv),
        [_, kind, ..] if kind.is_any(&["edge", "edges", "col", "tw", "td", "tdp"]) => Some(Format::DimacsGraph),
        [_, _, vertices, edges, ..] if vertices.is_natural() && edges.is_natural() => Some(Format::DimacsGraph),
        _ => None,
    }
}

/// DIMACS edges or clauses without their header, or rudy.
fn by_numbered_rows(lines: &[Line]) -> Option<Format> {
    let (first, others) = lines.split_first()?;
    let has_ends = |line: &Line, from| line.words().skip(from).take(2).filter(|word| word.is_natural()).count() == 2;
    if lines.iter().all(|line| line.first_word().is("e") && has_ends(line, 1)) {
        return Some(Format::DimacsGraph);
    }
    let is_literal = |word: Word| word.parse::<i64>().is_some_and(|literal| literal != 0);
    let is_clause = |line: &Line| {
        let mut rest = line.words().skip(usize::from(line.first_word().is("h"))).skip_while(|&word| is_literal(word));
        rest.next().is_some_and(|end| end.is("0")) && rest.next().is_none()
    };
    let is_no_edge = |line: &Line| line.first_word().is("h") || line.bytes.contains(&b'-');
    if !others.is_empty() && lines.iter().all(is_clause) && lines.iter().any(is_no_edge) {
        return Some(Format::Cnf);
    }
    // One stray line must not turn the size line into an edge: the rudy reader reports it instead.
    let weighted_edges = others.iter().filter(|line| line.words().count() == 3 && has_ends(line, 0)).count();
    let is_size_line = first.words().count() == 2 && has_ends(first, 0);
    // Two numbers may also head the columns of a table with an index: `0 1`, or the labels of the two rows below.
    let labels = others.iter().map(|line| line.first_word().bytes);
    let is_header = first.first_word().is("0")
        || (labels.eq(first.words().map(|word| word.bytes)) && others[0].words().nth(1).is_some_and(|it| it.is("0")));
    (is_size_line && !is_header && 2 * weighted_edges >= lines.len()).then_some(Format::Rudy)
}

/// `.graph` and `.net` are left out, since edge lists bear them as often as METIS and Pajek files do.
fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "cnf" => Format::Cnf,
        "wcnf" => Format::Wcnf,
        "col" | "clq" | "gr" | "mis" => Format::DimacsGraph,
        "rudy" | "rud" | "mc" => Format::Rudy,
        "mtx" => Format::MatrixMarket,
        "csv" | "tsv" | "edges" | "edgelist" => Format::EdgeList,
        "signed-graph" => Format::SignedGraph,
        "metis" | "chaco" => Format::Metis,
        "pajek" | "paj" => Format::Pajek,
        "gml" => Format::Gml,
        "graphml" | "graphmlz" => Format::GraphMl,
        "g6" | "s6" | "d6" | "graph6" | "sparse6" => Format::Graph6,
        "sif" => Format::Sif,
        _ => return None,
    })
}
