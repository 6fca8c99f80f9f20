//! `krom graph vertex-cover`, `max-cut`, `frustration` and `bipartize`.

use std::borrow::Cow;
use std::io::{self, Write};
use std::iter::once;

use krom::GraphProblem::{self, Bipartize, Frustration, MaxCut, VertexCover, WeightedFrustration, WeightedVertexCover};
use krom::{Graph, Result, Solution};
use serde_json::{Map, Value};

use crate::answer::Answer;
use crate::job::{Input, Job, Session};
use crate::output;
use crate::solution::{self, list};

#[derive(Clone)]
pub struct Request {
    pub input: Input,
    pub problem: GraphProblem,
}

impl Job for Request {
    fn answer(&self, session: &mut Session) -> Result<Answer> {
        let Session { common, budget, messages, .. } = *session;
        let graph = session.announced(session.reader(&self.input, true)?.graph(budget)?);
        self.problem.warnings(&graph, budget)?.iter().for_each(|warning| messages.warning(warning));
        let found = krom::optimise_graph(&graph, self.problem, &common.options(), budget)?;
        let mut answer = solution::answer(&found, budget);
        answer.sizes = vec![("vertices", graph.vertex_count()), ("edges", graph.edge_count())];
        let witness = Witness { problem: self.problem, graph: &graph, found: &found };
        if common.json {
            answer.fields = witness.fields();
        } else {
            answer.lines = witness.lines();
        }
        if let Some(path) = &common.picture {
            answer.late_error = output::save_picture(path, &self.problem.picture(&graph, &found)).err();
        }
        Ok(answer)
    }

    fn write(&self, out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
        let what = match self.problem {
            VertexCover => "smallest vertex cover",
            WeightedVertexCover => "lightest vertex cover",
            MaxCut => "maximum cut",
            Frustration => "fewest frustrated edges",
            WeightedFrustration => "least frustrated weight",
            Bipartize => "fewest edges to remove",
            _ => "optimum",
        };
        solution::write(out, answer, what)
    }
}

/// A solution in the user's names.
struct Witness<'a> {
    problem: GraphProblem,
    graph: &'a Graph,
    found: &'a Solution,
}

impl Witness<'_> {
    fn vertices(&self, is_chosen: bool) -> impl Iterator<Item = Cow<'_, str>> {
        let vertices = (0..self.graph.vertex_count()).filter(move |&vertex| self.found.chosen[vertex] == is_chosen);
        vertices.map(|vertex| self.graph.vertex_name(vertex))
    }

    fn edges(&self) -> impl Iterator<Item = impl Iterator<Item = Cow<'_, str>>> {
        let edges = self.found.edges.iter().filter_map(|&edge| self.graph.edge(edge));
        edges.map(|ends| ends.into_iter().map(|end| self.graph.vertex_name(end)))
    }

    fn fields(&self) -> Map<String, Value> {
        let sides = || [false, true].into_iter().map(|side| Value::from_iter(self.vertices(side))).collect();
        let (witness, sides) = match self.problem {
            VertexCover | WeightedVertexCover => (self.vertices(true).collect(), None),
            MaxCut => (sides(), None),
            _ => (self.edges().map(Value::from_iter).collect(), Some(("sides".into(), sides()))),
        };
        once(("witness".into(), witness)).chain(sides).collect()
    }

    fn lines(&self) -> Vec<String> {
        let sides = || vec![list("side 1", self.vertices(false)), list("side 2", self.vertices(true))];
        let title = match self.problem {
            VertexCover | WeightedVertexCover => return vec![list("cover", self.vertices(true))],
            MaxCut => return sides(),
            Bipartize => "remove",
            _ => "frustrated",
        };
        self.edges().map(|ends| list(title, ends)).chain(sides()).collect()
    }
}
