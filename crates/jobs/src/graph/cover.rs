//! Vertex covers, and the independent sets that they leave. For the optimiser, a variable is 1 where its vertex stays out
//! of the cover.

use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Limit, Rational, Result};
use krom_core::formula::{Graph, Lit};
use krom_optimise::forms::{Cost, HARD, Quadratic};
use krom_optimise::space::{Domain, Problem};

use crate::certificate::Restatement;
use crate::solution::{Encoding, Form, Objective, Paid, Witness, sum};

static ONE: Rational = Rational(RBig::ONE);

pub(super) fn vertex_weights(graph: &Graph, is_weighted: bool) -> Vec<&Rational> {
    (0..graph.vertices).map(|vertex| if is_weighted { graph.vertex_weight(vertex) } else { &ONE }).collect()
}

/// A vertex is a term that is paid where it is in the cover.
pub(super) struct Covers<'a> {
    pub(super) graph: &'a Graph,
    /// Whether an answer chooses the cover, or else the other vertices.
    pub(super) chooses_cover: bool,
}

impl<'a> Covers<'a> {
    pub(super) fn objective(&self, is_weighted: bool) -> Objective<'a> {
        let weights = vertex_weights(self.graph, is_weighted);
        let (offset, factor) =
            if self.chooses_cover { (RBig::ZERO, RBig::ONE) } else { (sum(weights.iter().copied()).0, RBig::NEG_ONE) };
        Objective { weights, offset, factor, is_maximum: !self.chooses_cover }
    }

    pub(super) fn evaluate(&self, is_weighted: bool, chosen: Vec<bool>) -> Result<Witness> {
        if !self.graph.edges.iter().all(|ends| ends.iter().any(|&end| chosen[end as usize] == self.chooses_cover)) {
            return Err(Error::Internal("a cover missed an edge, or an independent set held one".into()));
        }
        Ok(weight_of(self.graph, is_weighted, chosen))
    }

    /// What each vertex saves by staying out. One with a self-loop is paid for whatever its variable says.
    fn savings(&self, costs: &[Cost]) -> Vec<Cost> {
        let mut savings = costs.to_vec();
        self.graph.edges.iter().filter(|[from, to]| from == to).for_each(|&[vertex, _]| savings[vertex as usize] = 0);
        savings
    }
}

impl Encoding for Covers<'_> {
    fn growth(&self) -> usize {
        2 + super::degrees(self.graph).into_iter().max().unwrap_or(0)
    }

    fn encode(&self, costs: &[Cost]) -> Form {
        let savings = self.savings(costs);
        let mut function = Quadratic {
            constant: costs.iter().sum(),
            linear: savings.iter().map(|saving| -saving).collect(),
            pairs: Vec::with_capacity(self.graph.edges.len()),
        };
        for &ends in &self.graph.edges {
            let [first, second] = ends.map(|end| savings[end as usize]);
            if first > 0 && second > 0 {
                function.add(ends, first.max(second));
            }
        }
        Form::Function(function)
    }

    fn decode(&self, stays_out: Vec<bool>, costs: &[Cost]) -> Vec<bool> {
        let savings = self.savings(costs).into_iter();
        let mut chosen = Vec::from_iter(savings.zip(stays_out).map(|(saving, stays_out)| saving <= 0 || !stays_out));
        // Either end of an uncovered edge costs no more than the edge's penalty.
        for [from, to] in self.graph.edges.iter().map(|ends| ends.map(|end| end as usize)) {
            if !chosen[from] && !chosen[to] {
                chosen[if costs[from] <= costs[to] { from } else { to }] = true;
            }
        }
        chosen.into_iter().map(|is_in_cover| is_in_cover == self.chooses_cover).collect()
    }

    fn paid(&self, vertex: usize) -> Paid {
        Paid::If(Lit::new(vertex, self.chooses_cover))
    }

    fn require(&self, clauses: &mut Restatement, _: &Budget) -> Result<(), Limit> {
        let covering = |vertex: u32| Lit::new(vertex as usize, self.chooses_cover);
        self.graph.edges.iter().try_for_each(|ends| clauses.require(&ends.map(covering)))
    }

    fn domain(&self, costs: &[Cost], _: &[bool]) -> Domain {
        let covering = |vertex: u32| Lit::new(vertex as usize, self.chooses_cover);
        let mut function = Quadratic::new(costs.len());
        costs.iter().zip(0..).for_each(|(&cost, vertex)| function.add_term([covering(vertex); 2], cost));
        let mut problem = Problem::new(function);
        for &[from, to] in &self.graph.edges {
            problem.add(&[covering(from), covering(to)][..if from == to { 1 } else { 2 }], HARD);
        }
        problem.into()
    }
}

/// The chosen vertices, with their weight or their number.
pub(super) fn weight_of(graph: &Graph, is_weighted: bool, chosen: Vec<bool>) -> Witness {
    let members = (0..graph.vertices).filter(|&vertex| chosen[vertex]);
    let value = if is_weighted {
        sum(members.map(|vertex| graph.vertex_weight(vertex)))
    } else {
        (members.count() as i128).into()
    };
    Witness { value, chosen, edges: Vec::new() }
}
