//! Tells a file's format from its content, then from its extension, then from what the caller wants.

use krom_core::base::Result;

use super::report::{Place, Report};
use super::text::{Line, Text};
use super::{Choice, Format, features, foreign, networks, opb, open_psa};

pub(super) const SAMPLE_LINES: usize = 1000;
pub(super) const FOUND_WCNF: &str = "expected a CNF formula, found a weighted one (WCNF), which `maxsat` reads";
const FOUND_DNF: &str = "found a formula in disjunctive normal form (DNF), which only `maxsat` reads";
pub(super) const COMPRESSED: [&str; 6] = ["gz", "xz", "lzma", "bz2", "zst", "zstd"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Formula,
    Weighted,
    /// CNF or WCNF, each as it is.
    AnyFormula,
    Circuit,
    /// A circuit or a CNF formula.
    Queried,
    Graph,
    Qubo,
}

/// The format to parse; an error if the file holds another kind of problem than is wanted.
pub(super) fn format(
    text: &mut Text,
    report: &Report,
    wanted: Wanted,
    given: Option<Format>,
    choice: &Choice,
) -> Result<Format> {
    let given = if given.is_none() && wanted == Wanted::Graph {
        Some(super::graph::detect(text, choice, report)?)
    } else {
        given
    };
    // Where only one format will do, it need not be seen: the sample merely makes for a better message.
    let least = usize::from(wanted != Wanted::Formula);
    let banner = text.sample(least..=1, |line| !line.first_word().is_empty())?;
    let is_matrix = banner.first().is_some_and(|line| line.first_word().is_any(&["%%MatrixMarket", "%MatrixMarket"]));
    if wanted == Wanted::Qubo
        && given.is_none()
        && !is_matrix
        && let Some(format) = super::qubo::detect(text, choice, report)?
    {
        return Ok(format);
    }
    let opening = text.sample(least..=SAMPLE_LINES, |line| !line.first_word().is_empty())?;
    let model = features::shown(&opening).or(open_psa::is_shown(&opening).then_some(Format::OpenPsa));
    let model = model.or(networks::shown(&opening)).or(opb::is_shown(&opening, report.file).then_some(Format::Opb));
    let may_be_foreign = model.is_none() && !matches!(wanted, Wanted::Graph | Wanted::Qubo);
    if may_be_foreign {
        foreign::refuse(foreign::model(&opening).or_else(|| foreign::clafer(&opening)), &opening, report)?;
    }
    let lines = text.sample(least..=SAMPLE_LINES, |line| !line.is_blank_or_comment())?;
    let shown = if is_matrix { Some(Format::MatrixMarket) } else { model.or_else(|| by_content(&lines, wanted)) };
    let start = Place::line_start(lines.first().map_or(1, |line| line.number));
    foreign::refuse(foreign::name(&lines).filter(|_| may_be_foreign), &lines, report)?;
    if shown == Some(Format::Dnf) && may_be_foreign && given.is_some_and(|given| given != Format::Dnf) {
        return Err(report.error(start, "the header is that of a DNF, but another format was asked for"));
    }
    let format = given.or(shown).or_else(|| by_extension(report.file)).unwrap_or(match wanted {
        Wanted::Formula | Wanted::AnyFormula => Format::Cnf,
        Wanted::Weighted => Format::Wcnf,
        Wanted::Circuit | Wanted::Queried => Format::D4,
        Wanted::Graph => Format::EdgeList,
        Wanted::Qubo => Format::BiqMac,
    });
    let mismatch = match (format, wanted) {
        (
            Format::BiqMac | Format::Qbsolv | Format::Qubist | Format::Coo | Format::Matrix | Format::MatrixMarket,
            Wanted::Qubo,
        ) => {
            return Ok(format);
        }
        (Format::Dnf, Wanted::Weighted) => return Ok(format),
        (Format::Dnf, _) => FOUND_DNF,
        (Format::BiqMac | Format::Qbsolv | Format::Qubist | Format::Coo, _) => "found a QUBO, which `qubo` reads",
        (Format::D4 | Format::C2d, Wanted::Circuit | Wanted::Queried) => return Ok(format),
        (Format::D4 | Format::C2d, _) => "found a circuit, which `query` reads, or `check` after its formula",
        (_, Wanted::Qubo) => {
            "expected a QUBO (`biqmac`, `qbsolv`, `qubist`, `matrix`, `mtx` or `coo`), found a formula or a graph"
        }
        (_, Wanted::Circuit) => "expected a circuit in the d4 or c2d format, which `compile` makes from a CNF formula",
        (Format::Cnf | Format::Wcnf | Format::Opb, Wanted::Graph) => "expected a graph, found a formula",
        (_, Wanted::Graph) if format.is_feature_model() => "expected a graph, found a feature model",
        (Format::OpenPsa | Format::Uai | Format::Bif, Wanted::Graph | Wanted::Weighted) => {
            "found a fault tree or a network of probabilities, which `count` and `query` read"
        }
        (Format::Wcnf, Wanted::Formula | Wanted::Queried) => FOUND_WCNF,
        _ if format.is_formula() || format == Format::Wcnf || wanted == Wanted::Graph => return Ok(format),
        _ => "expected a formula, found a graph, which the `graph` commands read",
    };
    Err(report.error(start, mismatch))
}

