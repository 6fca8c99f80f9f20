//! What a frontier's diagram answers, by passes over its layers.

use dashu_int::IBig;
use fastrand::Rng;
use krom_core::base::{Budget, Die, Draws, Limit, Real};
use krom_core::circuit::{Builder, Circuit, NodeId};
use krom_core::formula::Lit;

use super::Frontier;
use crate::answer::{Answer, Want};

/// By [`Lit::index`]; all one if `None`.
type Weights<'w> = Option<&'w [IBig]>;

fn weighed(number: &IBig, literal: Lit, weights: Weights) -> IBig {
    weights.map_or_else(|| number.clone(), |weights| number * &weights[literal.index()])
}

/// For either value of a `variable`, the weight of the ways to the end through the `children` of a state.
fn branches(variable: usize, children: [u32; 2], below: &[IBig], weights: Weights) -> [IBig; 2] {
    [false, true].map(|value| match below.get(children[usize::from(value)] as usize) {
        Some(sum) => weighed(sum, Lit::new(variable, value), weights),
        None => IBig::ZERO,
    })
}

impl Frontier {
    /// It is exact. `None` if there is no model.
    pub fn answer<'a>(self, weights: Weights, want: Want, budget: &'a Budget) -> Result<Option<Answer<'a>>, Limit> {
        if !self.has_model {
            return Ok(None);
        }
        // By layer, the sums from each state after it on. Only a backward pass needs more than the latest.
        let (_span, mut meter) = (budget.span("frontier"), budget.meter());
        let (mut sums, mut below) = (Vec::new(), vec![IBig::ONE]);
        for (&variable, layer) in self.order.iter().zip(&self.layers).rev() {
            let words = below.iter().map(|sum| sum.as_sign_words().1.len()).max().unwrap_or(0);
            budget.check_room(layer.len() * (48 + 8 * words))?;
            meter.tick(layer.len() * (10 + words))?;
            let above = layer.iter().map(|&children| branches(variable, children, &below, weights));
            let above = above.map(|[low, high]| low + high).collect();
            sums.extend(Some(std::mem::replace(&mut below, above)).filter(|_| want != Want::Sum));
        }
        sums.reverse();
        let mut answer = Answer::of_sum(below.remove(0));
        if want == Want::Gradient {
            answer.masses = self.masses(&sums, weights, budget)?;
        } else if want == Want::Samples && !answer.sum.is_zero() {
            let weights = weights.map(<[IBig]>::to_vec);
            answer.sampler = Some(Box::new(move |count, rng| self.draw(&sums, weights.as_deref(), count, rng, budget)));
        }
        Ok(Some(answer))
    }

    fn masses(&self, sums: &[Vec<IBig>], weights: Weights, budget: &Budget) -> Result<Vec<[Real; 2]>, Limit> {
        let (mut masses, mut above) = (vec![Default::default(); self.order.len()], vec![IBig::ONE]);
        for ((&variable, layer), below) in self.order.iter().zip(&self.layers).zip(sums) {
            budget.check()?;
            let (mut next, mut mass) = (vec![IBig::ZERO; below.len()], [IBig::ZERO; 2]);
            for (children, reaching) in layer.iter().zip(&above) {
                for (value, &child) in children.iter().enumerate().filter(|(_, child)| **child != super::DEAD) {
                    let through = weighed(reaching, Lit::new(variable, value == 1), weights);
                    mass[value] += &through * &below[child as usize];
                    next[child as usize] += through;
                }
            }
            (masses[variable], above) = (mass.map(Real::from), next);
        }
        Ok(masses)
    }

    fn draw(
        &self,
        sums: &[Vec<IBig>],
        weights: Weights,
        count: usize,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Draws, Limit> {
        let (mut draws, mut states) = (Draws::new(self.order.len(), count), vec![0; count]);
        for ((&variable, layer), below) in self.order.iter().zip(&self.layers).zip(sums) {
            budget.check()?;
            for (sample, state) in states.iter_mut().enumerate() {
                let value = Die::of_sizes(branches(variable, layer[*state], below, weights)).roll(rng);
                draws.set(variable, sample, value == 1);
                *state = layer[*state][value] as usize;
            }
        }
        Ok(draws)
    }

    pub fn to_circuit(&self, budget: &Budget) -> Result<Circuit, Limit> {
        budget.check_room(64 * self.states())?;
        let (mut builder, mut below) = (Builder::new(self.order.len()), vec![NodeId::TRUE]);
        for (&variable, layer) in self.order.iter().zip(&self.layers).rev() {
            budget.check()?;
            let node = |child: u32| below.get(child as usize).copied().unwrap_or(NodeId::FALSE);
            below = layer.iter().map(|&[low, high]| builder.decision(variable, node(low), node(high))).collect();
        }
        builder.finish(below[0])
    }
}
