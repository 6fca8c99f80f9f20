//! The implication graph: the clause (a or b) is the two edges not a -> b and not b -> a.

use super::{Clauses, Lit};
use crate::base::Lists;

/// For each literal, by index, the literals that it implies.
pub type Implications = Lists<Lit>;

/// The graph of those `clauses` that have two literals.
pub fn implications(variables: usize, clauses: &Clauses) -> Implications {
    Lists::grouped(2 * variables, || {
        let pairs = clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
        pairs.flat_map(|[a, b]| [((!a).index(), b), ((!b).index(), a)])
    })
}

/// Breadth-first searches of an implication graph that share one scratch space.
pub struct Reach<'a> {
    graph: &'a Implications,
    seen: Vec<bool>,
    found: Vec<Lit>,
    /// Edges followed by all searches so far.
    pub work: usize,
}

impl<'a> Reach<'a> {
    pub fn new(graph: &'a Implications) -> Self {
        Self { graph, seen: vec![false; graph.len()], found: Vec::new(), work: 0 }
    }

    /// The literals one or more edges from `sources`, nearest first. Stops growing once there are `enough`.
    pub fn from(&mut self, sources: &[Lit], enough: usize) -> &[Lit] {
        self.avoiding_hubs(sources, enough, usize::MAX)
    }

    /// As [`Self::from`], but does not go on from a literal that it finds to have over `most` edges.
    pub(super) fn avoiding_hubs(&mut self, sources: &[Lit], enough: usize, most: usize) -> &[Lit] {
        self.found.drain(..).for_each(|literal| self.seen[literal.index()] = false);
        sources.iter().for_each(|&source| self.expand(source));
        let mut next = 0;
        while next < self.found.len() && self.found.len() < enough {
            if self.graph[self.found[next].index()].len() <= most {
                self.expand(self.found[next]);
            }
            next += 1;
        }
        &self.found
    }

    /// Whether the last search found `literal`.
    pub fn found(&self, literal: Lit) -> bool {
        self.seen[literal.index()]
    }

    fn expand(&mut self, literal: Lit) {
        let implied = &self.graph[literal.index()];
        self.work += 1 + implied.len();
        for &next in implied {
            if !std::mem::replace(&mut self.seen[next.index()], true) {
                self.found.push(next);
            }
        }
    }
}
