//! Component search with a cache, for clauses of any width. The stack is explicit, since it can be as deep as the
//! formula is long.

use dashu_int::UBig;
use goatd::elimination::Order;
use rustc_hash::FxHashMap;

use super::components::{Component, Splitter};
use crate::budget::{Budget, Lease};
use crate::decompose::decomposition;
use crate::error::Limit;
use crate::formula::{Clauses, Lit};
use crate::sat::Propagator;

/// A longer clause joins its variables in a chain, not a clique, when the formula is decomposed.
const MAX_CLIQUE: usize = 64;
/// Nanoseconds of counted work for the decomposition.
const DECOMPOSITION_WORK: f64 = 3e8;
/// The cache leases memory in steps of this size.
const LEASE_BYTES: usize = 1 << 20;

/// The number of models of `clauses`, none of which may mention a variable twice.
pub(crate) fn count_clauses(variables: usize, clauses: &Clauses, seed: u64, budget: &Budget) -> Result<UBig, Limit> {
    let Some(mut propagator) = Propagator::new(variables, clauses) else { return Ok(UBig::ZERO) };
    let mut splitter = Splitter::new(&propagator, priorities(variables, clauses, seed));
    let mut cache = Cache { counts: FxHashMap::default(), leases: Vec::new(), bytes: 0, budget };
    let mut meter = budget.meter();

    let everything: Vec<u32> = (0..variables as u32).collect();
    let mut branch = Branch::new(splitter.split(&everything, &propagator));
    let mut stack: Vec<Frame> = Vec::new();
    loop {
        meter.tick(20 + std::mem::take(&mut splitter.work))?;
        if let Some(component) = branch.waiting.pop().filter(|_| !branch.product.is_zero()) {
            if let Some(count) = cache.counts.get(&component.key) {
                branch.product *= count;
                continue;
            }
            let trail = propagator.trail().len();
            let inner = Branch::enter(&component, true, &mut propagator, &mut splitter);
            stack.push(Frame { component, trail, when_true: None, outer: std::mem::replace(&mut branch, inner) });
            continue;
        }
        let Some(mut frame) = stack.pop() else { return Ok(branch.product) };
        propagator.undo(frame.trail);
        if let Some(when_true) = frame.when_true {
            let count = when_true + branch.product;
            branch = frame.outer;
            branch.product *= &count;
            cache.insert(frame.component.key, count);
        } else {
            frame.when_true = Some(branch.product);
            branch = Branch::enter(&frame.component, false, &mut propagator, &mut splitter);
            stack.push(frame);
        }
    }
}

/// A component that is being counted.
struct Frame {
    component: Component,
    /// The length of the trail before its pivot.
    trail: usize,
    when_true: Option<UBig>,
    /// The branch that it is part of.
    outer: Branch,
}

/// What is left under one value of a pivot.
struct Branch {
    product: UBig,
    waiting: Vec<Component>,
}

impl Branch {
    fn new((waiting, free): (Vec<Component>, usize)) -> Self {
        Self { product: UBig::ONE << free, waiting }
    }

    fn enter(component: &Component, value: bool, propagator: &mut Propagator, splitter: &mut Splitter) -> Self {
        if propagator.assume(Lit::new(component.pivot, value)) {
            Self::new(splitter.split(component.variables(), propagator))
        } else {
            Self { product: UBig::ZERO, waiting: Vec::new() }
        }
    }
}

struct Cache<'a> {
    counts: FxHashMap<Box<[u32]>, UBig>,
    leases: Vec<Lease<'a>>,
    bytes: usize,
    budget: &'a Budget,
}

impl Cache<'_> {
    /// Starts afresh when the budget has no more to lease.
    fn insert(&mut self, key: Box<[u32]>, count: UBig) {
        // The table's own entry is counted three times, for its free places and for the copy made as it grows.
        self.bytes += 4 * key.len() + size_of_val(count.as_words()) + 3 * size_of::<(Box<[u32]>, UBig)>();
        self.counts.insert(key, count);
        while self.bytes > (self.leases.len() + 1) * LEASE_BYTES {
            match self.budget.lease(LEASE_BYTES) {
                Ok(lease) => self.leases.push(lease),
                Err(_) => (self.counts, self.leases, self.bytes) = Default::default(),
            }
        }
    }
}

/// Prefers the variables near the root of a tree decomposition, and more so the narrower it is (Korhonen and Järvisalo,
/// "Integrating Tree Decompositions into Decision Heuristics of Propositional Model Counters").
fn priorities(variables: usize, clauses: &Clauses, seed: u64) -> Vec<f32> {
    let edges = clauses.iter().flat_map(|clause| {
        let span = if clause.len() <= MAX_CLIQUE { MAX_CLIQUE } else { 1 };
        (0..clause.len()).flat_map(move |first| {
            clause[first + 1..]
                .iter()
                .take(span)
                .map(move |other| (clause[first].variable() as u32, other.variable() as u32))
        })
    });
    let graph = goatd::Graph::new(variables as u32, edges);
    let Some(tree) = decomposition(&graph, Order::MinFill, seed, DECOMPOSITION_WORK, &mut 0.0) else {
        return vec![0.0; variables];
    };
    let depths = tree.separator_depths(variables);
    let deepest = depths.iter().copied().max().unwrap_or(0).max(1) as f32;
    let weight = 100.0 * (variables as f32 / tree.largest_bag() as f32).min(12.0).exp() / variables as f32;
    depths.into_iter().map(|depth| weight * (deepest - depth as f32)).collect()
}
