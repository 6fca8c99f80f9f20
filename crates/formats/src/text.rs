//! A stream of text as numbered lines and located words. Every line ends in LF, whatever the file used.

use std::cell::Cell;
use std::io::{ErrorKind, Read};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::str::FromStr;

use krom_core::base::{Budget, Error, Limit, Result};

use super::decode;
use super::report::{Place, Report};

/// Reads grow from the first size to the last, so that a short text pays for no large buffer.
const READ_BYTES: RangeInclusive<usize> = 1 << 8..=1 << 17;
/// Room for a MaxSAT model of the most variables, at one byte each.
const MAX_LINE_BYTES: usize = 128 << 20;
/// A sample stays in memory with all the comments among its lines, so it ends early past this size.
pub(super) const SAMPLE_BYTES: usize = 4 << 20;

pub(super) struct Text<'a> {
    source: Box<dyn Read + 'a>,
    name: &'a str,
    budget: &'a Budget,
    /// `start..whole` is unread whole lines, and `whole..filled` the beginning of another.
    buffer: Vec<u8>,
    start: usize,
    whole: usize,
    filled: usize,
    read_bytes: usize,
    lines_read: u64,
    ended: bool,
    ends_within_line: bool,
    /// The last read ended in CR, so an LF at the head of the next belongs to it.
    after_return: bool,
    has_trailer: Rc<Cell<bool>>,
}

impl<'a> Text<'a> {
    pub(super) fn new(source: Box<dyn Read + 'a>, name: &'a str, budget: &'a Budget) -> Result<Self> {
        let has_trailer = Rc::default();
        let source = decode::plain_text(source, &has_trailer).map_err(|source| Error::io(name, source))?;
        Ok(Self {
            source,
            name,
            budget,
            buffer: Vec::new(),
            start: 0,
            whole: 0,
            filled: 0,
            read_bytes: *READ_BYTES.start(),
            lines_read: 0,
            ended: false,
            ends_within_line: false,
            after_return: false,
            has_trailer,
        })
    }

    /// Unread whole lines: at least `bytes` of them, unless the text ends first.
    pub(super) fn peek(&mut self, bytes: usize) -> Result<&[u8]> {
        while self.whole - self.start < bytes && !self.ended {
            self.fill()?;
        }
        Ok(&self.buffer[self.start..self.whole])
    }

    /// The first unread lines that are `wanted`, left unread. They are fewer than `count` only if the text ends first.
    pub(super) fn sample(
        &mut self,
        count: RangeInclusive<usize>,
        wanted: impl Fn(&Line) -> bool,
    ) -> Result<Vec<Line<'_>>> {
        let (mut scanned, mut found) = (0, 0);
        while found < *if scanned < SAMPLE_BYTES { count.end() } else { count.start() } {
            let fresh @ [_, ..] = &self.peek(scanned + 1)?[scanned..] else { break };
            found += lines(fresh, 0).filter(&wanted).take(count.end() - found).count();
            scanned += fresh.len();
        }
        Ok(lines(&self.buffer[self.start..self.whole], self.lines_read).filter(wanted).take(found).collect())
    }

    /// Passes over whole lines that [`Self::peek`] returned.
    pub(super) fn consume(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.lines_read += lines;
    }

    pub(super) fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        let Some(length) = memchr::memchr(b'\n', self.peek(1)?) else { return Ok(None) };
        let start = self.start;
        self.consume(length + 1, 1);
        Ok(Some(Line { bytes: &self.buffer[start..start + length], number: self.lines_read }))
    }

    pub(super) fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub(super) fn lines_read(&self) -> u64 {
        self.lines_read
    }

    /// Warns of bytes that followed a compressed stream, once that has been read.
    pub(super) fn report_trailer(&self, report: &mut Report) -> Result<()> {
        if !self.has_trailer.get() {
            return Ok(());
        }
        let place = Place::line_start(self.lines_read + 1);
        report.tolerate(place, "other bytes follow the end of the gzip stream".into(), "ignoring them, as gzip does")
    }

    /// Whether the text has ended without a line end.
    pub(super) fn ends_within_line(&self) -> bool {
        self.ends_within_line
    }

    /// Refuses the unfinished line if the bytes from `fresh` on take it past the limit.
    fn check_line_length(&self, fresh: usize) -> Result<()> {
        let end = memchr::memchr(b'\n', &self.buffer[fresh..self.filled]).map_or(self.filled, |end| fresh + end);
        if end - self.whole <= MAX_LINE_BYTES {
            return Ok(());
        }
        let line =
            self.lines_read + 1 + memchr::memchr_iter(b'\n', &self.buffer[self.start..self.whole]).count() as u64;
        let fault = format!("this line is past the limit of {} MiB", MAX_LINE_BYTES >> 20);
        Err(Report::new(self.name, false).error(Place::line_start(line), fault))
    }

    fn fill(&mut self) -> Result<()> {
        self.budget.check()?;
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.filled, 0);
            (self.whole, self.filled, self.start) = (self.whole - self.start, self.filled - self.start, 0);
        }
        let (old, end) = (self.filled, self.filled + self.read_bytes);
        if self.buffer.len() < end {
            // Doubling would reserve twice the longest line.
            if self.buffer.capacity() < end {
                self.buffer.try_reserve_exact(end + old / 4 - self.buffer.len()).map_err(|_| Limit::Memory)?;
            }
            self.buffer.resize(end, 0);
        }
        match self.source.read(&mut self.buffer[old..end]) {
            Ok(0) => {
                self.ended = true;
                if self.filled > self.whole {
                    self.ends_within_line = true;
                    self.buffer[old] = b'\n';
                    self.filled += 1;
                }
            }
            Ok(length) => {
                self.filled += self.unify_line_ends(old, length);
                self.read_bytes = (2 * length).clamp(self.read_bytes, *READ_BYTES.end());
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(source) => return Err(Error::io(self.name, source)),
        }
        self.check_line_length(old)?;
        if let Some(last) = memchr::memrchr(b'\n', &self.buffer[old..self.filled]) {
            self.whole = old + last + 1;
        }
        Ok(())
    }

    /// Turns CRLF and CR into LF within freshly read bytes, and returns how many remain.
    fn unify_line_ends(&mut self, offset: usize, length: usize) -> usize {
        let fresh = &mut self.buffer[offset..offset + length];
        if !self.after_return && memchr::memchr(b'\r', fresh).is_none() {
            return length;
        }
        let mut kept = 0;
        for index in 0..length {
            let byte = fresh[index];
            fresh[kept] = if byte == b'\r' { b'\n' } else { byte };
            kept += usize::from(!(self.after_return && byte == b'\n'));
            self.after_return = byte == b'\r';
        }
        kept
    }
}

