//! Smoothing: each branch gets the variables that it leaves free, so that all branches of a node have the same ones.
//!
//! Variables are ranked by first appearance, which makes those of a node a few ranges of ranks. A missing range is
//! covered by a logarithmic number of shared blocks (Shih, Van den Broeck, Beame and Amarilli, "Smoothing Structured
//! Decomposable Circuits"). Ranges that overlap within a conjunction show that the circuit is not decomposable.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Circuit, Edge, Gate, NodeId, Nodes};
use crate::base::{Budget, Error, Limit, Meter};
use crate::formula::{Lit, Model};

/// A variable's rank, its two nodes and their values.
const BYTES_PER_VARIABLE: usize = 128;

/// A smooth circuit whose root mentions every variable, unless it is false.
#[derive(Debug)]
pub struct Smooth {
    pub(crate) variables: usize,
    pub nodes: Nodes,
    /// A constant, or the last node.
    pub(crate) root: NodeId,
}

pub enum Fault {
    Stopped(Limit),
    /// Two parts of a conjunction at this node mention the variable.
    Shared {
        node: NodeId,
        variable: usize,
    },
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}

/// A file's circuit is checked as it is read, so any other fault is krom's own.
impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Stopped(limit) => limit.into(),
            Fault::Shared { .. } => Self::Internal("a circuit is not decomposable".into()),
        }
    }
}

/// Ranges of ranks, in order and apart.
pub type Scope = Vec<Range<u32>>;

impl Smooth {
    pub(super) fn new(circuit: &Circuit, budget: &Budget) -> Result<Self, Fault> {
        let Circuit { variables, ref nodes, root, .. } = *circuit;
        if root == NodeId::FALSE {
            return Ok(Self { variables, nodes: Nodes::default(), root });
        }
        budget.enter("smoothing");
        let _room = budget.lease(variables * BYTES_PER_VARIABLE + nodes.len() * size_of::<Scope>())?;
        let (mut smoother, last_parents) = (Smoother::new(circuit, budget), nodes.last_parents());
        for node in nodes.inner() {
            smoother.add(node, nodes.gate(node), nodes.edges(node))?;
            for edge in nodes.edges(node).iter().filter(|edge| last_parents[edge.child.index()] == node) {
                smoother.scopes[edge.child.index()] = Scope::new();
            }
        }
        let everything = Scope::from_iter((variables > 0).then_some(0..variables as u32));
        let root = smoother.widened(root, difference(&everything, &smoother.scopes[root.index()]))?;
        Ok(Self { variables, nodes: smoother.nodes, root })
    }

    /// The model that `choose` picks, edge by edge.
    pub(super) fn model(&self, budget: &Budget, choose: impl FnMut(NodeId) -> Option<Edge>) -> Result<Model, Limit> {
        budget.check()?;
        let mut values = vec![false; self.variables];
        let set = |literal: Lit| values[literal.variable()] = literal.value();
        self.nodes.descend(Edge::to(self.root), &mut budget.meter(), choose, set)?;
        Ok(Model { values })
    }
}

struct Smoother<'a> {
    nodes: Nodes,
    ranks: Vec<u32>,
    ranked: Vec<u32>,
    /// For each node of the original, its smooth counterpart and its variables.
    images: Vec<NodeId>,
    scopes: Vec<Scope>,
    /// Nodes that leave a block of ranks free, laid out as a binary heap; `FALSE` until needed.
    blocks: Vec<NodeId>,
    gaps: FxHashMap<Scope, NodeId>,
    meter: Meter<'a>,
}

impl<'a> Smoother<'a> {
    fn new(circuit: &Circuit, budget: &'a Budget) -> Self {
        let (ranks, ranked) = ranking(circuit);
        Self {
            nodes: Nodes::default(),
            ranks,
            ranked,
            images: vec![NodeId::FALSE, NodeId::TRUE],
            scopes: vec![Scope::new(); 2],
            blocks: vec![NodeId::FALSE; 2 * circuit.variables.next_power_of_two()],
            gaps: FxHashMap::default(),
            meter: budget.meter(),
        }
    }

    fn add(&mut self, node: NodeId, gate: Gate, edges: &[Edge]) -> Result<(), Fault> {
        let mut children: Vec<NodeId> = edges.iter().map(|edge| self.images[edge.child.index()]).collect();
        let scope = match gate {
            Gate::And => self.disjoint_union(node, edges)?,
            Gate::Or => {
                let parts: Vec<Scope> =
                    edges.chunks(1).map(|edge| self.disjoint_union(node, edge)).collect::<Result<_, _>>()?;
                let (scope, _) = union(parts.concat());
                for ((child, edge), part) in children.iter_mut().zip(edges).zip(&parts) {
                    self.meter.tick(scope.len())?;
                    *child = self.widened(edge.child, difference(&scope, part))?;
                }
                scope
            }
        };
        let edges: Vec<Edge> =
            edges.iter().zip(children).map(|(edge, child)| Edge::new(edge.literal(), child)).collect();
        self.images.push(self.nodes.push(gate, &edges)?);
        self.scopes.push(scope);
        Ok(())
    }

