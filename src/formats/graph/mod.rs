//! Graph files. Edge weights and signs are checked where the format has them, but not kept.

mod edge_list;
mod layout;
mod names;
mod numbered;
mod row;

use super::Format;
use super::report::{Place, Report, quoted};
use super::text::{Text, Word};
use crate::error::Result;
use crate::formula::Graph;

pub(super) fn read(format: Format, text: &mut Text, report: &mut Report) -> Result<Graph> {
    let mut edges = Edges::default();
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
        report.warn(place, format!("vertex {vertex} has a self-loop{others}, so it is in no independent set"));
    }
    Ok(edges.graph)
}

/// The graph so far.
#[derive(Default)]
struct Edges {
    graph: Graph,
    loops: usize,
    first_loop: Option<(Place, String)>,
}

impl Edges {
    /// `first` is the first end as the user wrote it.
    fn add(&mut self, [from, to]: [usize; 2], first: Word, report: &Report) -> Result<()> {
        if from == to {
            self.loops += 1;
            self.first_loop.get_or_insert_with(|| (first.place, quoted(first.bytes)));
        }
        self.graph.add_edge(from, to).map_err(|error| report.error(first.place, error.to_string()))
    }
}
