//! Weighted CNF: the form with a `p wcnf` header, and the headerless form of 2022 with `h` for hard clauses.
//!
//! A weight looks like a literal, so a line without its `0` cannot be repaired afterwards. The reader instead keeps the
//! rest of the file from the first such line on, and reads that both ways.

use std::num::NonZeroU64;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};
use dashu_ratio::RBig;
use krom_core::base::{Lists, Rational, Result};
use krom_core::formula::{MAX_TOTAL_BITS, SoftNote, WeightedFormula};

use super::dimacs::Body;
use super::report::{Place, Report};
use super::text::{Line, Text, Word};
use super::{constraints, dimacs};

pub(super) fn read(
    text: &mut Text,
    report: &mut Report,
    takes_decimals: bool,
    keeps_lines: bool,
) -> Result<WeightedFormula> {
    let mut parser = Parser { takes_decimals, ..Parser::default() };
    while let Some(line) = text.next_line()? {
        if !parser.read_line(line, report)? {
            break;
        }
        if let Some(end) = parser.open_end.filter(|_| parser.body.header.is_some()) {
            parser.read_rest(end, text, report)?;
            break;
        }
    }
    parser.finish(keeps_lines, report)
}

#[derive(Default)]
struct Parser {
    body: Body,
    /// Clauses of this weight or more are hard.
    top: Option<Rational>,
    /// The same for whole weights.
    whole_top: Option<u128>,
    /// The first weight that made its clause hard, and the place of the first such weight that differs from it.
    hard_weight: Option<u128>,
    other_hard_weight: Option<Place>,
    takes_decimals: bool,
    /// The soft weights that are not written as whole numbers, by clause. They are 0 in `weights`.
    decimals: Vec<(usize, Rational)>,
    first_decimal: Option<Place>,
    /// A line that starts with a `c` but not with that word.
    first_loose_comment: Option<Place>,
    /// For each clause, its weight if it is soft, and its line.
    weights: Vec<(Option<u64>, u64)>,
    /// The end of the last word of the open clause.
    open_end: Option<Place>,
    first_stray_zero: Option<Place>,
}

impl Parser {
    /// Returns whether to read on.
    fn read_line(&mut self, line: Line, report: &Report) -> Result<bool> {
        let mut words = line.words();
        let first = words.take_word();
        if dimacs::ends_formula(first, &words) {
            return Ok(false);
        } else if dimacs::starts_comment(first) {
            self.body.read_comment(line);
            self.first_loose_comment = self.first_loose_comment.or((!first.is("c")).then_some(first.place));
        } else if first.is("p") {
            self.body.read_header(first, &mut words, &["wcnf", "wcnf+"], report)?;
            if let Some(top) = words.next() {
                let value = top.parse().filter(|value: &Rational| !value.is_negative());
                let value = value.ok_or_else(|| report.expected("the weight of hard clauses", top))?;
                (self.whole_top, self.top) = (u128::try_from(value.0.ceil()).ok(), Some(value));
            }
            report.end_of_line(words)?;
        } else if first.is("0")
            && words.clone().next().is_none()
            && self.open_end.is_none()
            && self.has_declared_clauses()
        {
            self.first_stray_zero.get_or_insert(first.place);
        } else if self.open_end.is_none() && constraints::is_cardinality(line) {
            if self.weight(first, report)?.is_some() {
                return Err(report.expected(
                    "`h` or the weight of hard clauses, since a cardinality constraint cannot be soft",
                    first,
                ));
            }
            self.body.read_cardinality(words, report)?;
        } else {
            self.read_clauses(line, report)?;
        }
        Ok(true)
    }

    fn has_declared_clauses(&self) -> bool {
        self.body.declared_clauses().is_some_and(|declared| self.weights.len() as u64 >= declared)
    }

    fn read_clauses(&mut self, line: Line, report: &Report) -> Result<()> {
        for word in line.words() {
            if self.open_end.is_none() {
                if word.is("c") {
                    break;
                }
                let weight = self.weight(word, report)?;
                self.weights.push((weight, line.number));
            } else if !self.body.read_literal(word, report)? {
                self.close_clause();
                continue;
            }
            self.open_end = Some(word.end());
        }
        Ok(())
    }

    fn close_clause(&mut self) {
        if self.open_end.take().is_some() {
            self.body.clauses.close();
        }
    }

    /// `None` for a hard clause.
    fn weight(&mut self, word: Word, report: &Report) -> Result<Option<u64>> {
        match word.parse::<u128>() {
            Some(weight) if self.whole_top.is_some_and(|top| weight >= top) => {
                if *self.hard_weight.get_or_insert(weight) != weight {
                    self.other_hard_weight.get_or_insert(word.place);
                }
                Ok(None)
            }
            Some(weight) if weight <= u128::from(u64::MAX) => Ok(Some(weight as u64)),
            _ if word.is("h") => Ok(None),
            _ if word.is_natural() => Err(report.expected("a weight below 2^64", word)),
            _ if word.starts_with_any(b"-") => Err(report.expected("a weight that is not negative", word)),
            _ => {
                let what = if self.takes_decimals { "a weight or `h`" } else { "a whole-number weight or `h`" };
                let weight: Rational =
                    word.parse().filter(|_| self.takes_decimals).ok_or_else(|| report.expected(what, word))?;
                self.first_decimal.get_or_insert(word.place);
                if self.top.as_ref().is_some_and(|top| weight >= *top) {
                    return Ok(None);
                }
                self.decimals.push((self.weights.len(), weight));
                Ok(Some(0))
            }
        }
    }

