//! The words in which headers name the columns of an edge list.

use crate::text::Word;

const FIRST_ENDS: [&str; 9] = ["source", "src", "from", "tail", "start", "origin", "parent", "first", "head"];
const SECOND_ENDS: [&str; 10] =
    ["target", "dst", "dest", "destination", "to", "head", "end", "child", "second", "tail"];
const VERTEX_WORDS: [&str; 5] = ["node", "vertex", "id", "name", "endpoint"];
/// In order of preference.
pub(super) const WEIGHT_WORDS: [&str; 10] =
    ["weight", "weights", "w", "value", "cost", "strength", "capacity", "rating", "score", "coupling"];
pub(super) const SIGN_WORDS: [&str; 3] = ["sign", "signs", "polarity"];
/// Headings of a first column that is no end of an edge.
const OTHER_WORDS: [&str; 14] = [
    "index",
    "unnamed0",
    "row",
    "rowid",
    "edge",
    "edgeid",
    "year",
    "date",
    "time",
    "timestamp",
    "type",
    "layer",
    "weight",
    "sign",
];

/// The letters and digits of each field, in lower case.
pub(super) fn plain_names(fields: &[Word]) -> Vec<String> {
    (fields.iter())
        .map(|field| {
            field.bytes.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(|&byte| char::from(byte)).collect()
        })
        .map(|name: String| name.to_ascii_lowercase())
        .collect()
}

/// The columns of the two ends, if this row names them in well-known words.
pub(super) fn end_columns(fields: &[Word]) -> Option<[usize; 2]> {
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

/// The ends under a header that starts with another column, as `year,state1,state2` does: two headings that differ
/// only in a final `1` and `2` or `a` and `b`, or else the only two that are left.
pub(super) fn later_end_columns(header: &[Word]) -> Option<[usize; 2]> {
    let names = plain_names(header);
    let is_other = |name: &str| OTHER_WORDS.contains(&name) || WEIGHT_WORDS.contains(&name);
    let rest = Vec::from_iter((0..names.len()).filter(|&column| !is_other(&names[column])));
    let is_pair = |pair: &&[usize]| {
        let stem = |end: usize, mark: char| names[pair[end]].strip_suffix(mark);
        [['1', '2'], ['a', 'b']].iter().any(|marks| stem(0, marks[0]).is_some_and(|it| Some(it) == stem(1, marks[1])))
    };
    let has_other_first = rest.first().is_some_and(|&first| first > 0 && OTHER_WORDS.contains(&names[0].as_str()));
    let has_id_first = names.first().is_some_and(|first| first == "id" || first == "x");
    let pair = rest.windows(2).find(is_pair).filter(|_| has_other_first || has_id_first);
    pair.or((has_other_first && rest.len() == 2).then_some(&rest)).map(|pair| [pair[0], pair[1]])
}
