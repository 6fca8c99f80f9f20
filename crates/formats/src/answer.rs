//! What a solver printed: the text of the SAT, MaxSAT, pseudo-Boolean and counting competitions, MiniSat's result file,
//! krom's JSON, or a circuit.

use krom_core::base::{Budget, Rational, Result};
use krom_core::formula::{Formula, Lit, Whole};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::circuit::Unchecked;
use super::report::{Place, Report, quoted};
use super::text::{Line, Text, Word};
use super::{Format, Parsed, Reader, circuit, detect};

pub enum Answer {
    Statement(Statement),
    Circuit(Box<Unchecked>),
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    /// In text this is `s SATISFIABLE`.
    Feasible,
    Optimum,
    Unknown,
}

#[derive(Default)]
pub struct Statement {
    pub status: Option<Status>,
    pub cost: Option<Rational>,
    pub model: Option<Vec<Lit>>,
    pub is_count: bool,
}

impl Statement {
    pub fn is_maxsat(&self) -> bool {
        self.cost.is_some() || matches!(self.status, Some(Status::Feasible | Status::Optimum))
    }
}

impl Reader<'_> {
    /// Reads an answer, and its `problem` once it is known whether the answer is one of MaxSAT: a file without a header
    /// can be CNF to one job and WCNF to another. The warnings are those of both.
    #[doc(hidden)]
    pub fn answer(
        self,
        problem: impl FnOnce(bool) -> Result<Parsed<Whole>>,
        budget: &Budget,
    ) -> Result<(Parsed<Whole>, Answer)> {
        let mut text = Text::new(self.source, &self.name, budget)?;
        let mut report = Report::new(&self.name, self.strict);
        let lines = text.sample(1..=detect::SAMPLE_LINES, |line| !line.is_blank_or_comment())?;
        let is_json = lines.first().is_some_and(|line| line.first_word().starts_with_any(b"{"));
        let (mut parsed, answer) = if let Some(format) = circuit_format(&lines).filter(|_| !is_json) {
            let parsed = problem(false)?;
            let file = circuit::read_verbatim(format, parsed.problem.hard().variables, &mut text, &mut report, budget)?;
            (parsed, Answer::Circuit(file.into()))
        } else {
            let (statement, values) =
                if is_json { (read_json(&mut text, &report)?, Vec::new()) } else { read_text(&mut text, &mut report)? };
            let parsed = problem(statement.is_maxsat())?;
            let statement = with_values(statement, &values, &parsed.problem, &report, budget)?;
            (parsed, Answer::Statement(statement))
        };
        parsed.warnings.extend(report.into_warnings());
        Ok((parsed, answer))
    }
}

fn circuit_format(lines: &[Line]) -> Option<Format> {
    let is_node = |line: &Line| {
        line.first_word().is_any(&["o", "a", "t", "f"]) && line.words().nth(2).is_some_and(|end| end.is("0"))
    };
    if lines.first()?.first_word().is("nnf") {
        Some(Format::C2d)
    } else {
        lines.iter().any(is_node).then_some(Format::D4)
    }
}

#[derive(Deserialize)]
struct Document {
    status: Status,
    value: Option<String>,
    model: Option<Vec<i32>>,
}

fn read_json(text: &mut Text, report: &Report) -> Result<Statement> {
    let Document { status, value, model } = serde_json::from_slice(text.peek(usize::MAX)?).map_err(|error| {
        let place = Place { line: error.line().max(1) as u64, column: error.column().max(1) as u64 };
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let cause: String = cause.chars().filter(|character| !character.is_control()).take(200).collect();
        report.error(place, format!("expected krom's JSON answer: {cause}"))
    })?;
    let fault = |message: String| report.error(Place::line_start(1), message);
    let is_count = value.is_some() && matches!(status, Status::Satisfiable | Status::Unsatisfiable);
    let cost = value.filter(|_| !is_count && model.is_some()).map(|value| {
        read_cost(value.as_bytes())
            .ok_or_else(|| fault(format!("expected a cost as `value`, found {}", quoted(value.as_bytes()))))
    });
    if let Some(number) = model.iter().flatten().find(|&&number| number == 0 || number == i32::MIN) {
        return Err(fault(format!("expected literals in `model`, found {number}")));
    }
    let model = model.map(|model| model.into_iter().map(Lit::from_dimacs).collect());
    Ok(Statement { status: Some(status), cost: cost.transpose()?, model, is_count })
}

/// The lines that give values, with their numbers. How to read them depends on all of them, and on the problem.
type ValueLines = Vec<(Vec<u8>, u64)>;

