//! The implication graph D of Section 3.3, from which clauses can be removed. A walk of F from x to y is a walk of D
//! from not x to y.

use krom_core::base::{Limit, Lists, Meter};
use krom_core::formula::Lit;

use super::Clause;

/// Clause c = (a or b) is represented by arc 2c, from not b to a, and arc 2c + 1, from not a to b.
pub(super) struct Digraph {
    pub(super) clauses: Vec<Clause>,
    pub(super) is_removed: Vec<bool>,
    entering: Lists<u32>,
}

impl Digraph {
    pub(super) fn new(variables: usize, clauses: Vec<Clause>) -> Self {
        let heads = || clauses.iter().flat_map(|clause| clause.literals).map(Lit::index).zip(0..);
        Self { entering: Lists::grouped(2 * variables, heads), is_removed: vec![false; clauses.len()], clauses }
    }

    pub(super) fn nodes(&self) -> usize {
        self.entering.len()
    }

    #[inline]
    pub(super) fn head(&self, arc: usize) -> Lit {
        self.clauses[arc / 2].literals[arc % 2]
    }

    #[inline]
    pub(super) fn tail(&self, arc: usize) -> Lit {
        !self.head(arc ^ 1)
    }

    #[inline]
    pub(super) fn arcs_into(&self, node: Lit) -> impl Iterator<Item = usize> {
        self.entering[node.index()].iter().map(|&arc| arc as usize).filter(|arc| !self.is_removed[arc / 2])
    }

    #[inline]
    pub(super) fn arcs_from(&self, node: Lit) -> impl Iterator<Item = usize> {
        self.arcs_into(!node).map(|arc| arc ^ 1)
    }

    /// The steps that it takes to list a node's arcs both ways.
    #[inline]
    pub(super) fn work_at(&self, node: Lit) -> usize {
        1 + self.entering[node.index()].len() + self.entering[(!node).index()].len()
    }

    pub(super) fn weight_of(&self, clauses: &[usize]) -> u128 {
        clauses.iter().map(|&clause| self.clauses[clause].weight).sum()
    }

    /// Changes the satisfying assignment P to hold l and all that follows from it, as in the proof of Theorem 3.1.
    /// If F has a walk from not l to not l, it leaves P alone and returns a clause of that walk with both its literals
    /// in P (Lemma 4).
    ///
    /// Only literals outside P are followed: what follows from one in P is in P, and if that contradicts another
    /// consequence, the reverse walk shows it.
    pub(super) fn impose(
        &self,
        literal: Lit,
        values: &mut [bool],
        search: &mut Search,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Limit> {
        search.start([literal]);
        while let Some(node) = search.pop() {
            if node.holds(values) {
                continue;
            }
            meter.tick(self.work_at(node))?;
            for arc in self.arcs_from(node) {
                let head = self.head(arc);
                if search.visit(head, arc) && search.has_found(!head) {
                    let inside = if head.holds(values) { head } else { !head };
                    return Ok(search.link(inside).map(|arc| arc / 2));
                }
            }
        }
        search.found.iter().for_each(|found| values[found.variable()] = found.value());
        Ok(None)
    }
}

/// A breadth-first search that remembers by which link it came to each node.
pub(super) struct Search {
    links: Vec<u32>,
    found: Vec<Lit>,
    next: usize,
}

impl Search {
    const UNSEEN: u32 = u32::MAX;
    const ROOT: u32 = u32::MAX - 1;

    pub(super) fn new(graph: &Digraph) -> Self {
        Self { links: vec![Self::UNSEEN; graph.nodes()], found: Vec::new(), next: 0 }
    }

    pub(super) fn start(&mut self, roots: impl IntoIterator<Item = Lit>) {
        self.found.drain(..).for_each(|node| self.links[node.index()] = Self::UNSEEN);
        self.next = 0;
        roots.into_iter().for_each(|root| _ = self.visit(root, Self::ROOT as usize));
    }

    /// Whether the node is new.
    #[inline]
    pub(super) fn visit(&mut self, node: Lit, link: usize) -> bool {
        let is_new = !self.has_found(node);
        if is_new {
            self.links[node.index()] = link as u32;
            self.found.push(node);
        }
        is_new
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Lit> {
        self.found.get(self.next).copied().inspect(|_| self.next += 1)
    }

    #[inline]
    pub(super) fn has_found(&self, node: Lit) -> bool {
        self.links[node.index()] != Self::UNSEEN
    }

    /// None for a root.
    #[inline]
    pub(super) fn link(&self, node: Lit) -> Option<usize> {
        Some(self.links[node.index()]).filter(|&link| link < Self::ROOT).map(|link| link as usize)
    }
}
