//! The order in which tensors are multiplied in pairs. It starts from greedy elimination, and is improved by annealing
//! (Kalachev, Panteleev and Yung, "Multi-Tensor Contraction for XEB Verification of Quantum Circuits").

use fastrand::Rng;
use krom_core::base::{Bits, Limit, Meter, vectorised};

use super::network::TensorNetwork;

pub(super) const MAX_VARIABLES: usize = 64 * WORDS;
const WORDS: usize = 16;
/// Writing an entry and reading it again costs as much as this many products.
const WRITE_COST: f64 = 6.0;
/// Annealing ends this many times as cold as it starts.
const COOLING: f64 = 5.0;
const FIRST_TEMPERATURE: f64 = 1.0 / 3.0;
/// Greedy elimination gives up at a variable with this many neighbours.
const MAX_DEGREE: u32 = 72;

pub(super) type Legs = Bits<WORDS>;
/// Slots, of which the first takes in the second.
pub(super) type Merge = [u32; 2];

#[derive(Clone)]
pub(super) struct Node {
    /// The variables that it shares with tensors outside it.
    pub(super) legs: Legs,
    pub(super) children: [usize; 2],
}

/// The leaves come first, and the root last.
#[derive(Clone)]
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    /// For each leaf, its tensor's slot.
    pub(super) slots: Vec<u32>,
}

#[inline(always)]
fn entries(legs: Legs) -> f64 {
    f64::from_bits((1023 + u64::from(legs.len().min(900))) << 52)
}

#[inline(always)]
fn step_cost(first: Legs, second: Legs, result: Legs) -> f64 {
    entries(first | second) + WRITE_COST * entries(result)
}

fn leaves(network: &TensorNetwork) -> impl Iterator<Item = (u32, Legs)> {
    let tensors = network.slots.iter().zip(0..).filter_map(|(tensor, slot)| Some((slot, tensor.as_ref()?)));
    tensors.map(|(slot, tensor)| (slot, tensor.legs.iter().map(|&leg| leg as usize).collect()))
}

