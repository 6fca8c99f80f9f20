//! Reads the [note](krom_core::circuit::note) that krom adds to a circuit's file.

use std::collections::BTreeMap;

use dashu_int::UBig;
use krom_core::base::{Rational, Result};
use krom_core::circuit::note::{FIRST_VERSION, PROJECTED_VERSION};
use krom_core::formula::Weights;

use crate::report::{Place, Report};
use crate::text::{Word, Words};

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
