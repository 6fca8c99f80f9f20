//! `krom query`: questions to a circuit, a formula or a feature model.

mod anomalies;
mod answers;
mod faults;
mod heaviest;
mod marginals;
mod queries;
mod subject;
mod t_wise;
mod why;

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};

use crate::cli::options::{AssumeOption, Common, DigitsOption, Input, TaskOption, usage_error};
use crate::cli::output::answer::Status;
use crate::cli::output::messages::Messages;
use crate::cli::running::job::Session;
use crate::cli::running::rows::{self, Table};
use crate::{Circuit, Formula, Reader, Result};
use queries::{QueriesOption, is_piped};
use subject::{Subject, needs_formula};
use why::{Selection, Why};

#[derive(Clone, Args)]
#[command(override_usage = "krom query [OPTIONS] [FILE] <QUESTION>")]
#[command(after_help = "Exit code: 0 answered, 3 stopped at a limit.")]
pub struct Request {
    /// A circuit in the d4 or c2d format, a formula, a feature model, a fault tree or a network, which may be
    /// compressed; `-` or nothing for standard input
    #[arg(value_name = "FILE")]
    circuit: Option<PathBuf>,
    /// What to ask
    #[arg(value_enum, ignore_case = true)]
    question: Option<Question>,
    #[command(flatten)]
    assume: AssumeOption,
    #[command(flatten)]
    queries: QueriesOption,
    /// With `sample`, `enumerate`, `t-wise` or `cut-sets`: how many to list [default: one sample, 100 cut sets, else all]
    #[arg(long, short = 'n', value_name = "N")]
    count: Option<usize>,
    /// With `cut-sets`: leave out those of more than K events
    #[arg(long, value_name = "K")]
    max_order: Option<usize>,
    #[command(flatten)]
    digits: DigitsOption,
    /// With `sample`, `enumerate` or `t-wise`: print the names of the true variables in place of literals
    #[arg(long)]
    names: bool,
    /// With `t-wise`: the number of literals in a combination, from 1 to 3 [default: 2]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u8).range(1..=3))]
    strength: Option<u8>,
    /// With `t-wise`: start from these products, one a line as `t-wise` prints them
    #[arg(long, value_name = "FILE")]
    extend: Option<PathBuf>,
    /// Give a minimal set of constraints behind each core, dead or false-optional feature, or behind having no model
    #[arg(long)]
    explain: bool,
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
    /// The classes of variables that are equal in every model
    AtomicSets,
    /// The optional features that are chosen whenever their parent is
    FalseOptional,
    /// Constraints that can all go together without changing the models
    Redundant,
    /// The attributes of a feature model's features
    Attributes,
    /// Random models: uniform, or in proportion to their weights
    Sample,
    /// Every model
    Enumerate,
    /// Few models that hold every possible combination of T literals
    TWise,
    /// The heaviest model, or the most probable state of a network or a fault tree
    MostProbable,
    /// For each basic event of a fault tree, its importance measures
    Importance,
    /// The minimal cut sets of a fault tree: how many there are, and the most probable
    CutSets,
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    let (mut request, start) = (request.clone(), Instant::now());
    let question = request.take_question();
    request.validate(question);
    rows::stream(common, messages, move |session, out| {
        let (subject, selection) = request.load(question, session).map_err(io::Error::other)?;
        let table = request.table(question, &subject, selection.as_ref(), session);
        table.map_err(io::Error::other)?.write(session, start, out)
    })
}

impl Request {
    /// A lone word is the question. clap's own rule for that would refuse an option between the file and the question.
    fn take_question(&mut self) -> Question {
        let lone = || Question::from_str(self.circuit.take()?.to_str()?, true).ok();
        self.question.or_else(lone).unwrap_or_else(|| {
            let known = Question::value_variants().iter().filter_map(ValueEnum::to_possible_value);
            let names = Vec::from_iter(known.map(|value| value.get_name().to_owned()));
            usage_error(&format!("expected a question: {}", names.join(", ")))
        })
    }

    fn validate(&self, question: Question) {
        let lists_models = matches!(question, Question::Sample | Question::Enumerate | Question::TWise);
        let has_numbers = matches!(
            question,
            Question::Count | Question::Marginals | Question::MostProbable | Question::Importance | Question::CutSets
        );
        if self.queries.path.is_some() && !matches!(question, Question::Count | Question::Backbone) {
            usage_error("--queries goes with `count` and `backbone`");
        } else if (self.digits.digits.is_some() || self.digits.exact) && !has_numbers {
            usage_error(
                "--digits and --exact go with `count`, `marginals`, `most-probable`, `importance` and `cut-sets`",
            );
        } else if self.count.is_some() && !lists_models && question != Question::CutSets {
            usage_error("--count goes with `sample`, `enumerate`, `t-wise` and `cut-sets`");
        } else if self.max_order.is_some() && question != Question::CutSets {
            usage_error("--max-order goes with `cut-sets`");
        } else if self.names && !lists_models {
            usage_error("--names goes with `sample`, `enumerate` and `t-wise`");
        } else if self.strength.is_some() && question != Question::TWise {
            usage_error("--strength goes with `t-wise`");
        } else if self.extend.is_some() && question != Question::TWise {
            usage_error("--extend goes with `t-wise`");
        } else if self.assume.is_given() && matches!(question, Question::Redundant | Question::Attributes) {
            usage_error("`redundant` and `attributes` are about the model itself, and take no --assume");
        } else if is_piped(&self.extend) && (self.circuit.is_none() || is_piped(&self.circuit)) {
            usage_error("the formula and the sample cannot both come from standard input");
        } else if is_piped(&self.queries.path) && (self.circuit.is_none() || is_piped(&self.circuit)) {
            usage_error("the circuit and the queries cannot both come from standard input");
        }
    }

