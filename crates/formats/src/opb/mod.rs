//! The formats of the pseudo-Boolean competitions, OPB and WBO (Roussel and Manquinho, "Input/Output Format and Solver
//! Requirements for the Competitions of Pseudo-Boolean Solvers").

mod statement;
#[cfg(test)]
mod tests;
mod tokens;

use std::num::NonZeroU64;

use krom_core::base::{Rational, Result};
use krom_core::formula::{Draft, Expression, Formula, Gates, Lit, WeightedFormula, Wire};
use rustc_hash::FxHashMap;

use super::detect::extension;
use super::report::{Place, Report, quoted};
use super::terms::Purpose;
use super::text::{Line, Text, Word, is_natural, printable};
use statement::{Role, Statement};
use tokens::{Kind, tokens};

/// Whether these lines, none of them blank, start such a file. A linear program of lp_solve looks much the same.
pub(super) fn is_shown(lines: &[Line], file: &str) -> bool {
    let mut content = lines.iter().filter(|line| !line.first_word().starts_with_any(b"*"));
    let has_header = lines.first().is_some_and(|&line| declared(line, "#variable=").is_some());
    let is_statement = content.clone().next().is_some_and(|line| {
        let has_keyword = |word: &[u8]| [&b"min:"[..], b"max:", b"soft:"].iter().any(|it| word.starts_with(it));
        has_keyword(&line.first_word().bytes.to_ascii_lowercase())
            || line.first_word().starts_with_any(b"+-~[x0123456789")
                && content.any(|it| it.whole().bytes.ends_with(b";"))
    });
    has_header || is_statement && extension(file) != "lp"
}

/// The word after `key` in a comment, as in `* #variable= 5`.
fn declared<'a>(line: Line<'a>, key: &str) -> Option<Word<'a>> {
    let start = memchr::memmem::find(line.bytes, key.as_bytes()).filter(|_| line.first_word().starts_with_any(b"*"))?;
    let word = Line { bytes: &line.bytes[start + key.len()..], ..line }.first_word();
    Some(Word { place: Place { column: word.place.column + (start + key.len()) as u64, ..word.place }, ..word })
}

#[derive(Default)]
struct Parser {
    /// The numbers of variables and of constraints that the header declares, each after its place.
    variables: Option<(Place, usize)>,
    constraints: Option<(Place, u64)>,
    /// The variables in order of first appearance, by which the statements number them.
    names: Vec<(Vec<u8>, Place)>,
    numbers: FxHashMap<Vec<u8>, usize>,
    statements: Vec<Statement>,
    /// The ends of numbers such as `2e1`, each where it first stands. Any of them might be a variable that lacks its blank.
    exponents: FxHashMap<Vec<u8>, Place>,
}

/// The hard constraints alone, for a job that has no use for costs.
pub(super) fn read_hard(text: &mut Text, report: &mut Report, purpose: Purpose) -> Result<Formula> {
    let parser = Parser::read(text, report)?;
    let is_soft = |it: &&Statement| it.weight.is_some() || matches!(it.role, Role::Minimum | Role::Maximum);
    if let Some(place) = parser.statements.iter().find(is_soft).and_then(|statement| statement.start) {
        report.warn(place, "this job ignores the objective and soft constraints, which `maxsat` optimises");
    }
    let has_top = parser.statements.iter().any(|statement| statement.role == Role::Top);
    let mut formula = parser.finish(has_top, text, report)?.hard;
    if let Purpose::Count(Some(task)) = purpose {
        formula.terms.task = task;
    }
    Ok(formula)
}

pub(super) fn read(text: &mut Text, report: &mut Report) -> Result<WeightedFormula> {
    Parser::read(text, report)?.finish(true, text, report)
}

