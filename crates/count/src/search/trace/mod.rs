//! The clause search's algebra for every question but a plain sum: it keeps the sums and products that it would have
//! worked out, and no numbers. What it keeps is a smooth decision-DNNF, with truth tables and solved components as leaves.

mod backward;

use std::sync::{Arc, Mutex};

use dashu_int::UBig;
use krom_core::base::{Limit, Lists, lock};
use krom_core::formula::{Clauses, Lit};
use rustc_hash::FxHashMap;

use super::algebra::Algebra;
use super::numbers::Numbers;
use crate::answer::{Answer, Want};
use crate::measure::Measure;
use crate::planner::Context;

/// Offsets into a trace have 32 bits. This leaves room for the rest of a turn.
const MAX_ITEMS: usize = 1 << 31;

/// A factor of a product. Hidden variables leave none.
#[derive(Clone, Copy)]
pub(crate) enum Item {
    Literal(Lit),
    Free(u32),
    Node(u32),
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Product,
    /// The sum of its list, which holds this literal, and the next list, which holds the negation.
    Decision(Lit),
    /// These rows of the tables, in whose numbers bit `i` is the value of the list's variable `i`. None has weights.
    Table(u32),
    /// This answer of the binary kernels, for the list's variables.
    Solved(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) list: u32,
}

/// A node comes after those in its lists.
#[derive(Default)]
pub(crate) struct Trace<'a> {
    pub(crate) nodes: Vec<Node>,
    pub(crate) lists: Lists<Item>,
    tables: Lists<u64>,
    solved: Vec<Answer<'a>>,
}

impl Trace<'_> {
    fn push<L: IntoIterator<Item = Item>>(&mut self, kind: Kind, lists: impl IntoIterator<Item = L>) -> u32 {
        self.nodes.push(Node { kind, list: self.lists.len() as u32 });
        lists.into_iter().for_each(|list| self.lists.push(list));
        self.nodes.len() as u32 - 1
    }

    /// The lists of a sum or a product, or the variables of a leaf.
    pub(crate) fn lists_of(&self, node: usize) -> impl Iterator<Item = &[Item]> {
        let Node { kind, list } = self.nodes[node];
        (0..1 + usize::from(matches!(kind, Kind::Decision(_)))).map(move |next| &self.lists[list as usize + next])
    }

    /// The nodes that `root` needs, in order. The others were made in branches that came to nothing.
    pub(crate) fn reached(&self, root: u32) -> Vec<u32> {
        let mut is_reached = vec![false; root as usize + 1];
        is_reached[root as usize] = true;
        for node in (0..=root as usize).rev() {
            if is_reached[node] {
                for item in self.lists_of(node).flatten() {
                    if let Item::Node(child) = *item {
                        is_reached[child as usize] = true;
                    }
                }
            }
        }
        (0..=root).filter(|&node| is_reached[node as usize]).collect()
    }
}

#[derive(Clone)]
pub(crate) struct Tracer<'m, 'a> {
    measure: &'m Measure,
    /// `None` for a circuit, which can have no tables or solved components.
    context: Option<Context<'a>>,
    /// By variable, unless it is empty.
    preferences: &'m [u32],
    trace: Arc<Mutex<Trace<'a>>>,
}

/// The nodes of the pieces of one truth table, by their number of variables and their rows. A piece of less than a word
/// has those in its number.
type Pieces<'r> = FxHashMap<(usize, &'r [u64], u64), u32>;

impl<'m, 'a> Tracer<'m, 'a> {
    pub(crate) fn new(measure: &'m Measure, context: Context<'a>) -> Self {
        Self { context: Some(context), ..Self::for_circuit(measure, &[]) }
    }

    pub(crate) fn for_circuit(measure: &'m Measure, preferences: &'m [u32]) -> Self {
        Self { measure, context: None, preferences, trace: Arc::default() }
    }

