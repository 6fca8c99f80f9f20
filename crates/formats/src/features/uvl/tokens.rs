//! UVL's text as rows of tokens. A row is a line, and goes on into the next within brackets or a comment.

use std::ops::Range;

use krom_core::base::{Error, Rational, Result};

use crate::features::draft::checked_name;
use crate::report::{Place, Report};
use crate::text::{Line, Text, Word, blank_length};

/// As in UVL's own parser.
const TAB_COLUMNS: usize = 8;
/// The last four are other languages', and are tokens so that a message quotes them whole.
const LONG_SIGNS: [&str; 11] = ["<=>", "=>", "==", "<=", ">=", "!=", "..", "<->", "->", "&&", "||"];

#[derive(Clone, Copy, Default)]
pub(super) struct Indent {
    pub(super) columns: usize,
    pub(super) tabs: usize,
}

#[derive(Default)]
pub(super) struct Row {
    pub(super) indent: Indent,
    /// The tokens, with one space wherever something parted them.
    text: Vec<u8>,
    tokens: Vec<(Range<usize>, Place)>,
    /// Where each open bracket stands, and the open comment.
    brackets: Vec<Place>,
    comment: Option<Place>,
}

impl Row {
    /// The next one that has a token.
    pub(super) fn read(text: &mut Text, report: &Report) -> Result<Option<Self>> {
        let (mut row, mut meter) = (Self::default(), text.budget().meter());
        while let Some(line) = text.next_line()? {
            let mut offset = row.start_line(line);
            while offset < line.bytes.len() {
                meter.tick(4)?;
                offset += row.scan(line, offset, report)?;
            }
            if !row.tokens.is_empty() && row.brackets.is_empty() && row.comment.is_none() {
                return Ok(Some(row));
            }
        }
        match (row.comment, row.brackets.last()) {
            (Some(place), _) => Err(report.error(place, "this comment is not closed")),
            (None, Some(&place)) => Err(report.error(place, "this bracket is not closed")),
            (None, None) => Ok(None),
        }
    }

    /// The first token of these lines, if nothing is wrong before it.
    pub(super) fn first_token(lines: &[Line]) -> Option<Vec<u8>> {
        let (mut row, report) = (Self::default(), Report::new("", false));
        for &line in lines {
            let mut offset = 0;
            while offset < line.bytes.len() {
                offset += row.scan(line, offset, &report).ok()?;
                if !row.tokens.is_empty() {
                    return Some(row.text);
                }
            }
        }
        None
    }

    /// Returns the length of the line's indentation.
    fn start_line(&mut self, line: Line) -> usize {
        let (mut offset, mut indent) = (0, Indent::default());
        while let length @ 1.. = blank_length(&line.bytes[offset..]) {
            let is_tab = line.bytes[offset] == b'\t';
            indent.columns += if is_tab { TAB_COLUMNS - indent.columns % TAB_COLUMNS } else { 1 };
            indent.tabs += usize::from(is_tab);
            offset += length;
        }
        if self.tokens.is_empty() && self.comment.is_none() {
            self.indent = indent;
        }
        offset
    }

    /// Takes a token, a blank or what the line has of a comment, and returns its length.
    fn scan(&mut self, line: Line, offset: usize, report: &Report) -> Result<usize> {
        let (rest, place) = (&line.bytes[offset..], Place { line: line.number, column: offset as u64 + 1 });
        let length = match *rest {
            _ if self.comment.is_some() => {
                let end = memchr::memmem::find(rest, b"*/");
                self.comment.take_if(|_| end.is_some());
                return Ok(end.map_or(rest.len(), |end| end + 2));
            }
            [b'/', b'/', ..] => return Ok(rest.len()),
            [b'/', b'*', ..] => {
                self.comment = Some(place);
                return Ok(2);
            }
            _ if blank_length(rest) > 0 => return Ok(blank_length(rest)),
            [quote @ (b'"' | b'\''), ref inside @ ..] => {
                2 + memchr::memchr(quote, inside).ok_or_else(|| report.error(place, "this quote is not closed"))?
            }
            [first, ..] if starts_word(first) => {
                let ends = |end: usize| !continues_word(rest[end]) || blank_length(&rest[end..]) > 0;
                (1..rest.len()).find(|&end| ends(end)).unwrap_or(rest.len())
            }
            _ => LONG_SIGNS.iter().find(|sign| rest.starts_with(sign.as_bytes())).map_or(1, |sign| sign.len()),
        };
        match rest[0] {
            b'(' | b'[' | b'{' => self.brackets.push(place),
            b')' | b']' | b'}' => _ = self.brackets.pop(),
            _ => {}
        }
        let is_apart = |end: Place| (end.line, end.column) != (place.line, place.column);
        self.text.extend(self.end().is_some_and(is_apart).then_some(b' '));
        self.tokens.push((self.text.len()..self.text.len() + length, place));
        self.text.extend(&rest[..length]);
        Ok(length)
    }

