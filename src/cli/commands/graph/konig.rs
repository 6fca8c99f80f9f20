//! `krom graph konig-deletion`.

use std::io::{self, Write};

use crate::{GraphProblem, Result};
use clap::Args;

use super::input::GraphInput;
use crate::cli::binding;
use crate::cli::output::answer::Answer;
use crate::cli::output::solution;
use crate::cli::running::files;
use crate::cli::running::job::{Job, Session};

#[derive(Clone, Args)]
#[command(after_help = solution::EXIT_CODES)]
pub struct Request {
    #[command(flatten)]
    input: GraphInput,
}

impl Job for Request {
    const DRAWS_INPUT: bool = true;

    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let (graph, budget) = (self.input.read(session)?, session.budget);
        let found = binding::konig_deletion(&graph, session.study.as_mut(), &session.common.options(), budget)?;
        let deleted = (0..graph.vertex_count()).filter(|&vertex| found.chosen[vertex]);
        let names = deleted.map(|vertex| graph.vertex_name(vertex));
        let mut answer = solution::answer(&found, budget);
        answer.sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
        answer.lines.push(solution::list("remove", names.clone()));
        answer.fields.insert("witness".into(), names.collect());
        if let Some(path) = &session.common.picture {
            // A cover is drawn as any set of vertices is.
            answer.late_error = files::save_picture(path, &GraphProblem::VertexCover.picture(&graph, &found)).err();
        }
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        solution::write(out, answer, "fewest vertices to remove")
    }
}
