//! The diagram as a plain FBDD (Definition 5), and its picture.
//!
//! A node that branches reach under different renamings stands for several nodes of an FBDD, so this can be far larger.

use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::circuit::{Builder, Circuit, NodeId};
use krom_core::formula::Formula;
use krom_core::picture::{Edge, Node, Picture};
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, FALSE, TRUE, Visit};
use super::store::{Key, Store};
use crate::Run;

pub(super) const STATISTIC: &str = "fbdd_nodes";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Child {
    Leaf(bool),
    /// A place in [`Fbdd::nodes`].
    Node(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    /// One of the formula's, from 0.
    pub(crate) variable: usize,
    pub(crate) low: Child,
    pub(crate) high: Child,
}

/// No path decides a variable twice, no two nodes are alike, and none has the same child twice.
#[derive(Clone, Debug)]
pub(crate) struct Fbdd {
    /// Children first. The root reaches them all.
    pub(crate) nodes: Vec<Branch>,
    pub(crate) root: Child,
}

enum Step {
    Enter(Visit),
    /// Both children are on the stack of results.
    Leave {
        state: usize,
        variable: usize,
    },
}

impl Fbdd {
    pub(crate) fn to_circuit(&self, variables: usize, budget: &Budget) -> Result<Circuit, Limit> {
        let (mut builder, mut built, mut meter) = (Builder::new(variables), Vec::new(), budget.meter());
        let node = |child, built: &[NodeId]| match child {
            Child::Leaf(value) => {
                if value {
                    NodeId::TRUE
                } else {
                    NodeId::FALSE
                }
            }
            Child::Node(place) => built[place],
        };
        for &Branch { variable, low, high } in &self.nodes {
            meter.tick(16)?;
            built.push(builder.decision(variable, node(low, &built), node(high, &built)));
        }
        builder.finish(node(self.root, &built))
    }

    pub(crate) fn of(diagram: &Diagram, run: &mut Run) -> Result<Self> {
        let (mut nodes, mut places) = (Vec::new(), FxHashMap::default());
        // A state is a node with the names that it is reached under. It cannot recur before it is left.
        let (mut states, mut unfolded, mut key) = (Store::default(), Vec::new(), Key::default());
        let (mut steps, mut results, mut meter) =
            (vec![Step::Enter(diagram.first_visit())], vec![], run.budget.meter());
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(Visit { node: node @ (FALSE | TRUE), .. }) => results.push(Child::Leaf(node == TRUE)),
                Step::Enter(visit) => {
                    meter.tick(1 + diagram.originals.len())?;
                    key.of_names(&visit.names).push(visit.node.into());
                    let state = states.number(&key, run.budget)? as usize;
                    if let Some(&known) = unfolded.get(state) {
                        results.push(known);
                        continue;
                    }
                    unfolded.push(Child::Leaf(false));
                    let variable = diagram.variable(&visit);
                    let variable = variable.ok_or_else(|| Error::Internal("unfolding a converted diagram".into()))?;
                    steps.push(Step::Leave { state, variable });
                    steps.extend([true, false].map(|value| Step::Enter(diagram.follow(&visit, value))));
                }
                Step::Leave { state, variable } => {
                    let [low, high] = [2, 1].map(|back| results[results.len() - back]);
                    results.truncate(results.len() - 2);
                    if places.len() == places.capacity() {
                        run.budget.lease(4 * places.len() * size_of::<(Branch, Child)>())?;
                    }
                    let branch = Branch { variable, low, high };
                    let add = || {
                        nodes.push(branch);
                        Child::Node(nodes.len() - 1)
                    };
                    unfolded[state] = if low == high { low } else { *places.entry(branch).or_insert_with(add) };
                    results.push(unfolded[state]);
                }
            }
        }
        run.record(STATISTIC, nodes.len() as u64);
        Ok(Self { nodes, root: results[0] })
    }

    pub(crate) fn evaluate(&self, values: &[bool]) -> bool {
        let mut child = self.root;
        while let Child::Node(place) = child {
            let Branch { variable, low, high } = self.nodes[place];
            child = if values[variable] { high } else { low };
        }
        child == Child::Leaf(true)
    }

    /// Root first, with a dashed edge for false.
    pub(super) fn picture(&self, formula: &Formula, budget: &Budget) -> Result<Picture, Limit> {
        let _lease = budget.lease(2 * self.nodes.len() * (size_of::<Node>() + size_of::<Edge>()))?;
        let (mut picture, mut meter) = (Picture::default(), budget.meter());
        let leaves = if let Child::Leaf(value) = self.root { vec![value] } else { vec![false, true] };
        let place = |child| match child {
            Child::Leaf(value) => self.nodes.len() + usize::from(value),
            Child::Node(place) => self.nodes.len() - 1 - place,
        };
        for (from, &Branch { variable, low, high }) in self.nodes.iter().rev().enumerate() {
            meter.tick(8)?;
            let label = formula.names.get(&(variable + 1)).cloned().unwrap_or_else(|| format!("x{}", variable + 1));
            picture.nodes.push(Node { label, ..Node::default() });
            let edge = |(child, is_dashed)| Edge { from, to: place(child), is_dashed, ..Edge::default() };
            picture.edges.extend([(low, true), (high, false)].map(edge));
        }
        let leaf = |value: bool| Node { label: value.to_string(), is_box: true, is_marked: value };
        picture.nodes.extend(leaves.into_iter().map(leaf));
        Ok(picture)
    }
}