    /// With a selection if there is to be an explanation.
    fn load(&self, question: Question, session: &Session) -> Result<(Subject, Option<Selection>)> {
        let open = |path| session.formula(Reader::open(path)?.with_strict(session.common.strict), &self.task);
        let source = self.source.as_ref().map(open).transpose()?;
        let variables = source.as_ref().map(Formula::variable_count).or(self.variables);
        let reader = session.reader(&Input { file: self.circuit.clone() }, false)?;
        let reader = self.task.chosen().into_iter().fold(reader, Reader::with_task).with_lines(self.explain);
        match session.announced(reader.circuit_or_formula(variables, session.budget)?) {
            Ok(_) if self.task.chosen().is_some() && source.is_none() => {
                usage_error("--task says how to read a formula or --source; --unweighted ignores a circuit's weights")
            }
            Ok(_) if self.task.shows() && source.is_none() => usage_error(
                "--show projects a formula, as does --no-abstract; a circuit keeps the projection that it was compiled with",
            ),
            Ok(_) if self.explain => Err(needs_formula("--explain")),
            Ok(circuit) => {
                let circuit = source.iter().try_fold(circuit, Circuit::with_source)?;
                let assumed = self.assume.literals(circuit.variable_count(), circuit.names(), session.budget)?;
                let circuit = if self.unweighted { circuit.without_weights() } else { circuit };
                Ok((Subject::Circuit(circuit, session.announced(assumed)), None))
            }
            Err(_) if variables.is_some() => {
                usage_error("--variables and --source go with a circuit; a formula states its own")
            }
            Err(mut formula) => {
                // Cut sets need no probabilities.
                if question != Question::CutSets {
                    formula.check_well_posed()?;
                }
                self.task.project(&mut formula, session.budget)?.iter().for_each(|it| session.messages.warning(it));
                if self.unweighted {
                    formula.terms.drop_weights();
                }
                let assumed = session.assumed(&self.assume, &formula)?;
                let selection = self.explain.then(|| Selection { formula: formula.clone(), assumed: assumed.clone() });
                assumed.into_iter().try_for_each(|literal| formula.add_clause(&[literal]))?;
                Ok((Subject::Formula(formula, session.common.options()), selection))
            }
        }
    }

    fn table<'a>(
        &'a self,
        question: Question,
        subject: &'a Subject,
        selection: Option<&'a Selection>,
        session: &'a Session<'a>,
    ) -> Result<Table<'a>> {
        let (budget, why) = (session.budget, || selection.map(|selection| Why::new(selection, session)));
        let listed = |models, most| answers::models(models, self.count.unwrap_or(most), self.names, subject, session);
        let digits = self.digits.chosen(subject.is_probabilistic());
        let mut table = match question {
            Question::Count if self.queries.path.is_some() => self.queries.counts(subject, digits, why(), session)?,
            Question::Backbone if self.queries.path.is_some() => self.queries.backbones(subject, why(), session)?,
            Question::Redundant => anomalies::redundant(subject.formula("a redundant constraint")?, session)?,
            Question::Attributes => answers::attributes(subject.formula("an attribute")?, session)?,
            Question::Count => answers::count(subject.counter(digits)(&[], 0, budget)?, digits),
            Question::Marginals => match digits {
                Some(digits) => marginals::estimated_table(subject, digits, session)?,
                None => marginals::table(subject, session)?,
            },
            Question::Backbone => anomalies::backbone(subject, why(), session)?,
            Question::AtomicSets => anomalies::atomic_sets(subject, session)?,
            Question::FalseOptional => anomalies::false_optional(subject, why(), session)?,
            Question::Sample => {
                listed(subject.samples(self.count.unwrap_or(1).max(1), session.common.seed, budget)?, 1)
            }
            Question::MostProbable => heaviest::table(subject.formula("the most probable model")?, digits, session)?,
            Question::Importance => faults::importance(subject.formula("importance")?, digits, session)?,
            Question::CutSets => {
                faults::cut_sets(subject.formula("a cut set")?, (self.max_order, self.count), digits, session)?
            }
            Question::Enumerate => listed(subject.models(budget)?, usize::MAX),
            Question::TWise => {
                let given = self.extend.as_ref().map(|path| queries::read_whole(path, subject, session)).transpose()?;
                let (formula, strength) = (subject.formula("a t-wise sample")?, self.strength.unwrap_or(2).into());
                let (given, options) = (given.unwrap_or_default(), session.common.options());
                let found = crate::t_wise_sample(formula, strength, &given, self.count, &options, budget)?;
                t_wise::table(found, self.names, subject, session)
            }
        };
        table.answer.sizes = subject.sizes();
        match why().filter(|_| table.answer.status == Status::Unsatisfiable) {
            Some(mut why) => why.add_refusal(table, session.common.json),
            None => Ok(table),
        }
    }
}
