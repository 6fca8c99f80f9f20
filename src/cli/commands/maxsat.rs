//! `krom maxsat`.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use clap::Args;
use krom_core::base::lock;
use serde_json::json;

use crate::cli::options::{AssumeOption, Common, Destination, Input, ProofOption, SpaceOption, usage_error};
use crate::cli::output;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::explanation::{Names, in_words};
use crate::cli::output::maxsat::optimised;
use crate::cli::output::part::Command;
use crate::cli::running::job::{Job, Session};
use crate::cli::running::space::{Explored, Optimiser};
use crate::{Budget, Certificate, Error, MaxSat, Rational, Result, Sat, SoftClause, SolutionSpace, WeightedFormula};

/// A formula of many parts improves with each, so after this many `o` lines they are spaced out.
const FREE_LINES: u32 = 100;
const LINE_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 30 optimum, 20 no model or none within K, 10 a model not proved best, 0 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    assume: AssumeOption,
    /// Ask whether giving up a weight of at most K is enough, or whether a `min:` objective can be at most K
    #[arg(long, value_name = "K", allow_negative_numbers = true, conflicts_with_all = ["count_optima", "all_optima", "best"])]
    at_most: Option<Rational>,
    /// Find the product of a feature model with the least sum of this attribute
    #[arg(long, alias = "minimise", value_name = "ATTRIBUTE")]
    minimize: Option<String>,
    /// Find the one with the greatest sum
    #[arg(long, alias = "maximise", value_name = "ATTRIBUTE", conflicts_with_all = ["minimize", "at_most"])]
    maximize: Option<String>,
    /// List the clauses to give up, with their lines and variable names
    #[arg(long)]
    culprits: bool,
    #[command(flatten)]
    pub asked: SpaceOption,
    #[command(flatten)]
    proof: ProofOption,
    #[arg(skip)]
    announced: Arc<Mutex<Announced>>,
}

/// How the `o` lines stand.
#[derive(Default)]
struct Announced {
    last: Option<Rational>,
    is_maximum: bool,
    /// The answer is being written, so a job that is still running must print no more.
    is_closed: bool,
}

impl Request {
    /// The formula, whose last hard clauses are the assumptions, and those.
    fn read(&self, session: &Session) -> Result<(WeightedFormula, Vec<i32>)> {
        let reader = session.reader(&self.input, false)?;
        let mut formula = match self.minimize.as_ref().or(self.maximize.as_ref()) {
            Some(attribute) => {
                session.announced(reader.formula(session.budget)?).with_objective(attribute, self.maximize.is_some())?
            }
            None => session.announced(reader.weighted_formula(session.budget)?),
        };
        let assumed = session.assumed(&self.assume, &formula.hard)?;
        assumed.iter().try_for_each(|&literal| formula.add_hard(&[literal]))?;
        lock(&self.announced).is_maximum = formula.is_maximum;
        Ok((formula, assumed))
    }

    fn described(
        &self,
        formula: &WeightedFormula,
        assumed: &[i32],
        outcome: MaxSat,
        session: &Session,
    ) -> Result<Answer> {
        let needs_core = outcome == MaxSat::Unsatisfiable && !assumed.is_empty();
        let mut answer = with_model(formula, outcome, self.culprits);
        if answer.status == Status::Feasible {
            let may_have_ended = self.at_most.is_some() || session.study.iter().any(|it| it.paper_verdict().is_some());
            answer.stopped =
                if may_have_ended { session.budget.check().err() } else { Some(session.budget.limit_met()) };
        }
        if needs_core {
            add_core(&mut answer, formula, assumed, session)?;
        }
        let size = formula.dnf().map_or(("clauses", formula.clause_count()), |dnf| ("conjunctions", dnf.len()));
        Ok(Answer { sizes: vec![("variables", formula.variable_count()), size], ..answer })
    }
}

fn with_model(formula: &WeightedFormula, outcome: MaxSat, lists_culprits: bool) -> Answer {
    let mut answer = optimised(outcome, |cost| formula.value_of(cost)).in_terms_of(&formula.hard);
    if formula.is_maximum {
        (answer.is_maximum, answer.lower_bound, answer.upper_bound) = (true, answer.upper_bound, answer.lower_bound);
    }
    if let Some(model) = answer.model.as_ref().filter(|_| lists_culprits) {
        let (lines, entries): (_, Vec<_>) =
            formula.culprits(model).iter().map(|clause| culprit(formula, clause)).unzip();
        answer.lines = lines;
        answer.fields.insert("culprits".into(), entries.into());
    }
    if formula.hard.features.is_some() {
        let selected = answer.add_selected(&formula.hard);
        answer.lines.extend(selected.map(|names| format!("c selected {names}")));
    }
    answer
}

/// Adds some assumptions that the file's hard clauses refuse: all of them, if a limit comes first.
fn add_core(answer: &mut Answer, formula: &WeightedFormula, assumed: &[i32], session: &Session) -> Result<()> {
    let own = formula.hard.clauses.iter().take(formula.hard.clauses.len() - assumed.len());
    let hard = crate::Formula { clauses: own.map(|clause| clause.iter().copied()).collect(), ..formula.hard.clone() };
    let core = match crate::solve_assuming(&hard, assumed, &session.common.options(), session.budget) {
        Ok(Sat::Unsatisfiable { core, .. }) => core,
        Ok(_) => return Err(Error::Internal("refuted assumptions had a model".into())),
        Err(Error::Stopped(_)) => assumed.to_vec(),
        Err(error) => return Err(error),
    };
    Names(hard.names()).add_core(answer, &core);
    Ok(())
}

