//! Section III-A: the global ordering of the variables, and each conjunction as a sorted variable sequence.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use krom_core::base::{Budget, Lease, Result};
use krom_core::formula::{Lit, WeightedFormula};

use super::dnf::Dnf;
use super::pgraph::{Entry, Label, PGraph, PStarGraph, START, Step};

/// A formula made ready for SEARCH.
pub(crate) struct Instance<'a> {
    pub(super) formula: &'a WeightedFormula,
    pub(crate) budget: &'a Budget,
    pub(crate) dnf: Dnf,
    /// The variables of D with their appearance frequencies. The first has the label 1.
    pub(crate) order: Vec<(usize, usize)>,
    /// One for each conjunction.
    pub(crate) graphs: Vec<PStarGraph>,
    _memory: Lease<'a>,
}

impl<'a> Instance<'a> {
    pub(crate) fn new(formula: &'a WeightedFormula, budget: &'a Budget) -> Result<Self> {
        let dnf = Dnf::new(formula, budget)?;
        let bytes = |length: usize| {
            (dnf.conjunctions.len().saturating_mul(length * size_of::<Step>())).min(budget.leasable() + 1)
        };
        // The new variables alone may make the sequences too long, and then nothing is worth sorting.
        drop(budget.lease(bytes(dnf.reduced))?);
        let order = global_ordering(&dnf, formula.variable_count());
        let _memory = budget.lease(bytes(order.len() + 2))?;
        let (mut instance, mut meter) =
            (Self { formula, budget, dnf, order, graphs: Vec::new(), _memory }, budget.meter());
        for conjunction in 0..instance.dnf.conjunctions.len() {
            meter.tick(instance.order.len() * (1 + instance.dnf.conjunctions[conjunction].len() / 4))?;
            instance.graphs.push(PGraph::new(&instance.sequence(conjunction)).closure());
        }
        Ok(instance)
    }

    /// The label of the sentinel `$`.
    pub(crate) fn end(&self) -> Label {
        self.order.len() as Label + 1
    }

    /// Table I: a missing variable is starred, and a negated one is left out.
    pub(crate) fn sequence(&self, conjunction: usize) -> Vec<Entry> {
        let literals = &self.dnf.conjunctions[conjunction];
        let entries = self.order.iter().zip(1..).filter_map(|(&(variable, _), label)| {
            let [negative, positive] = Lit::both(variable).map(|literal| literals.contains(&literal));
            (!negative).then_some(Entry { label, is_starred: !positive })
        });
        let sentinel = |label| Entry { label, is_starred: false };
        [sentinel(START)].into_iter().chain(entries).chain([sentinel(self.end())]).collect()
    }

    /// `None` for a sentinel.
    fn variable(&self, label: Label) -> Option<usize> {
        self.order.get((label as usize).checked_sub(1)?).map(|&(variable, _)| variable)
    }

    /// The assignment to the formula's own variables that a path stands for: what it bypasses is false.
    pub(crate) fn values(&self, path: &[Label]) -> Vec<bool> {
        let mut values = vec![false; self.formula.variable_count()];
        for variable in path.iter().filter_map(|&label| self.variable(label)) {
            values.get_mut(variable).into_iter().for_each(|value| *value = true);
        }
        values
    }

    /// Whether a conjunction holds when the variables on `path` are true and all others false.
    pub(crate) fn satisfies(&self, path: &[Label], conjunction: usize) -> bool {
        let is_true = |variable| path.iter().any(|&label| self.variable(label) == Some(variable));
        self.dnf.conjunctions[conjunction].iter().all(|literal| is_true(literal.variable()) == literal.value())
    }

    pub(crate) fn name(&self, label: Label) -> String {
        match self.variable(label) {
            Some(variable) => self.variable_name(variable),
            None => if label == START { "#" } else { "$" }.into(),
        }
    }

    fn variable_name(&self, variable: usize) -> String {
        let own = self.formula.variable_name(variable + 1).filter(|_| variable < self.formula.variable_count());
        own.map_or_else(|| format!("c{}", variable + 1), String::from)
    }

    /// The variables on a path, without the sentinels.
    pub(crate) fn path_text(&self, path: &[Label]) -> String {
        braced(path.iter().filter_map(|&label| self.variable(label)).map(|variable| self.variable_name(variable)))
    }

    pub(crate) fn conjunction_text(&self, conjunction: usize) -> String {
        let text = |literal: &Lit| {
            format!("{}{}", if literal.value() { "" } else { "-" }, self.variable_name(literal.variable()))
        };
        Vec::from_iter(self.dnf.conjunctions[conjunction].iter().map(text)).join(" & ")
    }

    pub(crate) fn sequence_text(&self, conjunction: usize) -> String {
        let text = |Entry { label, is_starred }| {
            if is_starred { format!("({},*)", self.name(label)) } else { self.name(label) }
        };
        self.sequence(conjunction).into_iter().map(text).collect::<Vec<_>>().join(".")
    }
}

/// Table II: the most frequent variables come first. The paper breaks ties arbitrarily. Here the formula's own
/// variables go first, from the highest down, which gives the order of the paper's example.
fn global_ordering(dnf: &Dnf, own_variables: usize) -> Vec<(usize, usize)> {
    let mut frequencies = BTreeMap::new();
    for literal in dnf.conjunctions.iter().flatten() {
        *frequencies.entry(literal.variable()).or_insert(dnf.conjunctions.len()) -= usize::from(!literal.value());
    }
    let mut order: Vec<_> = frequencies.into_iter().collect();
    order.sort_unstable_by_key(|&(variable, frequency)| {
        (Reverse(frequency), if variable < own_variables { own_variables - 1 - variable } else { variable })
    });
    order
}

pub(crate) fn braced(items: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", items.into_iter().collect::<Vec<_>>().join(","))
}

/// Conjunctions as the paper numbers them, from 1.
pub(crate) fn subset_text(conjunctions: impl IntoIterator<Item = usize>) -> String {
    let mut conjunctions: Vec<_> = conjunctions.into_iter().collect();
    conjunctions.sort_unstable();
    braced(conjunctions.into_iter().map(|conjunction| (conjunction + 1).to_string()))
}

pub(crate) fn nodes_text(nodes: &[usize]) -> String {
    braced(nodes.iter().map(|node| format!("v{node}")))
}