/// Eliminates the variable that adds the fewest edges, with some noise; `None` if the network is far too wide.
pub(super) fn greedy_merges(
    network: &TensorNetwork,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Option<Vec<Merge>>, Limit> {
    let (mut live, mut neighbours) = (Vec::from_iter(leaves(network)), vec![Legs::EMPTY; network.variables()]);
    live.iter().for_each(|&(_, legs)| legs.for_each(|leg| neighbours[leg] |= legs));
    let (mut open, mut merges) = (Vec::from_iter(0..neighbours.len()), Vec::new());
    let (mut scores, mut stale) = (vec![0.0; open.len()], Legs::FULL);
    while !open.is_empty() {
        for &variable in open.iter().filter(|&&variable| stale.contains(variable)) {
            let (around, mut fill) = (neighbours[variable], 0);
            if around.len() <= MAX_DEGREE {
                around.for_each(|other| fill += (around - neighbours[other]).len());
            }
            meter.tick(around.len() as usize)?;
            scores[variable] =
                if around.len() <= MAX_DEGREE { fill as f32 * (1.0 + 0.2 * rng.f32()) } else { f32::MAX };
        }
        let best = (0..open.len()).min_by(|&a, &b| scores[open[a]].total_cmp(&scores[open[b]])).unwrap_or(0);
        let variable = open.swap_remove(best);
        if scores[variable] == f32::MAX {
            return Ok(None);
        }
        stale = neighbours[variable] - Legs::single(variable);
        stale.for_each(|other| neighbours[other] = (neighbours[other] | stale) - Legs::single(variable));
        let mut bucket = Vec::from_iter(live.extract_if(.., |(_, legs)| legs.contains(variable)));
        meter.tick(live.len() / 4)?;
        bucket.sort_by_key(|(_, legs)| legs.len());
        merges.extend(bucket.iter().skip(1).map(|&(slot, _)| [bucket[0].0, slot]));
        live.extend(bucket.first().map(|&(slot, _)| (slot, stale)));
    }
    merges.extend(live.iter().skip(1).map(|&(slot, _)| [live[0].0, slot]));
    Ok(Some(merges))
}

impl Tree {
    /// `merges` join all the slots that are full, and perhaps more.
    pub(super) fn new(network: &TensorNetwork, merges: &[Merge]) -> Self {
        let (mut tree, mut held) = (Self { nodes: Vec::new(), slots: Vec::new() }, vec![None; network.slots.len()]);
        for (slot, legs) in leaves(network) {
            held[slot as usize] = Some(tree.nodes.len());
            tree.nodes.push(Node { legs, children: [0; 2] });
            tree.slots.push(slot);
        }
        for [kept, taken] in merges.iter().map(|merge| merge.map(|slot| slot as usize)) {
            held[kept] = match [held[kept], held[taken]] {
                [Some(first), Some(second)] => {
                    tree.nodes.push(Node {
                        legs: tree.nodes[first].legs | tree.nodes[second].legs,
                        children: [first, second],
                    });
                    Some(tree.nodes.len() - 1)
                }
                [first, second] => first.or(second),
            };
        }
        // So far a node has every variable below it.
        tree.nodes.last_mut().into_iter().for_each(|root| root.legs = Legs::EMPTY);
        for node in (tree.slots.len()..tree.nodes.len()).rev() {
            let Node { legs, children: [first, second] } = tree.nodes[node];
            let needed = legs | (tree.nodes[first].legs & tree.nodes[second].legs);
            [first, second].into_iter().for_each(|child| tree.nodes[child].legs = tree.nodes[child].legs & needed);
        }
        tree
    }

    fn inner(&self) -> &[Node] {
        &self.nodes[self.slots.len()..]
    }

    /// The inner nodes, each after its children, and the larger child's subtree first so that less is held at once.
    pub(super) fn upward(&self) -> Vec<usize> {
        let (mut order, mut waiting) = (Vec::new(), Vec::from_iter(self.nodes.len().checked_sub(1)));
        while let Some(node) = waiting.pop() {
            if node >= self.slots.len() {
                order.push(node);
                let mut children = self.nodes[node].children;
                children.sort_by_key(|&child| std::cmp::Reverse(self.nodes[child].legs.len()));
                waiting.extend(children);
            }
        }
        order.reverse();
        order
    }

    pub(super) fn merges(&self) -> Vec<Merge> {
        let mut slots = self.slots.clone();
        slots.resize(self.nodes.len(), 0);
        let merge = |node: usize| {
            let pair = self.nodes[node].children.map(|child| slots[child]);
            slots[node] = pair[0];
            pair
        };
        self.upward().into_iter().map(merge).collect()
    }

    fn cost_of(&self, node: &Node) -> (Legs, f64) {
        let [first, second] = node.children.map(|child| self.nodes[child].legs);
        (first | second, step_cost(first, second, node.legs))
    }

    /// In products of two entries.
    pub(super) fn cost(&self) -> f64 {
        self.inner().iter().map(|node| self.cost_of(node).1).sum()
    }

    /// The most legs of any tensor on the way.
    pub(super) fn width(&self) -> u32 {
        self.inner().iter().map(|node| node.legs.len()).max().unwrap_or(0)
    }

    /// The variables in the most work, the busiest first, out of those in the widest tensor.
    pub(super) fn busiest(&self) -> Vec<usize> {
        let mut loads = [0.0; MAX_VARIABLES];
        for (legs, cost) in self.inner().iter().map(|node| self.cost_of(node)) {
            legs.for_each(|leg| loads[leg] += cost);
        }
        let mut variables = Vec::new();
        self.inner()
            .iter()
            .map(|node| node.legs)
            .max_by_key(Legs::len)
            .unwrap_or(Legs::EMPTY)
            .for_each(|leg| variables.push(leg));
        variables.sort_by(|&a, &b| f64::total_cmp(&loads[b], &loads[a]));
        variables
    }

    /// Swaps subtrees with their uncles for so many `sweeps`, and keeps the result if it is cheaper.
    pub(super) fn anneal(&mut self, sweeps: usize, rng: &mut Rng, meter: &mut Meter) -> Result<(), Limit> {
        let (mut trial, leaves) = (self.clone(), self.slots.len());
        let mut least = self.cost();
        for sweep in 0..sweeps {
            meter.tick(8 * leaves)?;
            let temperature = FIRST_TEMPERATURE / COOLING.powf(sweep as f64 / sweeps as f64);
            // Metropolis's rule on the logarithm of the cost, at sixteen quantiles.
            let ratios: [f64; 16] =
                std::array::from_fn(|rank| (-temperature * ((rank as f64 + 0.5) / 16.0).ln()).exp2());
            vectorised(
                #[inline(always)]
                || {
                    (leaves..trial.nodes.len()).for_each(
                        #[inline(always)]
                        |node| trial.rotate(node, rng.usize(..), &ratios),
                    )
                },
            );
            if sweep % 16 == 15 && trial.cost() < least {
                (least, *self) = (trial.cost(), trial.clone());
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn rotate(&mut self, node: usize, random: usize, ratios: &[f64; 16]) {
        let (children, place) = (self.nodes[node].children, random >> 1 & 1);
        let side = if children[random & 1] < self.slots.len() { !random & 1 } else { random & 1 };
        let (child, uncle) = (children[side], children[1 - side]);
        if child < self.slots.len() {
            return;
        }
        let (stays, leaves) = (self.nodes[child].children[1 - place], self.nodes[child].children[place]);
        let legs = |node: usize| self.nodes[node].legs;
        let joined = (legs(stays) | legs(uncle)) & (legs(leaves) | legs(node));
        let before = step_cost(legs(stays), legs(leaves), legs(child)) + entries(legs(child) | legs(uncle));
        let after = step_cost(legs(stays), legs(uncle), joined) + entries(joined | legs(leaves));
        let fixed = WRITE_COST * entries(legs(node));
        if after + fixed <= (before + fixed) * ratios[random >> 2 & 15] {
            (self.nodes[child].children[place], self.nodes[node].children[1 - side]) = (uncle, leaves);
            self.nodes[child].legs = joined;
        }
    }
}