    /// Makes every weight a whole number of one unit. `None` if they are then too large.
    fn scale(decimals: Vec<(usize, Rational)>, formula: &mut WeightedFormula) -> Option<()> {
        let mut denominator = UBig::ONE;
        for own in decimals.iter().map(|(_, weight)| weight.0.denominator()) {
            denominator *= own / own.gcd(&denominator);
            (denominator.bit_len() <= 4 * MAX_TOTAL_BITS).then_some(())?;
        }
        let (mut decimals, mut total) = (decimals.into_iter().peekable(), 0u128);
        for note in &mut formula.notes {
            let weight =
                decimals.next_if(|(index, _)| index + 1 == note.number).map_or(note.weight.into(), |(_, it)| it.0);
            note.weight = u128::try_from((weight * &denominator).floor()).ok()?;
            total = total.checked_add(note.weight).filter(|total| total >> MAX_TOTAL_BITS == 0)?;
        }
        // A whole weight past 64 bits needs a unit too, since that marks the formula as beyond the plain form.
        let is_plain = denominator.is_one() && formula.notes.iter().all(|note| note.weight >> u64::BITS == 0);
        formula.unit = (!is_plain).then(|| Rational(RBig::from_parts(1.into(), denominator)));
        Some(())
    }

    /// Reads on from a line that ended inside a clause at `end`: by line if only that matches the header.
    fn read_rest(&mut self, end: Place, text: &mut Text, report: &mut Report) -> Result<()> {
        let mut rest = Lists::default();
        while let Some(line) = text.next_line()? {
            let mut words = line.words();
            if dimacs::ends_formula(words.take_word(), &words) {
                break;
            }
            rest.push(line.bytes.iter().copied());
        }
        let lines = || rest.iter().zip(end.line + 1..).map(|(bytes, number)| Line { bytes, number });
        let declared = self.body.header.as_ref().map_or(0, |header| header.clauses);
        let missing = declared.saturating_sub(self.weights.len() as u64);
        let by_line = clauses_in(lines(), true) == missing && clauses_in(lines(), false) != missing;
        if by_line {
            dimacs::report_read_by_line(end, report)?;
            self.close_clause();
        }
        for line in lines() {
            self.read_line(line, report)?;
            if by_line {
                self.close_clause();
            }
        }
        Ok(())
    }

    fn finish(mut self, keeps_lines: bool, report: &mut Report) -> Result<WeightedFormula> {
        if let Some(end) = self.open_end {
            self.body.close_last_clause(end, report)?;
        }
        if let Some(place) = self.first_stray_zero {
            dimacs::report_stray_zero(place, report)?;
        }
        if self.body.header.is_none() && self.weights.is_empty() && self.body.constraints.list.is_empty() {
            if let Some(place) = self.first_loose_comment {
                let fault = "expected a formula, found no header, no clause, and text that is no plain comment";
                return Err(report.error(place, fault));
            }
            report.warn(Place::line_start(1), "the file has no header and no clauses; using the empty formula");
        }
        let mut formula = WeightedFormula { hard: self.body.into_formula(report)?, ..WeightedFormula::default() };
        let all = std::mem::take(&mut formula.hard.clauses);
        if let Some(place) = self.other_hard_weight.filter(|_| self.weights.iter().all(|(it, _)| it.is_none())) {
            report.warn(place, "the header's TOP makes every clause hard, although their weights differ");
        }
        for (index, (clause, (weight, line))) in all.iter().zip(self.weights).enumerate() {
            if let Some(weight) = weight {
                formula.soft.push(clause.iter().copied());
                formula.notes.push(SoftNote { weight: weight.into(), number: index + 1, line: NonZeroU64::new(line) });
            } else {
                formula.hard.clauses.push(clause.iter().copied());
                formula.hard.lines.extend(keeps_lines.then_some(line));
            }
        }
        if let Some(place) = self.first_decimal {
            report.tolerate(place, "weights are not whole numbers, first here".into(), "reading them exactly")?;
            let fault = format!(
                "over their common denominator the weights total 2^{MAX_TOTAL_BITS} or more; round them to fewer digits"
            );
            Self::scale(self.decimals, &mut formula).ok_or_else(|| report.error(place, fault))?;
        }
        Ok(formula)
    }
}

/// How many clauses start in `lines`, which follow a line that ended inside a clause. A lone `0` starts none.
fn clauses_in<'a>(lines: impl Iterator<Item = Line<'a>>, by_line: bool) -> u64 {
    let (mut count, mut open) = (0, true);
    for line in lines.filter(|line| !dimacs::starts_comment(line.first_word())) {
        open &= !by_line && !line.whole().is("0");
        for word in line.words().filter(|_| !line.whole().is("0")) {
            if !open && word.is("c") {
                break;
            }
            count += u64::from(!open);
            open = !open || !word.is("0");
        }
    }
    count
}
