//! The Bayesian Interchange Format, as Cozman's version 0.15 has it and as bnlearn, pgmpy and pyAgrum write it.

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Values};
use super::tokens::{Tokens, expected, is_sign};
use crate::report::{Place, Report, quoted};
use crate::text::{Word, printable};

/// An entry that no row has given yet.
const UNSET: u32 = u32::MAX;

type Name = (String, Place);

struct Parser<'t, 'a> {
    tokens: Tokens<'t>,
    draft: Draft<'a>,
    variables: FxHashMap<String, usize>,
    declarations: Vec<Place>,
    /// By variable, the places of its states.
    states: Vec<FxHashMap<String, usize>>,
    budget: &'a Budget,
}

pub(super) fn read(text: &[u8], report: &mut Report, budget: &Budget) -> Result<Formula> {
    let (variables, declarations, states) = Default::default();
    let (tokens, draft) = (Tokens::new(text, true), Draft::new(true, budget));
    let (mut parser, mut postponed) = (Parser { tokens, draft, variables, declarations, states, budget }, Vec::new());
    loop {
        budget.check()?;
        match parser.tokens.take() {
            word if word.is("variable") => parser.variable(report)?,
            word if word.is("network") => parser.skip_through(b"}", report)?,
            // A table may come before its variables.
            word if word.is("probability") && parser.names_unknown_variable() => {
                postponed.push((parser.tokens.clone(), word.place));
                parser.skip_through(b"}", report)?;
            }
            word if word.is("probability") => parser.table(word.place, report)?,
            word if word.is_empty() && !parser.declarations.is_empty() => break,
            word if word.is(";") => {}
            word => return Err(expected("`variable` or `probability`", word, report)),
        }
    }
    for (tokens, place) in postponed {
        parser.tokens = tokens;
        parser.table(place, report)?;
    }
    parser.draft.finish(&parser.declarations, report)
}

fn unquoted(word: Word) -> String {
    printable(word.bytes.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(word.bytes).to_vec())
}

