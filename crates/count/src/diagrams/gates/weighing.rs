//! The weight of an expression from its modules' diagrams, and that given each value of each event. Nothing is subtracted.
//!
//! A level that an edge skips must weigh nothing, so every step divides by the sum of its variable's two weights. Rounded
//! weights are divided once and for all. Exact numbers start from the product of those sums, so they stay whole.

use std::collections::BTreeMap;

use fastrand::Rng;
use krom_core::base::{Budget, Die, Draws, Lease, Limit, Real};

use super::{Diagram, Modules, Node};

/// When false and when true.
pub(super) type Pair = [Real; 2];

pub struct Weighing<'a> {
    pub(super) modules: &'a Modules,
    /// By variable.
    pub(super) weights: Vec<Pair>,
    /// By variable, the sum of its weights. If they are rounded, it is one.
    sums: Vec<Real>,
    /// By module and node, the weight with which it is false and true.
    pub(super) values: Vec<Vec<Pair>>,
    /// What the weights have been divided by.
    pub(super) scale: Real,
    pub(super) budget: &'a Budget,
    _leases: Vec<Lease<'a>>,
}

pub(super) fn dot(first: [&Real; 2], second: [&Real; 2]) -> Real {
    let mut sum = first[0] * second[0];
    sum += &(first[1] * second[1]);
    sum
}

fn divided(number: Real, sum: &Real) -> Real {
    if *sum == Real::ONE { number } else { number.over(sum) }
}

impl<'a> Weighing<'a> {
    /// The events' `weights` are all exact or all rounded. None is negative, and no event has two of zero.
    pub fn new(modules: &'a Modules, mut weights: Vec<Pair>, budget: &'a Budget) -> Result<Self, Limit> {
        let (_span, mut meter) = (budget.span("gates"), budget.meter());
        let mut sums = Vec::from_iter(weights.iter().map(|pair| dot(pair.each_ref(), [&Real::ONE; 2])));
        let (is_rounded, mut scale) = (sums.iter().any(|sum| matches!(sum, Real::Between(_))), Real::ONE);
        if is_rounded {
            scale = Real::product(&sums);
            for (pair, sum) in weights.iter_mut().zip(&mut sums) {
                (*pair, *sum) = (pair.each_ref().map(|weight| weight.over(sum)), Real::ONE);
            }
        }
        let (mut all, mut _leases) = (Vec::new(), Vec::new());
        for Diagram { inputs, nodes, root } in &modules.diagrams {
            let whole = Real::product(&Vec::from_iter(inputs.iter().map(|&input| sums[input].clone())));
            let words = whole.exact().as_sign_words().1.len();
            _leases.push(budget.lease(3 * nodes.len() * (size_of::<Real>() + 8 * words))?);
            let [none, every] = [Real::ZERO, whole.clone()].map(|it| if is_rounded { it.rounded() } else { it });
            let mut values = Vec::with_capacity(nodes.len());
            values.extend([[every.clone(), none.clone()], [none, every]]);
            for &Node { level, children } in &nodes[2..] {
                meter.tick(10 + words)?;
                let (input, [low, high]) = (inputs[level as usize], children.map(|child| &values[child as usize]));
                values.push(
                    [0, 1].map(|it| divided(dot(weights[input].each_ref(), [&low[it], &high[it]]), &sums[input])),
                );
            }
            weights.push(values[*root as usize].clone());
            sums.push(whole);
            all.push(values);
        }
        Ok(Self { modules, weights, sums, values: all, scale, budget, _leases })
    }

    /// The weight of the assignments under which the expression holds.
    pub fn sum(&self) -> Real {
        &self.weights[self.weights.len() - 1][1] * &self.scale
    }

