//! The lines of a CNF file that say what to count: `c t`, `c p weight`, `c p show`, `c ind` and Cachet's `w`.
//!
//! They may stand anywhere, and which of them matter depends on the task, so each kind keeps its first fault until the
//! whole file has been read.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::report::{Place, Report};
use super::text::{Line, Word, Words};
use crate::base::{Error, Rational, Result};
use crate::formula::{Lit, Task, Terms, WeightPair, Weights};

#[derive(Default)]
pub(super) struct TermLines {
    task: Kind<Option<Task>>,
    weights: Kind<BTreeMap<Lit, (Rational, Place)>>,
    /// As `weights`, with both literals of each variable.
    cachet: Kind<BTreeMap<Lit, (Rational, Place)>>,
    show: Kind<Vec<u32>>,
    ind: Kind<Vec<u32>>,
}

/// What the lines of one kind have said.
#[derive(Default)]
struct Kind<T> {
    content: T,
    first: Option<Place>,
    fault: Option<Error>,
    /// The end of the first line that lacks its closing 0.
    unclosed: Option<Place>,
    /// The largest variable, numbered from 1.
    largest: Option<(usize, Place)>,
}

impl<T> Kind<T> {
    fn read(&mut self, place: Place, parse: impl FnOnce(&mut Self) -> Result<()>) {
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
    fn used(self, variables: usize, report: &mut Report) -> Result<T> {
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
    fn read_variables(&mut self, mut words: Words, report: &Report) -> Result<()> {
        while !words.clone().take_word().is_any(&["0", ""]) {
            let variable = self.literal(words.take_word(), false, report)?.variable();
            self.content.push(variable as u32);
        }
        self.close(words, report)
    }
}

impl Kind<BTreeMap<Lit, (Rational, Place)>> {
    fn read_weight(&mut self, mut words: Words, report: &Report) -> Result<()> {
        let (literal, word) = (self.literal(words.take_word(), true, report)?, words.take_word());
        if word.is("0") && words.clone().next().is_none() {
            return Err(report.expected("a weight and then the closing 0", word));
        }
        self.insert(literal, weight(word, report)?, word.place, report)?;
        self.close(words, report)
    }

    fn read_cachet(&mut self, mut words: Words, report: &Report) -> Result<()> {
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

    fn insert(&mut self, literal: Lit, weight: Rational, place: Place, report: &Report) -> Result<()> {
        let (old, first) = self.content.entry(literal).or_insert_with(|| (weight.clone(), place));
        if *old != weight {
            return Err(report.error(place, format!("literal {literal:?} has another weight on line {}", first.line)));
        }
        Ok(())
    }

    fn pairs(self, variables: usize, report: &mut Report) -> Result<BTreeMap<usize, WeightPair>> {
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

impl TermLines {
    /// Takes what a comment says about counting. Its `c` needs no space after it.
    pub(super) fn read_comment(&mut self, line: Line, report: &Report) {
        let mut words = line.words();
        let first = match words.take_word() {
            word if word.is("c") => words.take_word(),
            word => Word { bytes: &word.bytes[1..], ..word },
        };
        let from_second = words.clone();
        let second = words.take_word();
        if first.is("p") && second.is("weight") {
            self.weights.read(first.place, |kind| kind.read_weight(words, report));
        } else if first.is("p") && second.is("show") {
            self.show.read(first.place, |kind| kind.read_variables(words, report));
        } else if first.is("ind") && second.parse::<i128>().is_some() {
            self.ind.read(first.place, |kind| kind.read_variables(from_second, report));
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
        }
    }

    /// Reads `w VARIABLE WEIGHT` from after the `w`.
    pub(super) fn read_cachet(&mut self, place: Place, words: Words, report: &Report) {
        self.cachet.read(place, |kind| kind.read_cachet(words, report));
    }

    /// The terms of the `chosen` task, or else of the one that the file states, or else of the one that it shows.
    pub(super) fn settle(self, chosen: Option<Task>, variables: usize, report: &mut Report) -> Result<Terms> {
        let Self { task: stated, weights, cachet, show, ind } = self;
        let mut signs = Vec::new();
        let task = match (chosen, stated.first) {
            (Some(task), _) => task,
            (None, Some(place)) => {
                let task = stated.used(variables, report)?.unwrap_or_default();
                signs.extend((task != Task::Plain).then(|| (place, format!("the task `{task}`"))));
                task
            }
            (None, None) => Task::new(show.first.or(ind.first).is_some(), weights.first.is_some()),
        };
        for (first, what, is_used, fitting) in [
            (weights.first, "literal weights (`c p weight`)", task.is_weighted(), Task::new(task.is_projected(), true)),
            (show.first, "a projection (`c p show`)", task.is_projected(), Task::new(true, task.is_weighted())),
            (ind.first, "a projection (`c ind`)", task.is_projected(), Task::new(true, task.is_weighted())),
        ] {
            match first {
                Some(place) if is_used => signs.push((place, what.into())),
                Some(place) if chosen.is_none() => {
                    let fault = format!("the file has {what} but states the task `{task}`");
                    report.tolerate(
                        place,
                        fault,
                        &format!("counting as it states, which `--task {fitting}` overrides"),
                    )?;
                }
                _ => {}
            }
        }
        let origin = signs.into_iter().min_by_key(|(place, _)| place.line);
        let mut terms =
            Terms { task, origin: origin.map(|(at, what)| report.diagnostic(at, what)), ..Terms::default() };
        if task.is_projected() {
            terms.shown = projection(show, ind, variables, report)?;
        }
        match cachet.first {
            Some(place) if task.is_weighted() && weights.first.is_some() => {
                report.warn(place, "ignoring Cachet weights (`w` lines), since the file also has `c p weight` lines");
            }
            Some(place) if chosen.is_some_and(Task::is_weighted) => {
                terms.weights = cachet_weights(cachet.pairs(variables, report)?, variables, place, report);
                return Ok(terms);
            }
            Some(place) => {
                report.warn(place, "ignoring Cachet weights (`w` lines), which apply only under `--task wmc`")
            }
            None => {}
        }
        if let Some(place) = weights.first.filter(|_| task.is_weighted()) {
            terms.weights.given = weights.pairs(variables, report)?;
            let is_hidden =
                |variable: usize| terms.shown.iter().any(|list| list.binary_search(&(variable as u32)).is_err());
            let is_lost =
                |&(&variable, pair): &(&usize, &WeightPair)| is_hidden(variable) && *pair != [1.into(), 1.into()];
            if let Some((variable, _)) = terms.weights.given.iter().find(is_lost) {
                report.warn(
                    place,
                    format!("ignoring the weights of variables that are not shown, such as {}", variable + 1),
                );
            }
        }
        Ok(terms)
    }
}

/// The shown variables in order, if any line lists them.
fn projection(
    show: Kind<Vec<u32>>,
    ind: Kind<Vec<u32>>,
    variables: usize,
    report: &mut Report,
) -> Result<Option<Vec<u32>>> {
    if let Some(place) = show.first.and(ind.first) {
        report.warn(place, "ignoring `c ind` lines, since the file also has `c p show` lines");
    }
    let Some(lines) = [show, ind].into_iter().find(|lines| lines.first.is_some()) else { return Ok(None) };
    let mut shown = lines.used(variables, report)?;
    shown.sort_unstable();
    Ok(Some(shown))
}

/// Cachet takes a variable with no line for a fair coin, and its benchmark files rely on that.
fn cachet_weights(given: BTreeMap<usize, WeightPair>, variables: usize, place: Place, report: &mut Report) -> Weights {
    let (missing, half) = (variables - given.len(), Rational::new(1.into(), 2u8.into()));
    if missing > 0 {
        let which = format!("{missing} of the {variables} variables have no `w` line");
        report.warn(place, format!("{which}; as in Cachet, their literals weigh 1/2"));
    }
    Weights { given, others: (missing > 0).then(|| [half.clone(), half]) }
}
