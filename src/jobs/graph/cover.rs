//! Vertex cover, as the heaviest independent set: a variable is 1 where its vertex stays out of the cover.

use dashu_int::UBig;

use crate::base::{Budget, Error, Options, Result};
use crate::formula::Graph;
use crate::jobs::solution::{Encoding, Solution, Witness, scaled, sum};
use crate::optimise::forms::Quadratic;

pub(super) fn solve(graph: &Graph, is_weighted: bool, options: &Options, budget: &Budget) -> Result<Solution> {
    let (weights, denominator) = if is_weighted {
        scaled((0..graph.vertices).map(|vertex| graph.vertex_weight(vertex)), budget)?
    } else {
        (vec![1; graph.vertices], UBig::ONE)
    };
    let mut function = Quadratic {
        constant: weights.iter().sum(),
        linear: weights.iter().map(|weight| -weight).collect(),
        pairs: Vec::with_capacity(graph.edges.len()),
    };
    // A vertex with a self-loop is paid for whatever its variable says.
    graph.edges.iter().filter(|[from, to]| from == to).for_each(|&[vertex, _]| function.linear[vertex as usize] = 0);
    let mut meter = budget.meter();
    for &ends in &graph.edges {
        meter.tick(1)?;
        let [first, second] = ends.map(|end| -function.linear[end as usize]);
        if first > 0 && second > 0 {
            function.add(ends, first.max(second));
        }
    }
    let floor = function.constant + function.linear.iter().filter(|&&weight| weight < 0).sum::<i128>();
    let gains: Vec<bool> = function.linear.iter().map(|&weight| weight < 0).collect();
    Encoding { function, floor, divisor: denominator.into() }.solve(options, budget, |stays_out| {
        let mut chosen: Vec<bool> =
            gains.into_iter().zip(stays_out).map(|(gains, stays_out)| !(gains && stays_out)).collect();
        // Either end of an uncovered edge costs no more than the edge's penalty.
        for [from, to] in graph.edges.iter().map(|ends| ends.map(|end| end as usize)) {
            if !chosen[from] && !chosen[to] {
                chosen[if weights[from] <= weights[to] { from } else { to }] = true;
            }
        }
        evaluate(graph, is_weighted, chosen)
    })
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