/// The whole lines of `text`, which `before` others precede.
fn lines(text: &[u8], before: u64) -> impl Iterator<Item = Line<'_>> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    lines.zip(before + 1..).map(|(bytes, number)| Line { bytes: &bytes[..bytes.len() - 1], number })
}

/// One line, without its end.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) number: u64,
}

impl<'a> Line<'a> {
    pub(super) fn words(self) -> Words<'a> {
        Words { line: self, offset: 0 }
    }

    pub(super) fn first_word(self) -> Word<'a> {
        self.words().take_word()
    }

    pub(super) fn is_blank_or_comment(self) -> bool {
        let first = self.first_word();
        first.is_empty() || first.starts_with_any(b"cC#%")
    }

    /// All of the line but its outer blanks.
    pub(super) fn whole(self) -> Word<'a> {
        self.words().rest()
    }
}

/// The blank-separated words of a line.
#[derive(Clone)]
pub(super) struct Words<'a> {
    line: Line<'a>,
    offset: usize,
}

impl<'a> Words<'a> {
    /// The next word; an empty one at the end of the line.
    pub(super) fn take_word(&mut self) -> Word<'a> {
        self.skip_blanks();
        let start = self.offset;
        while self.offset < self.line.bytes.len() && blank_length(&self.line.bytes[self.offset..]) == 0 {
            self.offset += 1;
        }
        Word { bytes: &self.line.bytes[start..self.offset], place: self.place(start) }
    }

    pub(super) fn rest(mut self) -> Word<'a> {
        self.skip_blanks();
        Word { bytes: self.line.bytes[self.offset..].trim_ascii_end(), place: self.place(self.offset) }
    }

    fn skip_blanks(&mut self) {
        while let length @ 1.. = blank_length(&self.line.bytes[self.offset..]) {
            self.offset += length;
        }
    }

    fn place(&self, offset: usize) -> Place {
        Place { line: self.line.number, column: offset as u64 + 1 }
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        Some(self.take_word()).filter(|word| !word.is_empty())
    }
}

/// The length of a leading blank: ASCII space, the DOS end-of-file mark, or a no-break space from a pasted page.
#[inline]
pub(super) fn blank_length(bytes: &[u8]) -> usize {
    match bytes {
        [b' ' | b'\t' | 0x0b | 0x0c | 0x1a, ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        _ => 0,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) place: Place,
}

impl Word<'_> {
    pub(super) fn is_empty(self) -> bool {
        self.bytes.is_empty()
    }

    /// The place just after it.
    pub(super) fn end(self) -> Place {
        Place { column: self.place.column + self.bytes.len() as u64, ..self.place }
    }

    /// Compares without regard to case.
    pub(super) fn is(self, keyword: &str) -> bool {
        self.bytes.eq_ignore_ascii_case(keyword.as_bytes())
    }

    pub(super) fn is_any(self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.is(keyword))
    }

    pub(super) fn starts_with_any(self, bytes: &[u8]) -> bool {
        self.bytes.first().is_some_and(|first| bytes.contains(first))
    }

    pub(super) fn parse<T: FromStr>(self) -> Option<T> {
        std::str::from_utf8(self.bytes).ok()?.parse().ok()
    }

    /// Whether this is digits alone, however many.
    pub(super) fn is_natural(self) -> bool {
        is_natural(self.bytes)
    }
}

pub(super) fn is_natural(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit)
}

/// A byte that is not UTF-8 becomes `\xNN`, so that different names stay different.
pub(super) fn printable(name: Vec<u8>) -> String {
    String::from_utf8(name).unwrap_or_else(|name| {
        let chunks = name.as_bytes().utf8_chunks();
        chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
    })
}