impl<'t> Parser<'t, '_> {
    /// Passes over the tokens up to and including `end`. One within a property, which ends at `;`, does not count.
    fn skip_through(&mut self, end: &[u8], report: &Report) -> Result<()> {
        loop {
            match self.tokens.take() {
                word if word.bytes == end => return Ok(()),
                word if word.is_empty() => return Err(expected(&quoted(end), word, report)),
                word if word.is("property") && end != b";" => self.skip_through(b";", report)?,
                _ => {}
            }
        }
    }

    /// Takes a list of names, up to the first sign that is not a comma. Files leave out commas, and also the quotes
    /// around a name with blanks. So `is_one` decides whether words without a comma are one name or a name each.
    fn names(&mut self, is_one: impl Fn(&Self, &str) -> bool) -> Vec<Name> {
        let (mut words, mut names, mut starts) = (Vec::new(), Vec::<Name>::new(), true);
        let mut has_comma = false;
        while let Some(word) =
            Some(self.tokens.peek()).filter(|it| it.is(",") || it.bytes.first().is_some_and(|&it| !is_sign(it)))
        {
            self.tokens.take();
            has_comma |= word.is(",");
            match names.last_mut() {
                _ if word.is(",") => {}
                Some((name, _)) if !starts => *name += &format!(" {}", unquoted(word)),
                _ => names.push((unquoted(word), word.place)),
            }
            starts = word.is(",");
            words.push(word);
        }
        match has_comma || words.len() <= 1 || is_one(self, &names[0].0) {
            true => names,
            false => words.into_iter().map(|word| (unquoted(word), word.place)).collect(),
        }
    }

    fn variable(&mut self, report: &Report) -> Result<()> {
        let Ok([(name, place)]) = <[Name; 1]>::try_from(self.names(|_, _| true)) else {
            return Err(expected("one name and `{`", self.tokens.take(), report));
        };
        if let Some(earlier) = self.variables.insert(name.clone(), self.declarations.len()) {
            let fault = format!(
                "variable {} is declared already, on line {}",
                quoted(name.as_bytes()),
                self.declarations[earlier].line
            );
            return Err(report.error(place, fault));
        }
        self.tokens.expect("{", report)?;
        let mut states = None;
        loop {
            match self.tokens.take() {
                word if word.is("property") => self.skip_through(b";", report)?,
                word if word.is("type") && states.is_none() => states = Some(self.discrete(report)?),
                word if word.is("}") && states.is_some() => break,
                word if word.is(";") => {}
                word => return Err(expected(if states.is_none() { "`type`" } else { "`}`" }, word, report)),
            }
        }
        let (states, mut places) = (states.unwrap_or_default(), FxHashMap::default());
        if let Some((_, (state, place))) =
            states.iter().enumerate().find(|(place, it)| places.insert(it.0.clone(), *place).is_some())
        {
            return Err(report.error(*place, format!("the state {} is listed twice", quoted(state.as_bytes()))));
        }
        self.states.push(places);
        self.declarations.push(place);
        self.draft.add_variable((name, place), states.iter().map(|(state, _)| state), report)
    }

    fn discrete(&mut self, report: &Report) -> Result<Vec<Name>> {
        let kind = self.tokens.take();
        if kind.is_any(&["continuous", "gaussian", "real"]) {
            return Err(report.error(kind.place, "this is a continuous variable, which krom does not model"));
        } else if !kind.is("discrete") {
            return Err(expected("`discrete`", kind, report));
        }
        self.tokens.expect("[", report)?;
        let (size, place) = self.tokens.below(usize::MAX, "the number of states", report)?;
        self.tokens.expect("]", report)?;
        self.tokens.expect("{", report)?;
        let states = self.names(|_, _| size == 1);
        self.tokens.expect("}", report)?;
        let fault = || report.error(place, format!("this declares {size} states, but {} are listed", states.len()));
        if states.len() == size { Ok(states) } else { Err(fault()) }
    }

    /// After the parenthesis: the variable, and then its parents.
    fn family(&mut self) -> Vec<Name> {
        let is_known = |parser: &Self, name: &str| parser.variables.contains_key(name);
        let mut family = self.names(|parser, name| parser.tokens.peek().is("|") || is_known(parser, name));
        if family.len() == 1 && self.tokens.peek().is("|") {
            self.tokens.take();
            family.extend(self.names(is_known));
        }
        family
    }

    fn names_unknown_variable(&mut self) -> bool {
        let start = self.tokens.clone();
        self.tokens.take();
        let family = self.family();
        self.tokens = start;
        family.iter().any(|(name, _)| !self.variables.contains_key(name))
    }

    /// The numbers up to a semicolon, of which there must be so many.
    fn numbers(
        &mut self,
        (length, what): (usize, &str),
        start: Place,
        values: &mut Values<'t>,
        report: &Report,
    ) -> Result<Vec<u32>> {
        let mut entries = Vec::with_capacity(length.min(1 << 10));
        loop {
            match self.tokens.take() {
                Word { bytes: b",", .. } => {}
                Word { bytes: b";", .. } if entries.len() == length => return Ok(entries),
                Word { bytes: b";", .. } => {
                    return Err(report.error(
                        start,
                        format!("this {what} should have {length} probabilities, but has {}", entries.len()),
                    ));
                }
                word if word.is("}") || word.is("(") => return Err(expected("`;`", word, report)),
                word => entries.push(self.draft.entry(word, values, report)?),
            }
        }
    }

    /// The row that the states in parentheses choose.
    fn row(&mut self, parents: &[usize], start: Place, report: &Report) -> Result<usize> {
        let states = self.names(|_, _| parents.len() == 1);
        self.tokens.expect(")", report)?;
        if states.len() != parents.len() {
            return Err(report.error(
                start,
                format!("expected a state for each of {} parents, found {}", parents.len(), states.len()),
            ));
        }
        states.iter().zip(parents).try_fold(0, |row, ((state, place), &parent)| {
            let unknown = || {
                report.error(
                    *place,
                    format!("variable {} has no state {}", self.draft.quote(parent), quoted(state.as_bytes())),
                )
            };
            Ok(row * self.states[parent].len() + self.states[parent].get(state).ok_or_else(unknown)?)
        })
    }

    fn table(&mut self, place: Place, report: &Report) -> Result<()> {
        self.tokens.expect("(", report)?;
        let family = self.family();
        let undeclared = |(name, place): &Name| {
            report.error(*place, format!("variable {} is not declared", quoted(name.as_bytes())))
        };
        let scope = family.iter().map(|it| self.variables.get(&it.0).copied().ok_or_else(|| undeclared(it)));
        let mut scope = scope.collect::<Result<Vec<_>>>()?;
        let Some(&child) = scope.first() else { return Err(expected("a variable", self.tokens.take(), report)) };
        scope.rotate_left(1);
        self.tokens.expect(")", report)?;
        self.tokens.expect("{", report)?;
        let (length, size) = (self.draft.length(&scope, place, report)?, self.states[child].len());
        self.budget.check_room(4 * length)?;
        let (mut entries, mut values, mut default) = (vec![UNSET; length], Values::default(), None);
        loop {
            let word = self.tokens.take();
            let (first, rows) = match word {
                _ if word.is("(") => {
                    let row = self.row(&scope[..scope.len() - 1], word.place, report)?;
                    (row, self.numbers((size, "row"), word.place, &mut values, report)?)
                }
                // A whole table runs through the parents' states for each state of the variable in turn.
                _ if word.is("table") => {
                    let columns = self.numbers((length, "table"), word.place, &mut values, report)?;
                    (0, (0..length).map(|index| columns[index % size * (length / size) + index / size]).collect())
                }
                _ if word.is("default") && default.is_none() => {
                    let row = self.numbers((size, "row"), word.place, &mut values, report)?;
                    self.draft.check_row(default.insert(row), &values, word.place);
                    continue;
                }
                _ if word.is("property") => (0, self.skip_through(b";", report).map(|()| Vec::new())?),
                _ if word.is("}") => break,
                _ => return Err(expected("a row, `table`, `default` or `}`", word, report)),
            };
            let slots = &mut entries[first * size..][..rows.len()];
            if slots.iter().any(|&slot| slot != UNSET) {
                return Err(report.error(word.place, "these probabilities have been given already"));
            }
            slots.copy_from_slice(&rows);
            rows.chunks(size).for_each(|row| self.draft.check_row(row, &values, word.place));
        }
        let given = entries.chunks(size).filter(|row| row[0] != UNSET).count();
        let fault =
            || format!("the table of {} should have {} rows, but has {given}", self.draft.quote(child), length / size);
        for row in entries.chunks_mut(size).filter(|row| row[0] == UNSET) {
            row.copy_from_slice(default.as_ref().ok_or_else(|| report.error(place, fault()))?);
        }
        self.draft.add_table(scope, entries, values, place, report)
    }
}
