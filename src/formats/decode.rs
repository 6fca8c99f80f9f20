//! From stored bytes to plain text: decompression and UTF-16, both told from the first bytes.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

type Stream<'a> = Box<dyn Read + 'a>;

/// The text of `source`, without a byte-order mark. Anything but UTF-16 passes through as it is.
pub(super) fn plain_text(source: Stream<'_>) -> io::Result<Stream<'_>> {
    transcoded(decompressed(source)?)
}

pub(super) fn decompressed(source: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, source) = peek(source)?;
    Ok(match head[..] {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(source)),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(liblzma::read::XzDecoder::new_multi_decoder(source)),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Box::new(bzip2::read::MultiBzDecoder::new(source)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Box::new(zstd::Decoder::new(source)?),
        [b'P', b'K', 3, 4, ..] => return Err(invalid("this is a zip archive or a spreadsheet; unpack or export it")),
        _ => source,
    })
}

fn transcoded(source: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, mut source) = peek(source)?;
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
pub(super) fn peek(mut source: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    source.by_ref().take(6).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

fn invalid(message: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
