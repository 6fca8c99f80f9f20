//! The words of a whole text, for formats in which line ends mean nothing.

use krom_core::base::{Error, Result};

use crate::report::{Place, Report};
use crate::text::{Word, blank_length};

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a [u8],
    offset: usize,
    line: u64,
    line_start: usize,
    /// BIF has signs, quoted names and the comments of C. The other formats have only comments after `#`.
    is_bif: bool,
}

pub(super) fn is_sign(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'(' | b')' | b'[' | b']' | b',' | b';' | b'|')
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a [u8], is_bif: bool) -> Self {
        Self { text, offset: 0, line: 1, line_start: 0, is_bif }
    }

    fn skip(&mut self, length: usize) {
        for place in memchr::memchr_iter(b'\n', &self.text[self.offset..][..length]) {
            (self.line, self.line_start) = (self.line + 1, self.offset + place + 1);
        }
        self.offset += length;
    }

    /// The next word; an empty one at the end of the text. A quoted one keeps its quotes.
    #[inline]
    pub(super) fn take(&mut self) -> Word<'a> {
        let through = |rest: &[u8], end: &[u8]| memchr::memmem::find(rest, end).map_or(rest.len(), |it| it + end.len());
        let length = loop {
            match &self.text[self.offset..] {
                [b'\n', _, ..] => {
                    (self.offset, self.line, self.line_start) = (self.offset + 1, self.line + 1, self.offset + 1)
                }
                [] | [b'\n'] => break 0,
                rest if blank_length(rest) > 0 => self.offset += blank_length(rest),
                rest @ [b'#', ..] if !self.is_bif => self.offset += through(rest, b"\n") - 1,
                rest @ [b'/', b'/', ..] if self.is_bif => self.offset += through(rest, b"\n") - 1,
                [b'/', b'*', rest @ ..] if self.is_bif => self.skip(2 + through(rest, b"*/")),
                [first, ..] if self.is_bif && is_sign(*first) => break 1,
                [b'"', rest @ ..] if self.is_bif => {
                    break 1 + memchr::memchr2(b'"', b'\n', rest).map_or(0, |it| it + usize::from(rest[it] == b'"'));
                }
                rest => {
                    let ends = |&end: &usize| {
                        rest[end] == b'\n' || blank_length(&rest[end..]) > 0 || self.is_bif && is_sign(rest[end])
                    };
                    break (1..rest.len()).find(ends).unwrap_or(rest.len());
                }
            }
        };
        let place = Place { line: self.line, column: (self.offset - self.line_start) as u64 + 1 };
        self.offset += length;
        Word { bytes: &self.text[self.offset - length..self.offset], place }
    }

    pub(super) fn peek(&self) -> Word<'a> {
        self.clone().take()
    }

    pub(super) fn expect(&mut self, keyword: &str, report: &Report) -> Result<()> {
        let word = self.take();
        if word.is(keyword) { Ok(()) } else { Err(expected(&format!("`{keyword}`"), word, report)) }
    }

    /// A whole number that is less than the `limit`.
    pub(super) fn below(&mut self, limit: usize, what: &str, report: &Report) -> Result<(usize, Place)> {
        let word = self.take();
        let number = word.parse().filter(|&number| number < limit);
        number.map(|number| (number, word.place)).ok_or_else(|| expected(what, word, report))
    }
}

pub(super) fn expected(what: &str, found: Word, report: &Report) -> Error {
    match found.is_empty() {
        true => report.error(found.place, format!("expected {what}, found the end of the file")),
        false => report.expected(what, found),
    }
}
