//! `krom query`: questions to a circuit or a formula.

mod answers;
mod subject;

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};

use crate::cli::options::{AssumeOption, Common, Input, TaskOption, usage_error};
use crate::cli::output::messages::Messages;
use crate::cli::running::job::Session;
use crate::cli::running::rows::{self, Table};
use crate::{Circuit, Formula, Reader, Result};
use subject::Subject;

#[derive(Clone, Args)]
#[command(allow_missing_positional = true)]
#[command(after_help = "Exit code: 0 answered, 3 stopped at a limit.")]
pub struct Request {
    /// A circuit in the d4 or c2d format, or a CNF formula, which may be compressed; `-` or nothing for standard input
    #[arg(value_name = "FILE")]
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
        } else if is_piped(&self.queries) && (self.circuit.is_none() || is_piped(&self.circuit)) {
            usage_error("the circuit and the queries cannot both come from standard input");
        }
    }

    fn load(&self, session: &Session) -> Result<Subject> {
        let open = |path| session.formula(Reader::open(path)?.with_strict(session.common.strict), &self.task);
        let source = self.source.as_ref().map(open).transpose()?;
        let variables = source.as_ref().map(Formula::variable_count).or(self.variables);
        let reader = session.reader(&Input { file: self.circuit.clone() }, false)?;
        let reader = self.task.chosen().into_iter().fold(reader, Reader::with_task);
        match session.announced(reader.circuit_or_formula(variables, session.budget)?) {
            Ok(_) if self.task.chosen().is_some() && source.is_none() => {
                usage_error("--task says how to read a formula or --source; --unweighted ignores a circuit's weights")
            }
            Ok(circuit) => {
                let circuit = source.iter().try_fold(circuit, Circuit::with_source)?;
                let assumed = self.assume.literals(circuit.variable_count(), circuit.names(), session.budget)?;
                let circuit = if self.unweighted { circuit.without_weights() } else { circuit };
                Ok(Subject::Circuit(circuit, session.announced(assumed)))
            }
            Err(_) if variables.is_some() => {
                usage_error("--variables and --source go with a circuit; a formula states its own")
            }
            Err(mut formula) => {
                formula.check_well_posed()?;
                if self.unweighted {
                    formula.terms.weights = Default::default();
                }
                session.assumed(&self.assume, &formula)?.into_iter().try_for_each(|it| formula.add_clause(&[it]))?;
                Ok(Subject::Formula(formula, session.common.options()))
            }
        }
    }

    fn table(&self, session: &Session) -> Result<Table> {
        let (subject, budget) = (self.load(session)?, session.budget);
        let sizes = subject.sizes();
        let mut table = match (self.question, &self.queries) {
            (Question::Count, None) => answers::count(&subject.total(&[], budget)?),
            (Question::Count, Some(path)) => {
                let reader = session.reader(&Input { file: Some(path.clone()) }, false)?;
                let queries = reader.assumptions_with_warnings(subject.variable_count(), subject.names(), budget)?;
                answers::counts(subject, session.announced(queries), session)?
            }
            (Question::Marginals, _) => answers::marginals(subject, session)?,
            (Question::Backbone, _) => answers::backbone(&subject, session)?,
            (Question::Sample, _) => {
                let (circuit, assumed) = subject.circuit(budget)?;
                let samples = circuit.samples(assumed, session.common.seed, budget)?;
                answers::models(samples, self.count.unwrap_or(1), self.names, subject, session)
            }
            (Question::Enumerate, _) => {
                let (circuit, assumed) = subject.circuit(budget)?;
                let models = circuit.models(assumed, budget)?;
                answers::models(models, self.count.unwrap_or(usize::MAX), self.names, subject, session)
            }
        };
        table.answer.sizes = sizes;
        Ok(table)
    }
}
