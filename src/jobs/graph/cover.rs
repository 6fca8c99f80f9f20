//! Vertex cover, as the heaviest independent set: a variable is 1 where its vertex stays out of the cover.

use dashu_ratio::RBig;

use crate::base::{Budget, Error, Options, Rational, Result};
use crate::formula::Graph;
use crate::jobs::solution::{Encoding, Objective, Solution, Witness, sum};
use crate::optimise::forms::{Cost, Quadratic};

pub(super) fn solve(graph: &Graph, is_weighted: bool, options: &Options, budget: &Budget) -> Result<Solution> {
    let one = Rational::from(1);
    let weights = (0..graph.vertices).map(|vertex| if is_weighted { graph.vertex_weight(vertex) } else { &one });
    let objective = Objective { weights: weights.collect(), offset: RBig::ZERO, factor: RBig::ONE, is_maximum: false };
    objective.solve(&Covers(graph), options, budget, |chosen| evaluate(graph, is_weighted, chosen))
}

/// A vertex is a term that is paid where it is in the cover.
struct Covers<'a>(&'a Graph);

impl Covers<'_> {
    /// What each vertex saves by staying out. One with a self-loop is paid for whatever its variable says.
    fn savings(&self, costs: &[Cost]) -> Vec<Cost> {
        let mut savings = costs.to_vec();
        self.0.edges.iter().filter(|[from, to]| from == to).for_each(|&[vertex, _]| savings[vertex as usize] = 0);
        savings
    }
}

impl Encoding for Covers<'_> {
    fn growth(&self) -> usize {
        let mut degrees = vec![0; self.0.vertices];
        self.0.edges.iter().flatten().for_each(|&end| degrees[end as usize] += 1);
        2 + degrees.into_iter().max().unwrap_or(0)
    }

    fn encode(&self, costs: &[Cost]) -> Quadratic {
        let savings = self.savings(costs);
        let mut function = Quadratic {
            constant: costs.iter().sum(),
            linear: savings.iter().map(|saving| -saving).collect(),
            pairs: Vec::with_capacity(self.0.edges.len()),
        };
        for &ends in &self.0.edges {
            let [first, second] = ends.map(|end| savings[end as usize]);
            if first > 0 && second > 0 {
                function.add(ends, first.max(second));
            }
        }
        function
    }

    fn decode(&self, stays_out: Vec<bool>, costs: &[Cost]) -> Vec<bool> {
        let savings = self.savings(costs).into_iter();
        let mut chosen = Vec::from_iter(savings.zip(stays_out).map(|(saving, stays_out)| saving <= 0 || !stays_out));
        // Either end of an uncovered edge costs no more than the edge's penalty.
        for [from, to] in self.0.edges.iter().map(|ends| ends.map(|end| end as usize)) {
            if !chosen[from] && !chosen[to] {
                chosen[if costs[from] <= costs[to] { from } else { to }] = true;
            }
        }
        chosen
    }

    fn pays(&self, chosen: &[bool], vertex: usize) -> bool {
        chosen[vertex]
    }
}

fn evaluate(graph: &Graph, is_weighted: bool, chosen: Vec<bool>) -> Result<Witness> {
    if !graph.edges.iter().all(|ends| ends.iter().any(|&end| chosen[end as usize])) {
        return Err(Error::Internal("a cover missed an edge".into()));
    }
    let cover = (0..graph.vertices).filter(|&vertex| chosen[vertex]);
    let value =
        if is_weighted { sum(cover.map(|vertex| graph.vertex_weight(vertex))) } else { (cover.count() as i128).into() };
    Ok(Witness { value, chosen, edges: Vec::new() })
}