    fn disjoint_union(&mut self, node: NodeId, edges: &[Edge]) -> Result<Scope, Fault> {
        let mut ranges = Scope::new();
        for edge in edges {
            let below = &self.scopes[edge.child.index()];
            self.meter.tick(1 + below.len())?;
            ranges.extend_from_slice(below);
            ranges.extend(edge.literal().map(|literal| self.ranks[literal.variable()]).map(|rank| rank..rank + 1));
        }
        match union(ranges) {
            (scope, None) => Ok(scope),
            (_, Some(rank)) => Err(Fault::Shared { node, variable: self.ranked[rank as usize] as usize }),
        }
    }

    /// The counterpart of `original`, with the variables of `gap` free.
    fn widened(&mut self, original: NodeId, gap: Scope) -> Result<NodeId, Limit> {
        let image = self.images[original.index()];
        if gap.is_empty() {
            return Ok(image);
        }
        let free = match self.gaps.get(&gap) {
            Some(&free) => free,
            None => {
                let free = self.cover(&gap)?;
                *self.gaps.entry(gap).or_insert(free)
            }
        };
        self.conjunction(vec![image, free])
    }

    fn cover(&mut self, gap: &Scope) -> Result<NodeId, Limit> {
        let (leaves, mut parts) = (self.blocks.len() / 2, Vec::new());
        for range in gap {
            let mut start = range.start as usize;
            while start < range.end as usize {
                let height = start.trailing_zeros().min((range.end as usize - start).ilog2());
                parts.push(self.block((leaves + start) >> height)?);
                start += 1 << height;
            }
        }
        self.conjunction(parts)
    }

    /// Recurses as deep as the logarithm of the number of variables.
    fn block(&mut self, index: usize) -> Result<NodeId, Limit> {
        self.meter.tick(1)?;
        if self.blocks[index] == NodeId::FALSE {
            self.blocks[index] = match index.checked_sub(self.blocks.len() / 2) {
                Some(rank) => {
                    let literals = Lit::both(self.ranked[rank] as usize);
                    self.nodes.push(Gate::Or, &literals.map(|literal| Edge::new(Some(literal), NodeId::TRUE)))?
                }
                None => {
                    let halves = vec![self.block(2 * index)?, self.block(2 * index + 1)?];
                    self.conjunction(halves)?
                }
            };
        }
        Ok(self.blocks[index])
    }

    fn conjunction(&mut self, mut parts: Vec<NodeId>) -> Result<NodeId, Limit> {
        parts.retain(|&part| part != NodeId::TRUE);
        match parts[..] {
            [only] => Ok(only),
            _ => self.nodes.push(Gate::And, &Vec::from_iter(parts.into_iter().map(Edge::to))),
        }
    }
}

/// Each variable's rank by first appearance, and the variable of each rank.
pub fn ranking(circuit: &Circuit) -> (Vec<u32>, Vec<u32>) {
    let (mut ranks, mut ranked) = (vec![u32::MAX; circuit.variables], Vec::new());
    let mentioned = circuit.nodes.all_edges().iter().filter_map(|edge| edge.literal()).map(Lit::variable);
    for variable in mentioned.chain(0..circuit.variables) {
        if ranks[variable] == u32::MAX {
            ranks[variable] = ranked.len() as u32;
            ranked.push(variable as u32);
        }
    }
    (ranks, ranked)
}

/// The ranks in any of `ranges`, and one that is in two of them, if there is such.
pub fn union(mut ranges: Vec<Range<u32>>) -> (Scope, Option<u32>) {
    // The stable sort merges the runs that are already in order.
    ranges.sort_by_key(|range| range.start);
    let mut repeated = None;
    ranges.dedup_by(|next, kept| {
        repeated = repeated.or((next.start < kept.end).then_some(next.start));
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    (ranges, repeated)
}

/// `part` must lie within `whole`.
pub fn difference(whole: &Scope, part: &Scope) -> Scope {
    let (mut rest, mut holes) = (Scope::new(), part.iter().peekable());
    for range in whole {
        let mut start = range.start;
        while let Some(hole) = holes.next_if(|hole| hole.start < range.end) {
            rest.push(start..hole.start);
            start = hole.end;
        }
        rest.push(start..range.end);
    }
    rest.retain(|range| !range.is_empty());
    rest
}
