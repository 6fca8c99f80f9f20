//! The signs of formats that hold a formula or a model of some kind, but that krom does not read.

use super::text::Line;

pub(super) const SPLOT: &str = "a feature model in SPLOT's XML; export it as UVL or in FeatureIDE's XML";

/// What a file is, if its first lines of content show a format of another tool.
pub(super) fn name(lines: &[Line]) -> Option<&'static str> {
    let line = lines.first()?;
    let mut words = line.words();
    let (first, second) = (words.take_word(), words.take_word());
    let starts = |prefix: &str| first.bytes.starts_with(prefix.as_bytes());
    let mentions = |text: &str| lines.iter().any(|line| memchr::memmem::find(line.bytes, text.as_bytes()).is_some());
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
        (first.is_any(&["BAYES", "MARKOV"]) && second.is_empty(), "a graphical model in the UAI format"),
        (
            first.is("network") && mentions("probability") || first.is("net") && mentions("potential"),
            "a Bayesian network (BIF or Hugin)",
        ),
        (first.is_any(&["aag", "aig"]) && second.is_natural(), "an AIGER circuit"),
        (first.is(".model") || starts("INPUT("), "a netlist (BLIF or ISCAS bench)"),
        (starts("(set-") || starts("(declare-") || starts(";") && mentions("(assert"), "an SMT-LIB script"),
        (
            starts("*") && mentions("#variable")
                || first.is_any(&["min:", "max:"])
                || mentions(" x1 ") && mentions(";"),
            "a pseudo-Boolean problem (OPB)",
        ),
        (starts("<") && mentions("<feature_model"), SPLOT),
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
