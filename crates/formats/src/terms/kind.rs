//! What the lines of one kind have said about a count.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use krom_core::base::{Error, Rational, Result};
use krom_core::formula::{Lit, WeightPair};

use crate::report::{Place, Report};
use crate::text::{Word, Words};

#[derive(Default)]
pub(super) struct Kind<T> {
    pub(super) content: T,
    pub(super) first: Option<Place>,
    fault: Option<Error>,
    /// The end of the first line that lacks its closing 0.
    unclosed: Option<Place>,
    /// The largest variable, numbered from 1.
    largest: Option<(usize, Place)>,
}

impl<T> Kind<T> {
    pub(super) fn read(&mut self, place: Place, parse: impl FnOnce(&mut Self) -> Result<()>) {
        self.first.get_or_insert(place);
        if self.fault.is_none() {
            self.fault = parse(self).err();
        }
    }

    fn literal(&mut self, word: Word, is_signed: bool, report: &Report) -> Result<Lit> {
        let what = if is_signed { "a literal" } else { "a variable" };
        let literal = report.literal(word, what)?.filter(|literal| is_signed || literal.value());
        let literal = literal.ok_or_else(|| report.expected(what, word))?;
        if self.largest.is_none_or(|(largest, _)| literal.variable() >= largest) {
            self.largest = Some((literal.variable() + 1, word.place));
        }
        Ok(literal)
    }

    /// Reads the closing 0, which a comment may follow.
    fn close(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let end = words.take_word();
        if end.is_empty() {
            self.unclosed.get_or_insert(end.place);
        } else if !end.is("0") {
            return Err(report.expected("the closing 0", end));
        }
        if words.clone().take_word().is("c") { Ok(()) } else { report.end_of_line(words) }
    }

    /// The content, now that it is known to be used.
    pub(super) fn used(self, variables: usize, report: &mut Report) -> Result<T> {
        self.fault.map_or(Ok(()), Err)?;
        if let Some((variable, place)) = self.largest.filter(|&(largest, _)| largest > variables) {
            return Err(report.error(place, format!("variable {variable} is above the {variables} of the formula")));
        }
        if let Some(place) = self.unclosed {
            report.tolerate(place, "this line lacks its closing 0".into(), "reading it as it is")?;
        }
        Ok(self.content)
    }
}

impl Kind<Vec<u32>> {
    pub(super) fn read_variables(&mut self, mut words: Words, report: &Report) -> Result<()> {
        while !words.clone().take_word().is_any(&["0", ""]) {
            let variable = self.literal(words.take_word(), false, report)?.variable();
            self.content.push(variable as u32);
        }
        self.close(words, report)
    }
}

pub(super) type LiteralWeights = Kind<BTreeMap<Lit, (Rational, Place)>>;

impl LiteralWeights {
    pub(super) fn read_weight(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let (literal, word) = (self.literal(words.take_word(), true, report)?, words.take_word());
        if word.is("0") && words.clone().next().is_none() {
            return Err(report.expected("a weight and then the closing 0", word));
        }
        self.insert(literal, weight(word, report)?, word.place, report)?;
        self.close(words, report)
    }

    pub(super) fn read_cachet(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let (literal, word) = (self.literal(words.take_word(), false, report)?, words.take_word());
        let given = weight(word, report)?;
        let (positive, negative) = match complement(&given) {
            Some(rest) => (given, rest),
            None if given == (-1).into() => (1.into(), 1.into()),
            None => return Err(report.expected("a weight from 0 to 1, or -1 for none", word)),
        };
        self.insert(literal, positive, word.place, report)?;
        self.insert(!literal, negative, word.place, report)?;
        if words.clone().next().is_none() { Ok(()) } else { self.close(words, report) }
    }

    /// `w LITERAL WEIGHT`, whose closing 0 is optional.
    pub(super) fn read_signed(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let (literal, word) = (self.literal(words.take_word(), true, report)?, words.take_word());
        self.insert(literal, weight(word, report)?, word.place, report)?;
        if words.clone().next().is_none() { Ok(()) } else { self.close(words, report) }
    }

    /// The weights of the literals 1, -1, 2, -2 and so on, which may go on over several lines.
    pub(super) fn read_row(&mut self, words: Words, report: &Report) -> Result<()> {
        for word in words {
            let listed = self.content.len();
            self.insert(Lit::new(listed / 2, listed.is_multiple_of(2)), weight(word, report)?, word.place, report)?;
        }
        Ok(())
    }

    /// As [`Self::pairs`], after a check that the row has one weight for each literal.
    pub(super) fn row_pairs(mut self, variables: usize, report: &mut Report) -> Result<BTreeMap<usize, WeightPair>> {
        // A closing 0 is no weight.
        if self.content.len() == 2 * variables + 1 {
            self.content.retain(|literal, (weight, _)| literal.variable() < variables || !weight.is_zero());
        }
        match self.first.filter(|_| self.fault.is_none() && self.content.len() != 2 * variables) {
            Some(place) => Err(report.error(
                place,
                format!(
                    "expected two weights for each of the {variables} variables, found {} in all",
                    self.content.len()
                ),
            )),
            None => self.pairs(variables, report),
        }
    }

    /// As [`Self::pairs`], but a literal without a weight weighs 1, as in the competition of 2020.
    pub(super) fn pairs_or_ones(
        mut self,
        variables: usize,
        report: &mut Report,
    ) -> Result<BTreeMap<usize, WeightPair>> {
        let lone = self.content.iter().filter(|&(&literal, _)| !self.content.contains_key(&!literal));
        let missing: Vec<_> = lone.map(|(&literal, &(_, place))| (!literal, (1.into(), place))).collect();
        if let Some((literal, (_, place))) = missing.first() {
            report.warn(
                *place,
                format!("literal {literal:?} has no `w` line, so it weighs 1; give it one if it should weigh the rest"),
            );
        }
        self.content.extend(missing);
        self.pairs(variables, report)
    }

    fn insert(&mut self, literal: Lit, weight: Rational, place: Place, report: &Report) -> Result<()> {
        let (old, first) = self.content.entry(literal).or_insert_with(|| (weight.clone(), place));
        if *old != weight {
            return Err(report.error(place, format!("literal {literal:?} has another weight on line {}", first.line)));
        }
        Ok(())
    }

    pub(super) fn pairs(self, variables: usize, report: &mut Report) -> Result<BTreeMap<usize, WeightPair>> {
        let (mut literals, mut pairs) = (self.used(variables, report)?, BTreeMap::new());
        while let Some((literal, (weight, place))) = literals.pop_first() {
            let other = literals.remove(&!literal).map(|(other, _)| other).or_else(|| complement(&weight));
            let Some(other) = other else {
                let fault = format!("literal {literal:?} has a weight outside 0 to 1, so {:?} needs one too", !literal);
                return Err(report.error(place, fault));
            };
            pairs.insert(literal.variable(), if literal.value() { [weight, other] } else { [other, weight] });
        }
        Ok(pairs)
    }
}

fn weight(word: Word, report: &Report) -> Result<Rational> {
    word.parse().ok_or_else(|| report.expected("a weight such as 0.25, 2.5e-1 or 1/4, within 10,000 digits", word))
}

/// One less a weight from 0 to 1.
fn complement(weight: &Rational) -> Option<Rational> {
    Some(Rational(RBig::ONE - &weight.0)).filter(|rest| !rest.is_negative() && !weight.is_negative())
}
