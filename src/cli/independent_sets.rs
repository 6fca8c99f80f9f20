//! `krom graph independent-sets`.

use std::io::{self, Write};

use clap::Args;
use krom::Result;

use crate::answer::{Answer, Status};
use crate::job::{Input, Job, Session};

#[derive(Clone, Args)]
#[command(after_help = "Exit code: 0 counted, 3 unknown.")]
pub struct Request {
    #[command(flatten)]
    input: Input,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let graph = session.announced(session.reader(&self.input, true)?.graph(session.budget)?);
        let count = krom::count_independent_sets(&graph, &session.common.options(), session.budget)?;
        let sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
        Ok(Answer { status: Status::Satisfiable, value: Some(count.to_string()), sizes, ..Answer::default() })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        match &answer.value {
            Some(count) => writeln!(out, "independent sets: {count}"),
            None => answer.write_unknown(out, "independent sets"),
        }
    }
}
