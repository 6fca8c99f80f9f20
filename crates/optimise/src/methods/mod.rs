//! The methods that take turns on one board, each under the name that `--kernel` gives it.

mod cliques;
mod cores;
mod cycles;
mod folding;
mod forcing;
mod learning;
mod linear;
mod local_search;
mod lookahead;
mod narrow;
mod semidefinite;

pub(crate) use cliques::{MAX_CLIQUE_VERTICES, clique_search};
pub(crate) use cores::{Cores, Ledger};
pub(crate) use cycles::{CycleProver, Cycles};
pub(crate) use folding::{MAX_FOLDING_VERTICES, folding_search};
pub(crate) use forcing::{Forcing, MAX_FORCING_VARIABLES};
pub(crate) use learning::Learning;
pub(crate) use linear::{Linear, Nearby, Propagation};
pub(crate) use local_search::{EdgeWeights, Exchanges, Flips, Swaps, Walk};
pub(crate) use lookahead::{lookahead_search, suits_lookahead};
pub(crate) use narrow::{Factors, MAX_NARROW_CLAUSE, Narrow};
pub(crate) use semidefinite::{MAX_SEMIDEFINITE_VARIABLES, Semidefinite};

use super::forms::{Quadratic, at_least, rounding_error};

/// The graph in which a cut weighs what `function` costs beyond its constant. The last vertex is on the false side.
fn cut_edges(function: &Quadratic) -> Vec<([u32; 2], f64)> {
    let root = function.variables() as u32;
    let fields = function.fields().into_iter().zip(0..).map(|(field, variable)| ([variable, root], field));
    let edges = function.pairs.iter().map(|&(ends, weight)| (ends, -weight)).chain(fields);
    edges.filter(|&(_, weight)| weight != 0).map(|(ends, weight)| (ends, weight as f64 / 2.0)).collect()
}
