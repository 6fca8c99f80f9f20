//! A network in the form that peeling needs: links can be removed, rerouted and merged in constant time.
//!
//! Each variable owns a run of slots that list its links. A new link only ever replaces a removed one at both its
//! ends, so no run has to grow.

use dashu_int::UBig;
use krom_core::base::{Limit, Meter, Product};
use krom_core::formula::{Link, Network};
use rustc_hash::FxHashMap;

/// Links between two variables that began with more links than this are found by hashing, others by scanning.
const HUB_DEGREE: u32 = 16;

pub(super) struct EliminationGraph {
    pub(super) nodes: Vec<Node>,
    edges: Vec<Edge>,
    slots: Vec<Slot>,
    hub_edges: FxHashMap<[u32; 2], u32>,
    unused_edges: Vec<u32>,
    /// Whether a link keeps its weights even if all are zero or one.
    keeps_weights: bool,
}

#[derive(Default)]
pub(super) struct Node {
    weights: Product<2>,
    first_slot: u32,
    pub(super) degree: u32,
    /// Bit `v` is set while the value `v` has a weight other than zero.
    pub(super) allowed: u8,
    is_hub: bool,
    pub(super) is_removed: bool,
    pub(super) is_pinned: bool,
    /// The last round of peeling that changed this variable's surroundings.
    pub(super) touched: u32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    neighbour: u32,
    edge: u32,
}

/// A link whose smaller end comes first. Its entries are its weights where allowed, and zero elsewhere.
#[derive(Default)]
struct Edge {
    weights: Product<4>,
    slots: [u32; 2],
    allowed: u8,
}

impl EliminationGraph {
    pub(super) fn new(network: Network, keeps_weights: bool, meter: &mut Meter) -> Result<Self, Limit> {
        let mut nodes = Vec::new();
        nodes.resize_with(network.variables(), Node::default);
        network.links.iter().flat_map(|link| link.ends).for_each(|end| nodes[end as usize].degree += 1);
        let mut slots = 0;
        for node in &mut nodes {
            let degree = std::mem::take(&mut node.degree);
            (node.first_slot, node.is_hub, node.allowed) = (slots, degree > HUB_DEGREE, 0b11);
            slots += degree;
        }
        let mut graph = Self {
            nodes,
            edges: Vec::with_capacity(network.links.len()),
            slots: vec![Slot::default(); slots as usize],
            hub_edges: FxHashMap::default(),
            unused_edges: Vec::new(),
            keeps_weights,
        };
        meter.tick(graph.slots.len())?;
        for (variable, weights) in network.weights.into_iter().enumerate() {
            if let Some(weights) = weights {
                graph.scale(variable, *weights);
            }
        }
        for link in network.links {
            meter.tick(1)?;
            graph.attach(link.ends, link.allowed, link.weights.map(|weights| *weights));
        }
        Ok(graph)
    }

    /// Multiplies a variable's weights.
    pub(super) fn scale(&mut self, variable: usize, factor: [UBig; 2]) {
        let node = &mut self.nodes[variable];
        node.allowed &= support(&factor);
        if !is_plain(&factor) {
            node.weights.multiply(factor);
        }
    }

    /// Multiplies in a function of two variables, given by its entries.
    pub(super) fn connect(&mut self, ends: [u32; 2], entries: [UBig; 4]) {
        self.attach(ends, support(&entries), (self.keeps_weights || !is_plain(&entries)).then_some(entries));
    }

    pub(super) fn are_linked(&self, ends: [u32; 2]) -> bool {
        self.find_edge(sorted(ends)).is_some()
    }

    /// Removes a variable's weights, and returns them.
    pub(super) fn take_weights(&mut self, variable: usize) -> [UBig; 2] {
        let node = &mut self.nodes[variable];
        masked(std::mem::take(&mut node.weights).finish(), node.allowed)
    }

    /// Removes a link of `variable`, and returns the other end and the entries, with `variable` as the first end.
    pub(super) fn take_link(&mut self, variable: usize) -> Option<(u32, [UBig; 4])> {
        let node = &self.nodes[variable];
        let Slot { neighbour, edge } = self.slots[(node.first_slot + node.degree.checked_sub(1)?) as usize];
        let ends = sorted([variable as u32, neighbour]);
        if self.joins_hubs(ends) {
            self.hub_edges.remove(&ends);
        }
        let Edge { weights, slots, allowed } = std::mem::take(&mut self.edges[edge as usize]);
        self.unused_edges.push(edge);
        for (end, slot) in ends.into_iter().zip(slots) {
            let node = &mut self.nodes[end as usize];
            node.degree -= 1;
            let last = node.first_slot + node.degree;
            if slot != last {
                let moved = self.slots[last as usize];
                self.slots[slot as usize] = moved;
                self.edges[moved.edge as usize].slots[usize::from(end > moved.neighbour)] = slot;
            }
        }
        let mut entries = masked(weights.finish(), allowed);
        if ends[0] == neighbour {
            entries.swap(1, 2);
        }
        Some((neighbour, entries))
    }

