//! XML as a stream of located pieces. No entity is expanded but XML's own five and characters by number.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::Encoding;
use krom_core::base::{Error, Result};
use quick_xml::events::{BytesStart, Event};

use super::foreign;
use super::report::{Place, Report, quoted};
use super::text::{Line, Text};

pub(super) enum Piece<'a> {
    Open(Tag<'a>),
    Close,
    Content(&'a [u8]),
}

pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    place: Place,
    encoding: Option<&'static Encoding>,
}

impl Tag<'_> {
    /// Without its namespace.
    pub(super) fn name(&self) -> &[u8] {
        self.start.local_name().into_inner()
    }

    pub(super) fn attribute(&self, name: &str, report: &Report) -> Result<Option<Vec<u8>>> {
        let found = self.start.try_get_attribute(name).map_err(|error| malformed(&error, self.place, report))?;
        found.map(|found| unescaped(&decoded(&found.value, self.encoding), self.place, report)).transpose()
    }

    /// The names and values as they are written, up to any that is malformed.
    pub(super) fn attributes(&self) -> impl Iterator<Item = (&[u8], Cow<'_, [u8]>)> {
        let mut attributes = self.start.attributes();
        attributes.with_checks(false);
        attributes.map_while(|attribute| attribute.ok()).map(|attribute| (attribute.key.into_inner(), attribute.value))
    }

    /// The first attribute that is not `known`. One that is given twice before it is an error.
    pub(super) fn unknown_attribute(&self, known: &[&str], report: &Report) -> Result<Option<&[u8]>> {
        for attribute in self.start.attributes() {
            let name = attribute.map_err(|error| malformed(&error, self.place, report))?.key.into_inner();
            if !known.iter().any(|known| known.as_bytes() == name) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }
}

/// Whether these first lines of a file are XML with one of the `tags`.
pub(super) fn mentions(lines: &[Line], tags: &[&str]) -> bool {
    lines.first().is_some_and(|line| line.first_word().starts_with_any(b"<"))
        && tags.iter().any(|tag| foreign::mentions(lines, tag))
}

/// An empty element opens and closes. It is for the caller to notice one that is still open at the end.
pub(super) fn read(
    text: &mut Text,
    report: &mut Report,
    mut visit: impl FnMut(Piece, Place, &mut Report) -> Result<()>,
) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(Stream { text, place: Place::line_start(1), failure: None });
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut encoding) = (Vec::new(), None);
    loop {
        buffer.clear();
        let place = reader.get_ref().place;
        let event = reader.read_event_into(&mut buffer);
        if let Some(failure) = reader.get_mut().failure.take() {
            return Err(failure);
        }
        match event.map_err(|error| malformed(&error, place, report))? {
            Event::Start(start) => visit(Piece::Open(Tag { start, place, encoding }), place, report)?,
            Event::End(_) => visit(Piece::Close, place, report)?,
            Event::Text(text) => visit(Piece::Content(&decoded(&text, encoding)), place, report)?,
            Event::CData(text) => visit(Piece::Content(&decoded(&text, encoding)), place, report)?,
            Event::GeneralRef(name) => {
                visit(Piece::Content(&unescaped(&[b"&", &*name, b";"].concat(), place, report)?), place, report)?;
            }
            Event::Decl(declaration) => {
                let label = declaration.encoding().and_then(|label| label.ok());
                encoding = label.and_then(|label| Encoding::for_label(&label)).filter(|it| it.is_single_byte());
            }
            Event::DocType(definition) if definition.contains(&b'[') => {
                return Err(
                    report.error(place, "this XML file defines entities or defaults, which krom does not expand")
                );
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Editors save as UTF-8 and leave the declaration as it was, so its code page applies only to what is not UTF-8.
fn decoded<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Cow<'a, [u8]> {
    match encoding.filter(|_| std::str::from_utf8(bytes).is_err()) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned().into_bytes().into(),
        None => bytes.into(),
    }
}

fn unescaped(bytes: &[u8], place: Place, report: &Report) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    for chunk in bytes.utf8_chunks() {
        let text = quick_xml::escape::unescape(chunk.valid()).map_err(|error| malformed(&error, place, report))?;
        plain.extend(text.bytes().chain(chunk.invalid().iter().copied()));
    }
    Ok(plain)
}

/// The parser's message may quote any amount of the file.
fn malformed(error: &dyn std::fmt::Display, place: Place, report: &Report) -> Error {
    let reason = error.to_string();
    let reason = reason.strip_prefix("ill-formed document: ").unwrap_or(&reason);
    report.error(place, format!("this is not well-formed XML: {}", quoted(reason.as_bytes())))
}

/// The text as a stream of bytes that knows its place.
struct Stream<'a, 'b> {
    text: &'a mut Text<'b>,
    place: Place,
    failure: Option<Error>,
}

impl BufRead for Stream<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.text.peek(1).map_err(|failure| {
            self.failure = Some(failure);
            io::ErrorKind::Other.into()
        })
    }

    fn consume(&mut self, amount: usize) {
        // These bytes were peeked before, so nothing is read and nothing can fail.
        let passed = self.text.peek(0).map_or(&[][..], |bytes| &bytes[..amount]);
        let lines = memchr::memchr_iter(b'\n', passed).count() as u64;
        self.place = match memchr::memrchr(b'\n', passed) {
            Some(last) => Place { line: self.place.line + lines, column: (amount - last) as u64 },
            None => Place { column: self.place.column + amount as u64, ..self.place },
        };
        self.text.consume(amount, lines);
    }
}

impl Read for Stream<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
