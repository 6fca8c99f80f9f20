//! The problems that put the vertices on two sides. Each is a maximum cut, with its own gain for cutting an edge.

use dashu_int::{IBig, UBig};

use super::GraphProblem;
use super::GraphProblem::{Bipartize, Frustration, MaxCut, WeightedFrustration};
use crate::base::{Budget, Options, Rational, Result};
use crate::formula::Graph;
use crate::jobs::solution::{Encoding, Solution, Witness, scaled, sum};
use crate::optimise::forms::{Cost, Quadratic};

pub(super) fn solve(graph: &Graph, problem: GraphProblem, options: &Options, budget: &Budget) -> Result<Solution> {
    let weights = (0..graph.edges.len()).map(|edge| graph.edge_weight(edge));
    let (weights, denominator) = match problem {
        Bipartize => (vec![1; graph.edges.len()], UBig::ONE),
        Frustration => (weights.map(sign).collect(), UBig::ONE),
        _ => scaled(weights, budget)?,
    };
    let (mut function, mut floor, mut meter) = (Quadratic::new(graph.vertices), 0, budget.meter());
    for (&[from, to], weight) in graph.edges.iter().zip(weights) {
        meter.tick(1)?;
        let gain = if problem.is_frustration() { -weight } else { weight };
        if problem != MaxCut {
            function.constant += gain.max(0);
        }
        if from != to {
            function.add([from, to], 2 * gain);
            function.linear[from as usize] -= gain;
            function.linear[to as usize] -= gain;
            floor -= gain.max(0);
        }
    }
    floor += function.constant;
    let divisor = IBig::from(denominator) * if problem == MaxCut { -1 } else { 1 };
    Encoding { function, floor, divisor }.solve(options, budget, |mut sides| {
        let first = sides.first() == Some(&true);
        sides.iter_mut().for_each(|side| *side ^= first);
        Ok(evaluate(graph, problem, sides))
    })
}

fn sign(weight: &Rational) -> Cost {
    if weight.is_negative() { -1 } else { Cost::from(!weight.is_zero()) }
}

fn evaluate(graph: &Graph, problem: GraphProblem, sides: Vec<bool>) -> Witness {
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
