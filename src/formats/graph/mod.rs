//! Graph files.

mod edge_list;
mod layout;
mod names;
mod numbered;
mod weights;

use super::Format;
use super::report::{Place, Report, quoted};
use super::text::{Text, Word};
use crate::base::{Rational, Result};
use crate::formula::{Graph, GraphNotes};
use weights::{Spelling, Weights};

pub(super) fn read(format: Format, text: &mut Text, report: &mut Report) -> Result<Graph> {
    let mut edges = Edges::default();
    edges.graph.first_number = 1;
    if format == Format::SignedGraph {
        edges.weights.spelling = Spelling::Parity;
    }
    match format {
        Format::DimacsGraph => numbered::read_dimacs(text, &mut edges, report)?,
        Format::Rudy => numbered::read_rudy(text, &mut edges, report)?,
        Format::MatrixMarket => numbered::read_matrix_market(text, &mut edges, report)?,
        _ => edge_list::read(text, &mut edges, report)?,
    }
    if let Some((place, vertex)) = edges.first_loop {
        let others = match edges.loops - 1 {
            0 => String::new(),
            more => format!(" (and {more} more self-loops)"),
        };
        let effect = "it is in no independent set and in every cover, and the loop is in no cut";
        report.warn(place, format!("vertex {vertex} has a self-loop{others}, so {effect}"));
    }
    *edges.graph.notes = GraphNotes {
        first_edge: edges.first_edge.map(|place| report.diagnostic(place, "")),
        edge_weights: edges.weights.into_notes(report),
        vertex_weights: edges.vertex_weights.into_notes(report),
    };
    Ok(edges.graph)
}

/// The graph so far.
#[derive(Default)]
struct Edges {
    graph: Graph,
    weights: Weights,
    vertex_weights: Weights,
    first_edge: Option<Place>,
    loops: usize,
    first_loop: Option<(Place, String)>,
}

impl Edges {
    /// `first` is the first end as the user wrote it.
    fn add(&mut self, [from, to]: [usize; 2], weight: Rational, first: Word, report: &Report) -> Result<()> {
        self.first_edge.get_or_insert(first.place);
        if from == to {
            self.loops += 1;
            self.first_loop.get_or_insert_with(|| (first.place, quoted(first.bytes)));
        }
        self.graph.add_weighted_edge(from, to, weight).map_err(|error| report.error(first.place, error.to_string()))
    }
}
