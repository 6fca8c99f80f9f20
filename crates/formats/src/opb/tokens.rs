//! Cuts a line of OPB into numbers, names and signs. Old files put no blanks between them, as in `+1*x1`.

use crate::report::Place;
use crate::text::{Line, Word, blank_length};

/// Longer ones first.
const SIGNS: [&str; 16] = [">=", "<=", "==", "!=", "≥", "≤", "≠", "=", ">", "<", "+", "-", "*", "~", ";", ":"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It starts as one, without a sign.
    Number,
    Name,
    Sign,
}

pub(super) fn tokens(line: Line<'_>) -> impl Iterator<Item = (Kind, Word<'_>)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        while let length @ 1.. = blank_length(&line.bytes[offset..]) {
            offset += length;
        }
        let rest = &line.bytes[offset..];
        let (kind, length) = match rest.first()? {
            b'0'..=b'9' | b'.' => (Kind::Number, number_length(rest)),
            b'[' | b']' => (Kind::Sign, 1),
            _ => sign_length(rest).map_or_else(|| (Kind::Name, name_length(rest)), |length| (Kind::Sign, length)),
        };
        let place = Place { line: line.number, column: offset as u64 + 1 };
        offset += length;
        Some((kind, Word { bytes: &rest[..length], place }))
    })
}

fn sign_length(bytes: &[u8]) -> Option<usize> {
    let may_be_one = bytes.first().is_some_and(|first| !first.is_ascii_alphanumeric());
    SIGNS.iter().find(|sign| may_be_one && bytes.starts_with(sign.as_bytes())).map(|sign| sign.len())
}

fn name_length(bytes: &[u8]) -> usize {
    (0..bytes.len()).take_while(|&end| blank_length(&bytes[end..]) == 0 && sign_length(&bytes[end..]).is_none()).count()
}

/// Up to an `x`, as in `3x1`. Other letters stay in, so that they are read as an exponent or refused.
fn number_length(bytes: &[u8]) -> usize {
    let length = bytes[..name_length(bytes)].iter().take_while(|byte| !b"x]".contains(byte)).count();
    match (bytes[length - 1], bytes.get(length)) {
        (b'e' | b'E', Some(b'+' | b'-')) => length + 1 + name_length(&bytes[length + 1..]),
        _ => length,
    }
}
