//! Lists of literals to assume, one list a line, by number or by name.

use std::collections::BTreeMap;

use krom_core::base::{Result, suggestion};
use rustc_hash::FxHashMap;

use super::Parsed;
use super::report::{Place, Report, quoted};
use super::text::{Line, Text, Word};

/// The lists of a text, each with its warnings. It reads no further than the line that it gives.
pub(super) struct Lines<'a> {
    text: Text<'a>,
    file: &'a str,
    known: Known<'a>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: Text<'a>, file: &'a str, variables: usize, names: &'a BTreeMap<usize, String>) -> Self {
        let mut known = Known { variables, names, numbers: FxHashMap::default(), longest: 0 };
        for (&variable, name) in names.iter().filter(|(variable, _)| (1..=variables).contains(*variable)) {
            known.numbers.entry(name.as_bytes()).and_modify(|number| *number = None).or_insert(Some(variable as i32));
            known.longest = known.longest.max(name.len());
        }
        Self { text, file, known }
    }

    fn read(&mut self) -> Result<Option<Result<Parsed<Vec<i32>>>>> {
        while let Some(line) = self.text.next_line()? {
            let first = line.first_word();
            let is_comment = first.is("c") || first.starts_with_any(b"#");
            if !first.is_empty() && (!is_comment || self.known.named(first).is_some()) {
                let mut report = Report::new(self.file, false);
                let list = self.known.list(line, &mut report);
                return Ok(Some(list.map(|problem| Parsed { problem, warnings: report.into_warnings() })));
            }
        }
        Ok(None)
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<Result<Parsed<Vec<i32>>>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

struct Known<'a> {
    variables: usize,
    names: &'a BTreeMap<usize, String>,
    /// `None` for a name that several variables have.
    numbers: FxHashMap<&'a [u8], Option<i32>>,
    longest: usize,
}

impl Known<'_> {
    /// A name may hold blanks and commas. If the list makes sense when it is cut at every comma, that is what it means.
    fn list(&self, line: Line, report: &mut Report) -> Result<Vec<i32>> {
        let pieces = pieces(line);
        let is_whole_name = |piece: &[Word]| {
            piece
                .first()
                .zip(piece.last())
                .map(|(&first, &last)| span(line, first, last))
                .filter(|&it| self.named(it).is_some())
        };
        let cut: Vec<Word> =
            pieces.iter().flat_map(|piece| is_whole_name(piece).map_or(piece.clone(), |name| vec![name])).collect();
        let joined = self.joined(line, &pieces.concat());
        let is_known = |words: &[Word]| {
            without_end(words).iter().all(|&word| self.number(word).is_some() || self.named(word).is_some())
        };
        if let Some(end) = cut.last().filter(|&&end| end.is("0") && self.named(end).is_some()) {
            report.warn(
                end.place,
                "taking `0` as the end of the list; put it in double quotes for the variable of that name",
            );
        }
        let words = if !is_known(&cut) && is_known(&joined) { &joined } else { &cut };
        if let Some(name) = joined.iter().find(|word| word.bytes.contains(&b',')).filter(|_| is_known(&cut)) {
            let advice = "put it in double quotes for the variable of that name";
            report.warn(name.place, format!("taking {} as several literals; {advice}", quoted(name.bytes)));
        }
        without_end(words).iter().map(|&word| self.literal(word, report)).collect()
    }

    /// `words`, with each longest run that is a name made one.
    fn joined<'a>(&self, line: Line<'a>, mut words: &[Word<'a>]) -> Vec<Word<'a>> {
        let mut joined = Vec::new();
        while let Some(&first) = words.first() {
            let spans = words.iter().map(|&last| span(line, first, last)).enumerate();
            let names = spans
                .take_while(|(_, it)| it.bytes.len() <= self.longest + 3)
                .filter(|&(_, it)| self.named(it).is_some());
            let (last, word) = names.last().unwrap_or((0, first));
            joined.push(word);
            words = &words[last + 1..];
        }
        joined
    }

    fn number(&self, word: Word) -> Option<i32> {
        word.parse().filter(|literal: &i32| (1..=self.variables).contains(&(literal.unsigned_abs() as usize)))
    }

    fn named(&self, word: Word) -> Option<Option<i32>> {
        let unsigned = |name: &[u8]| {
            let unquoted = || self.numbers.get(name.strip_prefix(b"\"")?.strip_suffix(b"\"")?);
            self.numbers.get(name).or_else(unquoted).copied()
        };
        unsigned(word.bytes).or_else(|| Some(unsigned(word.bytes.strip_prefix(b"-")?)?.map(|number| -number)))
    }

    fn literal(&self, word: Word, report: &mut Report) -> Result<i32> {
        match (self.number(word), self.named(word)) {
            (Some(literal), Some(other)) if other != Some(literal) => {
                let taken = format!("taking {} as the number of a variable", quoted(word.bytes));
                report.warn(word.place, format!("{taken}; put it in double quotes for the variable of that name"));
                Ok(literal)
            }
            (Some(literal), _) | (None, Some(Some(literal))) => Ok(literal),
            (None, Some(None)) => Err(report
                .error(word.place, format!("several variables are called {}; give the number", quoted(word.bytes)))),
            (None, None)
                if word.bytes.contains(&b'=')
                    && !self.numbers.is_empty()
                    && self.numbers.keys().all(|name| name.contains(&b'=')) =>
            {
                let name = String::from_utf8_lossy(word.bytes.strip_prefix(b"-").unwrap_or(word.bytes));
                Err(report.error(word.place, super::networks::unknown_state(&name, self.names)))
            }
            (None, None) => {
                let name = if self.numbers.is_empty() { "" } else { ", or a variable's name" };
                let mut fault =
                    report.mismatch(&format!("a literal of a variable from 1 to {}{name}", self.variables), word);
                let typed = String::from_utf8_lossy(word.bytes.strip_prefix(b"-").unwrap_or(word.bytes));
                fault.message += &suggestion(typed.trim_matches('"'), self.names.values().map(String::as_str));
                Err(fault.into())
            }
        }
    }
}

/// The words between each two commas.
fn pieces(line: Line) -> Vec<Vec<Word>> {
    let mut offset = 0;
    let piece = |bytes| {
        let before = offset;
        offset = before + <[u8]>::len(bytes) as u64 + 1;
        let moved = |place: Place| Place { column: place.column + before, ..place };
        Line { bytes, ..line }.words().map(|word| Word { place: moved(word.place), ..word }).collect()
    };
    line.bytes.split(|&byte| byte == b',').map(piece).collect()
}

/// All of `line` from the word `first` to the word `last`.
fn span<'a>(line: Line<'a>, first: Word, last: Word) -> Word<'a> {
    Word { bytes: &line.bytes[first.place.column as usize - 1..last.end().column as usize - 1], place: first.place }
}

fn without_end<'a, 'b>(words: &'a [Word<'b>]) -> &'a [Word<'b>] {
    words.split_last().filter(|(last, _)| last.is("0")).map_or(words, |(_, rest)| rest)
}
