//! `krom solve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Budget, Error, Explainer, Formula, Model, ProofFormat, Result, Sat, Study};
use clap::Args;

use crate::cli::options::{AssumeOption, Destination, Input};
use crate::cli::output;
use crate::cli::output::answer::{Answer, Status, formula_sizes};
use crate::cli::output::explanation::{Names, add_no_explanation};
use crate::cli::output::part::Command;
use crate::cli::running::files;
use crate::cli::running::job::{Job, Session};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 10 satisfiable, 20 unsatisfiable, 0 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    assume: AssumeOption,
    /// If there is no model, write an LRAT proof; assumptions count as unit clauses after the file's
    #[arg(long, value_name = "OUT")]
    proof: Option<PathBuf>,
    /// Write the proof in binary LRAT
    #[arg(long, requires = "proof")]
    binary_proof: bool,
    /// If there is no model, show a chain of implications or a minimal set of the constraints that leave none
    #[arg(long)]
    explain: bool,
    /// Print the names of the true variables in place of literals
    #[arg(long)]
    names: bool,
}

/// A model, or else a core of the assumptions.
type Outcome = Result<Model, Vec<i32>>;

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let destination = self.proof.clone().map(|path| Destination { path, input: self.input.file.clone() });
        destination.iter().for_each(|destination| destination.refuse_misuse(session.common));
        let (options, budget) = (session.common.options(), session.budget);
        let formula = session.announced(session.reader(&self.input, false)?.with_lines(self.explain).formula(budget)?);
        session.messages.identify(formula.part_label(), Command::Solve);
        let assumptions = session.assumed(&self.assume, &formula)?;
        let format = if self.binary_proof { ProofFormat::Binary } else { ProofFormat::Text };
        let outcome = match (&mut session.study, &self.proof) {
            (Some(study), _) => studied(study, &formula, &assumptions, budget)?,
            (None, Some(path)) => {
                proved(path, |out| crate::solve_with_proof(&formula, &assumptions, format, out, &options, budget))?
            }
            (None, None) => outcome(crate::solve_assuming(&formula, &assumptions, &options, budget)?),
        };
        let sizes = formula_sizes(&formula);
        let mut answer = Answer { status: Status::Unsatisfiable, sizes, ..Answer::default() };
        match outcome {
            Ok(model) => {
                (answer.status, answer.model) = (Status::Satisfiable, Some(model));
                if self.explain {
                    add_no_explanation(&mut answer, "there is a model");
                }
            }
            Err(core) => {
                if self.explain {
                    explain(&mut answer, &formula, &core, session)?;
                }
                if !assumptions.is_empty() {
                    Names(formula.names()).add_core(&mut answer, &core);
                }
                answer.fields.extend(self.proof.iter().map(|path| ("proof".into(), path.to_string_lossy().into())));
            }
        }
        if self.names {
            answer.selected = answer.add_selected(&formula);
        }
        Ok(answer.in_terms_of(&formula))
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        answer.write_lines(out)?;
        if self.proof.is_some() && answer.status != Status::Unsatisfiable {
            writeln!(out, "c no proof was written")?;
        }
        match &answer.selected {
            Some(names) => answer.write_status(out, "c").and_then(|()| writeln!(out, "v {names}")),
            None => output::solve::write(out, answer),
        }
    }

    fn exit_code(&self, status: Status) -> u8 {
        status.competition_code()
    }
}

fn outcome(answer: Sat) -> Outcome {
    match answer {
        Sat::Satisfiable { model, .. } => Ok(model),
        Sat::Unsatisfiable { core, .. } => Err(core),
    }
}

/// A paper's engine takes the assumptions as unit clauses, so its core is all of them.
fn studied(study: &mut Study, formula: &Formula, assumptions: &[i32], budget: &Budget) -> Result<Outcome> {
    let mut narrowed = std::borrow::Cow::Borrowed(formula);
    assumptions.iter().try_for_each(|&literal| narrowed.to_mut().add_clause(&[literal]))?;
    Ok(study.solve(&narrowed, budget)?.ok_or_else(|| assumptions.to_vec()))
}

/// Keeps what `solve` writes only if it is a whole refutation.
fn proved(path: &Path, solve: impl FnOnce(&mut dyn Write) -> Result<Sat>) -> Result<Outcome> {
    let (mut core, mut without_proof) = (Vec::new(), None);
    let saved = files::save(path, |out| {
        match solve(out).map(outcome) {
            Ok(Err(found)) => core = found,
            Err(Error::Io { source, .. }) => return Err(source),
            other => {
                without_proof = Some(other);
                return Err(io::Error::other("there is no proof to keep"));
            }
        }
        Ok(())
    });
    without_proof.unwrap_or_else(|| saved.map(|()| Err(core)))
}

/// The answer is established by now, so a limit costs only the explanation.
fn explain(answer: &mut Answer, formula: &Formula, core: &[i32], session: &Session) -> Result<()> {
    match add_explanation(answer, formula, core, session) {
        Err(Error::Stopped(limit)) => add_no_explanation(answer, &limit.to_string()),
        outcome => outcome?,
    }
    Ok(())
}

/// A chain is of clauses, which the author of a feature model never wrote.
fn add_explanation(answer: &mut Answer, formula: &Formula, core: &[i32], session: &Session) -> Result<()> {
    let (names, budget) = (Names(formula.names()), session.budget);
    match if formula.features.is_some() { None } else { crate::explain(formula, core, budget)? } {
        Some(chains) if session.common.json => names.add_fields(answer, &chains),
        Some(chains) => names.add_lines(answer, &chains),
        None => match Explainer::new(formula, &session.common.options(), budget)?.why_not(core)? {
            Some(refusal) => names.add_refusal(answer, &refusal),
            None => add_no_explanation(answer, "there is a model"),
        },
    }
    Ok(())
}
