//! Arc-disjoint paths of D by Ford and Fulkerson's method. By Theorem 3.2 the largest number from L to not l is
//! SepSize(F, not L, not l).

use krom_core::base::{Limit, Meter};
use krom_core::formula::Lit;

use super::digraph::{Digraph, Search};

/// The paths to look for.
pub(super) struct Terminals<'a, F> {
    /// By index of the literal.
    pub(super) is_source: &'a [bool],
    /// The paths end in the negations of these.
    pub(super) opposed: &'a [Lit],
    /// It may be false for nodes that no source reaches.
    pub(super) may_pass: F,
}

/// A flow to return to. The default is the empty flow.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    changes: usize,
    value: u128,
}

/// It stays a flow when sources or sinks are added, but not when a clause is removed.
pub(super) struct Flow {
    pub(super) value: u128,
    on_arc: Vec<u128>,
    /// Arcs and what they carried before.
    changes: Vec<(usize, u128)>,
    /// Runs from the sinks. Link 2a is room on arc a, and link 2a + 1 is flow on it that can be sent back.
    search: Search,
}

impl Flow {
    pub(super) fn new(graph: &Digraph) -> Self {
        Self { value: 0, on_arc: vec![0; 2 * graph.clauses.len()], changes: Vec::new(), search: Search::new(graph) }
    }

    pub(super) fn level(&self) -> Level {
        Level { changes: self.changes.len(), value: self.value }
    }

    pub(super) fn lower_to(&mut self, level: Level) {
        self.changes.drain(level.changes..).rev().for_each(|(arc, before)| self.on_arc[arc] = before);
        self.value = level.value;
    }

    /// Adds paths until there are no more, or more than `limit`.
    pub(super) fn raise(
        &mut self,
        graph: &Digraph,
        terminals: &Terminals<impl Fn(Lit) -> bool>,
        limit: u128,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        while self.value <= limit
            && let Some(source) = self.nearest_source(graph, terminals, meter)?
        {
            self.augment(graph, source);
        }
        Ok(())
    }

    /// Whether a largest flow would grow if `node` were a source too.
    pub(super) fn could_grow_from(&self, node: Lit) -> bool {
        self.search.has_found(node)
    }

    fn nearest_source(
        &mut self,
        graph: &Digraph,
        terminals: &Terminals<impl Fn(Lit) -> bool>,
        meter: &mut Meter,
    ) -> Result<Option<Lit>, Limit> {
        self.search.start(terminals.opposed.iter().map(|&literal| !literal));
        while let Some(node) = self.search.pop() {
            if terminals.is_source[node.index()] {
                return Ok(Some(node));
            }
            meter.tick(graph.work_at(node))?;
            for arc in graph.arcs_into(node) {
                if self.on_arc[arc] < graph.clauses[arc / 2].weight && (terminals.may_pass)(graph.tail(arc)) {
                    self.search.visit(graph.tail(arc), 2 * arc);
                }
            }
            for arc in graph.arcs_from(node) {
                if self.on_arc[arc] > 0 {
                    self.search.visit(graph.head(arc), 2 * arc + 1);
                }
            }
        }
        Ok(None)
    }

    fn augment(&mut self, graph: &Digraph, source: Lit) {
        let (first, mut node, mut amount) = (self.changes.len(), source, u128::MAX);
        let mut is_forward = Vec::new();
        while let Some(link) = self.search.link(node) {
            let (arc, carried) = (link / 2, self.on_arc[link / 2]);
            (node, amount) = match link % 2 {
                0 => (graph.head(arc), amount.min(graph.clauses[arc / 2].weight - carried)),
                _ => (graph.tail(arc), amount.min(carried)),
            };
            is_forward.push(link % 2 == 0);
            self.changes.push((arc, carried));
        }
        for (&(arc, carried), is_forward) in self.changes[first..].iter().zip(is_forward) {
            self.on_arc[arc] = if is_forward { carried + amount } else { carried - amount };
        }
        self.value += amount;
    }
}
