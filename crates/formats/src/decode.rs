//! From stored bytes to plain text: decompression and UTF-16, both told from the first bytes.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

/// Formulas shrink some tens of times, and a run of one byte a thousand times or far more.
const MAX_EXPANSION: u64 = 500;
/// This much text is read however well it was compressed.
const FREE_BYTES: u64 = 64 << 20;

type Stream<'a> = Box<dyn Read + 'a>;

/// The text of `source`, without a byte-order mark. Anything but UTF-16 passes through as it is.
/// `has_trailer` is set if bytes other than padding turn out to follow a gzip stream.
pub(super) fn plain_text<'a>(source: Stream<'a>, has_trailer: &Rc<Cell<bool>>) -> io::Result<Stream<'a>> {
    transcoded(unpacked(source, has_trailer)?)
}

pub(super) fn decompressed(source: Stream<'_>) -> io::Result<Stream<'_>> {
    unpacked(source, &Rc::default())
}

fn unpacked<'a>(source: Stream<'a>, has_trailer: &Rc<Cell<bool>>) -> io::Result<Stream<'a>> {
    let (head, source) = peek_until(source, is_short_line)?;
    let stored = Rc::new(Cell::new(0));
    let counted = |source| Counted { source, bytes: Rc::clone(&stored) };
    let decoder: Stream = match head[..] {
        [0x1f, 0x8b, ..] => {
            let member = Some(GzDecoder::new(BufReader::with_capacity(1 << 15, counted(source))));
            Box::new(Gzip { member, has_trailer: Rc::clone(has_trailer) })
        }
        // An lzma file has no signature, but every tool starts it with these properties and a round dictionary size.
        [0x5d, 0, 0 | 0x10 | 0x20 | 0x40 | 0x80, _, _, ..] => {
            let stream = liblzma::stream::Stream::new_lzma_decoder(u64::MAX)?;
            Box::new(liblzma::read::XzDecoder::new_stream(counted(source), stream))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(liblzma::read::XzDecoder::new_multi_decoder(counted(source))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Box::new(bzip2::read::MultiBzDecoder::new(counted(source))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(zstd::Decoder::new(counted(source))?)
        }
        [b'P', b'K', 3, 4, ..] => return Err(invalid("this is a zip archive or a spreadsheet; unpack or export it")),
        [b'7', b'z', 0xbc, 0xaf, ..] => return Err(invalid("this is a 7z archive; unpack it")),
        [0x04, 0x22, 0x4d, 0x18, ..] => return Err(invalid("this is compressed with lz4; unpack it")),
        [0x1f, 0x9d, ..] => return Err(invalid("this is compressed with `compress`; unpack it with `gzip -d`")),
        _ => return Ok(source),
    };
    Ok(Box::new(Bounded { decoder, stored, expanded: 0 }))
}

/// Every member of a gzip file, up to whatever else follows them, as `gzip -dc` gives it.
struct Gzip<'a> {
    member: Option<GzDecoder<BufReader<Counted<'a>>>>,
    has_trailer: Rc<Cell<bool>>,
}

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let rest = member.get_mut();
            if matches!(rest.fill_buf()?, [0x1f] | [0x1f, 0x8b, ..]) {
                self.member = self.member.take().map(|member| GzDecoder::new(member.into_inner()));
                continue;
            }
            self.has_trailer.set(rest.bytes().find(|byte| !matches!(byte, Ok(0))).transpose()?.is_some());
            self.member = None;
        }
        Ok(0)
    }
}

/// Tells how much a decoder has taken.
struct Counted<'a> {
    source: Stream<'a>,
    bytes: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|&length| self.bytes.set(self.bytes.get() + length as u64))
    }
}

/// Fails once a decoder has given out of all proportion to what it took.
struct Bounded<'a> {
    decoder: Stream<'a>,
    stored: Rc<Cell<u64>>,
    expanded: u64,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer)?;
        self.expanded += length as u64;
        if self.expanded > FREE_BYTES.max(MAX_EXPANSION * self.stored.get()) {
            let fault = format!("this expands past the limit of {MAX_EXPANSION} times its compressed size");
            return Err(invalid(&format!("{fault}; if that is as it should be, decompress it first")));
        }
        Ok(length)
    }
}

fn transcoded(source: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, mut source) = peek_until(source, is_short_line)?;
    let encoding = match head[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(invalid("this is UTF-32; save it as UTF-8")),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => UTF_16BE,
        [0xef, 0xbb, 0xbf, ..] => return source.read_exact(&mut [0; 3]).map(|()| source),
        _ => return Ok(source),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(source)))
}

/// The first bytes of a stream, and the whole stream again.
pub(super) fn peek(source: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    peek_until(source, |_| false)
}

/// No signature starts with a line of text, and the writer of one may be waiting for its answer.
fn is_short_line(head: &[u8]) -> bool {
    let is_text = |text: &str| text.chars().all(|it| it.is_whitespace() || !it.is_control());
    matches!(head, [_, .., b'\n']) && std::str::from_utf8(head).is_ok_and(is_text)
}

fn peek_until(mut source: Stream<'_>, is_enough: fn(&[u8]) -> bool) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    while head.len() < 6 && !is_enough(&head) && source.by_ref().take(1).read_to_end(&mut head)? > 0 {}
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

fn invalid(message: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
