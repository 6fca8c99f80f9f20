//! `krom graph vertex-cover`, `max-cut`, `frustration` and `bipartize`.

use std::io::{self, Write};

use crate::GraphProblem::{Bipartize, Frustration, MaxCut, VertexCover, WeightedFrustration, WeightedVertexCover};
use crate::{GraphProblem, Result};

use super::input::GraphInput;
use crate::cli::output::answer::Answer;
use crate::cli::output::graph_witness::GraphWitness;
use crate::cli::output::solution;
use crate::cli::running::files;
use crate::cli::running::job::{Job, Session};

#[derive(Clone)]
pub struct Request {
    pub input: GraphInput,
    pub problem: GraphProblem,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let Session { common, budget, messages, .. } = *session;
        let graph = self.input.read(session)?;
        self.problem.warnings(&graph, budget)?.iter().for_each(|warning| messages.warning(warning));
        let found = crate::optimise_graph(&graph, self.problem, &common.options(), budget)?;
        let mut answer = solution::answer(&found, budget);
        answer.sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
        if let Some(path) = &common.picture {
            answer.late_error = files::save_picture(path, &self.problem.picture(&graph, &found)).err();
        }
        Ok(Answer { witness: Some(GraphWitness { problem: self.problem, graph, found }), ..answer })
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        let what = match self.problem {
            VertexCover => "smallest vertex cover",
            WeightedVertexCover => "lightest vertex cover",
            MaxCut => "maximum cut",
            Frustration => "fewest frustrated edges",
            WeightedFrustration => "least frustrated weight",
            Bipartize => "fewest edges to remove",
        };
        solution::write(out, answer, what)
    }
}