impl Optimiser for Request {
    type Found = MaxSat;

    /// The answer does not say that it is a part's, since `merge` adds up no counts of optima.
    fn explore(&self, session: &mut Session) -> Result<Explored<MaxSat>> {
        let (formula, assumed) = self.read(session)?;
        let (formula, lists_culprits) = (Arc::new(formula), self.culprits);
        let space = SolutionSpace::of_maxsat(Arc::clone(&formula), &session.common.options(), session.budget)?;
        let answer = self.described(&formula, &assumed, space.optimum().clone(), session)?;
        Ok(Explored { space, answer, describe: Box::new(move |found| with_model(&formula, found, lists_culprits)) })
    }

    fn write_listed(&self, out: &mut dyn Write, listed: &Answer, note: &str) -> io::Result<()> {
        listed.reached_and_bound()[0]
            .iter()
            .try_for_each(|cost| writeln!(out, "cost {}{note}", cost.to_exact_text()))?;
        listed.write_lines(out)?;
        output::maxsat::write_model(out, listed)
    }
}

impl Job for Request {
    const REMARK: &str = "c ";

    fn proof(&self) -> Option<Destination> {
        self.proof.destination(&self.input)
    }

    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let (formula, assumed) = self.read(session)?;
        session.messages.identify(formula.part_label(), Command::Maxsat);
        let at_most = self.at_most.as_ref().map(|value| formula.cost_within(value));
        if at_most.is_some() && formula.is_maximum {
            usage_error("--at-most needs an objective to minimise, and this file has `max:`");
        } else if at_most == Some(None) && !formula.hard.is_pseudo_boolean && self.minimize.is_none() {
            usage_error("--at-most: expected a weight that is not negative");
        }
        let options = at_most.flatten().into_iter().fold(session.common.options(), crate::Options::with_cost_at_most);
        let outcome = match &mut session.study {
            _ if at_most == Some(None) => MaxSat::none_within(0),
            Some(study) => study.maxsat(&formula, &options, session.budget)?,
            None => crate::maxsat(&formula, &options, session.budget)?,
        };
        let is_provable = self.proof.proof.is_some() && !matches!(outcome, MaxSat::Feasible { .. });
        let certificate = is_provable.then(|| Certificate::of_maxsat(&formula, &outcome, &options, session.budget));
        Ok(Answer { certificate, ..self.described(&formula, &assumed, outcome, session)? })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        let announced =
            std::mem::replace(&mut *lock(&self.announced), Announced { is_closed: true, ..Default::default() });
        output::maxsat::write(out, answer, announced.last, self.at_most.as_ref())
    }

    fn exit_code(&self, status: Status) -> u8 {
        status.competition_code()
    }

    /// An `o` line for each better model that would be an answer.
    fn observed(&self, budget: Budget, common: &Common) -> Budget {
        if common.json {
            return budget;
        }
        let (announced, limit) = (Arc::clone(&self.announced), self.at_most.clone());
        let (start, lines) = (Instant::now(), AtomicU32::new(0));
        budget.with_observer(move |progress| {
            let is_due = || LINE_INTERVAL * lines.load(Relaxed).saturating_sub(FREE_LINES) <= start.elapsed();
            let is_maximum = lock(&announced).is_maximum;
            let reached = if is_maximum { &progress.lower_bound } else { &progress.upper_bound };
            let Some(cost) = reached.as_ref().filter(|_| is_due()) else { return };
            // Standard output first, as in `write`, so that neither waits for the other.
            let mut out = io::stdout().lock();
            let mut announced = lock(&announced);
            let is_better =
                announced.last.as_ref().is_none_or(|last| if is_maximum { cost > last } else { cost < last });
            if is_better && !announced.is_closed && limit.as_ref().is_none_or(|limit| cost <= limit) {
                announced.last = Some(cost.clone());
                lines.fetch_add(1, Relaxed);
                _ = writeln!(out, "o {}", cost.to_exact_text());
            }
        })
    }
}

/// A culprit as a line of text and as JSON.
fn culprit(formula: &WeightedFormula, clause: &SoftClause) -> (String, serde_json::Value) {
    let SoftClause { number, line, exact_weight: weight, literals, .. } = clause;
    let names: Vec<_> = literals.iter().map(|literal| formula.variable_name(literal.unsigned_abs() as usize)).collect();
    let place = line.map_or(String::new(), |line| format!(", line {line}"));
    let listed: String = literals.iter().map(|literal| format!("{literal} ")).collect();
    let (kind, connective) = if formula.dnf().is_some() { ("conjunction", " and ") } else { ("clause", " or ") };
    let mut text = format!("c culprit {kind} {number}{place}, weight {}: {listed}0", weight.to_exact_text());
    if let Ok(index) = formula.soft_constraints.binary_search_by_key(number, |(_, note)| note.number) {
        let words = formula.soft_constraints[index].0.in_words(|variable| formula.hard.linear_name(variable));
        text = format!("c culprit constraint {number}{place}, weight {}: {words}", weight.to_exact_text());
    } else if names.iter().any(Option::is_some) {
        let word = |(&literal, &name)| in_words(literal, name);
        text += &format!(" ({})", literals.iter().zip(&names).map(word).collect::<Vec<_>>().join(connective));
    }
    (
        text,
        json!({ "clause": number, "line": line, "weight": weight.to_string(), "literals": literals, "names": names }),
    )
}
