//! The signs of formats that krom does not read, so that none of them passes for an edge list.

use rustc_hash::FxHashSet;

use crate::numbers::number;
use crate::text::{Line, Word};

/// How a file starts, in any case, and what it then is.
const OPENINGS: [(&[u8], &str); 22] = [
    (b"PK\x03\x04", "a ZIP archive, such as an Excel workbook or NumPy's npz"),
    (b"\x93NUMPY", "a NumPy array in binary"),
    (b"PAR1\x15", "a Parquet file"),
    (b"ccopy_reg", "a Python pickle"),
    (b"ccopyreg", "a Python pickle"),
    (b"LEDA.GRAPH", "a LEDA graph"),
    (b"33D32945", "a SteinLib STP file"),
    (b"(tlp ", "a Tulip graph"),
    (b"nodedef>", "a GDF graph"),
    (b"*node data", "a VNA graph"),
    (b"*tie data", "a VNA graph"),
    (b"* #variable=", "a pseudo-Boolean formula (OPB)"),
    (b"\\documentclass", "LaTeX"),
    (b"\\begin{", "LaTeX"),
    (b"@prefix ", "RDF in Turtle"),
    (b"IGRAPH ", "igraph's summary of a graph"),
    (b"!!python/", "YAML"),
    (b"%YAML", "YAML"),
    ("╙".as_bytes(), "NetworkX's drawing in text"),
    ("╟".as_bytes(), "NetworkX's drawing in text"),
    (b"+-- ", "NetworkX's drawing in text"),
    (b"+---", "a table drawn in text"),
];

/// What the file is, if it is known not to be readable. `lines` are its first that are not blank.
pub(super) fn by_content(lines: &[Line]) -> Option<&'static str> {
    let first = lines.first()?.whole().bytes;
    let is_comment = |line: &&Line| {
        line.first_word().starts_with_any(b"#%") || [b"//", b"/*"].iter().any(|it| line.whole().bytes.starts_with(*it))
    };
    let rows = Vec::from_iter(lines.iter().filter(|line| !is_comment(line)).copied());
    let opens = |line: Option<&Line>, opening: &[u8]| {
        line.and_then(|it| it.whole().bytes.get(..opening.len())).is_some_and(|it| it.eq_ignore_ascii_case(opening))
    };
    if let Some((_, name)) = OPENINGS.iter().find(|(it, _)| opens(lines.first(), it) || opens(rows.first(), it)) {
        return Some(name);
    }
    let is_rule = |line: &Line| {
        line.bytes.starts_with(b"|")
            && line.bytes.contains(&b'-')
            && line.bytes.iter().all(|byte| b"|-: ".contains(byte))
    };
    let signs = [
        (matches!(first, [0x80, 2..=5, ..]), "a Python pickle"),
        (rows.iter().take(3).any(|line| line.bytes.contains(&0)), "binary data"),
        (is_dot(&rows), "a Graphviz DOT graph"),
        (rows.first().is_some_and(|row| is_json(row.whole().bytes)), "JSON, or a Python list or dictionary"),
        (is_dl(&rows), "a UCINET DL file"),
        (is_tsplib(&rows), "a TSPLIB file"),
        (rows.get(1).is_some_and(is_rule), "a Markdown table"),
        (is_adjacency_list(lines), "NetworkX's adjacency list"),
        (is_tgf(lines), "a graph in the Trivial Graph Format (TGF)"),
    ];
    signs.into_iter().find_map(|(is_shown, name)| is_shown.then_some(name))
}

pub(super) fn by_extension(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "adjlist" | "multiline_adjlist" => "an adjacency list",
        "lgl" => "an LGL graph",
        "tgf" => "a graph in the Trivial Graph Format (TGF)",
        "dot" | "gv" => "a Graphviz DOT graph",
        "hgr" => "an hMETIS hypergraph",
        "p2g" => "a P2G graph",
        _ => return None,
    })
}

