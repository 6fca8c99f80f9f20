//! Tells a file's format from its content, then from its extension, then from what the caller wants.

use super::Format;
use super::report::{Place, Report};
use super::text::{Line, Text};
use crate::base::Result;

pub(super) const SAMPLE_LINES: usize = 1000;
pub(super) const COMPRESSED: [&str; 5] = ["gz", "xz", "bz2", "zst", "zstd"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Formula,
    Weighted,
    /// CNF or WCNF, each as it is.
    AnyFormula,
    Circuit,
    Graph,
    Qubo,
}

/// The format to parse; an error if the file holds another kind of problem than is wanted.
pub(super) fn format(text: &mut Text, report: &Report, wanted: Wanted, given: Option<Format>) -> Result<Format> {
    let given =
        if given.is_none() && wanted == Wanted::Graph { Some(super::graph::detect(text, report)?) } else { given };
    // Where only one format will do, it need not be seen: the sample merely makes for a better message.
    let least = usize::from(wanted != Wanted::Formula);
    let banner = text.sample(least..=1, |line| !line.first_word().is_empty())?;
    let is_matrix = banner.first().is_some_and(|line| line.first_word().is_any(&["%%MatrixMarket", "%MatrixMarket"]));
    let lines = text.sample(least..=SAMPLE_LINES, |line| !line.is_blank_or_comment())?;
    let shown = if is_matrix { Some(Format::MatrixMarket) } else { by_content(&lines, wanted) };
    let format = given.or(shown).or_else(|| by_extension(report.file, wanted)).unwrap_or(match wanted {
        Wanted::Formula | Wanted::AnyFormula => Format::Cnf,
        Wanted::Weighted => Format::Wcnf,
        Wanted::Circuit => Format::D4,
        Wanted::Graph => Format::EdgeList,
        Wanted::Qubo => Format::BiqMac,
    });
    let mismatch = match (format, wanted) {
        (Format::BiqMac | Format::Qbsolv, Wanted::Qubo) => return Ok(format),
        (Format::BiqMac | Format::Qbsolv, _) => "found a QUBO, which `qubo` reads",
        (Format::D4 | Format::C2d, Wanted::Circuit) => return Ok(format),
        (Format::D4 | Format::C2d, _) => "found a circuit, which `query` reads, or `check` after its formula",
        (_, Wanted::Qubo) => "expected a QUBO in the format `biqmac` or `qbsolv`, found a formula or a graph",
        (_, Wanted::Circuit) => "expected a circuit in the d4 or c2d format, which `compile` makes from a CNF formula",
        (Format::Cnf | Format::Wcnf, Wanted::Graph) => "expected a graph, found a formula",
        (Format::Wcnf, Wanted::Formula) => "expected a CNF formula, found a weighted one (WCNF), which `maxsat` reads",
        (Format::Cnf | Format::Wcnf, _) | (_, Wanted::Graph) => return Ok(format),
        _ => "expected a formula, found a graph, which the `graph` commands read",
    };
    Err(report.error(Place::line_start(lines.first().map_or(1, |line| line.number)), mismatch))
}

fn by_content(lines: &[Line], wanted: Wanted) -> Option<Format> {
    // In an edge list, `p`, `e` and `h` may be the names of vertices, so a keyword alone proves nothing.
    let has_shape = |line: &Line, keyword: &str| {
        line.first_word().is(keyword) && line.words().skip(1).take(2).filter(|word| word.is_natural()).count() == 2
    };
    let first = lines.first()?;
    match first.words().take(5).collect::<Vec<_>>()[..] {
        [nnf, _, _, _, ..] if nnf.is("nnf") && has_shape(first, "nnf") => return Some(Format::C2d),
        [node, _, end, ..] if wanted != Wanted::Graph && node.is_any(&["o", "a", "t", "f"]) && end.is("0") => {
            return Some(Format::D4);
        }
        [p, kind, ..] if p.is("p") && kind.is("cnf") => return Some(Format::Cnf),
        [p, kind, ..] if p.is("p") && kind.is("wcnf") => return Some(Format::Wcnf),
        [p, kind, ..] if p.is("p") && kind.is("qubo") => return Some(Format::Qbsolv),
        [p, kind, ..] if p.is("p") && kind.is_any(&["edge", "edges", "col", "tw", "td", "tdp"]) => {
            return Some(Format::DimacsGraph);
        }
        [p, _, vertices, edges, ..] if p.is("p") && vertices.is_natural() && edges.is_natural() => {
            return (wanted == Wanted::Graph).then_some(Format::DimacsGraph);
        }
        _ => {}
    }
    if lines.iter().all(|line| has_shape(line, "e")) {
        return Some(Format::DimacsGraph);
    }
    if wanted != Wanted::Graph {
        return lines.iter().any(|line| line.first_word().is("h")).then_some(Format::Wcnf);
    }
    let is_size_line = first.words().count() == 2 && first.words().all(|word| word.is_natural());
    let is_weighted_edge =
        |line: &Line| line.words().count() == 3 && line.words().take(2).all(|word| word.is_natural());
    // One stray line must not turn the size line into an edge: the rudy reader reports it instead.
    let weighted_edges = lines[1..].iter().filter(|line| is_weighted_edge(line)).count();
    (is_size_line && 2 * weighted_edges >= lines.len()).then_some(Format::Rudy)
}

fn by_extension(name: &str, wanted: Wanted) -> Option<Format> {
    let name = name.to_ascii_lowercase();
    let (_, extensions) = name.split_once('.')?;
    match extensions.rsplit('.').find(|extension| !COMPRESSED.contains(extension))? {
        "cnf" => Some(Format::Cnf),
        "dimacs" if wanted != Wanted::Graph => Some(Format::Cnf),
        "wcnf" => Some(Format::Wcnf),
        "col" | "clq" | "gr" | "mis" => Some(Format::DimacsGraph),
        "rudy" | "rud" | "mc" => Some(Format::Rudy),
        "mtx" => Some(Format::MatrixMarket),
        "csv" | "tsv" | "edges" | "edgelist" => Some(Format::EdgeList),
        "signed-graph" => Some(Format::SignedGraph),
        _ => None,
    }
}