fn by_content(lines: &[Line], wanted: Wanted) -> Option<Format> {
    // In an edge list, `p`, `e` and `h` may be the names of vertices, so a keyword alone proves nothing.
    let has_shape = |line: &Line, keyword: &str| {
        line.first_word().is(keyword) && line.words().skip(1).take(2).filter(|word| word.is_natural()).count() == 2
    };
    let first = lines.first()?;
    match first.words().take(5).collect::<Vec<_>>()[..] {
        [nnf, _, _, _, ..] if nnf.is("nnf") && has_shape(first, "nnf") => return Some(Format::C2d),
        [node, _, end, ..] if node.is_any(&["o", "a", "t", "f"]) && end.is("0") => {
            return Some(Format::D4);
        }
        [p, kind, ..] if p.is("p") && kind.is_any(&["cnf", "cnf+", "pcnf", "wpcnf", "pwcnf"]) => {
            return Some(Format::Cnf);
        }
        // The counting competition of 2020 used this header too. Its `w` lines may stand anywhere, so a job that can take
        // only that reading looks for them to the end.
        [p, kind, _, _]
            if p.is("p")
                && kind.is("wcnf")
                && (matches!(wanted, Wanted::Formula | Wanted::Queried)
                    || lines.iter().any(|line| line.first_word().is("w"))) =>
        {
            return Some(Format::Cnf);
        }
        [p, kind, ..] if p.is("p") && kind.is_any(&["wcnf", "wcnf+"]) => return Some(Format::Wcnf),
        [p, kind, ..] if p.is("p") && kind.is("dnf") => return Some(Format::Dnf),
        [p, kind, ..] if p.is("p") && kind.is("qubo") => return Some(Format::Qbsolv),
        [p, kind, ..] if p.is("p") && kind.is_any(&["edge", "edges", "col", "tw", "td", "tdp"]) => {
            return Some(Format::DimacsGraph);
        }
        [p, _, vertices, edges, ..] if p.is("p") && vertices.is_natural() && edges.is_natural() => return None,
        _ => {}
    }
    if lines.iter().all(|line| has_shape(line, "e")) {
        return Some(Format::DimacsGraph);
    }
    lines.iter().any(|line| line.first_word().is("h")).then_some(Format::Wcnf)
}

/// In lower case, and without those of compression.
pub(super) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let extensions = name.split_once('.').map_or("", |(_, extensions)| extensions);
    extensions.rsplit('.').find(|extension| !COMPRESSED.contains(extension)).unwrap_or_default().into()
}

fn by_extension(name: &str) -> Option<Format> {
    match extension(name).as_str() {
        "cnf" | "dimacs" => Some(Format::Cnf),
        "wcnf" => Some(Format::Wcnf),
        "opb" | "wbo" => Some(Format::Opb),
        "uai" => Some(Format::Uai),
        "bif" => Some(Format::Bif),
        "opsa" => Some(Format::OpenPsa),
        "dnf" => Some(Format::Dnf),
        "uvl" => Some(Format::Uvl),
        "qh" | "qubist" => Some(Format::Qubist),
        "col" | "clq" | "gr" | "mis" => Some(Format::DimacsGraph),
        "rudy" | "rud" | "mc" => Some(Format::Rudy),
        "mtx" => Some(Format::MatrixMarket),
        "csv" | "tsv" | "edges" | "edgelist" => Some(Format::EdgeList),
        "signed-graph" => Some(Format::SignedGraph),
        _ => None,
    }
}
