//! The signs of formats that hold a formula or a model of some kind, but that krom does not read.

use krom_core::base::Result;

use super::report::{Place, Report};
use super::text::{Line, is_natural};
use super::xml;

/// What a file is, if its first lines of content show a format of another tool.
pub(super) fn name(lines: &[Line]) -> Option<&'static str> {
    let line = lines.first()?;
    let mut words = line.words();
    let (first, second) = (words.take_word(), words.take_word());
    let starts = |prefix: &str| first.bytes.starts_with(prefix.as_bytes());
    let mentions = |text: &str| mentions(lines, text);
    let header = |kinds: &[&str]| first.is("p") && second.is_any(kinds);
    let is_quantifier = |line: &Line| {
        line.first_word().is_any(&["a", "e", "r", "d"]) && line.words().last().is_some_and(|end| end.is("0"))
    };
    let signs = [
        (
            header(&["inccnf"]),
            "an incremental CNF with cubes (iCNF); drop its `a` lines, and give a cube to `--assume`",
        ),
        (header(&["cnf"]) && lines.get(1).is_some_and(is_quantifier), "a quantified formula (QDIMACS or SDIMACS)"),
        (header(&["gcnf"]), "a group CNF (GCNF)"),
        (header(&["knf", "wknf"]), "a formula with cardinality clauses (KNF); write them as in `p cnf+`"),
        (header(&["sat", "satx", "sate", "satex"]), "a formula in the DIMACS format `sat`"),
        (first.is("net") && mentions("potential"), "a Bayesian network in Hugin's format; save it as BIF"),
        (xml::mentions(lines, &["<BIF", "<smile"]), "a Bayesian network in XMLBIF or XDSL; save it as BIF"),
        (first.is("toplevel"), "a dynamic fault tree in Galileo's format"),
        (first.is_any(&["aag", "aig"]) && second.is_natural(), "an AIGER circuit"),
        (first.is(".model") || starts("INPUT("), "a netlist (BLIF or ISCAS bench)"),
        (starts("(set-") || starts("(declare-") || starts(";") && mentions("(assert"), "an SMT-LIB script"),
        (first.is_any(&["min:", "max:"]), "a linear program in the LP format"),
        (starts("<"), "XML or HTML"),
        (starts("{") || starts("["), "JSON"),
        (first.is_any(&["vtree", "sdd"]) && second.is_natural(), "a vtree or an SDD"),
        (
            first.is("version") && mentions("git-lfs"),
            "a Git LFS pointer in place of the file; fetch it with `git lfs pull`",
        ),
        (line.bytes.get(257..262) == Some(b"ustar"), "a tar archive; unpack it"),
    ];
    signs.into_iter().find(|&(is_shown, _)| is_shown).map(|(_, name)| name)
}

/// What a file is, if it holds a model of another tool that could be mistaken for a table as well as for a formula. The
/// `lines` include comments.
pub(super) fn model(lines: &[Line]) -> Option<&'static str> {
    let first = lines.first()?.whole().bytes;
    let has_line = |keywords: &[&str]| lines.iter().any(|line| line.whole().is_any(keywords));
    let opens = |keywords: &[&str]| lines.iter().any(|line| line.first_word().is_any(keywords));
    let has_objective = opens(&["minimize", "maximize", "minimise", "maximise", "minimum", "maximum", "min", "max"]);
    let is_binary_dimacs = lines.get(1).is_some_and(|line| line.first_word().is_any(&["c", "p"]))
        && is_natural(first)
        && lines.iter().any(|line| line.bytes.starts_with(b"p edge") || line.bytes.starts_with(b"p col"));
    let signs = [
        (
            first.starts_with(b"DIMOD") && first.contains(&0),
            "a model in dimod's binary form; save it with `dimod.serialization.coo`",
        ),
        (
            first.starts_with(b"{") && mentions(lines, "QuadraticModel\""),
            "a model in dimod's JSON; save it with `dimod.serialization.coo`",
        ),
        (is_binary_dimacs, "a graph in binary DIMACS; convert it to the text form"),
        (
            has_objective
                && has_line(&["subject to", "such that", "st", "s.t.", "bounds", "binary", "binaries", "end"])
                || first.starts_with(b"/*") && opens(&["min:", "max:"]),
            "a linear program in the LP format",
        ),
        (has_line(&["ROWS"]) && opens(&["N"]), "a linear program in the MPS format"),
        (has_line(&["%Relationships"]), "a feature model in AFM, the text format of FaMa; export it as UVL"),
        (xml::mentions(lines, &["<feature-model"]), "a feature model in FaMa's XML; export it as UVL"),
    ];
    signs.into_iter().find(|&(is_shown, _)| is_shown).map(|(_, name)| name)
}

/// Clafer marks an optional feature with `?`, and opens a group or an abstract feature with a keyword.
pub(super) fn clafer(lines: &[Line]) -> Option<&'static str> {
    let is_feature = |line: &Line| {
        !line.first_word().is("c")
            && (line.first_word().is_any(&["abstract", "xor", "mux"]) || line.whole().bytes.ends_with(b"?"))
    };
    let is_dimacs = |line: &Line| line.first_word().is("p") || line.whole().bytes.ends_with(b" 0");
    (lines.iter().any(is_feature) && !lines.iter().any(is_dimacs))
        .then_some("a feature model in Clafer; export it as UVL")
}

/// An error if the file that starts with these `lines` has been found to be of the format `name`.
pub(super) fn refuse(name: Option<&str>, lines: &[Line], report: &Report) -> Result<()> {
    let start = Place::line_start(lines.first().map_or(1, |line| line.number));
    name.map_or(Ok(()), |name| Err(report.error(start, format!("krom does not read this format: it is {name}"))))
}

pub(super) fn mentions(lines: &[Line], text: &str) -> bool {
    lines.iter().any(|line| memchr::memmem::find(line.bytes, text.as_bytes()).is_some())
}
