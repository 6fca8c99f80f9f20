//! The heaviest clique. A vertex is a term that is paid where it is in the clique.

use super::cover::{vertex_weights, weight_of};
use crate::base::{Error, Result};
use crate::formula::Graph;
use crate::jobs::solution::{Encoding, Form, Objective, Witness};
use crate::optimise::Neighbourhoods;
use crate::optimise::forms::Cost;
use crate::optimise::space::Domain;
use dashu_ratio::RBig;

pub(super) fn objective(graph: &Graph, is_weighted: bool) -> Objective<'_> {
    Objective { weights: vertex_weights(graph, is_weighted), offset: RBig::ZERO, factor: RBig::ONE, is_maximum: true }
}

pub(super) struct Cliques<'a>(pub(super) &'a Graph);

impl Cliques<'_> {
    fn neighbourhoods(&self, costs: &[Cost]) -> Neighbourhoods {
        Neighbourhoods::new(costs.iter().map(|cost| -cost).collect(), &self.0.edges)
    }
}

impl Encoding for Cliques<'_> {
    /// The search makes a penalty of each pair that is not an edge.
    fn growth(&self) -> usize {
        2 + self.0.vertices.min(3 * self.0.edges.len().isqrt() + 3)
    }

    fn encode(&self, costs: &[Cost]) -> Form {
        Form::Cliques(self.neighbourhoods(costs))
    }

    fn decode(&self, chosen: Vec<bool>, _: &[Cost]) -> Vec<bool> {
        chosen
    }

    fn pays(&self, chosen: &[bool], vertex: usize) -> bool {
        chosen[vertex]
    }

    fn domain(&self, costs: &[Cost], _: &[bool]) -> Domain {
        self.neighbourhoods(costs).into()
    }
}

pub(super) fn evaluate(graph: &Graph, is_weighted: bool, chosen: Vec<bool>) -> Result<Witness> {
    let inside = graph.edges.iter().filter(|&&[from, to]| chosen[from as usize] && chosen[to as usize] && from != to);
    let mut pairs = Vec::from_iter(inside.map(|&[from, to]| [from.min(to), from.max(to)]));
    pairs.sort_unstable();
    pairs.dedup();
    let size = chosen.iter().filter(|&&is_chosen| is_chosen).count();
    if 2 * pairs.len() + size != size * size {
        return Err(Error::Internal("a clique lacked an edge".into()));
    }
    Ok(weight_of(graph, is_weighted, chosen))
}
