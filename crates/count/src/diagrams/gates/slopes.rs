//! How much more likely an expression is with an event than without it, in floating point.
//!
//! The two probabilities may agree in all their digits, so they are not subtracted as wholes. The difference is taken at
//! each node of the event, and where its children are too close for that, between their children in turn.

use krom_core::base::{Limit, Real};
use rustc_hash::FxHashMap;

use super::weighing::{Pair, Weighing, dot};
use crate::diagrams::forest::Id;

/// A subtraction may lose this many bits.
const MAX_CANCELLED: i64 = 14;

/// Differences between the nodes of one module, each as what is lost and what is gained from the first to the second.
struct Differences<'a> {
    weighing: &'a Weighing<'a>,
    module: usize,
    known: FxHashMap<[Id; 2], Pair>,
}

impl Differences<'_> {
    fn at_hand(&self, pair: [Id; 2]) -> Option<Pair> {
        let [first, second] = pair.map(|node| &self.weighing.values[self.module][node as usize]);
        let minus = |large: &Real, small: &Real| {
            let is_clear =
                |it: &Real| it.is_zero() || it.bounds()[0].log2() + MAX_CANCELLED >= large.bounds()[1].log2();
            large.minus(small).filter(is_clear)
        };
        // What the one is more often true, it is less often false.
        let excess = |more: &Pair, less: &Pair| minus(&more[1], &less[1]).or_else(|| minus(&less[0], &more[0]));
        (pair[0] == pair[1])
            .then(Pair::default)
            .or_else(|| excess(second, first).map(|gain| [Real::ZERO, gain]))
            .or_else(|| excess(first, second).map(|loss| [loss, Real::ZERO]))
            .or_else(|| self.known.get(&pair).cloned())
    }

    fn between(&mut self, wanted: [Id; 2]) -> Result<Pair, Limit> {
        let (diagram, mut path) = (&self.weighing.modules.diagrams[self.module], Vec::new());
        let mut meter = self.weighing.budget.meter();
        loop {
            if path.is_empty()
                && let Some(difference) = self.at_hand(wanted)
            {
                return Ok(difference);
            }
            meter.tick(100)?;
            let pair = path.pop().unwrap_or(wanted);
            let nodes = pair.map(|node| diagram.nodes[node as usize]);
            let level = nodes[0].level.min(nodes[1].level);
            let child = |side: usize, value: usize| {
                if nodes[side].level == level { nodes[side].children[value] } else { pair[side] }
            };
            let below = [0, 1].map(|value| [child(0, value), child(1, value)]);
            match below.map(|pair| self.at_hand(pair)) {
                [Some(low), Some(high)] => {
                    let weights = self.weighing.weights[diagram.inputs[level as usize]].each_ref();
                    self.known.insert(pair, [0, 1].map(|it| dot(weights, [&low[it], &high[it]])));
                }
                [low, _] => path.extend([pair, below[usize::from(low.is_some())]]),
            }
        }
    }
}

impl Weighing<'_> {
    /// By event, two numbers that differ as its [conditionals](Self::conditionals) do. If the event can only help the
    /// expression to hold, the first is zero. The weights must be rounded.
    pub fn slopes(&self) -> Result<Vec<Pair>, Limit> {
        let (_span, events) = (self.budget.span("gates"), self.modules.events);
        let mut slopes = vec![Pair::default(); self.weights.len()];
        slopes[self.weights.len() - 1][1] = self.scale.clone();
        for (module, diagram) in self.modules.diagrams.iter().enumerate().rev() {
            let mut differences = Differences { weighing: self, module, known: FxHashMap::default() };
            let [loss, gain] = std::mem::take(&mut slopes[events + module]);
            for (node, reach) in diagram.nodes.iter().zip(self.reach(module)?).skip(2) {
                let (own, slope) =
                    (differences.between(node.children)?, &mut slopes[diagram.inputs[node.level as usize]]);
                slope[0] += &(&reach * &dot(own.each_ref(), [&gain, &loss]));
                slope[1] += &(&reach * &dot(own.each_ref(), [&loss, &gain]));
            }
        }
        slopes.truncate(events);
        Ok(slopes)
    }
}
