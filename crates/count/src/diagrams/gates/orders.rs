//! Orders of a graph's events, from the top of a diagram down.

use std::cmp::Reverse;

use krom_core::base::{Limit, Meter};

use super::graph::Graph;

#[derive(Clone, Copy)]
pub(super) enum Order {
    /// Depth first, taking first the inputs that most gates read.
    MostRead,
    /// Depth first, taking first the inputs with most paths below them.
    Heaviest,
    /// The output has a weight of one, and each gate shares its own out evenly. The heaviest event goes next and is taken
    /// out (Minato, Ishiura and Yajima, "Shared Binary Decision Diagram with Attributed Edges for Efficient Boolean
    /// Function Manipulation").
    DynamicWeights,
    /// Depth first, as the inputs are written. It suits chains of gates, which the others would turn upside down.
    Written,
}

impl Order {
    /// In about nanoseconds.
    pub(super) fn work(self, graph: &Graph) -> usize {
        let edges = graph.gates.iter().map(Vec::len).sum::<usize>();
        edges * if let Self::DynamicWeights = self { 200 + 5 * graph.events } else { 200 }
    }

    pub(super) fn of(self, graph: &Graph, meter: &mut Meter) -> Result<Vec<usize>, Limit> {
        Ok(match self {
            Self::MostRead => {
                let readers = graph.readers();
                depth_first(graph, |node| readers[node].len() as u64)
            }
            Self::Heaviest => {
                let mut paths = vec![1.0f64; graph.events];
                graph.gates.iter().for_each(|inputs| paths.push(inputs.iter().map(|it| paths[it.variable()]).sum()));
                depth_first(graph, |node| paths[node].abs().to_bits())
            }
            Self::Written => depth_first(graph, |_| 0),
            Self::DynamicWeights => by_dynamic_weights(graph, meter)?,
        })
    }
}

fn depth_first(graph: &Graph, priority: impl Fn(usize) -> u64) -> Vec<usize> {
    let (mut pending, mut is_seen, mut order) = (vec![graph.nodes() - 1], vec![false; graph.nodes()], Vec::new());
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node], true) {
            let mut inputs = Vec::from_iter(graph.inputs(node).iter().map(|input| input.variable()));
            inputs.sort_by_key(|&input| Reverse(priority(input)));
            pending.extend(inputs.into_iter().rev());
            order.extend((node < graph.events).then_some(node));
        }
    }
    order
}

fn by_dynamic_weights(graph: &Graph, meter: &mut Meter) -> Result<Vec<usize>, Limit> {
    let (mut open, mut order) = (vec![1; graph.nodes()], Vec::new());
    loop {
        for gate in graph.events..graph.nodes() {
            meter.tick(graph.inputs(gate).len())?;
            open[gate] = graph.inputs(gate).iter().filter(|input| open[input.variable()] > 0).count();
        }
        let mut weights = vec![0.0f64; graph.nodes()];
        weights[graph.nodes() - 1] = 1.0;
        for gate in (graph.events..graph.nodes()).rev().filter(|&gate| open[gate] > 0) {
            let share = weights[gate] / open[gate] as f64;
            graph.inputs(gate).iter().for_each(|input| weights[input.variable()] += share);
        }
        let left = (0..graph.events).rev().filter(|&event| open[event] > 0);
        let Some(heaviest) = left.max_by(|&a, &b| weights[a].total_cmp(&weights[b])) else { return Ok(order) };
        open[heaviest] = 0;
        order.push(heaviest);
    }
}