impl Parser {
    fn read(text: &mut Text, report: &Report) -> Result<Self> {
        let (mut parser, mut statement, mut end) = (Self::default(), Statement::default(), Place::line_start(1));
        while let Some(line) = text.next_line()? {
            if line.first_word().starts_with_any(b"*") {
                parser.read_comment(line, report)?;
                continue;
            }
            let mut tokens = tokens(line).peekable();
            while let Some((kind, word)) = tokens.next().filter(|it| statement.start.is_some() || !it.1.is("*")) {
                end = word.end();
                if kind == Kind::Number
                    && let Some(start) = memchr::memchr2(b'e', b'E', word.bytes)
                {
                    parser.exponents.entry(word.bytes[start..].into()).or_insert(word.place);
                }
                if statement.start.is_none() && kind == Kind::Name && tokens.next_if(|it| it.1.is(":")).is_some() {
                    statement.open(word, report)?;
                } else if statement.read((kind, word), |name| parser.number(name, report), report)? {
                    parser.statements.push(std::mem::take(&mut statement));
                }
            }
        }
        if statement.start.is_some() {
            return Err(report.error(end, format!("expected {}; the file looks cut off", statement.wanted())));
        } else if parser.statements.is_empty() && parser.variables.is_none() {
            return Err(report.error(end, "expected a pseudo-Boolean problem, found no header and no constraint"));
        } else if let Some((name, &place)) = parser.names.iter().find_map(|it| parser.exponents.get_key_value(&it.0)) {
            let fault = format!("{} may be an exponent here, or the variable", quoted(name));
            return Err(report.error(place, fault + "; write the number in full, or a blank before the variable"));
        }
        Ok(parser)
    }

    fn read_comment(&mut self, line: Line, report: &Report) -> Result<()> {
        if let Some(word) = declared(line, "#variable=").filter(|_| self.variables.is_none() && self.names.is_empty()) {
            self.variables = Some((word.place, report.size(word, "variables")?));
            let count = |word: Word| Result::<_>::Ok((word.place, report.natural(word, "the number of constraints")?));
            self.constraints = declared(line, "#constraint=").map(count).transpose()?;
        }
        Ok(())
    }

    fn number(&mut self, name: Word, report: &Report) -> Result<usize> {
        if let Some(&number) = self.numbers.get(name.bytes) {
            return Ok(number);
        } else if name.bytes.iter().any(u8::is_ascii_control)
            || !(name.bytes[0].is_ascii_alphabetic() || name.starts_with_any(b"_"))
        {
            return Err(report.expected("a variable's name, which starts with a letter from A to Z or `_`", name));
        }
        self.numbers.insert(name.bytes.into(), self.names.len());
        self.names.push((name.bytes.into(), name.place));
        Ok(self.names.len() - 1)
    }

    /// Gives `formula` its variables, and returns each name's. If all are `x1`, `x2` and so on, those are their numbers.
    fn name_variables(&mut self, formula: &mut Formula, report: &mut Report) -> Result<Vec<usize>> {
        let is_numbered = |name: &[u8]| matches!(name, [b'x', b'1'..=b'9', ..]) && is_natural(&name[1..]);
        let mut numbers = Vec::from_iter(0..self.names.len());
        if self.names.iter().all(|(name, _)| is_numbered(name)) {
            for (number, (name, place)) in numbers.iter_mut().zip(&self.names) {
                *number = report.size(Word { bytes: &name[1..], place: *place }, "variables")? - 1;
            }
            formula.variables = self.variables.map_or(0, |(_, declared)| declared);
        }
        formula.variables = numbers.iter().fold(formula.variables, |most, number| most.max(number + 1));
        if let Some((place, declared)) = self.variables.filter(|&(_, declared)| declared != formula.variables) {
            let fault = format!("the header declares {declared} variables but the file has {}", formula.variables);
            let refusal = format!("{fault}, so a count would be a guess; correct the header");
            formula.count_refusal = Some(report.diagnostic(place, refusal));
            report.tolerate(place, fault, "using those in the file")?;
        }
        let names = self.names.drain(..).map(|(name, _)| printable(name));
        formula.names = numbers.iter().map(|number| number + 1).zip(names).collect();
        Ok(numbers)
    }

