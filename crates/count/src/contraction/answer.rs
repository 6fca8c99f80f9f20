//! Goes through the splits, contracts each side that is not split further, and adds up what is wanted.
//!
//! No tensor outlives its side. A sampler keeps only how each side was reached and what it weighs, and contracts again
//! those that samples fall in.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use dashu_int::ops::UnsignedAbs;
use fastrand::Rng;
use krom_core::base::{Budget, Die, Draws, Dyadic, Float, Limit, Real, aligned};
use krom_core::formula::Lit;

use super::network::{History, TensorNetwork};
use super::residues::{self, PRIMES_PER_PASS};
use super::rounded::Rounded;
use super::schedule::{Operand, Schedule};
use super::tensor::Tensor;
use super::tree::{Merge, Tree};
use super::{Contraction, Origin, Side, exact};
use crate::answer::{Answer, Want};

/// The progress of the whole.
const WHOLE: u64 = 1 << 60;

/// What some sides add up to.
#[derive(Default)]
struct Sums {
    sum: Real,
    /// Two for each variable, then four for each link with weights.
    masses: Vec<Real>,
    leaves: Vec<Leaf>,
}

/// A side that was contracted, for a sampler.
struct Leaf {
    /// The last first.
    decisions: Vec<Lit>,
    merges: Vec<Merge>,
    /// Its sum as rounded up.
    weight: Dyadic,
}

impl<'a> Contraction<'a> {
    /// [`Limit::Memory`] while the budget holds means that the tensors did not fit.
    pub(crate) fn answer(&self) -> Result<Answer<'a>, Limit> {
        self.budget.enter("counting");
        let passes = if self.goal.is_exact { residues::passes(self.whole.network.bits()) } else { 0 };
        let primes = residues::primes(passes * PRIMES_PER_PASS);
        let Sums { sum, mut masses, leaves } =
            self.sums(&self.whole, Rng::with_seed(self.seed), &primes, WHOLE, &AtomicU64::new(0))?;
        let mut answer = Answer::of_sum(sum);
        if self.goal.want == Want::Gradient {
            let links = masses.split_off(2 * self.origin.variables[0]);
            answer.links = self.origin.links.iter().copied().zip(links.as_chunks().0.iter().cloned()).collect();
            answer.masses = masses.as_chunks().0.to_vec();
        } else if self.goal.want == Want::Samples {
            let die = Die::new(aligned(leaves.iter().map(|leaf| leaf.weight.clone()).collect()));
            let (whole, origin, exact_legs) = (self.whole.network.clone(), self.origin.clone(), self.sizes.exact_legs);
            let sides = Sides { whole, origin, leaves, die, exact_legs, budget: self.budget };
            answer.sampler = Some(Box::new(move |count, rng| {
                loop {
                    if let Some(draws) = sides.attempt(count, rng)? {
                        return Ok(draws);
                    }
                }
            }));
        }
        Ok(answer)
    }

    /// `share` is the side's part of the [`WHOLE`], to add to `done`. Each level takes a variable off the widest tensor.
    fn sums(&self, side: &Side, mut rng: Rng, primes: &[u32], share: u64, done: &AtomicU64) -> Result<Sums, Limit> {
        let Some((variable, [low, high])) = self.split(side, false, &mut rng)? else {
            // A side that is much of the whole would leave the other threads idle.
            let threads = (2.0 * rayon::current_num_threads() as f64 * share as f64 / WHOLE as f64) as usize;
            let sums = self.contracted(side, primes, threads.clamp(1, rayon::current_num_threads()))?;
            let done = done.fetch_add(share, Relaxed) + share;
            self.budget.report(|progress| progress.fraction = Some(done as f64 / WHOLE as f64));
            return Ok(sums);
        };
        let first = ((share as f64 * low.nanoseconds / (low.nanoseconds + high.nanoseconds)) as u64).min(share);
        let other = rng.fork();
        let (low, high) = rayon::join(
            || self.sums(&low, rng, primes, first, done),
            || self.sums(&high, other, primes, share - first, done),
        );
        let [mut low, mut high] = [low?, high?];
        for (sums, literal) in [&mut low, &mut high].into_iter().zip(Lit::both(variable)) {
            sums.leaves.iter_mut().for_each(|leaf| leaf.decisions.push(literal));
        }
        low.sum += &high.sum;
        low.masses.iter_mut().zip(&high.masses).for_each(|(mass, more)| *mass += more);
        low.leaves.append(&mut high.leaves);
        Ok(low)
    }

    fn contracted(&self, Side { network, tree, .. }: &Side, primes: &[u32], threads: usize) -> Result<Sums, Limit> {
        let Self { goal, budget, .. } = *self;
        let (merges, differentiates) = (tree.merges(), goal.want == Want::Gradient);
        // The sampler will make the tree from the merges, and must come to the very same roundings.
        let schedule = Schedule::new(network, &Tree::new(network, &merges), differentiates, &mut budget.meter())?;
        let has_masses =
            |operand: &&Operand| operand.leaf.as_ref().is_some_and(|(tensor, _)| !tensor.masses.is_empty());
        let leaves = Vec::from_iter(schedule.steps.iter().flat_map(|step| &step.operands).filter(has_masses));
        let root = schedule.steps.last().map(|root| root.result);
        let wanted =
            Vec::from_iter(leaves.iter().map(|leaf| (leaf.buffer, leaf.len())).chain(root.map(|root| (root, 1))));
        let (mut entries, mut upper) = (vec![Real::ONE], Float::ONE);
        if let Some(root) = root.filter(|_| !goal.is_exact || goal.want == Want::Samples) {
            let (_span, rounded) = (budget.span("contraction"), &Rounded::new(&schedule, differentiates, budget)?);
            entries = wanted
                .iter()
                .flat_map(|&(buffer, length)| (0..length).map(move |index| rounded.real(buffer, index)))
                .collect();
            upper = rounded.upper(root, 0);
        }
        if root.is_some() && goal.is_exact {
            let count = residues::passes(network.bits()) * PRIMES_PER_PASS;
            let primes = primes.get(..count).map_or_else(|| residues::primes(count), <[u32]>::to_vec);
            entries = exact::entries(&schedule, (&wanted, differentiates), &primes, threads, budget)?
                .into_iter()
                .map(Real::from)
                .collect();
        }
        let mut factors = Vec::from_iter(network.scalars.iter().map(|scalar| goal.real(scalar.entries[0].clone())));
        factors.extend(entries.pop());
        let factor = goal.real(network.factor.clone());
        let mut sums = Sums { sum: &factor * &Real::product(&factors), ..Sums::default() };
        if goal.want == Want::Samples {
            let (mantissa, exponent) = upper.parts();
            sums.leaves.push(Leaf {
                decisions: Vec::new(),
                merges,
                weight: (mantissa * (&network.factor).unsigned_abs(), exponent),
            });
        } else if differentiates {
            sums.masses = vec![Real::ZERO; 2 * self.origin.variables[0] + 4 * self.origin.links.len()];
            let (mut cofactors, mut adjoints) = (factor.cofactors(&factors), entries.into_iter());
            let outside = cofactors.pop().unwrap_or_default();
            network
                .scalars
                .iter()
                .zip(cofactors)
                .for_each(|(scalar, cofactor)| add_masses(&mut sums.masses, scalar, 0, &cofactor));
            for (operand, (tensor, _)) in leaves.iter().filter_map(|operand| Some((operand, operand.leaf.as_ref()?))) {
                for (index, adjoint) in tensor.indices(&operand.layout).into_iter().zip(&mut adjoints) {
                    add_masses(&mut sums.masses, tensor, index, &(&adjoint * &outside));
                }
            }
        }
        Ok(sums)
    }
}

