//! `krom qubo`.

use std::io::{self, Write};
use std::sync::Arc;

use crate::{Certificate, Qubo, Reader, Result, Solution, SolutionSpace};
use clap::Args;
use serde_json::Value;

use crate::cli::options::{DelimiterOption, Destination, Input, ProofOption, SpaceOption};
use crate::cli::output::answer::Answer;
use crate::cli::output::solution;
use crate::cli::running::job::{Job, Session};
use crate::cli::running::space::{Explored, Optimiser};

#[derive(Clone, Args)]
#[command(after_help = solution::EXIT_CODES)]
pub struct Request {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    table: DelimiterOption,
    /// Find the maximum
    #[arg(long, alias = "maximise")]
    maximize: bool,
    /// Take the variables as spins of -1 and 1, with fields on the diagonal
    #[arg(long)]
    ising: bool,
    #[command(flatten)]
    pub asked: SpaceOption,
    #[command(flatten)]
    proof: ProofOption,
}

impl Request {
    fn read(&self, session: &Session) -> Result<Qubo> {
        let read = if self.ising { Reader::ising } else { Reader::qubo };
        let reader = self.table.delimiter.into_iter().fold(session.reader(&self.input, false)?, Reader::with_delimiter);
        Ok(session.announced(read(reader, session.budget)?))
    }
}

fn described(qubo: &Qubo, found: &Solution, session: &Session) -> Answer {
    let sizes = vec![("variables", qubo.variable_count()), ("terms", qubo.term_count())];
    with_witness(Answer { sizes, ..solution::answer(found, session.budget) }, qubo, found, session.common.json)
}

fn with_witness(mut answer: Answer, qubo: &Qubo, found: &Solution, is_json: bool) -> Answer {
    let ones = (0..qubo.variable_count()).filter(|&variable| found.chosen[variable]);
    if is_json {
        let name = |it: usize| qubo.labels().map_or(Value::from(it + qubo.first_number()), |all| (*all[it]).into());
        answer.fields.insert("witness".into(), ones.map(name).collect());
    } else {
        let name = |it: usize| qubo.labels().map_or((it + qubo.first_number()).to_string(), |all| all[it].clone());
        let title = if qubo.is_ising() { "spins that are +1" } else { "variables that are 1" };
        answer.lines.push(solution::list(title, ones.map(name)));
    }
    answer
}

impl Optimiser for Request {
    type Found = Solution;

    fn explore(&self, session: &mut Session) -> Result<Explored<Solution>> {
        let (qubo, is_json) = (Arc::new(self.read(session)?), session.common.json);
        let space =
            SolutionSpace::of_qubo(Arc::clone(&qubo), self.maximize, &session.common.options(), session.budget)?;
        let answer = described(&qubo, space.optimum(), session);
        let describe = move |found| with_witness(solution::listed(&found), &qubo, &found, is_json);
        Ok(Explored { space, answer, describe: Box::new(describe) })
    }

    fn write_listed(&self, out: &mut dyn Write, listed: &Answer, note: &str) -> io::Result<()> {
        solution::write_listed(out, listed, note)
    }
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let qubo = self.read(session)?;
        let optimise = if self.maximize { crate::maximise_qubo } else { crate::minimise_qubo };
        let found = optimise(&qubo, &session.common.options(), session.budget)?;
        let is_provable = self.proof.proof.is_some() && found.is_optimal();
        let certificate = is_provable.then(|| Certificate::of_qubo(&qubo, self.maximize, &found, session.budget));
        Ok(Answer { certificate, ..described(&qubo, &found, session) })
    }

    fn proof(&self) -> Option<Destination> {
        self.proof.destination(&self.input)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        solution::write(out, answer, if self.maximize { "maximum" } else { "minimum" })
    }
}
