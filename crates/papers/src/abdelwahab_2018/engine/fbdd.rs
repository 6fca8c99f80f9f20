//! A plain reduced FBDD (Definition 5), with its count, a model and its picture.

use dashu_int::UBig;
use krom_core::base::{Budget, Limit};
use krom_core::circuit::{Builder, Circuit, NodeId};
use krom_core::formula::Formula;
use krom_core::picture::{Edge, Node, Picture};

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

    /// The rows of the truth table on which it is true. A node has the mean of its children's.
    pub(super) fn count(&self, variables: usize, budget: &Budget) -> Result<UBig, Limit> {
        let _lease = budget.lease((self.nodes.len() + 1).saturating_mul(variables / 8 + size_of::<UBig>()))?;
        let (mut counts, mut meter) = (Vec::with_capacity(self.nodes.len()), budget.meter());
        let rows = |child, counts: &[UBig]| match child {
            Child::Leaf(value) => UBig::from(value) << variables,
            Child::Node(place) => counts[place].clone(),
        };
        for &Branch { low, high, .. } in &self.nodes {
            meter.tick(1 + variables / 64)?;
            counts.push((rows(low, &counts) + rows(high, &counts)) >> 1);
        }
        Ok(rows(self.root, &counts))
    }

    /// Since it is reduced, every child but FALSE leads to TRUE.
    pub(super) fn model(&self, variables: usize, budget: &Budget) -> Result<Option<Vec<bool>>, Limit> {
        let _lease = budget.lease(variables)?;
        let (mut values, mut child) = (vec![false; variables], self.root);
        while let Child::Node(place) = child {
            let Branch { variable, low, high } = self.nodes[place];
            values[variable] = low == Child::Leaf(false);
            child = if values[variable] { high } else { low };
        }
        Ok((child == Child::Leaf(true)).then_some(values))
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
    pub(crate) fn picture(&self, formula: &Formula, budget: &Budget) -> Result<Picture, Limit> {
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
