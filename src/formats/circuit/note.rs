//! What krom adds to a circuit's file: `c krom 1`, then the number of variables and lines, the names and the weights.
//!
//! The note follows the first node on its line. Some readers refuse a line that is a comment, yet stop reading a line
//! once they have its node. Version 2 adds the hidden variables, and is written only where there are some.
//! Every later release must read both.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use dashu_int::UBig;

use crate::base::{Rational, Result};
use crate::circuit::Circuit;
use crate::formats::report::{Place, Report};
use crate::formats::text::{Word, Words};
use crate::formula::Weights;

const FIRST_VERSION: u64 = 1;
const PROJECTED_VERSION: u64 = 2;
/// Enough for any weight of a formula's file, written out as a fraction.
const MAX_WEIGHT_BYTES: usize = 100_000;

pub(super) struct Note {
    pub(super) place: Place,
    pub(super) variables: usize,
    /// The number of nodes and arcs in the file.
    pub(super) lines: u64,
    pub(super) names: BTreeMap<usize, String>,
    pub(super) weights: Weights,
    /// Numbered from 1.
    pub(super) hidden: Vec<usize>,
}

/// The note, with the blank before it.
pub(super) fn text(circuit: &Circuit, lines: usize) -> String {
    let version = if circuit.shown.is_some() { PROJECTED_VERSION } else { FIRST_VERSION };
    let mut text = format!(" c krom {version} variables {} lines {lines}", circuit.variables);
    for variable in (1..=circuit.variables).filter(|&variable| !circuit.is_shown(variable)) {
        _ = write!(text, " hidden {variable}");
    }
    for (variable, name) in &circuit.names {
        _ = write!(text, " name {variable} {}", escaped(name));
    }
    for (variable, [when_true, when_false]) in &circuit.weights.given {
        _ = write!(text, " weights {} {when_true} {when_false}", variable + 1);
    }
    if let Some([when_true, when_false]) = &circuit.weights.others {
        _ = write!(text, " others {when_true} {when_false}");
    }
    text + " end"
}

impl Note {
    /// Reads a comment from after its `c`; `None` if it is not a note.
    pub(super) fn read(mut words: Words, report: &Report) -> Result<Option<Self>> {
        let (mark, version) = (words.take_word(), words.take_word());
        if !mark.is("krom") || !version.is_natural() {
            return Ok(None);
        }
        if !matches!(version.parse(), Some(FIRST_VERSION | PROJECTED_VERSION)) {
            return Err(report.expected("version 1 or 2 (a later krom wrote this file)", version));
        }
        let mut after = |key: &str| match words.take_word() {
            word if word.is(key) => Ok(words.take_word()),
            word => Err(report.expected(&format!("`{key}`"), word)),
        };
        let variables = report.size(after("variables")?, "variables")?;
        let lines = report.natural(after("lines")?, "the number of lines")?;
        let mut note = Self {
            place: mark.place,
            variables,
            lines,
            names: BTreeMap::new(),
            weights: Weights::default(),
            hidden: Vec::new(),
        };
        let variable = |word: Word| {
            let number = word.parse().filter(|number| (1..=variables).contains(number));
            number.ok_or_else(|| report.expected(&format!("a variable from 1 to {variables}"), word))
        };
        let weight = |word: Word| {
            fraction(word).ok_or_else(|| report.expected("an integer or P/Q of up to 100,000 characters", word))
        };
        loop {
            let key = words.take_word();
            if key.is("name") {
                let (variable, name) = (variable(words.take_word())?, words.take_word());
                note.names.insert(variable, unescaped(name.bytes).ok_or_else(|| report.expected("a name", name))?);
            } else if key.is("weights") {
                let variable: usize = variable(words.take_word())?;
                note.weights.given.insert(variable - 1, [weight(words.take_word())?, weight(words.take_word())?]);
            } else if key.is("others") {
                note.weights.others = Some([weight(words.take_word())?, weight(words.take_word())?]);
            } else if key.is("hidden") && version.parse() == Some(PROJECTED_VERSION) {
                note.hidden.push(variable(words.take_word())?);
            } else if key.is("end") {
                return report.end_of_line(words).map(|()| Some(note));
            } else {
                return Err(report.expected("`name`, `weights`, `others` or `end`", key));
            }
        }
    }
}

fn fraction(word: Word) -> Option<Rational> {
    let text = std::str::from_utf8(word.bytes).ok().filter(|text| text.len() <= MAX_WEIGHT_BYTES)?;
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(Rational::new(above.parse().ok()?, below.parse().ok().filter(|below: &UBig| !below.is_zero())?))
}

/// One word of ASCII, with `%XX` for any other byte.
fn escaped(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && byte != b'%';
    name.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

fn unescaped(word: &[u8]) -> Option<String> {
    let mut pieces = word.split(|&byte| byte == b'%');
    let mut bytes = pieces.next()?.to_vec();
    for piece in pieces {
        let (code, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(std::str::from_utf8(code).ok()?, 16).ok()?);
        bytes.extend(rest);
    }
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
