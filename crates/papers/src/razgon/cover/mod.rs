//! The paper's closing application: vertex cover, with the excess over a maximum matching as the parameter.
//!
//! A cover has an end of every matched edge. So its size is the matching's, plus one for each matched edge that it
//! holds whole and each unmatched vertex in it. Those are soft clauses, and the edges are hard ones.

#[cfg(test)]
mod tests;

use krom_core::base::{Error, Result};
use krom_core::formula::{Graph, WeightedFormula};
use krom_jobs::graph::{GraphProblem, matching};
use krom_jobs::solution::{Solution, check_room};

use super::engine;
use crate::{Repair, Run};

pub(crate) fn above_matching(graph: &Graph, run: &mut Run) -> Result<Solution> {
    check_room(graph.vertices + graph.edges.len(), run.budget)?;
    let mates = matching::maximum(graph, run.budget)?;
    let matched = mates.iter().flatten().count() as u64 / 2;
    run.record("matching", matched);
    run.trace(|| format!("a maximum matching has {matched} edges; variable v is true where vertex v is in the cover"));
    let Repair::Model { values, lower_bound } = engine::maxsat(&excess(graph, &mates)?, run)? else {
        return Err(Error::Internal("a graph had no vertex cover".into()));
    };
    let witness = GraphProblem::VertexCover.evaluate(graph, values)?;
    Ok(Solution::at_least((i128::from(matched) + lower_bound as i128).into(), witness))
}

/// The 2-CNF whose cost is a cover's size less the matching's.
fn excess(graph: &Graph, mates: &[Option<usize>]) -> Result<WeightedFormula> {
    let (mut formula, covers) = (WeightedFormula::new(graph.vertices)?, |vertex: usize| vertex as i32 + 1);
    graph.edges.iter().try_for_each(|ends| formula.add_hard(&ends.map(|end| covers(end as usize))))?;
    for (vertex, mate) in mates.iter().enumerate() {
        match *mate {
            None => formula.add_soft(1, &[-covers(vertex)])?,
            Some(mate) if vertex < mate => formula.add_soft(1, &[-covers(vertex), -covers(mate)])?,
            Some(_) => {}
        }
    }
    Ok(formula)
}