    fn finish(mut self, has_costs: bool, text: &Text, report: &mut Report) -> Result<WeightedFormula> {
        let (mut draft, mut meter) = (Draft::default(), text.budget().meter());
        let numbers = self.name_variables(&mut draft.formula.hard, report)?;
        if let Some((place, declared)) = self.constraints {
            let found = self.statements.iter().filter(|statement| statement.role == Role::Constraint).count();
            report.compare_counts(place, declared, found, "constraints")?;
        }
        let (mut heading, mut top) = (None, None);
        for mut statement in self.statements {
            meter.tick(20 + 10 * statement.literals.len())?;
            statement.literals.iter_mut().for_each(|literal| *literal = literal.on(numbers[literal.variable()]));
            let place = statement.start.unwrap_or(Place::line_start(1));
            if statement.role != Role::Constraint && heading.replace(place).is_some() {
                return Err(report.error(place, "a file has at most one `min:`, `max:` or `soft:`"));
            }
            match (statement.role, statement.weight.take()) {
                (Role::Top, _) => top = statement.bound,
                (Role::Constraint, None) => require(constraint(&statement), place, &mut draft, report),
                _ if !has_costs => {}
                (Role::Constraint, Some(weight)) => {
                    draft.prefer(constraint(&statement), weight, NonZeroU64::new(place.line))
                }
                (role, _) => {
                    draft.formula.is_maximum = role == Role::Maximum;
                    for (coefficient, factors) in terms(&statement) {
                        let mut gates = Gates::default();
                        let output = product(factors, &mut gates);
                        draft.add_term(gates.finish(output), coefficient, NonZeroU64::new(place.line));
                    }
                }
            }
        }
        draft.formula.hard.is_pseudo_boolean = true;
        let place = heading.unwrap_or(Place::line_start(1));
        let mut formula = draft.finish().map_err(|fault| report.error(place, fault))?;
        top.into_iter().for_each(|top| stay_below(&top, place, &mut formula, report));
        Ok(formula)
    }
}

fn terms(statement: &Statement) -> impl Iterator<Item = (Rational, &[Lit])> {
    let mut start = 0;
    (statement.terms.iter())
        .map(move |(it, end)| (it.clone(), &statement.literals[std::mem::replace(&mut start, *end)..*end]))
}

fn product(factors: &[Lit], gates: &mut Gates) -> Wire {
    if let &[literal] = factors {
        Wire::Literal(literal)
    } else {
        gates.all(factors.iter().copied().map(Wire::Literal))
    }
}

fn constraint(statement: &Statement) -> Expression {
    let mut gates = Gates::default();
    let terms =
        Vec::from_iter(terms(statement).map(|(coefficient, factors)| (coefficient, product(factors, &mut gates))));
    let ((relation, holds), bound) =
        statement.relation.zip(statement.bound.as_ref()).expect("the constraint has ended");
    let output = gates.compare(&terms, relation, bound);
    gates.finish(if holds { output } else { !output })
}

/// A constraint that is just a clause is kept as one, which every job takes.
fn require(expression: Expression, place: Place, draft: &mut Draft, report: &Report) {
    let hard = &mut draft.formula.hard;
    if let Some(clause) = expression.as_clause() {
        hard.clauses.push(clause);
        hard.lines.push(place.line);
    } else {
        note_constraint(place, hard, report);
        draft.require(expression);
    }
}

fn note_constraint(place: Place, formula: &mut Formula, report: &Report) {
    formula.constraints.origin.get_or_insert_with(|| report.diagnostic(place, "a linear constraint"));
    formula.constraints.lines.push(place.line);
}

/// In WBO, an assignment that costs `top` or more is no solution.
fn stay_below(top: &Rational, place: Place, formula: &mut WeightedFormula, report: &Report) {
    let notes = formula.notes.iter().chain(formula.soft_constraints.iter().map(|(_, note)| note));
    let total: u128 = notes.map(|note| note.weight).sum();
    let below = |cost: u128| cost.checked_sub((formula.value_of(cost) == *top).into());
    match formula.cost_within(top).and_then(below) {
        Some(most) if most >= total => {}
        Some(most) => {
            formula.hard = formula.costing_at_most(most);
            note_constraint(place, &mut formula.hard, report);
        }
        None => {
            formula.hard.clauses.push([]);
            formula.hard.lines.push(place.line);
        }
    }
}
