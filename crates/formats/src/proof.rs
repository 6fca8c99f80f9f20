//! LRAT proofs, as text or binary, a step at a time.

use std::io::{BufRead, BufReader, ErrorKind, Read};

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Lit;

use super::report::{Place, Report};
use super::text::{Text, Words};
use super::{Reader, decode};

const NOT_DRAT: &str = "an LRAT step has an id, a clause and hints, so a DRAT proof must be converted first";

/// One step. Its lists are reused for the next.
#[derive(Default)]
pub struct Step {
    /// The id of the clause to add, or `None` to delete those that `hints` names.
    pub id: Option<u64>,
    pub literals: Vec<Lit>,
    pub hints: Vec<i64>,
    /// A binary proof has no lines.
    pub line: Option<u64>,
}

impl Reader<'_> {
    /// Hands each step to `take`, until that gives a result or the proof ends.
    #[doc(hidden)]
    pub fn proof<T>(self, budget: &Budget, mut take: impl FnMut(&Step) -> Result<Option<T>>) -> Result<Option<T>> {
        let opened = decode::decompressed(self.source).and_then(decode::peek);
        let (head, source) = opened.map_err(|source| Error::io(self.name.clone(), source))?;
        let report = Report::new(&self.name, self.strict);
        let mut source = match head.first() {
            Some(b'a' | b'd') => Source::Binary(Binary { bytes: BufReader::new(source), offset: 0, budget }),
            _ => Source::Text(Text::new(source, &self.name, budget)?),
        };
        let mut step = Step::default();
        loop {
            step.literals.clear();
            step.hints.clear();
            let is_read = match &mut source {
                Source::Text(text) => read_line(text, &mut step, &report)?,
                Source::Binary(binary) => binary.read(&mut step, &report)?,
            };
            if !is_read {
                return Ok(None);
            }
            if let Some(result) = take(&step)? {
                return Ok(Some(result));
            }
        }
    }
}

enum Source<'a> {
    Text(Text<'a>),
    Binary(Binary<'a>),
}

/// A proof may bring in variables of its own, up to 2^31 - 1.
fn literal(number: i64) -> Option<Lit> {
    i32::try_from(number).ok().filter(|&number| number != i32::MIN).map(Lit::from_dimacs)
}

/// Returns false at the end of the proof.
fn read_line(text: &mut Text, step: &mut Step, report: &Report) -> Result<bool> {
    while let Some(line) = text.next_line()? {
        if line.is_blank_or_comment() {
            continue;
        }
        let mut words = line.words();
        let (first, mut after_mark) = (words.take_word(), words.clone());
        let is_deletion = after_mark.take_word().is("d");
        let id = first.parse::<i64>().filter(|&id| id > 0 || id == 0 && is_deletion);
        let id = id.ok_or_else(|| report.expected(&format!("a clause id ({NOT_DRAT})"), first))?;
        (step.id, step.line) = ((!is_deletion).then_some(id as u64), Some(line.number));
        if is_deletion {
            words = after_mark;
            read_list(&mut words, "a clause id", |id| (id > 0).then_some(id), &mut step.hints, report)?;
        } else {
            read_list(&mut words, "a literal", literal, &mut step.literals, report)?;
            if words.clone().next().is_none() {
                return Err(report.expected(&format!("hints ({NOT_DRAT})"), words.take_word()));
            }
            read_list(&mut words, "a hint", Some, &mut step.hints, report)?;
        }
        return report.end_of_line(words).map(|()| true);
    }
    Ok(false)
}

fn read_list<T>(
    words: &mut Words,
    what: &str,
    item: impl Fn(i64) -> Option<T>,
    list: &mut Vec<T>,
    report: &Report,
) -> Result<()> {
    loop {
        let word = words.take_word();
        if word.bytes == b"0" {
            return Ok(());
        }
        let item = word.parse().filter(|&number| number != 0).and_then(&item);
        list.push(item.ok_or_else(|| report.expected(&format!("{what} or the closing 0"), word))?);
    }
}

struct Binary<'a> {
    bytes: BufReader<Box<dyn Read + 'a>>,
    offset: u64,
    budget: &'a Budget,
}

impl Binary<'_> {
    /// Returns false at the end of the proof.
    fn read(&mut self, step: &mut Step, report: &Report) -> Result<bool> {
        step.id = match self.byte(report)? {
            None => return Ok(false),
            Some(b'd') => None,
            Some(b'a') => match self.number(report)? {
                id @ 1.. => Some(id as u64),
                _ => return Err(self.error(&format!("expected a clause id ({NOT_DRAT})"), report)),
            },
            Some(byte) => {
                return Err(self.error(&format!("expected `a` or `d`, found byte {byte} ({NOT_DRAT})"), report));
            }
        };
        while step.id.is_some() {
            let number = self.number(report)?;
            if number == 0 {
                break;
            }
            step.literals.push(literal(number).ok_or_else(|| self.error("expected a variable below 2^31", report))?);
        }
        loop {
            match self.number(report)? {
                0 => return Ok(true),
                ..0 if step.id.is_none() => return Err(self.error("expected a clause id to delete", report)),
                hint => step.hints.push(hint),
            }
        }
    }

    /// Seven bits a byte, the lowest first. The lowest bit of all is the sign.
    fn number(&mut self, report: &Report) -> Result<i64> {
        let mut code = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte(report)?;
            let byte = byte.ok_or_else(|| self.error("the last step has no end; the file looks cut off", report))?;
            if shift == 63 && byte > 1 {
                break;
            }
            code |= u64::from(byte & 0x7f) << shift;
            match (byte, code) {
                (0x80.., _) => {}
                (_, 1) => return Err(self.error("expected a number, found -0", report)),
                _ => return Ok((code >> 1) as i64 * if code & 1 == 0 { 1 } else { -1 }),
            }
        }
        Err(self.error("expected a number of at most 64 bits", report))
    }

    #[inline]
    fn byte(&mut self, report: &Report) -> Result<Option<u8>> {
        while self.bytes.buffer().is_empty() {
            self.budget.check()?;
            match self.bytes.fill_buf() {
                Ok([]) => return Ok(None),
                Err(source) if source.kind() != ErrorKind::Interrupted => {
                    return Err(Error::io(report.file, source));
                }
                _ => {}
            }
        }
        let byte = self.bytes.buffer()[0];
        self.bytes.consume(1);
        self.offset += 1;
        Ok(Some(byte))
    }

    /// The column is the place of the last byte read.
    fn error(&self, message: &str, report: &Report) -> Error {
        report.error(Place { line: 1, column: self.offset }, format!("in binary LRAT, {message}"))
    }
}
