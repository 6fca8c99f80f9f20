//! Weights and signs. One that cannot be read is noted rather than refused, since only some jobs need it.

use krom_core::base::{Diagnostic, Rational};
use krom_core::formula::WeightNotes;

use crate::numbers::{Numbers, sign};
use crate::report::{Place, Report, quoted};
use crate::text::{Line, Word};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Spelling {
    #[default]
    Any,
    /// Commas separate the columns, so one within a number may group thousands.
    WithoutCommas,
    /// 0 for a positive edge and 1 for a negative one.
    Parity,
}

#[derive(Default)]
pub(super) struct Weights {
    pub(super) spelling: Spelling,
    pub(super) notes: WeightNotes,
    numbers: Numbers,
    first_missing: Option<Place>,
}

impl Weights {
    /// An edge's weight, from its weight and its sign where a row has them. An empty word is one left out.
    pub(super) fn of_edge(&mut self, weight: Option<Word>, sign: Option<Word>, report: &Report) -> Rational {
        match [weight, sign].map(|word| word.map(|word| self.read(word, report))) {
            [Some(_), Some(sign)] if sign.is_zero() => sign,
            [Some(weight), Some(sign)] if sign.is_negative() != weight.is_negative() => Rational(-weight.0),
            [weight, sign] => weight.or(sign).unwrap_or_else(|| 1.into()),
        }
    }

    /// One where the word is empty or unreadable.
    pub(super) fn read(&mut self, word: Word, report: &Report) -> Rational {
        if word.is_empty() && self.spelling != Spelling::Parity {
            self.first_missing.get_or_insert(word.place);
            return 1.into();
        }
        self.notes.first.get_or_insert_with(|| report.diagnostic(word.place, ""));
        let (weight, expected) = match self.spelling {
            Spelling::Parity => {
                let is_parity = word.is_any(&["0", "1"]);
                (is_parity.then(|| if word.is("0") { 1 } else { -1 }.into()), "0 for equal or 1 for unequal")
            }
            Spelling::WithoutCommas if word.bytes.contains(&b',') => (None, "a weight without a comma"),
            _ => (self.numbers.read(word).or_else(|| sign(word)), "a weight such as 2, -0.5, + or -"),
        };
        weight.unwrap_or_else(|| {
            self.refuse(|| report.mismatch(expected, word));
            1.into()
        })
    }

    pub(super) fn refuse(&mut self, fault: impl FnOnce() -> Diagnostic) {
        self.notes.fault.get_or_insert_with(fault);
    }

    pub(super) fn into_notes(mut self, report: &Report) -> WeightNotes {
        match self.numbers.doubt(report) {
            Ok(doubt) => self.notes.doubts.extend(doubt),
            Err(fault) => self.refuse(|| fault),
        }
        if let Some(place) = self.first_missing.filter(|_| self.notes.first.is_some()) {
            self.notes.doubts.push(report.diagnostic(place, "some weights are missing, first here; taking each as 1"));
        }
        self.notes
    }

    /// The weight in NetworkX's `{'weight': 2, 'sign': -1}`, which runs from `opening` to the end of the line.
    /// A `chosen` attribute is the weight by itself.
    pub(super) fn of_attributes(
        &mut self,
        line: Line,
        opening: Word,
        chosen: Option<&str>,
        report: &Report,
    ) -> Rational {
        let Some(entries) = attributes(line, opening) else {
            let message = format!("the attributes from {} on lack their closing `}}`", quoted(opening.bytes));
            self.refuse(|| report.diagnostic(opening.place, message));
            return 1.into();
        };
        let find = |name: &str| {
            let spellings = entries.iter().filter(|(key, _)| key.is(name));
            spellings.min_by_key(|(key, _)| key.bytes != name.as_bytes()).map(|&(_, value)| value)
        };
        let (weight, sign) = chosen.map_or_else(|| (find("weight"), find("sign")), |name| (find(name), None));
        let left_out = sign.is_none().then_some(Word { bytes: &[], ..opening });
        self.of_edge(weight.or(left_out), sign, report)
    }
}

/// The keys and values of a Python dictionary, without those of any within it; `None` if it is left open.
fn attributes<'a>(line: Line<'a>, opening: Word) -> Option<Vec<(Word<'a>, Word<'a>)>> {
    let from = opening.place.column as usize - 1;
    let mut start = from + memchr::memchr(b'{', line.bytes.get(from..)?)? + 1;
    let (mut entries, mut key, mut depth, mut quote) = (Vec::new(), None, 0, None);
    let mut bytes = line.bytes.iter().copied().enumerate().skip(start);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != byte),
            b'\'' | b'"' => quote = Some(byte),
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' if depth > 0 => depth -= 1,
            b':' | b',' | b'}' if depth == 0 => {
                let place = Place { line: line.number, column: start as u64 + 1 };
                let word = unwrapped(Word { bytes: &line.bytes[start..index], place });
                start = index + 1;
                if byte == b':' {
                    key = Some(word);
                } else {
                    entries.extend(key.take().map(|key| (key, word)));
                }
                if byte == b'}' {
                    return Some(entries);
                }
            }
            _ => {}
        }
    }
    None
}

/// Without blanks, quotes, or NumPy's `np.float64(...)`, which NetworkX writes in capitals in GML.
pub(super) fn unwrapped(mut word: Word) -> Word {
    loop {
        let (skipped, inner) = match word.bytes {
            [b' ' | b'\'' | b'"', inner @ ..] => (1, inner),
            [inner @ .., b' ' | b'\'' | b'"'] => (0, inner),
            [b'n' | b'N', b'p' | b'P', b'.', call @ .., b')'] => match memchr::memchr(b'(', call) {
                Some(open) => (open + 4, &call[open + 1..]),
                None => return word,
            },
            _ => return word,
        };
        word.bytes = inner;
        word.place.column += skipped as u64;
    }
}
