//! Growth laws that the papers' pages prove. No size refutes a polynomial bound, but a law does, if the engine obeys it.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use super::checks::Scope;
use super::growth::Bound;
use crate::abdelwahab_2018::engine::clause_set::profile;
use crate::abdelwahab_2018::engine::{Method, Procedure, resolve};
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::Lab;
use crate::{Reading, Run};

/// Every law has passed its bound by this size, and its count still fits.
const LARGEST: usize = 100;

pub(crate) struct Law {
    pub(crate) scope: Scope,
    /// The law is proved under each of these too, in place of the scope's readings.
    pub(crate) other_readings: &'static [&'static [Reading]],
    pub(crate) bound: &'static Bound,
    pub(crate) procedures: &'static [Procedure],
    /// The family and its law, to follow "On".
    pub(crate) text: &'static str,
    pub(crate) caption: &'static str,
    pub(crate) make: fn(usize) -> Formula,
    pub(crate) nodes: Nodes,
    /// A quick audit runs every size up to this. A smaller formula shows too little to be a witness.
    pub(crate) quick: usize,
    pub(crate) deep: usize,
}

pub(crate) enum Nodes {
    Exactly(fn(usize) -> u128),
    /// At size k, a node for each subset of 1..=k. This gives its clause set, up to order and names.
    OneForEachSubset(fn(usize, &[usize]) -> Formula),
}

impl Law {
    fn at(&self, size: usize) -> u128 {
        match self.nodes {
            Nodes::Exactly(nodes) => nodes(size),
            Nodes::OneForEachSubset(_) => 1 << size,
        }
    }

    fn clauses(&self, size: usize) -> usize {
        (self.make)(size).clause_count()
    }

    /// The first size at which the law exceeds the bound.
    fn crossing(&self) -> usize {
        (1..LARGEST).find(|&size| self.at(size) > self.bound.at(self.clauses(size))).unwrap_or(LARGEST)
    }

    /// The nodes of the diagram. If they break the law, the fault is krom's.
    fn measure_under(&self, readings: &[Reading], procedure: Procedure, size: usize, budget: &Budget) -> Result<usize> {
        let diagram = resolve(&(self.make)(size), Method::of(procedure), &mut Run::new(readings, budget))?;
        let nodes = diagram.topological_order(budget)?;
        let is_obeyed = match self.nodes {
            Nodes::Exactly(law) => nodes.len() as u128 == law(size),
            Nodes::OneForEachSubset(residue) => {
                let mut missing = BTreeSet::new();
                for bits in 0..1usize << size {
                    budget.check()?;
                    let subset: Vec<usize> = (1..=size).filter(|member| bits >> (member - 1) & 1 == 1).collect();
                    missing.insert(profile(&residue(size, &subset).clauses));
                }
                let are_distinct = missing.len() == 1 << size;
                for &node in &nodes {
                    budget.check()?;
                    missing.remove(&profile(&diagram.set(node)));
                }
                are_distinct && missing.is_empty()
            }
        };
        let (name, readings) = (self.scope.name(procedure), names(readings));
        let fault = || Error::Internal(format!("{name} breaks its growth law at size {size}, under [{readings}]"));
        is_obeyed.then_some(nodes.len()).ok_or_else(fault)
    }

    /// The nodes under the scope's readings, once the law is seen to hold under all the others.
    pub(crate) fn measure(&self, procedure: Procedure, size: usize, budget: &Budget) -> Result<usize> {
        for readings in self.other_readings {
            self.measure_under(readings, procedure, size, budget)?;
        }
        self.measure_under(self.scope.readings, procedure, size, budget)
    }

    /// The nodes of each procedure, and how they refute the bound if this size may be a witness.
    fn outcome(&self, size: usize, budget: &Budget) -> Result<(Vec<usize>, Option<String>)> {
        let nodes: Vec<usize> =
            self.procedures.iter().map(|&it| self.measure(it, size, budget)).collect::<Result<_>>()?;
        let names = self.procedures.iter().map(|&it| self.scope.name(it));
        let made = names.zip(&nodes).map(|(name, nodes)| format!("{name} makes {nodes} nodes"));
        let agreement = match self.nodes {
            Nodes::Exactly(_) => "as the proved law says".into(),
            Nodes::OneForEachSubset(_) => format!("among them all {} that the proof names", self.at(size)),
        };
        let (made, clauses) = (Vec::from_iter(made).join(" and "), self.clauses(size));
        let failure = format!("for {clauses} clauses {made}, {agreement}. {}", self.consequence());
        Ok((nodes, (size >= self.quick).then_some(failure)))
    }

    fn consequence(&self) -> String {
        let clauses = self.clauses(self.crossing());
        format!("That law outgrows every polynomial, and passes {} at M = {clauses}.", self.bound.text)
    }

    /// The size of a member of the family that is large enough to be a witness.
    pub(crate) fn size_of(&self, formula: &Formula) -> Option<usize> {
        (self.quick..=LARGEST).find(|&size| (self.make)(size).clauses == formula.clauses)
    }

    /// A member of the family is held against the law, and any other formula against the bound.
    pub(crate) fn check(&self, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
        match self.size_of(formula) {
            Some(size) => Ok(self.outcome(size, budget)?.1),
            None => self.bound.check(self.scope, self.procedures, formula, budget),
        }
    }

    pub(crate) fn experiment(&self, lab: &mut Lab) -> Result<String> {
        let curve = |label: &str, kind| Curve { label: label.into(), kind, points: Vec::new() };
        let mut curves: Vec<Curve> =
            self.procedures.iter().map(|&it| curve(self.scope.name(it), Kind::Measured)).collect();
        let sizes: Vec<usize> = (1..=self.quick).chain(lab.is_deep.then_some(self.deep)).collect();
        let mut last = (0, 0);
        for &size in &sizes {
            let ((nodes, failure), clauses) = (self.outcome(size, lab.budget)?, self.clauses(size));
            lab.note(&(self.make)(size), failure);
            curves.iter_mut().zip(&nodes).for_each(|(curve, &nodes)| curve.points.push((clauses as f64, nodes as f64)));
            last = (clauses, nodes[0]);
        }
        let [mut law, mut bound] = [curve("the law", Kind::Proved), curve(self.bound.text, Kind::Bound)];
        for size in 1..=self.crossing() + 2 {
            let clauses = self.clauses(size);
            law.points.push((clauses as f64, self.at(size) as f64));
            bound.points.push((clauses as f64, self.bound.at(clauses) as f64));
        }
        curves.extend([law, bound]);
        lab.charts.push(Chart { title: self.caption.into(), x_label: "clauses (M)", y_label: "nodes", curves });
        let (text, (clauses, nodes)) = (self.text, last);
        let checked = format!("the engine obeys it at {} sizes, up to {nodes} nodes at M = {clauses}", sizes.len());
        let evidence = format!("On {text}. This is proved on the paper's page in krom's docs, and {checked}.");
        lab.headline = Some(format!("{evidence} {}", self.consequence()));
        let others = Vec::from_iter(self.other_readings.iter().map(|readings| names(readings))).join("; ");
        Ok(if others.is_empty() {
            evidence
        } else {
            format!("{evidence} It does so under each of these too: {others}.")
        })
    }
}

fn names(readings: &[Reading]) -> String {
    Vec::from_iter(readings.iter().map(|reading| format!("`{}`", reading.name))).join(" with ")
}
