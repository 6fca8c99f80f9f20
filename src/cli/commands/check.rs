//! `krom check`: confirms any solver's answer from its evidence.

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use crate::{Checked, Error, Reader, Result};
use clap::Args;

use crate::cli::options::{AssumeOption, Common, Input, usage_error};
use crate::cli::output;
use crate::cli::output::answer::{Answer, Status};
use crate::cli::output::json;
use crate::cli::output::messages::Messages;
use crate::cli::running::job::Session;
use crate::cli::running::supervisor;

#[derive(Clone, Args)]
#[command(after_help = "Any one of the files may be `-`, for standard input.\nExit code: 0 verified, 1 not.")]
pub struct Request {
    /// The CNF, WCNF, OPB or WBO formula
    file: PathBuf,
    /// A solver's output with a model, as text or krom's JSON, or a d4 or c2d circuit [default: standard input, unless
    /// there is a proof]
    answer: Option<PathBuf>,
    /// An LRAT proof, text or binary, that the formula has no model
    #[arg(long, value_name = "P")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    assume: AssumeOption,
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    let (start, mut request) = (Instant::now(), request.clone());
    if request.answer.is_none() && request.proof.is_none() {
        if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
            usage_error("give an ANSWER or a --proof, or pipe an answer in");
        }
        request.answer = Some("-".into());
    }
    let paths = [Some(&request.file), request.answer.as_ref(), request.proof.as_ref()];
    if paths.into_iter().flatten().filter(|path| path.as_os_str() == "-").count() > 1 {
        usage_error("only one of FILE, ANSWER and the proof can be standard input");
    }
    let outcome = supervisor::run(&common.budget(), messages, {
        let common = common.clone();
        move |budget| request.check(&Session::new(&common, budget, messages)?)
    });
    let mut answer = match outcome {
        Err(Error::Stopped(limit)) => rejected(limit.to_string()),
        outcome => outcome?,
    };
    let is_verified = answer.status != Status::Unknown;
    answer.fields.insert("verified".into(), is_verified.into());
    output::print(|out| {
        if common.json {
            return json::write(out, &answer, common.engine.name(), messages, start.elapsed());
        }
        answer.lines.iter().try_for_each(|line| writeln!(out, "c {line}"))?;
        writeln!(out, "s {}VERIFIED", if is_verified { "" } else { "NOT " })
    })?;
    Ok(u8::from(!is_verified))
}

impl Request {
    fn check(self, session: &Session) -> Result<Answer> {
        let evidence = |path: PathBuf| {
            let is_piped = path.as_os_str() == "-";
            let reader = if is_piped { Ok(Reader::new(std::io::stdin(), "<stdin>")) } else { Reader::open(path) };
            reader.map(|reader| reader.with_strict(session.common.strict))
        };
        let problem = session.reader(&Input { file: Some(self.file) }, false)?;
        let (answer, proof) = (self.answer.map(evidence).transpose()?, self.proof.map(evidence).transpose()?);
        if !self.assume.is_given() {
            return Ok(in_words(session.announced(crate::check(problem, answer, proof, session.budget)?)));
        }
        let formula = session.announced(problem.formula(session.budget)?);
        let assumed = session.assumed(&self.assume, &formula)?;
        let clauses = formula.clause_count();
        let checked = crate::check_assuming(formula, &assumed, answer, proof, session.budget)?;
        let mut answer = in_words(session.announced(checked));
        answer.lines.insert(0, format!("the assumptions count as unit clauses, from clause {} on", clauses + 1));
        answer.fields.insert("assumptions".into(), assumed.into());
        Ok(answer)
    }
}

/// The status is what the check established, not what the solver claimed.
fn in_words(checked: Checked) -> Answer {
    let verified = |status, evidence: &str, line: &str| Answer {
        status,
        fields: [("evidence".into(), evidence.into())].into_iter().collect(),
        lines: vec![line.into()],
        ..Answer::default()
    };
    match checked {
        Checked::Model => verified(Status::Satisfiable, "model", "the model meets every clause"),
        Checked::Refutation => verified(Status::Unsatisfiable, "proof", "the proof shows that there is no model"),
        Checked::Cost { value: cost, .. } => {
            let line = format!("the model meets every hard clause and costs {cost}");
            let mut answer = verified(Status::Feasible, "cost", &line);
            answer.lines.push("optimality was not checked: another model may cost less".into());
            answer.fields.insert("optimality_checked".into(), false.into());
            Answer { value: Some(cost.to_string()), ..answer }
        }
        Checked::Circuit { count, weight, shown, .. } => {
            let count = count.to_string();
            let status = if count == "0" { Status::Unsatisfiable } else { Status::Satisfiable };
            let line = "the circuit is decomposable, deterministic and equivalent to the formula";
            let mut answer = verified(status, "circuit", line);
            if let Some(shown) = shown {
                answer.lines[0] += &format!("'s projection on the {shown} variables that it shows");
                answer.fields.insert("shown".into(), shown.into());
            }
            answer
                .lines
                .push(format!("models over {} variables: {count}", if shown.is_some() { "those" } else { "all" }));
            if let Some(weight) = weight {
                answer.lines.push(format!("total weight: {weight}"));
                answer.fields.insert("weight".into(), weight.to_string().into());
            }
            Answer { value: Some(count), ..answer }
        }
        Checked::Rejected { reason, .. } => rejected(reason),
        other => unreachable!("{other:?} has no wording"),
    }
}

fn rejected(reason: String) -> Answer {
    let fields = [("reason".into(), reason.as_str().into())].into_iter().collect();
    Answer { fields, lines: vec![reason], ..Answer::default() }
}
