//! `krom graph independent-sets`.

use std::io::{self, Write};

use crate::{Budget, Count, Rational, Result};
use clap::Args;

use super::input::GraphInput;
use crate::cli::options::Common;
use crate::cli::output::answer::Answer;
use crate::cli::output::count::{counted, decimal, with_sizes, write_bounds, write_sizes};
use crate::cli::running::job::{Job, Session};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 counted, 3 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: GraphInput,
    /// Weigh each set by X to the power of its size, for the hard-core partition function: 2, 0.5 or -1/3
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    fugacity: Option<Rational>,
    /// Also give the number of sets of each size: the independence polynomial
    #[arg(long, conflicts_with = "fugacity")]
    by_size: bool,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let graph = self.input.read(session)?;
        let (options, budget) = (session.common.options(), session.budget);
        let sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
        if self.by_size {
            let by_size = crate::independent_sets_by_size(&graph, &options, budget)?;
            let all = Count(by_size.iter().map(|count| &count.0).sum());
            return Ok(Answer { sizes, ..with_sizes(counted(&all.into(), true), &by_size, budget)? });
        }
        let value = match &self.fugacity {
            Some(fugacity) => crate::partition_function(&graph, fugacity, &options, budget)?,
            None => crate::count_independent_sets(&graph, &options, budget)?.into(),
        };
        Ok(Answer { sizes, ..counted(&value, true) })
    }

    fn observed(&self, budget: Budget, _: &Common) -> Budget {
        budget.with_count_bounds(true)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        let what = if self.fugacity.is_some() { "partition function" } else { "independent sets" };
        match (&answer.value, decimal(answer)) {
            (Some(value), Some(decimal)) => writeln!(out, "{what}: {value}\ndecimal: {decimal}"),
            (Some(value), None) => writeln!(out, "{what}: {value}").and_then(|()| write_sizes(out, answer, "", ":")),
            (None, _) => answer.write_unknown(out, what).and_then(|()| write_bounds(out, answer, "", ":")),
        }
    }
}