/// Adds what one entry of `tensor` holds of each mass, times the derivative of the sum by that entry.
fn add_masses(masses: &mut [Real], tensor: &Tensor, index: usize, adjoint: &Real) {
    for (place, layer) in tensor.masses.iter().filter(|(_, layer)| !layer[index].is_zero()) {
        masses[*place as usize] += &(adjoint * &layer[index].clone().into());
    }
}

struct Sides<'a> {
    whole: TensorNetwork,
    origin: Origin,
    leaves: Vec<Leaf>,
    die: Die,
    exact_legs: usize,
    budget: &'a Budget,
}

impl Sides<'_> {
    /// `None` if a sample is rejected.
    fn attempt(&self, count: usize, rng: &mut Rng) -> Result<Option<Draws>, Limit> {
        let Origin { variables: [own, all], ref names, ref history, .. } = self.origin;
        let (_span, mut draws, mut meter) =
            (self.budget.span("contraction"), Draws::new(own, count), self.budget.meter());
        for (leaf, samples) in
            self.leaves.iter().zip(self.die.deal(count, rng)).filter(|(_, samples)| !samples.is_empty())
        {
            let mut network = self.whole.clone();
            network.history = Some(Vec::new());
            for &decision in leaf.decisions.iter().rev() {
                network.assume(decision);
                network.simplify(self.exact_legs, &mut meter)?;
            }
            let schedule = Schedule::new(&network, &Tree::new(&network, &leaf.merges), true, &mut meter)?;
            let rounded = Rounded::new(&schedule, false, self.budget)?;
            for sample in samples {
                meter.tick(100 * all)?;
                let (mut inner, mut outer) = (vec![false; names.len()], vec![false; all]);
                if !rounded.draw(&schedule, &mut inner, rng) {
                    return Ok(None);
                }
                network.history.iter().for_each(|history| extend(history, &mut inner, rng));
                names.iter().zip(inner).for_each(|(&name, value)| outer[name as usize] = value);
                extend(history, &mut outer, rng);
                (0..own).for_each(|variable| draws.set(variable, sample, outer[variable]));
            }
        }
        Ok(Some(draws))
    }
}

/// Gives the closed variables their `values`, the last first.
fn extend(history: &History, values: &mut [bool], rng: &mut Rng) {
    for (variable, tensor) in history.iter().rev() {
        let row = |value| tensor.index(|leg| if leg == *variable { value } else { values[leg as usize] });
        values[*variable as usize] = Die::of_sizes([false, true].map(|it| &tensor.entries[row(it)])).roll(rng) == 1;
    }
}
