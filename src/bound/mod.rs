//! Branch and bound, with one kind of bound for each kind of problem.

mod cliques;
mod cycles;
mod forcing;
mod lookahead;
mod semidefinite;

pub(crate) use cliques::{MAX_CLIQUE_VERTICES, clique_search};
pub(crate) use cycles::Cycles;
pub(crate) use forcing::{Forcing, MAX_FORCING_VARIABLES};
pub(crate) use lookahead::{lookahead_search, suits_lookahead};
pub(crate) use semidefinite::{MAX_SEMIDEFINITE_VARIABLES, Semidefinite};

use crate::formula::{Cost, Quadratic};

/// The graph in which a cut weighs what `function` costs beyond its constant. The last vertex is on the false side.
fn cut_edges(function: &Quadratic) -> Vec<([u32; 2], f64)> {
    let root = function.variables() as u32;
    let fields = function.fields().into_iter().zip(0..).map(|(field, variable)| ([variable, root], field));
    let edges = function.pairs.iter().map(|&(ends, weight)| (ends, -weight)).chain(fields);
    edges.filter(|&(_, weight)| weight != 0).map(|(ends, weight)| (ends, weight as f64 / 2.0)).collect()
}

/// The most that `operations` roundings can add up to, on numbers whose sizes sum to `mass`; with room to spare.
fn rounding_error(operations: usize, mass: f64) -> f64 {
    2.0 * (operations + 4) as f64 * f64::EPSILON * mass
}

/// The least whole cost that is not below `bound`.
fn at_least(bound: f64) -> Cost {
    if bound.is_finite() { (bound.ceil() as Cost).clamp(Cost::MIN / 4, Cost::MAX / 4) } else { Cost::MIN / 4 }
}