    /// By event and value, what the sum would be if that value had both of the event's weights. With probabilities, that
    /// is the expression's given the value, even if the value is impossible.
    pub fn conditionals(&self) -> Result<Vec<Pair>, Limit> {
        let (_span, mut meter, events) = (self.budget.span("gates"), self.budget.meter(), self.modules.events);
        let mut slopes = vec![Pair::default(); self.weights.len()];
        slopes[self.weights.len() - 1][1] = Real::ONE;
        for (module, diagram) in self.modules.diagrams.iter().enumerate().rev() {
            let (outside, whole) = (std::mem::take(&mut slopes[events + module]), &self.sums[events + module]);
            let worth = |node: u32| dot(outside.each_ref(), self.values[module][node as usize].each_ref());
            let level = |node: u32| diagram.nodes[node as usize].level;
            let reach = self.reach(module)?;
            // By the level that they lead to, the part of the sum that is on the edges from above the present one.
            let mut falling = BTreeMap::from([(level(diagram.root), whole * &worth(diagram.root))]);
            let mut nodes = diagram.nodes.iter().zip(&reach).skip(2).rev().peekable();
            for (&input, here) in diagram.inputs.iter().zip(0..) {
                meter.tick(10 * falling.len())?;
                falling.remove(&here);
                let mut skipping = Real::ZERO;
                falling.values().for_each(|part| skipping += part);
                let mut given = [skipping.clone(), skipping];
                while let Some((node, reach)) = nodes.next_if(|(node, _)| node.level == here) {
                    meter.tick(100)?;
                    for (value, child) in node.children.into_iter().enumerate() {
                        let part = reach * &worth(child);
                        given[value] += &part;
                        *falling.entry(level(child)).or_default() +=
                            &divided(&part * &self.weights[input][value], &self.sums[input]);
                    }
                }
                slopes[input] = given.map(|part| divided(part, &(whole * &self.sums[input])));
            }
        }
        let scaled = |(pair, sum): (&Pair, &Real)| pair.each_ref().map(|slope| &(slope * sum) * &self.scale);
        Ok(slopes[..events].iter().zip(&self.sums).map(scaled).collect())
    }

    /// By event and value, the part of the sum in which it has that value.
    pub fn masses(&self) -> Result<Vec<Pair>, Limit> {
        let masses =
            |((given, weights), sum): ((Pair, &Pair), &Real)| [0, 1].map(|it| divided(&given[it] * &weights[it], sum));
        Ok(self.conditionals()?.into_iter().zip(&self.weights).zip(&self.sums).map(masses).collect())
    }

    /// Assignments under which the expression holds, each in proportion to its weight. The weights must be exact, and the
    /// sum not zero. A module's value is drawn first, and then its own variables given that.
    pub fn draw(&self, count: usize, rng: &mut Rng) -> Result<Draws, Limit> {
        let (Modules { events, diagrams }, mut meter) = (self.modules, self.budget.meter());
        let mut draws = Draws::new(*events, count);
        for sample in 0..count {
            let mut drawn = vec![1; self.weights.len()];
            for (module, Diagram { inputs, nodes, root }) in diagrams.iter().enumerate().rev() {
                let (wanted, mut node) = (drawn[events + module], *root);
                for (&input, here) in inputs.iter().zip(0..) {
                    meter.tick(100)?;
                    let Node { level, children } = nodes[node as usize];
                    let children = if level == here { children } else { [node; 2] };
                    let term = |value: usize| {
                        self.weights[input][value].exact()
                            * self.values[module][children[value] as usize][wanted].exact()
                    };
                    drawn[input] = Die::of_sizes([0, 1].map(term)).roll(rng);
                    node = children[drawn[input]];
                }
            }
            (0..*events).for_each(|event| draws.set(event, sample, drawn[event] == 1));
        }
        Ok(draws)
    }

    /// By node, the weight of the ways to it from the `module`'s root.
    pub(super) fn reach(&self, module: usize) -> Result<Vec<Real>, Limit> {
        let (Diagram { inputs, nodes, root }, mut meter) = (&self.modules.diagrams[module], self.budget.meter());
        let mut reach = vec![Real::ZERO; nodes.len()];
        reach[*root as usize] = self.sums[self.modules.events + module].clone();
        for (id, &Node { level, children }) in nodes.iter().enumerate().skip(2).rev() {
            meter.tick(50)?;
            let input = inputs[level as usize];
            for (child, weight) in children.into_iter().zip(&self.weights[input]) {
                let flow = divided(&reach[id] * weight, &self.sums[input]);
                reach[child as usize] += &flow;
            }
        }
        Ok(reach)
    }
}
