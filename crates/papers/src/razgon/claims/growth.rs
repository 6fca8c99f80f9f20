//! The size of FindCS's search tree against the bounds of Section 4.4.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::case::{against_l, cases};
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::{Lab, cnf};

/// The largest value seen for each k.
#[derive(Default)]
pub(super) struct Peaks(BTreeMap<u32, u128>);

impl Peaks {
    pub(super) fn note(&mut self, k: u32, value: u128) {
        let peak = self.0.entry(k).or_default();
        *peak = value.max(*peak);
    }

    /// The largest k, and its value.
    pub(super) fn last(&self) -> (u32, u128) {
        self.0.last_key_value().map_or((0, 0), |(&k, &value)| (k, value))
    }

    pub(super) fn curve(&self, label: &str, kind: Kind) -> Curve {
        Curve { label: label.into(), kind, points: self.0.iter().map(|(&k, &y)| (k.into(), y as f64)).collect() }
    }
}

pub(super) fn power(base: u128, exponent: u32) -> u128 {
    base.saturating_pow(exponent)
}

/// ST(F, L, l, k).
#[derive(Default)]
struct Tree {
    k: u32,
    variables: u128,
    beta: u32,
    leaves: u128,
    calls: u128,
}

impl Tree {
    fn call_bound(&self) -> u128 {
        power(5, self.k).saturating_mul(self.variables + u128::from(self.k)).max(1)
    }
}

/// Shows `judge` the tree of each of the formula's instances for each k up to the size of an SCS, until it objects.
fn judge_trees(
    formula: &Formula,
    budget: &Budget,
    mut judge: impl FnMut(&Tree) -> Option<String>,
) -> Result<Option<String>> {
    for case in cases(formula, budget)? {
        let variables = BTreeSet::from_iter(case.clauses.iter().flatten().map(|each| each.variable())).len() as u128;
        for k in 0.. {
            budget.check()?;
            let mut tree = Tree { k, variables, ..Tree::default() };
            let found = case.find_cs(k, budget, |call| {
                if call.depth == 0 {
                    tree.beta = (2 * call.k).saturating_sub(call.separator) as u32;
                }
                tree.calls += 1;
                tree.leaves += u128::from(call.is_leaf);
            })?;
            if let Some(failure) = judge(&tree) {
                return Ok(Some(case.located(&format!("{failure} for k = {k}"))));
            }
            if found.is_some() {
                break;
            }
        }
    }
    Ok(None)
}

pub(super) fn leaves(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    judge_trees(formula, budget, |&Tree { leaves, beta, .. }| {
        (leaves * leaves > power(5, beta)).then(|| format!("the tree has {leaves} leaves and beta is {beta}"))
    })
}

pub(super) fn calls(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    judge_trees(formula, budget, |tree| (tree.calls > tree.call_bound()).then(|| format!("{} calls", tree.calls)))
}

pub(super) fn medium_formula(rng: &mut Rng) -> Formula {
    let (variables, implied) = (rng.i32(8..=40), rng.usize(2..=14));
    let others = variables as usize * rng.usize(1..=3);
    against_l(rng, variables, implied, others)
}

/// `count` times over, l implies two literals that exclude each other. Any one of the three clauses can go.
pub(super) fn triangles(count: i32) -> Formula {
    cnf((0..count).map(|index| 4 + 2 * index).flat_map(|a| [[-1, a], [-1, a + 1], [-a, -a - 1]]))
}

/// Tests both families and charts `measure`. Returns the evidence on the largest trees.
fn experiment(lab: &mut Lab, things: &'static str, measure: fn(&Tree) -> [u128; 2], bound: &str) -> Result<String> {
    let (formulas, count) = if lab.is_deep { (3000, 12) } else { (120, 9) };
    let random = Vec::from_iter((0..formulas).map(|_| medium_formula(&mut lab.rng)));
    let (mut curves, mut bounds, mut trees, mut largest) = (Vec::new(), Peaks::default(), 0, (0, 0, 0));
    for (label, family) in [("random formulas, largest", random), ("disjoint triangles", vec![triangles(count)])] {
        let mut peaks = Peaks::default();
        for formula in family {
            lab.test(&formula)?;
            judge_trees(&formula, lab.budget, |tree| {
                let [value, bound] = measure(tree);
                peaks.note(tree.k, value);
                bounds.note(tree.k, bound);
                (trees, largest) = (trees + 1, largest.max((value, tree.k, bound)));
                None
            })?;
        }
        curves.push(peaks.curve(label, Kind::Measured));
    }
    curves.push(bounds.curve(bound, Kind::Bound));
    let title = format!("The most {things} of one FindCS search tree for each k, beside the bound {bound}");
    lab.charts.push(Chart { title, x_label: "k", y_label: things, curves });
    let ((value, k, allowed), reached) = (largest, bounds.last().0);
    lab.headline = (lab.failed == 0).then(|| format!("None of {trees} search trees has more than {bound} {things}."));
    Ok(format!(
        "{trees} trees of {} formulas, with k up to {reached}: {} formulas failed. The largest has {value} {things} \
         at k = {k}, where {bound} is {allowed}.",
        lab.tested, lab.failed
    ))
}

pub(super) fn leaves_experiment(lab: &mut Lab) -> Result<String> {
    experiment(lab, "leaves", |tree| [tree.leaves, power(5, tree.k)], "5^k")
}

pub(super) fn calls_experiment(lab: &mut Lab) -> Result<String> {
    experiment(lab, "calls", |tree| [tree.calls, tree.call_bound()], "5^k (n + k)")
}
