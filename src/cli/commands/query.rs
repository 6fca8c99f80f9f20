//! `krom query`: questions to a circuit.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use crate::{Circuit, Model, Reader, Result};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::cli::options::{AssumeOption, Common, Input, TaskOption, usage_error};
use crate::cli::output::answer::{Answer, Status, circuit_sizes};
use crate::cli::output::count::{counted, decimal};
use crate::cli::output::messages::Messages;
use crate::cli::running::job::Session;
use crate::cli::running::rows;
use crate::cli::running::rows::Table;

#[derive(Clone, Args)]
#[command(allow_missing_positional = true)]
#[command(after_help = "Exit code: 0 answered, 3 stopped at a limit.")]
pub struct Request {
    /// A circuit in the d4 or c2d format, which may be compressed; `-` or nothing for standard input
    circuit: Option<PathBuf>,
    /// What to ask
    #[arg(value_enum, ignore_case = true)]
    question: Question,
    #[command(flatten)]
    assume: AssumeOption,
    /// With `count`: a file of assumptions, one query a line; `-` for standard input
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// With `sample` or `enumerate`: the number of models [default: one sample, or all models]
    #[arg(long, short = 'n', value_name = "N")]
    count: Option<usize>,
    /// With `sample` or `enumerate`: print the names of the true variables in place of literals
    #[arg(long)]
    names: bool,
    /// Ignore the weights: count models, and sample uniformly
    #[arg(long)]
    unweighted: bool,
    /// The number of variables, which another tool's d4 file does not state
    #[arg(long, value_name = "N", conflicts_with = "source")]
    variables: Option<usize>,
    /// Take the number of variables, the names and the weights from this CNF file
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    #[command(flatten)]
    task: TaskOption,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Question {
    /// The number of models, or their total weight
    Count,
    /// For each variable, the models in which it is true
    Marginals,
    /// The variables that are true in all models (core) or in none (dead)
    Backbone,
    /// Random models: uniform, or in proportion to their weights
    Sample,
    /// Every model
    Enumerate,
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    request.validate();
    let (request, start) = (request.clone(), Instant::now());
    rows::stream(common, messages, move |session, out| {
        request.table(session).map_err(io::Error::other)?.write(session, start, out)
    })
}

impl Request {
    fn validate(&self) {
        let lists_models = matches!(self.question, Question::Sample | Question::Enumerate);
        let is_piped = |path: &Option<PathBuf>| path.as_ref().is_some_and(|path| path.as_os_str() == "-");
        if self.queries.is_some() && self.question != Question::Count {
            usage_error("--queries goes with `count`");
        } else if (self.count.is_some() || self.names) && !lists_models {
            usage_error("--count and --names go with `sample` and `enumerate`");
        } else if self.task.chosen().is_some() && self.source.is_none() {
            usage_error("--task says how to read --source; --unweighted ignores a circuit's weights");
        } else if is_piped(&self.queries) && (self.circuit.is_none() || is_piped(&self.circuit)) {
            usage_error("the circuit and the queries cannot both come from standard input");
        }
    }

    fn load(&self, session: &Session) -> Result<Circuit> {
        let open = |path| session.formula(Reader::open(path)?.with_strict(session.common.strict), &self.task);
        let source = self.source.as_ref().map(open).transpose()?;
        let variables = source.as_ref().map(crate::Formula::variable_count).or(self.variables);
        let reader = session.reader(&Input { file: self.circuit.clone() }, false)?;
        let circuit = source
            .iter()
            .try_fold(session.announced(reader.circuit(variables, session.budget)?), Circuit::with_source)?;
        Ok(if self.unweighted { circuit.without_weights() } else { circuit })
    }

    fn table(&self, session: &Session) -> Result<Table> {
        let (circuit, budget) = (self.load(session)?, session.budget);
        let assumed = self.assume.literals(circuit.variable_count(), circuit.names(), budget)?;
        let sizes = circuit_sizes(&circuit);
        let mut table = match (self.question, &self.queries) {
            (Question::Count, None) => {
                let total = circuit.total(&assumed, budget)?;
                let answer = counted(&total.value, total.is_satisfiable);
                Table { rows: Box::new([Ok(count_line(&answer))].into_iter()), answer, field: None }
            }
            (Question::Count, Some(path)) => {
                let reader = session.reader(&Input { file: Some(path.clone()) }, false)?;
                let queries = reader.assumptions(circuit.variable_count(), circuit.names(), budget)?;
                counts(circuit, assumed, queries, session)?
            }
            (Question::Marginals, _) => marginals(circuit, &assumed, session)?,
            (Question::Backbone, _) => backbone(&circuit, circuit.backbone(&assumed, budget)?, session),
            (Question::Sample, _) => {
                let samples = circuit.samples(&assumed, session.common.seed, budget)?;
                self.models(samples, self.count.unwrap_or(1), circuit, session)
            }
            (Question::Enumerate, _) => {
                self.models(circuit.models(&assumed, budget)?, self.count.unwrap_or(usize::MAX), circuit, session)
            }
        };
        table.answer.sizes = sizes;
        Ok(table)
    }

