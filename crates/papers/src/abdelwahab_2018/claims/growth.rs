//! The node bounds, against families of growing formulas.

use krom_core::base::{Budget, Result};
use krom_core::formula::Formula;

use super::checks::Scope;
use crate::abdelwahab_2018::engine::Procedure;
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::{Lab, cnf};

/// Growth that would not reach the bound by this many clauses is not extrapolated.
const HORIZON: usize = 400;

/// A constant, plus a multiple of M^4, plus a multiple of M^3.
pub(crate) struct Bound {
    pub(crate) text: &'static str,
    pub(crate) coefficients: [u128; 3],
}

pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) procedure: Procedure,
    pub(crate) make: fn(usize) -> Formula,
    /// What `make` is given, in ascending order; and what a deep audit adds.
    pub(crate) quick: &'static [usize],
    pub(crate) deep: &'static [usize],
}

impl Bound {
    pub(crate) fn at(&self, clauses: usize) -> u128 {
        let ([constant, quartic, cubic], clauses) = (self.coefficients, clauses as u128);
        clauses.pow(3).saturating_mul(quartic * clauses + cubic).saturating_add(constant)
    }

    fn failure(&self, name: &str, clauses: usize, nodes: usize) -> Option<String> {
        let bound = self.at(clauses);
        (nodes as u128 > bound)
            .then(|| format!("{name} makes {nodes} nodes for {clauses} clauses; the bound is {bound}."))
    }

    pub(crate) fn check(
        &self,
        scope: Scope,
        procedures: &[Procedure],
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Option<String>> {
        let clauses = scope.set(formula, budget)?.len();
        let failure =
            |&procedure| Ok(self.failure(scope.name(procedure), clauses, scope.nodes(procedure, formula, budget)?));
        procedures.iter().map(failure).find_map(Result::transpose).transpose()
    }

    pub(crate) fn experiment(&self, scope: Scope, families: &[Family], caption: &str, lab: &mut Lab) -> Result<String> {
        lab.is_unsettled = true;
        let (mut curves, mut measured, mut trends, mut reach) = (Vec::new(), Vec::new(), Vec::new(), 1);
        for family in families {
            let sizes = self.measure(scope, family, lab)?;
            let (label, &(clauses, nodes)) = (family.name.to_string(), sizes.last().unwrap_or(&(0, 0)));
            measured.push(format!("{label}: {nodes} nodes at M = {clauses} (bound {})", self.at(clauses)));
            let points = sizes.iter().map(|&(clauses, nodes)| (clauses as f64, nodes as f64)).collect();
            curves.push(Curve { label: label.clone(), kind: Kind::Measured, points });
            reach = reach.max(clauses);
            if let Some((factor, crossing)) = self.trend(&sizes) {
                trends.push(format!("{label}, at a factor of {factor:.2} a clause, near M = {crossing}"));
                let ends = [(clauses as f64, nodes as f64), (crossing as f64, self.at(crossing) as f64)];
                curves.push(Curve { label, kind: Kind::Extrapolated, points: ends.into() });
                reach = reach.max(crossing);
            }
        }
        let points = (1..=reach).map(|clauses| (clauses as f64, self.at(clauses) as f64)).collect();
        curves.push(Curve { label: self.text.into(), kind: Kind::Bound, points });
        lab.charts.push(Chart { title: caption.into(), x_label: "clauses (M)", y_label: "nodes", curves });
        lab.extrapolation = (!trends.is_empty()).then(|| {
            format!("If the growth of the last two steps goes on, the bound is crossed by {}.", trends.join("; "))
        });
        Ok(measured.join(". ") + ".")
    }

    /// Clauses and nodes at each size. This is the claim's check, keeping the figure so that it need not run twice.
    fn measure(&self, scope: Scope, family: &Family, lab: &mut Lab) -> Result<Vec<(usize, usize)>> {
        let deep = if lab.is_deep { family.deep } else { &[] };
        let point = |&size: &usize| {
            let formula = (family.make)(size);
            let clauses = scope.set(&formula, lab.budget)?.len();
            let nodes = scope.nodes(family.procedure, &formula, lab.budget)?;
            lab.note(&formula, self.failure(scope.name(family.procedure), clauses, nodes));
            Ok((clauses, nodes))
        };
        family.quick.iter().chain(deep).map(point).collect()
    }

    /// The factor for each clause in the last two steps, and where it would take the nodes past the bound.
    fn trend(&self, sizes: &[(usize, usize)]) -> Option<(f64, usize)> {
        let &[(before, fewer), .., (clauses, nodes)] = &sizes[sizes.len().saturating_sub(3)..] else { return None };
        let factor = (nodes as f64 / fewer as f64).powf(1.0 / (clauses - before) as f64);
        let is_past = |&later: &usize| nodes as f64 * factor.powi((later - clauses) as i32) > self.at(later) as f64;
        (clauses..=HORIZON).find(is_past).filter(|&crossing| crossing > clauses).map(|crossing| (factor, crossing))
    }
}

pub(super) fn path(clauses: usize) -> Formula {
    cnf((1..=clauses as i32).map(|variable| [variable, variable + 1]))
}

/// The vertex covers of a square grid, row by row.
pub(super) fn grid(side: usize) -> Formula {
    let side = side as i32;
    let edges = |cell: i32| [(cell % side != 0).then_some([cell, cell + 1]), Some([cell, cell + side])];
    cnf((1..=side * side).flat_map(edges).flatten().filter(|&[_, other]| other <= side * side))
}

/// A chain of small gadgets: a tree, whose models are easy to count. Each gadget doubles FGPRA's nodes.
pub(super) fn comb(teeth: usize) -> Formula {
    let tooth = |v: i32| [[-v, v + 1], [v + 1, -v - 4], [v + 2, -v - 3], [-v, -v - 2]];
    cnf((1..).step_by(4).take(teeth).flat_map(tooth))
}

/// Disjoint clauses whose second signs alternate. Choosing the last clause leaves units behind, and CRA+ does not
/// see that two orders of the same units are one set.
pub(super) fn alternating(clauses: usize) -> Formula {
    cnf((1..=clauses as i32).map(|index| [2 * index - 1, if index % 2 == 1 { 2 * index } else { -2 * index }]))
}

/// Fib(M + 5) - M - 5, the nodes of [`alternating`] with the last clause as C0.
pub(super) fn alternating_nodes(clauses: usize) -> u128 {
    (0..clauses + 5).fold((0, 1), |(a, b), _| (b, a + b)).0 - clauses as u128 - 5
}
