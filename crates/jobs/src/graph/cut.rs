//! The problems that put the vertices on two sides. In each, an edge is a term that is paid where it is cut.

use dashu_ratio::RBig;
use krom_core::base::Rational;
use krom_core::formula::{Graph, Lit};
use krom_optimise::forms::add_difference;
use krom_optimise::forms::{Cost, HARD, Quadratic};
use krom_optimise::space::{Domain, Problem};

use super::GraphProblem;
use super::GraphProblem::{Bipartize, Frustration, MaxCut, WeightedFrustration};
use crate::solution::{Encoding, Form, Objective, Paid, Witness, sum};

static SIGNS: [Rational; 3] = [Rational(RBig::NEG_ONE), Rational(RBig::ZERO), Rational(RBig::ONE)];

pub(super) fn objective(graph: &Graph, problem: GraphProblem) -> Objective<'_> {
    let weight = |edge| match problem {
        // Removing edges is frustration where every edge is negative.
        Bipartize => &SIGNS[0],
        Frustration => &SIGNS[(sign(graph.edge_weight(edge)) + 1) as usize],
        _ => graph.edge_weight(edge),
    };
    let weights = Vec::from_iter((0..graph.edges.len()).map(weight));
    // A negative edge is frustrated unless it is cut.
    let negative = weights.iter().copied().filter(|weight| problem != MaxCut && weight.is_negative());
    Objective { offset: -sum(negative).0, factor: RBig::ONE, weights, is_maximum: problem == MaxCut }
}

pub(super) struct Cuts<'a>(pub(super) &'a Graph);

impl Cuts<'_> {
    fn function(&self, costs: &[Cost]) -> Quadratic {
        let mut function = Quadratic::new(self.0.vertices);
        self.0.edges.iter().zip(costs).for_each(|(&ends, &cost)| add_difference(&mut function, ends, cost));
        function
    }
}

impl Encoding for Cuts<'_> {
    fn growth(&self) -> usize {
        4
    }

    fn encode(&self, costs: &[Cost]) -> Form {
        Form::Function(self.function(costs))
    }

    fn decode(&self, sides: Vec<bool>, _: &[Cost]) -> Vec<bool> {
        sides
    }

    /// The busiest vertex keeps its side, which leaves out the mirror images.
    fn domain(&self, costs: &[Cost], best: &[bool]) -> Domain {
        let (mut problem, degrees) = (Problem::new(self.function(costs)), super::degrees(self.0));
        if let Some(anchor) = (0..degrees.len()).max_by_key(|&vertex| degrees[vertex]) {
            problem.add(&[Lit::new(anchor, best[anchor])], HARD);
        }
        problem.into()
    }

    fn paid(&self, edge: usize) -> Paid {
        Paid::IfApart(self.0.edges[edge])
    }
}

fn sign(weight: &Rational) -> Cost {
    if weight.is_negative() { -1 } else { Cost::from(!weight.is_zero()) }
}

pub(super) fn evaluate(graph: &Graph, problem: GraphProblem, mut sides: Vec<bool>) -> Witness {
    let first = sides.first() == Some(&true);
    sides.iter_mut().for_each(|side| *side ^= first);
    let counts = |&edge: &usize| {
        let [from, to] = graph.edges[edge].map(|end| sides[end as usize]);
        match problem {
            MaxCut => from != to,
            Bipartize => from == to,
            _ => sign(graph.edge_weight(edge)) == if from == to { -1 } else { 1 },
        }
    };
    let edges: Vec<usize> = (0..graph.edges.len()).filter(counts).collect();
    let weights = edges.iter().map(|&edge| graph.edge_weight(edge));
    let value = match problem {
        MaxCut => sum(weights),
        WeightedFrustration => {
            let negative = sum(weights.clone().filter(|weight| weight.is_negative()));
            Rational(sum(weights.filter(|weight| !weight.is_negative())).0 - negative.0)
        }
        _ => (edges.len() as i128).into(),
    };
    Witness { value, chosen: sides, edges }
}
