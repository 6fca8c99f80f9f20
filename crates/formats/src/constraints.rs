//! Lines of a formula's file that are not clauses: CryptoMiniSat's `x1 -2 0`, and PySAT's `1 -2 <= 1` and
//! `w 2*1 3*-2 >= 3`.

use krom_core::base::Result;
use krom_core::formula::{Constraint, Lit};

use super::dimacs::Body;
use super::report::Report;
use super::text::{Line, Word, Words};

pub(super) fn is_xor(first: Word) -> bool {
    matches!(first.bytes, [b'x' | b'X'] | [b'x' | b'X', b'-' | b'0'..=b'9', ..])
}

pub(super) fn is_cardinality(line: Line) -> bool {
    line.bytes.contains(&b'=') && line.words().take_while(|word| !word.is("c")).any(|word| word.is_any(&["<=", ">="]))
}

impl Body {
    pub(super) fn read_xor(&mut self, first: Word, mut words: Words, report: &Report) -> Result<()> {
        let mut word = Word { bytes: &first.bytes[1..], ..first };
        word.place.column += 1;
        if word.is_empty() {
            word = words.take_word();
        }
        if word.is_any(&["", "0"]) {
            return Err(
                report.error(first.place, "expected a literal or an exclusive or, found an `x` with no literals")
            );
        }
        let mut literals = Vec::new();
        while let Some(literal) = self.literal(word, "a literal or the closing 0", report)? {
            literals.push(literal);
            word = words.take_word();
        }
        self.add(Constraint::Xor(literals), "an exclusive or", first, words, report)
    }

    pub(super) fn read_cardinality(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let (first, mut terms) = (words.clone().take_word(), Vec::<(Lit, u64)>::new());
        if first.is("w") {
            words.take_word();
        }
        let is_at_most = loop {
            let mut word = words.take_word();
            if word.is_any(&["<=", ">="]) {
                break word.is("<=");
            }
            let mut weight = 1;
            if first.is("w") {
                let star = memchr::memchr(b'*', word.bytes).ok_or_else(|| report.expected("`WEIGHT*LITERAL`", word))?;
                weight = report.natural(Word { bytes: &word.bytes[..star], ..word }, "a whole weight")?;
                word.bytes = &word.bytes[star + 1..];
                word.place.column += star as u64 + 1;
            }
            let what = "a literal, `<=` or `>=`";
            terms.push((self.literal(word, what, report)?.ok_or_else(|| report.expected(what, word))?, weight));
        };
        let word = words.take_word();
        let mut bound =
            i128::from(word.parse::<i64>().ok_or_else(|| report.expected("a whole number as the bound", word))?);
        if !is_at_most {
            bound = terms.iter().map(|&(_, weight)| i128::from(weight)).sum::<i128>() - bound;
            terms.iter_mut().for_each(|(literal, _)| *literal = !*literal);
        }
        self.add(Constraint::AtMost(terms, bound), "a cardinality constraint", first, words, report)
    }

    fn add(&mut self, constraint: Constraint, what: &str, first: Word, rest: Words, report: &Report) -> Result<()> {
        self.constraints.origin.get_or_insert_with(|| report.diagnostic(first.place, what));
        self.constraints.list.push(constraint);
        self.constraints.lines.push(first.place.line);
        if rest.clone().take_word().is("c") { Ok(()) } else { report.end_of_line(rest) }
    }
}