    /// What has not been removed, and the number that each of its variables had here.
    pub(super) fn into_network(mut self, meter: &mut Meter) -> Result<(Network, Vec<u32>), Limit> {
        let survivors: Vec<u32> =
            (0..self.nodes.len() as u32).filter(|&variable| !self.nodes[variable as usize].is_removed).collect();
        let (mut network, mut numbers) = (Network::default(), vec![0; self.nodes.len()]);
        survivors.iter().zip(0..).for_each(|(&variable, number)| numbers[variable as usize] = number);
        for &variable in &survivors {
            let weights = self.take_weights(variable as usize);
            network.weights.push((weights != [UBig::ONE; 2]).then(|| Box::new(weights)));
            let node = &self.nodes[variable as usize];
            meter.tick(1 + node.degree as usize)?;
            let slots = self.slots[node.first_slot as usize..][..node.degree as usize].iter().rev();
            for slot in slots.filter(|slot| slot.neighbour > variable) {
                let Edge { weights, allowed, .. } = std::mem::take(&mut self.edges[slot.edge as usize]);
                let (is_kept, entries) = (self.keeps_weights && !weights.is_empty(), masked(weights.finish(), allowed));
                let ends = [variable, slot.neighbour].map(|end| numbers[end as usize]);
                network.links.push(Link {
                    ends,
                    allowed,
                    weights: (is_kept || !is_plain(&entries)).then(|| Box::new(entries)),
                });
            }
        }
        Ok((network, survivors))
    }

    fn attach(&mut self, mut ends: [u32; 2], mut allowed: u8, mut weights: Option<[UBig; 4]>) {
        if ends[0] > ends[1] {
            ends.swap(0, 1);
            allowed = allowed & 0b1001 | (allowed & 0b0010) << 1 | (allowed & 0b0100) >> 1;
            weights.iter_mut().for_each(|weights| weights.swap(1, 2));
        }
        let index = self.find_edge(ends).unwrap_or_else(|| self.add_edge(ends));
        let edge = &mut self.edges[index as usize];
        edge.allowed &= allowed;
        if let Some(weights) = weights {
            edge.weights.multiply(weights);
        }
        // A value with which no value of the other end is allowed is ruled out.
        for (end, [when_false, when_true]) in ends.into_iter().zip([[0b0011, 0b1100], [0b0101, 0b1010]]) {
            let possible = u8::from(edge.allowed & when_false != 0) | u8::from(edge.allowed & when_true != 0) << 1;
            self.nodes[end as usize].allowed &= possible;
        }
    }

    fn joins_hubs(&self, ends: [u32; 2]) -> bool {
        ends.iter().all(|&end| self.nodes[end as usize].is_hub)
    }

    fn find_edge(&self, ends: [u32; 2]) -> Option<u32> {
        if self.joins_hubs(ends) {
            return self.hub_edges.get(&ends).copied();
        }
        let side = usize::from(self.nodes[ends[1] as usize].degree < self.nodes[ends[0] as usize].degree);
        let node = &self.nodes[ends[side] as usize];
        let slots = &self.slots[node.first_slot as usize..][..node.degree as usize];
        slots.iter().find(|slot| slot.neighbour == ends[1 - side]).map(|slot| slot.edge)
    }

    fn add_edge(&mut self, ends: [u32; 2]) -> u32 {
        let edge = self.unused_edges.pop().unwrap_or_else(|| {
            self.edges.push(Edge::default());
            self.edges.len() as u32 - 1
        });
        let slots = [0, 1].map(|side| {
            let node = &mut self.nodes[ends[side] as usize];
            let slot = node.first_slot + node.degree;
            node.degree += 1;
            self.slots[slot as usize] = Slot { neighbour: ends[1 - side], edge };
            slot
        });
        self.edges[edge as usize] = Edge { weights: Product::default(), slots, allowed: 0b1111 };
        if self.joins_hubs(ends) {
            self.hub_edges.insert(ends, edge);
        }
        edge
    }
}

fn sorted([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// Bit `i` is set if entry `i` is not zero.
fn support(entries: &[UBig]) -> u8 {
    entries.iter().rev().fold(0, |bits, entry| bits << 1 | u8::from(!entry.is_zero()))
}

/// Whether the support says everything.
fn is_plain(entries: &[UBig]) -> bool {
    entries.iter().all(|entry| entry.is_zero() || entry.is_one())
}

fn masked<const N: usize>(mut entries: [UBig; N], allowed: u8) -> [UBig; N] {
    (0..N).filter(|index| allowed >> index & 1 == 0).for_each(|index| entries[index] = UBig::ZERO);
    entries
}
