//! `krom compile`: a formula's circuit, as a file for `query` and other tools or as a picture.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::{Budget, Circuit, CircuitFormat, Result};
use clap::{Args, ValueEnum};

use crate::cli::options::{Common, Input, TaskOption};
use crate::cli::output::answer::{Answer, Status, circuit_sizes};
use crate::cli::output::messages::Messages;
use crate::cli::running::job::{Job, Session};
use crate::cli::running::{files, rows};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 written, 3 stopped at a limit with nothing written.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    /// Where to write the circuit; `-` for standard output, in place of the sizes
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The format to write [default: d4, unless OUT ends in .c2d, .dot, .gv or .svg]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    /// Leave out krom's note of the variables, names and weights, for a tool that refuses it
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    task: TaskOption,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    D4,
    C2d,
    #[value(alias = "gv")]
    Dot,
    Svg,
}

pub fn run(request: &Request, common: &Common, messages: &'static Messages) -> Result<u8> {
    rows::run_or_print(request, &request.output, common, messages, |request, session, out| {
        request.write_circuit(&request.compile(session).map_err(io::Error::other)?, out, session.budget)
    })
}

impl Request {
    fn compile(&self, session: &mut Session) -> Result<Circuit> {
        let formula = session.formula(session.reader(&self.input, false)?, &self.task)?;
        session.note_rounding(&formula, "circuit");
        match &mut session.study {
            Some(study) => study.compile(&formula, session.budget),
            None => crate::compile(&formula, &session.common.options(), session.budget),
        }
    }

    /// Any failure but that of `out` travels inside the I/O error.
    fn write_circuit(&self, circuit: &Circuit, out: &mut dyn Write, budget: &Budget) -> io::Result<()> {
        let by_extension = || Target::from_str(self.output.extension()?.to_str()?, true).ok();
        let format = match (self.to.or_else(by_extension).unwrap_or(Target::D4), self.plain) {
            (Target::D4, false) => CircuitFormat::D4,
            (Target::D4, true) => CircuitFormat::PlainD4,
            (Target::C2d, false) => CircuitFormat::C2d,
            (Target::C2d, true) => CircuitFormat::PlainC2d,
            (drawing, _) => {
                let picture = circuit.picture(budget).map_err(io::Error::other)?;
                let text = if matches!(drawing, Target::Dot) { Ok(picture.to_dot()) } else { picture.to_svg() };
                return out.write_all(text.map_err(io::Error::other)?.as_bytes());
            }
        };
        circuit.write(format, out, budget).map_err(files::within_io)
    }
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let circuit = self.compile(session)?;
        files::save(&self.output, |out| self.write_circuit(&circuit, out, session.budget))?;
        Ok(Answer { sizes: circuit_sizes(&circuit), ..Answer::decided(circuit.is_satisfiable()) })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        if answer.status == Status::Unknown {
            return answer.write_unknown(out, "circuit");
        }
        answer.sizes.iter().try_for_each(|(name, size)| writeln!(out, "{name}: {size}"))?;
        if answer.status == Status::Unsatisfiable {
            writeln!(out, "the formula has no model")?;
        }
        Ok(())
    }
}
