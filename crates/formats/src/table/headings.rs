//! The words in which headers name the columns of an edge list.

use crate::text::Word;

/// Headings of the first end, each with those of the second. The earlier are the surer.
const ENDS: [(&[&str], &[&str]); 6] = [
    (&["source", "src", "origin"], &["target", "dst", "dest", "destination"]),
    (&["from"], &["to"]),
    (&["tail"], &["head"]),
    (&["parent"], &["child"]),
    (&["first"], &["second"]),
    (&["start"], &["end"]),
];
/// These may stand beside a heading of an end, as in `source_id` or `Node 1`.
const VERTEX_WORDS: [&str; 5] = ["node", "vertex", "id", "name", "endpoint"];
/// In order of preference.
pub(super) const WEIGHT_WORDS: [&str; 10] =
    ["weight", "weights", "w", "value", "cost", "strength", "capacity", "rating", "score", "coupling"];
pub(super) const SIGN_WORDS: [&str; 3] = ["sign", "signs", "polarity"];
/// Headings of other columns that are no end of an edge.
const OTHER_WORDS: [&str; 12] =
    ["index", "unnamed0", "row", "rowid", "edge", "edgeid", "year", "date", "time", "timestamp", "type", "layer"];

/// The letters and digits of a heading, in lower case.
pub(super) fn plain(heading: Word) -> String {
    String::from_utf8_lossy(heading.bytes).to_lowercase().chars().filter(|it| it.is_alphanumeric()).collect()
}

/// The first column whose heading comes to `word` when it is `reduced`. One that is spelt just so wins.
pub(super) fn find(headings: &[Word], word: &str, reduced: impl Fn(Word) -> String) -> Option<usize> {
    let exact = headings.iter().position(|&it| it.bytes == word.as_bytes() && reduced(it) == word);
    exact.or_else(|| headings.iter().position(|&it| reduced(it) == word))
}

/// The columns of the two ends, if the row names them in words that show it to be a header. Of two such pairs the surer
/// must come first, since `start` and `end` may be times and `source` a citation.
pub(crate) fn known_ends(headings: &[Word]) -> Option<[usize; 2]> {
    headings.iter().filter(|it| it.bytes.iter().any(u8::is_ascii_alphabetic)).nth(1)?;
    let reduced = |heading: Word| match plain(heading) {
        name if name.len() > 1 => VERTEX_WORDS.iter().fold(name, |name, word| name.replace(word, "")),
        _ => String::new(),
    };
    let any = |words: &[&str]| words.iter().find_map(|word| find(headings, word, reduced));
    let pairs = Vec::from_iter(ENDS.iter().filter_map(|(first, second)| Some([any(first)?, any(second)?])));
    let mixed = || Some([any(&["source", "src", "origin", "from"])?, any(&["target", "destination", "dest", "to"])?]);
    let numbered =
        || [["1", "2"], ["a", "b"]].iter().any(|marks| headings[..2].iter().map(|&it| reduced(it)).eq(*marks));
    let Some(surest) = pairs.first().copied().or_else(mixed) else { return numbered().then_some([0, 1]) };
    pairs.iter().all(|other| surest.iter().min() <= other.iter().min()).then_some(surest)
}

/// The ends under a row that is known to be a header: known words, the only two columns that could be ends, or the only
/// two whose headings differ just as `state1` and `state2` do, if they come first.
pub(super) fn ends(headings: &[Word]) -> Option<[usize; 2]> {
    let names = Vec::from_iter(headings.iter().copied().map(plain));
    let named = |pair: [&str; 2]| Some([find(headings, pair[0], plain)?, find(headings, pair[1], plain)?]);
    let known = known_ends(headings)
        .or_else(|| [["node1", "node2"], ["u", "v"], ["row", "col"], ["row", "column"]].into_iter().find_map(named));
    let is_other = |column: usize| {
        let name = &*names[column];
        let is_weight = WEIGHT_WORDS.contains(&name) && (name != "w" || column > 1);
        headings[column].is_empty() || is_weight || SIGN_WORDS.contains(&name) || OTHER_WORDS.contains(&name)
    };
    let mut rest = Vec::from_iter((0..names.len()).filter(|&column| !is_other(column)));
    let twin = |&first: &usize| {
        let spelt = |(mark, other)| names[first].strip_suffix(mark).map(|stem| format!("{stem}{other}"));
        let second = [('1', '2'), ('a', 'b'), ('i', 'j')].into_iter().find_map(spelt).filter(|it| it != "2")?;
        Some([first, names.iter().position(|name| *name == second)?])
    };
    let twins = Vec::from_iter(rest.iter().filter_map(twin).take(2));
    if rest.len() > 2 && (rest.len() == 3 || ["id", "x"].contains(&&*names[rest[0]])) && twins == [[rest[1], rest[2]]] {
        rest.remove(0);
    }
    known.or(rest.first_chunk().copied().filter(|&pair| rest.len() == 2 || twins == [pair]))
}

/// Whether a spreadsheet or pandas would give this label to a row of sums.
pub(crate) fn is_total(label: Word) -> bool {
    ["total", "totals", "grandtotal", "subtotal", "sum", "all"].contains(&&*plain(label))
}
