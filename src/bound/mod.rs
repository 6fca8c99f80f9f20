//! Branch and bound, with one kind of bound for each kind of problem.

mod cliques;
mod cycles;
mod forcing;
mod lookahead;
mod semidefinite;

pub(crate) use cliques::{MAX_CLIQUE_VERTICES, MAX_FOLDING_VERTICES, clique_search, folding_search};
pub(crate) use cycles::Cycles;
pub(crate) use forcing::{Forcing, MAX_FORCING_VARIABLES};
pub(crate) use lookahead::{lookahead_search, suits_lookahead};
pub(crate) use semidefinite::{MAX_SEMIDEFINITE_VARIABLES, Semidefinite};

use crate::formula::{Quadratic, at_least, rounding_error};

/// The graph in which a cut weighs what `function` costs beyond its constant. The last vertex is on the false side.
fn cut_edges(function: &Quadratic) -> Vec<([u32; 2], f64)> {
    let root = function.variables() as u32;
    let fields = function.fields().into_iter().zip(0..).map(|(field, variable)| ([variable, root], field));
    let edges = function.pairs.iter().map(|&(ends, weight)| (ends, -weight)).chain(fields);
    edges.filter(|&(_, weight)| weight != 0).map(|(ends, weight)| (ends, weight as f64 / 2.0)).collect()
}
