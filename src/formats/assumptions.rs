//! Lists of literals to assume, one list a line, by number or by name.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::report::{Place, Report, quoted};
use super::text::{Line, Text, Word};
use crate::base::Result;

pub(super) fn read(
    text: &mut Text,
    report: &Report,
    variables: usize,
    names: &BTreeMap<usize, String>,
) -> Result<Vec<Vec<i32>>> {
    let mut known = Known { variables, numbers: FxHashMap::default(), report };
    for (&variable, name) in names.iter().filter(|(variable, _)| (1..=variables).contains(*variable)) {
        known.numbers.entry(name.as_bytes()).and_modify(|number| *number = None).or_insert(Some(variable as i32));
    }
    let mut lists = Vec::new();
    while let Some(line) = text.next_line()? {
        let first = line.first_word();
        let is_comment = first.is("c") || first.starts_with_any(b"#");
        if !first.is_empty() && (!is_comment || known.named(first).is_some()) {
            lists.push(known.list(line)?);
        }
    }
    Ok(lists)
}

struct Known<'a> {
    variables: usize,
    /// `None` for a name that several variables have.
    numbers: FxHashMap<&'a [u8], Option<i32>>,
    report: &'a Report<'a>,
}

impl Known<'_> {
    /// A name may hold blanks, so all that lies between two commas is tried as one before it is split.
    fn list(&self, line: Line) -> Result<Vec<i32>> {
        let (mut words, mut offset) = (Vec::new(), 0);
        for bytes in line.bytes.split(|&byte| byte == b',') {
            let piece = Line { bytes, ..line };
            let moved = |place: Place| Place { column: place.column + offset, ..place };
            let parts = if self.named(piece.whole()).is_some() { vec![piece.whole()] } else { piece.words().collect() };
            words.extend(parts.into_iter().map(|word| Word { place: moved(word.place), ..word }));
            offset += bytes.len() as u64 + 1;
        }
        words.pop_if(|last| last.is("0"));
        words.into_iter().map(|word| self.literal(word)).collect()
    }

    fn named(&self, word: Word) -> Option<Option<i32>> {
        let negated = || Some(self.numbers.get(word.bytes.strip_prefix(b"-")?)?.map(|number| -number));
        self.numbers.get(word.bytes).copied().or_else(negated)
    }

    fn literal(&self, word: Word) -> Result<i32> {
        match (word.parse::<i32>(), self.named(word)) {
            (Some(literal), _) if (1..=self.variables).contains(&(literal.unsigned_abs() as usize)) => Ok(literal),
            (None, Some(Some(literal))) => Ok(literal),
            (None, Some(None)) => Err(self
                .report
                .error(word.place, format!("several variables are called {}; give the number", quoted(word.bytes)))),
            _ => {
                let name = if self.numbers.is_empty() { "" } else { ", or a variable's name" };
                Err(self.report.expected(&format!("a literal of a variable from 1 to {}{name}", self.variables), word))
            }
        }
    }
}