    fn token(&self, index: usize) -> Option<Word<'_>> {
        self.tokens.get(index).map(|(range, place)| Word { bytes: &self.text[range.clone()], place: *place })
    }

    fn end(&self) -> Option<Place> {
        self.token(self.tokens.len().checked_sub(1)?).map(Word::end)
    }

    pub(super) fn tokens(&self) -> Tokens<'_> {
        Tokens { row: self, next: 0 }
    }
}

fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn continues_word(byte: u8) -> bool {
    starts_word(byte) || b"#%?\\';".contains(&byte)
}

pub(super) fn is_name(token: Word) -> bool {
    token.bytes.first().is_some_and(|&first| first == b'"' || starts_word(first)) && !token.is_natural()
}

pub(super) fn unquoted(token: &[u8]) -> &[u8] {
    if let [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] = token { inside } else { token }
}

/// UVL's keywords are in one case only.
pub(super) fn is_among(token: Word, texts: &[&str]) -> bool {
    texts.iter().any(|text| text.as_bytes() == token.bytes)
}

/// Names with dots between them.
pub(super) struct Reference {
    /// Without quotes.
    pub(super) name: String,
    /// The length of what comes before the last such dot.
    pub(super) qualifier: Option<usize>,
    pub(super) place: Place,
}

/// What is left of a row.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    row: &'a Row,
    next: usize,
}

impl<'a> Tokens<'a> {
    /// Empty at the end of the row.
    pub(super) fn peek(self) -> Word<'a> {
        let end = || Word { bytes: &[], place: self.row.end().unwrap_or(Place::line_start(1)) };
        self.row.token(self.next).unwrap_or_else(end)
    }

    pub(super) fn second(self) -> Word<'a> {
        Self { next: self.next + 1, ..self }.peek()
    }

    pub(super) fn take(&mut self) -> Word<'a> {
        let token = self.peek();
        self.next += usize::from(!token.is_empty());
        token
    }

    /// Takes the next token if it is `text`.
    pub(super) fn skip(&mut self, text: &str) -> bool {
        let is_next = self.peek().bytes == text.as_bytes();
        self.next += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, sign: &str, report: &Report) -> Result<()> {
        if self.skip(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"), report)) }
    }

    pub(super) fn expect_end(self, what: &str, report: &Report) -> Result<()> {
        if self.peek().is_empty() { Ok(()) } else { Err(self.expected(what, report)) }
    }

    pub(super) fn expected(self, what: &str, report: &Report) -> Error {
        report.expected(what, self.peek())
    }

    /// The text of the tokens, at least one, that were taken since `start`.
    pub(super) fn since(self, start: Self) -> &'a [u8] {
        &self.row.text[self.row.tokens[start.next].0.start..self.row.tokens[self.next - 1].0.end]
    }

    pub(super) fn rest(self) -> Word<'a> {
        let start = self.row.tokens.get(self.next).map_or(self.row.text.len(), |(range, _)| range.start);
        Word { bytes: &self.row.text[start..], ..self.peek() }
    }

    /// Takes a number without a sign, such as `3`, `2.5` or `.5`, if one is next.
    pub(super) fn number(&mut self) -> Option<Rational> {
        let (start, mut ahead) = (*self, *self);
        let has_whole = ahead.peek().is_natural() && !ahead.take().is_empty();
        let has_fraction = ahead.skip(".") && !ahead.take().is_empty();
        let number =
            (has_whole || has_fraction).then(|| String::from_utf8_lossy(ahead.since(start)).parse().ok())??;
        *self = ahead;
        Some(number)
    }

    pub(super) fn reference(&mut self, what: &str, report: &Report) -> Result<Reference> {
        let mut reference = Reference { name: String::new(), qualifier: None, place: self.peek().place };
        loop {
            if !is_name(self.peek()) {
                return Err(self.expected(what, report));
            }
            let token = self.take();
            reference.name += checked_name(Word { bytes: unquoted(token.bytes), ..token }, report)?;
            if !self.skip(".") {
                return Ok(reference);
            }
            reference.qualifier = Some(reference.name.len());
            reference.name.push('.');
        }
    }
}
