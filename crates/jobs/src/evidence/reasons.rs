//! The user's own statements, each with the clauses that it stands for.

use std::ops::Range;

use krom_core::base::{Budget, Limit, Result};
use krom_core::formula::{Clauses, Formula, Lit, tidy};
use krom_core::sat::Oracle;

/// A tree edge, group or constraint of a feature model, or a clause or other constraint of a formula.
///
/// ```
/// let (options, budget) = Default::default();
/// let reader = krom::Reader::new("c 1 Rain\np cnf 2 1\n-1 2 0\n".as_bytes(), "in").with_lines(true);
/// let reasons = krom::why_not(&reader.formula(&budget)?.problem, &[1, -2], &options, &budget)?.unwrap();
/// assert_eq!((&*reasons[0].text, reasons[0].clause, reasons[0].line), ("not Rain or 2", Some(1), Some(3)));
/// # Ok::<(), krom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// What it says. A clause or a feature model's statement is in the user's names.
    pub text: String,
    /// The file of a feature model's statement, which may be an imported one.
    pub file: Option<String>,
    /// Its line. A CNF file must have been read [with lines](krom_formats::Reader::with_lines).
    pub line: Option<u64>,
    /// For a clause that is a statement by itself, its number from 1.
    pub clause: Option<usize>,
}

/// A place in one of the formula's lists.
#[derive(Clone, Copy)]
enum Source {
    Statement(usize),
    Clause(usize),
    Constraint(usize),
}

impl Source {
    /// The places of its clauses and of its other constraints.
    fn extent(self, formula: &Formula) -> (Range<usize>, Range<usize>) {
        match self {
            Self::Statement(place) => {
                let statement = formula.features.as_ref().map(|model| &model.statements[place]);
                statement.map(|it| (it.clauses.clone(), it.constraints.clone())).unwrap_or_default()
            }
            Self::Clause(place) => (place..place + 1, 0..0),
            Self::Constraint(place) => (0..0, place..place + 1),
        }
    }
}

pub(super) struct Statements<'a> {
    pub(super) formula: &'a Formula,
    /// With the helpers of the constraints. Each is encoded alone, so that it can be left out alone.
    pub(super) variables: usize,
    pub(super) clauses: Clauses,
    sources: Vec<(Source, Range<usize>)>,
}

impl<'a> Statements<'a> {
    pub(super) fn new(formula: &'a Formula, budget: &Budget) -> Result<Self> {
        let mut all = Self { formula, variables: formula.variables, clauses: Clauses::default(), sources: Vec::new() };
        let (mut is_loose_clause, mut is_loose_constraint) =
            (vec![true; formula.clauses.len()], vec![true; formula.constraints.list.len()]);
        for (place, statement) in formula.features.iter().flat_map(|model| &model.statements).enumerate() {
            is_loose_clause[statement.clauses.clone()].fill(false);
            is_loose_constraint[statement.constraints.clone()].fill(false);
            all.add(Source::Statement(place), budget)?;
        }
        for place in (0..is_loose_clause.len()).filter(|&place| is_loose_clause[place]) {
            all.add(Source::Clause(place), budget)?;
        }
        for place in (0..is_loose_constraint.len()).filter(|&place| is_loose_constraint[place]) {
            all.add(Source::Constraint(place), budget)?;
        }
        Ok(all)
    }

    fn add(&mut self, source: Source, budget: &Budget) -> Result<()> {
        budget.check()?;
        let (clauses, constraints) = source.extent(self.formula);
        let (mut alone, start) = (Formula::new(self.variables)?, self.clauses.len());
        alone.constraints.list = self.formula.constraints.list[constraints].into();
        let encoded = alone.chained(budget)?;
        for clause in clauses.map(|place| &self.formula.clauses[place]).chain(encoded.clauses.iter()) {
            let mut clause = clause.to_vec();
            if tidy(&mut clause) {
                self.clauses.push(clause);
            }
        }
        self.variables = encoded.variables;
        self.sources.push((source, start..self.clauses.len()));
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.sources.len()
    }

    pub(super) fn clauses(&self, statement: usize) -> impl Iterator<Item = &[Lit]> {
        self.places(statement).map(|place| &self.clauses[place])
    }

    /// Of its clauses.
    pub(super) fn places(&self, statement: usize) -> Range<usize> {
        self.sources[statement].1.clone()
    }

    /// The literal that switches on the statement at this `place` among those that are [switched](Self::switched).
    pub(super) fn switch(&self, place: usize) -> Lit {
        Lit::new(self.variables + place, true)
    }

    /// A solver for the statements that are kept, in which each of the `switched` ones holds only if its switch does.
    pub(super) fn switched(
        &self,
        switched: Range<usize>,
        is_kept: impl Fn(usize) -> bool,
        seed: u64,
        budget: &Budget,
    ) -> Result<Oracle, Limit> {
        let mut guarded = Clauses::default();
        for statement in (0..self.len()).filter(|&statement| is_kept(statement)) {
            let is_off = switched.contains(&statement).then(|| !self.switch(statement - switched.start));
            self.clauses(statement).for_each(|clause| guarded.push(clause.iter().copied().chain(is_off)));
        }
        Oracle::within_memory(self.variables + switched.len(), guarded, seed, budget)
    }

    /// The formula of just these `statements`.
    pub(super) fn part(&self, statements: &[usize]) -> Formula {
        let (formula, mut part) = (self.formula, Formula { variables: self.formula.variables, ..Formula::default() });
        for &statement in statements {
            let (clauses, constraints) = self.sources[statement].0.extent(formula);
            clauses.for_each(|place| part.clauses.push(formula.clauses[place].iter().copied()));
            part.constraints.list.extend_from_slice(&formula.constraints.list[constraints]);
        }
        part
    }

    pub(super) fn reason(&self, statement: usize) -> Option<Reason> {
        let formula = self.formula;
        Some(match self.sources[statement].0 {
            Source::Statement(place) => {
                let model = formula.features.as_ref()?;
                let statement = &model.statements[place];
                let file = model.files.get(statement.file).cloned();
                Reason { text: statement.text.clone(), file, line: Some(statement.line), clause: None }
            }
            Source::Clause(place) => {
                let words = Vec::from_iter(formula.clauses[place].iter().map(|literal| {
                    let number = literal.variable() + 1;
                    let name = formula.names.get(&number).cloned().unwrap_or_else(|| number.to_string());
                    if literal.value() { name } else { format!("not {name}") }
                }));
                let text = if words.is_empty() { "an empty clause".into() } else { words.join(" or ") };
                Reason { text, file: None, line: formula.lines.get(place).copied(), clause: Some(place + 1) }
            }
            Source::Constraint(place) => {
                let (text, line) = (formula.constraint_in_words(place), formula.constraints.lines.get(place));
                Reason { text, file: None, line: line.copied(), clause: None }
            }
        })
    }
}
