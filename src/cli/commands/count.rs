//! `krom count`.

use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

use clap::Args;

use crate::cli::options::{
    AssumeOption, Common, Destination, DigitsOption, Input, ProofOption, TaskOption, usage_error,
};
use crate::cli::output;
use crate::cli::output::answer::{Answer, formula_sizes};
use crate::cli::output::part::Command;
use crate::cli::running::job::{Job, Session};
use crate::{Budget, Certificate, EstimatedTotal, Result, Task, Total};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 counted, 3 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    task: TaskOption,
    #[command(flatten)]
    assume: AssumeOption,
    /// Also give the count for each number of shown variables that are true
    #[arg(long, conflicts_with_all = ["proof", "digits"])]
    by_size: bool,
    #[command(flatten)]
    digits: DigitsOption,
    #[command(flatten)]
    proof: ProofOption,
    /// The file's task, which is printed even if a limit stops the count.
    #[arg(skip)]
    task_read: Arc<OnceLock<Task>>,
}

impl Job for Request {
    const REMARK: &str = "c o ";

    fn proof(&self) -> Option<Destination> {
        self.proof.destination(&self.input)
    }

    fn answer(&self, session: &mut Session) -> Result<Answer> {
        if self.by_size && session.study.is_some() {
            usage_error("--by-size needs the default engine");
        } else if self.proof.proof.is_some() && self.digits.digits.is_some() {
            usage_error("a proof is of the exact count, so --proof cannot be used with --digits");
        }
        let mut formula = session.formula(session.reader(&self.input, false)?, &self.task)?;
        let task = *self.task_read.get_or_init(|| formula.task());
        let sizes = formula_sizes(&formula);
        for literal in session.assumed(&self.assume, &formula)? {
            formula.add_clause(&[literal])?;
        }
        session.messages.identify(formula.part_label(), Command::Count);
        if self.by_size {
            let (total, by_size) = crate::count_by_size(&formula, &[], &session.common.options(), session.budget)?;
            let answer = output::count::answer(&total.value, total.is_satisfiable, task);
            return Ok(Answer { sizes, ..output::count::with_sizes(answer, &by_size, session.budget)? });
        }
        let digits = self.digits.chosen(formula.is_probabilistic() && self.proof.proof.is_none());
        if let Some(digits) = digits.filter(|_| session.study.is_none()) {
            let total = crate::estimate(&formula, &[], digits, &session.common.options(), session.budget)?;
            return Ok(Answer { sizes, ..output::count::estimated_answer(&total, digits, task) });
        }
        // A count that can have no proof is refused before any time goes into it.
        let certificate =
            self.proof.proof.as_ref().map(|_| Certificate::of_count(&formula, session.budget)).transpose()?;
        let total = match &mut session.study {
            Some(study) => {
                study.count(&formula, session.budget).map(|it| Total::new(it.clone().into(), !it.is_zero()))?
            }
            None => crate::total(&formula, &[], &session.common.options(), session.budget)?,
        };
        let answer = match digits {
            Some(digits) => output::count::estimated_answer(&EstimatedTotal::of(total, digits), digits, task),
            None => output::count::answer(&total.value, total.is_satisfiable, task),
        };
        Ok(Answer { sizes, certificate: certificate.map(Ok), ..answer })
    }

    fn observed(&self, budget: Budget, _: &Common) -> Budget {
        budget.with_count_bounds(true)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        output::count::write(out, answer, self.task_read.get().copied().or(self.task.chosen()).unwrap_or_default())
    }
}
