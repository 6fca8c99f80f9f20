//! The lines of a CNF file that say what to count: the task, weights, a projection and a multiplier, in each counter's
//! spelling.
//!
//! They may stand anywhere, and which of them matter depends on the task, so each kind keeps its first fault until the
//! whole file has been read.

mod kind;
mod settle;

use dashu_int::UBig;
use krom_core::base::{Rational, Result};
use krom_core::formula::Task;

use super::report::{Place, Report, quoted};
use super::text::{Line, Word, Words};
use kind::{Kind, LiteralWeights};

/// Far beyond the number of variables that a preprocessor could have dropped from a file within the limits.
const MAX_MULTIPLIER_BITS: usize = 1 << 27;

/// What a CNF file is read for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// This task, or else the file's own.
    Count(Option<Task>),
    /// Every clause is soft, and nothing else matters.
    MaxSat,
}

#[derive(Default)]
pub(super) struct TermLines {
    task: Kind<Option<Task>>,
    /// The task that a header of the 2020 competition states.
    header_task: Option<(Task, Place)>,
    /// The number of shown variables by the header.
    header_shown: Option<(u64, Place)>,
    /// `c p weight`.
    weights: LiteralWeights,
    /// miniC2D's `c weights`.
    row: LiteralWeights,
    /// The `w` lines as Cachet reads them, for variables, and as other counters do, for literals.
    cachet: LiteralWeights,
    signed: LiteralWeights,
    has_negative_w_line: bool,
    show: Kind<Vec<u32>>,
    vp: Kind<Vec<u32>>,
    ind: Kind<Vec<u32>>,
    multiplier: Kind<Option<Rational>>,
    /// The first line that asks another tool for something else than a count.
    foreign: Option<(Place, String)>,
}

impl TermLines {
    pub(super) fn read_header(&mut self, kind: &str, place: Place, shown: Option<(u64, Place)>) {
        let task = Task::new(kind.contains('p'), kind.contains('w'));
        (self.header_task, self.header_shown) = ((task != Task::Plain).then_some((task, place)), shown);
    }

    /// Takes what a comment says about counting. Its `c` needs no space after it.
    pub(super) fn read_comment(&mut self, line: Line, report: &Report) {
        let mut words = line.words();
        let first = match words.take_word() {
            word if word.is("c") => words.take_word(),
            word => Word { bytes: &word.bytes[1..], ..word },
        };
        let from_second = words.clone();
        let second = words.take_word();
        let is_list = |words: Words| {
            words.clone().next().is_some() && words.clone().all(|word| word.parse::<Rational>().is_some())
        };
        if first.is("p") && second.is("weight") {
            self.weights.read(first.place, |kind| kind.read_weight(words, report));
        } else if first.is("p") && second.is("show") {
            self.show.read(first.place, |kind| kind.read_variables(words, report));
        } else if first.is("ind") && second.parse::<i128>().is_some() {
            self.ind.read(first.place, |kind| kind.read_variables(from_second, report));
        } else if first.is("weights") && second.parse::<Rational>().is_some() {
            self.row.read(first.place, |kind| kind.read_row(from_second, report));
        } else if first.is("must") && second.is("multiply") && words.clone().take_word().is("by") {
            self.multiplier.read(first.place, |kind| match kind.content.replace(multiplier(words, report)?) {
                Some(_) => Err(report.error(first.place, "this is a second multiplier; give their product once")),
                None => Ok(()),
            });
        } else if first.is("t") && second.bytes.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"mc")) {
            self.task.read(first.place, |kind| {
                let has = |letter| second.bytes.iter().any(|byte| byte.to_ascii_lowercase() == letter);
                let task = Task::new(has(b'p'), has(b'w'));
                if !second.is_any(&["mc", "wmc", "pmc", "pwmc", "wpmc"]) {
                    return Err(report.expected("the task `mc`, `wmc`, `pmc` or `pwmc`", second));
                }
                match *kind.content.get_or_insert(task) {
                    earlier if earlier == task => Ok(()),
                    earlier => Err(report.expected(&format!("the task `{earlier}` of an earlier line"), second)),
                }
            });
        } else if first.is_any(&["max", "w", "weight", "show", "vp"]) && is_list(from_second)
            || first.is("p") && !second.is_any(&["cnf", "wcnf", "optshow", "no-touch"]) && is_list(words)
        {
            self.foreign.get_or_insert_with(|| (first.place, quoted(line.whole().bytes)));
        }
    }

    /// Reads from after the `w`.
    pub(super) fn read_w_line(&mut self, place: Place, words: Words, report: &Report) {
        self.has_negative_w_line |= words.clone().take_word().starts_with_any(b"-");
        self.cachet.read(place, |kind| kind.read_cachet(words.clone(), report));
        self.signed.read(place, |kind| kind.read_signed(words, report));
    }

    pub(super) fn has_w_lines(&self) -> bool {
        self.signed.first.is_some()
    }

    /// Reads from after the `vp`.
    pub(super) fn read_vp_line(&mut self, place: Place, words: Words, report: &Report) {
        self.vp.read(place, |kind| kind.read_variables(words, report));
    }
}

/// Arjun's `BY 8 0` or `BY 2**3`.
fn multiplier(mut words: Words, report: &Report) -> Result<Rational> {
    let word = words.nth(1).unwrap_or_else(|| words.take_word());
    let text = std::str::from_utf8(word.bytes).unwrap_or_default();
    let value: Option<Rational> = match text.strip_prefix("2**").or_else(|| text.strip_prefix("2^")) {
        Some(bits) => bits
            .parse::<usize>()
            .ok()
            .filter(|&bits| bits <= MAX_MULTIPLIER_BITS)
            .map(|bits| Rational((UBig::ONE << bits).into())),
        None => text.parse().ok(),
    };
    let value =
        value.ok_or_else(|| report.expected("a multiplier such as 8, 2**3 or 1/4, within 10,000 digits", word))?;
    if words.clone().take_word().is("0") {
        words.take_word();
    }
    report.end_of_line(words).map(|()| value)
}
