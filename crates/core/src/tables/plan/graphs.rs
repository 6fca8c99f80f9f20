//! The graphs that get decomposed.

use crate::base::{Budget, Limit};
use crate::formula::{Clauses, Skeleton};

/// The graph in which two variables are adjacent if they share a clause or a factor.
pub fn primal_graph(skeleton: &Skeleton) -> goatd::Graph {
    let lists = skeleton.direct.iter().enumerate();
    let mut edges: Vec<(u32, u32)> = lists
        .flat_map(|(index, implied)| implied.iter().map(move |other| (index as u32 / 2, other.variable() as u32)))
        .collect();
    for scope in skeleton.factors.iter().map(|factor| factor.scope()) {
        edges.extend(scope.iter().flat_map(|&a| scope.iter().map(move |&b| (a, b))));
    }
    edges.retain(|(a, b)| a < b);
    goatd::Graph::new(skeleton.variables() as u32, edges)
}

/// The same for clauses, but one longer than `max_clique` is a vertex of its own, joined to its variables.
pub fn clause_graph(
    variables: usize,
    clauses: &Clauses,
    max_clique: usize,
    budget: &Budget,
) -> Result<goatd::Graph, Limit> {
    let (mut vertices, mut edges, mut meter) = (variables as u32, Vec::new(), budget.meter());
    for clause in clauses.iter() {
        meter.tick(clause.len())?;
        let ends = || clause.iter().map(|literal| literal.variable() as u32);
        if clause.len() > max_clique {
            edges.extend(ends().map(|end| (end, vertices)));
            vertices += 1;
        } else {
            edges.extend(ends().enumerate().flat_map(|(place, a)| ends().take(place).map(move |b| (a, b))));
        }
    }
    let graph = goatd::Graph::new(vertices, edges);
    budget.check().map(|()| graph)
}
