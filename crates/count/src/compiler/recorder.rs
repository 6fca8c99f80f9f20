//! The clause search's algebra for circuits. Its products are over the user's variables.

use krom_core::circuit::{Builder, Edge, Gate, NodeId};
use krom_core::formula::Lit;
use rustc_hash::FxHashMap;

use super::origins::Image;
use crate::search::Algebra;

pub(super) struct Recorder<'a> {
    /// The nodes that the images refer to.
    start: &'a Builder,
    /// By variable; `None` if it is hidden.
    images: &'a [Option<Image>],
    builder: Builder,
}

/// The nodes of the pieces of one truth table, by their number of variables and their rows. A piece of less than a word
/// has those in its number.
type Pieces<'r> = FxHashMap<(usize, &'r [u64], u64), NodeId>;

impl<'a> Recorder<'a> {
    pub(super) fn new(start: &'a Builder, images: &'a [Option<Image>]) -> Self {
        Self { start, images, builder: start.clone() }
    }

    pub(super) fn into_builder(self) -> Builder {
        self.builder
    }

    /// A decision diagram of a piece of a truth table.
    fn diagram<'r>(&mut self, variables: &[u32], words: &'r [u64], bits: u64, pieces: &mut Pieces<'r>) -> NodeId {
        let (words, bits) = if let [word] = *words { (&[][..], word) } else { (words, bits) };
        if bits == 0 && words.iter().all(|&word| word == 0) {
            return NodeId::FALSE;
        }
        let Some((&variable, rest)) = variables.split_last() else { return NodeId::TRUE };
        if let Some(&node) = pieces.get(&(variables.len(), words, bits)) {
            return node;
        }
        let (half, (low, high)) = (1 << rest.len().min(5), words.split_at(words.len() / 2));
        let halves = [(true, high, bits >> half), (false, low, bits & ((1 << half) - 1))];
        let branches = halves.map(|(value, words, bits)| {
            let mut branch = vec![Edge::to(self.diagram(rest, words, bits, pieces))];
            self.times_literal(&mut branch, Lit::new(variable as usize, value));
            branch
        });
        let node = self.either(Lit::new(variable as usize, true), branches);
        *pieces.entry((variables.len(), words, bits)).or_insert(node)
    }
}

impl Algebra for Recorder<'_> {
    type Value = NodeId;
    type Product = Vec<Edge>;

    const RECORDS_TABLES: bool = true;

    fn fresh(&self) -> Self {
        Self::new(self.start, self.images)
    }

    fn is_hidden(&self, variable: usize) -> bool {
        self.images[variable].is_none()
    }

    fn preference(&self, variable: usize) -> u32 {
        self.images[variable].as_ref().map_or(0, |image| image.preference)
    }

    fn times_literal(&mut self, product: &mut Vec<Edge>, literal: Lit) {
        product.extend(self.images[literal.variable()].iter().map(|image| image.sides[usize::from(literal.value())]));
    }

    fn times_free(&mut self, product: &mut Vec<Edge>, variable: usize) {
        product.extend(self.images[variable].iter().map(|image| Edge::to(image.free)));
    }

    fn times(&mut self, product: &mut Vec<Edge>, value: &NodeId) {
        product.push(Edge::to(*value));
    }

    fn finish(&mut self, product: Vec<Edge>) -> NodeId {
        self.builder.gate(Gate::And, product)
    }

    fn either(&mut self, pivot: Lit, branches: [Vec<Edge>; 2]) -> NodeId {
        let side = self.images[pivot.variable()].as_ref().map(|image| image.sides[usize::from(pivot.value())]);
        let pivot = side.and_then(Edge::literal).expect("only shown variables are decided");
        let is_pivot = |edge: &Edge| edge.literal().is_some_and(|literal| literal.variable() == pivot.variable());
        let [held, denied] = branches.map(|branch| {
            self.builder
                .gate(Gate::And, branch.into_iter().map(|it| if is_pivot(&it) { Edge::to(it.child) } else { it }))
        });
        let [low, high] = if pivot.value() { [denied, held] } else { [held, denied] };
        self.builder.decision(pivot.variable(), low, high)
    }

    fn record_table(&mut self, variables: &[u32], rows: &[u64]) -> Option<NodeId> {
        Some(self.diagram(variables, rows, 0, &mut Pieces::default()))
    }
}
