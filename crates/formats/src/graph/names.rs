//! Numbers the vertices of an edge list by name. Names are compared byte for byte, and near misses are reported.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use crate::report::{Place, Report, quoted};
use crate::text::{Word, printable};

#[derive(Default)]
pub(super) struct Names {
    numbers: FxHashMap<Vec<u8>, usize>,
    /// For each plain spelling, the first name other than itself that has it.
    spellings: FxHashMap<Vec<u8>, Vec<u8>>,
    has_warned: bool,
}

impl Names {
    pub(super) fn number(&mut self, name: Word, report: &mut Report) -> usize {
        if let Some(&number) = self.numbers.get(name.bytes) {
            return number;
        }
        if !self.has_warned
            && let Some(doubt) = self.doubt(name.bytes)
        {
            report.warn(name.place, doubt);
            self.has_warned = true;
        }
        let number = self.numbers.len();
        self.numbers.insert(name.bytes.to_vec(), number);
        number
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The names in order.
    pub(super) fn into_list(self) -> Vec<String> {
        let mut list = vec![String::new(); self.numbers.len()];
        for (name, number) in self.numbers {
            list[number] = printable(name);
        }
        list
    }

    /// Why a new name may have been meant as an old one.
    fn doubt(&mut self, name: &[u8]) -> Option<String> {
        let Ok(text) = std::str::from_utf8(name) else {
            return Some(format!("{} is not UTF-8; names are compared byte for byte", quoted(name)));
        };
        let plain = plain_spelling(text).into_bytes();
        let twin = self.numbers.get_key_value(&plain).map(|(twin, _)| twin).or_else(|| self.spellings.get(&plain));
        let doubt = twin.map(|twin| {
            format!("{} and {} look alike, but are taken as different vertices", quoted(twin), quoted(name))
        });
        if plain != name {
            self.spellings.insert(plain, name.to_vec());
        }
        doubt
    }
}

/// The labels as names. If two are the same an answer could not tell them apart, so `fallback` must serve.
pub(super) fn if_distinct(
    labels: Vec<Vec<u8>>,
    fallback: &str,
    place: Place,
    report: &mut Report,
) -> Option<Vec<String>> {
    let mut seen = FxHashSet::default();
    if let Some(label) = labels.iter().find(|&label| !seen.insert(label)) {
        report.warn(
            place,
            format!("two vertices have the label {}, so all are called by their {fallback}", quoted(label)),
        );
        return None;
    }
    Some(labels.into_iter().map(printable).collect())
}

/// Without regard to case, Unicode form, runs of blanks, a final full stop, or how a number is written.
fn plain_spelling(name: &str) -> String {
    let whole =
        || name.parse::<f64>().ok().filter(|it| it.fract() == 0.0 && (0.0..1e19).contains(it)).map(|it| it as u64);
    if let Some(number) = name.parse().ok().or_else(whole) {
        return number.to_string();
    }
    let folded = name.nfkc().collect::<String>().to_lowercase();
    folded.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ")
}