fn read_text(text: &mut Text, report: &mut Report) -> Result<(Statement, ValueLines)> {
    let (mut statement, mut values, mut stray) = (Statement::default(), Vec::new(), None);
    while let Some(line) = text.next_line()? {
        let mut words = line.words();
        let (first, second) = (words.take_word(), words.take_word());
        let stated = status(if first.is("s") { second } else { first });
        if line.is_blank_or_comment() {
            statement.is_count |= second.is("s") && words.take_word().is_any(&["exact", "approx", "log10-estimate"]);
        } else if let Some(stated) = stated {
            if statement.status.replace(stated).is_some_and(|earlier| earlier != stated) {
                return Err(report.error(first.place, "this status differs from an earlier one; give one answer"));
            }
        } else if first.is("s") && second.is_any(&["mc", "wmc", "pmc", "pwmc"]) || first.is("s") && second.is_natural()
        {
            statement.is_count = true;
        } else if first.is("s") {
            return Err(report.expected("SATISFIABLE, UNSATISFIABLE, OPTIMUM FOUND or UNKNOWN", second));
        } else if first.is("o") {
            statement.cost =
                Some(read_cost(second.bytes).ok_or_else(|| report.expected("a whole cost or a decimal one", second))?);
            report.end_of_line(words)?;
        } else if first.is("v") || first.is_natural() || first.parse::<i64>().is_some() {
            values.push((line.bytes.to_vec(), line.number));
        } else if stray.is_none() {
            stray = Some((first.place, report.mismatch("a line of an answer (`s`, `v`, `o` or `c`)", first).message));
        }
    }
    if let Some((place, fault)) = stray {
        if statement.status.is_none() && !statement.is_count {
            return Err(report.error(place, fault));
        }
        report.tolerate(place, fault, "ignoring such lines")?;
    }
    Ok((statement, values))
}

fn with_values(
    mut statement: Statement,
    values: &ValueLines,
    problem: &Whole,
    report: &Report,
    budget: &Budget,
) -> Result<Statement> {
    let (variables, is_weighted) = (problem.hard().variables, matches!(problem, Whole::Wcnf(_)));
    if !values.is_empty() {
        let lines = values.iter().map(|(bytes, number)| Line { bytes, number: *number });
        // Bare numbers, as `query count` prints, must not pass for a partial model.
        if statement.status.is_none() && lines.clone().all(|line| line.whole().is_natural()) {
            return Ok(Statement { is_count: true, ..statement });
        }
        let words = lines.flat_map(|line| line.words().skip(usize::from(line.first_word().is("v"))));
        let is_named = problem.hard().is_pseudo_boolean
            && words.clone().any(|word| word.parse::<i64>().is_none() && !word.is_natural());
        statement.model = Some(if is_named {
            read_names(words, problem.hard(), report)?
        } else if is_bits(words.clone(), variables, is_weighted || statement.is_maxsat()) {
            let bits = words.flat_map(|word| word.bytes).take(variables + 1);
            bits.enumerate().map(|(variable, &bit)| Lit::new(variable, bit == b'1')).collect()
        } else {
            read_literals(words, report, budget)?
        });
    }
    Ok(statement)
}

fn read_cost(text: &[u8]) -> Option<Rational> {
    std::str::from_utf8(text).ok()?.parse().ok()
}

fn status(word: Word) -> Option<Status> {
    let spellings: [(&[&str], _); 4] = [
        (&["SATISFIABLE", "SAT"], Status::Satisfiable),
        (&["UNSATISFIABLE", "UNSAT"], Status::Unsatisfiable),
        (&["OPTIMUM", "OPTIMAL"], Status::Optimum),
        (&["UNKNOWN", "INDET", "INDETERMINATE"], Status::Unknown),
    ];
    spellings.into_iter().find(|(names, _)| word.is_any(names)).map(|(_, status)| status)
}

/// Whether the values are a digit for each variable. `1 0` and `10` could be literals too.
fn is_bits<'a>(words: impl Iterator<Item = Word<'a>>, variables: usize, is_maxsat: bool) -> bool {
    let (mut digits, mut is_closed) = (0, false);
    for word in words {
        if !word.bytes.iter().all(|byte| b"01".contains(byte)) {
            return false;
        }
        (digits, is_closed) = (digits + word.bytes.len(), word.is("0"));
    }
    if is_maxsat { digits == variables || !is_closed } else { digits == variables && !is_closed }
}

/// As `x1 -x2`.
fn read_names<'a>(words: impl Iterator<Item = Word<'a>>, formula: &Formula, report: &Report) -> Result<Vec<Lit>> {
    let numbers = FxHashMap::from_iter(formula.names.iter().map(|(&number, name)| (name.as_bytes(), number)));
    let literal = |word: Word| {
        let name = &word.bytes[usize::from(word.starts_with_any(b"-~"))..];
        let unnamed =
            || Word { bytes: name.strip_prefix(b"x")?, ..word }.parse().filter(|it| !formula.names.contains_key(it));
        let number =
            numbers.get(name).copied().or_else(unnamed).filter(|number| (1..=formula.variables).contains(number));
        let number = number.ok_or_else(|| report.expected("a variable of the problem, or its negation", word))?;
        Ok(Lit::new(number - 1, name.len() == word.bytes.len()))
    };
    words.map(literal).collect()
}

fn read_literals<'a>(mut words: impl Iterator<Item = Word<'a>>, report: &Report, budget: &Budget) -> Result<Vec<Lit>> {
    let (mut literals, mut meter) = (Vec::new(), budget.meter());
    for word in words.by_ref() {
        meter.tick(1)?;
        let Some(literal) = report.literal(word, "a literal or the closing 0")? else { break };
        literals.push(literal);
    }
    let what = "nothing after the model's closing 0 (an answer has one model, and a proof goes after `--proof`)";
    words.next().map_or(Ok(literals), |extra| Err(report.expected(what, extra)))
}
