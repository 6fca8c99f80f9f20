//! The heaviest clique. A vertex is a term that is paid where it is in the clique.

use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::formula::{Graph, Lit};
use krom_optimise::Neighbourhoods;
use krom_optimise::forms::Cost;
use krom_optimise::space::Domain;
use rustc_hash::FxHashSet;

use super::cover::{vertex_weights, weight_of};
use crate::certificate::Restatement;
use crate::solution::{Encoding, Form, Objective, Paid, Witness};

/// A proof has a clause for each pair that is not an edge, in its formula and in its solver.
const BYTES_PER_PAIR: usize = 300;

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

    fn paid(&self, vertex: usize) -> Paid {
        Paid::If(Lit::new(vertex, true))
    }

    fn require(&self, clauses: &mut Restatement, budget: &Budget) -> Result<(), Limit> {
        let Graph { vertices, ref edges, .. } = *self.0;
        budget.check_room(vertices.saturating_mul(vertices).saturating_mul(BYTES_PER_PAIR) / 2)?;
        let adjacent: FxHashSet<_> = edges.iter().map(|&[a, b]| [a.min(b) as usize, a.max(b) as usize]).collect();
        let pairs = (0..vertices).flat_map(|a| (a + 1..vertices).map(move |b| [a, b]));
        let mut apart = pairs.filter(|pair| !adjacent.contains(pair));
        apart.try_for_each(|pair| clauses.require(&pair.map(|vertex| Lit::new(vertex, false))))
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
