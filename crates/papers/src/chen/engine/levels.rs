//! Lines 4 to 10 of Algorithm 3: the layered graph level by level, and its repeated nodes of Case 1.
//!
//! A node's appearances in a level are merged, so a level is a set of nodes, with one group for each label. That is
//! all that Case 2 asks for. A node is of Case 1 or 3 if two of the nodes that it is a parent of lie on different paths.

use std::mem::take;

use krom_core::base::{Limit, Meter};

use super::pgraph::Label;
use super::trie::{ROOT, TrieGraph};

pub(crate) struct Levels {
    /// The number of the newest level. The leaves are level 1.
    pub(super) number: usize,
    is_in_level: Vec<bool>,
    /// The size of each label's group in the newest level.
    group_sizes: Vec<u32>,
    below: Vec<Below>,
    was_repeated: Vec<bool>,
    /// The newest level's nodes of Case 1 that have yet to be handed out.
    waiting: Vec<usize>,
}

/// How far up the edges of a level's nodes in one subtree reach, which spares a visit to each span.
#[derive(Clone, Copy)]
struct Below {
    /// The earliest label with an edge to one of them.
    one: Label,
    /// The earliest label with edges to two of them on different paths.
    two: Label,
}

impl Default for Below {
    fn default() -> Self {
        Self { one: Label::MAX, two: Label::MAX }
    }
}

impl Levels {
    pub(crate) fn new(graph: &TrieGraph) -> Self {
        let (nodes, end) = (graph.nodes.len(), graph.instance.end() as usize);
        let mut group_sizes = vec![0; end + 1];
        group_sizes[end] = graph.leaves().count() as u32;
        Self {
            number: 1,
            is_in_level: (0..nodes).map(|node| graph.is_leaf(node)).collect(),
            group_sizes,
            below: vec![Below::default(); nodes],
            was_repeated: vec![false; nodes],
            waiting: Vec::new(),
        }
    }

    /// Whether each node is repeated at some level.
    pub(super) fn repeated(graph: &TrieGraph, meter: &mut Meter) -> Result<Vec<bool>, Limit> {
        let mut levels = Self::new(graph);
        while levels.next_repeated(graph, meter)?.is_some() {}
        Ok(levels.was_repeated)
    }

    /// The next repeated node of Case 1. Each comes once, since its call does not depend on the level.
    pub(crate) fn next_repeated(&mut self, graph: &TrieGraph, meter: &mut Meter) -> Result<Option<usize>, Limit> {
        while self.waiting.is_empty() && self.group_sizes.iter().any(|&size| size > 1) {
            self.generate(graph, meter)?;
        }
        Ok(self.waiting.pop())
    }

    /// Line 6. A group of one node is not explored further.
    fn generate(&mut self, graph: &TrieGraph, meter: &mut Meter) -> Result<(), Limit> {
        let mut group_sizes = vec![0; self.group_sizes.len()];
        for (index, node) in graph.nodes.iter().enumerate().rev() {
            meter.tick(1)?;
            let Below { mut one, two } = take(&mut self.below[index]);
            let is_explored = self.is_in_level[index] && self.group_sizes[node.label as usize] > 1;
            self.is_in_level[index] = one <= node.label;
            group_sizes[node.label as usize] += u32::from(one <= node.label);
            if two <= node.label && !self.was_repeated[index] {
                self.was_repeated[index] = true;
                self.waiting.push(index);
            }
            if is_explored {
                one = one.min(node.earliest);
            }
            if index != ROOT {
                let above = &mut self.below[node.parent];
                *above = Below { one: above.one.min(one), two: above.two.min(two).min(above.one.max(one)) };
            }
        }
        self.waiting.reverse();
        self.group_sizes = group_sizes;
        self.number += 1;
        Ok(())
    }
}
