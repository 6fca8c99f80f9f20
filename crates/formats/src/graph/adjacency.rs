//! Adjacency matrices. A symmetric one gives each edge once; in any other, each entry is an edge.

use krom_core::base::Result;
use rustc_hash::FxHashMap;

use super::{Edges, numbered};
use crate::Choice;
use crate::matrix::{Entry, Market, read_dense};
use crate::report::{Place, Report};
use crate::text::Text;

pub(super) fn read_table(text: &mut Text, choice: &Choice, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let dense = read_dense(text, choice, report, |entry, report| add(entry, edges, report))?;
    (edges.graph.vertices, edges.graph.names) = (dense.size, dense.labels.unwrap_or_default());
    fold_mirror_images(0, edges, report)
}

pub(super) fn read_market(text: &mut Text, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let banner = text.sample(1..=1, |line| !line.first_word().is_empty())?;
    let find = |keyword| banner.first().and_then(|line| line.words().find(|word| word.is(keyword)));
    if let Some(skew) = find("skew-symmetric") {
        edges.weights.refuse(|| report.mismatch("a matrix that gives an edge one weight in both directions", skew));
    }
    if find("array").is_some() {
        let market = Market::read_header(text, report)?;
        market.read_entries(text, report, |entry, report| add(entry, edges, report))?;
        edges.graph.vertices = market.size;
    } else {
        numbered::read_coordinates(text, edges, report)?;
    }
    if let Some(place) = edges.first_edge.filter(|_| edges.graph.edge_weights.iter().any(|weight| weight.is_zero())) {
        report.warn(place, "the matrix stores zeros; taking each as an edge of weight 0");
    }
    fold_mirror_images(0, edges, report)
}

fn add(Entry { row, column, value, place }: Entry, edges: &mut Edges, report: &Report) -> Result<()> {
    edges.weights.notes.first.get_or_insert_with(|| report.diagnostic(place, ""));
    edges.add([row, column], value, place, report)
}

/// Where the edges from `first` on are the entries of a symmetric matrix, keeps one triangle of them.
pub(super) fn fold_mirror_images(first: usize, edges: &mut Edges, report: &mut Report) -> Result<()> {
    let (graph, mut meter) = (&edges.graph, edges.budget.meter());
    let entries = || (first..).zip(&graph.edges[first..]);
    let (mut above, mut count) = (FxHashMap::default(), 0);
    for (entry, &[row, column]) in entries().filter(|(_, [row, column])| row < column) {
        meter.tick(1)?;
        above.insert([column, row], entry);
        count += 1;
    }
    let (mut pairs, mut is_symmetric) = (0, true);
    for (entry, ends) in entries().filter(|(_, [row, column])| row > column) {
        meter.tick(1)?;
        let mirror = above.remove(ends);
        pairs += usize::from(mirror.is_some());
        is_symmetric &= mirror.is_some_and(|mirror| graph.edge_weight(mirror) == graph.edge_weight(entry));
    }
    if is_symmetric && pairs == count {
        edges.retain(|graph, entry| entry < first || graph.edges[entry][0] <= graph.edges[entry][1]);
    } else if pairs > 0 {
        let message = "the matrix is not symmetric; taking each entry as an edge, so a pair with two is joined twice";
        report.warn(edges.first_edge.unwrap_or(Place::line_start(1)), message);
    }
    Ok(())
}
