//! Weighted CNF: the form with a `p wcnf` header, and the headerless form of 2022 with `h` for hard clauses.
//!
//! A weight looks like a literal, so a line without its `0` cannot be repaired afterwards. The reader instead keeps the
//! rest of the file from the first such line on, and reads that both ways.

use super::dimacs;
use super::dimacs::Body;
use super::report::{Place, Report};
use super::text::{Line, Text, Word};
use crate::base::{Lists, Result};
use crate::formula::{SoftNote, WeightedFormula};

pub(super) fn read(text: &mut Text, report: &mut Report) -> Result<WeightedFormula> {
    let mut parser = Parser::default();
    while let Some(line) = text.next_line()? {
        if !parser.read_line(line, report)? {
            break;
        }
        if let Some(end) = parser.open_end.filter(|_| parser.body.header.is_some()) {
            parser.read_rest(end, text, report)?;
            break;
        }
    }
    parser.finish(report)
}

#[derive(Default)]
struct Parser {
    body: Body,
    /// Clauses of this weight or more are hard.
    top: Option<u128>,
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
        } else if first.is("p") {
            self.body.read_header(first, &mut words, "wcnf", report)?;
            if let Some(top) = words.next() {
                self.top = Some(top.parse().ok_or_else(|| report.expected("the weight of hard clauses", top))?);
            }
            report.end_of_line(words)?;
        } else if first.is("0") && words.next().is_none() && self.open_end.is_none() && self.has_declared_clauses() {
            self.first_stray_zero.get_or_insert(first.place);
        } else {
            self.read_clauses(line, report)?;
        }
        Ok(true)
    }

    fn has_declared_clauses(&self) -> bool {
        self.body.header.as_ref().is_some_and(|header| self.weights.len() as u64 >= header.clauses)
    }

    fn read_clauses(&mut self, line: Line, report: &Report) -> Result<()> {
        for word in line.words() {
            if self.open_end.is_none() {
                if word.is("c") {
                    break;
                }
                self.weights.push((self.weight(word, report)?, line.number));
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
    fn weight(&self, word: Word, report: &Report) -> Result<Option<u64>> {
        match word.parse::<u128>() {
            Some(weight) if self.top.is_some_and(|top| weight >= top) => Ok(None),
            Some(weight) if weight <= u128::from(u64::MAX) => Ok(Some(weight as u64)),
            _ if word.is("h") => Ok(None),
            _ if word.is_natural() => Err(report.expected("a weight below 2^64", word)),
            _ if word.starts_with_any(b"-") => Err(report.expected("a weight that is not negative", word)),
            _ => Err(report.expected("a whole-number weight or `h`", word)),
        }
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

    fn finish(mut self, report: &mut Report) -> Result<WeightedFormula> {
        if let Some(end) = self.open_end {
            self.body.close_last_clause(end, report)?;
        }
        if let Some(place) = self.first_stray_zero {
            dimacs::report_stray_zero(place, report)?;
        }
        let mut formula = WeightedFormula { hard: self.body.into_formula(report)?, ..WeightedFormula::default() };
        let all = std::mem::take(&mut formula.hard.clauses);
        for (index, (clause, (weight, line))) in all.iter().zip(self.weights).enumerate() {
            if let Some(weight) = weight {
                formula.soft.push(clause.iter().copied());
                formula.notes.push(SoftNote { weight, number: index + 1, line: Some(line) });
            } else {
                formula.hard.clauses.push(clause.iter().copied());
            }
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