    fn models(
        &self,
        models: impl Iterator<Item = Result<Model>> + 'static,
        most: usize,
        circuit: Circuit,
        session: &Session,
    ) -> Table {
        let (mut models, is_json, by_name) = (models.peekable(), session.common.json, self.names);
        let answer = decided(models.peek().is_some());
        if answer.status == Status::Unsatisfiable {
            session.messages.remark(&"there is no model");
        }
        let row = move |model: Model| {
            let chosen = model.literals().filter(|&literal| literal > 0).map(|literal| literal as usize);
            let names =
                chosen.map(|variable| circuit.names().get(&variable).cloned().unwrap_or_else(|| variable.to_string()));
            match (by_name, is_json) {
                (true, true) => json!(Vec::from_iter(names)).to_string(),
                (true, false) => printable(&Vec::from_iter(names).join(", ")),
                (false, true) => format!("[{}]", joined(&model, ',')),
                (false, false) => joined(&model, ' '),
            }
        };
        Table { answer, field: Some("models"), rows: Box::new(models.take(most).map(move |model| model.map(&row))) }
    }
}

fn decided(is_satisfiable: bool) -> Answer {
    Answer { status: if is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable }, ..Answer::default() }
}

fn joined(model: &Model, separator: char) -> String {
    let (mut digits, mut text) = (itoa::Buffer::new(), String::new());
    for literal in model.literals() {
        text.push_str(digits.format(literal));
        text.push(separator);
    }
    text.pop();
    text
}

/// Names come from a file, and must not steer the terminal or add a line or a column.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The exact value, and after a fraction its decimal.
fn count_line(answer: &Answer) -> String {
    Vec::from_iter(answer.value.as_deref().into_iter().chain(decimal(answer))).join(" ")
}

fn counts(circuit: Circuit, assumed: Vec<i32>, queries: Vec<Vec<i32>>, session: &Session) -> Result<Table> {
    let (budget, is_json) = (session.budget.clone(), session.common.json);
    let overall = circuit.total(&assumed, &budget)?;
    let rows = queries.into_iter().map(move |query| {
        budget.check()?;
        let total = circuit.total(&[&assumed[..], &query].concat(), &budget)?;
        let mut answer = counted(&total.value, total.is_satisfiable);
        if !is_json {
            return Ok(count_line(&answer));
        }
        let status = if total.is_satisfiable { "satisfiable" } else { "unsatisfiable" };
        let fields = [("assumptions", json!(query)), ("status", json!(status)), ("value", json!(answer.value))];
        answer.fields.extend(fields.map(|(name, value)| (name.into(), value)));
        Ok(json!(answer.fields).to_string())
    });
    Ok(Table { answer: counted(&overall.value, overall.is_satisfiable), field: Some("counts"), rows: Box::new(rows) })
}

fn marginals(circuit: Circuit, assumed: &[i32], session: &Session) -> Result<Table> {
    let (budget, is_json) = (session.budget.clone(), session.common.json);
    let marginals = circuit.marginals(assumed, &budget)?;
    let answer = counted(&marginals.total().value, marginals.total().is_satisfiable);
    let has_names = !circuit.names().is_empty();
    let heading = format!("variable\tmodels\tprobability{}", if has_names { "\tname" } else { "" });
    let rows = (1..=circuit.variable_count()).map(move |variable| {
        budget.check()?;
        let (value, probability) = (marginals.value(variable).unwrap_or_default(), marginals.probability(variable));
        let (name, decimal) = (circuit.names().get(&variable), probability.as_ref().map(crate::Rational::to_decimal));
        if is_json {
            let (value, probability) = (value.to_string(), probability.map(|exact| exact.to_string()));
            let row = json!({"variable": variable, "name": name, "value": value, "probability": probability, "decimal": decimal});
            return Ok(row.to_string());
        }
        let name = name.map_or(String::new(), |name| format!("\t{}", printable(name)));
        Ok(format!("{variable}\t{}\t{}{name}", value.to_decimal(), decimal.as_deref().unwrap_or("-")))
    });
    let heading = (!is_json).then_some(Ok(heading));
    Ok(Table { answer, field: Some("marginals"), rows: Box::new(heading.into_iter().chain(rows)) })
}

fn backbone(circuit: &Circuit, literals: Option<Vec<i32>>, session: &Session) -> Table {
    let mut answer = decided(literals.is_some());
    let Some(literals) = literals else {
        return Table { answer, field: None, rows: Box::new([Ok("there is no model".into())].into_iter()) };
    };
    let mut lines = Vec::new();
    for (kind, value) in [("core", true), ("dead", false)] {
        let variables = literals.iter().filter(|&&literal| (literal > 0) == value).map(|x| x.unsigned_abs() as usize);
        let named = variables.map(|variable| (variable, circuit.names().get(&variable)));
        if session.common.json {
            answer.fields.insert(
                kind.into(),
                named.map(|(variable, name)| json!({"variable": variable, "name": name})).collect(),
            );
        } else {
            let shown = |name: Option<&String>| name.map_or(String::new(), |name| format!(" {}", printable(name)));
            lines.extend(named.map(|(variable, name)| format!("{kind} {variable}{}", shown(name))));
        }
    }
    if literals.is_empty() {
        lines.push("no variable is core or dead".into());
    }
    answer.fields.insert("backbone".into(), literals.into());
    Table { answer, field: None, rows: Box::new(lines.into_iter().map(Ok)) }
}
