//! The `krom graph` commands that optimise.

use std::io::{self, Write};
use std::sync::Arc;

use crate::GraphProblem::{
    Bipartize, Frustration, MaxClique, MaxCut, MaxIndependentSet, VertexCover, WeightedFrustration, WeightedMaxClique,
    WeightedMaxIndependentSet, WeightedVertexCover,
};
use crate::{Certificate, Graph, GraphProblem, Result, Solution, SolutionSpace};

use super::input::GraphInput;
use crate::cli::binding;
use crate::cli::options::Destination;
use crate::cli::output::answer::Answer;
use crate::cli::output::graph_witness::GraphWitness;
use crate::cli::output::solution;
use crate::cli::running::files;
use crate::cli::running::job::{Job, Session};
use crate::cli::running::space::{Explored, Optimiser};

#[derive(Clone)]
pub struct Request {
    pub input: GraphInput,
    pub problem: GraphProblem,
    pub proof: Option<Destination>,
}

impl Request {
    fn read(&self, session: &Session) -> Result<Arc<Graph>> {
        let graph = self.input.read(session)?;
        self.problem.warnings(&graph, session.budget)?.iter().for_each(|warning| session.messages.warning(warning));
        Ok(Arc::new(graph))
    }

    /// Also draws the picture.
    fn described(&self, graph: Arc<Graph>, found: Solution, session: &Session) -> Answer {
        let mut answer = solution::answer(&found, session.budget);
        answer.sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
        if let Some(path) = &session.common.picture {
            answer.late_error = files::save_picture(path, &self.problem.picture(&graph, &found)).err();
        }
        Answer { witness: Some(GraphWitness { problem: self.problem, graph, found }), ..answer }
    }
}

impl Optimiser for Request {
    type Found = Solution;

    fn explore(&self, session: &mut Session) -> Result<Explored<Solution>> {
        let (graph, problem) = (self.read(session)?, self.problem);
        let space = SolutionSpace::of_graph(Arc::clone(&graph), problem, &session.common.options(), session.budget)?;
        let answer = self.described(Arc::clone(&graph), space.optimum().clone(), session);
        let describe = move |found| {
            let listed = solution::listed(&found);
            Answer { witness: Some(GraphWitness { problem, graph: Arc::clone(&graph), found }), ..listed }
        };
        Ok(Explored { space, answer, describe: Box::new(describe) })
    }

    fn write_listed(&self, out: &mut dyn Write, listed: &Answer, note: &str) -> io::Result<()> {
        solution::write_listed(out, listed, note)
    }
}

impl Job for Request {
    const DRAWS_INPUT: bool = true;

    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let graph = self.read(session)?;
        let found = binding::optimise_graph(
            &graph,
            self.problem,
            session.study.as_mut(),
            &session.common.options(),
            session.budget,
        )?;
        let is_provable = self.proof.is_some() && found.is_optimal();
        let certificate = is_provable.then(|| Certificate::of_graph(&graph, self.problem, &found, session.budget));
        Ok(Answer { certificate, ..self.described(graph, found, session) })
    }

    fn proof(&self) -> Option<Destination> {
        self.proof.clone()
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        let what = match self.problem {
            VertexCover => "smallest vertex cover",
            WeightedVertexCover => "lightest vertex cover",
            MaxIndependentSet => "largest independent set",
            WeightedMaxIndependentSet => "heaviest independent set",
            MaxClique => "largest clique",
            WeightedMaxClique => "heaviest clique",
            MaxCut => "maximum cut",
            Frustration => "fewest frustrated edges",
            WeightedFrustration => "least frustrated weight",
            Bipartize => "fewest edges to remove",
            _ => "optimum",
        };
        solution::write(out, answer, what)
    }
}