    pub(crate) fn into_trace(self) -> Trace<'a> {
        std::mem::take(&mut lock(&self.trace))
    }

    /// A decision diagram of a piece of a truth table; `None` if it has no row.
    fn diagram<'r>(&mut self, variables: &[u32], words: &'r [u64], bits: u64, pieces: &mut Pieces<'r>) -> Option<u32> {
        let (words, bits) = if let [word] = *words { (&[][..], word) } else { (words, bits) };
        if bits == 0 && words.iter().all(|&word| word == 0) {
            return None;
        }
        if let Some(&node) = pieces.get(&(variables.len(), words, bits)) {
            return Some(node);
        }
        let node = match variables.split_last() {
            None => self.finish(Vec::new()),
            Some((&variable, rest)) => {
                let (half, (low, high)) = (1 << rest.len().min(5), words.split_at(words.len() / 2));
                let halves = [(true, high, bits >> half), (false, low, bits & ((1 << half) - 1))];
                let branches = halves.map(|(value, words, bits)| {
                    let below = self.diagram(rest, words, bits, pieces)?;
                    Some(vec![Item::Node(below), Item::Literal(Lit::new(variable as usize, value))])
                });
                match branches {
                    [Some(high), Some(low)] => self.either(Lit::new(variable as usize, true), [high, low]),
                    [high, low] => self.finish(high.or(low)?),
                }
            }
        };
        Some(*pieces.entry((variables.len(), words, bits)).or_insert(node))
    }
}

impl Algebra for Tracer<'_, '_> {
    type Value = u32;
    type Product = Vec<Item>;

    const RECORDS_TABLES: bool = true;

    fn fresh(&self) -> Self {
        Self { trace: Arc::default(), ..self.clone() }
    }

    /// A circuit and a seed's samples must not depend on how threads meet.
    fn partner(&self) -> Option<Self> {
        self.context.filter(|context| context.goal.want == Want::Gradient).map(|_| self.clone())
    }

    fn is_hidden(&self, variable: usize) -> bool {
        self.measure.is_hidden[variable]
    }

    fn preference(&self, variable: usize) -> u32 {
        self.preferences.get(variable).copied().unwrap_or(0)
    }

    fn weights(&self, variable: usize) -> Option<[UBig; 2]> {
        let is_plain = !self.is_hidden(variable) && self.measure.weights[variable].is_none();
        (is_plain && self.context.is_some()).then_some([UBig::ONE; 2])
    }

    fn times_literal(&mut self, product: &mut Vec<Item>, literal: Lit) {
        product.extend((!self.is_hidden(literal.variable())).then_some(Item::Literal(literal)));
    }

    fn times_free(&mut self, product: &mut Vec<Item>, variable: usize) {
        product.extend((!self.is_hidden(variable)).then_some(Item::Free(variable as u32)));
    }

    fn times(&mut self, product: &mut Vec<Item>, &node: &u32) {
        product.push(Item::Node(node));
    }

    fn finish(&mut self, product: Vec<Item>) -> u32 {
        lock(&self.trace).push(Kind::Product, [product])
    }

    fn either(&mut self, pivot: Lit, branches: [Vec<Item>; 2]) -> u32 {
        lock(&self.trace).push(Kind::Decision(pivot), branches)
    }

    fn record_table(&mut self, variables: &[u32], rows: &[u64]) -> Option<u32> {
        if variables.iter().any(|&variable| self.weights(variable as usize).is_none()) {
            return self.diagram(variables, rows, 0, &mut Pieces::default());
        }
        let mut trace = lock(&self.trace);
        let kind = Kind::Table(trace.tables.len() as u32);
        trace.tables.push(rows.iter().copied());
        Some(trace.push(kind, [variables.iter().copied().map(Item::Free)]))
    }

    fn binary(&mut self, variables: &[u32], clauses: &Clauses) -> Result<Option<u32>, Limit> {
        let Some(context) = self.context else { return Ok(None) };
        let numbers = Numbers { measure: self.measure, context: context.for_a_term() };
        Ok(numbers.answer_binary(variables, clauses)?.map(|answer| {
            let mut trace = lock(&self.trace);
            let kind = Kind::Solved(trace.solved.len() as u32);
            trace.solved.push(answer);
            trace.push(kind, [variables.iter().copied().map(Item::Free)])
        }))
    }

    fn is_full(&self) -> bool {
        let trace = lock(&self.trace);
        trace.lists.items().len().max(trace.tables.items().len()) > MAX_ITEMS
    }
}
