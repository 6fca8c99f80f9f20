//! Graph files.

mod adjacency;
mod attributed;
mod detect;
mod edge_list;
mod first_row;
mod foreign;
mod gml;
mod graph6;
mod graphml;
mod konect;
mod metis;
mod names;
mod numbered;
mod pajek;
mod sif;
mod weights;

use krom_core::base::{Budget, Rational, Result};
use krom_core::formula::{Graph, GraphNotes};

use super::report::{Place, Report, quoted};
use super::text::{Text, Word};
use super::{Choice, Format};
pub(super) use detect::detect;
use weights::{Spelling, Weights};

/// One line can hold millions of edges, so the budget is polled after this many too.
const EDGES_PER_POLL: usize = 1 << 12;

pub(super) fn read(
    format: Format,
    choice: &Choice,
    text: &mut Text,
    report: &mut Report,
    budget: &Budget,
) -> Result<Graph> {
    choice.check(format, report)?;
    let mut edges = Edges::new(budget);
    if format == Format::SignedGraph {
        edges.weights.spelling = Spelling::Parity;
    }
    match format {
        Format::DimacsGraph => numbered::read_dimacs(text, &mut edges, report)?,
        Format::Rudy => numbered::read_rudy(text, &mut edges, report)?,
        Format::MatrixMarket => adjacency::read_market(text, &mut edges, report)?,
        Format::Matrix => adjacency::read_table(text, choice, &mut edges, report)?,
        Format::Metis => metis::read(text, &mut edges, report)?,
        Format::Pajek => pajek::read(text, &mut edges, report)?,
        Format::Gml => gml::read(text, choice, &mut edges, report)?,
        Format::GraphMl => graphml::read(text, choice, &mut edges, report)?,
        Format::Graph6 => graph6::read(text, &mut edges, report)?,
        Format::Sif => sif::read(text, &mut edges, report)?,
        Format::EdgeList | Format::SignedGraph => edge_list::read(text, choice, &mut edges, report)?,
        _ => return Err(report.error(Place::line_start(1), "expected a graph, found another kind of problem")),
    }
    if let Some(name) = choice.vertex_weight.as_deref().filter(|&name| name != "weight")
        && edges.graph.vertex_weights.is_empty()
        && edges.graph.vertices > 0
    {
        return Err(
            report.error(Place::line_start(1), format!("no vertex has the attribute {}", quoted(name.as_bytes())))
        );
    }
    edges.finish(choice, report)
}

/// The graph so far.
struct Edges<'a> {
    budget: &'a Budget,
    graph: Graph,
    weights: Weights,
    vertex_weights: Weights,
    first_edge: Option<Place>,
    first_loop: Option<Place>,
}

impl<'a> Edges<'a> {
    fn new(budget: &'a Budget) -> Self {
        let graph = Graph { first_number: 1, ..Graph::default() };
        let (weights, vertex_weights) = Default::default();
        Self { budget, graph, weights, vertex_weights, first_edge: None, first_loop: None }
    }

    fn add(&mut self, [from, to]: [usize; 2], weight: Rational, place: Place, report: &Report) -> Result<()> {
        if self.graph.edges.len().is_multiple_of(EDGES_PER_POLL) {
            self.budget.check()?;
        }
        self.first_edge.get_or_insert(place);
        if from == to {
            self.first_loop.get_or_insert(place);
        }
        self.graph.add_weighted_edge(from, to, weight).map_err(|error| report.error(place, error.to_string()))
    }

    fn weigh_vertex(&mut self, vertex: usize, weight: Word, report: &Report) {
        let value = self.vertex_weights.read(weight, report);
        if !weight.is_empty() {
            self.graph.vertex_weights.insert(vertex, value);
        }
    }

    /// Keeps the edges whose numbers pass the test.
    fn retain(&mut self, is_kept: impl Fn(&Graph, usize) -> bool) {
        let graph = &mut self.graph;
        let kept = Vec::from_iter((0..graph.edges.len()).map(|edge| is_kept(graph, edge)));
        let [mut of_edges, mut of_weights] = [kept.iter(), kept.iter()];
        graph.edges.retain(|_| of_edges.next() == Some(&true));
        graph.edge_weights.retain(|_| of_weights.next() == Some(&true));
        while graph.edge_weights.pop_if(|weight| weight.0.is_one()).is_some() {}
    }

    fn finish(mut self, choice: &Choice, report: &mut Report) -> Result<Graph> {
        let mut edge_weights = std::mem::take(&mut self.weights).into_notes(report);
        if choice.drops_loops {
            self.retain(|graph, edge| graph.edges[edge][0] != graph.edges[edge][1]);
        }
        if let Some((least, place)) = choice.min_weight.as_ref().zip(self.first_edge) {
            if edge_weights.first.is_none() {
                let fault = "`--min-weight` needs weights, and the edges have none; in a table, choose their column with \
                             `--columns A,B,WEIGHT`";
                return Err(report.error(place, fault));
            }
            edge_weights.fault.take().map_or(Ok(()), Err)?;
            for doubt in edge_weights.doubts.drain(..) {
                report.warn(Place { line: doubt.line, column: doubt.column }, doubt.message);
            }
            self.retain(|graph, edge| graph.edge_weight(edge) >= least);
        }
        if let Some((place, (vertex, remark))) = self.first_loop.zip(self.graph.self_loops()) {
            report.warn(
                place,
                format!(
                    "vertex {} {remark}; `--no-loops` leaves loops out",
                    quoted(self.graph.vertex_name(vertex).as_bytes())
                ),
            );
        }
        *self.graph.notes = GraphNotes {
            first_edge: self.first_edge.map(|place| report.diagnostic(place, "")),
            edge_weights,
            vertex_weights: self.vertex_weights.into_notes(report),
        };
        Ok(self.graph)
    }
}