/// The kind of an XML document, by its first element; `None` if the text is not XML.
pub(super) fn xml_kind(lines: &[Line]) -> Option<&'static str> {
    let first = lines.first()?.whole().bytes.strip_prefix(b"<")?;
    let tags = lines.iter().flat_map(|line| line.bytes.split(|&byte| byte == b'<').skip(1));
    let kinds = [("graphml", "GraphML"), ("gexf", "a GEXF graph"), ("gxl", "a GXL graph"), ("svg", "an SVG picture")];
    let kind = |tag: &[u8]| {
        let name = tag.split(|byte| b" \t>/".contains(byte)).next()?.rsplit(|&byte| byte == b':').next()?;
        let is_page = name == b"html" || name == b"table";
        kinds.iter().find(|kind| kind.0.as_bytes() == name).map(|kind| kind.1).or(is_page.then_some("HTML"))
    };
    let has_closing_tag = || tags.clone().any(|tag| tag.starts_with(b"/") || tag.trim_ascii().ends_with(b" />"));
    let known = tags.clone().take(20).find_map(kind);
    known.or_else(|| (matches!(first, [b'?' | b'!', ..]) || has_closing_tag()).then_some("XML that is not GraphML"))
}

fn is_dot(rows: &[Line]) -> bool {
    let mut words = rows.iter().take(2).flat_map(|row| row.words()).skip_while(|word| word.is("strict"));
    let Some(first) = words.next() else { return false };
    let keyword = Word { bytes: first.bytes.split(|&byte| byte == b'{').next().unwrap_or_default(), ..first };
    let opens = |word: Word| word.bytes.contains(&b'{') && !word.bytes.starts_with(b"{'") && word.bytes != b"{}";
    keyword.is_any(&["graph", "digraph"]) && (opens(first) || words.take(12).any(opens))
}

fn is_json(row: &[u8]) -> bool {
    match row {
        [b'{', rest @ ..] => rest.is_empty() || rest.contains(&b':'),
        [b'[', rest @ ..] => rest.trim_ascii_start().first().is_none_or(|next| b"[{(\"']".contains(next)),
        _ => false,
    }
}

fn is_dl(rows: &[Line]) -> bool {
    let words = || rows.iter().take(2).flat_map(|row| row.words());
    words().next().is_some_and(|it| it.is_any(&["dl", "dl,"])) && words().any(|word| word.bytes.contains(&b'='))
}

fn is_tsplib(rows: &[Line]) -> bool {
    let is_dimension = |row: &Line| row.bytes.starts_with(b"DIMENSION") && row.bytes.contains(&b':');
    rows.iter().take(10).any(is_dimension) && rows.iter().any(|row| row.first_word().bytes.ends_with(b"_SECTION"))
}

/// Both of NetworkX's kinds open with the command line, the time and the graph's name, as comments.
fn is_adjacency_list(lines: &[Line]) -> bool {
    matches!(lines, [command, time, ..] if command.bytes.starts_with(b"#") && time.bytes.starts_with(b"# GMT "))
}

/// A line for each vertex, a lone `#`, then edges between those vertices.
fn is_tgf(lines: &[Line]) -> bool {
    let Some(mark) = lines.iter().position(|line| line.whole().is("#")) else { return false };
    let (vertices, edges) = (&lines[..mark], &lines[mark + 1..]);
    let ids = FxHashSet::from_iter(vertices.iter().map(|line| line.first_word().bytes));
    let is_edge = |line: &Line| line.words().take(2).filter(|word| ids.contains(word.bytes)).count() == 2;
    ids.len() == mark
        && !vertices.iter().any(|line| line.first_word().starts_with_any(b"#%"))
        && !edges.is_empty()
        && edges.iter().all(is_edge)
}

/// LGL has a line `# VERTEX` above each vertex's neighbours, which may have a weight each. It then looks like an edge
/// list with comments, but for these: a heading is a name like those below it, and none is listed twice under one.
pub(super) fn may_be_lgl(lines: &[Line]) -> bool {
    let (mut heading, mut neighbours, mut groups) = (None::<Word>, FxHashSet::default(), 0);
    let mut ascends = true;
    for line in lines {
        match (line.words().take(3).collect::<Vec<_>>().as_slice(), heading) {
            (&[mark, vertex], _) if mark.is("#") => {
                groups += usize::from(!neighbours.is_empty());
                neighbours.clear();
                heading = Some(vertex);
            }
            (&[name, ref weight @ ..], Some(heading))
                if weight.len() < 2
                    && weight.iter().all(|&weight| number(weight).is_some())
                    && name.is_natural() == heading.is_natural()
                    && !name.bytes.iter().any(|byte| b",;|:#".contains(byte)) =>
            {
                ascends &= neighbours.insert(name.bytes) && heading.parse::<u64>() <= name.parse();
            }
            _ => return false,
        }
    }
    groups > 0 || (ascends && !neighbours.is_empty())
}
